"""Bring the tokens after a move into a normal form, so that equivalent markings are equal.

All that no later move can depend on is dropped. That keeps the reachability graph small.
"""

from ..roles import CompensationRecord, OrJoinBypass, ScopeExit, Stopped, Subscription
from .marking import NO_MACRO_STEP, UNCOMMITTED, Marking, Mode, Token
from .mutable_marking import MutableMarking, MutableToken

_TIMELESS = (Stopped, Subscription, CompensationRecord)  # only a timer cares when such a token came


def normalise(marking: MutableMarking) -> tuple[list[MutableToken], int]:
    """Return the tokens that matter, in the order of a `Marking`, and how many are blocked."""
    net = marking.net
    blocked: list[MutableToken] = []
    active: list[MutableToken] = []
    for token in marking.tokens:
        if net[token.place].role.is_blocking or token.mode is Mode.LISTENING:
            blocked.append(token)
        else:
            active.append(token)
    if blocked:
        blocked = _sorted(marking, _without_stale_markers(marking, blocked))
    tokens = blocked + active
    for token in tokens:
        _forget_history(marking, token)
    return tokens, len(blocked)


def freeze(marking: MutableMarking, tokens: list[MutableToken]) -> tuple[Marking, tuple[int, ...]]:
    """Return some tokens as a `Marking` with renumbered macro-steps, and the old numbers."""
    old_numbers = sorted({token.macro_step for token in tokens} - {NO_MACRO_STEP}, key=marking.rank)
    renumbered = {old: new for new, old in enumerate(old_numbers)}
    renumbered[NO_MACRO_STEP] = NO_MACRO_STEP
    frozen = [
        Token(
            token.place,
            renumbered[token.macro_step],
            token.commitment,
            token.holds,
            token.mode,
            token.timers,
            token.arrivals,
        )
        for token in tokens
    ]
    return tuple(frozen), tuple(old_numbers)


def _sorted(marking: MutableMarking, blocked: list[MutableToken]) -> list[MutableToken]:
    """Sort tokens by place. Compensation records come first, and keep the order of completion."""

    def key(token: MutableToken) -> int:
        is_record = isinstance(marking.net[token.place].role, CompensationRecord)
        return -1 if is_record else token.place

    return sorted(blocked, key=key)


def _without_stale_markers(
    marking: MutableMarking, blocked: list[MutableToken]
) -> list[MutableToken]:
    """Return the blocked tokens without the marker tokens that can no longer matter."""
    net = marking.net
    if not any(net[token.place].role.is_marker for token in blocked):
        return blocked
    occupied = 0  # the regions that hold more than marker tokens
    for token in marking.tokens:
        if not net[token.place].role.is_marker:
            occupied |= net[token.place].regions

    def matters(token: MutableToken) -> bool:
        role = net[token.place].role
        if isinstance(role, Subscription):
            return bool(role.region & occupied)
        if isinstance(role, OrJoinBypass):
            return bool(role.bit & marking.or_joins_now())
        if isinstance(role, CompensationRecord):
            return bool(occupied) and _can_be_compensated(marking, token)
        return True

    return [token for token in blocked if matters(token)]


def _can_be_compensated(marking: MutableMarking, record: MutableToken) -> bool:
    """Return whether some token can still reach a throw that consumes a compensation record."""
    bit = 1 << record.place
    return any(marking.analysis.records_ahead[token.place] & bit for token in marking.tokens)


def _forget_history(marking: MutableMarking, token: MutableToken) -> None:
    """Clear each field of a token that no later move can ask about."""
    place = marking.net[token.place]
    if token.holds:
        token.holds &= marking.or_joins_ahead(place.regions)
    if token.timers and not _can_preempt_a_timer(marking, token):
        token.timers = 0
    if isinstance(place.role, _TIMELESS) or token.mode is Mode.LISTENING:
        if not (place.timers or token.timers):
            token.forget_macro_step()
    elif isinstance(place.role, ScopeExit) and _is_surely_not_last(marking, token, place.role):
        token.forget_macro_step()
    if token.commitment != UNCOMMITTED:
        token.commitment &= marking.analysis.relevant_commitments[token.place]


def _is_surely_not_last(marking: MutableMarking, ended: MutableToken, role: ScopeExit) -> bool:
    """Return whether it cannot matter when a token came to a scope's exit.

    That is so if no other token shares its macro-step, and one inside the scope is at a wait state.
    The action that moves that one comes later, and the scope ends no sooner.
    """
    if ended.macro_step == NO_MACRO_STEP or role.is_open:
        return False
    is_scope_busy = False
    for token in marking.tokens:
        if token.macro_step == ended.macro_step and token is not ended:
            return False
        place = marking.net[token.place]
        if place.regions & role.region and place.is_wait_state and not place.is_held:
            is_scope_busy = True
    return is_scope_busy


def _can_preempt_a_timer(marking: MutableMarking, stopped: MutableToken) -> bool:
    """Return whether a stopped token's timer runs out before one that begins in its macro-step."""
    earlier_timers = marking.analysis.earlier_timers_now
    together = (token for token in marking.tokens if token.macro_step == stopped.macro_step)
    return any(earlier_timers[token.place] & stopped.timers for token in together)
