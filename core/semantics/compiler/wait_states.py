"""A node at which a token waits for the tester, with the events that can fire meanwhile."""

from dataclasses import dataclass, field

from msgspec import structs

from ...model.process import Node
from ...model.script import Hop, HopKind
from ..net import Transition
from .builder import Builder
from .events import fire, listen, triggered


@dataclass
class Rest:
    """First each non-interrupting event fires or not; then the wait ends in one way or another.

    Each of those decisions is a stage, and has a place. A stage knows the earliest timer that was
    passed over, since no later one can fire then.
    """

    builder: Builder
    node: Node
    ways_out: list[Transition]  # the tester's actions, apart from the boundary events
    awaited: list[tuple[Node, Transition]]  # the events that end the wait, and how each does
    boundaries: list[Node]
    is_held: bool = False
    _places: dict[tuple[int, int, bool], int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        builder = self.builder
        subscription_firings = [
            (event, fire(builder, Hop(HopKind.EVENT, self.node.id, event.id)))
            for event in self.boundaries
        ]
        self.heard = self.awaited + subscription_firings
        fired = [pair for pair in self.heard if pair[0].id not in builder.own_signals]
        self.endings = [pair for pair in fired if pair[0].interrupting]
        self.asides = [pair for pair in fired if not pair[0].interrupting]
        self.asides.sort(key=lambda pair: builder.timers.bit(pair[0]))

    def first(self, place: int) -> None:
        """Make an existing place the first stage."""
        self._program(place, 0, 0, has_fired=False)

    def after_event(self) -> int:
        """The last stage of a held task, once an event has fired."""
        return self._stage(len(self.asides), 0, has_fired=True)

    def _stage(self, index: int, passed_over: int, has_fired: bool) -> int:
        earliest = passed_over & -passed_over  # the lowest bit
        key = index, earliest, has_fired and self.is_held
        if key not in self._places:
            self._places[key] = self.builder.place(self.node.id)
            self._program(self._places[key], *key)
        return self._places[key]

    def _program(self, number: int, index: int, passed_over: int, has_fired: bool) -> None:
        builder, place = self.builder, self.builder.net[number]
        place.is_wait_state, place.is_held, place.timers = True, self.is_held, passed_over
        for event, _ in self.asides[index:] + self.endings:
            place.timers |= builder.timers.bit(event)
        if index < len(self.asides):
            event, firing = self.asides[index]
            passed = self._stage(index + 1, passed_over | builder.timers.bit(event), has_fired)
            firing = structs.replace(
                firing, continuation=self._stage(index + 1, passed_over, has_fired=True)
            )
            place.transitions = [Transition(None, passed), triggered(builder, event, firing)]
        else:
            # A task is held only for an event, so it completes or stops only after one.
            place.may_stop = has_fired or not self.is_held
            place.transitions = list(self.ways_out) if place.may_stop else []
            place.transitions += [triggered(builder, *ending) for ending in self.endings]
        for event, _ in self.awaited:
            place.yields_to |= builder.topics.sending(event)
        listen(builder, number, self.heard)
