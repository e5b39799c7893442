"""A whole walk in an engine's order, put together from its legs."""

from collections.abc import Hashable, Iterator
from itertools import chain, count, pairwise
from typing import NamedTuple

from ..model.script import After, Event, Hop
from ..semantics.net import Net
from ..semantics.reachability import Arc, Walk
from ..semantics.token_game.marking import NEW, NO_MACRO_STEP, Token
from .linearise import ARRIVAL, Firing, MacroStep, Segment, segment_of


class Trace(NamedTuple):
    macro_steps: list[MacroStep]  # one for each step of the script
    events: tuple[Event, ...]
    first_events: tuple[int, ...]  # of each instant

    @property
    def firings(self) -> Iterator[Firing]:
        return chain.from_iterable([macro_step.firings for macro_step in self.macro_steps])


class Tracer:
    """The tests of a suite share most of their legs, so each is traced only once."""

    def __init__(self, net: Net) -> None:
        self.net, self.clock = net, count()
        self.segments: dict[Hashable, Segment] = {}

    def trace(self, walk: Walk) -> Trace:
        macro_steps: list[MacroStep] = []
        hops: list[Hop] = []
        first_events: list[int] = []
        after: dict[int, After] = {0: ()}  # as in a leg
        for segment in self._segments(walk):
            offset = len(hops)
            macro_steps += segment.macro_steps
            hops += segment.hops
            for macro_step in segment.macro_steps:
                first_events.append(offset + macro_step.first_event)
            if segment.after:
                arrival = after.get(offset, (offset - 1,))
                for number, own in segment.after.items():
                    after[offset + number] = _shifted(own, offset, arrival)
        events = [(hop, after.get(number, (number - 1,))) for number, hop in enumerate(hops)]
        return Trace(macro_steps, tuple(events), tuple(first_events))

    def _segments(self, walk: Walk) -> Iterator[Segment]:
        """A leg that comes twice in a walk is traced twice, as each time has values of its own."""
        arcs = tuple(walk)
        times: dict[tuple[Arc, ...], int] = {}
        for first, end in pairwise([0, *_cuts(walk), len(walk)]):
            own = arcs[first:end]
            times[own] = time = times.get(own, 0) + 1
            key = own if time == 1 else (own, time)
            if (segment := self.segments.get(key)) is None:
                token = walk[first - 1].move.after[0] if first else Token(0)
                segment = self.segments[key] = segment_of(own, token, self.net, self.clock)
            yield segment


def _cuts(walk: Walk) -> Iterator[int]:
    """Where a new leg begins: at an action on the only token that comes after all others."""
    for position, (before, arc) in enumerate(pairwise(walk), 1):
        if (
            arc.move.macro_step == NEW
            and arc.move.follows == NO_MACRO_STEP
            and len(before.move.after) == 1
        ):
            yield position


def _shifted(after: After, offset: int, arrival: After) -> After:
    """A leg's numbers of events, as the whole test counts them."""
    numbers: list[int] = []
    for own in after:
        numbers += arrival if own == ARRIVAL else (offset + own,)
    return tuple(numbers)
