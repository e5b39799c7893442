"""Which token moves next. One order is fixed, so that interleavings never multiply.

A waiting token that may go on does so first. Otherwise the newest running token goes on, unless it
rests and has to let another go first.
"""

from collections.abc import Iterable

from msgspec import Struct

from ..net import NOTES, NOWHERE, Net, Place, Transition, Wait
from .marking import NO_MACRO_STEP, Marking, Mode, Token
from .static_analysis import StaticAnalysis


class Choice(Struct, frozen=True):
    taken: tuple[int, ...]  # positions in the state
    transition: Transition
    beside: int = -1  # the token at whose place a watch decides


class Scheduler:
    def __init__(self, net: Net, analysis: StaticAnalysis) -> None:
        self.net, self.analysis = net, analysis
        self.outrun: set[str] = set()  # the timers that an earlier one has kept from firing

    def choices(self, state: Marking) -> list[Choice]:
        net = self.net
        running = len(state)  # the position of the first running token
        while running and not self._waits(state[running - 1]):
            running -= 1
        if running and (taken := self._ready(state, running)):
            return [Choice(taken, way) for way in net[state[taken[0]].place].transitions]
        yielding = []
        for at in self._in_turn(state, running):
            place = net[state[at].place]
            if place.is_wait_state and running and self._is_held_up(state, place):
                continue
            if not (place.is_wait_state and self._yields(state, running, at)):
                return self._of_running(state, running, at)
            yielding.append(at)
        # Every running token would let another go first. Then any of them may.
        choices = [choice for at in yielding for choice in self._of_running(state, running, at)]
        return choices if running < len(state) else self._last_resort(state)

    def _in_turn(self, state: Marking, running: int) -> Iterable[int]:
        """The newest token first, but of those that rest, the ones that events have added.

        Left for later, such tokens would pile up, and every set of them would be a state.
        """
        newest_first = range(len(state) - 1, running - 1, -1)
        if len(newest_first) < 2 or not self.net[state[-1].place].is_wait_state:
            return newest_first
        places = [self.net[token.place] for token in state]
        return sorted(
            newest_first, key=lambda at: -places[at].asides if places[at].is_wait_state else 0
        )

    def _waits(self, token: Token) -> bool:
        return bool(self.net[token.place].wait) or token.mode is Mode.LISTENING

    def _ready(self, state: Marking, running: int) -> tuple[int, ...]:
        """The waiting tokens that go on now, if there are any."""
        aborts = []
        for at in range(running):
            place = self.net[state[at].place]
            if place.wait is Wait.ALL:
                if state[at].place == place.partners[0] and (taken := _full(state, place)):
                    return taken
            elif place.wait is Wait.ABORT:
                aborts.append(at)
            elif Wait.ALL < place.wait < Wait.ABORT and self._is_free(state, running, at):
                return (at,)
        for at in aborts:
            if self._have_all_stopped(state, running, at):
                return (at,)
        return ()

    def _is_free(self, state: Marking, running: int, at: int) -> bool:
        """Whether no other token is left that a join, or the border of a scope, waits for."""
        net, place = self.net, self.net[state[at].place]
        if place.is_patient and running < len(state):
            return False
        others = [t for t in state[:at] + state[at + 1 :] if net[t.place].wait < NOTES]
        if place.wait is not Wait.SOME:
            return not any(net[token.place].zones & place.zone for token in others)
        ahead = self.analysis.joins_ahead
        return not any((ahead[token.place] | token.holds) & place.bit for token in others)

    def _have_all_stopped(self, state: Marking, running: int, at: int) -> bool:
        abort = self.net[state[at].place]
        for position, token in enumerate(state):
            place = self.net[token.place]
            is_live = position >= running or (place.wait is Wait.ABORT and position != at)
            if is_live and place.zones & abort.zone:
                return False
            if position >= running and abort.is_patient and not place.is_wait_state:
                return False
        return True

    def _is_held_up(self, state: Marking, rest: Place) -> bool:
        """Nothing is done outside a zone while its abort waits for the losers to stop."""
        places = (self.net[token.place] for token in state)
        return any(place.wait is Wait.ABORT and not place.zone & rest.zones for place in places)

    def _yields(self, state: Marking, running: int, at: int) -> bool:
        """Whether another running token has to go on before the tester acts on this one."""
        if len(state) - running == 1:
            return False
        sight, token = self.analysis, state[at]
        is_held, wanted = self.net[token.place].is_held, sight.wants(token.place)
        for other in state[running:at] + state[at + 1 :]:
            place = self.net[other.place]
            if place.is_wait_state and is_held:
                continue
            if wanted and wanted & sight.topics_ahead[other.place]:
                return True
            if self._hurries(state, other, token):
                return True
            is_sooner = sight.outrun_now[token.place] & sight.timers_now[other.place]
            if is_sooner and other.macro_step <= token.macro_step:
                return True
        return False

    def _hurries(self, state: Marking, other: Token, resting: Token) -> bool:
        """Whether a token that moves before the tester can act must do so in the game too."""
        place, sight = self.net[other.place], self.analysis
        if sight.urgent[other.place] and (place.is_held or not place.is_wait_state):
            return True
        if place.is_held:  # no action elsewhere may abort it while it is held
            rivals = (token for token in state if token is not other)
            zones = place.zones | sight.open_zones
            return any(sight.aborts_ahead[token.place] & zones for token in rivals)
        return not place.is_wait_state and other.macro_step > resting.macro_step

    def _of_running(self, state: Marking, running: int, at: int) -> list[Choice]:
        """What a running token may do. A watch whose first moment this is decides before it."""
        token = state[at]
        place = self.net[token.place]
        if token.mode is Mode.LAST_LAP and place.is_wait_state:
            return [] if place.is_held else [Choice((at,), Transition(None, place.stop))]
        choices = []
        for position in range(running if place.offers else 0):
            watch = self.net[state[position].place]
            if watch.wait is not Wait.WATCH or not watch.bit & place.offers:
                continue
            if self._is_outrun(state, position, watch.transitions[-1]):
                continue
            decisions = [Choice((position,), way, at) for way in watch.transitions]
            if not watch.is_optional:
                return decisions
            choices += decisions
        ways = place.transitions
        if ways and ways[0].needs != NOWHERE:
            ways = _with_needs_met(self._without_open_scopes(state, place), ways)
        own = [Choice((at,), w) for w in ways if not (w.after and self._is_outrun(state, at, w))]
        if place.may_stop and len(state) > 1:
            choices += [Choice((at,), way) for way in self._ways_to_wait(state, running, at)]
        return own + choices

    def _without_open_scopes(self, state: Marking, throw: Place) -> list[Token]:
        """A throw undoes nothing inside another sub-process that is still running."""
        places = [self.net[token.place] for token in state]
        handlers = throw.zones & ~self.net[throw.stop].zones
        busy = 0
        for place in places:
            if place.wait < NOTES and not place.zones & handlers:
                busy |= place.zones & ~throw.zones
        pairs = zip(state, places, strict=True)
        return [token for token, at in pairs if not (at.wait is Wait.DONE and at.zones & busy)]

    def _is_outrun(self, state: Marking, at: int, firing: Transition) -> bool:
        """Whether a timer that began no later than this one runs out before it."""
        if not firing.after:
            return False
        for token in state:
            place = self.net[token.place]
            if token.macro_step == NO_MACRO_STEP or token.macro_step > state[at].macro_step:
                continue
            timers = place.timers if place.wait else self.analysis.timers_now[token.place]
            if (timers | token.timers) & firing.after:
                self.outrun.add(firing.fires)
                return True
        return False

    def _ways_to_wait(self, state: Marking, running: int, at: int) -> list[Transition]:
        """A token may rest for good if another can win a race, or for now if a signal can come."""
        sight, place = self.analysis, self.net[state[at].place]
        if place.is_held and not any(self._ends_at_once(token, place) for token in state):
            return []
        aborts = signals = 0
        for position, token in enumerate(state):
            other = self.net[token.place]
            # A watch beside this token has had its say.
            if position != at and not (other.wait is Wait.WATCH and other.bit & place.offers):
                aborts |= sight.aborts_ahead[token.place]
                signals |= sight.signals_ahead[token.place] if sight.woken else 0
        can_lose = bool(aborts & place.zones)
        listening = Transition(None, state[at].place)
        if place.hears:
            return [listening] if can_lose or signals & sum(place.hears) else []
        ways = [Transition(None, place.stop)] if can_lose else []
        if signals and self._keeps_a_watch_open(state, running, at, signals):
            ways.append(listening)
        return ways

    def _ends_at_once(self, token: Token, place: Place) -> bool:
        """Whether a token has won a race in a place's zones, and nothing can come before that."""
        abort = self.net[token.place]
        is_over = abort.wait is Wait.ABORT and (abort.is_sudden or token.sealed)
        return bool(is_over and abort.zone & place.zones)

    def _keeps_a_watch_open(self, state: Marking, running: int, at: int, signals: int) -> bool:
        """Whether this is the last running token of a scope that listens without interrupting."""
        net = self.net
        for token in state[:running]:
            watch = net[token.place]
            if watch.wait is not Wait.WATCH or not watch.zone & net[state[at].place].zones:
                continue
            woken = [place for signal, place in (watch.hears or {}).items() if signal & signals]
            inside = [t for t in state[running:] if net[t.place].zones & watch.zone]
            if len(inside) == 1 and any(
                net[p].transitions[0].continuation != NOWHERE for p in woken
            ):
                return True
        return False

    def _last_resort(self, state: Marking) -> list[Choice]:
        """All tokens wait. Joins may wait for each other, and a test may end in an endless loop."""
        net = self.net
        stopped = [at for at, token in enumerate(state) if net[token.place].wait is Wait.STOPPED]
        held = 0
        for token in state:
            is_listening = token.mode is Mode.LISTENING
            held |= self.analysis.joins_ahead[token.place] if is_listening else token.holds
        joins = [
            at
            for at, token in enumerate(state)
            if net[token.place].wait is Wait.SOME and not net[token.place].bit & held
        ]
        if joins:
            first = max(joins, key=lambda at: self.analysis.order.get(state[at].place, -1))
            return [Choice((first,), net[state[first].place].transitions[0])]
        if stopped and all(state[at].mode is Mode.LAST_LAP for at in stopped):
            return [Choice((stopped[0],), net[state[stopped[0]].place].transitions[0])]
        return []


def _full(state: Marking, inbox: Place) -> tuple[int, ...]:
    """The first token in each inbox of a join, if none is empty."""
    if len(state) < len(inbox.partners):
        return ()
    places = [token.place for token in state]
    is_full = set(places).issuperset(inbox.partners)
    return tuple(map(places.index, inbox.partners)) if is_full else ()


def _with_needs_met(tokens: list[Token], ways: list[Transition]) -> list[Transition]:
    """Compensation goes last first: the way whose token came last, else one that needs none."""
    for token in reversed(tokens):
        for way in ways:
            if way.needs == token.place:
                return [] if token.mode is Mode.TOO_MANY else [way]
    return [way for way in ways if way.needs == NOWHERE]
