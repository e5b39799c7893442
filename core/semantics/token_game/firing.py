"""Make one move: settle when it happens, and put the tokens where its transition sends them."""

from typing import TYPE_CHECKING

from ..net import NOWHERE, Act, Wait
from . import macro_steps, signals
from .marking import CONTINUATION, NO_MACRO_STEP, OUTPUT, Marking, Mode, Move
from .mutable_marking import Board, Piece, RefusedError, piece_of
from .scheduler import Choice

if TYPE_CHECKING:
    from . import Game

MAX_COMPLETIONS = 2  # of one activity, that a compensation throw can undo


class Play:
    """The *mover* is the token that takes the transition. It is off the board meanwhile."""

    def __init__(self, game: "Game", state: Marking, choice: Choice) -> None:
        self.game, self.net, self.choice = game, game.net, choice
        self.transition = choice.transition
        pieces = [piece_of(token, (at,)) for at, token in enumerate(state)]
        others = [piece for at, piece in enumerate(pieces) if at not in choice.taken]
        self.board = Board(game.net, game.analysis, others)
        self.mover = pieces[choice.taken[0]]
        self.source = game.net[self.mover.place]
        for at in choice.taken[1:]:
            self.board.unite(self.mover, pieces[at])
        # A watch that merely lets its moment pass has nothing to do with the token beside it.
        is_timely = choice.beside >= 0 and (choice.transition.act or choice.transition.asks)
        self.beside = pieces[choice.beside] if is_timely else None
        self.waiting_since = self.mover.macro_step
        self.newer = [] if self.source.wait else pieces[choice.taken[0] + 1 :]
        self.latest_instant = max(token.macro_step for token in state)

    def result(self) -> Move | None:
        try:
            self._find_instant()
            self._move()
        except RefusedError:
            return None
        board, choice = self.board, self.choice
        now = self.mover.macro_step
        state, origins, waiting, ranked = board.state()
        beside = choice.beside if self.beside else -1
        timing = now, ranked, beside, board.follows, tuple(board.postponed)
        return Move(self.transition, state, choice.taken, origins, waiting, *timing)

    def _find_instant(self) -> None:
        board, mover, beside = self.board, self.mover, self.beside
        if beside:
            mover.macro_step, mover.sealed = beside.macro_step, beside.sealed
        if self.source.wait is Wait.SOME:
            self.game.joins.fire(board, mover)
        if mover.macro_step == NO_MACRO_STEP and self.source.wait < Wait.STOPPED:
            mover.macro_step, mover.sealed = (
                self.latest_instant,
                -1,
            )  # every bit: nothing may move it
        fails_by_itself = (
            beside and self.source.is_unbidden and not self.net[beside.place].is_wait_state
        )
        if self.transition.act and not fails_by_itself:
            macro_steps.act(board, mover, self.transition, beside)
        if self.game.analysis.is_noticed(self.transition):
            macro_steps.pin(board, mover)

    def _move(self) -> None:
        board, mover, transition = self.board, self.mover, self.transition
        target = self.net[transition.output] if transition.output != NOWHERE else None
        if self.source.wait is Wait.STOPPED:  # the test ends, with tokens left in an endless loop
            board.pieces.clear()
            return
        if transition.is_last_lap:
            mover.mode = Mode.LAST_LAP
        if transition.output == mover.place and not transition.hop:
            mover.mode, mover.origin = Mode.LISTENING, (OUTPUT,)
            board.put(mover)
        elif target and target.wait is Wait.STOPPED:
            self._put_others()
            self.game.races.lose(board, mover, transition.output)
        else:
            self._go()
        # Only a token that stops running can leave the stopped ones without a winner.
        runs_on = target and not target.wait and mover.mode is not Mode.LISTENING
        if not runs_on:
            self.game.races.settle(board)

    def _go(self) -> None:
        board, mover, transition = self.board, self.mover, self.transition
        joins = self.game.joins
        self._remove_spent()
        turned_from = joins.turned_from(board, mover, transition)
        if transition.output != NOWHERE and self.net[transition.output].wait is Wait.ABORT:
            is_alone = (
                not (board.pieces or transition.extra_outputs)
                and transition.continuation == NOWHERE
            )
            self.game.races.win(board, mover, self.net[transition.output], turned_from, is_alone)
        stays = self._put_others()
        goes = None
        if transition.output != NOWHERE:
            is_report = transition.needs == transition.output  # a handler leaves no trace in a path
            goes = mover.moved(transition.output, () if is_report else (OUTPUT,))
            self._put(goes)
        if turned_from:
            carrier = stays if stays and stays.macro_step == mover.macro_step else goes
            joins.turn_away(board, mover, turned_from, carrier)
        if self.newer:  # a token that others have let go first is still older than they are
            board.pieces.sort(key=lambda piece: piece in self.newer)
        if transition.signal:
            signals.broadcast(board, mover, transition.signal)
        elif self.source.turn or (stays and self.net[stays.place].turn):
            board.pieces.sort(key=lambda piece: self.net[piece.place].turn)

    def _remove_spent(self) -> None:
        """What the move puts an end to: the losers of its race, some notes, or a scope's work."""
        board, source, transition = self.board, self.source, self.transition
        if source.wait is Wait.ABORT:
            self._vacate(self.game.races.clear(board, self.mover))
        elif source.wait is Wait.ENTRY:
            # A throw inside a scope undoes only this visit's work, which no note can tell apart.
            for note in board.waiting_for(Wait.DONE):
                if self.net[note.place].zone & source.zone:
                    note.mode = Mode.TOO_MANY
        if transition.needs not in (NOWHERE, transition.output):
            board.pieces.remove([p for p in board.pieces if p.place == transition.needs][-1])
        if transition.hop and transition.output != NOWHERE and transition.continuation == NOWHERE:
            self._vacate(source.zones & ~self.net[transition.output].zones)

    def _vacate(self, zones: int) -> None:
        """UML lets a token out of a scope without passing its end. The scope ends no sooner."""
        for end in self.board.waiting_for(Wait.EXIT) if zones else ():
            if self.net[end.place].zone & zones:
                self.board.follow(end, self.mover)

    def _put_others(self) -> Piece | None:
        """Put the tokens that the transition opens. Give the one that stays, if one does."""
        mover, transition = self.mover, self.transition
        for place in transition.extra_outputs:
            opened = mover.moved(place, (CONTINUATION,))
            if self.net[place].wait is not Wait.UNDO:
                opened.mode = Mode.USUAL
            if self.net[place].wait in (Wait.EXIT, Wait.DONE):  # no token has come this way yet
                opened.macro_step, opened.sealed, opened.origin = NO_MACRO_STEP, 0, ()
            self._put(opened)
        if transition.continuation == NOWHERE:
            return None
        stays = mover.moved(transition.continuation, (CONTINUATION,))
        if transition.act is Act.ASIDE and not self.source.is_held:
            stays.macro_step = self.waiting_since  # its other timers have been running since then
        self._put(stays)
        return stays

    def _put(self, piece: Piece) -> None:
        board, place = self.board, self.net[piece.place]
        if place.wait is Wait.SOME:
            self.game.joins.arrive(board, piece)
        elif place.wait is Wait.DONE:
            earlier = [other for other in board.pieces if other.place == piece.place]
            if len(earlier) == MAX_COMPLETIONS:
                earlier[-1].mode = Mode.TOO_MANY
                return
        elif place.wait is Wait.WATCH:
            if board.at(piece.place):
                return
        elif place.wait not in (Wait.EXIT, Wait.UNDO):
            most = self.game.cap + 1 if place.wait else self.game.cap
            if sum([other.place == piece.place for other in board.pieces]) >= most:
                self.game.capped[place.node] = None
                raise RefusedError
        board.put(piece)
