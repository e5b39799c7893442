"""In which macro-step an OR-join fires. blocked_tokens.py decides whether it does.

An OR-join fires once no more tokens can arrive. The last thing that it waits for may be a token
that *bypasses* it: one that takes a flow from which it can no longer get there. In
`start > and > or > end1; and > a > xor > or; xor > end2`, the join has one token from the start. If
the other takes the flow to `end2`, the join fires in the macro-step of `a`, with no new arrival.

So such a token leaves a marker token with its macro-step at the join's `OrJoinBypass` place, and
the join fires no sooner. It does so only at its next wait state or its end. Until then it keeps the
join waiting through `Token.holds`, as it may yet cancel the join's region.
"""

from ..net import Net, Transition
from ..roles import (
    NOWHERE,
    AutomaticTask,
    Cancellation,
    OrJoin,
    ScopeEntry,
    Subscription,
    Transient,
)
from . import macro_steps
from .mutable_marking import MutableMarking, MutableToken, RefusedError
from .or_join_analysis import or_join_bit

# A token at such a place may still move on in its own macro-step.
_PASSED_THROUGH = (Transient, AutomaticTask, ScopeEntry, Cancellation)


class OrJoins:
    """The rules for OR-joins. With `can_hang`, one looks at its branches only on an arrival."""

    def __init__(self, net: Net, can_hang: bool) -> None:
        self.net, self.can_hang = net, can_hang
        # The joins at which the engine would have waited for ever, as ordered sets of nodes:
        self.hanging_on_bypass: dict[str, None] = {}
        self.hanging_on_back_edge: dict[str, None] = {}

    def arrive(self, marking: MutableMarking, token: MutableToken) -> None:
        """Prepare for a token to arrive at a join. Any bypass up to then no longer matters."""
        join = self.net[token.place].role_as(OrJoin)
        bypass = marking.at(join.bypass)
        if bypass and marking.rank(bypass.macro_step) <= marking.rank(token.macro_step):
            marking.tokens.remove(bypass)
        for other in marking.tokens:
            if other.macro_step == token.macro_step and not self.net[other.place].role.is_blocking:
                other.holds &= ~join.bit
        token.arrivals = 1 if join.enough_arrivals else 0

    def fire(self, marking: MutableMarking, mover: MutableToken) -> None:
        """Put a join's token into the macro-step in which it fires, or refuse if it would hang.

        If a bypass came after the last arrival, the arrival is deferred where it can be. Every
        engine then fires the join, also one that looks only when a token arrives.
        """
        place = self.net[mover.place]
        join = place.role_as(OrJoin)
        if join.waits_across_back_edges and self._waits_for_next_round(marking, mover, join):
            self.hanging_on_back_edge[place.node] = None
            raise RefusedError
        for token in marking.tokens:  # of joins that wait for each other, one fires once all do so
            is_awaited = marking.analysis.or_joins_ahead[token.place] & join.bit
            if is_awaited and not self.net[token.place].role.is_marker:
                marking.wait_for(mover, token)
        bypass = marking.at(join.bypass)
        if bypass is None:
            return
        marking.tokens.remove(bypass)
        if bypass.macro_step < mover.macro_step:
            return
        is_later = bypass.macro_step > mover.macro_step
        if is_later and macro_steps.try_to_defer(marking, mover, place.regions):
            marking.commit(bypass.macro_step, place.regions)
        elif self.can_hang:
            self.hanging_on_bypass[place.node] = None
            raise RefusedError
        else:
            marking.merge(mover, bypass)

    def bypassed_by(
        self, marking: MutableMarking, mover: MutableToken, transition: Transition
    ) -> int:
        """Return the joins that the mover can no longer reach after a move, but that others can."""
        source, ahead = self.net[mover.place], marking.analysis.or_joins_ahead
        joins = mover.holds
        if transition.skips:  # a branch that the split did take may be heading there
            joins |= ahead[mover.place] & self._ahead_only_of_earlier(marking, mover.macro_step)
        elif ahead[mover.place] and not isinstance(source.role, Subscription):
            joins |= ahead[mover.place] & ~or_join_bit(source)  # to fire is not to bypass
        if not joins:
            return 0
        for place in (transition.output, transition.continuation):
            if place != NOWHERE:
                joins &= ~ahead[place]
        return joins & marking.or_joins_ahead(source.regions) if joins else 0

    def bypass(
        self,
        marking: MutableMarking,
        mover: MutableToken,
        joins: int,
        successor: MutableToken | None,
    ) -> None:
        """Record that the mover bypasses some joins.

        `successor` is the token that goes on in the mover's macro-step, if one does. While that is
        still moving, it holds the joins. Otherwise each join that can fire now gets a marker token.
        """
        if successor and isinstance(self.net[successor.place].role, _PASSED_THROUGH):
            successor.holds = joins
            return
        macro_steps.fix_in_order(marking, mover)
        for place in marking.analysis.bypass_places(joins & marking.or_joins_now()):
            marking.put(mover.copy_to(place, ()))

    def _waits_for_next_round(
        self, marking: MutableMarking, mover: MutableToken, join: OrJoin
    ) -> bool:
        """Return whether the engine would wait for a token that can come only round a loop."""
        if join.enough_arrivals and mover.arrivals == join.enough_arrivals:
            return False
        reachable = marking.analysis.or_joins_across_back_edges
        ordinary = [token for token in marking.tokens if self.net[token.place].role.is_ordinary]
        return any(reachable[token.place] & join.bit for token in ordinary)

    def _ahead_only_of_earlier(self, marking: MutableMarking, macro_step: int) -> int:
        """Return the joins that wait for tokens of earlier macro-steps, and for no others."""
        ahead, now = marking.analysis.or_joins_ahead, marking.rank(macro_step)
        of_earlier = of_others = 0
        for token in marking.tokens:
            if not self.net[token.place].role.is_live:
                of_others |= token.holds
            elif marking.rank(token.macro_step) < now:
                of_earlier |= ahead[token.place]
            else:
                of_others |= ahead[token.place]
        return of_earlier & ~of_others
