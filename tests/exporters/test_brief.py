"""Brief scenarios: their lines, their tags, and how they run."""

import json
import re

import pytest
from bdd import RUNNERS, define_own_steps, replay, run, verdicts
from faults import Blocks
from gherkin.parser import Parser
from helpers import ROOT, SAMPLES, bpmn_text, priopath
from priopath import converters, core, exporters

CLAIM = SAMPLES / "insurance-claim.bpmn"
every_runner = pytest.mark.parametrize("runner", RUNNERS)


def suite_of(path):
    return core.generate(converters.read(path)[0], ptl="low")


def scenarios(path, wording="brief"):
    feature = Parser().parse(exporters.render(suite_of(path), "gherkin", wording))["feature"]
    return [child["scenario"] for child in feature["children"]]


def lines_of(path):
    return [tuple(s["keyword"] + s["text"] for s in each["steps"]) for each in scenarios(path)]


def generate(model, folder, formats, *options):
    arguments = "--ptl", "low", "--format", formats, "--out", folder, *options
    done = priopath("generate", model, *arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_a_scenario_has_its_decision_one_action_and_what_came_of_it():
    assert (
        'Given the answer to "Claim covered?" is "no"',
        'When Clerk does "Check policy"',
        'Then the process goes on to "Write to customer"',
        'And the process ends with "Claim rejected"',
    ) in lines_of(CLAIM)


def test_the_scenario_in_the_manual_is_real():
    page = (ROOT / "docs" / "bdd.md").read_text("utf-8")
    [shown] = re.findall(r"(?s)```cucumber\n(.*?)```", page)
    written = priopath("generate", CLAIM, "--wording", "brief", "--out", "-").stdout
    assert " ".join(shown.split()) in " ".join(written.split())


def test_only_the_values_that_guards_read_are_stated(bpmn_file):
    xml = '<userTask id="a" name="a" camunda:assignee="${clerk}"/>'
    model = bpmn_file("start > a > xor > b [${n > 5}]; b > end; xor > end2 [${n <= 5}]", xml)
    assert "clerk" in exporters.render(suite_of(model), "gherkin")
    assert "clerk" not in exporters.render(suite_of(model), "gherkin", "brief")
    assert {lines[0] for lines in lines_of(model)} == {
        'Given the value of "n" is 5',
        'Given the value of "n" is 6',
    }


@pytest.mark.parametrize("seed", range(12))
def test_scenarios_have_one_when_and_differ(tmp_path, seed):
    (tmp_path / "m.bpmn").write_text(Blocks(seed).text)
    found = lines_of(tmp_path / "m.bpmn")
    assert len(set(found)) == len(found)
    for lines in found:
        keywords = " ".join(line.split()[0] for line in lines)
        assert re.fullmatch("(Given (And )*)?When Then( And)*", keywords)


@pytest.mark.parametrize("wording", ["script", "brief"])
def test_the_tags_name_priority_process_and_roles(bpmn_file, wording):
    xml = '<userTask id="a" camunda:candidateGroups="Back office, R&amp;D (Köln)"/>'
    xml += '<userTask id="b" camunda:candidateGroups="${group}"/>'
    model = bpmn_file("start > a > b > end", xml)
    model.write_text(
        model.read_text("utf-8").replace('id="p"', 'id="p" isExecutable="true"'), "utf-8"
    )
    [scenario] = scenarios(model, wording)
    tags = [tag["name"] for tag in scenario["tags"] if tag["name"] != "@brief"]
    assert tags == ["@low", "@process-p", "@role-back-office", "@role-r-d-köln"]


def test_a_folder_remembers_its_wording_and_no_revision_rises(tmp_path):
    def written():
        return {path.name: path.read_bytes() for path in tmp_path.glob("insurance-claim.*")}

    generate(CLAIM, tmp_path, "behave,markdown,testrail,xray")
    script = written()
    generate(CLAIM, tmp_path, "gherkin", "--wording", "brief")
    brief = written()
    changed = {name.partition(".")[2] for name in script if script[name] != brief[name]}
    assert changed == {"feature", "scripts"}
    assert "--wording brief" in generate(CLAIM, tmp_path, "behave")
    assert written() == brief
    for wording, expected in [("brief", brief), ("script", script), ("brief", brief)]:
        (tmp_path / ".priopath-insurance-claim.json").unlink()  # only the feature is left to go by
        generate(CLAIM, tmp_path, "behave", "--wording", wording)
        assert written() == expected


def test_the_scenarios_of_a_change_read_as_in_the_whole_suite(tmp_path):
    model, out = tmp_path / "m.bpmn", tmp_path / "out"
    flows = "start > a > xor > b > xor2 > end; xor > c > xor2; xor2 > d > end2"
    model.write_text(bpmn_text(flows))
    generate(model, out, "gherkin", "--wording", "brief")
    model.write_text(bpmn_text(flows.replace("> d >", "> d > e >")))
    generate(model, out, "gherkin", "--changed")
    part = (out / "m.changed.feature").read_text().split("\n\n")[1:]
    generate(model, out, "gherkin")
    assert part
    assert all(each in (out / "m.feature").read_text() for each in part)


@pytest.mark.slow
@every_runner
@pytest.mark.parametrize("language", ["en", "de", "own"])
def test_every_construct_is_played(tmp_path, runner, language):
    if language == "own":  # a phrase file that lacks [brief]
        german = (ROOT / "exporters/narration/languages/de.toml").read_text("utf-8")
        language = tmp_path / "own.toml"
        language.write_text(german.partition("[brief]")[0], "utf-8")
    folder, suites = tmp_path / "features", []
    for source in [CLAIM, *sorted((ROOT / "tests" / "golden").glob("*/model.*"))]:
        model = tmp_path / f"{source.parent.name}{source.suffix}"
        model.write_bytes(source.read_bytes())
        suites += [core.generate(each, ptl="low") for each in converters.read(model)]
    models = sorted({suite.process.source for suite in suites})
    options = "--wording", "brief", "--language", language, "--format", runner, "--out", folder
    assert priopath("generate", *models, "--ptl", "low", *options).returncode == 0
    assert len(models) > 20
    replay(folder, suites, language)
    define_own_steps(runner, folder, suites)
    done = run(runner, folder)
    assert done.code == 0, done.output
    assert "Warning" not in done.output


@pytest.mark.slow
@every_runner
def test_coverage_finds_the_action_that_failed(tmp_path, bpmn_file, runner):
    model, folder = bpmn_file("start > a > b > xor > c > end; xor > end2"), tmp_path / "features"
    generate(model, folder, f"{runner},json", "--wording", "brief")
    replay(folder, [suite_of(model)])
    for path in run(runner, folder).results:
        assert set(verdicts(folder, path)[2].values()) == {"passed"}
    plans = json.loads((tmp_path / "plans.json").read_text())
    for plan in plans["p"]:
        plan[1]["waiting"] = []
    (tmp_path / "plans.json").write_text(json.dumps(plans))
    for path in run(runner, folder).results:
        _, process, _ = verdicts(folder, path)
        assert process["wording"] == "brief"
        for test in process["tests"]:
            assert (test["failure"]["number"], test["failure"]["step"]) == (2, '"a" is done'), path


OWN_STEPS = {
    "behave": "from behave import then, when\n"
    "@when('I sign:')\ndef _(context):\n"
    "    context.driver.complete('a', {context.table.headings[0]: 6}, [])\n"
    "@when('I file it')\ndef _(context): context.driver.complete('b', {}, [])\n"
    "@then('a mail is sent')\ndef _(context): assert CHECK, 'no mail'\n",
    "pytest-bdd": "@when('I sign:')\n"
    "def _(driver, datatable): driver.complete('a', {datatable[0][0]: 6}, [])\n"
    "@when('I file it')\ndef _(driver): driver.complete('b', {}, [])\n"
    "@then('a mail is sent')\ndef _(): assert CHECK, 'no mail'\n",
    "cucumber-js": 'const { When, Then } = require("@cucumber/cucumber");\n'
    "When('I sign:', function (t) { return this.driver.complete('a', {[t.raw()[0][0]]: 6}, []) })\n"
    "When('I file it', function () { return this.driver.complete('b', {}, []) })\n"
    "Then('a mail is sent', function () { if (!CHECK) throw new Error('no mail') })\n",
}


@pytest.mark.slow
@every_runner
def test_steps_in_the_teams_words_run_whether_shown_or_not(tmp_path, bpmn_file, runner):
    def task(name, **words):
        marks = "".join(f'<camunda:property name="{k}" value="{v}"/>' for k, v in words.items())
        marks = f"<extensionElements><camunda:properties>{marks}</camunda:properties>"
        return f'<userTask id="{name}" name="{name}">{marks}</extensionElements></userTask>'

    xml = task("a", step="I sign", expected="a mail is sent") + task("b", step="I file it")
    xml += '<boundaryEvent id="t" attachedToRef="b"><timerEventDefinition/></boundaryEvent>'
    model = bpmn_file("start > a; a > b [${n > 5}]; b > end; t > end2", xml)
    folder = tmp_path / "features"
    generate(model, folder, runner, "--wording", "brief")
    feature = (folder / "model.feature").read_text()
    assert "When I file it" in feature
    assert "I sign" not in feature
    replay(folder, [suite_of(model)])
    assert run(runner, folder).code != 0
    name = {"behave": "steps/ours.py", "pytest-bdd": "more_steps_1.py"}.get(runner)
    path = folder / (name or "step_definitions/ours.cjs")
    path.write_text(OWN_STEPS[runner].replace("CHECK", "1"))
    done = run(runner, folder)
    assert done.code == 0, done.output
    path.write_text(OWN_STEPS[runner].replace("CHECK", "0"))
    assert "Step 2: a mail is sent: no mail" in run(runner, folder).output
