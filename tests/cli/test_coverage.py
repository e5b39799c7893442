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
