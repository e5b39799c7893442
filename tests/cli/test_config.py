"""priopath.toml, and the marks that teams write."""

import json

import pytest
from helpers import priopath
from priopath.converters import read, read_sheet
from priopath.core.link import link
from priopath.core.model.priorities import flow_priorities


def marks(**values):
    listed = "".join(f'<c:property name="{k}" value="{v}"/>' for k, v in values.items())
    return f"<extensionElements><c:properties>{listed}</c:properties></extensionElements>"


def loan(path, whole="", task="", between="serviceTask", name="loan", calls=""):
    ends = ["s rate", "rate note", "note g", "g yes", "g no"]
    flows = "".join(
        f'<sequenceFlow id="{a}_{b}" sourceRef="{a}" targetRef="{b}"/>'
        for a, b in map(str.split, ends)
    )
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" '
        f'xmlns:c="http://camunda.org/schema/1.0/bpmn"><process id="{name}">{whole}'
        f'<startEvent id="s"/><userTask id="rate" name="Rate">{task}</userTask>'
        f'<{between} id="note" name="Note" calledElement="{calls}"/><exclusiveGateway id="g"/>'
        f'<endEvent id="yes" name="Lent"/><endEvent id="no" name="Declined"/>{flows}'
        "</process></definitions>",
        "utf-8",
    )
    return path


def high(process):
    return {flow for flow, level in flow_priorities(process).items() if level == "high"}


@pytest.mark.parametrize(
    ("values", "level", "warnings"),
    [
        ({"priority": "P0"}, "high", 0),
        ({"priority": "P2"}, "medium", 0),
        ({"prio": "Trivial"}, "low", 0),
        ({"Priorität": "sehr hoch"}, "high", 0),
        ({"criticality": "Should-have"}, "medium", 0),
        ({"risk": "3 - High"}, "high", 0),
        ({"risk": "high", "priority": "low"}, "low", 0),
        ({"likelihood": "2", "impact": "high"}, "high", 0),
        ({"likelihood": "low", "impact": "3"}, "medium", 0),
        ({"likelihood": "1", "impact": "2"}, "low", 0),
        ({"impact": "low"}, "high", 1),
        ({"risk": "3"}, "high", 1),
        ({"priority": "hgih"}, "high", 1),
        ({"priority": "50"}, None, 1),
        ({"priority": "${rank}"}, None, 1),
    ],
)
def test_a_mark_means_the_same_on_a_task_and_on_a_process(tmp_path, values, level, warnings):
    [process] = read(loan(tmp_path / "a.bpmn", marks(**values), marks(**values)))
    assert process.priority == process.node["rate"].priority == level
    assert [each.code for each in process.warnings] == ["unknown-priority"] * 2 * warnings


def test_a_tasks_mark_reaches_the_decision_unless_the_tester_acts_first(tmp_path):
    [process] = read(loan(tmp_path / "a.bpmn", task=marks(priority="high")))
    assert high(process) == {"rate_note", "g_yes", "g_no"}
    [process] = read(loan(tmp_path / "a.bpmn", task=marks(priority="high"), between="userTask"))
    assert high(process) == {"rate_note"}
    [process] = read(loan(tmp_path / "a.bpmn", marks(priority="high"), marks(priority="low")))
    assert high(process) == process.flow.keys() - {"rate_note"}


def test_a_callee_keeps_its_mark(tmp_path):
    caller = read(loan(tmp_path / "a.bpmn", between="callActivity", calls="inner"))
    callee = read(loan(tmp_path / "b.bpmn", marks(risk="high"), name="inner"))
    expanded, _ = link(caller + callee, expand_calls=True).processes
    assert high(expanded) == {f"note/{flow}" for flow in callee[0].flow}


def test_a_sheet_marks_a_process_and_conversions_keep_that(tmp_path):
    model = loan(tmp_path / "a.bpmn")
    (tmp_path / "risk.csv").write_text("ID;Likelihood;Impact\nloan;3;2\n")
    [process] = link(read(model), [read_sheet(tmp_path / "risk.csv")]).processes
    assert high(process) == process.flow.keys()
    for kind in ("bpmn", "json"):
        options = "--priorities", "risk.csv", "--to", kind, "--out", f"b.{kind}"
        assert priopath("convert", "a.bpmn", *options, cwd=tmp_path).returncode == 0
        [again] = read(tmp_path / f"b.{kind}")
        assert again.priority == "high"
        assert not any(flow.priority for flow in again.flows)


def test_a_use_cases_stereotype_marks_its_activity(tmp_path):
    (tmp_path / "a.uml").write_text(
        '<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:P="urn:profile" '
        'xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML"><uml:Model xmi:id="m">'
        '<packagedElement xmi:type="uml:UseCase" xmi:id="u">'
        '<ownedBehavior xmi:type="uml:Activity" xmi:id="a" name="Lend">'
        '<node xmi:type="uml:InitialNode" xmi:id="s"/>'
        '<node xmi:type="uml:ActivityFinalNode" xmi:id="e"/>'
        '<edge xmi:type="uml:ControlFlow" xmi:id="f" source="s" target="e"/>'
        "</ownedBehavior></packagedElement></uml:Model>"
        '<P:Risk xmi:id="x" base_UseCase="u" level="high"/>'
        '<P:PriorityQueue xmi:id="y" base_Activity="a"/></xmi:XMI>'
    )
    [process] = read(tmp_path / "a.uml")
    assert (high(process), process.warnings) == ({"f"}, ())


def stored(folder):
    return json.loads((folder / "built" / "a.json").read_text())["processes"][0]


def test_a_project_needs_no_other_word(tmp_path):
    loan(tmp_path / "models" / "a.bpmn", marks(severity="B"))
    (tmp_path / "priopath.toml").write_text(
        'models = "models/a.bpmn"\ntdl = 3\nout = "built"\nformat = ["json"]\n'
        '[coverage]\nformat = "json"\n[marks]\nkeys = ["Severity"]\nmedium = ["b"]\n'
    )
    first = priopath("generate", cwd=tmp_path)
    assert first.stderr.count("options are read from priopath.toml") == 1
    suite = stored(tmp_path)
    assert (suite["priority"], suite["criteria"]["tdl"]) == ("medium", 3)

    elsewhere = priopath("generate", "--config", "../priopath.toml", cwd=tmp_path / "models")
    assert elsewhere.returncode == 0
    assert stored(tmp_path)["tests"] == suite["tests"]

    (tmp_path / "results").mkdir()
    for number, test in enumerate(suite["tests"]):
        (tmp_path / "results" / f"{number}.csv").write_text(f"id,status\n{test['id']},passed\n")
    for words in (["results"], ["results/0.csv", "results/1.csv"], ["built/a.json", "results"]):
        assert priopath("coverage", *words, "--fail-under", 100, cwd=tmp_path).returncode == 0

    priopath("generate", "--tdl", 1, cwd=tmp_path)
    assert stored(tmp_path)["criteria"]["tdl"] == 1
    unread = priopath("check", "models", "--config", "none", cwd=tmp_path)
    assert "options are read" not in unread.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("modles = []", 'Did you mean "models"'),
        ("[covrage]\nout = 'x'", 'Did you mean "coverage"'),
        ("[check]\ntdl = 2", '[check]: the key "tdl" is unknown'),
        ("strict = 'yes'", '"strict" must be true or false'),
        ("max_steps = 2.5", "must be a whole number"),
        ("fail-under = 200", '"fail-under": 200'),
        ("out = 3", "must be a path"),
        ("ptl = 'top'", "'top' is not one of"),
        ("fresh = true", "on every run"),
        ("[marks]\nlow = ['High']", '"high" is high'),
        ("tdl =", "Correct the TOML"),
    ],
)
def test_a_fault_in_the_file_is_named(tmp_path, text, message):
    (tmp_path / "priopath.toml").write_text(text)
    result = priopath("generate", loan(tmp_path / "a.bpmn"), cwd=tmp_path)
    assert result.returncode == 2
    assert result.stderr.startswith("error: priopath.toml")
    assert message in result.stderr


def test_the_sheet_that_the_file_names_can_be_written_first(tmp_path):
    loan(tmp_path / "a.bpmn", marks(priority="must"))
    (tmp_path / "priopath.toml").write_text('models = ["a.bpmn"]\npriorities = "p.csv"\n')
    assert priopath("priorities", "--out", "p.csv", cwd=tmp_path).returncode == 0
    assert "loan,high,,,process" in (tmp_path / "p.csv").read_text("utf-8")
    assert priopath("check", "--strict", cwd=tmp_path).returncode == 0
