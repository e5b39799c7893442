"""Which priority is in force on each flow."""

from collections.abc import Iterable, Iterator

from ..graphs import reachable
from .annotations import lanes_of
from .behaviour import is_automatic, is_choice
from .process import ACTIVITIES, GATEWAYS, RANK, Flow, Node, NodeKind, Priority, Process


def highest(priorities: Iterable[Priority]) -> Priority:
    return min(priorities, key=lambda priority: RANK[priority], default=Priority.LOW)


def flow_priorities(process: Process) -> dict[str, Priority]:
    marks = inherited(process)
    return {flow.id: flow.priority or marks.get(flow.id, Priority.LOW) for flow in process.flows}


def inherited(process: Process) -> dict[str, Priority]:
    """The priority that each flow has if it has none of its own, where any mark reaches it."""
    if not (process.priority or any(item.priority for item in process.nodes + process.lanes)):
        return {}
    decided = _marks_before_decisions(process)
    found = {}
    for flow in process.flows:
        around = next(filter(None, _marks_around(process, flow)), None)
        # A task's mark only raises the branches: a trivial task may lead to a grave decision.
        marks = [mark for mark in (around, decided.get(flow.source)) if mark]
        if nearest := _mark_at_ends(process, flow):
            found[flow.id] = nearest
        elif marks:
            found[flow.id] = highest(marks)
    return found


def _mark_at_ends(process: Process, flow: Flow) -> Priority | None:
    source, target = process.node[flow.source], process.node[flow.target]
    return source.priority or (target.priority if target.kind is NodeKind.END else None)


def _marks_around(process: Process, flow: Flow) -> Iterator[Priority | None]:
    """Nearest first: sub-processes, then lanes, then the process."""
    yield from (scope.priority for scope in process.around(flow.source))
    yield from (lane.priority for lane in lanes_of(process, process.node[flow.source]))
    yield process.priority


def _marks_before_decisions(process: Process) -> dict[str, Priority]:
    """For each decision that follows a marked activity, the highest such mark.

    Whoever marks "Judge grant" means both verdicts, and not just the flow to the gateway.
    """
    found: dict[str, Priority] = {}
    for level in (Priority.MEDIUM, Priority.HIGH):
        marked = [n for n in process.nodes if n.kind in ACTIVITIES and n.priority is level]
        found |= dict.fromkeys(_decisions_after(process, marked), level)
    return found


def _decisions_after(process: Process, activities: list[Node]) -> list[str]:
    """The first decisions before the tester's next action, and gateways right behind those."""

    def is_passed(node: Node) -> bool:
        if node.kind in ACTIVITIES:
            return not node.priority and is_automatic(process, node)
        return node.kind in GATEWAYS or node.kind in (NodeKind.THROW, NodeKind.OBJECT)

    def following(name: str) -> list[str]:
        nodes = [process.node[other] for other in process.next_nodes(name)]
        if is_choice(process, process.node[name]):
            nodes = [node for node in nodes if node.kind in GATEWAYS and is_choice(process, node)]
        return [node.id for node in nodes if is_passed(node)]

    reached = reachable([node.id for node in activities], following)
    return [name for name in reached if is_choice(process, process.node[name])]
