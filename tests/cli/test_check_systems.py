"""What `check` finds between the models of a run, and its formats for tools."""

import json

import jsonschema
import pytest
from helpers import CORPUS, ROOT, bpmn_text, needs_corpus, priopath, tool

SCHEMA = ROOT / "tests/node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"
C7, C8 = "http://camunda.org/schema/1.0/bpmn", "http://camunda.org/schema/zeebe/1.0"
FLOWABLE = "http://flowable.org/bpmn"


def model(name, flows="start > a > end", xml="", top="", engine=C7, runs="true"):
    head = f'<process xmlns:v="{engine}" v:versionTag="1" isExecutable="{runs}" id="{name}"'
    return bpmn_text(flows, xml, top).replace('<process id="p"', head)


def calling(callee):
    return model("shop", xml=f'<callActivity id="a" calledElement="{callee}"/>')


def event(process, tag, kind, name, flows="start > a > end"):
    xml = f'<{tag} id="a"><{kind}EventDefinition {kind}Ref="m"/></{tag}>'
    return model(process, flows, xml, f'<{kind} id="m" name="{name}"/>')


@pytest.fixture
def codes(command, tmp_path):
    def run(*models):
        for name, text in zip(("one", "two"), models, strict=False):
            (tmp_path / f"{name}.bpmn").write_text(text)
        found = json.loads(command("check . --format json").out)
        assert not found["errors"]
        return [warning["code"] for warning in found["warnings"]]

    return run


@pytest.mark.parametrize("name", ["packBox", "packbox1", "pakcBox1", "packBox1", "packBox2", "x"])
def test_a_callee_is_misspelt_only_if_it_just_misses(codes, name):
    expected = ["misspelt-callee"] * (name in ("packbox1", "pakcBox1"))
    assert codes(calling(name), model("packBox1")) == expected


@pytest.mark.parametrize("kind", ["message", "signal"])
def test_a_throw_and_a_catcher_that_miss_each_other_are_one_fault(codes, kind):
    throw = event("sender", "intermediateThrowEvent", kind, "boxPacked")
    for name, expected in (("boxPaked", [f"misspelt-{kind}"]), ("boxPacked", []), ("paid", [])):
        assert codes(throw, event("receiver", "intermediateCatchEvent", kind, name)) == expected


def test_an_id_twice_is_a_fault_but_not_in_versions_or_plain_diagrams(codes):
    assert codes(model("x"), model("x", "start > b > end")) == ["duplicate-process-id"]
    assert codes(model("x"), model("x", "start > a > b > end")) == []
    assert codes(model("x", runs="false"), model("x", "start > b > end", runs="false")) == []


def test_a_start_message_twice_is_a_fault(codes):
    models = [event(name, "startEvent", "message", "go", "a > end") for name in "xy"]
    assert codes(*models) == ["duplicate-start-message"]


@pytest.mark.parametrize(("name", "count"), [("aproved", 1), ("approver", 0), ("approved", 0)])
def test_a_variable_that_just_misses(codes, name, count):
    flows = f"start > a > xor; xor > end [${{{name}}}]; xor > end2 [else]"
    xml = '<serviceTask id="a" v:resultVariable="approved"/>'
    assert codes(model("x", flows, xml)) == ["misspelt-variable"] * count


@pytest.mark.parametrize(
    ("engine", "extension", "count"),
    [
        (C7, "", 1),
        (C7, '<v:out source="fits" target="fits"/>', 0),
        (C7, '<v:out variables="all"/>', 0),
        (FLOWABLE, '<v:out source="size" target="size"/>', 1),
        (C8, '<v:calledElement processId="y" propagateAllChildVariables="false"/>', 1),
        (C8, '<v:calledElement processId="y"/>', 0),
    ],
)
def test_a_value_must_be_handed_back(codes, engine, extension, count):
    guard = "=fits" if engine == C8 else "${fits}"
    flows = f"start > a > xor; xor > end [{guard}]; xor > end2 [else]"
    inside = f"<extensionElements>{extension}</extensionElements>"
    call = f'<callActivity id="a" calledElement="y">{inside}</callActivity>'
    callee = model("y", xml='<serviceTask id="a" v:resultVariable="fits"/>', engine=engine)
    assert codes(model("x", flows, call, engine=engine), callee) == ["value-not-returned"] * count


def test_sarif_is_valid_and_its_fingerprints_outlast_an_edit(command, tmp_path):
    tool(SCHEMA.exists(), "@microsoft/jest-sarif")
    (tmp_path / "my shop.bpmn").write_text(calling("pakBox"))
    (tmp_path / "pack.bpmn").write_text(model("packBox"))
    (tmp_path / "broken.bpmn").write_text("<definitions>\n<a></b>")
    done = command("check . --format sarif")
    log = json.loads(done.out)
    jsonschema.validate(log, json.loads(SCHEMA.read_text("utf-8")))
    error, warning = log["runs"][0]["results"]
    assert (done.code, error["level"], warning["level"]) == (2, "error", "warning")
    places = [each["locations"][0]["physicalLocation"] for each in (error, warning)]
    assert [p["artifactLocation"]["uri"] for p in places] == ["broken.bpmn", "my%20shop.bpmn"]
    assert places[0]["region"] == {"startLine": 2}
    (tmp_path / "my shop.bpmn").write_text(calling("pakBox").replace("<call", "\n\n<call"))
    moved = json.loads(command("check . --format sarif").out)["runs"][0]["results"][1]
    assert moved["locations"] != warning["locations"]
    assert moved["partialFingerprints"] == warning["partialFingerprints"]


def test_only_check_compares_and_the_options_of_generate_leave_it_alone(command, tmp_path):
    (tmp_path / "shop.bpmn").write_text(calling("pakBox"))
    (tmp_path / "pack.bpmn").write_text(model("packBox"))
    (tmp_path / "priopath.toml").write_text('format = ["gherkin"]\nout = "features"')
    assert command("generate . --strict").code == 0
    done = command("check . --strict --process shop")
    assert (done.code, "[misspelt-callee]" in done.out) == (1, True)
    assert command("check . --out found.txt").code == 0
    assert "[misspelt-callee]" in (tmp_path / "found.txt").read_text()
    assert command("check . --out shop.bpmn").code == 2


@needs_corpus
def test_real_projects_have_no_fault_between_their_models():
    for project in ("hocs", "multiapps"):
        found = json.loads(priopath("check", CORPUS / "systems" / project, "--format=json").stdout)
        between = ("misspelt", "duplicate-process", "duplicate-start", "value-not")
        assert not [each for each in found["warnings"] if each["code"].startswith(between)]
