"""Which token moves next. One order is fixed, so that interleavings never multiply.

A blocked token that may go on does so first. Otherwise the newest active token goes on, unless it
is at a wait state and must yield to another.
"""

from collections.abc import Iterable

from ..net import Net, Place
from ..roles import Cancellation, WaitState
from .active_tokens import ActiveTokens
from .blocked_tokens import BlockedTokens
from .marking import Choice, Marking, Mode, Token
from .static_analysis import StaticAnalysis


class Scheduler:
    """Picks the token. In its methods, `first_active` is the position of the first active one."""

    def __init__(self, net: Net, analysis: StaticAnalysis) -> None:
        self.net, self.analysis = net, analysis
        self.blocked = BlockedTokens(net, analysis)
        self.active = ActiveTokens(net, analysis)

    def choices(self, marking: Marking) -> list[Choice]:
        """Return the transitions to try in a marking. As a rule they are those of one token."""
        net = self.net
        first_active = self._first_active(marking)
        if first_active > 0 and (taken := self.blocked.released(marking, first_active)):
            place = net[marking[taken[0]].place]
            return [Choice(taken, transition) for transition in place.transitions]
        if first_active == len(marking):
            return self.blocked.last_resort(marking)
        yielding = []
        for position in self._in_turn(marking, first_active):
            place = net[marking[position].place]
            if place.is_wait_state:
                if first_active > 0 and self._is_outside_a_cancellation(marking, place):
                    continue
                if self._yields(marking, first_active, position):
                    yielding.append(position)
                    continue
            return self.active.choices(marking, first_active, position)
        # Every active token would let another go first. Then any of them may.
        choices = []
        for position in yielding:
            choices += self.active.choices(marking, first_active, position)
        return choices

    def _first_active(self, marking: Marking) -> int:
        """Return the position of the first active token, which is the number of blocked ones."""
        for position in reversed(range(len(marking))):
            token = marking[position]
            if self.net[token.place].role.is_blocking or token.mode is Mode.LISTENING:
                return position + 1
        return 0

    def _in_turn(self, marking: Marking, first_active: int) -> Iterable[int]:
        """Return the positions of the active tokens, in the order in which they get their turn.

        That is the newest first. But if that one is at a wait state, the tokens that
        non-interrupting events have added go first. Left for later, they would pile up, and every
        set of them would be a marking.
        """
        newest_first = range(len(marking) - 1, first_active - 1, -1)
        if len(newest_first) < 2 or not self.net[marking[-1].place].is_wait_state:
            return newest_first

        def event_depth(position: int) -> int:
            role = self.net[marking[position].place].role
            return role.event_depth if isinstance(role, WaitState) else 0

        return sorted(newest_first, key=event_depth, reverse=True)

    def _is_outside_a_cancellation(self, marking: Marking, wait_state: Place) -> bool:
        """Return whether a cancellation is pending elsewhere. That is finished first."""
        for token in marking:
            role = self.net[token.place].role
            if isinstance(role, Cancellation) and not role.region & wait_state.regions:
                return True
        return False

    def _yields(self, marking: Marking, first_active: int, position: int) -> bool:
        """Return whether another active token must go on before the tester acts on this one.

        The other may be heading for a catcher of a signal that the action throws, or be about to
        send a message that is awaited here. It may be urgent. Or its timer may run out sooner.
        """
        if len(marking) - first_active == 1:
            return False
        analysis, token = self.analysis, marking[position]
        is_held, channels = self.net[token.place].is_held, analysis.yields_to(token.place)
        for other in marking[first_active:position] + marking[position + 1 :]:
            if is_held and self.net[other.place].is_wait_state:
                continue  # a held task waits for no action on another token
            if channels and channels & analysis.channels_ahead[other.place]:
                return True
            if self._must_move_first(marking, other, token):
                return True
            is_sooner = analysis.earlier_timers_now[token.place] & analysis.timers_now[other.place]
            if is_sooner and other.macro_step <= token.macro_step:
                return True
        return False

    def _must_move_first(self, marking: Marking, other: Token, waiting: Token) -> bool:
        """Return whether a token that moves before the tester can act must do so in the game too.

        Most such tokens can be left for later, as their moves are sorted by macro-step in the end.
        """
        place, analysis = self.net[other.place], self.analysis
        if analysis.is_urgent[other.place] and (place.is_held or not place.is_wait_state):
            return True
        if place.is_held:  # no action elsewhere may cancel it while it is held
            rivals = (token for token in marking if token is not other)
            regions = place.regions | analysis.side_entered_regions
            return any(analysis.cancellations_ahead[token.place] & regions for token in rivals)
        return not place.is_wait_state and other.macro_step > waiting.macro_step
