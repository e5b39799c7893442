"""Enterprise Architect's structured scenarios."""

from itertools import pairwise

import pytest
from ea_projects import ea_id
from ea_use_cases import FORMS, Model, UseCase, hire, step
from helpers import CORPUS, needs_corpus, priopath
from priopath import converters, core, exporters
from priopath.core.model.priorities import flow_priorities

every_form = pytest.mark.parametrize("form", FORMS)


def walks(process):
    """The names of the steps in each test, by its id."""
    found = {}
    for test in core.generate(process, ptl="low").tests:
        names = (process.node[process.flow[edge].target].name for edge in test.edges)
        found[test.id] = [name for name in names if name]
    return found


def only(tmp_path, scenarios, **more):
    [process] = converters.read(Model([UseCase("Case", scenarios, **more)]).save(tmp_path, "2.1"))
    return process


@every_form
def test_a_use_case_is_a_process(tmp_path, form):
    process, pay = converters.read(hire().save(tmp_path, form))
    assert (process.id, process.package) == (ea_id("Hire a canoe"), ("Shop",))
    assert not process.diagnostics
    price, choose = process.node[ea_id("Show the price")], process.node[ea_id("Choose a canoe")]
    assert (price.automatic, price.expected, price.lane) == (True, "12 euros", "")
    assert (choose.automatic, process.lane[choose.lane].name) == (False, "Guest")
    assert process.node[ea_id("Print the ticket")].documentation == "Uses: Ticket\nState: Hired"
    assert process.node[ea_id("Settle up")].calls == pay.id
    assert set(flow_priorities(process).values()) == {"high"}
    assert {node.priority for node in pay.nodes} == {None}
    pairs = {pair for w in walks(process).values() for pair in pairwise(w)}
    assert pairs == {
        ("Choose a canoe", "Offer another day"),
        ("Choose a canoe", "Show the price"),
        ("Show the price", "Settle up"),
        ("Show the price", "Enter the code"),
        ("Settle up", "Print the ticket"),
        ("Enter the code", "Print the ticket"),
        ("Enter the code", "Refuse the code"),
        ("Refuse the code", "Show the price"),
    }


def test_exports_and_projects_give_the_same_scenarios(tmp_path):
    processes = [converters.read(hire().save(tmp_path, form))[0] for form in FORMS]
    [text] = {exporters.render(core.generate(process), "gherkin") for process in processes}
    assert "Scenario: Choose a canoe: None is free" in text
    assert "12 euros" in text


@every_form
def test_a_stereotype_is_a_priority(tmp_path, form):
    model = Model([UseCase("Case", {"Basic": [step("a")]}, stereotype="critical")])
    assert converters.read(model.save(tmp_path, form))[0].priority == "high"


@pytest.mark.parametrize("scenario", ["Basic", "Other"])
@pytest.mark.parametrize("position", [0, 1, 2])
def test_an_inserted_step_changes_only_the_tests_that_pass_it(tmp_path, scenario, position):
    scenarios = {
        "Basic": [step("a", ("Other", "End"), ("Skip", "b")), step("b")],
        "Other": [step("x"), step("y")],
        "Skip": [],
    }
    before = walks(only(tmp_path, scenarios))
    scenarios[scenario].insert(position, step("new"))
    after = walks(only(tmp_path, scenarios))
    assert len(before) == len(after) == 3
    assert all(("new" in names) != (name in before) for name, names in after.items())


def test_several_basic_paths_and_an_empty_join(tmp_path):
    scenarios = {"Basic 1": [step("a", ("X", "")), step("b")], "Basic 2": [step("c")]}
    process = only(tmp_path, scenarios | {"X": [step("x")]})
    assert sorted(walks(process).values()) == [["a", "b"], ["a", "x"], ["c"]]


def test_of_several_actors_a_step_names_its_own(tmp_path):
    steps = [step("The clerk asks"), step("Guest answers"), step("Somebody leaves")]
    process = only(tmp_path, {"Basic": steps}, actors=("Guest", "Clerk"))
    lanes = [node.lane for node in process.nodes if node.name]
    assert lanes == [ea_id("Clerk"), ea_id("Guest"), ""]


@pytest.mark.parametrize("branch", [("Gone", "End"), ("Other", "gone")])
def test_a_branch_to_what_is_deleted_is_left_out(tmp_path, branch):
    process = only(tmp_path, {"Basic": [step("a", branch)], "Other": [step("x")]})
    assert list(walks(process).values()) == [["a"]]
    assert [warning.code for warning in process.warnings] == ["dangling-flow"]
    assert 'scenario "Other"' in process.hints[0].message


def test_steps_without_guids_of_their_own(tmp_path):
    process = only(tmp_path, {"Basic": [step("a"), step("a"), step("b", guid="")]})
    assert list(walks(process).values()) == [["a", "a", "b"]]


@every_form
def test_notes_without_steps_get_one_hint(tmp_path, form):
    model = Model([*hire(), UseCase("Browse", {"Basic 1": []}), UseCase("Ask", {"Basic 2": []})])
    processes = converters.read(model.save(tmp_path, form))
    [hint] = [each for process in processes for each in process.diagnostics]
    assert len(processes) == 2
    assert hint.is_hint
    assert '"Ask", "Browse"' in hint.message


def test_the_diagram_that_a_use_case_owns_counts(tmp_path):
    project = hire().project()
    activity = project.element("graph", Object_Type="Activity", ParentID=project.element("Pay"))
    project.diagram("Shop/Paying", "start_tap tap_end", ParentID=activity)
    diagram, use_case = converters.read(project.save(tmp_path / "m.qea"))
    assert (diagram.name, use_case.name) == ("Paying", "Hire a canoe")
    assert [hint.code for hint in diagram.diagnostics] == ["read-as"]
    assert use_case.node[ea_id("Settle up")].calls == diagram.id


@pytest.mark.parametrize(("stereotype", "level"), [("", "high"), ("minor", "low")])
def test_a_diagram_has_its_own_mark_or_that_of_its_use_case(tmp_path, stereotype, level):
    project = hire().project()
    project.tag("Pay", "Risk", "1 - High")
    activity = project.element("graph", Object_Type="Activity", ParentID=project.element("Pay"))
    project.diagram("Shop/Paying", "start_tap tap_end", ParentID=activity, Stereotype=stereotype)
    diagram, _ = converters.read(project.save(tmp_path / "m.qea"))
    assert set(flow_priorities(diagram).values()) == {level}


def test_damaged_steps_stop_no_other_use_case(tmp_path):
    model = Model([*hire(), UseCase("Torn", {"Basic torn": ["<step"]})])
    first, _ = converters.read(model.save(tmp_path, ".qea"))
    assert [(w.code, '"Torn"' in w.message) for w in first.warnings] == [("project-damaged", True)]


def test_use_cases_leave_a_diagram_its_files(tmp_path):
    models = tmp_path / "models"
    models.mkdir()
    written = []
    for model in (Model(), hire()):
        project = model.project()
        project.diagram("Shop/Pay", "start_tap tap_end")
        (models / "shop.qea").unlink(missing_ok=True)
        project.save(models / "shop.qea")
        if model:
            model.save(models, "1.1")
        out = tmp_path / f"out{len(written)}"
        priopath("generate", models, "--out", out, "--format", "gherkin,json")
        written.append({path.name: path.read_text("utf-8") for path in out.glob("shop*")})
    before, after = written
    assert set(before) == {"shop.feature", "shop.json"} < set(after)
    assert before["shop.feature"] == after["shop.feature"]


@needs_corpus
def test_a_real_export():
    processes = converters.read(CORPUS / "xmi" / "ea" / "tokenability-scenarios.xml")
    assert len(processes) == 33
    assert sum(process.name.endswith("_ActivityGraph") for process in processes) == 3
    assert not [warning for process in processes[3:] for warning in process.warnings]
    assert not any(core.generate(process).uncovered for process in processes[3:])
