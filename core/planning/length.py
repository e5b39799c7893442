"""A monitor for --max-steps."""

from ..semantics.reachability import Arc, ReachabilityGraph, trimmed
from .monitor import Monitor


def within(graph: ReachabilityGraph, limit: int) -> ReachabilityGraph:
    """The graph without the arcs that no test of this length can take."""
    arcs = [[arc for arc in out if graph.length_through(arc) <= limit] for out in graph.arcs]
    return trimmed(ReachabilityGraph(graph.tokens, arcs))


def length_monitor(graph: ReachabilityGraph | None, limit: int) -> Monitor:
    """Count a run's length, and refuse an arc after which it could not finish within the limit.

    With no graph to look ahead in, it refuses only the arc that passes the limit.
    """

    def step(taken: int, arc: Arc) -> list[tuple[int, Arc]]:
        taken += arc.cost
        rest = graph.to_finish.costs[arc.target] if graph else 0
        return [(taken, arc)] if taken + rest <= limit else []

    return Monitor(0, step)
