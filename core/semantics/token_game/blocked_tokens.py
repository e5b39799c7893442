"""When a blocked token may go on: at a join, at the border of a scope, or as a race's winner."""

from ..net import Net
from ..roles import AndJoinInput, AwaitsEmptyRegion, Cancellation, OrJoin, ScopeExit, Stopped
from .marking import Choice, Marking, Mode, Token
from .static_analysis import StaticAnalysis


class BlockedTokens:
    """The enabling rule of each blocking role. The tokens before `first_active` are blocked."""

    def __init__(self, net: Net, analysis: StaticAnalysis) -> None:
        self.net, self.analysis = net, analysis

    def released(self, marking: Marking, first_active: int) -> tuple[int, ...]:
        """Return the positions of the blocked tokens that go on together now, if any do.

        A cancellation comes last, as a token that another rule releases may still move before it.
        """
        winners = []
        for position in range(first_active):
            place = marking[position].place
            role = self.net[place].role
            if isinstance(role, AndJoinInput):
                if place == role.inputs[0] and (taken := _one_at_each_input(marking, role)):
                    return taken
            elif isinstance(role, OrJoin):
                if not self._can_still_arrive(marking, position, role):
                    return (position,)
            elif isinstance(role, AwaitsEmptyRegion):
                if self._is_region_empty(marking, first_active, position, role):
                    return (position,)
            elif isinstance(role, Cancellation):
                winners.append((position, role))
        for position, cancellation in winners:
            if self._have_losers_stopped(marking, first_active, position, cancellation):
                return (position,)
        return ()

    def last_resort(self, marking: Marking) -> list[Choice]:
        """Return a move for a marking in which all tokens are blocked, and none is released.

        OR-joins may be waiting for each other: the earliest in the model then fires. Or all tokens
        that have stopped did so in endless loops: the test then ends. Otherwise the run is stuck.
        """
        held_up = 0  # the OR-joins that wait for more than other joins
        for token in marking:
            if token.mode is Mode.LISTENING:
                held_up |= self.analysis.or_joins_ahead[token.place]
            else:
                held_up |= token.holds
        joins, stopped = [], []
        for position, token in enumerate(marking):
            role = self.net[token.place].role
            if isinstance(role, OrJoin) and not role.bit & held_up:
                joins.append(position)
            elif isinstance(role, Stopped):
                stopped.append(position)
        if joins:
            chosen = max(joins, key=lambda at: self.analysis.postorder.get(marking[at].place, -1))
        elif stopped and all(marking[at].mode is Mode.FINAL_ITERATION for at in stopped):
            chosen = stopped[0]
        else:
            return []
        return [Choice((chosen,), self.net[marking[chosen].place].transitions[0])]

    def _others(self, marking: Marking, position: int) -> list[Token]:
        """Return the tokens that the one at a position may have to wait for: all but markers."""
        others = marking[:position] + marking[position + 1 :]
        return [token for token in others if not self.net[token.place].role.is_marker]

    def _can_still_arrive(self, marking: Marking, position: int, join: OrJoin) -> bool:
        """Return whether another token can reach an OR-join, or keeps it waiting all the same."""
        ahead = self.analysis.or_joins_ahead
        others = self._others(marking, position)
        if any((ahead[token.place] | token.holds) & join.bit for token in others):
            return True
        return any(self._lags_behind(token, marking[position], join) for token in others)

    def _lags_behind(self, token: Token, at_join: Token, join: OrJoin) -> bool:
        """Return whether a token has yet to go round a loop, as it did before the join's came."""
        role = self.net[token.place].role
        is_moving = not (role.is_blocking or self.net[token.place].is_wait_state)
        if not is_moving or token.macro_step >= at_join.macro_step:
            return False
        return bool(self.analysis.or_joins_ahead_at_rest[token.place] & join.bit)

    def _is_region_empty(
        self, marking: Marking, first_active: int, position: int, role: AwaitsEmptyRegion
    ) -> bool:
        """Return whether no other token is in the region that one waits for, or may enter it."""
        if isinstance(role, ScopeExit) and role.has_side_entry:
            ahead = self.analysis.side_entries_ahead
            if any(ahead[token.place] & role.region for token in marking[first_active:]):
                return False
        others = self._others(marking, position)
        return not any(self.net[token.place].regions & role.region for token in others)

    def _have_losers_stopped(
        self, marking: Marking, first_active: int, winner: int, cancellation: Cancellation
    ) -> bool:
        """Return whether no token can still move in, or into, the region that a winner cancels."""
        for position, token in enumerate(marking):
            place = self.net[token.place]
            is_active = position >= first_active
            is_other_winner = isinstance(place.role, Cancellation) and position != winner
            if (is_active or is_other_winner) and place.regions & cancellation.region:
                return False
            if is_active and cancellation.has_side_entry and not place.is_wait_state:
                return False
        return True


def _one_at_each_input(marking: Marking, join: AndJoinInput) -> tuple[int, ...]:
    """Return the position of the first token at each input of an AND-join, unless one is empty."""
    if len(marking) < len(join.inputs):
        return ()
    places = [token.place for token in marking]
    if not set(places).issuperset(join.inputs):
        return ()
    return tuple([places.index(place) for place in join.inputs])
