"""What UML leaves to the flows around a node: how it splits and joins, listens and talks."""

from dataclasses import replace

from ...core.model.execution import MessageEnd, MessageFlow
from ...core.model.process import Branching, Flow, Node, NodeKind, Trigger, one_line
from ..annotations import with_conversations
from .elements import Edge, Model, Role, first_with_role


def with_branching(
    nodes: list[Node], flows: list[Flow], edges: list[Edge], is_bpmn: bool
) -> list[Node]:
    """Flows out of an action are a choice if they are labelled, and otherwise a fork."""
    parents = {node.parent for node in nodes}
    finals = {node.id for node in nodes if node.trigger is Trigger.TERMINATE}
    is_data = {edge.id for edge in edges if edge.carries_objects}
    outgoing: dict[str, list[Flow]] = {node.id: [] for node in nodes}
    for flow in flows:
        outgoing.setdefault(flow.source, []).append(flow)

    def split(node: Node) -> Branching:
        own = outgoing[node.id]
        is_guarded = any(flow.guard for flow in own)
        if is_bpmn and node.kind is NodeKind.PARALLEL:
            return Branching.AND  # unlike UML's fork, it ignores guards
        if node.kind is NodeKind.PARALLEL or (is_bpmn and node.split is Branching.AND):
            return Branching.OR if is_guarded else Branching.AND
        if is_bpmn or node.kind is NodeKind.EXCLUSIVE:
            return node.split
        is_named = any(flow.name and flow.id not in is_data for flow in own)
        # As a fork, a flow to an activity's final node would cut the other flows off at once.
        is_final = len(own) > 1 and any(flow.target in finals for flow in own)
        is_choice = is_guarded or is_named or is_final or node.kind is NodeKind.OBJECT
        return Branching.XOR if is_choice else Branching.AND

    splits = {node.id: split(node) for node in nodes}
    has_start = any(node.kind is NodeKind.START for node in nodes)
    has_fork = not has_start or any(
        splits[n.id] is not Branching.XOR and len(outgoing[n.id]) > 1 for n in nodes
    )

    def join(node: Node) -> Branching:
        if is_bpmn or node.kind in (NodeKind.EXCLUSIVE, NodeKind.END, NodeKind.START):
            return node.join
        if node.kind is NodeKind.PARALLEL:
            return Branching.AND
        # An action waits for the tokens that can still come. Without a fork, none can.
        return Branching.OR if has_fork else Branching.XOR

    def kind(node: Node) -> NodeKind:
        if node.trigger is Trigger.LINK:
            return NodeKind.CATCH if outgoing[node.id] else NodeKind.THROW
        return NodeKind.SUBPROCESS if node.id in parents else node.kind

    return [
        replace(node, kind=kind(node), split=splits[node.id], join=join(node)) for node in nodes
    ]


def with_events(
    nodes: list[Node], flows: list[Flow], groups: dict[str, list[str]], model: Model
) -> list[Node]:
    """An event that no flow enters listens while its region runs, or else is a start."""
    entered = {flow.target for flow in flows} | {node.jump for node in nodes}
    started = {node.parent for node in nodes if node.kind is NodeKind.START}
    listeners = {
        node.id
        for node in nodes
        if node.kind is NodeKind.CATCH
        and node.id not in entered
        and node.trigger is not Trigger.LINK
    }
    interrupted = {name for flow in flows for name in flow.interrupts}

    def placed(node: Node) -> Node:
        region = first_with_role(groups.get(node.id, ()), Role.REGION, model.shapes)
        hosts = tuple(
            n.id for n in nodes if region in groups.get(n.id, ()) and n.id not in listeners
        )
        if hosts:
            leaves = any(f.source == node.id and f.target not in hosts for f in flows)
            return replace(
                node,
                kind=NodeKind.BOUNDARY,
                attached_to=hosts,
                interrupting=node.id in interrupted or leaves,
            )
        return replace(node, kind=NodeKind.START) if node.parent in started else node

    return [placed(node) if node.id in listeners else node for node in nodes]


def with_messages(
    nodes: list[Node], edges: list[Edge], process: str, model: Model, groups: dict[str, list[str]]
) -> list[Node]:
    """All pools of a diagram are partitions of one process."""
    known = {node.id for node in nodes}

    def end(name: str) -> MessageEnd:
        outermost = model.shapes.get((groups.get(name) or [name])[-1])
        party = one_line(outermost.name) if outermost and outermost.role is Role.PARTITION else ""
        return MessageEnd(process, name, party) if name in known else MessageEnd(party=party)

    messages = [
        MessageFlow(one_line(edge.name), end(edge.source), end(edge.target))
        for edge in edges
        if edge.is_message
    ]

    def talking(node: Node) -> Node:
        sends = tuple(message for message in messages if message.source.node == node.id)
        awaits = tuple(message for message in messages if message.target.node == node.id)
        is_throw = node.kind is NodeKind.CATCH and sends and not awaits
        return replace(
            node, sends=sends, awaits=awaits, kind=NodeKind.THROW if is_throw else node.kind
        )

    if not messages:
        return nodes
    following: dict[str, list[str]] = {}
    for edge in edges:
        if not edge.is_message:
            following.setdefault(edge.source, []).append(edge.target)
    names = {node.id: node.name for node in nodes}
    return with_conversations([talking(node) for node in nodes], names, following)
