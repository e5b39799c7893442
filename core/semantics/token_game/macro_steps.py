"""When a move happens.

The game plays one branch after another, so it may play the winner of a race before actions of the
losers that an engine must see first. It then *puts off* the winner's instant, to the end. That is
possible only while nothing builds on the instant, which is what `Token.sealed` keeps track of.
"""

from ..net import Transition, Wait
from .marking import HOLDING, NEW, PINNED
from .mutable_marking import Board, Piece, RefusedError


def act(board: Board, mover: Piece, action: Transition, beside: Piece | None) -> None:
    """The tester acts: a new instant begins, and the one that brought the token is sealed.

    If the mover is a watch, `beside` is the token at whose place its event fires.
    """
    rest = board.net[(beside or mover).place]
    winners = _winners(board, rest.zones)
    if _is_too_late(board, winners) or any(w.macro_step == mover.macro_step for w in winners):
        raise RefusedError
    board.seal(mover.macro_step, rest.zones)
    if rest.is_held or (beside and not rest.is_wait_state):
        _hold(board, mover, beside)
    else:
        mover.sealed = PINNED if board.analysis.is_pinned(rest, action) else 0
        for winner in winners:
            board.postpone(winner.macro_step)
    mover.macro_step = NEW
    if beside and not rest.is_wait_state:
        beside.place, beside.macro_step, beside.sealed = rest.hold, NEW, mover.sealed


def put_off(board: Board, mover: Piece, zones: int) -> bool:
    """Make the mover's instant the last but for those that abort it. False if it cannot be."""
    winners = _winners(board, zones)
    if mover.sealed & PINNED or _is_too_late(board, winners):
        return False
    for piece in (mover, *winners):
        board.postpone(piece.macro_step)
    return True


def pin(board: Board, mover: Piece) -> None:
    """Others can notice what the mover does, so its instant must stay where it is."""
    mover.sealed |= PINNED
    board.seal(mover.macro_step, 0)


def _hold(board: Board, mover: Piece, beside: Piece | None) -> None:
    """An automatic task waits for nothing else, so the action comes right after its instant."""
    if mover.sealed & HOLDING:
        raise RefusedError
    for piece in board.pieces:
        if piece.macro_step == mover.macro_step and piece is not beside:
            piece.sealed |= HOLDING
    board.follows = mover.macro_step
    mover.sealed |= PINNED


def _winners(board: Board, zones: int) -> list[Piece]:
    """The tokens that are about to abort one of these zones, the innermost first."""
    net = board.net
    winners = [piece for piece in board.waiting_for(Wait.ABORT) if net[piece.place].zone & zones]
    return sorted(winners, key=lambda winner: -net[winner.place].zones.bit_count())


def _is_too_late(board: Board, winners: list[Piece]) -> bool:
    """Whether a race is over: its winner's instant cannot be put off until after another."""
    return any(board.net[winner.place].is_sudden or winner.sealed for winner in winners)
