"""The tokens of a marking while one transition fires."""

from msgspec import Struct

from ..net import Net
from ..roles import (
    AndJoinInput,
    Cancellation,
    CompensationThrow,
    OrJoin,
    OrJoinBypass,
    Role,
    ScopeExit,
)
from .marking import NEW, NO_MACRO_STEP, UNCOMMITTED, Commitment, Mode, Token
from .static_analysis import StaticAnalysis

_MERGING = (OrJoin, ScopeExit, CompensationThrow, OrJoinBypass)  # all tokens there become one


class RefusedError(Exception):
    """No order of the macro-steps could explain the move, or it exceeds the cap on tokens."""


class MutableToken(Struct, eq=False):
    """A `Token` that can be changed. Its macro-step has its number from before the move, or NEW."""

    place: int
    macro_step: int = NO_MACRO_STEP
    commitment: Commitment = UNCOMMITTED
    holds: int = 0
    mode: Mode = Mode.USUAL
    timers: int = 0
    arrivals: int = 0
    origin: tuple[int, ...] = ()  # as in `Move.origins`

    def copy_to(self, place: int, origin: tuple[int, ...]) -> "MutableToken":
        """Return a new token at another place, in the same macro-step and mode."""
        return MutableToken(place, self.macro_step, self.commitment, 0, self.mode, origin=origin)

    def join_macro_step_of(self, other: "MutableToken") -> None:
        self.macro_step, self.commitment = other.macro_step, other.commitment

    def forget_macro_step(self) -> None:
        self.macro_step, self.commitment = NO_MACRO_STEP, UNCOMMITTED


def mutable(token: Token, position: int) -> MutableToken:
    """Return a mutable copy of the token at a position of a marking."""
    return MutableToken(
        token.place,
        token.macro_step,
        token.commitment,
        token.holds,
        token.mode,
        token.timers,
        token.arrivals,
        origin=(position,),
    )


class MutableMarking:
    """Some tokens, and the changes that the move makes to the order of their macro-steps."""

    def __init__(self, net: Net, analysis: StaticAnalysis, tokens: list[MutableToken]) -> None:
        self.net, self.analysis, self.tokens = net, analysis, tokens
        self.follows = NO_MACRO_STEP  # as in `Move`
        self.deferred: list[int] = []  # as in `Move`

    # The order of macro-steps

    def rank(self, macro_step: int) -> float:
        """Return a sort key that is higher for a later macro-step, once this move has been made."""
        if macro_step in self.deferred:
            return NEW + 1 + self.deferred.index(macro_step)
        if macro_step == NEW and self.follows != NO_MACRO_STEP:
            return self.follows + 0.5  # between that one and the next
        return macro_step

    def defer(self, macro_step: int) -> None:
        """Make a macro-step the last."""
        if macro_step in self.deferred:
            self.deferred.remove(macro_step)
        self.deferred.append(macro_step)

    def commit(self, macro_step: int, regions: int) -> None:
        """Record that a later move, in some regions, relies on a macro-step.

        The macro-step is then fixed in order, and none of its tokens may cancel those regions.
        """
        for token in self.tokens:
            if token.macro_step == macro_step:
                cancellable = self.net[token.place].regions | self.analysis.side_entered_regions
                token.commitment |= Commitment(regions & cancellable, is_fixed=True)

    # Finding, adding and merging tokens

    def at(self, place: int) -> MutableToken | None:
        """Return the first token at a place, if there is one."""
        for token in self.tokens:
            if token.place == place:
                return token
        return None

    def with_role(self, role: type[Role]) -> list[MutableToken]:
        """Return the tokens at the places that have a role."""
        return [token for token in self.tokens if isinstance(self.net[token.place].role, role)]

    def in_regions(self, regions: int) -> list[MutableToken]:
        """Return the tokens that are in any of some regions."""
        return [token for token in self.tokens if self.net[token.place].regions & regions]

    def put(self, token: MutableToken) -> None:
        """Add a token, or merge it into the one at its place if tokens become one there."""
        role = self.net[token.place].role
        if isinstance(role, _MERGING) and (there := self.at(token.place)):
            self.merge(there, token)
            there.origin += token.origin
            if isinstance(role, OrJoin):
                there.arrivals = min(there.arrivals + token.arrivals, role.enough_arrivals)
            return
        self.tokens.append(token)
        if isinstance(role, AndJoinInput):
            self._keep_latest_arrival(role)

    def _keep_latest_arrival(self, join: AndJoinInput) -> None:
        """Store the latest macro-step of an AND-join's tokens on the one at its first input.

        The join fires in that macro-step. The others are forgotten, so that markings do not differ
        by the order of arrival.
        """
        first_at: dict[int, MutableToken] = {}
        for token in self.tokens:
            if self.net[token.place].role is join:
                first_at.setdefault(token.place, token)
        keeper = first_at.pop(min(first_at))
        for other in first_at.values():
            if other.macro_step != NO_MACRO_STEP:
                self.merge(keeper, other)
                other.forget_macro_step()

    def merge(self, keeper: MutableToken, other: MutableToken) -> None:
        """Let one token stand for another too. It goes on in the later of their macro-steps."""
        if other.mode is Mode.FINAL_ITERATION:
            keeper.mode = Mode.FINAL_ITERATION
        self.wait_for(keeper, other)

    def wait_for(self, token: MutableToken, other: MutableToken) -> None:
        """Let a token go on no sooner than another's macro-step, and commit the earlier one."""
        if token.macro_step == other.macro_step:
            token.commitment |= other.commitment
            return
        if self.rank(other.macro_step) > self.rank(token.macro_step):
            earlier = token.macro_step
            token.join_macro_step_of(other)
        else:
            earlier = other.macro_step
        if earlier != NO_MACRO_STEP:
            self.commit(earlier, self.net[token.place].regions)

    # The OR-joins that still matter

    def or_joins_ahead(self, regions: int) -> int:
        """Return the OR-joins that some token is at, or can reach without cancelling `regions`."""
        joins = 0
        for token in self.tokens:
            role = self.net[token.place].role
            cancels_elsewhere = isinstance(role, Cancellation) and not role.region & regions
            if role.is_ordinary or cancels_elsewhere:
                joins |= self.analysis.or_joins_ahead[token.place]
        return joins

    def or_joins_now(self) -> int:
        """Return the OR-joins that some token is at, or can reach before its next wait state."""
        joins = 0
        for token in self.tokens:
            if self.net[token.place].role.is_live:
                joins |= self.analysis.or_joins_now[token.place]
        return joins
