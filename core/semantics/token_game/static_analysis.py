"""What a token at each place may yet do, by the structure of the net alone.

Each table is a list with an entry for each place, and is built when the game first asks for it. A
table that ends in `_ahead` looks any distance. One that ends in `_now` looks only as far as the
token's next wait state, so it covers the current macro-step.
"""

from functools import cached_property

from ...graphs import postorder, propagate_backward
from ..net import ANY_CHANNEL, Act, Net, Place, Transition, TransitionKind, next_places, outputs_of
from ..roles import (
    NOWHERE,
    Cancellation,
    CompensationRecord,
    CompensationThrow,
    OrJoin,
    ScopeExit,
    Subscription,
    Transient,
    WaitState,
)
from .marking import Commitment, Marking
from .or_join_analysis import Edges, or_join_bit, or_joins_ahead


class StaticAnalysis:
    """Tables of reachability in the net. They ignore guards and the other tokens."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self._yields_to: dict[int, int] = {}

    # The net as a graph of places

    @cached_property
    def edges(self) -> Edges:
        """The places that each place leads to in one move."""
        return [list(next_places(place)) for place in self.net]

    @cached_property
    def edges_now(self) -> Edges:
        """The places that each place leads to in one move, with no action in between."""
        edges = []
        for place in self.net:
            transitions = _without_waiting(place)
            if not place.is_wait_state:
                transitions += self.subscription_firings(place)
            targets = self._reached_by_any(transitions)
            if place.held_at != NOWHERE:
                targets.append(place.held_at)
            edges.append(targets)
        return edges

    @cached_property
    def edges_now_to_joins(self) -> Edges:
        """As `edges_now`, but an OR-join may also fire in the macro-step that bypasses it."""
        edges = list(self.edges_now)
        for number, join in self._or_joins:
            edges[join.bypass] = [number]
        return edges

    @cached_property
    def postorder(self) -> dict[int, int]:
        """A number for each reachable place. Apart from back edges, it falls along each edge."""
        return postorder(0, lambda place: self.edges[place])

    def reached_by(self, transition: Transition) -> list[int]:
        """Return the places that a transition can put a token on, also by waking one."""
        places = list(outputs_of(transition))
        if transition.signal:
            places += self.woken_places.get(transition.signal, ())
        return places

    def _reached_by_any(self, transitions: list[Transition]) -> list[int]:
        places = []
        for transition in transitions:
            places += self.reached_by(transition)
        return places

    def subscription_firings(self, place: Place) -> list[Transition]:
        """Return the transitions that fire the events on scopes which a place enables."""
        if not place.enabled_subscriptions:
            return []
        return [firing for bit, firing in self._subscriptions if bit & place.enabled_subscriptions]

    @cached_property
    def _subscriptions(self) -> list[tuple[int, Transition]]:
        """The bit of each subscription that the tester can fire, and the transition for that."""
        return [
            (place.role.bit, place.transitions[-1])
            for place in self.net
            if isinstance(place.role, Subscription) and place.transitions
        ]

    # Cancellation

    @cached_property
    def cancellations_ahead(self) -> list[int]:
        """The regions that a token can cancel, by itself or through a branch that it wakes."""
        if not self.woken_places:
            return propagate_backward(self._cancelled_at, self.edges)
        edges = [self._reached_by_any(place.transitions) for place in self.net]
        return propagate_backward(self._cancelled_at, edges)

    @cached_property
    def cancellations_now(self) -> list[int]:
        return propagate_backward(self._cancelled_at, self.edges_now)

    @cached_property
    def _cancelled_at(self) -> list[int]:
        roles = (place.role for place in self.net)
        return [role.region if isinstance(role, Cancellation) else 0 for role in roles]

    @cached_property
    def side_entered_regions(self) -> int:
        """The regions that a token can cancel or enter from outside: mostly those of UML."""
        regions = 0
        for place in self.net:
            if (isinstance(place.role, Cancellation) and place.role.has_side_entry) or (
                isinstance(place.role, ScopeExit) and place.role.is_open
            ):
                regions |= place.role.region
        return regions

    @cached_property
    def side_entries_ahead(self) -> list[int]:
        """The sub-processes that can be entered from the side, and that a token can get into."""
        regions = 0
        for place in self.net:
            if isinstance(place.role, ScopeExit) and place.role.has_side_entry:
                regions |= place.role.region
        if not regions:
            return [0] * len(self.net)
        return propagate_backward([place.regions & regions for place in self.net], self.edges)

    # OR-joins

    @cached_property
    def or_joins_ahead(self) -> list[int]:
        """The OR-joins that wait for a token: those that it can reach in this round of a loop."""
        if not self._or_joins:
            return [0] * len(self.net)
        return or_joins_ahead(self.net, self.edges, self.postorder)

    @cached_property
    def or_joins_ahead_at_rest(self) -> list[int]:
        """The OR-joins that may wait for a token once it has come to its next wait state."""
        return propagate_backward(self.or_joins_ahead, self.edges_now)

    @cached_property
    def or_joins_now(self) -> list[int]:
        return propagate_backward([or_join_bit(place) for place in self.net], self.edges_now)

    @cached_property
    def or_joins_across_back_edges(self) -> list[int]:
        """Of the OR-joins that wait across back edges, those that a token can reach by any path."""
        own = [0] * len(self.net)
        for number, join in self._or_joins:
            if join.waits_across_back_edges:
                own[number] = join.bit
        return propagate_backward(own, self.edges)

    def bypass_places(self, joins: int) -> list[int]:
        """Return the `OrJoinBypass` places of some OR-joins."""
        if not joins:
            return []
        return [join.bypass for _, join in self._or_joins if join.bit & joins]

    def joins_left_to(self, place: int, blocked: Marking) -> list[int]:
        """Return the OR-joins with a token that may fire as a token at a place comes to another.

        Of joins that wait for each other, one fires in the macro-step of the last arrival at any.
        """
        if not (blocked and self.or_joins_now[place]):
            return []
        roles = ((token.place, self.net[token.place].role) for token in blocked)
        ahead = self.or_joins_ahead[place]
        return [at for at, role in roles if isinstance(role, OrJoin) and role.bit & ahead]

    @cached_property
    def _or_joins(self) -> list[tuple[int, OrJoin]]:
        roles = (place.role for place in self.net)
        return [(number, role) for number, role in enumerate(roles) if isinstance(role, OrJoin)]

    # Timers

    @cached_property
    def timers_now(self) -> list[int]:
        """The timers that may run at a token's next wait state."""
        return propagate_backward([place.timers for place in self.net], self.edges_now)

    @cached_property
    def earlier_timers_now(self) -> list[int]:
        """The timers that would keep one at a token's next wait state from firing."""
        own = []
        for place in self.net:
            timers = 0
            for transition in place.transitions + self.subscription_firings(place):
                timers |= transition.earlier_timers
            own.append(timers)
        return propagate_backward(own, self.edges_now)

    # Signals and messages

    @cached_property
    def woken_places(self) -> dict[int, list[int]]:
        """For each signal, where it sends the tokens that catch it. Empty in most nets."""
        places: dict[int, list[int]] = {}
        for place in self.net:
            for signal, target in place.on_signal.items():
                places.setdefault(signal, []).append(target)
        return places

    @cached_property
    def signals_now(self) -> list[int]:
        """The signals that a token can throw with no action by the tester."""
        own = []
        for place in self.net:
            own.append(_signals_of([each for each in place.transitions if not each.act]))
        return propagate_backward(own, self.edges_now)

    @cached_property
    def signals_ahead(self) -> list[int]:
        """The signals that a token can throw, or that the tester can send for it."""
        return propagate_backward(
            [_signals_of(place.transitions) for place in self.net], self.edges
        )

    @cached_property
    def channels_ahead(self) -> list[int]:
        """The signals that a token can come to await, and the messages that it can send."""
        ahead = propagate_backward([place.channels for place in self.net], self.edges)
        return [channels | ANY_CHANNEL for channels in ahead]

    # Compensation

    @cached_property
    def records_ahead(self) -> list[int]:
        """The compensation records that a token may yet consume, each as the bit `1 << place`."""
        own = [0] * len(self.net)
        for number, place in enumerate(self.net):
            for transition in place.transitions:
                if transition.kind is TransitionKind.STARTS_HANDLER:
                    own[number] |= 1 << transition.needs
        return propagate_backward(own, self.edges)

    # The order of macro-steps

    def is_observable(self, source: Place, transition: Transition) -> bool:
        """Return whether other branches can observe when a transition fires.

        That is so for a signal, for a compensation throw, for work that can be compensated, and
        for the entry to a region that all its visitors share.
        """
        for place in transition.extra_outputs:
            if isinstance(self.net[place].role, (CompensationRecord, CompensationThrow)):
                return True
        shared = self.side_entered_regions & ~source.regions
        if shared and transition.output != NOWHERE and shared & self.net[transition.output].regions:
            return True
        return bool(transition.signal)

    def can_defer(self, wait_state: Place, action: Transition) -> bool:
        """Return whether an action can be deferred: what it acts on cannot be gone by then."""
        if action.act is Act.NON_INTERRUPTING or wait_state.on_signal:
            return False
        return not wait_state.regions & self.side_entered_regions

    @cached_property
    def relevant_commitments(self) -> list[Commitment]:
        """The parts of a token's commitment that can still matter.

        Only a cancellation or an OR-join asks about the regions and the order, and the next action
        resets them. A held task matters only in a net with signals.
        """
        relevant = []
        for number, place in enumerate(self.net):
            cancelled = self.cancellations_now[number]
            commitment = Commitment(
                regions=cancelled & (place.regions | self.side_entered_regions),
                is_fixed=bool(cancelled or self.or_joins_now[number]),
                has_held_task=bool(self.woken_places),
            )
            relevant.append(commitment)
        for number, join in self._or_joins:  # it may fire in the macro-step that bypasses it
            relevant[join.bypass] = relevant[number]
        return relevant

    @cached_property
    def is_urgent(self) -> list[int]:
        """1 where a token is about to do what others can observe, so cannot be left for later."""
        own = []
        for place in self.net:
            role = place.role
            own.append(
                (isinstance(role, Transient) and role.is_urgent)
                or (isinstance(role, Cancellation) and role.has_side_entry)
                or any(self.is_observable(place, each) for each in _without_waiting(place))
            )
        return propagate_backward(own, self.edges_now)

    def yields_to(self, number: int) -> int:
        """Return the channels that other tokens must reach before the tester acts at a wait state.

        Those are the messages that it awaits, and the signals that an action there can throw.
        """
        if number not in self._yields_to:
            place = self.net[number]
            channels = place.role_as(WaitState).yields_to
            for transition in place.transitions + self.subscription_firings(place):
                channels |= transition.signal
                for target in self.reached_by(transition):
                    channels |= self.signals_now[target]
                if self._must_come_last(place, transition):
                    channels |= ANY_CHANNEL
            self._yields_to[number] = channels
        return self._yields_to[number]

    def _must_come_last(self, wait_state: Place, action: Transition) -> bool:
        """Return whether an action can cancel its own region, and cannot be deferred."""
        targets = self.reached_by(action)
        if not any(self.cancellations_now[target] & wait_state.regions for target in targets):
            return False
        if not self.can_defer(wait_state, action) or self.is_observable(wait_state, action):
            return True
        return any(self.is_urgent[target] for target in targets)


def _without_waiting(place: Place) -> list[Transition]:
    """Return the transitions of a place that nothing else can come before.

    Those are the ones with no action, and all those of a held task, whose event comes next.
    """
    if place.is_held:
        return list(place.transitions)
    return [transition for transition in place.transitions if not transition.act]


def _signals_of(transitions: list[Transition]) -> int:
    signals = 0
    for transition in transitions:
        signals |= transition.signal
    return signals
