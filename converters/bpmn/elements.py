"""BPMN's elements: which of them make a process, and how they name each other."""

from collections.abc import Iterator
from typing import NamedTuple

from ...core.model.execution import TaskType
from ...core.model.process import NodeKind
from ..rich_text import plain_text
from ..text import tidy, tidy_code
from ..xml import Element, child, children, line_of, local, text_of

TASK_TYPES = {
    "task": TaskType.NONE,
    "userTask": TaskType.USER,
    "serviceTask": TaskType.SERVICE,
    "scriptTask": TaskType.SCRIPT,
    "manualTask": TaskType.MANUAL,
    "sendTask": TaskType.SEND,
    "receiveTask": TaskType.RECEIVE,
    "businessRuleTask": TaskType.RULE,
}
_SCOPES = ("subProcess", "transaction", "adHocSubProcess")
KINDS = {
    **dict.fromkeys(TASK_TYPES, NodeKind.TASK),
    **dict.fromkeys(_SCOPES, NodeKind.SUBPROCESS),
    "callActivity": NodeKind.CALL,
    "startEvent": NodeKind.START,
    "endEvent": NodeKind.END,
    "intermediateCatchEvent": NodeKind.CATCH,
    "intermediateThrowEvent": NodeKind.THROW,
    "boundaryEvent": NodeKind.BOUNDARY,
    "exclusiveGateway": NodeKind.EXCLUSIVE,
    "parallelGateway": NodeKind.PARALLEL,
    "inclusiveGateway": NodeKind.INCLUSIVE,
    "complexGateway": NodeKind.INCLUSIVE,
    "eventBasedGateway": NodeKind.EVENT_BASED,
}
MEMBER_TAGS = [f"{{*}}{tag}" for tag in (*KINDS, "sequenceFlow", "laneSet", "association")]

# By id, what a file defines beside its processes: messages, signals, errors and the like.
Shared = dict[str, Element]


class Member(NamedTuple):
    element: Element
    id: str
    tag: str
    parent: str  # the sub-process that holds it


def members(scope: Element) -> Iterator[Member]:
    """A process's elements at any depth."""
    parent = "" if local(scope.tag) == "process" else id_of(scope)
    for element in scope.iterchildren(*MEMBER_TAGS):
        tag = local(element.tag)
        yield Member(element, id_of(element), tag, parent)
        if tag in _SCOPES:
            yield from members(element)


def id_of(element: Element) -> str:
    return tidy(element.get("id")) or f"{local(element.tag)}-line-{line_of(element)}"


def reference(element: Element, name: str) -> str:
    """Tools write a reference either as an attribute or as a child."""
    return tidy(element.get(name) or text_of(child(element, name)))


def is_true(text: str | None, default: bool = False) -> bool:
    return default if text is None else text.strip().lower() in ("true", "1")


def settings(element: Element | None) -> dict[str, str]:
    """The attributes by their local names, on which the engines agree."""
    if element is None:
        return {}
    return {local(key): tidy(str(value)) for key, value in element.items()}


def documentation(element: Element) -> str:
    return "\n".join(
        plain_text(text_of(each)) for each in children(element, "documentation")
    ).strip()


def condition(element: Element | None, file_language: str) -> tuple[str, str]:
    """The text and the language of a flow's guard, or of a conditional event's condition."""
    if element is None:
        return "", ""
    given = settings(element)
    text, language = tidy_code(text_of(element)), given.get("language", file_language)
    if not text:
        text, language = given.get("resource", ""), "script"
    return text, language if text else ""
