"""A whole walk in an engine's order, put together from its legs."""

from collections.abc import Hashable, Iterator
from itertools import chain, count, pairwise
from typing import NamedTuple

from ..model.run import After, Event, Hop
from ..semantics.game.tokens import NEW, NO_INSTANT, Token
from ..semantics.net import Net
from ..semantics.run_graph import Arc, Walk
from .legs import ARRIVAL, Instant, Leg, Moment, leg_of


class Trace(NamedTuple):
    instants: list[Instant]  # one for each step of the script
    events: tuple[Event, ...]
    first_events: tuple[int, ...]  # of each instant

    @property
    def moments(self) -> Iterator[Moment]:
        return chain.from_iterable([instant.moments for instant in self.instants])


class Tracer:
    """The tests of a suite share most of their legs, so each is traced only once."""

    def __init__(self, net: Net) -> None:
        self.net, self.clock = net, count()
        self.legs: dict[Hashable, Leg] = {}

    def trace(self, walk: Walk) -> Trace:
        instants: list[Instant] = []
        hops: list[Hop] = []
        first_events: list[int] = []
        after: dict[int, After] = {0: ()}  # as in a leg
        for leg in self._legs(walk):
            offset = len(hops)
            instants += leg.instants
            hops += leg.hops
            for instant in leg.instants:
                first_events.append(offset + instant.first_event)
            if leg.after:
                arrival = after.get(offset, (offset - 1,))
                for number, own in leg.after.items():
                    after[offset + number] = _shifted(own, offset, arrival)
        events = [(hop, after.get(number, (number - 1,))) for number, hop in enumerate(hops)]
        return Trace(instants, tuple(events), tuple(first_events))

    def _legs(self, walk: Walk) -> Iterator[Leg]:
        """A leg that comes twice in a walk is traced twice, as each time has values of its own."""
        arcs = tuple(walk)
        times: dict[tuple[Arc, ...], int] = {}
        for first, end in pairwise([0, *_cuts(walk), len(walk)]):
            own = arcs[first:end]
            times[own] = time = times.get(own, 0) + 1
            key = own if time == 1 else (own, time)
            if (leg := self.legs.get(key)) is None:
                token = walk[first - 1].move.after[0] if first else Token(0)
                leg = self.legs[key] = leg_of(own, token, self.net, self.clock)
            yield leg


def _cuts(walk: Walk) -> Iterator[int]:
    """Where a new leg begins: at an action on the only token that comes after all others."""
    for position, (before, arc) in enumerate(pairwise(walk), 1):
        if arc.move.now == NEW and arc.move.follows == NO_INSTANT and len(before.move.after) == 1:
            yield position


def _shifted(after: After, offset: int, arrival: After) -> After:
    """A leg's numbers of events, as the whole test counts them."""
    numbers: list[int] = []
    for own in after:
        numbers += arrival if own == ARRIVAL else (offset + own,)
    return tuple(numbers)
