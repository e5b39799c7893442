"""An inclusive join fires once no more tokens can come to it.

The last thing that it waits for may be a token that *turns away*: one that takes a flow from which
it can no longer get there. So such a token leaves a LEFT note with its instant, and the join fires
no sooner. Until the token rests it only *holds* the join, as it may yet abort the join's zone.
"""

from ..net import NOTES, NOWHERE, Net, Place, Transition, Wait
from . import macro_steps
from .mutable_marking import Board, Piece, RefusedError

_PASSING = (Wait.NOTHING, Wait.ENTRY, Wait.ABORT)


class InclusiveJoins:
    """With `can_hang`, a join looks at its branches only when a token arrives."""

    def __init__(self, net: Net, can_hang: bool) -> None:
        self.net, self.can_hang = net, can_hang
        # The joins at which the engine would have waited for ever, as ordered sets of nodes:
        self.hanging: dict[str, None] = {}
        self.far_sighted: dict[str, None] = {}

    def arrive(self, board: Board, piece: Piece) -> None:
        """A token that turned away from a join no longer matters once another comes after it."""
        join = self.net[piece.place]
        left = board.at(join.partners[0])
        if left and board.rank(left.macro_step) <= board.rank(piece.macro_step):
            board.pieces.remove(left)
        for other in board.pieces:
            if other.macro_step == piece.macro_step and not self.net[other.place].wait:
                other.holds &= ~join.bit
        piece.arrivals = 1 if join.full else 0

    def fire(self, board: Board, mover: Piece) -> None:
        """Settle the instant in which a join fires. An arrival comes last if it can."""
        join = self.net[mover.place]
        if join.is_far_sighted and self._waits_for_the_next_round(board, mover):
            self.far_sighted[join.node] = None
            raise RefusedError
        for piece in board.pieces:  # of joins that wait for each other, one fires once all do so
            is_awaited = board.analysis.joins_ahead[piece.place] & join.bit
            if is_awaited and self.net[piece.place].wait < NOTES:
                board.follow(mover, piece)
        left = board.at(join.partners[0])
        if left is None:
            return
        board.pieces.remove(left)
        if left.macro_step < mover.macro_step:
            return
        if left.macro_step > mover.macro_step and macro_steps.put_off(board, mover, join.zones):
            board.seal(left.macro_step, join.zones)
        elif self.can_hang:
            self.hanging[join.node] = None
            raise RefusedError
        else:
            board.unite(mover, left)

    def turned_from(self, board: Board, mover: Piece, transition: Transition) -> int:
        """The joins that other tokens wait at or can come to, and that the mover now cannot."""
        source, ahead = self.net[mover.place], board.analysis.joins_ahead
        joins = mover.holds
        if transition.skips:  # a branch that the split did take may be on its way there
            joins |= ahead[mover.place] & self._awaited_only_before(board, mover.macro_step)
        elif source.wait is not Wait.WATCH:
            joins |= ahead[mover.place] & ~source.bit
        for place in (transition.output, transition.continuation):
            if place != NOWHERE:
                joins &= ~ahead[place]
        return joins & board.joins_awaited(source.zones) if joins else 0

    def turn_away(self, board: Board, mover: Piece, joins: int, carrier: Piece | None) -> None:
        """`carrier` is the token that goes on in the mover's instant, if one does."""
        if carrier and _is_passing(self.net[carrier.place]):
            carrier.holds = joins
            return
        macro_steps.pin(board, mover)
        for note in board.analysis.bypass_markers(joins & board.joins_at_hand()):
            board.put(mover.moved(note, ()))

    def _waits_for_the_next_round(self, board: Board, mover: Piece) -> bool:
        """Whether the engine would wait for a token that can come only by way of a loop."""
        join = self.net[mover.place]
        if join.full and mover.arrivals == join.full:
            return False
        in_sight = board.analysis.joins_in_sight
        live = [piece for piece in board.pieces if self.net[piece.place].wait < Wait.ABORT]
        return any(in_sight[piece.place] & join.bit for piece in live)

    def _awaited_only_before(self, board: Board, macro_step: int) -> int:
        """The joins that tokens of earlier instants can come to, and no others."""
        ahead = board.analysis.joins_ahead
        now, earlier, others = board.rank(macro_step), 0, 0
        for piece in board.pieces:
            if self.net[piece.place].wait >= Wait.STOPPED:
                others |= piece.holds
            elif board.rank(piece.macro_step) < now:
                earlier |= ahead[piece.place]
            else:
                others |= ahead[piece.place]
        return earlier & ~others


def _is_passing(place: Place) -> bool:
    return not place.is_wait_state and place.wait in _PASSING
