"""Keep every test within the length limit, --max-steps."""

import math
from collections import Counter
from collections.abc import Collection
from functools import partial
from itertools import accumulate

from ...semantics.reachability import (
    FAR,
    ReachabilityGraph,
    Walk,
    covered,
    length_of,
    without_redundant,
)
from ..problem import Problem, Solution
from .shortest import shortest

# Each retry solves the whole circulation again, so a large graph gets fewer of them.
MAX_RETRIES = 8
RETRY_WORK = 20_000  # states times retries


def break_up_long_tests(problem: Problem, unlimited: Solution, limit: int) -> Solution:
    """Break up the tests that are too long, and leave the others as the algorithm made them."""
    return Solution(_broken_up(problem.graph, unlimited.walks, problem.targets, limit))


def shortest_within(problem: Problem, unlimited: Solution, limit: int) -> Solution:
    """Find the shortest suite within the limit, given the shortest one without it."""
    from .branching import branch_and_bound  # HiGHS and NumPy are slow to import

    quick = _with_more_tests(problem, unlimited, limit)
    if quick.optimal:
        return quick
    make_fit = partial(_broken_up, problem.graph, wanted=problem.targets, limit=limit)
    return branch_and_bound(problem, quick, limit, make_fit)


def _with_more_tests(problem: Problem, unlimited: Solution, limit: int) -> Solution:
    """Find a quick answer: ask for ever more tests, and break up those that are still too long.

    More tests give the loops room to spread.
    """
    graph, wanted = problem.graph, problem.targets
    best, bound = _broken_up(graph, unlimited.walks, wanted, limit), unlimited.lower_bound
    tests = max(len(unlimited.walks) + 1, math.ceil(bound / limit))
    for _ in range(min(MAX_RETRIES, RETRY_WORK // len(graph.arcs))):
        if _size(best) == _size(unlimited.walks) or tests > len(best):
            break
        wider = shortest(graph, wanted, tests)
        best = min(best, _broken_up(graph, wider.walks, wanted, limit), key=_size)
        if (tests - 1) * limit < bound:  # fewer tests have no room for the flows that are needed
            bound = max(bound, wider.lower_bound)
        tests += max(1, tests // 8)
    return Solution(best, unlimited.optimal and _size(best) == _size(unlimited.walks), bound)


def _size(walks: list[Walk]) -> tuple[int, int]:
    return sum(map(length_of, walks)), len(walks)


def _broken_up(
    graph: ReachabilityGraph, walks: list[Walk], wanted: Collection[int], limit: int
) -> list[Walk]:
    """Replace each test that is too long by shorter ones that cover what only it did."""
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
    """Break a walk into tests that fit and cover `own`: Ulusoy's split (1985).

    Each test is a segment of the walk, with the shortest path to it from the start and on to the
    finish. Dynamic programming finds the segments with the least total length.
    """
    needed = []  # the positions of the arcs that first cover one of the walk's own targets
    for position, arc in enumerate(walk):
        if not own.isdisjoint(arc.covers):
            needed.append(position)
            own = own.difference(arc.covers)
    length_before = [0, *accumulate(arc.cost for arc in walk)]
    # For the first n needed arcs: the least length, and the needed arc that begins the last piece.
    best = [(0, 0)] + [(FAR, 0)] * len(needed)
    for first, begin in enumerate(needed):
        lead_in = graph.from_start.costs[walk[begin].source]
        for last in range(first, len(needed)):
            end = needed[last]
            lead_out = graph.to_finish.costs[walk[end].target]
            length = lead_in + length_before[end + 1] - length_before[begin] + lead_out
            if length > limit:
                break
            best[last + 1] = min(best[last + 1], (best[first][0] + length, first))
    pieces, left = [], len(needed)
    while left:
        first = best[left][1]
        pieces.append(graph.shortest_test(walk[needed[first] : needed[left - 1] + 1]))
        left = first
    return pieces[::-1]
