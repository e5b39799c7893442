"""Make what a reader found into a sound Process: every reference leads somewhere."""

from collections.abc import Iterable
from dataclasses import replace

from ..core.diagnostics import Code, Diagnostic, left_out_flow
from ..core.errors import TooLargeError
from ..core.model.process import (
    Branching,
    Flow,
    Lane,
    Node,
    NodeKind,
    Process,
    diagnostic,
    place_of,
)
from .guards.dialects import with_conditions
from .guards.lists import with_guards_on_items
from .guards.mappings import understood, with_mapped_conditions_opaque
from .secrets.process import redactor_for, with_opaque_secrets, without_secrets

MAX_NESTING = 250
MAX_FLOWS = 250_000


def check_size(count: int, where: str) -> None:
    if count > MAX_FLOWS:
        raise TooLargeError(f"{where}: has more than {MAX_FLOWS:,} flows or nodes. Split it.")


def assemble(draft: Process) -> Process:
    """Return a reader's draft with secrets hidden, guards parsed and references repaired."""
    check_size(max(len(draft.flows), len(draft.nodes)), place_of(draft))
    mappings = (mapping for node in draft.nodes for mapping in node.mappings)
    draft = without_secrets(draft, redactor_for(mappings))
    warnings = list(draft.diagnostics)
    nodes = _unique(draft.nodes, warnings)
    _repair_events(nodes, {flow.target for flow in draft.flows}, warnings)
    for flow in draft.flows:
        # In a fork, an interrupting flow would end the tokens on the node's other flows.
        if flow.interrupts and flow.source in nodes:
            nodes[flow.source] = replace(nodes[flow.source], split=Branching.XOR)
    for name in _orphans(draft, {node.id: node.parent for node in nodes.values()}):
        nodes[name] = replace(nodes[name], parent="")
    lanes = _lanes(draft)
    flows = with_conditions(list(_connected(draft.flows, nodes, warnings)), nodes, draft.executable)
    process = replace(
        draft,
        nodes=tuple(map(understood, nodes.values())),
        flows=tuple(flows),
        lanes=lanes,
        diagnostics=tuple(dict.fromkeys(warnings)),
    )
    return with_opaque_secrets(with_guards_on_items(with_mapped_conditions_opaque(process)))


def _unique(found: Iterable[Node], warnings: list[Diagnostic]) -> dict[str, Node]:
    nodes: dict[str, Node] = {}
    for node in found:
        if nodes.setdefault(node.id, node) is not node:
            message = "two nodes have this id, and only the first was read. Give each its own."
            warnings.append(diagnostic(Code.DUPLICATE_ID, node, message))
    return nodes


def _lanes(draft: Process) -> tuple[Lane, ...]:
    """Of two lanes with one id, the first counts."""
    lanes = {lane.id: lane for lane in reversed(draft.lanes)}
    for name in _orphans(draft, {lane.id: lane.parent for lane in lanes.values()}):
        lanes[name] = replace(lanes[name], parent="")
    return tuple(lane for lane in reversed(lanes.values()) if lane.id)


def _repair_events(nodes: dict[str, Node], entered: set[str], warnings: list[Diagnostic]) -> None:
    for node in list(nodes.values()):
        if node.kind is NodeKind.BOUNDARY and node.id in entered:
            message = "a flow enters this boundary event, so it is read as an intermediate one."
            warnings.append(
                diagnostic(Code.UNATTACHED_EVENT, node, message + " Move it off the border.")
            )
            node = nodes[node.id] = replace(
                node, kind=NodeKind.CATCH, attached_to=(), interrupting=True
            )
        if node.triggered_by_event and node.id in entered:
            message = "a flow enters this event sub-process, so it is read as a plain one."
            warnings.append(diagnostic(Code.UNATTACHED_EVENT, node, message + " Remove the flow."))
            nodes[node.id] = replace(node, triggered_by_event=False)
        elif node.attached_to or node.jump or node.kind is NodeKind.BOUNDARY:
            nodes[node.id] = _tied(node, nodes, warnings)


def _tied(node: Node, nodes: dict[str, Node], warnings: list[Diagnostic]) -> Node:
    """A boundary event belongs to its activity's scope, wherever the file puts it."""
    hosts = tuple(
        h
        for h in node.attached_to
        if h in nodes and nodes[h].kind is not NodeKind.BOUNDARY and h != node.id
    )
    node = replace(node, attached_to=hosts, jump=node.jump if node.jump in nodes else "")
    if hosts:
        return replace(node, parent=nodes[hosts[0]].parent)
    if node.kind is NodeKind.BOUNDARY:
        message = "this boundary event is attached to nothing. Drop it on an activity's border."
        warnings.append(diagnostic(Code.UNATTACHED_EVENT, node, message))
        return replace(node, kind=NodeKind.CATCH)
    return node


def _orphans(draft: Process, parents: dict[str, str]) -> list[str]:
    """The elements whose parent is missing, or is inside them: they move to the top."""
    moved = []
    for name, parent in parents.items():
        if parent and parent not in parents:
            parents[name] = ""
            moved.append(name)
    for name in parents:
        above, depth = parents[name], 0
        while above and above != name and depth <= MAX_NESTING:
            above, depth = parents[above], depth + 1
        if above == name and name:
            parents[name] = ""
            moved.append(name)
        elif above:
            raise TooLargeError(
                f"{place_of(draft)} is nested more than {MAX_NESTING} deep, or in a "
                "circle. Flatten it."
            )
    return moved


def _connected(
    flows: Iterable[Flow], nodes: dict[str, Node], warnings: list[Diagnostic]
) -> Iterable[Flow]:
    seen: dict[str, int] = {}
    for flow in flows:
        if flow.source not in nodes or flow.target not in nodes:
            end = "source" if flow.source not in nodes else "target"
            name = flow.source if end == "source" else flow.target
            fault = (
                f'its {end} "{name}" is not a node of this process' if name else f"it has no {end}"
            )
            message = f"{fault}, so the flow was left out. Connect both its ends."
            names = {end: nodes[end].name for end in (flow.source, flow.target) if end in nodes}
            left_out = left_out_flow(flow.source, flow.target, names)
            warnings.append(Diagnostic(Code.DANGLING_FLOW, flow.id, message, flow.line, left_out))
            continue
        name = flow.id
        while name in seen:
            seen[flow.id] += 1
            name = f"{flow.id}~{seen[flow.id]}"
        seen[name] = 1
        if name != flow.id:
            message = (
                f'two flows have this id, so the second is called "{name}". Give each its own.'
            )
            warnings.append(diagnostic(Code.DUPLICATE_ID, flow, message))
        yield flow if name == flow.id else replace(flow, id=name)
