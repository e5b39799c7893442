"""Broadcast a signal. It wakes every token that waits for it now, and is not kept."""

from ..net import Wait
from .marking import CONTINUATION, OUTPUT, Mode
from .mutable_marking import Board, Piece, RefusedError


def broadcast(board: Board, thrower: Piece, signal: int) -> None:
    woken = []
    for piece in board.pieces:
        hears = board.net[piece.place].hears
        is_own = piece.origin in ((OUTPUT,), (CONTINUATION,))
        if hears and signal in hears and not is_own:
            woken.append((piece, hears[signal]))
        elif _is_overtaken(board, piece, thrower, signal):
            raise RefusedError
    for piece, target in reversed(woken):
        if board.rank(piece.macro_step) > board.rank(thrower.macro_step):
            raise RefusedError  # it has yet to get there
        if board.net[piece.place].wait is Wait.WATCH:
            _resume(board, board.net[piece.place].zone, thrower.macro_step)
        board.pieces.remove(piece)
        board.pieces.append(thrower.moved(target, piece.origin))


def _is_overtaken(board: Board, piece: Piece, thrower: Piece, signal: int) -> bool:
    """Whether a token of an earlier instant is still on its way to a catcher of the signal."""
    place = board.net[piece.place]
    if (
        place.is_wait_state
        or place.wait
        or board.rank(piece.macro_step) >= board.rank(thrower.macro_step)
    ):
        return False
    return bool(board.analysis.topics_ahead[piece.place] & signal)


def _resume(board: Board, zone: int, macro_step: int) -> None:
    """The tokens that kept a scope open for its event to hear the signal may now go on."""
    for piece in board.pieces:
        if piece.mode is Mode.LISTENING and board.net[piece.place].zones & zone:
            piece.mode, piece.macro_step = Mode.USUAL, macro_step
