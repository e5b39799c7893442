"""Put the moves of a walk in the order in which an engine makes them.

The token game moves one branch after another, and records the macro-step of each move. Here the
moves are sorted by macro-step, and within one by *micro-step*: all tokens go as far as they can,
then an automatic task completes and its token goes as far as it can, and so on.

In `start > and > x > a; and > b`, the game takes the flows to `x`, to `a`, and only then to `b`.
An engine takes those to `x` and `b` in one micro-step, and the one to `a` in the next.

A marking forgets most of a token's history. So the walk is replayed, to learn which hops led to
each hop, and during which macro-steps each token waits.
"""

from itertools import count
from operator import attrgetter

from msgspec import Struct

from ..model.script import HopKind
from ..semantics.net import Net, Place
from ..semantics.reachability import Arc, Walk
from ..semantics.roles import NOWHERE, AndJoinInput, Cancellation, Precedence, ScopeExit, Stopped
from ..semantics.token_game.marking import (
    ALONE,
    NEW,
    NO_MACRO_STEP,
    NO_POSITION,
    Marking,
    Move,
    Token,
)


class Firing(Struct, eq=False, gc=False):
    """One move of one walk."""

    arc: Arc
    micro_step: int  # higher for a later one in the same macro-step; no two macro-steps share one
    at: Place  # where the token is; for a subscription, the token at whose place its event fires
    causes: tuple["Firing", ...]  # the latest firings with a hop that brought its tokens here


class MacroStep(Struct, eq=False):
    """An action by the tester, which is its first firing, and all that follows by itself."""

    rank: tuple[int, ...]  # a sort key; a longer one comes right after the one that it extends
    firings: list[Firing]
    last_micro_step: int = 0
    is_race: bool = False  # with a cancellation, a signal or a handler, it keeps the game's order
    is_steered: bool = False  # some arc of it asks something of the variables
    waiting: tuple[str, ...] = ()  # the nodes at which tokens wait afterwards
    lasting: tuple[str, ...] = ()  # those of them whose tokens waited before it too


class _Stay(Struct, eq=False):
    """A token at a wait state, from the macro-step that brings it to the one that takes it away."""

    place: Place
    since: MacroStep
    until: MacroStep | None = None
    stopped_at: int = NOWHERE  # the place of the token that stands for it, once it has stopped


class _History(Struct):
    """What is known of one token."""

    causes: tuple[Firing, ...] = ()  # as in `Firing`
    macro_step: MacroStep | None = None  # that of its latest move
    micro_step: int = 0  # likewise
    stay: _Stay | None = None  # if it is at a wait state


def linearise(walk: Walk, net: Net) -> list[MacroStep]:
    """Return the macro-steps of a walk, each with its firings, all in an engine's order."""
    replay = _Replay(net)
    for arc in walk:
        replay.follow(arc)
    macro_steps = sorted(replay.macro_steps, key=attrgetter("rank"))
    for macro_step in macro_steps:
        if not macro_step.is_race:
            macro_step.firings.sort(key=attrgetter("micro_step"))
    _list_waiting_nodes(macro_steps, replay.stays)
    return macro_steps


def _list_waiting_nodes(macro_steps: list[MacroStep], stays: list[_Stay]) -> None:
    """Fill in `waiting` and `lasting` of some macro-steps, which are in order."""
    index = {macro_step: number for number, macro_step in enumerate(macro_steps)}
    for stay in stays:
        end = index[stay.until] if stay.until else len(macro_steps)
        for macro_step in macro_steps[index[stay.since] : end]:
            macro_step.waiting += (stay.place.node,)
            if macro_step is not stay.since:
                macro_step.lasting += (stay.place.node,)


class _Replay:
    """Follows a walk in the game's order, with a history for each token of the current marking."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.macro_steps: list[MacroStep] = []  # all so far
        self.stays: list[_Stay] = []  # likewise
        self._clock = count()  # gives ranks and micro-steps their rising numbers
        self._marking: Marking = (Token(0),)
        self._histories = [_History()]  # by position in the marking
        self._current: list[MacroStep] = []  # by their numbers in the marking
        self._stays_of_stopped: list[_Stay] = []  # they last until their region is cancelled

    def follow(self, arc: Arc) -> None:
        """Add the firing for an arc to its macro-step, and move on to the next marking."""
        move = arc.move
        source = self._place_at(move.taken[0])
        if len(move.taken) == 1:
            history = self._histories[move.taken[0]]
        else:
            history = _merged([self._histories[position] for position in move.taken])
        now = self._macro_step_of(move)
        micro_step = self._micro_step_of(move, source, history, now)
        at = source
        if move.beside != NO_POSITION:
            at = self._place_at(move.beside)
            if move.macro_step == NEW and not at.is_wait_state:  # the task is held for this event
                self._histories[move.beside].stay = self._add_stay(at, self._current[move.follows])
        firing = Firing(arc, micro_step, at, history.causes)
        now.firings.append(firing)
        if arc.steering:
            now.is_steered = True
            if arc.steering.is_race:
                self._hold_back_others(now, micro_step)
        if _can_affect_other_branches(move, source):
            now.is_race = True

        output = _History((firing,) if move.transition.hop else history.causes, now, micro_step)
        continuation = _History(history.causes, now, micro_step)
        if history.stay:
            self._end_or_pass_on(history.stay, move, now, output, continuation)
        if len(self._marking) == 1 and move.origins == ALONE:  # by far the most usual case
            self._histories, self._current = [output], [now]
        else:
            self._carry_histories(move, output, continuation)
            self._current = [now if old == NEW else self._current[old] for old in move.macro_steps]
        self._marking = move.after
        if isinstance(source.role, Cancellation):
            self._end_cancelled_stays(source.role.region, now)
        if self._stays_of_stopped:
            self._follow_stopped_tokens()
        self._begin_stays(move, now)

    def _place_at(self, position: int) -> Place:
        return self.net[self._marking[position].place]

    def _macro_step_of(self, move: Move) -> MacroStep:
        """Return a move's macro-step, which may be new, and reorder any that the move defers."""
        if move.macro_step == NEW:
            time = next(self._clock)
            if move.follows == NO_MACRO_STEP:
                now = MacroStep((time,), [])
            else:  # right after that one, so before any other that has come to follow it
                now = MacroStep((*self._current[move.follows].rank, -time), [])
            self.macro_steps.append(now)
        elif move.macro_step == NO_MACRO_STEP:  # a subscription is passed over, or the test ends
            now = max(self._current or self.macro_steps, key=attrgetter("rank"))
        else:
            now = self._current[move.macro_step]
        for number in move.deferred:
            deferred = now if number == NEW else self._current[number]
            deferred.rank = (next(self._clock),)
        return now

    def _micro_step_of(self, move: Move, source: Place, history: _History, now: MacroStep) -> int:
        """Return a move's micro-step.

        An action or automatic work begins a new one. A token that just passes on stays in its own.
        One that had to wait for something goes on in the latest.
        """
        if move.macro_step == NEW or move.transition.is_work:
            now.last_micro_step = next(self._clock)
        elif history.macro_step is now and _is_passed_at_once(source):
            return history.micro_step
        return now.last_micro_step

    def _hold_back_others(self, now: MacroStep, micro_step: int) -> None:
        """Let the other tokens of a macro-step go on only after a micro-step, as on Camunda 7."""
        for history in self._histories:
            if history.macro_step is now:
                history.micro_step = micro_step

    def _carry_histories(self, move: Move, output: _History, continuation: _History) -> None:
        """Give each token after a move its history."""
        for position, history in enumerate(self._histories):
            if history.stay and position not in move.taken:
                has_survived = any(position in origin for origin in move.origins)
                if not has_survived:  # a winner has stopped it
                    self._stays_of_stopped.append(history.stay)
        self._histories = move.carry(self._histories, output, continuation, _merged)
        for position, token in enumerate(move.after):
            # Several tokens can descend from the continuation, but a blocked one has no stay.
            if self._histories[position] is continuation and self.net[token.place].role.is_blocking:
                self._histories[position] = _History(
                    continuation.causes, continuation.macro_step, continuation.micro_step
                )

    # Stays

    def _add_stay(self, place: Place, since: MacroStep) -> _Stay:
        self.stays.append(_Stay(place, since, stopped_at=place.stopped_at))
        return self.stays[-1]

    def _begin_stays(self, move: Move, now: MacroStep) -> None:
        """Begin a stay for each active token that a move has brought to a wait state."""
        for position in range(move.waiting, len(move.after)):
            place, history = self._place_at(position), self._histories[position]
            if history.stay is None and place.is_wait_state:
                history.stay = self._add_stay(place, now)

    def _end_or_pass_on(
        self, stay: _Stay, move: Move, now: MacroStep, output: _History, continuation: _History
    ) -> None:
        """End the stay of a token that moves, unless the activity goes on waiting.

        It does so when a non-interrupting event fires or is passed over, and when the token stops.
        """
        transition, hop = move.transition, move.transition.hop
        if hop and hop.kind is HopKind.EVENT and transition.continuation != NOWHERE:
            continuation.stay = stay
        elif hop or transition.completes or move.macro_step == NEW:
            stay.until = now
        elif isinstance(self.net[transition.output].role, Stopped):
            self._stays_of_stopped.append(stay)
        else:
            output.stay = stay

    def _end_cancelled_stays(self, region: int, now: MacroStep) -> None:
        for stay in self._stays_of_stopped:
            if stay.until is None and self.net[stay.stopped_at].regions & region:
                stay.until = now
        self._stays_of_stopped = [stay for stay in self._stays_of_stopped if stay.until is None]

    def _follow_stopped_tokens(self) -> None:
        """Move stays out of a sub-process with their stopped token, so no later visit ends them."""
        places = {token.place for token in self._marking}
        for stay in self._stays_of_stopped:
            while stay.stopped_at not in places:
                outer = self.net[stay.stopped_at].role_as(Stopped).outer
                if outer == NOWHERE:
                    break
                stay.stopped_at = outer


def _merged(histories: list[_History]) -> _History:
    """Return the history of a token that stands for several: all causes, and the latest time."""
    causes: list[Firing] = []
    for history in histories:
        causes += history.causes
    timed = [history for history in histories if history.macro_step]
    if not timed:
        return _History(tuple(causes))
    latest = max(timed, key=attrgetter("macro_step.rank", "micro_step"))
    return _History(tuple(causes), latest.macro_step, latest.micro_step)


def _can_affect_other_branches(move: Move, source: Place) -> bool:
    """Return whether a move throws a signal, starts a compensation handler or cancels a region."""
    hop = move.transition.hop
    starts_handler = hop is not None and hop.kind is HopKind.COMPENSATE
    return bool(move.transition.signal) or starts_handler or isinstance(source.role, Cancellation)


def _is_passed_at_once(place: Place) -> bool:
    """Return whether a token leaves a place in the micro-step of the latest arrival there."""
    if place.role.is_blocking:
        if isinstance(place.role, ScopeExit):
            return not place.role.has_side_entry  # such a one waits as an OR-join does
        return isinstance(place.role, AndJoinInput)
    return place.precedence is not Precedence.CATCHER
