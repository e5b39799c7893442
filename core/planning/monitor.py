"""Monitors: the one mechanism that adds memory to a reachability graph.

A monitor is an automaton that reads a run's arcs and may refuse one, as in runtime verification.
Path coverage, guards, rules and the length limit are each a monitor. For the length limit, the
memory is the number of flows taken. `product` splits each state by the memories that it can have,
so that every walk of the result obeys the monitor.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ..semantics.reachability import FINISH, START, Arc, ExplosionError, ReachabilityGraph, trimmed


class Monitor(NamedTuple):
    """An initial memory, and a transition function.

    `step(memory, arc)` returns each possible result: the next memory, and the arc with any
    additions, such as targets that it covers. With no result, the arc is refused.
    """

    initial: Hashable
    step: Callable[[Any, Arc], Iterable[tuple[Hashable, Arc]]]


def together(monitors: Sequence[Monitor]) -> Monitor:
    """Combine monitors into one that allows an arc only if all of them do."""

    def step(memories: tuple[Hashable, ...], arc: Arc) -> list[tuple[tuple[Hashable, ...], Arc]]:
        results: list[tuple[tuple[Hashable, ...], Arc]] = [((), arc)]
        for monitor, memory in zip(monitors, memories, strict=True):
            so_far, results = results, []
            for earlier_memories, earlier_arc in so_far:
                for next_memory, next_arc in monitor.step(memory, earlier_arc):
                    results.append(((*earlier_memories, next_memory), next_arc))
        return results

    return Monitor(tuple(monitor.initial for monitor in monitors), step)


def product(graph: ReachabilityGraph, monitor: Monitor, limit: int) -> ReachabilityGraph:
    """Build the product of a graph and a monitor. Raise `ExplosionError` beyond `limit` states.

    Each arc of `graph` must lie on a walk to the finish, and each arc of the result then does too.
    """
    states: list[tuple[int, Hashable]] = [(START, monitor.initial), (FINISH, None)]
    number = {states[FINISH]: FINISH}
    arcs: list[list[Arc]] = []
    step, has_refused = monitor.step, False
    for source, (state, memory) in enumerate(states):
        out: list[Arc] = []
        for plain in graph.arcs[state]:
            before = len(out)
            for after, arc in step(memory, plain):
                key = (plain.target, None if plain.target == FINISH else after)
                target = number.get(key)
                if target is None:
                    target = number[key] = len(states)
                    states.append(key)
                out.append(Arc(source, target, arc.cost, arc.move, arc.covers, arc.steering))
            has_refused = has_refused or len(out) == before
        arcs.append(out)
        if len(states) > limit:
            raise ExplosionError
    result = ReachabilityGraph([graph.markings[state] for state, _ in states], arcs)
    return trimmed(result) if has_refused else result
