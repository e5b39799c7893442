"""Step definitions that a team wrote for the first release's sentences keep working."""

import json
import re
import shutil
from pathlib import Path

import pytest
from bdd import RUNNERS, fill_stubs, run, stub_files, verdicts
from helpers import ROOT, SAMPLES, hostile_model, priopath, refusal, story
from priopath import core, exporters
from shorthand import event, inside, services

pytestmark = pytest.mark.slow

FIRST_RELEASE = Path(__file__).with_name("first_release")  # its worked example, untouched
REFUND = SAMPLES / "refund-desk" / "refund.bpmn"
NOTE = "keeping the first release's wording"


def is_transcript(folder):
    return '"In time?" is "yes"' in (folder / "refund.feature").read_text()


def test_the_first_releases_example_regenerated_in_place_still_finds_its_bug(tmp_path):
    folder = shutil.copytree(FIRST_RELEASE, tmp_path / "features")
    steps = {path: path.read_bytes() for path in folder.rglob("*.py")}
    result = priopath("generate", REFUND, "--format", "behave,json", "--out", folder)
    assert result.stderr.count(NOTE) == 1
    assert {path: path.read_bytes() for path in folder.rglob("*.py")} == steps
    tests = verdicts(folder, *run("behave", folder).results)[1]["tests"]
    assert [t["data"][0]["values"]["amount"] for t in tests if t["verdict"] != "passed"] == [100]
    application = folder / "steps" / "refund_desk.py"
    application.write_text(application.read_text().replace(">= 100", "> 100"))
    assert run("behave", folder).code == 0


@pytest.mark.parametrize("removed", ["refund.feature", "steps/steps.py"])
@pytest.mark.parametrize("out", ["features", "elsewhere"])
def test_features_or_step_definitions_alone_keep_the_wording(tmp_path, removed, out):
    (shutil.copytree(FIRST_RELEASE, tmp_path / "features") / removed).unlink()
    result = priopath("generate", REFUND, "--out", out, cwd=tmp_path)
    assert NOTE in result.stderr
    assert is_transcript(tmp_path / out)


def test_a_kept_suite_keeps_its_wording(tmp_path):
    def kept_wording(suite):
        priopath("generate", REFUND, "--keep", suite, "--out", "next", cwd=tmp_path)
        [process] = json.loads((tmp_path / "next" / "refund.json").read_text())["processes"]
        assert is_transcript(tmp_path / "next") == (process["wording"] == "transcript")
        shutil.rmtree(tmp_path / "next")
        return process["wording"]

    for wording in ("script", "transcript"):
        priopath("generate", REFUND, "--wording", wording, "--out", tmp_path / wording)
        assert kept_wording(f"{wording}/refund.json") == wording
    assert kept_wording(ROOT / "tests" / "stored" / "suite-format-1.json") == "transcript"


def test_the_switch_names_the_old_steps_and_lasts(tmp_path):
    folder = shutil.copytree(FIRST_RELEASE, tmp_path / "features")
    command = "generate", REFUND, "--format", "behave", "--out", folder
    assert "--wording script" in refusal(priopath(*command, "--language", "de"))
    result = priopath(*command, "--wording", "script")
    assert "steps.py defines steps that priopath now defines" in result.stderr
    assert NOTE not in priopath(*command).stderr
    assert not is_transcript(folder)
    result = priopath(*command, "--wording", "transcript")
    assert "priopath_steps.py is for --wording script" in result.stderr


def test_steps_for_something_else_do_not_count(tmp_path):
    (tmp_path / "steps").mkdir()
    (tmp_path / "steps" / "login.py").write_text('@when("I log in as {user}")\ndef _(c, user): ...')
    (tmp_path / "login.feature").write_text("Feature: Login\n  Scenario: Good password\n")
    assert NOTE not in priopath("generate", REFUND, "--out", tmp_path).stderr
    assert not is_transcript(tmp_path)


def test_the_library_keeps_it_for_gherkin_only(bpmn):
    xml = '<sequenceFlow id="f" name="cash" sourceRef="xor" targetRef="end1"/>'
    suite = core.generate(
        bpmn("start > xor; end1; xor > end2 [${f()}]; xor > end3 [else]; xor > a > end4", xml)
    )
    assert {lines[1] for lines in story(suite)} == {
        '"xor" is "cash"',
        '"xor" is "${f()}"',
        '"xor" is "otherwise" and leads to "end3"',
        '"xor" leads to "a"',
    }
    assert '"xor" is "cash"' not in exporters.render(suite, "markdown")
    assert '"xor" is "cash"' in exporters.render(suite, "markdown", wording="transcript")
    with pytest.raises(core.PriopathError, match="no other language"):
        exporters.render(suite, "gherkin", wording="transcript", language="de")


@pytest.mark.parametrize("runner", RUNNERS)
def test_odd_names_match_their_stubs_and_later_runs_add_only_what_is_missing(tmp_path, runner):
    folder, model = tmp_path / "features", tmp_path / "m.bpmn"
    command = "generate", model, "--format", runner, "--out", folder
    model.write_text(hostile_model(), encoding="utf-8")
    priopath(*command, "--wording", "transcript")
    fill_stubs(folder)
    [first] = stub_files(folder)
    filled = first.read_bytes()
    model.write_text(hostile_model().replace('name="end"', 'name="finish"'), encoding="utf-8")
    priopath(*command)
    [later] = set(stub_files(folder)) - {first}
    assert first.read_bytes() == filled
    assert len(re.findall("NotImplementedError|pending", later.read_text("utf-8"))) == 1
    assert run(runner, folder).code == 1
    fill_stubs(folder)
    assert run(runner, folder).code == 0


BEHAVE = r"""
from behave import register_type, step, use_step_matcher, when
register_type(Name=str)
@step('the process starts with "{event:Name}"')
def _(context, event): ...
# @then('the process ends with "{event}"')
@when('"xor" LEADS to "{task}"')
def _(context, task): ...
use_step_matcher("re")
@when(r'"([^"]*)" is ' "done")
def _(context, task): ...
"""
PYTEST_BDD = r"""
from pytest_bdd import given, parsers, scenarios, then, when
@given(parsers.parse('the process starts with "{event}"'))
def _(event): ...
@then('the process ends with "{event}"')  # plain text, where no parser is named
def _(): ...
@when(parsers.re(r'"(?P<task>\w+)" is done'))
def _(task): ...
for path in __import__("pathlib").Path(__file__).parent.glob("more_steps_*.py"):
    exec(compile(path.read_text(), str(path), "exec"))
scenarios(".")
"""
CUCUMBER_JS = r"""
const { Given, When, Then, defineParameterType } = require("@cucumber/cucumber");
defineParameterType({ name: "event", regexp: /".*"/ });
Then(`the process starts/begins with {event}`, function (event) {});
/* Then("the process ends with {string}", function (event) {}); */
When(/^"(?<task>[^"]*)" IS done$/i, function (task) {});
When("{string} leads to {int}", function (decision, number) {});
"""


@pytest.mark.parametrize(
    ("runner", "name", "source"),
    [
        ("behave", "steps/steps.py", BEHAVE),
        ("pytest-bdd", "test_steps.py", PYTEST_BDD),
        ("cucumber-js", "step_definitions/steps.js", CUCUMBER_JS),
    ],
    ids=RUNNERS,
)
def test_merged_steps_leave_none_undefined_or_ambiguous(tmp_path, bpmn_file, runner, name, source):
    folder, model = tmp_path / "features", bpmn_file("start > xor > a > end; xor > b > end")
    (folder / name).parent.mkdir(parents=True)
    (folder / name).write_text(source)
    assert NOTE in priopath("generate", model, "--format", runner, "--out", folder).stderr
    [added] = set(stub_files(folder)) - {folder / name}
    assert sorted(re.findall(r"\('(.*)'", added.read_text())) == [
        '"xor" leads to "a"',
        '"xor" leads to "b"',
        'the process ends with "end"',
    ]
    fill_stubs(folder)
    done = run(runner, folder)
    assert done.code == 0, done.output


@pytest.mark.parametrize(
    ("flows", "xml", "step"),
    [
        (
            "start > Ask > wait > Reply > xor; wait > Late > end3",
            '<eventBasedGateway id="wait"/>'
            + event("intermediateCatch", "Reply", "message")
            + event("intermediateCatch", "Late", "timer"),
            'the message "Reply" arrives',
        ),
        (
            "start > Pay > end3; Declined > xor",
            services("Pay") + event("boundary", "Declined", "error", attachedToRef="Pay"),
            '"Pay" fails with the error "Declined"',
        ),
        (
            "start > Pay > end3; Fault > xor",
            services("Pay")
            + inside(
                "Handler",
                event("start", "Fault", "error"),
                '<exclusiveGateway id="xor"/><endEvent id="end1"/><endEvent id="end2"/>',
                given='triggeredByEvent="true"',
            ),
            '"Pay" fails with the error "Fault"',
        ),
    ],
    ids=["gateway", "boundary", "event sub-process"],
)
def test_data_stands_with_the_event_that_brings_it(bpmn, flows, xml, step):
    process = bpmn(flows + "; xor > end1 [${ok}]; xor > end2 [else]", xml)
    lines = [line for test in story(core.generate(process)) for line in test]
    assert {line for line in lines if "this data" in line} == {f"{step} with this data"}
