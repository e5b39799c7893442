"""Races: one token aborts a zone, and the others in it lose.

The winner waits at an ABORT place until each loser has stopped for good, at a rest of its choice.
Where a token stopped is forgotten. One STOPPED token stands for all of them in a zone, and for the
tokens that wait at joins which can now never fire. So a race adds only two kinds of state to those
of a run without it: some token has stopped, and some token has won.
"""

from typing import NamedTuple

from ..net import NOTES, Net, Place, Wait, outputs_of
from . import macro_steps
from .marking import CONTINUATION, NEW, NO_MACRO_STEP, Mode
from .mutable_marking import Board, Piece, RefusedError


class Outlook(NamedTuple):
    """What the live tokens can still do, given a STOPPED one."""

    can_win: bool
    passable: frozenset[int]  # the places of those that wait at a join, if it can fire


class Races:
    def __init__(self, net: Net) -> None:
        self.net = net
        self._outlooks: dict[tuple[frozenset[int], int, int], Outlook] = {}

    def win(self, board: Board, winner: Piece, abort: Place, holds: int, is_alone: bool) -> None:
        """A token sets out to abort a zone. The rest of its instant, in the zone, never happens.

        `holds` are the inclusive joins from which it thereby turns away.
        """
        net, source = self.net, self.net[winner.place]
        losers = [piece for piece in board.pieces if net[piece.place].zones & abort.zone]
        if winner.sealed & abort.zone or self._has_rival(board, source, abort, losers):
            raise RefusedError
        for piece in losers:
            place = net[piece.place]
            if piece.macro_step != winner.macro_step:
                continue
            if place.wait is Wait.LEFT:
                holds |= place.bit
            elif place.wait < Wait.STOPPED:
                board.pieces.remove(piece)
                piece.macro_step, piece.mode = NO_MACRO_STEP, Mode.USUAL
                self.stop(board, piece, place.stop)
        may_be_entered = abort.is_patient and not is_alone
        if any(net[piece.place].wait < NOTES for piece in losers) or may_be_entered:
            # Until its last action the winner rests, and holds up the joins on its way.
            stop = source.stop if source.zones & abort.zone else abort.stop
            self.stop(board, Piece(stop, NO_MACRO_STEP, 0, holds, Mode.WINNER), stop)
        if not abort.is_sudden or winner.macro_step != NEW:
            macro_steps.put_off(board, winner, abort.zones)

    def _has_rival(self, board: Board, source: Place, abort: Place, losers: list[Piece]) -> bool:
        """Whether another winner would be ended by this abort, or would end it on its way."""
        for rival in (self.net[piece.place] for piece in board.waiting_for(Wait.ABORT)):
            if rival.zones & abort.zone or (rival.zone & source.zones & ~abort.zones):
                return True
        return any(piece.mode is Mode.WINNER for piece in losers)

    def clear(self, board: Board, winner: Piece) -> int:
        """The abort itself: empty the winner's zone. Give the zones that its losers were in."""
        zone, vacated = self.net[winner.place].zone, 0
        for piece in list(board.pieces):
            place = self.net[piece.place]
            if place.zones & zone:
                board.pieces.remove(piece)
                if place.wait < NOTES:
                    winner.holds |= piece.holds | board.analysis.joins_ahead[piece.place]
                    vacated |= place.zones
        return vacated

    def lose(self, board: Board, loser: Piece, stop: int) -> None:
        """A token stops. If it waited for the region's event that ends it, its path runs on there.

        Otherwise that one event would need a test for each branch of a fork, all of them alike.
        """
        awaited = {way.output for way in self.net[loser.place].transitions if way.fires}
        for winner in board.waiting_for(Wait.ABORT):
            if winner.place in awaited:
                winner.origin += (CONTINUATION,)
        self.stop(board, loser, stop)

    def stop(self, board: Board, piece: Piece, stop: int) -> None:
        """Let a STOPPED token stand for a piece that has been taken off the board.

        Its mode is LAST_LAP only while all that it stands for have stopped in endless loops, as
        those need no winner. Of their timers it keeps the one that runs out first.
        """
        timers = (self.net[piece.place].timers or piece.timers) if piece.macro_step >= 0 else 0
        holds = piece.holds | board.analysis.joins_ahead[piece.place]
        stopped = board.at(stop)
        if stopped is None:
            stopped = Piece(stop, NO_MACRO_STEP, 0, 0, Mode.LAST_LAP)
            board.pieces.append(stopped)
        stopped.holds |= holds
        if piece.mode is not Mode.LAST_LAP and stopped.mode is not Mode.WINNER:
            stopped.mode = Mode.WINNER if piece.mode is Mode.WINNER else Mode.USUAL
        if timers and (not stopped.timers or piece.macro_step <= stopped.macro_step):
            timers |= stopped.timers if piece.macro_step == stopped.macro_step else 0
            stopped.macro_step, stopped.timers = piece.macro_step, timers & -timers

    def settle(self, board: Board) -> None:
        """Forget all that the stopped tokens doom. Refuse if no abort can come to end them."""
        pending = board.waiting_for(Wait.STOPPED)
        while pending:
            stopped = pending.pop()
            outlook = self._outlook(board, stopped)
            if not outlook.can_win and stopped.mode is not Mode.LAST_LAP:
                raise RefusedError
            self._absorb_doomed(board, stopped, outlook)
            if self._hoist(board, stopped):
                pending = board.waiting_for(Wait.STOPPED)

    def _absorb_doomed(self, board: Board, stopped: Piece, outlook: Outlook) -> None:
        zones = self.net[stopped.place].zones
        for piece in list(board.pieces):
            place = self.net[piece.place]
            is_join = place.wait in (Wait.ALL, Wait.SOME) and not zones & ~place.zones
            if is_join and piece.place not in outlook.passable:
                board.pieces.remove(piece)
                piece.mode = Mode.LAST_LAP if stopped.mode is Mode.LAST_LAP else Mode.USUAL
                self.stop(board, piece, place.stop)

    def _hoist(self, board: Board, stopped: Piece) -> bool:
        """If all tokens in a sub-process have stopped, one outside it stands for them all."""
        stop = self.net[stopped.place]
        if not stop.partners:
            return False
        inside = [piece for piece in board.pieces if self.net[piece.place].zones & stop.zone]
        blocked = 0  # the zones that a stopped token keeps from ending
        for piece in board.waiting_for(Wait.STOPPED):
            blocked |= self.net[piece.place].zones
        for piece in inside:
            place = self.net[piece.place]
            is_stuck = place.wait is Wait.EXIT and place.zone & blocked
            is_spent = is_stuck or place.wait is Wait.STOPPED or place.wait >= NOTES
            if not is_spent or place.hears or (place.is_optional and place.transitions):
                return False
        for piece in inside:
            board.pieces.remove(piece)
            if self.net[piece.place].wait is Wait.STOPPED:
                self.stop(board, piece, stop.partners[0])
            elif self.net[piece.place].timers:  # a watch, whose timer runs on
                piece.mode = stopped.mode
                self.stop(board, piece, stop.partners[0])
        return True

    def _outlook(self, board: Board, stopped: Piece) -> Outlook:
        net = self.net
        live = frozenset(p.place for p in board.pieces if net[p.place].wait is not Wait.STOPPED)
        key = live, stopped.place, stopped.holds
        if key not in self._outlooks:
            self._outlooks[key] = self._explore(board, *key)
        return self._outlooks[key]

    def _explore(self, board: Board, live: frozenset[int], stop: int, holds: int) -> Outlook:
        """Follow every transition, up to the joins that lack the stopped token and the aborts."""
        net, zones = self.net, self.net[stop].zones
        can_win, reached = False, set(live)
        passable: set[int] = set()
        queue = list(live)
        joins = {number for number in live if net[number].wait in (Wait.ALL, Wait.SOME)}
        for number in queue:
            if can_win and joins <= passable:
                break
            place = net[number]
            if place.wait is Wait.ABORT and place.zone & zones:
                can_win = True
                continue
            if place.wait in (Wait.EXIT, Wait.UNDO) and place.zone & zones:
                continue
            if place.wait is Wait.SOME and place.bit & holds and not zones & ~place.zones:
                continue
            if place.wait is Wait.ALL and not reached.issuperset(place.partners):
                continue
            passable.update(place.partners if place.wait is Wait.ALL else (number,))
            for way in place.transitions:
                for target in (*outputs_of(way), *board.analysis.woken.get(way.signal, ())):
                    if target not in reached:
                        reached.add(target)
                        queue.append(target)
        return Outlook(can_win, frozenset(passable & joins))
