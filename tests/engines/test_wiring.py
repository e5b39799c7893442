"""What the JUnit tests pin, what they leave free, and what they exercise."""

import re

import pytest
from engine import maven, outcomes
from executable import claim, edit, executable, fill_in, generate
from helpers import priopath

TESTS = "src/test/java/priopath"
FLOWS = (
    "start > a > b > call > u > xor; xor > end [${rules.ok()}]; xor > c [else]; c > and; "
    "and > d > e > end3; and > f > end4; late > end2"
)
XML = """
<startEvent id="start"><messageEventDefinition messageRef="m"/></startEvent>
<serviceTask id="a" name="Weigh it" own:class="shop.Weigh"><extensionElements>
  <own:field name="unit" stringValue="gram"/>
  <own:field name="password"><own:string>zebra</own:string></own:field>
  <own:executionListener event="end" delegateExpression="${audit}"/>
  <own:field name="size"><own:expression>${net gt 5 ? 'big' : 'small'}</own:expression></own:field>
</extensionElements></serviceTask>
<serviceTask id="b" own:delegateExpression="${stamp}"/>
<callActivity id="call" calledElement="billing"><extensionElements>
  <own:in source="net" target="sum"/></extensionElements></callActivity>
<userTask id="u" name="Pack it" own:candidateGroups="packers,drivers">
  <multiInstanceLoopCharacteristics own:collection="boxes" own:elementVariable="box">
  <completionCondition>${nrOfCompletedInstances > 1}</completionCondition>
  </multiInstanceLoopCharacteristics></userTask>
<boundaryEvent id="late" attachedToRef="u">
  <timerEventDefinition><timeDuration>PT2H</timeDuration></timerEventDefinition></boundaryEvent>
<scriptTask id="f" scriptFormat="juel"><script>${net * 2}</script></scriptTask>
""" + "".join(f'<serviceTask id="{name}" own:expression="${{true}}"/>' for name in "cde")
# What is replaced, by what, and what a test then says.
SLIPS = {
    "Class": ("shop.Weigh", "shop.Wiegh", '"Weigh it" (a) no longer has "shop.Weigh" as its class'),
    "Field": ("gram", "ounce", '"gram" as its field unit string'),
    "Unset": ("zebra", " ", '"***" as its field password string'),
    "Listener": ('event="end"', 'event="start"', "has lost its executionListener end"),
    "Bean": ("${stamp}", "${stomp}", '"${stamp}" as its delegateExpression'),
    "Callee": ("billing", "bulling", '"billing" as its calledElement'),
    "Mapping": ('"net"', '"gross"', '"net" as its in sum source'),
    "Group": ("packers", "nobody", '"packers,drivers" as its candidateGroups'),
    "Message": ('"ordered"', '"odered"', '"ordered" as its message'),
    "Timer": ("PT2H", "PT2M", '"PT2H" as its timeDuration'),
    "Script": ("net * 2", "net * 3", "as its script"),
    "Untaken": ("'small'", "'smell'", "as its field size expression"),
    "Collection": ("boxes", "boxen", "the collection of u is missing"),
    "Serial": ("own:collection", 'isSequential="true" own:collection', "new setting: isSequential"),
}
# What an engine evaluates alike.
SPELLINGS = {
    "PT2H": "PT120M",
    "${net gt 5 ? 'big' : 'small'}": '#{ net>5 ? "big":"small" }',
    "packers,drivers": "drivers, packers",
    ' stringValue="gram"/>': "><own:string>gram</own:string></own:field>",
    "<script>": "<script>\n  ",
}


def wired(engine):
    return executable(engine, FLOWS, XML, '<message id="m" name="ordered"/>')


def swap(path, one, other):
    ends = {one: other, other: one}
    text = path.read_text("utf-8")
    pattern = rf'(?<=Ref=")({one}|{other})(?=")'
    path.write_text(re.sub(pattern, lambda found: ends[found[0]], text), "utf-8")


def redraw(path):
    text = path.read_text("utf-8").replace("Weigh it", "Find its weight").replace("zebra", "okapi")
    for number, flow in enumerate(re.findall(r'<sequenceFlow id="(\w+)"', text)):
        text = text.replace(f'"{flow}"', f'"new{number}"')
    path.write_text(text, "utf-8")


@pytest.mark.engine
@pytest.mark.parametrize("engine", ["camunda7", "flowable"])
def test_a_slip_turns_them_red_and_a_new_drawing_does_not(engine, tmp_path):
    model = wired(engine)
    models = dict.fromkeys([*SLIPS, "Redrawn", "Respelt", "Swapped", "Branch"], model)
    models["Completion"] = model.replace("nrOfCompletedInstances", "nrOfCompletedInstanses")
    count = "<loopCardinality>${'many'}</loopCardinality><completionC"
    models["Cardinality"] = model.replace("<completionC", count)
    models["Absent"] = model.replace("shop.Weigh", "priopath.driver.Weigh")
    models["Present"] = model.replace("shop.Weigh", "priopath.driver.Run")
    generate(tmp_path, models)
    for name, (old, new, _) in SLIPS.items():
        edit(tmp_path / f"models/{name}.bpmn", old, new)
    for old, new in SPELLINGS.items():
        edit(tmp_path / "models/Respelt.bpmn", old, new)
    swap(tmp_path / "models/Swapped.bpmn", "a", "b")
    swap(tmp_path / "models/Branch.bpmn", "d", "e")
    redraw(tmp_path / "models/Redrawn.bpmn")
    fill_in(tmp_path, "Redrawn", after_test='assertTrue(run.flowsTaken().contains("new0"));')

    said = dict.fromkeys(models, "")
    for (name, _), failure in outcomes(tmp_path).items():
        said[name.removesuffix("Test")] += failure
    assert said["Redrawn"] == said["Respelt"] == said["Present"] == ""
    for name, (_, _, words) in SLIPS.items():
        assert words in said[name]
    assert 'did b, "Weigh it" (a), and not in the order "Weigh it" (a), b.' in said["Swapped"]
    assert "and not in the order c, d, e." in said["Branch"]
    assert re.search("The engine stopped.*nrOfCompletedInstanses", said["Completion"])
    assert "the cardinality of u is not a number" in said["Cardinality"]
    assert "names the class priopath.driver.Weigh, which does not load." in said["Absent"]
    assert "zebra" not in "".join(said.values())


def java_in(folder):
    return "".join(path.read_text("utf-8") for path in sorted((folder / TESTS).glob("*Test.java")))


def test_each_setting_stands_once_and_no_flow_has_its_id(tmp_path):
    generate(tmp_path, {"m": wired("camunda7")}, format="junit,json")
    java = java_in(tmp_path)
    assert java.count("packers") == java.count("shop.Weigh") == 1
    assert "run.complete(PACK_IT)" in java
    assert not re.search(r'"(start_a|xor_end|xor_c)"', java)
    generate(tmp_path, {}, format="junit,json")
    assert java_in(tmp_path) == java
    generate(tmp_path, {"m": wired("camunda7").replace("gram", "ounce")}, format="junit,json")
    assert java_in(tmp_path) == java.replace("gram", "ounce")


@pytest.mark.parametrize(
    "setting",
    [
        '<own:field name="apiKey" stringValue="zebra"/>',
        '<own:field name="token"><own:expression>${"zebra"}</own:expression></own:field>',
        '<own:field name="url" stringValue="https://bob:zebra@host"/>',
        '<own:in sourceExpression="zebra" target="password"/>',
        '<own:executionListener event="end" expression="${mail.send(\'zebra\')}"/>',
        '<own:executionListener event="end"><own:script>logIn("zebra")</own:script>'
        "</own:executionListener>",
        '<own:inputOutput><own:inputParameter name="headers"><own:map>'
        '<own:entry key="Authorization">zebra</own:entry></own:map></own:inputParameter>'
        "</own:inputOutput>",
        '<own:inputOutput><own:inputParameter name="credentials"><own:list>'
        "<own:value>zebra</own:value></own:list></own:inputParameter></own:inputOutput>",
    ],
)
def test_a_secret_is_pinned_only_as_being_set(setting, tmp_path):
    task = 'id="a" own:expression="${\'zebra\'}" own:resultVariable="password"'
    xml = f"<serviceTask {task}><extensionElements>{setting}</extensionElements></serviceTask>"
    generate(tmp_path, {"m": executable("camunda7", "start > a > end", xml)})
    java = java_in(tmp_path)
    assert "zebra" not in java
    assert java.count("***") == 2


@pytest.mark.parametrize(("outcome", "status"), [("", 0), ('<failure message="Slip"/>', 1)])
def test_coverage_tells_of_the_wiring_only_if_it_failed(outcome, status, tmp_path):
    generate(tmp_path, {"m": executable("camunda7", "start > a > end")}, format="junit,json")
    [test] = re.findall(r"void (t\w+)", (tmp_path / TESTS / "MTest.java").read_text("utf-8"))
    case = '<testcase classname="priopath.MTest" name="{}">{}</testcase>'.format
    results = f"<testsuite>{case(test, '')}{case('wiring', outcome)}</testsuite>"
    (tmp_path / "results.xml").write_text(results, "utf-8")
    done = priopath("coverage", "m.json", "results.xml", cwd=tmp_path)
    assert done.returncode == status
    assert (done.stdout + done.stderr).count("wiring") == status


def test_both_formats_share_the_wiring_and_it_follows_its_model(tmp_path):
    wiring = tmp_path / TESTS / "M_WiringTest.java"
    generate(tmp_path, {"m": wired("camunda7"), "m-wiring": claim("camunda7")})
    java = wiring.read_text("utf-8")
    generate(tmp_path, {}, format="cucumber-jvm,json")
    assert wiring.read_text("utf-8") == java
    assert java_in(tmp_path).count("void wiring()") == 2
    longer = wired("camunda7").replace("PT2H", "PT3H").replace("end4", "end5")
    generate(tmp_path, {"m": longer})
    assert "PT3H" in wiring.read_text("utf-8")
    assert not list(tmp_path.rglob("*.tmp"))
    (tmp_path / "models/m.bpmn").unlink()
    generate(tmp_path, {}, format="cucumber-jvm")
    assert not wiring.exists()


@pytest.mark.parametrize("format", ["junit", "cucumber-jvm"])
def test_coverage_writes_no_wiring_as_the_json_has_no_settings(format, tmp_path):
    generate(tmp_path, {"m": wired("camunda7")}, format="junit,json")
    test = re.search(r"void (t\w+)", java_in(tmp_path))[1]
    (tmp_path / "r.xml").write_text(f'<testsuite><testcase name="{test}"/></testsuite>')
    priopath("coverage", "m.json", "r.xml", "--format", format, "--out", "out", cwd=tmp_path)
    assert "Test {" in java_in(tmp_path / "out")
    assert "checkWiring" not in java_in(tmp_path / "out")


def test_tests_that_are_brought_up_to_date_get_the_driver_that_they_need(tmp_path):
    """As in a folder of release 0.2, whose Cucumber project had no JUnitRun."""
    generate(tmp_path, dict.fromkeys("mn", claim("camunda7")), format="cucumber-jvm,json")
    driver = tmp_path / TESTS / "driver/JUnitRun.java"
    driver.unlink()
    changed = claim("camunda7").replace("&gt; 100", "&gt; 200")
    generate(tmp_path, dict.fromkeys("mn", changed), format="json")
    assert driver.exists()
    assert not list(tmp_path.rglob("*.tmp"))


@pytest.mark.engine
def test_a_bean_counts_as_used_if_only_the_deployment_asks_for_it(tmp_path):
    timer = "<timerEventDefinition><timeDuration>${delay}</timeDuration></timerEventDefinition>"
    xml = f'<startEvent id="start">{timer}</startEvent>'
    generate(tmp_path, {"m": executable("camunda7", "start > a > end", xml)})
    fill_in(tmp_path, "M", 'setup.bean("delay", "PT1H");')
    done = maven(tmp_path, "test", "-Dsurefire.runOrder=reversealphabetical")
    assert re.search("Running priopath.(.*)", done.stdout)[1] == "M_WiringTest"  # which deploys
    assert done.returncode == 0, done.stdout
