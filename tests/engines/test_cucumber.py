"""The feature files for Cucumber on the JVM, on a real engine."""

import json
import re
import runpy

import pytest
from engine import outcomes
from executable import claim, edit, executable, fill_in, generate
from helpers import ROOT, priopath
from lxml import etree
from odd_models import odd_models, rare_models
from random_bpmn import random_bpmn

pytestmark = pytest.mark.engine


def failures_by_feature(folder):
    """A report names a scenario after its feature."""
    found = {}
    for (_, name), failure in outcomes(folder).items():
        if name != "wiring":
            found.setdefault(name.partition(" - ")[0], []).extend(filter(None, [failure]))
    return found


def titled(text, title):
    return re.sub(r'(<process id="\w+")( name="[^"]*")?', rf'\1 name="{title}"', text)


def worded(engine):
    marks = '<extensionElements><camunda:properties><camunda:property name="{}" value="{}"/>'
    marks += "</camunda:properties></extensionElements>"
    xml = f'<userTask id="a">{marks.format("step", "I sign (twice)")}</userTask>'
    xml += f'<userTask id="b">{marks.format("expected", "a mail is sent")}</userTask>'
    return executable(engine, "start > a > xor; xor > b [${ok}]; xor > end [else]; b > end", xml)


@pytest.mark.parametrize(("engine", "language"), [("camunda7", "en"), ("flowable", "de")])
def test_the_glue_is_complete_and_can_fail(engine, language, tmp_path):
    models = dict.fromkeys(["intact", "negated", "edited"], claim(engine)) | odd_models(engine)
    models |= dict.fromkeys(["worded", "pending"], worded(engine)) | rare_models(engine)
    if engine == "camunda7":
        models |= {f"seed{seed}": random_bpmn(seed, 3) for seed in range(25)}
    models = {stem: titled(text, stem) for stem, text in models.items()}
    generate(
        tmp_path, models, "--engine", engine, "--language", language, format="cucumber-jvm,json"
    )
    edit(tmp_path / "models/negated.bpmn", "amount &gt; 100", "amount &lt;= 100")
    edit(tmp_path / "src/test/resources/priopath/edited.feature", "| 101 |", "| 99  |")
    fill_in(tmp_path, "Worded", after_test="assertEquals(8, run.testId().length());")
    hook = 'public boolean wordedStep(Run run, String text) { return text.contains("mail"); }'
    edit(tmp_path / "src/test/java/priopath/WordedHooks.java", "Hooks {", "Hooks {" + hook)

    failed = failures_by_feature(tmp_path)
    assert failed.keys() == models.keys()
    [report] = (tmp_path / "target/surefire-reports").glob("TEST-*RunFeaturesTest.xml")
    edited = (tmp_path / "src/test/resources/priopath/edited.feature").read_text("utf-8")
    assert report.read_text("utf-8").count("checks only what it says") == edited.count("| 99  |")
    assert {stem for stem in failed if failed[stem]} == {"negated", "edited", "pending"}, failed
    for stem in ("negated", "edited"):
        assert any('Expected "Approve claim" to be waiting.' in each for each in failed[stem])
    assert (
        'Deal with "a mail is sent" in wordedStep of priopath.PendingHooks' in failed["pending"][0]
    )

    arguments = "suite.json", "target/surefire-reports", "--format", "json", "--out", "-"
    reports = json.loads(priopath("coverage", *arguments, cwd=tmp_path).stdout)["processes"]
    verdicts = {each["name"]: {test["verdict"] for test in each["tests"]} for each in reports}
    assert verdicts["intact"] == {"passed"}
    [negated] = [each["tests"] for each in reports if each["name"] == "negated"]
    failures = [test["failure"] for test in negated if test["verdict"] == "failed"]
    assert {failure["number"] for failure in failures} == {1}
    assert all(failure["step"] and failure["message"][:9] == "Expected " for failure in failures)


GRANT = (
    "start > a > xor; xor > and [${ok}]; xor > w [else]; w > end2;"
    "and > x > y > and2; and > z > and2; and2 > b > end"
)
# What the engine runs in place of a part of the model, and what a scenario must then say.
SYSTEMS = {
    "reordered": ("and > x > y > and2; and > z > and2", "and > z > and2; and > x > y > and2", ""),
    "audited": ("w > end2", "w > audit > end2", ""),
    "skipping": ("x > y > and2", "x > and2", 'Expected "y" to have happened'),
    "twice": (
        "xor > w [else]",
        "xor > and3 [else]; and3 > w; and3 > xor3 > w",
        '"w" has happened 2 times instead of once',
    ),
    "wrongly": (
        "w > end2;and > x > y > and2; and > z > and2",
        "w > z > end2; and > x > y > and2",
        '"z" has happened, but the model forbids that here',
    ),
    "swapped": ("x > y", "y > x", '"y" has happened before "x", but should come after it'),
    "early": ("start > a", "start > and3 > b; and3 > a", '"b" is waiting, but the model forbids'),
    "unchecked": ("and2 > b > end", "and2 > end", 'Expected "b" to be waiting'),
    "misled": ("w > end2", "w > end", 'Expected the process to have ended with "end2"'),
}


def grant(stem, flows):
    tasks = [task for task in ("w", "x", "y", "z", "audit") if f"> {task} " in flows]
    xml = "".join(f'<serviceTask id="{task}" name="{task}" own:class="Job"/>' for task in tasks)
    return titled(executable("camunda7", flows, xml), stem)


def test_a_scenario_fails_if_anything_else_of_the_model_happens(tmp_path):
    models = {stem: grant(stem, GRANT) for stem in SYSTEMS}
    generate(tmp_path, models, "--engine", "camunda7", format="cucumber-jvm")
    for stem, (old, new, _) in SYSTEMS.items():
        assert old in GRANT
        (tmp_path / f"models/{stem}.bpmn").write_text(grant(stem, GRANT.replace(old, new)), "utf-8")
    failed = failures_by_feature(tmp_path)
    for stem, (*_, told) in SYSTEMS.items():
        assert told in "".join(failed[stem]), (stem, failed)
        assert bool(failed[stem]) == bool(told), (stem, failed)


def test_the_last_action_is_checked_though_all_is_in_the_teams_words(tmp_path):
    step = '<camunda:properties><camunda:property name="step" value="{0} is so"/>'
    node = f'<{{1}} id="{{0}}" name="{{0}}" {{2}}><extensionElements>{step}'
    node += "</camunda:properties></extensionElements></{1}>"
    xml = node.format("a", "userTask", "") + node.format("end", "endEvent", "")
    xml += node.format("x", "serviceTask", 'own:class="Job"')
    flows = {"sound": "a > x > end", "twice": "a > and > x > end; and > xor > x"}

    def model(stem, flows):
        return titled(executable("camunda7", f"start > {flows}", xml), stem)

    generate(tmp_path, {stem: model(stem, flows["sound"]) for stem in flows}, format="cucumber-jvm")
    (tmp_path / "models/twice.bpmn").write_text(model("twice", flows["twice"]), "utf-8")
    failed = failures_by_feature(tmp_path)
    assert failed["sound"] == []
    assert '"x" has happened 2 times instead of once' in "".join(failed["twice"])


def listening(engine):
    """Only a listener on a flow leads to xor2, and two steered flows have the same ends."""
    xml = '<sequenceFlow id="heard" sourceRef="s" targetRef="xor4"><extensionElements>'
    xml += '<own:executionListener event="take" expression="${go}"/>'
    xml += "</extensionElements></sequenceFlow>"
    for name in ("left", "right"):
        xml += f'<sequenceFlow id="{name}" name="{name}" sourceRef="xor2" targetRef="end">'
        xml += f"<conditionExpression>${{rules.{name}()}}</conditionExpression></sequenceFlow>"
    xml += '<serviceTask id="s" own:class="Job"/><endEvent id="end"/>'
    flows = "start > xor; xor > end2 [${n > 5}]; xor > s [else];"
    flows += "xor4 > xor2 [${n > 7}]; xor4 > end3 [else]"
    return executable(engine, flows, xml)


@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_a_new_drawing_turns_nothing_red(engine, tmp_path):
    redraw = runpy.run_path(str(ROOT / "benchmarks/slips.py"))["redraw"]
    models = {"claim": claim(engine), "listening": listening(engine)} | odd_models(engine)
    generate(tmp_path, models, "--ptl", "low", format="cucumber-jvm")
    assert "will answer" in (tmp_path / "src/test/resources/priopath/listening.feature").read_text()
    for path in tmp_path.glob("models/*.bpmn"):
        root = etree.fromstring(path.read_bytes())
        redraw(root)
        path.write_bytes(etree.tostring(root))
    found = outcomes(tmp_path)
    print(f"{len(found)} tests of {len(models)} models")
    assert {test: failure for test, failure in found.items() if failure} == {}


@pytest.mark.parametrize("runs", [["cucumber-jvm"], ["cucumber-jvm", "junit"]])
def test_the_wiring_is_pinned_once(runs, tmp_path):
    for format in runs:
        generate(tmp_path, {"m": claim("camunda7")}, format=f"{format},json")
    edit(tmp_path / "models/m.bpmn", "managers", "nobody")
    [(test, failure)] = [each for each in outcomes(tmp_path).items() if each[1]]
    assert (test[1], '"managers" as its candidateGroups' in failure) == ("wiring", True)
    reports = "".join(each.read_text("utf-8") for each in tmp_path.rglob("TEST-*.xml"))
    assert reports.count('<testcase name="wiring"') == 1
    done = priopath("coverage", "m.json", "target/surefire-reports", cwd=tmp_path)
    assert (done.returncode, (done.stdout + done.stderr).count("wiring")) == (1, 1), done


def test_brief_scenarios_play_their_scripts_and_refuse_an_edit(tmp_path):
    models = dict.fromkeys(["intact", "negated", "edited", "cut"], claim("camunda7"))
    models |= odd_models("camunda7") | dict.fromkeys(["worded", "pending"], worded("camunda7"))
    models = {stem: titled(text, stem) for stem, text in models.items()}
    options = "--engine", "camunda7", "--wording", "brief", "--language", "de"
    generate(tmp_path, models, *options, format="cucumber-jvm,json")
    edit(tmp_path / "models/negated.bpmn", "amount &gt; 100", "amount &lt;= 100")
    features = tmp_path / "src/test/resources/priopath"
    edit(features / "edited.feature", "ist 101", "ist 99")
    lines = (features / "cut.feature").read_text("utf-8").splitlines(keepends=True)
    (features / "cut.feature").write_text("".join(lines[:-1]), "utf-8")
    hook = 'public boolean wordedStep(Run run, String text) { return text.contains("mail"); }'
    edit(tmp_path / "src/test/java/priopath/WordedHooks.java", "Hooks {", "Hooks {" + hook)

    failed = failures_by_feature(tmp_path)
    assert failed.keys() == models.keys()
    assert {s for s in failed if failed[s]} == {"negated", "edited", "cut", "pending"}, failed
    assert any('Expected "Approve claim" to be waiting.' in each for each in failed["negated"])
    assert all("no longer agrees" in each for each in failed["edited"] + failed["cut"])
