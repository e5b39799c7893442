"""Compensation handlers, which associations tie to their events."""

from dataclasses import replace

from ...core.model.process import Node, NodeKind, Trigger
from ..compensation import handlers_run_by
from ..xml import local
from .elements import Member


def with_handlers(nodes: list[Node], members: list[Member]) -> list[Node]:
    """Tell each handler what it undoes, and each compensation throw which handlers it runs."""
    by_id = {node.id: node for node in nodes}
    undoes = _undoes(by_id, members)
    if not undoes:
        return nodes

    def completed(node: Node) -> Node:
        if node.id in undoes:
            return replace(node, compensates=True, undoes=undoes[node.id])
        handlers = handlers_run_by(node, undoes, by_id)
        return replace(node, handlers=handlers) if handlers else node

    return [completed(node) for node in nodes]


def _undoes(nodes: dict[str, Node], members: list[Member]) -> dict[str, str]:
    """The activity that each handler compensates."""
    associated: dict[str, str] = {}
    for member in members:
        if member.tag == "association":
            element = member.element
            source, target = local(element.get("sourceRef")), local(element.get("targetRef"))
            if source in nodes and target in nodes:  # it may be drawn in either direction
                associated |= {target: source, source: target}
    events = [node for node in nodes.values() if node.trigger is Trigger.COMPENSATION]
    undoes = {}
    for event in events:
        if event.attached_to and event.id in associated:
            undoes[associated[event.id]] = event.attached_to[0]
    for event in events:
        if event.kind is NodeKind.START and event.parent:  # an event sub-process undoes its parent
            undoes[event.parent] = nodes[event.parent].parent
    return undoes
