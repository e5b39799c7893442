"""The files of a budget, and those that sum up a run, stand beside those of the full suite."""

import json
from pathlib import Path

import pytest
from helpers import SAMPLES, bpmn_text, priopath

SHORT = "start > xor > Pack > end1; xor > Hold > end2"
LONG = "start > a > b > c > d > e > end"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("short.bpmn").write_text(bpmn_text(SHORT), "utf-8")
    Path("long.bpmn").write_text(bpmn_text(LONG), "utf-8")

    def generate(*options):
        done = priopath("generate", "short.bpmn", "long.bpmn", "--out", "out", *options)
        assert done.returncode == 0, done.stderr
        return done.stderr

    return generate


def files(pattern):
    return {path.name: path.read_bytes() for path in Path("out").glob(pattern)}


def suites(name):
    return json.loads(Path("out", name).read_text("utf-8"))["processes"]


def test_they_replace_nothing_and_are_never_kept(run):
    run()
    full = files("[!.]*")
    said = run("--budget", "4", "--strict")
    assert "The budget: 4 of 4 actions" in said
    assert "+1 h" in said
    assert full.items() <= files("*").items()
    assert set(files("*.budget.feature")) == {"short.budget.feature"}
    part = files("*.budget.*")
    run()
    assert files("[!.]*") == full | part
    done = priopath("generate", "short.bpmn", "--keep", "out/suite.budget.json")
    assert "only the tests that --budget wrote" in done.stderr


def test_another_budget_or_an_edit_leaves_no_old_file(run):
    run("--budget", "10")
    run("--budget", "4")
    assert not files("long.budget.*")
    Path("short.bpmn").write_text(bpmn_text(SHORT.replace("Hold", "Keep")), "utf-8")
    run()
    assert set(files("*.budget.*")) == {"suite.budget.json.bak"}


def test_a_budget_uses_the_sheet_that_the_folder_remembers(run):
    Path("risk.csv").write_text("id,priority\na_b,high\n", "utf-8")
    run("--priorities", "risk.csv")
    run("--budget", "12m")
    assert [len(suite["tests"]) for suite in suites("suite.budget.json")] == [0, 1]


def test_its_results_say_that_they_are_of_a_part(run):
    run("--budget", "2", "--format", "testrail")
    [test] = suites("suite.budget.json")[0]["tests"]
    Path("results.csv").write_text(f"id,status\n{test['id']},passed\n", "utf-8")
    to_json = "--out", "out", "--format", "json,html"
    done = priopath("coverage", "out/suite.budget.json", "results.csv", *to_json)
    assert "only a part of the suite" in done.stderr
    document = json.loads(Path("out/suite.budget.coverage.json").read_text("utf-8"))
    assert (document["summary"]["passed"], document["summary"]["required"]) == (2, 9)
    assert files("*.budget.coverage.*") == files("*coverage*") != {}
    run("--budget", "4")
    assert not files("*coverage*")


def test_a_matrix_goes_when_its_tests_change(run):
    run("--format", "matrix")
    run()
    assert files("*.matrix.csv")
    Path("short.bpmn").write_text(bpmn_text(SHORT.replace("Hold", "Keep")), "utf-8")
    run()
    assert not files("*.matrix.csv")


def test_the_happy_path_is_bought_first(run):
    run("--budget", "6", "--happy-path", "--process", "p")
    tests = [test for suite in suites("suite.budget.json") for test in suite["tests"]]
    assert tests[0]["smoke"]


def test_depths_by_priority_say_what_a_budget_may_buy(run):
    Path("p.csv").write_text("match,priority\nPack,high\n", "utf-8")
    run("--budget", "99", "--tdl", "high=2", "--priorities", "p.csv")
    tests = [test for suite in suites("suite.budget.json") for test in suite["tests"]]
    assert [test["priority"] for test in tests] == ["high"]


def test_a_budget_says_which_paths_no_kept_test_can_cover(tmp_path):
    model = SAMPLES / "insurance-claim.bpmn"
    priopath("generate", model, "--ptl", "high", "--out", tmp_path)
    keep = "--keep", tmp_path / "insurance-claim.json"
    told = priopath("generate", model, "--budget", "20", *keep, "--out", tmp_path).stderr
    assert "15 of 21 required paths" in told
    assert "No kept test covers 6 more paths" in told
    assert "No kept test" not in priopath("generate", model, "--budget", "9", "--out", "-").stderr
