"""Facts from the short keys, in words: `detail`, `code`, `sends`, `awaits` and `handlers`.

The first release wrote nothing else, and a script need not.
"""

import re
from dataclasses import replace

from ...core.model.execution import NO_EVENT, EventDetails, MessageEnd, MessageFlow, timer_of
from ...core.model.process import Node, Process, Trigger, label
from ..compensation import handlers_run_by


def event_from_words(trigger: Trigger, detail: str, code: str) -> EventDetails:
    """The reverse of `Node.detail` and `Node.code`."""
    match trigger:
        case Trigger.TIMER:
            return EventDetails(timer=timer_of(detail))
        case Trigger.CONDITION:
            return EventDetails(condition=detail)
        case Trigger.LINK:
            return EventDetails(name=code)
        case Trigger.COMPENSATION:
            return EventDetails(name=detail, activity=code)
        case Trigger.ERROR | Trigger.ESCALATION if not detail:
            return EventDetails(reference=code)  # a real code would be in `detail` too
    return EventDetails(name=detail, code=code) if detail or code else NO_EVENT


def message_from_words(text: str, own: MessageEnd, is_sent: bool) -> MessageFlow:
    """From text such as `"Order" to Supplier`, or `a message from Customer`."""
    word = "to" if is_sent else "from"
    match = re.fullmatch(rf'(?:"(.+?)"|a message)(?: {word} (.+))?', text)
    name, party = match.groups("") if match else ("", "")
    other = MessageEnd(party=party)
    source, target = (own, other) if is_sent else (other, own)
    return MessageFlow(name, source, target, wording="" if match else text)


def with_handler_ids(nodes: list[Node]) -> list[Node]:
    """`handlers` lists a throw's handlers by name. An id, or an unknown name, stays as it is."""
    ids = {node.id for node in nodes if node.compensates}
    named: dict[str, list[str]] = {}
    for node in nodes:
        if node.compensates:
            named.setdefault(label(node), []).append(node.id)

    def resolved(throw: Node) -> Node:
        if ids.issuperset(throw.handlers):
            return throw
        found: list[str] = []
        for name in throw.handlers:
            unused = (handler for handler in named.get(name, ()) if handler not in found)
            found.append(next(unused, name))
        return replace(throw, handlers=tuple(found))

    return [resolved(node) if node.handlers else node for node in nodes]


def with_undoes(process: Process) -> Process:
    """Without `undoes`, only its order tells: a throw lists its handlers as their events come."""
    handlers = [node for node in process.nodes if node.compensates]
    if not handlers or any(handler.undoes for handler in handlers):
        return process
    undoes = {handler.id: handler.parent for handler in handlers if handler.triggered_by_event}
    event_subprocesses = set(undoes)
    host_of = {
        node.id: node.attached_to[0]
        for node in process.nodes
        if node.attached_to and node.trigger is Trigger.COMPENSATION
    }
    for throw in process.nodes:
        listed = [name for name in throw.handlers if name not in event_subprocesses]
        events = handlers_run_by(throw, host_of, process.node)
        if len(listed) == len(events):
            undoes |= {name: host_of[event] for name, event in zip(listed, events, strict=True)}
    nodes = [replace(n, undoes=undoes[n.id]) if n.id in undoes else n for n in process.nodes]
    return replace(process, nodes=tuple(nodes))
