"""Several initial nodes, and events that no flow enters.

In UML they all start together (2.5.1, 15.2.3.6). A sketch often means that any one of them starts
the activity, so the rest of the diagram decides.
"""

from dataclasses import replace
from itertools import combinations

from ...core.diagnostics import Hint
from ...core.graphs import reachable
from ...core.model.naming import known_as
from ...core.model.process import (
    ACTIVITIES,
    Branching,
    Node,
    NodeKind,
    Process,
    Trigger,
    diagnostic,
    with_diagnostics,
)
from .routes import ahead, are_joined, edited, gateway_after, implied_flow, inputs_fed, is_join


def with_starts_read(process: Process) -> Process:
    for scope in process.children:
        if not _starts(process, scope):
            continue  # all that nothing enters begins together
        for node in process.children[scope]:
            if _is_unentered(process, node) and (meeting := _meeting(process, node)):
                process = _awaited_at(process, node, meeting)
        for group in _joined_groups(process, _starts(process, scope)):
            if not all(_are_joined(process, *pair) for pair in combinations(group, 2)):
                reason = "some of the starts that it runs beside are alternatives to each other"
                process = edited(process, [replace(node, unsupported=reason) for node in group])
            elif len(group) > 1:
                process = _started_together(process, group)
        process = _with_alternatives_reported(process, _starts(process, scope))
    return process


def _starts(process: Process, scope: str) -> list[Node]:
    """The initial nodes, and then the events."""
    nodes = process.children[scope]
    found = [node for node in nodes if node.kind is NodeKind.START and process.outgoing[node.id]]
    return sorted(found, key=lambda node: node.trigger is not Trigger.NONE)


def _is_unentered(process: Process, node: Node) -> bool:
    """Whether it is an event or an action to which nothing leads."""
    is_event = node.kind is NodeKind.START and node.trigger is not Trigger.NONE
    if process.incoming[node.id] or not (is_event or node.kind in ACTIVITIES):
        return False
    return all(other.jump != node.id for other in process.nodes)


def _meeting(process: Process, first: Node) -> Node | None:
    """The node at which the flow from an initial node waits for the branch that begins here.

    That is a join or, for an event, an action. But an event that leads to the activity's very first
    action is another way to start it. An action that nothing enters may just have lost its flow.
    """
    initials = [node.id for node in _starts(process, first.parent) if not node.trigger]
    main = ahead(process, initials)
    met = [name for name in ahead(process, [first.id]) if name in main]
    if not met or first.id in main:
        return None
    node = process.node[met[0]]
    if node.parent != first.parent or not any(f.source in main for f in process.incoming[node.id]):
        return None
    if is_join(process, node):
        return node
    is_first = any(flow.source in initials for flow in process.incoming[node.id])
    is_action = node.kind in ACTIVITIES or node.kind is NodeKind.THROW
    return node if first.kind is NodeKind.START and is_action and not is_first else None


def _awaited_at(process: Process, first: Node, meeting: Node) -> Process:
    """Start a branch whenever the main flow is on its way to the node at which they meet.

    A token from the very start would be left over where the main flow turns away, and be missing
    in the second round of a loop.
    """
    message = (
        f"no flow enters this, and {known_as(process, meeting.id)} is read as waiting for it. "
        "If it is another way to get there, lead both flows into a merge node."
    )
    process = with_diagnostics(process, [diagnostic(Hint.READ_AS, first, message)])
    own = inputs_fed(process, process.outgoing[first.id], meeting.id)
    main = ahead(process, [node.id for node in _starts(process, first.parent) if not node.trigger])
    arriving = [flow for flow in process.incoming[meeting.id] if flow.source in main]
    if is_join(process, meeting):
        arriving = arriving[:1]  # all of them come
    if first.kind is NodeKind.START:
        first = replace(first, kind=NodeKind.CATCH)
    source = process.node[arriving[0].source]
    waiting = replace(meeting, join=Branching.OR if len(own) > 1 else Branching.AND)
    if len(arriving) == 1 and _takes_all_flows(process, source):
        nodes = [first, waiting, replace(source, split=Branching.AND)]
        return edited(process, nodes, [implied_flow(source, first)])
    fork = gateway_after(source, f"{first.id}.fork", Branching.AND)
    fork = replace(fork, parent=meeting.parent, join=meeting.join)
    flows = [replace(flow, target=fork.id, points=()) for flow in arriving]
    flows += [implied_flow(fork, meeting), implied_flow(fork, first)]
    return edited(process, [first, waiting, fork], flows)


def _takes_all_flows(process: Process, node: Node) -> bool:
    flows = process.outgoing[node.id]
    if node.kind is NodeKind.EXCLUSIVE or any(flow.guard or flow.interrupts for flow in flows):
        return False
    return len(flows) == 1 or node.split is Branching.AND


def _are_joined(process: Process, one: Node, other: Node) -> bool:
    return are_joined(process, process.outgoing[one.id], process.outgoing[other.id])


def _joined_groups(process: Process, starts: list[Node]) -> list[list[Node]]:
    """The starts, grouped so that those whose branches meet at a join are together."""

    def partners(name: str) -> list[str]:
        return [node.id for node in starts if _are_joined(process, process.node[name], node)]

    groups = []
    while starts:
        members = reachable([starts[0].id], partners)
        groups.append([node for node in starts if node.id in members])
        starts = [node for node in starts if node.id not in members]
    return groups


def _started_together(process: Process, group: list[Node]) -> Process:
    """One start that forks takes the place of several."""
    names = " and ".join(known_as(process, node.id) for node in group)
    message = (
        f"the branches from {names} meet at a join, so they start together. "
        "If any one of them starts the activity, lead them into a merge node."
    )
    process = with_diagnostics(process, [diagnostic(Hint.READ_AS, group[0], message)])
    plain = [
        node
        for node in group
        if not node.trigger and not process.incoming[node.id] and _takes_all_flows(process, node)
    ]
    new = Node(f"{group[0].id}.start", kind=NodeKind.START, parent=group[0].parent)
    start = replace(plain[0] if plain else new, split=Branching.AND)
    nodes, flows = [start], []
    for node in group:
        if node not in plain:
            kind = NodeKind.CATCH if node.trigger else NodeKind.EXCLUSIVE
            nodes.append(replace(node, kind=kind))
            flows.append(implied_flow(start, node))
    for node in plain[1:]:
        flows += [replace(flow, source=start.id, points=()) for flow in process.outgoing[node.id]]
    process = edited(process, nodes, flows)
    return replace(process, nodes=tuple(node for node in process.nodes if node not in plain[1:]))


def _with_alternatives_reported(process: Process, starts: list[Node]) -> Process:
    message = (
        f"the {len(starts)} starts are read as alternatives, so each test takes only one. "
        "If the branches run together, start them from a fork, or lead them into a join."
    )
    return with_diagnostics(process, [diagnostic(Hint.READ_AS, n, message) for n in starts[1:2]])
