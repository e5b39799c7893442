"""Let an automatic task change a value only where a target cannot be covered otherwise.

A parcel that is fragile at one gateway and not at the next makes a short suite, but no real test.
Some changes are unavoidable, though. If `poll` is a service task, the loop in
`start > poll > xor; xor > poll [${!done}]; xor > end [${done}]` ends only if it changes `done`.
"""

from collections.abc import Iterator

from ...semantics.reachability import (
    FINISH,
    START,
    Arc,
    ReachabilityGraph,
    Routes,
    cheapest_routes,
    reached,
    trimmed,
)
from .guards import flow_decided_by

_Change = tuple[str, str]  # the flow or node for which a variable changes, and that variable


def with_fewest_changes(graph: ReachabilityGraph) -> ReachabilityGraph:
    """Return the graph without the changes of value that no target depends on.

    For each target that is lost if nothing may change, the changes on a run with the fewest of them
    are allowed again.
    """
    if not any(_has_change(arc) for arc in graph.all_arcs()):
        return graph
    unchanging = _allowing(graph, set())
    lost = [target for target in graph.covering if target not in unchanging.covering]
    if not lost:
        return unchanging
    from_start = cheapest_routes(graph, START, _has_change)
    to_finish = cheapest_routes(graph, FINISH, _has_change)

    def changes_on_best_run(arc: Arc) -> int:
        return from_start.costs[arc.source] + len(_changes(arc)) + to_finish.costs[arc.target]

    allowed: set[_Change] = set()
    for target in lost:
        best = min(graph.covering[target], key=changes_on_best_run)
        for arc in (
            best,
            *_pop_route(from_start, best.source),
            *_pop_route(to_finish, best.target),
        ):
            allowed.update(_changes(arc))
    return _allowing(graph, allowed)


def _has_change(arc: Arc) -> bool:
    return bool(arc.steering and arc.steering.changes)


def _changes(arc: Arc) -> list[_Change]:
    if not arc.steering or not arc.steering.changes:
        return []
    where = flow_decided_by(arc.move.transition) or arc.move.transition.completes
    return [(where, name) for name in arc.steering.changes]


def _allowing(graph: ReachabilityGraph, allowed: set[_Change]) -> ReachabilityGraph:
    """Return the graph of the complete runs that make no change but the allowed ones."""
    arcs = []
    for leaving in graph.arcs:
        arcs.append(
            [arc for arc in leaving if not arc.steering or allowed.issuperset(_changes(arc))]
        )
    return reached(trimmed(ReachabilityGraph(graph.markings, arcs)))


def _pop_route(routes: Routes, state: int) -> Iterator[Arc]:
    """Yield and remove the arcs of a state's route, so that routes' shared parts come only once."""
    while arc := routes.arcs[state]:
        routes.arcs[state] = None
        yield arc
        state = arc.target if routes.backward else arc.source
