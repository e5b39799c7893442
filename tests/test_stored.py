"""What users stored with a release must open in every later one. Add files here; change none.

Each release has a folder. A file named `suite-*` holds only tests that can still be run. The
sheets, rules and features, and the suites named `suite-repair*`, are for repair.bpmn.
"""

import json
import re
import shutil
import tomllib

import pytest
from helpers import ROOT, generated, priopath
from priopath.exporters.formats import SUITE_FORMATS

STORED = ROOT / "tests" / "stored"
MODEL = STORED / "repair.bpmn"


def stored(path):
    [process] = json.loads(path.read_text("utf-8"))["processes"]
    return process


def each(pattern):
    return pytest.mark.parametrize(
        "path",
        sorted(STORED.glob(f"*/{pattern}")),
        ids=lambda path: f"{path.parent.name}/{path.name}",
    )


@each("suite-*.json")
def test_a_stored_suite_serves_as_a_model_and_keeps_every_test(path):
    old, [new] = stored(path), generated(path, "--keep", path)
    assert new["edges"] == old["edges"]
    assert sorted(new["changes"]["kept"]) == sorted(test["id"] for test in old["tests"])


def test_a_test_whose_parallel_flows_now_come_in_another_order_keeps_its_id(bpmn_file):
    path = STORED / "0.1" / "suite-branches-format-1.json"
    model = bpmn_file(
        "start > and1 > Pack > xor1 > Wrap > xor2 [${gift}]; xor1 > xor2 [else]; xor2 > and2; "
        "and1 > Bill > Mail > and2; and1 > Log > end2; and2 > end1",
        '<serviceTask id="Bill" name="Bill"/><serviceTask id="Log" name="Log"/>',
    )
    before = {test["id"]: test["edges"] for test in stored(path)["tests"]}
    [new] = generated(model, "--keep", path)
    assert (sorted(new["changes"]["kept"]), new["changes"]["touched"]) == (sorted(before), [])
    for test in new["tests"]:
        assert test["edges"] != before[test["id"]]
        assert sorted(test["edges"]) == sorted(before[test["id"]])


@each("*.json")
def test_a_stored_suite_opens_whole_in_coverage_and_in_every_format(path, tmp_path):
    old, results = stored(path), tmp_path / "r.xml"
    cases = "".join(f'<testcase name="{test["id"]}"/>' for test in old["tests"])
    results.write_text(f"<testsuite>{cases}</testsuite>")
    options = "--fail-under", "100", "--format", ",".join(SUITE_FORMATS), "--out", tmp_path
    done = priopath("coverage", path, results, *options)
    assert done.returncode == 0, done.stderr
    [written] = tmp_path.glob("*.coverage.json")
    for key in ("id", "title", "edges", "data", "covers"):
        assert [t[key] for t in stored(written)["tests"]] == [t[key] for t in old["tests"]]
    for ending in ("feature", "md", "html", "testrail.csv", "testrail-text.csv", "xray.csv"):
        [file] = tmp_path.glob(f"*.coverage.{ending}")
        assert all(test["id"] in file.read_text("utf-8") for test in old["tests"]), ending


def test_keep_says_why_a_test_goes_that_went_on_after_a_terminate_end():
    path = STORED / "0.1" / "race-format-1.json"
    [old] = stored(path)["tests"]
    done = priopath("generate", path, "--keep", path, "--format", "json", "--out", "-")
    [new] = json.loads(done.stdout)["processes"]
    [dropped] = new["changes"]["dropped"]
    assert dropped["id"] == old["id"]
    assert 'step 3, the flow from "A week" to "Lapsed"' in dropped["reason"]
    assert dropped["reason"] in done.stderr
    ends = sorted(test["edges"][-1] for test in new["tests"])
    assert ends == ["Bid_Sold", "Retract_Retracted", "Week_Lapsed"]


def test_a_test_stays_whose_guard_release_0_1_gave_no_values(bpmn_file, tmp_path):
    model = bpmn_file(
        "start > xor1 > Run [${done < wanted}]; xor1 > end [else]; Run > xor2 > Count > xor1; "
        "xor2 > Wait > Run",
        '<serviceTask id="Run" name="Run"/><serviceTask id="Count" name="Count"/>',
    )
    [process] = generated(model, "--ignore-guards")
    edges = ["start_xor1", *["xor1_Run", "Run_xor2", "xor2_Count", "Count_xor1"] * 2, "xor1_end"]
    test = {"id": "t0000001", "title": "Twice", "priority": "low", "edges": edges}
    path = tmp_path / "old.json"
    process["tests"] = [test | {"data": [], "covers": []}]
    path.write_text(json.dumps({"format": 1, "processes": [process]}))
    [new] = generated(model, "--keep", path)
    assert new["changes"]["kept"] == ["t0000001"]


@each("suite-repair*.json")
def test_a_stored_suite_finds_its_model_unchanged_and_notices_an_edit(path, tmp_path):
    old = {test["id"]: (test["title"], test["data"]) for test in stored(path)["tests"]}
    [same] = generated(MODEL, "--keep", path)
    assert (sorted(same["changes"]["kept"]), same["changes"]["touched"]) == (sorted(old), [])
    assert {test["id"]: (test["title"], test["data"]) for test in same["tests"]} == old
    edited = tmp_path / MODEL.name
    edited.write_text(MODEL.read_text("utf-8").replace("P3D", "P5D"), "utf-8")
    [new] = generated(edited, "--keep", path)
    assert new["changes"]["edit"] == {"added": [], "changed": ["silent"], "removed": []}


@each("sheet.csv")
def test_a_stored_sheet_applies_whole(path):
    [process] = generated(MODEL, "--priorities", path)
    marked = {e["id"]: e["priority"] for e in process["edges"] if e["priority"] != "low"}
    assert (marked, process["warnings"]) == ({"dear_yes": "high", "dear_no": "medium"}, [])
    nodes = {node["id"]: node for node in process["nodes"]}
    assert nodes["fix"]["expected"] == "the brakes work"
    assert nodes["inspect"].get("automatic", False) == (path.parent.name != "0.1")


@each("rules.toml")
def test_stored_rules_are_obeyed(path):
    [process] = generated(MODEL, "--rules", path)
    assert "An expensive repair" in [test["title"] for test in process["tests"]]
    assert not any("silent_returned" in test["edges"] for test in process["tests"])
    assert ("tandem" in json.dumps(process["tests"])) == (path.parent.name != "0.1")


@each("phrases.toml")
def test_a_stored_phrase_file_works_and_is_told_only_of_newer_phrases(path):
    done = priopath("generate", MODEL, "--language", path, "--out", "-")
    assert 'Given the case opens with "Bicycle handed in"' in done.stdout
    stored = tomllib.loads(path.read_text("utf-8"))
    lacking = re.search(r"lacks (.*); these stay English", done.stderr)[1].split(", ")
    assert not [name for name in lacking if name.split(".")[1] in stored[name.split(".")[0]]]


@each("features")
@pytest.mark.parametrize("is_edited", [False, True])
def test_a_stored_record_tells_a_hand_edit_from_our_own_file(path, is_edited, tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "stored") / path.relative_to(STORED)
    feature = folder / "repair.feature"
    feature.write_bytes(feature.read_bytes() + b"# ours\n" * is_edited)
    model = tmp_path / "stored" / MODEL.name
    assert priopath("generate", model, "--format", "gherkin", "--out", folder).returncode == 0
    assert '"Ask customer" is waiting' in feature.read_text("utf-8")
    assert (folder / "repair.feature.bak").exists() == is_edited
