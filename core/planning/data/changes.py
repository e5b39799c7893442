"""Let an automatic task change a value only where a target cannot be covered otherwise.

A parcel that is fragile at one gateway and not at the next makes a short suite, but no real test.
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

_Change = tuple[str, str]  # the flow for which a variable changes, and that variable


def with_fewest_changes(graph: ReachabilityGraph) -> ReachabilityGraph:
    if not any(_is_change(arc) for arc in graph.all_arcs()):
        return graph
    steady = _allowing(graph, set())
    lost = [target for target in graph.covering if target not in steady.covering]
    if not lost:
        return steady
    before, after = (cheapest_routes(graph, root, _is_change) for root in (START, FINISH))
    allowed: set[_Change] = set()

    def price(arc: Arc) -> int:
        return before.costs[arc.source] + len(_changes(arc)) + after.costs[arc.target]

    for target in lost:
        best = min(graph.covering[target], key=price)
        for arc in (best, *_new_arcs(before, best.source), *_new_arcs(after, best.target)):
            allowed.update(_changes(arc))
    return _allowing(graph, allowed)


def _changes(arc: Arc) -> list[_Change]:
    if not arc.steering or not arc.steering.changes:
        return []
    transition = arc.move.transition
    where = (
        transition.skips or (transition.hop.flow if transition.hop else "") or transition.completes
    )
    return [(where, name) for name in arc.steering.changes]


def _allowing(graph: ReachabilityGraph, allowed: set[_Change]) -> ReachabilityGraph:
    arcs = [
        [arc for arc in out if not arc.steering or allowed.issuperset(_changes(arc))]
        for out in graph.arcs
    ]
    return reached(trimmed(ReachabilityGraph(graph.tokens, arcs)))


def _is_change(arc: Arc) -> bool:
    return bool(arc.steering and arc.steering.changes)


def _new_arcs(routes: Routes, state: int) -> Iterator[Arc]:
    """The arcs of a state's walk, up to where an earlier call has given and removed them."""
    while arc := routes.arcs[state]:
        routes.arcs[state] = None
        yield arc
        state = arc.target if routes.backward else arc.source
