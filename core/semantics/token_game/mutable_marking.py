"""The tokens while one move is being made, and how they become a state again."""

from msgspec import Struct

from ..net import NOTES, Net, Wait
from .marking import NEW, NO_MACRO_STEP, PINNED, Marking, Mode, Token
from .static_analysis import StaticAnalysis

_GATHERING = frozenset({Wait.SOME, Wait.EXIT, Wait.UNDO, Wait.LEFT})  # tokens there become one
_TIMELESS = frozenset({Wait.STOPPED, Wait.WATCH, Wait.DONE})  # only a timer cares when they came


class RefusedError(Exception):
    """No order of the instants could explain the move, or it passes the cap on tokens."""


class Piece(Struct, eq=False):
    """A token that can be changed. Its instant is one of the state before the move, or NEW."""

    place: int
    macro_step: int
    sealed: int
    holds: int
    mode: Mode
    timers: int = 0
    arrivals: int = 0
    origin: tuple[int, ...] = ()

    def moved(self, place: int, origin: tuple[int, ...]) -> "Piece":
        return Piece(place, self.macro_step, self.sealed, 0, self.mode, origin=origin)


def piece_of(token: Token, origin: tuple[int, ...]) -> Piece:
    where = token.place, token.macro_step, token.sealed, token.holds
    return Piece(*where, token.mode, token.timers, token.arrivals, origin)


class Board:
    def __init__(self, net: Net, analysis: StaticAnalysis, pieces: list[Piece]) -> None:
        self.net, self.analysis, self.pieces = net, analysis, pieces
        self.follows = NO_MACRO_STEP  # as in `Move`
        self.postponed: list[int] = []

    def rank(self, macro_step: int) -> float:
        """Higher for an instant that is later, once this move has been made."""
        if macro_step in self.postponed:
            return NEW + 1 + self.postponed.index(macro_step)
        return (
            self.follows + 0.5
            if macro_step == NEW and self.follows != NO_MACRO_STEP
            else macro_step
        )

    def postpone(self, macro_step: int) -> None:
        self.postponed = [*(other for other in self.postponed if other != macro_step), macro_step]

    def at(self, place: int) -> Piece | None:
        for piece in self.pieces:
            if piece.place == place:
                return piece
        return None

    def waiting_for(self, wait: Wait) -> list[Piece]:
        net = self.net
        return [piece for piece in self.pieces if net[piece.place].wait is wait]

    def seal(self, macro_step: int, zones: int) -> None:
        """Something later now builds on an instant, in these zones."""
        for piece in self.pieces:
            if piece.macro_step == macro_step:
                around = self.net[piece.place].zones | self.analysis.open_zones
                piece.sealed |= PINNED | (zones & around)

    def put(self, piece: Piece) -> None:
        place = self.net[piece.place]
        if place.wait in _GATHERING and (there := self.at(piece.place)):
            self.unite(there, piece)
            there.origin += piece.origin
            there.arrivals = min(there.arrivals + piece.arrivals, place.full)
            return
        self.pieces.append(piece)
        if place.wait is Wait.ALL:
            # Only the latest arrival matters, so the first inbox with a token keeps its instant.
            firsts: dict[int, Piece] = {}
            for other in self.pieces:
                if self.net[other.place].partners is place.partners:
                    firsts.setdefault(other.place, other)
            keeper = firsts.pop(min(firsts))
            for other in firsts.values():
                if other.macro_step != NO_MACRO_STEP:
                    self.unite(keeper, other)
                    other.macro_step, other.sealed = NO_MACRO_STEP, 0

    def unite(self, keeper: Piece, other: Piece) -> None:
        """Tokens that go on as one do so in the later of their instants."""
        keeper.mode = max(keeper.mode, other.mode)
        self.follow(keeper, other)

    def follow(self, keeper: Piece, other: Piece) -> None:
        """Let a token go on no sooner than another's instant."""
        if keeper.macro_step == other.macro_step:
            keeper.sealed |= other.sealed
            return
        earlier = other.macro_step
        if self.rank(other.macro_step) > self.rank(keeper.macro_step):
            earlier, keeper.macro_step, keeper.sealed = (
                keeper.macro_step,
                other.macro_step,
                other.sealed,
            )
        if earlier != NO_MACRO_STEP:
            self.seal(earlier, self.net[keeper.place].zones)

    def joins_awaited(self, zones: int) -> int:
        """The inclusive joins at which a token waits, or to which one can come before any of some
        zones is aborted."""
        ahead, joins = self.analysis.joins_ahead, 0
        for piece in self.pieces:
            place = self.net[piece.place]
            if place.wait < Wait.ABORT or (place.wait is Wait.ABORT and not place.zone & zones):
                joins |= ahead[piece.place]
        return joins

    def joins_at_hand(self) -> int:
        """The inclusive joins at which a token waits, or to which one can come with no rest."""
        now, joins = self.analysis.joins_now, 0
        for piece in self.pieces:
            if self.net[piece.place].wait < Wait.STOPPED:
                joins |= now[piece.place]
        return joins

    def state(self) -> tuple[Marking, tuple[tuple[int, ...], ...], int, tuple[int, ...]]:
        """The state, the origins of its tokens, how many of them wait, and its instants."""
        net = self.net
        waiting: list[Piece] = []
        running: list[Piece] = []
        for piece in self.pieces:
            is_waiting = net[piece.place].wait or piece.mode is Mode.LISTENING
            (waiting if is_waiting else running).append(piece)
        if any(net[piece.place].wait >= NOTES for piece in waiting):
            waiting = self._without_stale_notes(waiting)
        # DONE notes stay in the order of their making.
        waiting.sort(key=lambda piece: -1 if net[piece.place].wait is Wait.DONE else piece.place)
        pieces = waiting + running
        self._forget(pieces)
        macro_steps = sorted(
            {piece.macro_step for piece in pieces} - {NO_MACRO_STEP}, key=self.rank
        )
        number = {macro_step: rank for rank, macro_step in enumerate(macro_steps)} | {
            NO_MACRO_STEP: NO_MACRO_STEP
        }
        state = [
            Token(p.place, number[p.macro_step], p.sealed, p.holds, p.mode, p.timers, p.arrivals)
            for p in pieces
        ]
        return tuple(state), tuple([p.origin for p in pieces]), len(waiting), tuple(macro_steps)

    def _without_stale_notes(self, waiting: list[Piece]) -> list[Piece]:
        net = self.net
        occupied = 0
        for piece in self.pieces:
            if net[piece.place].wait < NOTES:
                occupied |= net[piece.place].zones

        def matters(piece: Piece) -> bool:
            place = net[piece.place]
            if place.wait is Wait.WATCH:
                return bool(place.zone & occupied)
            if place.wait is Wait.LEFT:
                return bool(place.bit & self.joins_at_hand())
            if place.wait is Wait.DONE and occupied:
                ahead = self.analysis.undone_ahead
                return any(ahead[other.place] >> piece.place & 1 for other in self.pieces)
            return place.wait < NOTES

        return list(filter(matters, waiting))

    def _forget(self, pieces: list[Piece]) -> None:
        """Drop what no later move can ask about, so that states which differ only in it are one."""
        sight = self.analysis
        for piece in pieces:
            place = self.net[piece.place]
            if piece.holds:
                piece.holds &= self.joins_awaited(place.zones)
            if piece.timers and not self._is_timer_awaited(piece):
                piece.timers = 0
            is_timeless = place.wait in _TIMELESS or piece.mode is Mode.LISTENING
            is_timeless = is_timeless and not (place.timers or piece.timers)
            if is_timeless or (place.wait is Wait.EXIT and self._is_early_for_sure(piece)):
                piece.macro_step, piece.sealed = NO_MACRO_STEP, 0
            if piece.sealed:
                piece.sealed &= sight.seals[piece.place]

    def _is_early_for_sure(self, ended: Piece) -> bool:
        """Whether nothing can ask when a token came to a scope's end.

        That is so if no other token shares its instant, and one inside the scope still rests: the
        action that moves that one comes later, and the scope ends no sooner.
        """
        if ended.macro_step == NO_MACRO_STEP:
            return False
        zone, is_busy = self.net[ended.place].zone, False
        for piece in self.pieces:
            place = self.net[piece.place]
            if piece.macro_step == ended.macro_step and piece is not ended:
                return False
            is_busy = is_busy or bool(
                place.is_wait_state and not place.is_held and place.zones & zone
            )
        return is_busy

    def _is_timer_awaited(self, stopped: Piece) -> bool:
        outrun = self.analysis.outrun_now
        together = (piece for piece in self.pieces if piece.macro_step == stopped.macro_step)
        return any(outrun[piece.place] & stopped.timers for piece in together)
