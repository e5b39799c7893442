"""Search for one test that covers a target and that some monitors all allow.

A search heeds only the monitors that its earlier answers broke, so it stays small. When it finds
nothing, those few monitors are also the reason.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ..semantics.reachability import FAR, FINISH, START, Arc, ReachabilityGraph, Walk, covered
from .monitor import Monitor, together

MAX_EXPANSIONS = 20_000  # in one search
_OLD, _NEW = 8, 1  # the price of a step that covers nothing new, and of one that does

Key = tuple[int, bool, Hashable]  # a state, whether the target is covered, and the memory


class Outcome(NamedTuple):
    walk: Walk | None
    blockers: tuple[int, ...] = ()  # the monitors that together leave no walk; none if it gave up


class _GaveUpError(Exception):
    pass


def obeying_walks(
    graph: ReachabilityGraph, monitors: Sequence[Monitor], stricter: Sequence[Monitor]
) -> tuple[list[Walk], dict[int, Outcome]]:
    """Walks that the monitors allow, and the outcome for each target that is in none of them.

    The most remote targets come first, as their long walks cover many others on the way.
    `stricter` has a stand-in for each monitor, which allows less but needs no memory.
    """
    left = set(graph.covering)
    walks, failed = [], {}
    for target in sorted(left, key=lambda target: (-graph.length_to_cover(target), target)):
        if target in left:
            outcome = obeying(graph, monitors, target, left)
            if outcome == Outcome(None):  # it gave up
                outcome = Outcome(_cautious_walk(graph, monitors, stricter, target, left))
            if outcome.walk is None:
                failed[target] = outcome
            else:
                walks.append(outcome.walk)
                left -= covered(outcome.walk)
    return walks, {target: failed[target] for target in sorted(left)}


def obeying(
    graph: ReachabilityGraph, monitors: Sequence[Monitor], target: int, new: Collection[int] = ()
) -> Outcome:
    estimate = _estimates(graph, target, new)

    def search(heeded: Sequence[int]) -> Walk | None:
        return _cheapest(graph, together([monitors[i] for i in heeded]), target, new, estimate)

    heeded: list[int] = []
    try:
        while (walk := search(heeded)) is not None:
            broken = [i for i, monitor in enumerate(monitors) if not allows(monitor, walk)]
            if not broken:
                return Outcome(walk)
            heeded.append(broken[0])
    except _GaveUpError:
        return Outcome(None)
    for index in heeded[:-1]:  # name only the monitors that the failure needs
        with suppress(_GaveUpError):
            if search(fewer := [other for other in heeded if other != index]) is None:
                heeded = fewer
    return Outcome(None, tuple(sorted(heeded)))


def _cautious_walk(
    graph: ReachabilityGraph,
    monitors: Sequence[Monitor],
    stricter: Sequence[Monitor],
    target: int,
    new: Collection[int],
) -> Walk | None:
    """A quick search, which may miss a walk: it heeds a monitor's stand-in wherever it can."""
    estimate = _estimates(graph, target, new)
    heeded: list[Monitor] = []
    with suppress(_GaveUpError):
        walk = _cheapest(graph, together(heeded), target, new, estimate)
        for _ in monitors:  # one that is heeded is not broken again
            broken = [i for i, each in enumerate(monitors) if walk and not allows(each, walk)]
            if not broken:
                break
            for monitor in (stricter[broken[0]], monitors[broken[0]]):
                if walk := _cheapest(graph, together([*heeded, monitor]), target, new, estimate):
                    heeded.append(monitor)
                    break
        return walk
    return None


def allows(monitor: Monitor, walk: Walk) -> bool:
    memories = [monitor.initial]
    for arc in walk:
        memories = [after for memory in memories for after, _ in monitor.step(memory, arc)]
    return bool(memories)


def _price(arc: Arc, new: Collection[int]) -> int:
    return arc.cost * (_NEW if any(target in new for target in arc.covers) else _OLD)


def _estimates(
    graph: ReachabilityGraph, target: int, new: Collection[int]
) -> dict[tuple[int, bool], int]:
    """With no monitor, the price of finishing from each state, before and after the target."""
    price: dict[tuple[int, bool], int] = {}
    heap = [(0, FINISH, True)]
    while heap:
        so_far, state, has = heappop(heap)
        if (state, has) in price:
            continue
        price[state, has] = so_far
        for arc in graph.into[state]:
            for had in (has, False) if has and target in arc.covers else (has,):
                if (arc.source, had) not in price:
                    heappush(heap, (so_far + _price(arc, new), arc.source, had))
    return price


def _cheapest(
    graph: ReachabilityGraph,
    monitor: Monitor,
    target: int,
    new: Collection[int],
    estimate: Mapping[tuple[int, bool], int],
) -> Walk | None:
    """A* (Hart, Nilsson and Raphael, 1968). Among equals the newest goes first, so it dives."""
    came: dict[Key, tuple[Key, Arc] | None] = {}
    order = count(0, -1)
    heap: list[tuple[int, int, int, Key, tuple[Key, Arc] | None]]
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
                price = so_far + _price(arc, new)
                for after, _ in monitor.step(memory, arc):
                    there = arc.target, gets, after
                    heappush(heap, (price + ahead, next(order), price, there, (key, arc)))
    return None
