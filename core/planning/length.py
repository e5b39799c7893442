"""A monitor for --max-steps."""

from ..semantics.reachability import Arc, ReachabilityGraph, trimmed
from .monitor import Monitor


def within(graph: ReachabilityGraph, limit: int) -> ReachabilityGraph:
    """Return the graph without the arcs that no test within the limit can take."""
    arcs = []
    for leaving in graph.arcs:
        arcs.append([arc for arc in leaving if graph.length_through(arc) <= limit])
    return trimmed(ReachabilityGraph(graph.markings, arcs))


def length_monitor(graph: ReachabilityGraph | None, limit: int) -> Monitor:
    """Build a monitor that refuses an arc after which a run could not finish within the limit.

    With no graph to look ahead in, it refuses only the arc that passes the limit.
    """

    def step(taken: int, arc: Arc) -> list[tuple[int, Arc]]:
        taken += arc.cost
        remaining = graph.to_finish.costs[arc.target] if graph else 0
        return [(taken, arc)] if taken + remaining <= limit else []

    return Monitor(0, step)
