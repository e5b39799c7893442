"""Cut tests that are too long into pieces that fit."""

from collections import Counter
from collections.abc import Collection
from itertools import accumulate

from ...semantics.reachability import (
    FAR,
    ReachabilityGraph,
    Walk,
    covered,
    length_of,
    without_redundant,
)


def cut(
    graph: ReachabilityGraph, walks: list[Walk], wanted: Collection[int], limit: int
) -> list[Walk]:
    """Replace each test that is too long by pieces that cover what only it did."""
    tests_covering = Counter(target for walk in walks for target in covered(walk))
    done = []
    for walk in walks:
        if length_of(walk) <= limit:
            done.append(walk)
            continue
        tests_covering.subtract(covered(walk))
        own = {t for t in covered(walk) if t in wanted and not tests_covering[t]}
        for piece in _pieces(graph, walk, own, limit):
            tests_covering.update(covered(piece))
            done.append(piece)
    return without_redundant(done, set(wanted))


def _pieces(graph: ReachabilityGraph, walk: Walk, own: set[int], limit: int) -> list[Walk]:
    """The cheapest places to cut, by dynamic programming: Ulusoy's split (1985).

    Each piece is a stretch of the walk, with the shortest way to it and the shortest way on.
    """
    needed = []  # the positions of the arcs that first cover one of the walk's own targets
    for position, arc in enumerate(walk):
        if not own.isdisjoint(arc.covers):
            needed.append(position)
            own = own.difference(arc.covers)
    steps_before = [0, *accumulate(arc.cost for arc in walk)]
    # For the first n needed arcs: the fewest steps, and the needed arc that begins the last piece.
    best = [(0, 0)] + [(FAR, 0)] * len(needed)
    for first, begin in enumerate(needed):
        way_there = graph.from_start.costs[walk[begin].source]
        for last in range(first, len(needed)):
            end = needed[last]
            way_on = graph.to_finish.costs[walk[end].target]
            length = way_there + steps_before[end + 1] - steps_before[begin] + way_on
            if length > limit:
                break
            best[last + 1] = min(best[last + 1], (best[first][0] + length, first))
    pieces, left = [], len(needed)
    while left:
        first = best[left][1]
        pieces.append(graph.shortest_test(walk[needed[first] : needed[left - 1] + 1]))
        left = first
    return pieces[::-1]
