"""The message flows between the pools of a file."""

from typing import NamedTuple

from ...core.model.execution import MessageEnd, MessageFlow
from ...core.model.process import one_line
from ..text import tidy
from ..xml import Element, children, line_of, local
from .diagram import Layout
from .elements import Shared, id_of, members, reference


class Messages(NamedTuple):
    """By the id of the node."""

    sent: dict[str, list[MessageFlow]]
    awaited: dict[str, list[MessageFlow]]
    node_names: dict[str, str]  # these two are of all pools, if there is a message
    following: dict[str, list[str]]


def read_messages(
    root: Element, shared: Shared, process_of: dict[str, str], layout: Layout
) -> Messages:
    borders: dict[str, MessageEnd] = {}  # by the id of the pool, and of its process
    for pool in children(root, "collaboration", "participant"):
        border = MessageEnd(local(pool.get("processRef")), party=_name(pool))
        borders[id_of(pool)] = border
        if border.process:
            borders[border.process] = border

    def end(name: str) -> MessageEnd:
        if name not in process_of:
            return borders.get(name, MessageEnd())
        process = process_of[name]
        return MessageEnd(process, name, borders.get(process, MessageEnd()).party)

    messages = Messages({}, {}, {}, {})
    for element in children(root, "collaboration", "messageFlow"):
        name = _name(element) or _name(shared.get(local(element.get("messageRef"))))
        source, target = local(element.get("sourceRef")), local(element.get("targetRef"))
        own = id_of(element)
        flow = MessageFlow(
            name,
            end(source),
            end(target),
            id=own,
            line=line_of(element),
            points=layout.points.get(own, ()),
            label_box=layout.labels.get(own),
        )
        messages.sent.setdefault(source, []).append(flow)
        messages.awaited.setdefault(target, []).append(flow)
    for process in children(root, "process") if messages.sent else ():
        for element, name, tag, _ in members(process):
            messages.node_names[name] = _name(element)
            if tag == "sequenceFlow":
                source, target = reference(element, "sourceRef"), reference(element, "targetRef")
                messages.following.setdefault(source, []).append(target)
    return messages


def _name(element: Element | None) -> str:
    return "" if element is None else one_line(tidy(element.get("name")))
