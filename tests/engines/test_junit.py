"""The generated JUnit tests, on each real engine.

An engine takes seconds to start, so each test here puts all its models into one project.
"""

import json
import re

import pytest
from engine import failures, outcomes
from executable import CLAIM, ENGINES, claim, copy_of_sample, edit, executable, fill_in, generate
from helpers import ROOT, priopath
from odd_models import odd_models, rare_models

pytestmark = pytest.mark.engine

EDITS = {
    "negated": ("amount &gt; 100", "amount &lt;= 100"),
    "redirected": (
        'sourceRef="Approved" targetRef="Rejected"',
        'sourceRef="Approved" targetRef="Paid"',
    ),
    "bypassed": (
        'sourceRef="Received" targetRef="Convert"',
        'sourceRef="Received" targetRef="Large"',
    ),
    "recoded": ('errorCode="DECLINED"', 'errorCode="REFUSED"'),
    "refused": ('targetRef="Paid"', 'targetRef="Nowhere"'),
}
# What Java must load to open a socket, or to look up a host.
NETWORK = r"java\.net\.InetAddress |sun\.nio\.ch\.(NioSocket|\w*SocketChannel|DatagramChannel)Impl"


def by_class(found):
    """The failures of each class that was run."""
    messages = {}
    for (name, _), message in found.items():
        messages.setdefault(name.removesuffix("Test"), []).extend(filter(None, [message]))
    return messages


@pytest.mark.parametrize("engine", ENGINES)
def test_they_pass_offline_and_fail_once_the_model_is_broken(engine, tmp_path):
    generate(tmp_path, dict.fromkeys(["intact", "moved", *EDITS], claim(engine)))
    assert f"<artifactId>{ENGINES[engine]}-engine<" in (tmp_path / "pom.xml").read_text()
    for stem, (old, new) in EDITS.items():
        edit(tmp_path / f"models/{stem}.bpmn", old, new)
    (tmp_path / "models/moved.bpmn").unlink()
    edit(tmp_path / "pom.xml", "<argLine>", "<argLine>-Xlog:class+load:file=loaded.log ")

    failed = {name: "\n".join(each) for name, each in by_class(outcomes(tmp_path)).items()}
    assert failed["Intact"] == ""
    assert 'Step 1, start at "Claim received" (Received): ' in failed["Negated"]
    assert 'did not take "yes" (large). Unexpectedly, it took "no" (small)' in failed["Negated"]
    assert 'complete "Approve claim" (Approve): ' in failed["Redirected"]
    assert "did not reach Rejected. Unexpectedly, it reached Paid." in failed["Redirected"]
    assert 'did not do "Convert to euros" (Convert)' in failed["Bypassed"]
    assert re.search(r"Step \d, .*(Not paid|DECLINED)", failed["Recoded"])
    assert 'Declined no longer has "DECLINED" as its error.' in failed["Recoded"]
    assert re.match(r"The engine will not deploy \S+refused.bpmn: ", failed["Refused"])
    assert "If the model has moved, generate the tests again." in failed["Moved"]
    loaded = (tmp_path / "loaded.log").read_text()
    assert "priopath.driver.EngineDriver" in loaded
    assert not re.findall(NETWORK, loaded)


@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_odd_names_values_and_code_do_not_stop_them(engine, tmp_path):
    models = odd_models(engine) | rare_models(engine)
    generate(tmp_path, models, "--engine", engine)
    failed = by_class(outcomes(tmp_path))
    assert failed == dict.fromkeys(failed, [])  # noqa: RUF024
    assert len(failed) == len(models)
    sources = {path.stem: path.read_text("utf-8") for path in tmp_path.rglob("*Test.java")}
    assert "Part2()" in sources["LongTest"]
    assert '// Steered, as priopath has no data for "${rules.again(a)}".' in sources["SteeredTest"]
    assert "run.steer(" not in sources["ScriptedTest"] + sources["Process1GrosseTest"]


def add_decision(folder):
    task = 'own:decisionRef="fee" own:resultVariable="fee" own:mapDecisionResult="singleEntry"'
    model = executable("camunda7", "start > a > end", f'<businessRuleTask id="a" {task}/>')
    generate(folder, {"decided": model})
    (folder / "fee.dmn").write_text(
        '<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" id="d" name="d" '
        'namespace="urn:x"><decision id="fee" name="Fee"><variable name="fee" typeRef="integer"/>'
        "<literalExpression><text>3 + 4</text></literalExpression></decision></definitions>"
    )
    set_up = 'setup.deploy("fee.dmn").runForReal("a");'
    fill_in(folder, "Decided", set_up, after_test='assertEquals(7, run.variables().get("fee"));')


@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_only_the_code_that_the_team_names_runs(engine, tmp_path):
    xml = (
        '<serviceTask id="a" own:expression="${log.add(\'a\')}"/>'
        '<serviceTask id="b" own:expression="${execution.setVariable(\'b\', 1)}"/>'
        '<serviceTask id="c" own:expression="${execution.setVariable(\'c\', 1)}"/>'
        '<userTask id="d"><extensionElements>'
        "<own:taskListener event='create' expression=\"${log.add('d')}\"/>"
        "</extensionElements></userTask>"
    )
    model = executable(engine, "start > a > b > c > d > end", xml)
    generate(tmp_path, dict.fromkeys(["real", "strict", "misspelt"], model))
    fill_in(
        tmp_path,
        "Real",
        set_up='setup.bean("log", LOG).runForReal("b");',
        after_step='assertEquals(java.util.List.of("a", "d"), LOG);',
        after_test='assertEquals(java.util.Map.of("b", 1L), run.variables());',
    )
    log = "final java.util.List<String> LOG = new java.util.ArrayList<>();"
    edit(tmp_path / "src/test/java/priopath/RealHooks.java", "Hooks {", "Hooks {" + log)
    fill_in(tmp_path, "Strict", after_test='fail("ours: " + run.tasksDone() + run.variables());')
    fill_in(tmp_path, "Misspelt", set_up='setup.runForReal("z");')
    if engine == "camunda7":
        add_decision(tmp_path)
    generate(tmp_path, {})  # keeps the hooks

    failed = by_class(outcomes(tmp_path))
    assert failed["Real"] == failed.get("Decided", []) == []
    assert ("Decided" in failed) == (engine == "camunda7")
    assert failed["Strict"] == ["ours: [a, b, c]{}"]
    assert "has no element or class z, which setUp wants to run" in failed["Misspelt"][0]


def test_the_sample_is_an_existing_build_whose_reports_give_the_coverage(tmp_path):
    sample = copy_of_sample(tmp_path)
    teams = {path: path.read_bytes() for path in sample.rglob("*.*") if path.is_file()}
    done = priopath("generate", CLAIM, "--format", "junit,json", "--out", ".", cwd=sample)
    assert done.returncode == 0, done.stderr
    assert "note:" not in done.stderr
    assert {path: path.read_bytes() for path in teams} == teams
    source = "".join(path.read_text("utf-8") for path in sample.rglob("Claim*Test.java"))
    for page in ("README.md", "docs/engines.md"):
        for shown in re.findall(r"(?s)```java\n(.*?)```", (ROOT / page).read_text("utf-8")):
            hooks = (sample / "src/test/java/priopath/ClaimHooks.java").read_text("utf-8")
            assert " ".join(shown.split()) in " ".join((source + hooks).split())

    edit(sample / CLAIM, 'errorCode="DECLINED"', 'errorCode="REFUSED"')
    failed = {test.partition("_")[0] for _, test in failures(sample)}
    arguments = "claim.json", "target/surefire-reports", "--format", "json", "--out", "-"
    [report] = json.loads(priopath("coverage", *arguments, cwd=sample).stdout)["processes"]
    verdicts = {test["id"]: test["verdict"] for test in report["tests"]}
    assert set(verdicts.values()) == {"passed", "failed"}
    assert {test for test, verdict in verdicts.items() if verdict == "failed"} == failed - {
        "wiring"
    }
    assert "wiring" in failed
