"""Small models for Camunda 8, which its validators take."""

from helpers import bpmn_text

ZEEBE = "http://camunda.org/schema/zeebe/1.0"
USER_TASK = "<x:userTask/>"


def extended(tag, name, extension, inside=""):
    return f'<{tag} id="{name}"><extensionElements>{extension}</extensionElements>{inside}</{tag}>'


def job(name, more="", inside=""):
    return extended("serviceTask", name, f'<x:taskDefinition type="do-{name}"/>{more}', inside)


def user(name, more=""):
    return extended("userTask", name, USER_TASK + more)


def call(name, callee, more=""):
    return extended("callActivity", name, f'<x:calledElement processId="{callee}" {more}/>')


def rule(name, more=""):
    decision = f'<x:calledDecision decisionId="d" resultVariable="r" {more}/>'
    return extended("businessRuleTask", name, decision)


def timer(name, host, duration):
    setting = (
        f"<timerEventDefinition><timeDuration>{duration}</timeDuration></timerEventDefinition>"
    )
    return f'<boundaryEvent id="{name}" attachedToRef="{host}">{setting}</boundaryEvent>'


def each_of(collection, condition=""):
    items = f"<x:loopCharacteristics inputCollection='{collection}' inputElement='item'/>"
    inside = f"<extensionElements>{items}</extensionElements>{condition}"
    return f"<multiInstanceLoopCharacteristics>{inside}</multiInstanceLoopCharacteristics>"


def model(flows, xml, top="", process="p", own=""):
    """`own` are the extensions of the process itself."""
    text = bpmn_text(flows, xml, top).replace("urn:x", ZEEBE)
    text = text.replace("<definitions ", '<definitions targetNamespace="urn:test" ')
    extensions = own and f"<extensionElements>{own}</extensionElements>"
    start = f'<process id="{process}" isExecutable="true">{extensions}'
    return text.replace('<process id="p">', start)


def _adhoc():
    inside = job("search") + user("ask")
    return extended("adHocSubProcess", "agent", '<x:taskDefinition type="think"/>', inside)


_OPAQUE = "=sum(xs) * 2 > 1"
_TAG = 'bindingType="versionTag" versionTag="{}"'
_LOOP = "start > xor1 > a > xor; xor > b [{}]; b > xor1; xor > end [else]"
_FAILS = (
    '<boundaryEvent id="b" attachedToRef="a"><errorEventDefinition errorRef="e"/></boundaryEvent>'
)
_DAILY = (
    '<boundaryEvent id="daily" attachedToRef="a" cancelActivity="false"><timerEventDefinition>'
    "<timeCycle>R/P1D</timeCycle></timerEventDefinition></boundaryEvent>"
)
_ERROR = '<error id="e" errorCode="NO"/>'
_INPUT = '<x:ioMapping><x:input source="=size" target="n"/></x:ioMapping>'

MODELS = {
    "agent": model("start > agent > end", _adhoc()),
    "bound": model("start > a > end", rule("a", 'bindingType="deployment"')),
    "callee": model("start > a > end", job("a"), process="ship"),
    "caller": model("start > a > b > end", call("a", "ship") + call("b", "=next")),
    "decided": model(_LOOP.format("=r.again"), rule("a") + job("b")),
    "failing": model("start > a > end; b > end2", user("a") + _FAILS, _ERROR),
    "forms": model(
        "start > a > b > end",
        user("a", '<x:formDefinition formId="ours"/>')
        + user("b", f'<x:formDefinition formId="absent" {_TAG.format("v1")}/>'),
    ),
    "handed": model(
        "start > a > end", user("a", f'{_INPUT}<x:assignmentDefinition assignee="=clerk"/>')
    ),
    "incident": model(
        "start > a > stop",
        job("a") + '<endEvent id="stop"><errorEventDefinition errorRef="e"/></endEvent>',
        _ERROR,
    ),
    "items": model("start > a > end", job("a", inside=each_of("=[1, 2, 3, 4, 5, 6, 7]"))),
    "listener": model(
        "start > a > end",
        job("a"),
        own='<x:executionListeners><x:executionListener eventType="start" type="log"/>'
        "</x:executionListeners>",
    ),
    "plain": model("start > a > xor; xor > end [=r > 1]; xor > end2 [else]", rule("a")),
    "recursive": model("start > xor; xor > a [=n > 0]; a > end; xor > end2 [else]", call("a", "p")),
    "steered": model(_LOOP.format(_OPAQUE), job("a") + job("b")),
    "tags": model(
        "start > a > b > end",
        call("a", "hull", _TAG.format("v1")) + call("b", "hull", _TAG.format("v2")),
    ),
    "months": model("start > a > end; late > end2", user("a") + timer("late", "a", "P1M")),
    "timers": model(
        "start > a > end; daily > b > end2; late > end3",
        user("a") + job("b") + _DAILY + timer("late", "a", "P3D"),
    ),
    "unset": model(
        "start > xor1; xor1 > end3 [else]; xor1 > a [=n != null]; a > xor; "
        "xor > end [=n = null]; xor > end2 [else]",
        user("a"),
    ),
}
