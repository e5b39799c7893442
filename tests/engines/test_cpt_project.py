"""The Maven project for Camunda Process Test. Camunda's parser and validators judge its files, and
Surefire runs its classes against a stub, so that no engine is started."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import jsonschema
import pytest
from engine import classpath, outcomes
from executable import edit, generate
from helpers import SAMPLES, corpus_files, needs_corpus, priopath
from priopath.exporters.engines.cpt import TARGET
from zeebe import MODELS, job, model

pytestmark = pytest.mark.engine

HERE = Path(__file__).parent
REAL = [path for path in corpus_files("bpmn") if path.parent.name == "camunda8"]


def replace_cpt_by_a_stub(folder):
    """The real class stays under another name, so that it is compiled. No test extends it."""
    real = folder / "src/test/java/priopath/driver/CptTests.java"
    real.with_name("Unused.java").write_text(real.read_text().replace("CptTests", "Unused"))
    shutil.copy(HERE / "CptTests.java.txt", real)
    starting = [
        p.name for p in folder.rglob("*.java") if "@CamundaProcessTest" in p.read_text("utf-8")
    ]
    assert starting == ["Unused.java"]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """With its tests' outcomes. The model "edited" has changed since its tests were written."""
    folder = tmp_path_factory.mktemp("cpt")
    shutil.copytree(SAMPLES / "bike-repair/src/main/resources", folder / "models")
    (folder / "models/our.form").write_text('{"id": "ours"}')
    for path in REAL:
        shutil.copy(path, folder / "models")
    edited = model("start > a > end", job("a"))
    generate(folder, MODELS | {"edited": edited}, format="cpt,json")
    edit(folder / "models/edited.bpmn", "do-a", "do-b")
    replace_cpt_by_a_stub(folder)
    return folder, outcomes(folder)


def calls(project, name):
    """What each test of a class has asked of CPT and the client, but for the plumbing."""
    found = []
    for path in sorted(project[0].glob(f"target/calls/{name}_CptTest/*/calls.txt")):
        lines = path.read_text("utf-8").splitlines()
        found.append([each for each in lines if not re.match("new|join|latest|bpmnP", each)])
    return found


def judged(paths):
    jars = classpath(TARGET.artifact)
    command = ["java", "-XX:TieredStopAtLevel=1", "-cp", jars, HERE / "JudgeCpt.java", *paths]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return dict(zip(paths, map(int, done.stdout.split()), strict=True))


def test_all_pass_but_the_wiring_of_an_edited_model(project):
    failed = {name: message for name, message in project[1].items() if message}
    assert failed.pop(("Edited_CptWiringTest", "wiring")).startswith(
        'a no longer has "do-a" as its zeebe:taskDefinition type.'
    )
    [((name, _), reason)] = failed.items()
    assert name == "Recursive_CptTest"
    assert "CPT cannot stand in for the callee" in reason


def test_camundas_schema_and_parser_take_the_cases(project):
    [jar] = [name for name in classpath(TARGET.artifact).split(os.pathsep) if "json-test" in name]
    schema = json.loads(zipfile.Path(jar, "schema/cpt-test-cases/schema.json").read_text("utf-8"))
    counts = {}
    for path in sorted(project[0].glob("src/test/resources/test-cases/*.json")):
        document = json.loads(path.read_text("utf-8"))
        jsonschema.Draft202012Validator(schema).validate(document)
        counts[path] = sum(len(case["instructions"]) for case in document["testCases"])
    assert sum(counts.values()) > 50
    assert judged(list(counts)) == counts


def test_camundas_validators_take_all_that_is_deployed(project, tmp_path):
    refused = tmp_path / "refused.bpmn"
    refused.write_text(model("start > a > end", '<serviceTask id="a"/>'))
    deployed = {path.read_bytes(): path for path in project[0].glob("target/calls/*/*/*.bpmn")}
    assert len(deployed) > len(MODELS)
    errors = judged([refused, *deployed.values()])
    assert [path for path, count in errors.items() if count] == [refused]


def test_a_case_is_played_after_its_stand_ins_and_forms_are_deployed(project):
    [[*deployed, played]] = calls(project, "Forms")
    assert deployed == [
        "deploy absent@v1.form",
        "send",
        "deploy model.bpmn",
        "deploy our.form",
        "send",
    ]
    assert re.fullmatch(r"run .* \(t\w{7}\)", played)
    [tags] = calls(project, "Tags")
    assert tags[:4] == ["deploy hull@v1.bpmn", "send", "deploy hull@v2.bpmn", "send"]
    assert "deploy ship.bpmn" in calls(project, "Caller")[0]
    assert calls(project, "Callee")[0][:2] == ["deploy model.bpmn", "send"]


def test_a_steered_flow_changes_while_a_job_holds_the_token(project):
    [asked] = calls(project, "Steered")
    at = asked.index("hasCompletedElement xor 1")
    assert asked[at + 1].endswith("{priopathTakesFlow0=false}")
    assert asked[at + 2].startswith("completeJob elementId: a")
    [deployed] = project[0].glob("target/calls/Steered_CptTest/*/model.bpmn")
    steered = "=if priopathTakesFlow0 = null then true else priopathTakesFlow0"
    assert steered in deployed.read_text("utf-8")


def test_java_says_what_the_json_cannot(project):
    assert {each[0] for each in calls(project, "Plain")} == {
        "mockDmnDecision d 1",
        "mockDmnDecision d 2",
    }
    assert any("completeUserTask a {n=null}" in each for each in calls(project, "Unset"))
    assert any("moveToken a end2" in each for each in calls(project, "Failing"))
    assert any("moveToken a end3" in each for each in calls(project, "Timers"))
    assert any("moveToken a end2" in each for each in calls(project, "Months"))
    [deployed] = project[0].glob("target/calls/Bound_CptTest/*/model.bpmn")
    assert "bindingType" not in deployed.read_text("utf-8")


def test_coverage_finds_each_test_in_surefires_reports(project):
    folder, found = project
    [suites] = folder.glob("*.json")
    reports = folder / "target/surefire-reports"
    done = priopath("coverage", suites, reports, "--format", "json", "--out", "-")
    tests = [message for (_, name), message in found.items() if name != "wiring"]
    counts = f"{len(tests) - 1} passed, 0 failed, 1 not run"
    assert re.search(rf"{len(tests)} tests in \d+ processes: {counts}", done.stderr), done.stderr
    assert "1 failure outside the tests" in done.stderr


@needs_corpus
def test_nine_in_ten_cases_of_real_models_can_run_and_each_model_has_one(project):
    runnable = incomplete = 0
    for path in REAL:
        cases = project[0] / f"src/test/resources/test-cases/{path.stem}.json"
        document = json.loads(cases.read_text("utf-8"))
        own = len(document["testCases"]) + len(document.get("javaTestCases", []))
        assert own, path
        runnable, incomplete = (
            runnable + own,
            incomplete + len(document.get("incompleteTestCases", [])),
        )
    assert runnable >= 9 * incomplete
