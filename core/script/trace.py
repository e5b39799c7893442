"""A whole walk in an engine's order, put together from its legs."""

from collections.abc import Iterator
from itertools import chain, count, pairwise
from typing import NamedTuple

from ..model.run import After, Event
from ..semantics.game.tokens import NEW, NO_INSTANT, Token
from ..semantics.net import Net
from ..semantics.run_graph import Walk
from .legs import ARRIVAL, Instant, Leg, Moment, leg_of, only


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
        # By the identities of its arcs, which a leg's moments keep alive.
        self.legs: dict[tuple[int, ...], Leg] = {}

    def trace(self, walk: Walk) -> Trace:
        instants: list[Instant] = []
        events: list[Event] = []
        first_events: list[int] = []
        arrival: After = ()
        for leg in self._legs(walk):
            offset = len(events)
            instants += leg.instants
            for instant in leg.instants:
                first_events.append(offset + instant.first_event)
            for hop, after in leg.events:
                events.append((hop, _shifted(after, offset, arrival)))
            arrival = _shifted(leg.last, offset, arrival)
        return Trace(instants, tuple(events), tuple(first_events))

    def _legs(self, walk: Walk) -> Iterator[Leg]:
        """A leg that comes twice in a walk is traced twice, as each time has values of its own."""
        identities = tuple(map(id, walk))
        times: dict[tuple[int, ...], int] = {}
        for first, end in pairwise([0, *_cuts(walk), len(walk)]):
            key = identities[first:end]
            times[key] = time = times.get(key, 0) + 1
            if time > 1:
                key = (*key, time)
            if (leg := self.legs.get(key)) is None:
                token = walk[first - 1].move.after[0] if first else Token(0)
                leg = self.legs[key] = leg_of(walk[first:end], token, self.net, self.clock)
            yield leg


def _cuts(walk: Walk) -> Iterator[int]:
    """Where a new leg begins: at an action on the only token that comes after all others."""
    for position in range(1, len(walk)):
        move = walk[position].move
        is_last_action = move.now == NEW and move.follows == NO_INSTANT
        if is_last_action and len(walk[position - 1].move.after) == 1:
            yield position


def _shifted(after: After, offset: int, arrival: After) -> After:
    """A leg's numbers of events, as the whole test counts them."""
    if len(after) == 1:
        return arrival if after[0] == ARRIVAL else only(offset + after[0])
    return tuple([number for own in after for number in _shifted((own,), offset, arrival)])
