"""Name an element in a message as its modeller knows it. An id would mean nothing to most."""

from collections.abc import Callable, Iterable, Sequence

from ..graphs import reachable
from .process import GATEWAYS, Branching, Flow, Node, NodeKind, Process, one_line

_KINDS = {
    NodeKind.SUBPROCESS: "sub-process",
    NodeKind.EXCLUSIVE: "decision",
    NodeKind.EVENT_BASED: "event-based gateway",
    NodeKind.CATCH: "event",
    NodeKind.THROW: "event",
    NodeKind.BOUNDARY: "event",
}


def known_as(process: Process, element: str) -> str:
    """A node's name in quotes; for a flow or an unnamed node, what it is and where it lies."""
    if element not in process.node:  # a model in JSON may give a flow the id of a node
        flow = process.flow[element]
        return flow_known_as(flow, known_as(process, flow.source), known_as(process, flow.target))
    node = process.node[element]
    if node.name:
        return f'"{one_line(node.name)}"'
    return f"the {_kind(process, node)}{_whereabouts(process, node)}"


def flow_known_as(flow: Flow, source: str, target: str) -> str:
    ends = f"from {source} to {target}"
    return f'the flow "{one_line(flow.name)}" {ends}' if flow.name else f"the flow {ends}"


def _kind(process: Process, node: Node) -> str:
    if node.kind in GATEWAYS and len(process.outgoing[node.id]) < 2:
        return "merge" if node.join is Branching.XOR else "join"
    if node.kind in (NodeKind.PARALLEL, NodeKind.INCLUSIVE):
        return "fork" if node.kind is NodeKind.PARALLEL else "inclusive split"
    return f"{node.trigger} {_KINDS.get(node.kind, node.kind)}".strip()


def _whereabouts(process: Process, node: Node) -> str:
    def sources(name: str) -> list[str]:
        return [flow.source for flow in process.incoming[name]]

    for word, name in (
        ("on", _nearest_name(process, node.attached_to[:1], lambda _: [])),
        ("after", _nearest_name(process, sources(node.id), sources)),
        ("before", _nearest_name(process, process.onward(node.id), process.onward)),
    ):
        if name:
            return f' {word} "{name}"'
    return ""


def _nearest_name(
    process: Process, nodes: Iterable[str], further: Callable[[str], list[str]]
) -> str:
    found = reachable(nodes, lambda name: [] if process.node[name].name else further(name))
    return next(
        (one_line(process.node[name].name) for name in found if process.node[name].name), ""
    )


def listed(names: Sequence[str], most: int) -> str:
    """The first names, and how many are left out: "a, b and 3 more"."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
