"""A generated scenario checks that its script has happened, and nothing else of the model."""

import json
import random
import re
from collections import defaultdict

import pytest
from bdd import RUNNERS, driver_in, replay, run
from faults import Blocks, faults, shuffled
from helpers import bpmn_text, priopath
from lxml import etree
from priopath import converters, core

pytestmark = pytest.mark.slow
every_runner = pytest.mark.parametrize("runner", RUNNERS)
SEEDS = range(6)
PER_KIND = 5  # faults in each model


class Trial:
    """A folder in which each case is one generated scenario, with an application of its own."""

    def __init__(self, tmp_path, runner, wording="script"):
        self.wording = wording
        self.root, self.runner, self.folder = tmp_path, runner, tmp_path / "features"
        self.plans = {}

    def generate(self, model):
        """Each scenario's text with the plan of a sound application, in a run of its own."""
        options = "--ptl", "low", "--format", self.runner, "--out", self.folder
        options += "--wording", self.wording
        assert priopath("generate", model, *options).returncode == 0
        self.suite = core.generate(converters.read(model)[0], ptl="low")
        replay(self.folder, [self.suite])
        [plans] = json.loads((self.root / "plans.json").read_text()).values()
        feature = self.folder / f"{model.stem}.feature"
        scenarios = feature.read_text("utf-8").split("\n\n")[1:]
        feature.unlink()
        return list(zip(scenarios, plans, strict=True))

    def add(self, stem, scenario, plan):
        case = f"case{len(self.plans)}x"
        self.plans[case] = [plan]
        text = f"Feature: {case}\n" + scenario.replace("Scenario: ", f"Scenario: {case} ")
        (self.folder / f"{stem}.{case}.feature").write_text(text + "\n", "utf-8")
        return case

    def run(self):
        """Each case's failure, or "" if it has passed."""
        (self.root / "plans.json").write_text(json.dumps(self.plans))
        done = run(self.runner, self.folder)
        self.output, found = done.output, {}
        for path in (path for path in done.results if path.suffix == ".xml"):
            for test in etree.parse(path).iter("testcase"):
                told = [each.get("message") for each in test.xpath("failure|error|skipped")]
                found[re.search(r"case\d+x", test.get("name"))[0]] = "".join(told)
        assert found.keys() == self.plans.keys(), done.output
        return found


@every_runner
@pytest.mark.parametrize("wording", ["script", "brief"])
def test_each_fault_fails_and_a_sound_application_passes_in_any_order(tmp_path, runner, wording):
    trial, rng = Trial(tmp_path, runner, wording), random.Random(0)
    sound, faulty, reordered = [], {}, 0
    for seed in SEEDS:
        model, path = Blocks(seed), tmp_path / f"m{seed}.bpmn"
        path.write_text(model.text, "utf-8")
        by_kind = defaultdict(list)
        for scenario, plan in trial.generate(path):
            for _ in range(6):
                other = shuffled(model, plan, rng)
                sound.append(trial.add(path.stem, scenario, other))
                logs = [[n for n in step["happened"] if " " not in n] for step in other]
                reordered += logs != [step["happened"] for step in plan]
            for kind, name, wrong in faults(model, plan):
                by_kind[kind].append((name, scenario, wrong))
        for kind, found in by_kind.items():
            for name, scenario, wrong in rng.sample(found, min(PER_KIND, len(found))):
                faulty[trial.add(path.stem, scenario, wrong)] = kind, name
    told = trial.run()
    # A brief scenario first names the line that it was playing, which is not yet the fault.
    said = {case: re.sub(r"Step \d+: .*?: ", "", text) for case, text in told.items()}
    print(f"{len(faulty)} faults; {len(sound)} sound runs, {reordered} of them in another order")
    assert reordered > len(sound) / 3
    assert len({kind for kind, _ in faulty.values()}) == 7
    assert [told[case] for case in sound if told[case]] == []
    assert [each for case, each in faulty.items() if f'"{each[1]}"' not in said[case]] == []
    assert "checks only" not in trial.output


def services(*tasks):
    return "".join(f'<serviceTask id="{task}" name="{task}"/>' for task in tasks)


def having(plan, **last):
    return [*plan[:-1], plan[-1] | last]


@every_runner
def test_the_messages_say_what_is_wrong(tmp_path, bpmn_file, runner):
    trial = Trial(tmp_path, runner)
    model = bpmn_file("start > a > xor > x > y > end; xor > z > end2", services("x", "y", "z"))
    [(scenario, plan)] = [each for each in trial.generate(model) if 'does "x"' in each[0]]
    logs = {
        '"z" has happened, but the model forbids that here': ["x", "y", "z", "end"],
        '"end2" has happened, but the model forbids that here': ["x", "y", "end2", "end"],
        '"y" has happened 2 times instead of once': ["x", "y", "y", "end"],
        '"y" has happened before "x", but should come after it': ["y", "x", "end"],
    }
    cases = {trial.add("model", scenario, having(plan, happened=logs[t])): t for t in logs}
    for text, waiting in {
        '"a" is not waiting': [],
        '"a" is waiting 2 times instead of once': ["a", "a"],
        '"x" is waiting, but the model forbids that here': ["a", "x"],
    }.items():
        cases[trial.add("model", scenario, [plan[0] | {"waiting": waiting}, plan[1]])] = text
    told = trial.run()
    assert [text for case, text in cases.items() if text not in told[case]] == []


@every_runner
def test_only_a_scenario_as_generated_is_held_to_its_script(tmp_path, bpmn_file, runner):
    trial = Trial(tmp_path, runner)
    model = bpmn_file("start > a > xor > x > end [${n > 5}]; xor > end2 [else]", services("x"))
    [(scenario, plan)] = [each for each in trial.generate(model) if 'does "x"' in each[0]]
    twice = having(plan, happened=["x", "x", "end"])
    other_data = having(twice, calls=[plan[-1]["calls"][0].replace("6", "7")])
    said = '    Then the system does "x"\n'
    more = scenario.replace(said, said + '    And "a" is cancelled\n')
    failing = {trial.add("model", scenario, twice), trial.add("model", more, twice)}
    trial.add("model", re.sub(r" \(t\w{7}\)", "", scenario), twice)
    trial.add("model", re.sub(r"\((t\w{7})\)", r"(\1.2)", scenario), twice)
    trial.add("model", scenario.replace("| 6 ", "| 7 "), other_data)
    trial.add("lost", scenario, twice)
    (trial.folder / "damaged.scripts").write_text("<<<<<<< HEAD")
    failing.add(trial.add("damaged", scenario, plan))
    assert {case for case, told in trial.run().items() if told} == failing
    warned = dict(re.findall(r'"(case\d)x .* checks only what it says, as (\w+ \S+)', trial.output))
    assert warned == {"case3": "no .scripts", "case4": "it was", "case5": "no .scripts"}
    assert "damaged.scripts is damaged" in trial.output


@every_runner
def test_a_driver_may_report_what_the_model_leaves_open(tmp_path, bpmn_file, runner):
    trial = Trial(tmp_path, runner)
    xml = '<serviceTask id="each" name="each"><multiInstanceLoopCharacteristics/></serviceTask>'
    xml += '<boundaryEvent id="t" name="t" attachedToRef="a"><timerEventDefinition/>'
    model = bpmn_file(
        "start > a > each > x > end; t > end2", f"{xml}</boundaryEvent>{services('x')}"
    )
    [(scenario, plan)] = [each for each in trial.generate(model) if 'does "x"' in each[0]]
    plan[0] |= {"happened": ["start"], "waiting": ["a", "t"]}
    trial.add("model", scenario, having(plan, happened=["a", "each", "each", "each", "x", "end"]))

    xml = '<endEvent id="stop" name="stop"><terminateEventDefinition/></endEvent>'
    model = bpmn_file("start > and > x > stop; and > y > z > b > end", xml + services(*"xyz"))
    for scenario, plan in trial.generate(model.rename(tmp_path / "race.bpmn")):
        if len(plan) == 1:
            trial.add("race", scenario, having(plan, happened=["y", "z", "x", "stop"]))
    assert list(trial.run().values()) == ["", ""]


def worded(kind, name, text):
    step = f'<camunda:properties><camunda:property name="step" value="{text}"/>'
    marks = f"<extensionElements>{step}</camunda:properties></extensionElements>"
    return f'<{kind} id="{name}" name="{name}">{marks}</{kind}>'


WORDED = "".join(
    worded(*each)
    for each in [
        ("startEvent", "start", "it begins"),
        ("userTask", "a", "I sign"),
        ("userTask", "b", "I pay"),
        ("serviceTask", "y", "it is booked"),
        ("endEvent", "end", "all is well"),
    ]
)
OWN_STEPS = {
    "behave": (
        "steps/ours.py",
        """from behave import given, then, when
from driver import Driver
@given("it begins")
def _(context):
    context.driver = Driver(context.feature.name)
    context.driver.start("start", {}, [])
when("I sign")(lambda context: context.execute_steps('When "a" is done'))
when("I pay:")(lambda context: context.driver.complete("b", {"n": 6}, []))
then("it is booked")(then("all is well")(lambda context: None))
""",
    ),
    "pytest-bdd": (
        "more_steps_1.py",
        """given("it begins")(lambda driver: driver.start("start", {}, []))
when("I sign")(lambda driver: driver.complete("a", {}, []))
when("I pay:")(lambda driver: driver.complete("b", {"n": 6}, []))
then("it is booked")(then("all is well")(lambda: None))
""",
    ),
    "cucumber-js": (
        "step_definitions/ours.cjs",
        """const { Given, When, Then } = require("@cucumber/cucumber");
Given("it begins", function () { return this.driver.start("start", {}, []); });
When("I sign", function () { return this.driver.complete("a", {}, []); });
When("I pay:", function (table) { return this.driver.complete("b", { n: 6 }, []); });
Then(/^(?:it is booked|all is well)$/, function () {});
""",
    ),
}


@every_runner
def test_what_follows_each_action_in_the_teams_words_is_checked(tmp_path, bpmn_file, runner):
    trial = Trial(tmp_path, runner)
    flows = "start > a > b > xor; xor > y [${n > 5}]; y > end; xor > end2 [else]"
    cases = trial.generate(bpmn_file(flows, WORDED))
    [(scenario, plan)] = [each for each in cases if "booked" in each[0]]
    assert '"' not in scenario  # it has none of the fixed sentences
    path, source = OWN_STEPS[runner]
    (trial.folder / path).write_text(source)
    plans = {
        "": plan,
        '"b" is waiting, but': [plan[0] | {"waiting": ["a", "b"]}, *plan[1:]],
        '"a" is waiting, but': [plan[0], plan[1] | {"waiting": ["a", "b"]}, plan[2]],
        '"y" has happened 2 times': having(plan, happened=["y", "y", "end"]),
        '"y" has not happened': having(plan, happened=["end"]),
    }
    texts = {trial.add("model", scenario, wrong): text for text, wrong in plans.items()}
    edited = scenario.replace("| 6 ", "| 7 ")
    texts[trial.add("model", edited, having(plan, happened=["end2"]))] = ""
    told = trial.run()
    assert {case for case in told if told[case]} == {case for case in texts if texts[case]}, told
    assert [text for case, text in texts.items() if text not in told[case]] == []
    assert "checks only" not in trial.output


@every_runner
def test_a_driver_needs_only_the_methods_that_the_lines_call(tmp_path, bpmn_file, runner):
    folder = tmp_path / "features"
    xml = '<startEvent id="start" name="go"/><endEvent id="end"/>'
    priopath("generate", bpmn_file("start > end", xml), "--format", runner, "--out", folder)
    text = driver_in(folder).read_text()
    driver_in(folder).write_text(
        re.sub(r"(raise|throw) .*Driver.(start|waiting).*", "return []", text)
    )
    done = run(runner, folder)
    assert done.code == 0, done.output
    assert "checks only what it says, as Driver.happened is not filled in" in done.output


@every_runner
def test_a_start_without_a_name_hides_no_run_of_its_first_task(tmp_path, bpmn_file, runner):
    trial = Trial(tmp_path, runner)
    model = bpmn_file("start > x > end", '<startEvent id="start"/>' + services("x"))
    [(scenario, plan)] = trial.generate(model)
    assert 'starts with "x"' in scenario
    trial.add("model", scenario, plan)
    trial.add("model", scenario, having(plan, happened=["x", "x", "end"]))
    told = trial.run()
    assert (told["case0x"], '"x" has happened 2 times' in told["case1x"]) == ("", True)


def test_coverage_writes_the_same_scripts_as_generate(tmp_path, bpmn_file):
    model = bpmn_file("start > x > y > a > z > x2 > end", services("x", "y", "z", "x2"))
    priopath("generate", model, "--format", "behave,json", "--out", tmp_path / "one")
    scripts = (tmp_path / "one/model.scripts").read_text()
    [test] = json.loads(scripts)["scripts"]
    (tmp_path / "r.xml").write_text(f'<testsuite><testcase name="{test}"/></testsuite>')
    priopath(
        "coverage", "one/model.json", "r.xml", "--format", "behave", "--out", "two", cwd=tmp_path
    )
    [written] = (tmp_path / "two").glob("*.scripts")
    assert '["z", 1, "x2", 1]' in scripts
    assert written.read_text() == scripts


def test_the_scripts_follow_their_model(tmp_path, bpmn_file):
    folder, model = tmp_path / "out", bpmn_file("start > a > x > end", services("x"))
    priopath("generate", model, "--format", "behave", "--out", folder)
    model.write_text(bpmn_text("start > a > x > y > end", services("x", "y")))
    said = priopath("generate", model, "--format", "gherkin", "--out", folder).stderr
    assert '["x", 1, "y", 1]' in (folder / "model.scripts").read_text()
    assert said.count("model.scripts") == 1
    model = model.rename(model.with_name("other.bpmn"))
    priopath("generate", model, "--format", "gherkin", "--out", folder)
    assert [path.name for path in folder.glob("*.scripts")] == ["other.scripts"]


@every_runner
def test_a_brief_scenario_fails_once_it_differs_from_its_script(tmp_path, bpmn_file, runner):
    trial = Trial(tmp_path, runner, "brief")
    flows = "start > a > xor; xor > x [${n > 5}]; x > end; xor > end2 [${n <= 5}]"
    model = bpmn_file(flows, services("x"))
    [(scenario, plan)] = [each for each in trial.generate(model) if 'does "x"' in each[0]]
    lines = scenario.rstrip().split("\n")
    edits = [scenario.replace(" is 6", " is 7"), scenario.replace('does "x"', 'does "y"')]
    edits += ["\n".join([*lines, '    And "a" is cancelled']), "\n".join(lines[:-1])]
    edits += ["\n".join(lines[:2] + lines[3:])]
    edits += [scenario.replace('"a" is done', '"a" is done\n      | n | 7 |')]
    cases = {trial.add("model", each, plan): "no longer agrees with its script" for each in edits}
    for title in ("", r" (\1.2)"):
        renamed = re.sub(r" \((t\w{7})\)", title, scenario)
        cases[trial.add("model", renamed, plan)] = "has its id as a brief one"
    cases[trial.add("lost", scenario, plan)] = "has its id as a brief one"
    cases[trial.add("model", scenario.replace(" @brief", ""), plan)] = "tagged @brief"
    intact = trial.add("model", scenario, plan)
    told = trial.run()
    assert told[intact] == ""
    assert {case: told[case] for case, text in cases.items() if text not in told[case]} == {}
