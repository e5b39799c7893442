"""Models for Camunda 7 in which a value could miss its guard."""

from executable import executable

ODD_TEXTS = ["a\u2028b", "a\u2029b", "a\x85b", "a\xa0b", " a   b ", "a\tb"]


def mapped(tag, name, inputs, outputs="", inside="", given=""):
    """An element with mappings, each written as `target=source`."""
    parameters = ""
    for kind, own in (("input", inputs), ("output", outputs)):
        for target, source in (each.split("=") for each in own.split()):
            parameters += f'<own:{kind}Parameter name="{target}">{source}</own:{kind}Parameter>'
    extension = f"<extensionElements><own:inputOutput>{parameters}</own:inputOutput>"
    return f'<{tag} id="{name}" {given}>{extension}</extensionElements>{inside}</{tag}>'


def _scope(middle, outputs=""):
    """A sub-process with a local `ok`, which a gateway reads after the node `middle`."""
    flow = '<sequenceFlow id="{0}_{1}" sourceRef="{0}" targetRef="{1}">{2}</sequenceFlow>'.format
    guard = '<conditionExpression xsi:type="tFormalExpression">${ok}</conditionExpression>'
    nodes = '<startEvent id="in"/><exclusiveGateway id="g" default="g_no"/>'
    nodes += f'<endEvent id="yes"/><endEvent id="no"/>{middle}'
    flows = [("in", "b", ""), ("b", "g", ""), ("g", "yes", guard), ("g", "no", "")]
    inside = nodes + "".join(flow(*each) for each in flows)
    return mapped("subProcess", "a", "ok=${false}", outputs, inside)


_TIMER = "<timerEventDefinition><timeDuration>PT1H</timeDuration></timerEventDefinition>"
_ERROR = "<errorEventDefinition/>"
_CHOICE = "xor > end1 [${ok}]; xor > end2 [else]"
_AFTER = f"start > a > xor; {_CHOICE}"
_TASK = mapped("userTask", "a", "ok=${false}")
_SERVICE = mapped("serviceTask", "a", "ok=${false}", given='own:class="Work"')
_BESIDE = f"start > a > end; b > xor; {_CHOICE}"

LOCALS = {
    "task": (_AFTER, _TASK),
    "service": (f"start > b > a > xor; {_CHOICE}", '<userTask id="b"/>' + _SERVICE),
    "two": (f"start > b > a > xor; {_CHOICE}", _TASK + mapped("userTask", "b", "ok=${true}")),
    "returned": (_AFTER, mapped("userTask", "a", "ok=${false}", "ok=${ok}")),
    "scope": (_AFTER, _scope('<userTask id="b"/>')),
    "scopeReturned": (_AFTER, _scope('<userTask id="b"/>', "ok=${ok}")),
    "timerInside": (
        _AFTER,
        _scope(f'<intermediateCatchEvent id="b">{_TIMER}</intermediateCatchEvent>'),
    ),
    "timerBeside": (
        _BESIDE,
        f'{_TASK}<boundaryEvent id="b" attachedToRef="a">{_TIMER}</boundaryEvent>',
    ),
    "failure": (
        _BESIDE,
        f'{_SERVICE}<boundaryEvent id="b" attachedToRef="a">{_ERROR}</boundaryEvent>',
    ),
    "decided": (f"start > xor1 > a [${{ok}}]; xor1 > end [else]; a > xor; {_CHOICE}", _TASK),
}


def local_model(name):
    return executable("camunda7", *LOCALS[name])


def text_model(text):
    model = executable(
        "camunda7", f"start > xor; xor > end1 [${{v == '{text}'}}]; xor > end2 [else]"
    )
    return model.replace("\t", "&#9;")
