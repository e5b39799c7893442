"""Which priority is in force on each flow."""

from collections.abc import Iterable, Iterator

from .process import RANK, Flow, NodeKind, Priority, Process

_WORDS = {
    **dict.fromkeys(("high", "critical", "h", "1", "p1"), Priority.HIGH),
    **dict.fromkeys(("medium", "normal", "m", "2", "p2"), Priority.MEDIUM),
    **dict.fromkeys(("low", "l", "3", "p3"), Priority.LOW),
}


def parse_priority(text: str) -> Priority | None:
    return _WORDS.get(text.strip().lower())


def highest(priorities: Iterable[Priority]) -> Priority:
    return min(priorities, key=lambda priority: RANK[priority], default=Priority.LOW)


def flow_priorities(process: Process) -> dict[str, Priority]:
    if not any(item.priority for item in process.nodes + process.lanes):  # nothing to inherit
        low = Priority.LOW
        return {flow.id: flow.priority or low for flow in process.flows}
    return {flow.id: flow.priority or inherited(process, flow) for flow in process.flows}


def inherited(process: Process, flow: Flow) -> Priority:
    """The priority of a flow that has none of its own."""
    for mark in _marks(process, flow):
        if mark:
            return mark
    return Priority.LOW


def _marks(process: Process, flow: Flow) -> Iterator[Priority | None]:
    """The marks that a flow can inherit, nearest first: nodes, then sub-processes, then lanes."""
    source, target = process.node[flow.source], process.node[flow.target]
    yield source.priority
    if target.kind is NodeKind.END:
        yield target.priority
    around = process.around(source.id)
    for scope in around:
        yield scope.priority
    for node in (source, *around):
        lane = process.lane.get(node.lane)
        while lane:
            yield lane.priority
            lane = process.lane.get(lane.parent)
