"""Edits to a BPMN file: mistakes in its wiring, by kind, and a new drawing of the same process.

They work on the XML alone, so that they owe nothing to what priopath reads from it.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial

from lxml import etree

Element = etree._Element
Slip = Callable[[], None]  # makes one mistake

_AUTOMATIC = "serviceTask", "sendTask", "scriptTask", "businessRuleTask"
_KIND_OF_ATTRIBUTE = {
    "topic": "topic, class or decision",
    "class": "topic, class or decision",
    "decisionRef": "topic, class or decision",
    "delegateExpression": "bean or expression",
    "expression": "bean or expression",
    "resultVariable": "input, output or field",
    "stringValue": "input, output or field",
    "assignee": "who may do a task",
    "candidateUsers": "who may do a task",
    "candidateGroups": "who may do a task",
    "calledElement": "callee",
    "source": "mapping of a call",
    "sourceExpression": "mapping of a call",
    "target": "mapping of a call",
    "collection": "instances",
}
_KIND_OF_TEXT = {
    **dict.fromkeys(("inputParameter", "outputParameter", "string"), "input, output or field"),
    **dict.fromkeys(("timeDuration", "timeDate", "timeCycle"), "timer"),
    "loopCardinality": "instances",
}
_KIND_OF_LOSS = {
    **dict.fromkeys(("executionListener", "taskListener"), "listener"),
    **dict.fromkeys(("in", "out"), "mapping of a call"),
    **dict.fromkeys(("inputParameter", "field"), "input, output or field"),
}


def slips(root: Element) -> Iterator[tuple[str, Slip]]:
    """Each mistake that can be made in a file's executable processes, with its kind."""
    for process in root.iterfind("{*}process[@isExecutable='true']"):
        for element in process.iter("{*}*"):
            yield from _slips_at(element)
        yield from (("two tasks swapped", swap) for swap in _swaps(process))
        used = set(process.xpath(".//@messageRef | .//@signalRef"))  # type: ignore[arg-type]
        for named in root.iterchildren("{*}message", "{*}signal"):
            if named.get("id") in used and (name := named.get("name")):
                yield "message or signal", partial(named.set, "name", _mistyped(name))


def redraw(root: Element) -> None:
    """Give each flow a new id, and reword each task."""
    flows = enumerate(root.iter("{*}sequenceFlow"))
    ids = {flow.get("id"): f"Redrawn_{number}" for number, flow in flows if flow.get("id")}
    for element in root.iter("{*}*"):
        for name in ("id", "default", "bpmnElement"):
            if element.get(name) in ids:
                element.set(name, ids[element.get(name)])
        tag = _local(element.tag)
        if tag in ("incoming", "outgoing"):
            element.text = ids.get(element.text, element.text)
        elif tag.lower().endswith("task") or tag == "callActivity":
            element.set("name", f"Now {element.get('name', '')}")


def _slips_at(element: Element) -> Iterator[tuple[str, Slip]]:
    tag, parent = _local(element.tag), element.getparent()
    for name, value in element.items():
        if value and (kind := _KIND_OF_ATTRIBUTE.get(_local(name))):
            kind = "listener" if tag.endswith("Listener") else kind
            yield kind, partial(element.set, name, _mistyped(str(value)))
    if tag in _KIND_OF_TEXT and (text := (element.text or "").strip()):
        yield _KIND_OF_TEXT[tag], partial(setattr, element, "text", _mistyped(text))
    if tag in _KIND_OF_LOSS and parent is not None:
        yield _KIND_OF_LOSS[tag], partial(parent.remove, element)
    if tag == "multiInstanceLoopCharacteristics":
        other = "false" if element.get("isSequential") == "true" else "true"
        yield "instances", partial(element.set, "isSequential", other)


def _mistyped(text: str) -> str:
    """With one more letter in its last word, or another number if it is a time or a count."""
    if re.match(r"R?\d|R?/?PT?\d", text):
        return re.sub(r"\d", lambda digit: str(int(digit[0]) % 9 + 1), text, count=1)
    return re.sub(r"(\w)(\W*)$", r"\1x\2", text) if re.search(r"\w", text) else text + "x"


def _swaps(process: Element) -> Iterator[Slip]:
    """Of two automatic tasks in a row."""
    tasks = {each.get("id") for each in process.iter(*(f"{{*}}{tag}" for tag in _AUTOMATIC))}
    tasks -= {each.get("id") for each in process.iterfind(".//*[@default]")}
    flows = list(process.iter("{*}sequenceFlow"))
    for flow in flows:
        first, second = flow.get("sourceRef", ""), flow.get("targetRef", "")
        if first != second and {first, second} <= tasks:
            yield partial(_swap, flows, {first: second, second: first})


def _swap(flows: list[Element], other: dict[str, str]) -> None:
    for flow in flows:
        for end in ("sourceRef", "targetRef"):
            flow.set(end, other.get(flow.get(end, ""), flow.get(end, "")))


def _local(name: object) -> str:
    return str(name).rpartition("}")[2]
