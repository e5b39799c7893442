"""A multi-instance activity runs two instances on the engine, and is one step of a test."""

import re

import pytest
from engine import outcomes
from executable import ENGINES, edit, executable, fill_in, generate

pytestmark = pytest.mark.engine

KINDS = {
    "userTask": 'own:assignee="${box}"',
    "serviceTask": 'own:class="shop.Pack"',
    "callActivity": 'calledElement="packing"',
    "receiveTask": "",
}
ORDERS = {"AtOnce": "false", "InTurn": "true"}
BOXES = 'own:collection="${boxes}" own:elementVariable="box"'
LINE = "start > m > end"
# Shows that a second instance has ended, by being no Boolean then.
AT_SECOND = "${nrOfCompletedInstances == 2 ? 'seen' : false}"
# Camunda 7 skips that condition after the last instance in turn, so there a setting fails instead.
AFTER_FIRST = "${nrOfCompletedInstances == 1 ? 'seen' * 2 : box}"
INPUT = f"""<extensionElements><own:inputOutput><own:inputParameter name="x">{AFTER_FIRST}
</own:inputParameter></own:inputOutput></extensionElements><multiI"""
SEEN = "the completion condition of m is no Boolean|Error while evaluating.*seen"
BOUNDARIES = """
<boundaryEvent id="late" attachedToRef="m">
  <timerEventDefinition><timeDuration>PT2H</timeDuration></timerEventDefinition></boundaryEvent>
<boundaryEvent id="nudge" attachedToRef="m" cancelActivity="false">
  <timerEventDefinition><timeDuration>PT1H</timeDuration></timerEventDefinition></boundaryEvent>
<boundaryEvent id="broken" attachedToRef="m"><errorEventDefinition errorRef="e"/></boundaryEvent>
"""
UNDO = """
<boundaryEvent id="on" attachedToRef="m"><compensateEventDefinition/></boundaryEvent>
<serviceTask id="unpack" isForCompensation="true" own:class="shop.Unpack"/>
<intermediateThrowEvent id="undo"><compensateEventDefinition/></intermediateThrowEvent>
"""
INSIDE = """<startEvent id="in"/><userTask id="work"/><endEvent id="out"/>
<sequenceFlow id="f1" sourceRef="in" targetRef="work"/>
<sequenceFlow id="f2" sourceRef="work" targetRef="out"/>"""
ASSOCIATION = '<association id="link" sourceRef="on" targetRef="unpack"/>'


def activity(kind, sequential="false", completion="", own=None, over=BOXES, count=""):
    inner = f"<loopCardinality>{count}</loopCardinality>" if count else ""
    inner += f"<completionCondition>{completion}</completionCondition>" if completion else ""
    loop = "multiInstanceLoopCharacteristics"
    marker = f'<{loop} isSequential="{sequential}" {over}>{inner}</{loop}>'
    return f'<{kind} id="m" {KINDS[kind] if own is None else own}>{marker}</{kind}>'


def models_for(engine):
    """Those that must pass, and those that must fail as an instance is seen."""
    sound, seen = {}, {}

    def model(xml, flows=LINE):
        return executable(engine, flows, xml, '<error id="e" errorCode="BROKEN"/>')

    for order, sequential in ORDERS.items():
        for kind, own in KINDS.items():
            name = kind.capitalize() + order
            if engine == "flowable" or order == "AtOnce":
                seen[name + "Second"] = model(activity(kind, sequential, AT_SECOND))
            early = "${nrOfCompletedInstances == 1 ? true : 'seen'}"
            sound[name + "Early"] = model(activity(kind, sequential, early))
            events = LINE + "; late > end2; nudge > end3; broken > end4"
            sound[name + "Events"] = model(activity(kind, sequential) + BOUNDARIES, events)
            emptied = "start > m > xor; xor > end [${empty boxes}]; xor > m [else]"
            sound[name + "Again"] = model(activity(kind, sequential), emptied)
            twice = "start > and; and > a > m; and > b > m; m > end"
            later = activity(kind, sequential, own=own + ' own:async="true"')
            sound[name + "TwoTokens"] = model(later, twice)
        for name, found, condition in (("Sound", sound, "false"), ("Seen", seen, "'seen'")):
            scope = activity("subProcess", sequential, f"${{{condition}}}", own="")
            inside = scope.replace("</subProcess>", INSIDE + "</subProcess>")
            found[f"Scope{order}{name}"] = model(inside + BOUNDARIES, events)
        at_first = "${nrOfCompletedInstances == 1 ? 'seen' : true}"
        seen["First" + order] = model(activity("userTask", sequential, at_first))
    assignee = f'own:assignee="{AFTER_FIRST}"'
    seen["AfterFirst"] = model(activity("userTask", "true", own=assignee))
    sound["Together"] = model(activity("userTask", "false", own=assignee))
    if engine != "flowable":
        external = activity("serviceTask", "true", own='own:type="external" own:topic="pack"')
        seen["ServiceAfterFirst"] = model(external.replace("<multiI", INPUT))
    seen["Counted"] = model(activity("userTask", "false", AT_SECOND, "", "", "3"))
    sound["Plain"] = model(activity("serviceTask"))
    sound["One"] = model(activity("userTask", "false", AT_SECOND, "", "", "1"))
    undone = model(activity("serviceTask") + UNDO, "start > m > undo > end")
    sound["Undone"] = undone.replace("</process>", ASSOCIATION + "</process>")
    adds = 'own:expression="${tally.incrementAndGet()}"'
    sound["Real"] = model(activity("serviceTask", own=adds))
    return sound, seen


@pytest.mark.parametrize("engine", ENGINES)
def test_two_instances_run_and_hooks_see_one(engine, tmp_path):
    sound, seen = models_for(engine)
    generate(tmp_path, sound | seen)
    once = 'assertEquals(java.util.List.of("m"), run.tasksDone());'
    fill_in(tmp_path, "Plain", after_test=once)
    fill_in(tmp_path, "Real", 'setup.bean("tally", tally);', "", "assertEquals(1, tally.get());")
    tally = "java.util.concurrent.atomic.AtomicInteger"
    hooks = tmp_path / "src/test/java/priopath/RealHooks.java"
    edit(hooks, "implements Hooks {", f"implements Hooks {{ {tally} tally = new {tally}();")

    said = {}
    for (name, _), failure in outcomes(tmp_path).items():
        name = name.removesuffix("Test")
        said[name] = said.get(name, "") + failure
    assert {name: said[name] for name in sound if said[name]} == {}
    assert {name: said[name] for name in seen if not re.search(SEEN, said[name])} == {}
