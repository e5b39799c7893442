"""`coverage` never takes a scenario for passed that did not run to its end."""

import json
import re
import subprocess
import sys

import pytest
from helpers import ROOT, SAMPLES, priopath

STEPS = """
from pytest_bdd import given, parsers, scenarios, then, when

scenarios("model.feature")

@given(parsers.re({known!r}))
@when(parsers.re({known!r}))
@then(parsers.re({known!r}))
def anything():
    pass
"""


@pytest.fixture
def suite(bpmn_file, tmp_path):
    model = bpmn_file("start > Enter > xor > Review > end1; xor > end2")
    priopath("generate", model, "--format", "gherkin,json", "--out", tmp_path)
    return tmp_path / "model.json"


def verdicts(suite, results):
    done = priopath("coverage", suite, results, "--fail-under", "100", "--out", "-")
    [process] = json.loads(done.stdout)["processes"]
    return done.returncode, {test["edges"][-1]: test["verdict"] for test in process["tests"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("undefined", "code", "verdict"),
    [("nothing", 0, "passed"), ("Review", 1, "not run"), ("end1", 1, "not run")],
)
def test_a_scenario_that_pytest_bdd_broke_off_has_not_run(suite, undefined, code, verdict):
    (suite.parent / "test_it.py").write_text(STEPS.format(known=f'(?!.*"{undefined}").*'))
    command = [sys.executable, "-m", "pytest", "--cucumberjson=r.json", "test_it.py"]
    subprocess.run(command, cwd=suite.parent, capture_output=True, check=False)
    expected = {"Review_end1": verdict, "xor_end2": "passed"}
    assert verdicts(suite, suite.parent / "r.json") == (code, expected)


def test_an_id_matches_in_any_letter_case(suite):
    ids = re.findall(r'"id": "(t[0-9a-f]{7})"', suite.read_text("utf-8"))
    cases = "".join(f'<testcase name="EndsWell{name.title()}"/>' for name in ids)
    (suite.parent / "r.xml").write_text(f"<testsuite>{cases}</testsuite>")
    assert verdicts(suite, suite.parent / "r.xml")[0] == 0


def test_a_warning_of_the_model_is_told_once(bpmn_file, tmp_path):
    priopath("generate", bpmn_file("start > a"), "--format", "json", "--out", tmp_path)
    (tmp_path / "r.xml").write_text("<testsuite/>")
    done = priopath("coverage", "model.json", "r.xml", "--out", "-", cwd=tmp_path)
    [process] = json.loads(done.stdout)["processes"]
    assert [warning["code"] for warning in process["warnings"]] == ["dead-end"]


def test_the_manuals_table_of_manual_results(tmp_path):
    [table] = re.findall(r"(?s)```csv\n(.*?)```", (ROOT / "docs" / "ci.md").read_text("utf-8"))
    (tmp_path / "r.csv").write_text(table)
    priopath("generate", SAMPLES / "refund-desk" / "refund.bpmn", "--out", tmp_path)
    said = priopath("coverage", "refund.json", "r.csv", "--out", "-", cwd=tmp_path).stderr
    assert "3 tests: 1 passed, 1 failed, 1 not run" in said
    assert re.search('Step 2, .*"Enter request".*\n  The refund waits for approval', said)


def edited(suite, change):
    document = json.loads(suite.read_text("utf-8"))
    change(document, document["processes"][0])
    suite.write_text(json.dumps(document))
    return [test["id"] for test in document["processes"][0]["tests"]]


def run(suite, *options, **files):
    """`coverage` on some files of results, in which {0} and {1} are the ids of the tests."""
    ids = edited(suite, lambda *_: None)
    for name, text in files.items():
        (suite.parent / name).write_text(text.format(*ids))
    return priopath("coverage", suite, *files, "--out", "out", *options, cwd=suite.parent)


def written(suite, ending):
    return (suite.parent / "out" / f"model.coverage.{ending}").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("{0},passed\n{1},passed", [0, 0, 0]),
        ("{0},passed\n{1},blocked", [0, 1, 0]),
        ("{0},passed\n{1},failed", [1, 1, 0]),
        ("{0},passed\n{1},passed\nt0000000,failed", [1, 1, 0]),
        ("t0000000,passed", [1, 1, 1]),
        ("{0}.2,passed\n{1}.2,passed", [1, 1, 1]),
    ],
)
def test_only_a_threshold_below_100_tolerates_a_failure(suite, text, codes):
    thresholds = [(), ("--fail-under", "100"), ("--fail-under", "0")]
    assert [run(suite, "--format=json", *each, r=text).returncode for each in thresholds] == codes


def case(day, inside="", host="ci"):
    return (
        f'<testsuite hostname="{host}" timestamp="2031-03-{day}T09:00:00">'
        f'<testcase name="{{0}}">{inside}</testcase></testsuite>'
    )


@pytest.mark.parametrize(
    ("failed", "later", "verdict"),
    [
        (case("01", "<failure/>"), case("02"), "passed"),
        (case("01", "<failure/>"), case("02", host="other"), "failed"),
        (case("01", "<failure/>"), case("02", "<skipped/>"), "failed"),
        ("id,status,date\n{0},fail,2031-03-01", "id,status,date\n{0},ok,2.3.2031", "passed"),
        ("id,status,date\n{0},fail,2031-03-01", "id,status,date\n{0},ok,2/3/2031", "failed"),
        ("id,status,date\n{0},fail,2031-03-01", "id,status,date\n{0},ok,2031-03-01 9:00", "failed"),
        ("id,status\n{0},fail", "id,status,date\n{0},ok,2031-03-02", "failed"),
    ],
)
def test_a_later_file_overrules_a_failure_only_if_that_is_certain(suite, failed, later, verdict):
    run(suite, "--format=json", b=failed, a=later)
    test = json.loads(written(suite, "json"))["processes"][0]["tests"][0]
    assert (test["verdict"], test.get("flaky", False)) == (verdict, verdict == "passed")


def test_every_output_tells_what_the_percentage_does_not(suite):
    def change(document, process):
        document["unread"] = ["broken.bpmn: line 3"]
        process["tests"][0]["revision"] = 2
        document["processes"].append(process | {"name": "Idle", "source": "idle.bpmn", "tests": []})

    first, _ = edited(suite, change)
    text = "id,status,comment,tester,defect\n{0}.2,blocked,no till,Ann,BUG-1\n{1},passed"
    said = run(suite, "--format=json,html,markdown", r=text).stderr
    index = (suite.parent / "out" / "index.coverage.html").read_text("utf-8")
    beside = "1 of 2 processes in no test", "5 of 10 flows", "1 model could not be read"
    for shown in (said, index, written(suite, "html"), written(suite, "md")):
        for part in (*beside, "broken.bpmn", f"{first}.2", "blocked", "no till", "Ann", "BUG-1"):
            assert part in shown
    document = json.loads(written(suite, "json"))
    test = document["processes"][0]["tests"][0]
    told = [test[key] for key in ("verdict", "blocked", "reason", "tester", "defect")]
    assert told == ["not run", True, "no till", "Ann", "BUG-1"]
    assert document["unread"] == ["broken.bpmn: line 3"]
    assert document["summary"]["untested_processes"] == ["Idle"]


@pytest.mark.parametrize(
    ("why", "code"),
    [
        ({"reason": "no run reaches it"}, 1),
        ({"reason": "the guards clash", "impossible": True}, 0),
        ({"reason": "no", "forbidden": True}, 0),
        ({"reason": "the rules forbid it: never a"}, 0),
        ({"reason": "the shortest test for it needs 9 steps, and --max-steps is 5"}, 0),
    ],
)
def test_a_path_in_no_test_counts_unless_it_is_impossible_or_forbidden(suite, why, code):
    def change(_, process):
        path = {"edges": ["xor_end2"], "priority": "high"}
        process["requirements"]["paths"].append(path)
        process["requirements"]["uncovered"].append(path | why)

    edited(suite, change)
    assert run(suite, "--fail-under=100", r="{0},ok\n{1},ok").returncode == code


def test_the_results_of_a_part_say_so_and_leave_those_of_the_whole(suite):
    run(suite, r="{0},failed")
    whole = written(suite, "json"), written(suite, "html")
    edited(suite, lambda _, process: process.update(is_part=True))
    assert "only a part of the suite" in run(suite, r="{0},ok\n{1},ok").stderr
    assert (written(suite, "json"), written(suite, "html")) == whole
    assert "only a part" in (suite.parent / "out" / "model.changed.coverage.html").read_text(
        "utf-8"
    )
