"""Search for one test that covers a target and that some monitors all allow.

The product with all monitors may be too large, so they are added lazily: a search enforces only
those that its earlier answers broke. When it finds nothing, those few monitors are also the reason.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ..semantics.reachability import FAR, FINISH, START, Arc, ReachabilityGraph, Walk, covered
from .monitor import Monitor, together

MAX_EXPANSIONS = 20_000  # in one search, as each enforced monitor multiplies the states
# The cost of a flow that covers nothing new, and of one that does. The gap makes a walk take short
# detours for new targets, so that fewer walks are needed.
_COST_OLD, _COST_NEW = 8, 1

SearchKey = tuple[int, bool, Hashable]  # a state, whether the target is covered, and the memory


class SearchResult(NamedTuple):
    """The result of a search: a walk, or why there is none."""

    walk: Walk | None
    blockers: tuple[int, ...] = ()  # the monitors that together leave no walk; none if it gave up


class _GaveUpError(Exception):
    pass


def obeying_walks(
    graph: ReachabilityGraph, monitors: Sequence[Monitor], stricter: Sequence[Monitor]
) -> tuple[list[Walk], dict[int, SearchResult]]:
    """Return walks that the monitors allow, and the outcome for each target in none of them.

    The most remote targets come first, as their long walks cover many others too. `stricter` has a
    stand-in for each monitor, which allows less but needs no memory.
    """
    left = set(graph.covering)
    walks, failed = [], {}
    for target in sorted(left, key=lambda target: (-graph.length_to_cover(target), target)):
        if target in left:
            outcome = obeying(graph, monitors, target, left)
            if outcome == SearchResult(None):  # it gave up
                outcome = SearchResult(_cautious_walk(graph, monitors, stricter, target, left))
            if outcome.walk is None:
                failed[target] = outcome
            else:
                walks.append(outcome.walk)
                left -= covered(outcome.walk)
    return walks, {target: failed[target] for target in sorted(left)}


def obeying(
    graph: ReachabilityGraph, monitors: Sequence[Monitor], target: int, new: Collection[int] = ()
) -> SearchResult:
    """Search for a walk that covers `target` and obeys all monitors. It favours `new` targets."""
    estimate = _estimates(graph, target, new)

    def search(enforced: Sequence[int]) -> Walk | None:
        return _cheapest(graph, together([monitors[i] for i in enforced]), target, new, estimate)

    enforced: list[int] = []
    try:
        while (walk := search(enforced)) is not None:
            broken = [i for i, monitor in enumerate(monitors) if not allows(monitor, walk)]
            if not broken:
                return SearchResult(walk)
            enforced.append(broken[0])
    except _GaveUpError:
        return SearchResult(None)
    for index in enforced[:-1]:  # name only the monitors that the failure needs
        with suppress(_GaveUpError):
            if search(fewer := [other for other in enforced if other != index]) is None:
                enforced = fewer
    return SearchResult(None, tuple(sorted(enforced)))


def _cautious_walk(
    graph: ReachabilityGraph,
    monitors: Sequence[Monitor],
    stricter: Sequence[Monitor],
    target: int,
    new: Collection[int],
) -> Walk | None:
    """Search quickly, with a monitor's stand-in wherever possible. This may miss a walk."""
    estimate = _estimates(graph, target, new)
    enforced: list[Monitor] = []
    with suppress(_GaveUpError):
        walk = _cheapest(graph, together(enforced), target, new, estimate)
        for _ in monitors:  # one that is enforced is not broken again
            broken = [i for i, each in enumerate(monitors) if walk and not allows(each, walk)]
            if not broken:
                break
            for monitor in (stricter[broken[0]], monitors[broken[0]]):
                if walk := _cheapest(graph, together([*enforced, monitor]), target, new, estimate):
                    enforced.append(monitor)
                    break
        return walk
    return None


def allows(monitor: Monitor, walk: Walk) -> bool:
    """Return whether a monitor accepts a whole walk."""
    memories = [monitor.initial]
    for arc in walk:
        earlier, memories = memories, []
        for memory in earlier:
            for after, _ in monitor.step(memory, arc):
                memories.append(after)
    return bool(memories)


def _cost(arc: Arc, new: Collection[int]) -> int:
    return arc.cost * (_COST_NEW if any(target in new for target in arc.covers) else _COST_OLD)


def _estimates(
    graph: ReachabilityGraph, target: int, new: Collection[int]
) -> dict[tuple[int, bool], int]:
    """Compute the heuristic for A*: the cost of finishing from each state, with no monitor.

    A key is a state, and whether the target is already covered.
    """
    cost: dict[tuple[int, bool], int] = {}
    heap = [(0, FINISH, True)]
    while heap:
        so_far, state, has = heappop(heap)
        if (state, has) in cost:
            continue
        cost[state, has] = so_far
        for arc in graph.into[state]:
            before = (True, False) if has and target in arc.covers else (has,)
            for had in before:
                if (arc.source, had) not in cost:
                    heappush(heap, (so_far + _cost(arc, new), arc.source, had))
    return cost


def _cheapest(
    graph: ReachabilityGraph,
    monitor: Monitor,
    target: int,
    new: Collection[int],
    estimate: Mapping[tuple[int, bool], int],
) -> Walk | None:
    """Find the cheapest walk by A* (Hart, Nilsson and Raphael, 1968).

    Among equals the newest goes first, so that it reaches the finish soon.
    """
    came: dict[SearchKey, tuple[SearchKey, Arc] | None] = {}
    order = count(0, -1)
    heap: list[tuple[int, int, int, SearchKey, tuple[SearchKey, Arc] | None]]
    heap = [(0, 0, 0, (START, False, monitor.initial), None)]
    while heap:
        _, _, so_far, key, back = heappop(heap)
        if key in came:
            continue
        came[key] = back
        state, has, memory = key
        if state == FINISH:
            walk = []
            while back:
                walk.append(back[1])
                back = came[back[0]]
            return walk[::-1]
        if len(came) > MAX_EXPANSIONS:
            raise _GaveUpError
        for arc in graph.arcs[state]:
            gets = has or target in arc.covers
            if (ahead := estimate.get((arc.target, gets), FAR)) < FAR:
                cost = so_far + _cost(arc, new)
                for after, _ in monitor.step(memory, arc):
                    there = arc.target, gets, after
                    heappush(heap, (cost + ahead, next(order), cost, there, (key, arc)))
    return None
