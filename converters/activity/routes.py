"""Where the branches of a process lead, and the small edits by which a reading is recorded."""

from collections.abc import Iterable
from dataclasses import replace

from ...core.graphs import reachable
from ...core.model.geometry import Box
from ...core.model.process import Branching, Flow, Node, NodeKind, Process


def ahead(process: Process, firsts: Iterable[str], stop: str = "") -> dict[str, None]:
    """These nodes and all that they lead to, nearest first. The search ends at `stop`."""
    return reachable(firsts, lambda name: () if name == stop else process.onward(name))


def is_join(process: Process, node: Node) -> bool:
    return node.join is Branching.AND and len(process.incoming[node.id]) > 1


def inputs_fed(process: Process, flows: list[Flow], node: str, origin: str = "") -> set[str]:
    """The flows into a node to which some flows lead, unless by way of it or of their origin."""
    ends = (node, origin)
    passed = reachable(
        (flow.target for flow in flows), lambda name: () if name in ends else process.onward(name)
    )
    sources = passed.keys() - ends
    return {flow.id for flow in process.incoming[node] if flow in flows or flow.source in sources}


def are_joined(process: Process, one: list[Flow], other: list[Flow], origin: str = "") -> bool:
    """Whether a join needs both of two branches: each feeds an input that the other cannot."""
    for node in process.nodes:
        if is_join(process, node):
            first = inputs_fed(process, one, node.id, origin)
            second = inputs_fed(process, other, node.id, origin)
            if first - second and second - first:
                return True
    return False


def gateway_after(node: Node, name: str, split: Branching) -> Node:
    """A decision or a fork that the drawing only implies, placed just below a node."""
    box = node.box and Box(node.box.centre[0] - 8, node.box.y + node.box.height + 8, 16, 16)
    kind = NodeKind.EXCLUSIVE if split is Branching.XOR else NodeKind.PARALLEL
    return Node(name, "", kind, split, parent=node.parent, lane=node.lane, box=box, line=node.line)


def implied_flow(source: Node, target: Node) -> Flow:
    return Flow(f"{source.id}.to.{target.id}", source.id, target.id, line=target.line)


def edited(process: Process, nodes: Iterable[Node] = (), flows: Iterable[Flow] = ()) -> Process:
    """With these in place of the elements that have their ids. New ones come last."""
    return replace(
        process,
        nodes=tuple((process.node | {node.id: node for node in nodes}).values()),
        flows=tuple((process.flow | {flow.id: flow for flow in flows}).values()),
    )
