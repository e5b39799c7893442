"""Races: one token, the winner, cancels a region, and the other tokens in it lose.

The winner waits at a `Cancellation` place until each loser has stopped for good, at a wait state of
its choice. In `start > and > a > stop; and > b > c > end`, the token from `a` waits while the other
one stops at `b`, stops at `c`, or ends. Each of those is a different run.

Where a token stopped is forgotten. One *stopped token* stands for all of them in a region, and for
the tokens that wait at joins which can now never fire. So a race adds only two kinds of marking to
those of a run without it: some token has stopped, and some token has won.

A token may stop before any other has won. The move is refused as soon as none can win any more.
"""

from typing import NamedTuple

from ..net import Net, Place, Transition, lowest_bit
from ..roles import (
    JOINS,
    NOWHERE,
    AndJoinInput,
    Cancellation,
    CompensationThrow,
    OrJoin,
    OrJoinBypass,
    ScopeExit,
    Stopped,
    Subscription,
)
from . import macro_steps
from .marking import CONTINUATION, NEW, NO_MACRO_STEP, Mode
from .mutable_marking import MutableMarking, MutableToken, RefusedError
from .static_analysis import StaticAnalysis


class _Prospects(NamedTuple):
    """What the other tokens can still do, given a stopped one."""

    can_cancel: bool  # one of them can cancel a region that the stopped token is in
    live_joins: frozenset[int]  # the places of those that wait at a join which can still fire


class Races:
    """The rules for winning and losing a race."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self._known_prospects: dict[tuple[frozenset[int], int, int], _Prospects] = {}

    # The winner

    def win(
        self, marking: MutableMarking, winner: MutableToken, transition: Transition, bypassed: int
    ) -> None:
        """Prepare for a winner to move to a `Cancellation` place, or refuse that.

        The other tokens of its macro-step in the region stop where they are: an engine cancels them
        before they move on. `bypassed` are the OR-joins from which the winner turns away.
        """
        net = self.net
        source, target = net[winner.place], net[transition.output]
        role = target.role_as(Cancellation)
        is_alone = not (marking.tokens or transition.extra_outputs)
        is_alone = is_alone and transition.continuation == NOWHERE
        losers = marking.in_regions(role.region)
        is_too_late = winner.commitment.regions & role.region
        if is_too_late or self._has_rival(marking, source, target, losers):
            raise RefusedError
        for loser in losers:
            if loser.macro_step != winner.macro_step:
                continue
            place = net[loser.place]
            if isinstance(place.role, OrJoinBypass):
                bypassed |= place.role.bit
            elif place.role.is_live:
                marking.tokens.remove(loser)
                loser.macro_step, loser.mode = NO_MACRO_STEP, Mode.USUAL
                self._stop(marking, loser, place.stopped_at)
        has_losers = any(not net[loser.place].role.is_marker for loser in losers)
        if has_losers or (role.has_side_entry and not is_alone):
            # The losers move in a time before the winner's last action. Then the winner was still
            # at its wait state, and kept the joins ahead of it waiting. A stopped token does that.
            stopped_at = source.stopped_at if source.regions & role.region else target.stopped_at
            stand_in = MutableToken(stopped_at, holds=bypassed, mode=Mode.WINNER)
            self._stop(marking, stand_in, stopped_at)
        if not role.is_immediate or winner.macro_step != NEW:
            macro_steps.try_to_defer(marking, winner, target.regions)

    def _has_rival(
        self, marking: MutableMarking, source: Place, target: Place, losers: list[MutableToken]
    ) -> bool:
        """Return whether a new winner would cancel an earlier one, or escape being cancelled by it.

        The new one moves from `source` to the `Cancellation` place `target`.
        """
        cancelled = target.role_as(Cancellation).region
        left_behind = source.regions & ~target.regions
        for token in marking.with_role(Cancellation):
            rival = self.net[token.place]
            if rival.regions & cancelled or rival.role_as(Cancellation).region & left_behind:
                return True
        return any(loser.mode is Mode.WINNER for loser in losers)

    def cancel(self, marking: MutableMarking, winner: MutableToken) -> int:
        """Remove all tokens from a winner's region. Return the regions that the losers were in.

        The winner takes over the OR-joins that they kept waiting, as those fire only after it.
        """
        vacated = 0
        for token in marking.in_regions(self.net[winner.place].role_as(Cancellation).region):
            marking.tokens.remove(token)
            place = self.net[token.place]
            if not place.role.is_marker:
                winner.holds |= token.holds | marking.analysis.or_joins_ahead[token.place]
                vacated |= place.regions
        return vacated

    # The losers

    def lose(self, marking: MutableMarking, loser: MutableToken, stopped_at: int) -> None:
        """Stop a token for good.

        If it waited for the very event of a UML region that now cancels it, the winner continues
        its path too. Otherwise that one event would need a test for each branch of a fork, all of
        them alike.
        """
        awaited = {each.output for each in self.net[loser.place].transitions if each.fires}
        for winner in marking.with_role(Cancellation):
            is_flow = self.net[winner.place].transitions[0].hop  # one token alone takes that
            if winner.place in awaited and not is_flow:
                winner.origin += (CONTINUATION,)
        self._stop(marking, loser, stopped_at)

    def _stop(self, marking: MutableMarking, token: MutableToken, stopped_at: int) -> None:
        """Let the stopped token at a place also stand for a token that is not in the marking.

        Its mode is FINAL_ITERATION only while all that it stands for have stopped in endless loops,
        as those need no winner. Of their timers it keeps the first of those that began first.
        """
        stopped = marking.at(stopped_at)
        if stopped is None:
            stopped = MutableToken(stopped_at, mode=Mode.FINAL_ITERATION)
            marking.tokens.append(stopped)
        stopped.holds |= token.holds | marking.analysis.or_joins_ahead[token.place]
        if token.mode is not Mode.FINAL_ITERATION and stopped.mode is not Mode.WINNER:
            stopped.mode = Mode.WINNER if token.mode is Mode.WINNER else Mode.USUAL
        timers = self.net[token.place].timers or token.timers
        if not timers or token.macro_step == NO_MACRO_STEP:
            return
        if not stopped.timers or token.macro_step < stopped.macro_step:
            stopped.macro_step, stopped.timers = token.macro_step, lowest_bit(timers)
        elif token.macro_step == stopped.macro_step:
            stopped.timers = lowest_bit(timers | stopped.timers)

    def check_stopped_tokens(self, marking: MutableMarking) -> None:
        """Remove the tokens at joins that can no longer fire, and simplify the stopped tokens.

        Refuse the move if no cancellation is still reachable that would end a stopped token.
        """
        pending = marking.with_role(Stopped)
        while pending:
            stopped = pending.pop()
            prospects = self._prospects(marking, stopped)
            if not prospects.can_cancel and stopped.mode is not Mode.FINAL_ITERATION:
                raise RefusedError
            self._stop_at_dead_joins(marking, stopped, prospects.live_joins)
            if self._collapse_scope(marking, stopped):
                pending = marking.with_role(Stopped)

    def _stop_at_dead_joins(
        self, marking: MutableMarking, stopped: MutableToken, live_joins: frozenset[int]
    ) -> None:
        """Stop the tokens at dead joins, if whatever cancels a stopped token cancels them too."""
        regions = self.net[stopped.place].regions
        for token in list(marking.tokens):
            place = self.net[token.place]
            is_dead_join = isinstance(place.role, JOINS) and token.place not in live_joins
            if is_dead_join and _is_in_all(place, regions):
                marking.tokens.remove(token)
                is_final = stopped.mode is Mode.FINAL_ITERATION
                token.mode = Mode.FINAL_ITERATION if is_final else Mode.USUAL
                self._stop(marking, token, place.stopped_at)

    def _collapse_scope(self, marking: MutableMarking, stopped: MutableToken) -> bool:
        """Replace the tokens of a sub-process by one stopped token outside, if none can move.

        Return whether that was done. Markings then do not differ by where in it tokens stopped.
        """
        role = self.net[stopped.place].role_as(Stopped)
        if role.outer == NOWHERE:
            return False
        inside = marking.in_regions(role.scope_region)
        never_empty = 0  # the regions that hold a stopped token
        for token in marking.with_role(Stopped):
            never_empty |= self.net[token.place].regions
        if any(_can_move(self.net[token.place], never_empty) for token in inside):
            return False
        for token in inside:
            marking.tokens.remove(token)
            place = self.net[token.place]
            if isinstance(place.role, Stopped):
                self._stop(marking, token, role.outer)
            elif place.timers:  # a subscription, whose timer runs on
                token.mode = stopped.mode
                self._stop(marking, token, role.outer)
        return True

    def _prospects(self, marking: MutableMarking, stopped: MutableToken) -> _Prospects:
        """Return what the other tokens can do. That depends only on their places, so is cached."""
        net = self.net
        places = {token.place for token in marking.tokens}
        others = frozenset(place for place in places if not isinstance(net[place].role, Stopped))
        key = others, stopped.place, stopped.holds
        if key not in self._known_prospects:
            self._known_prospects[key] = self._search_ahead(marking.analysis, others, stopped)
        return self._known_prospects[key]

    def _search_ahead(
        self, analysis: StaticAnalysis, starts: frozenset[int], stopped: MutableToken
    ) -> _Prospects:
        """Search the net from some places, as far as tokens can go without a stopped one.

        It follows every transition, so it may find too much, but never too little.
        """
        net, regions = self.net, self.net[stopped.place].regions
        joins = {number for number in starts if isinstance(net[number].role, JOINS)}
        can_cancel = False
        passed: set[int] = set()
        reached, queue = set(starts), list(starts)
        for number in queue:
            if can_cancel and joins <= passed:
                break
            place = net[number]
            if isinstance(place.role, Cancellation) and place.role.region & regions:
                can_cancel = True
                continue
            if _waits_for(place, regions, stopped.holds):
                continue
            if isinstance(place.role, AndJoinInput):
                if not reached.issuperset(place.role.inputs):
                    continue
                passed.update(place.role.inputs)
            passed.add(number)
            for transition in place.transitions:
                for target in analysis.reached_by(transition):
                    if target not in reached:
                        reached.add(target)
                        queue.append(target)
        return _Prospects(can_cancel, frozenset(passed & joins))


def _is_in_all(place: Place, regions: int) -> bool:
    return not regions & ~place.regions


def _waits_for(place: Place, regions: int, holds: int) -> bool:
    """Return whether a place waits for a stopped token that is in `regions` and `holds` joins."""
    role = place.role
    if isinstance(role, (ScopeExit, CompensationThrow)):
        return bool(role.region & regions)
    return isinstance(role, OrJoin) and bool(role.bit & holds) and _is_in_all(place, regions)


def _can_move(place: Place, never_empty: int) -> bool:
    """Return whether a token at a place may yet move, given the regions that hold stopped ones."""
    role = place.role
    if isinstance(role, ScopeExit):
        return not role.region & never_empty
    if isinstance(role, Subscription):
        return bool(role.on_signal or (role.is_optional and place.transitions))
    return role.is_live
