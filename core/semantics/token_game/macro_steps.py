"""When a move happens: beginning, committing and deferring macro-steps.

The game moves one branch after another. So it may move the winner of a race before actions of the
losers that an engine must see first. It then *defers* the winner's macro-step to the end. In
`start > and > a > stop; and > b > c > end`, the game completes `a` first, and its token waits to
cancel the process. When the tester then completes `b` and `c`, the macro-step of `a` is deferred
each time. The test reads: start, `b`, `c`, `a`.

That is possible only while no other move relies on the macro-step. Once one does, the macro-step is
*committed*, as `Token.commitment` records. It is then fixed in order, and its remaining tokens may
not cancel a region in which the tester has acted since. So in `start > and > a > end; and > stop`,
no run completes `a`: the macro-step of the start would have cancelled it.
"""

from ..net import Transition
from ..roles import Cancellation
from .marking import FIXED_IN_ORDER, HAS_HELD_TASK, NEW, UNCOMMITTED
from .mutable_marking import MutableMarking, MutableToken, RefusedError


def begin(
    marking: MutableMarking, mover: MutableToken, action: Transition, beside: MutableToken | None
) -> None:
    """Begin a new macro-step for a tester's action, and commit the one that brought the token.

    Any winners that are about to cancel the token are deferred until after the action. If they
    cannot be, the move is refused. If the mover is a subscription, `beside` is the token at whose
    place its event fires.
    """
    place = marking.net[(beside or mover).place]
    winners = _winners(marking, place.regions)
    if _is_race_over(marking, winners):
        raise RefusedError
    if any(winner.macro_step == mover.macro_step for winner in winners):
        raise RefusedError  # the token is cancelled in the very macro-step that brings it
    marking.commit(mover.macro_step, place.regions)
    is_held_now = beside is not None and not place.is_wait_state
    if place.is_held or is_held_now:
        _follow_at_once(marking, mover, beside)
    else:
        can_defer = marking.analysis.can_defer(place, action)
        mover.commitment = UNCOMMITTED if can_defer else FIXED_IN_ORDER
        for winner in winners:
            marking.defer(winner.macro_step)
    mover.macro_step = NEW
    if beside and is_held_now:
        beside.place = place.held_at
        beside.join_macro_step_of(mover)


def try_to_defer(marking: MutableMarking, mover: MutableToken, regions: int) -> bool:
    """Make the mover's macro-step the last but for those that cancel some regions, if it can be.

    Return whether it was deferred.
    """
    winners = _winners(marking, regions)
    if mover.commitment.is_fixed or _is_race_over(marking, winners):
        return False
    for token in (mover, *winners):
        marking.defer(token.macro_step)
    return True


def fix_in_order(marking: MutableMarking, mover: MutableToken) -> None:
    """Keep the mover's macro-step from being deferred, because other branches can observe it."""
    mover.commitment |= FIXED_IN_ORDER
    marking.commit(mover.macro_step, regions=0)


def _follow_at_once(
    marking: MutableMarking, mover: MutableToken, beside: MutableToken | None
) -> None:
    """Order an action at a held task right after the macro-step that brought the task's token.

    An automatic task waits for nothing else. A macro-step may hold only one task, because a signal
    would make the order of two observable.
    """
    if mover.commitment.has_held_task:
        raise RefusedError
    for token in marking.tokens:
        if token.macro_step == mover.macro_step and token is not beside:
            token.commitment |= HAS_HELD_TASK
    marking.follows = mover.macro_step
    mover.commitment |= FIXED_IN_ORDER


def _winners(marking: MutableMarking, regions: int) -> list[MutableToken]:
    """Return the tokens that are about to cancel one of some regions, the innermost first."""
    net = marking.net
    winners = []
    for token in marking.tokens:
        role = net[token.place].role
        if isinstance(role, Cancellation) and role.region & regions:
            winners.append(token)
    # The deeper a place is nested, the more regions it is in.
    return sorted(winners, key=lambda winner: -net[winner.place].regions.bit_count())


def _is_race_over(marking: MutableMarking, winners: list[MutableToken]) -> bool:
    """Return whether some winner's macro-step cannot be deferred until after another."""
    for winner in winners:
        is_immediate = marking.net[winner.place].role_as(Cancellation).is_immediate
        if is_immediate or winner.commitment != UNCOMMITTED:
            return True
    return False
