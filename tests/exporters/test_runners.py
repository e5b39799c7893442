"""The three runners run the scenarios through a driver, and `coverage` reads their results."""

import json
import shutil
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from bdd import DRIVERS, RUNNERS, define_own_steps, driver_in, replay, run, verdicts
from helpers import ROOT, SAMPLES, hostile_model, priopath, refusal
from priopath import converters, core, exporters
from priopath.exporters import script_file
from priopath.exporters.narrated_suite import NarratedSuite
from priopath.exporters.narration.language import Sentence

pytestmark = pytest.mark.slow

ORDER = SAMPLES / "order-fulfilment.bpmn"
REFUND = SAMPLES / "refund-desk"
GOLDEN = sorted((ROOT / "tests" / "golden").glob("*/model.*"))
every_runner = pytest.mark.parametrize("runner", RUNNERS)

# What the golden models lack: a held task, a task that answers, and a waiting one that fails.
RARE = (
    "start > score > xor > pay [${risk < 5}]; xor > ask [else]; pay > end; ask > end2;"
    "late > end3; broken > end4",
    '<serviceTask id="score" name="Score" camunda:resultVariable="risk"/>'
    '<serviceTask id="pay" name="Pay"/><callActivity id="ask" name="Ask"/>'
    '<boundaryEvent id="late" name="Late" attachedToRef="pay"><timerEventDefinition/>'
    '</boundaryEvent><boundaryEvent id="broken" name="Broken" attachedToRef="ask">'
    "<errorEventDefinition/></boundaryEvent>",
)


def suite_of(model):
    return core.generate(converters.read(model)[0], ptl="low")


def generate(folder, runner, *args):
    result = priopath("generate", *args, "--ptl", "low", "--format", runner, "--out", folder)
    assert result.returncode == 0, result.stderr
    return result


@every_runner
@pytest.mark.parametrize("language", ["en", "de"])
def test_every_sentence_runs_through_one_driver(tmp_path, bpmn_file, runner, language):
    folder, models = tmp_path / "features", [bpmn_file(*RARE)]
    for model in GOLDEN:
        models.append(shutil.copy(model, tmp_path / f"{model.parent.name}{model.suffix}"))
    suites = [suite_of(model) for model in models]
    stories = [story for suite in suites for story in NarratedSuite(suite).stories]
    assert {line.sentence for story in stories for line in story.lines} >= set(Sentence)
    generate(folder, runner, *models, "--language", language)
    replay(folder, suites, language)
    define_own_steps(runner, folder, suites)
    done = run(runner, folder)
    assert done.code == 0, done.output
    assert "checks only" not in done.output
    assert f"{len(stories)} " in done.output.splitlines()[{"pytest-bdd": -1}.get(runner, -3)]


VALUES = {
    "text": "200",
    "number": 200,
    "fraction": -0.5,
    "flag": True,
    "word": "true",
    "nothing": None,
    "empty": "",
    "odd": ' a\nb|c\\n"d"\\ \u5ba1 ',
    "day": date(2031, 1, 31),
    "day as text": "2031-01-31",
    "moment": datetime(2031, 1, 31, 9, 30, tzinfo=UTC),
    "order": {"lines": [1, "2", date(2031, 2, 1)], "buyer": {"vip": False}},
    "asked?": 1,
}


@every_runner
def test_values_reach_the_driver_with_their_types(tmp_path, bpmn_file, runner):
    folder, model = tmp_path / "features", bpmn_file("start > a > xor > end1; xor > end2")
    generate(folder, runner, model)
    suite = suite_of(model)
    script = [replace(step, data=VALUES) for step in suite.tests[0].script]
    suite = replace(suite, tests=(replace(suite.tests[0], script=tuple(script)),))
    (folder / "model.feature").write_text(exporters.render(suite, "gherkin", "script"), "utf-8")
    (folder / "model.scripts").write_text(script_file.render(NarratedSuite(suite)), "utf-8")
    replay(folder, [suite])
    done = run(runner, folder)
    assert done.code == 0, done.output
    assert "checks only" not in done.output


@every_runner
def test_nothing_passes_unfilled_and_results_become_coverage(tmp_path, runner):
    folder, suite = tmp_path / "features", suite_of(ORDER)
    generate(folder, f"{runner},json", ORDER)
    code, _, files = run(runner, folder)
    assert code == 1
    assert "passed" not in verdicts(folder, *files)[2].values()

    working = [test for test in suite.tests if "by_invoice" not in test.edges]
    replay(folder, [replace(suite, tests=tuple(working))])
    define_own_steps(runner, folder, [suite])
    code, _, files = run(runner, folder)
    assert (code, len(files)) == (1, 3 if runner == "cucumber-js" else 2)
    for file in files:
        result, process, found = verdicts(folder, file, "--fail-under", "100")
        assert found == {t.id: "passed" if t in working else "failed" for t in suite.tests}
        paths = {tuple(path["edges"]): path["verdict"] for path in process["requirements"]["paths"]}
        assert paths["by_invoice", "to_credit"] == "failed"
        assert paths["by_card", "card_paid"] == "passed"
        assert result.returncode == 1
    assert verdicts(folder, files[0].parent, "--fail-under", "50")[0].returncode == 0


@every_runner
def test_odd_names_reach_the_driver_and_a_worded_step_needs_the_teams_definition(tmp_path, runner):
    folder, model = tmp_path / "features", tmp_path / "m.bpmn"
    model.write_text(hostile_model(), encoding="utf-8")
    generate(folder, runner, model)
    replay(folder, [suite_of(model)])
    driver = driver_in(folder).read_bytes()

    (tmp_path / "sheet.csv").write_text("id,priority,expected\nt0,,a {bill} (or two) is sent\n")
    generate(folder, runner, model, "--priorities", tmp_path / "sheet.csv")
    assert run(runner, folder).code == 1
    [process] = converters.read(model)
    nodes = [replace(node, expected="a {bill} (or two) is sent") for node in process.nodes]
    define_own_steps(runner, folder, [core.generate(replace(process, nodes=tuple(nodes)))])
    generate(folder, runner, model, "--priorities", tmp_path / "sheet.csv")
    assert driver_in(folder).read_bytes() == driver
    done = run(runner, folder)
    assert done.code == 0, done.output
    assert "checks only" not in done.output


FAULTS = [
    (0, "waiting", ["b"], '"a" to be waiting, but found waiting: "b"'),
    (1, "waiting", ["a"], '"a" to be cancelled, but found waiting: "a"'),
    (1, "happened", [], 'the process to have ended with "end2", but found waiting: nothing'),
]


@every_runner
def test_a_check_fails_on_a_system_that_differs(tmp_path, bpmn_file, runner):
    xml = '<boundaryEvent id="t" name="t" attachedToRef="a"><timerEventDefinition/></boundaryEvent>'
    folder, model = tmp_path / "features", bpmn_file("start > a > end; t > end2", xml)
    generate(folder, runner, model)
    suite, suites = suite_of(model), []
    for number in range(len(FAULTS)):  # a feature for each
        tests = [replace(test, title=f"Fault {number}") for test in suite.tests]
        process = replace(suite.process, name=str(number))
        suites.append(replace(suite, process=process, tests=tuple(tests)))
        (folder / f"{number}.feature").write_text(exporters.render(suites[-1], "gherkin", "script"))
    (folder / "model.feature").unlink()
    replay(folder, suites)
    plans = json.loads((tmp_path / "plans.json").read_text())
    for number, (step, key, wrong, _) in enumerate(FAULTS):
        for plan in plans[str(number)]:
            plan[step][key] = wrong
    (tmp_path / "plans.json").write_text(json.dumps(plans))
    done = run(runner, folder)
    assert done.code == 1
    assert [told for *_, told in FAULTS if f"expected {told}" not in done.output] == []


def test_the_worked_example_is_as_generated(tmp_path):
    folder = shutil.copytree(REFUND / "features", tmp_path / "features")
    before = {path: path.read_bytes() for path in folder.rglob("[!.]*.*")}
    priopath("generate", REFUND / "refund.bpmn", "--format", "behave", "--out", folder)
    assert {path: path.read_bytes() for path in folder.rglob("[!.]*.*")} == before


@every_runner
def test_the_worked_example_finds_its_bug(tmp_path, runner):
    folder = tmp_path / "features"
    priopath("generate", REFUND / "refund.bpmn", "--format", f"{runner},json", "--out", folder)
    driver = application = driver_in(folder)
    if runner == "cucumber-js":
        shutil.copy(DRIVERS / "refund.cjs", driver)
    else:
        shutil.copy(REFUND / "features" / "steps" / "driver.py", driver)
        application = driver.with_name("refund_desk.py")
        shutil.copy(REFUND / "features" / "steps" / application.name, application)
    done = run(runner, folder)
    assert (
        'expected "Pay back" to have happened, but found waiting: "Approve refund"; '
        "happened since the last action: nothing"
    ) in done.output
    for file in done.results:
        tests = verdicts(folder, file)[1]["tests"]
        assert [test["failure"] for test in tests if "failure" in test] == [
            {
                "step": 'Then the system does "Pay back"',
                "number": 2,
                "message": 'expected "Pay back" to have happened, but found waiting: '
                '"Approve refund"; happened since the last action: nothing',
            }
        ], file
    assert [t["script"][1]["data"]["amount"] for t in tests if t["verdict"] != "passed"] == [100]
    application.write_text(application.read_text().replace(">= 100", "> 100"))
    assert run(runner, folder).code == 0


def test_stray_results_are_reported_missing_ones_never_ran_and_both_are_painted(tmp_path):
    priopath("generate", ORDER, "--ptl", "medium", "--format", "json", "--out", tmp_path)
    suite, results = tmp_path / "order-fulfilment.json", tmp_path / "r.xml"
    first = json.loads(suite.read_text())["processes"][0]["tests"][0]["id"]
    cases = f'<testcase name="test_x_{first}"><failure/></testcase><testcase name="unit test"/>'
    results.write_text(f"<testsuite>{cases}</testsuite>", encoding="utf-16")
    result = priopath("coverage", suite, results, "--out", tmp_path)
    assert '"unit test" matches no test' in result.stderr
    assert "0 passed, 1 failed, 1 not run" in result.stderr
    for ending in ("svg", "html"):
        text = (tmp_path / f"order-fulfilment.coverage.{ending}").read_text(encoding="utf-8")
        assert 'class="flow high failed"' in text
        assert 'class="flow high not-run"' in text
    assert "not test results" in refusal(priopath("coverage", suite, ORDER, "--out", "-"))


def test_a_suite_that_the_rules_leave_empty_passes_no_gate(tmp_path):
    (tmp_path / "r.toml").write_text('never = ["Pack order"]')
    (tmp_path / "r.xml").write_text("<testsuite/>")
    options = (
        "--rules",
        "r.toml",
        "--strict",
        "--format",
        "json",
        "--format",
        "gherkin",
        "--out",
        ".",
    )
    assert priopath("generate", ORDER, *options, cwd=tmp_path).returncode == 1
    gate = "coverage", "order-fulfilment.json", "r.xml", "--fail-under", "1"
    assert priopath(*gate, cwd=tmp_path).returncode == 1


def test_a_stored_script_that_names_no_element_is_refused(tmp_path):
    priopath("generate", REFUND / "refund.bpmn", "--format", "json", "--out", tmp_path)
    suite = tmp_path / "refund.json"
    suite.write_text(suite.read_text().replace('"element": "enter"', '"element": "gone"'))
    (tmp_path / "r.xml").write_text("<testsuite/>")
    assert 'names "gone"' in refusal(priopath("coverage", suite, tmp_path / "r.xml", "--out", "-"))
