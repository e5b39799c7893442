"""The one way to add memory to a run graph.

Path coverage, guards, rules and the length limit are each a monitor: it watches a run and may
refuse a move. `product` builds the product of a graph with one.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ..semantics.reachability import FINISH, START, Arc, ExplosionError, ReachabilityGraph, trimmed


class Monitor(NamedTuple):
    """`step` gives each way to take an arc: the next memory, and the arc with any additions."""

    initial: Hashable
    step: Callable[[Any, Arc], Iterable[tuple[Hashable, Arc]]]


def together(monitors: Sequence[Monitor]) -> Monitor:
    def step(memories: tuple[Hashable, ...], arc: Arc) -> list[tuple[tuple[Hashable, ...], Arc]]:
        ways: list[tuple[tuple[Hashable, ...], Arc]] = [((), arc)]
        for monitor, memory in zip(monitors, memories, strict=True):
            ways = [((*done, m), a) for done, way in ways for m, a in monitor.step(memory, way)]
        return ways

    return Monitor(tuple(monitor.initial for monitor in monitors), step)


def product(graph: ReachabilityGraph, monitor: Monitor, limit: int) -> ReachabilityGraph:
    """Each arc of the result is in some complete run. Each arc of `graph` must be so too."""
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
    watched = ReachabilityGraph([graph.tokens[state] for state, _ in states], arcs)
    return trimmed(watched) if has_refused else watched
