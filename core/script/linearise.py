"""Put the moves of one leg of a walk in the order in which an engine makes them.

The game runs one branch after another, and notes the instant of each move. Here the moves are
sorted by instant. Within an instant they are sorted by stretch: tokens go as far as they can, then
an automatic task completes and its token goes as far as it can, and so on.
"""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

from msgspec import Struct

from ..model.script import After, Hop, HopKind
from ..semantics.net import Net, Place, Turn, Wait
from ..semantics.reachability import Arc
from ..semantics.token_game.marking import ALONE, NEW, NO_MACRO_STEP, Marking, Move, Token

_PROMPT = (Wait.NOTHING, Wait.ALL, Wait.EXIT)  # here a token goes on as soon as it has come
ARRIVAL = -1  # in place of an event's number: whatever brought the token with which a leg begins


class Firing(Struct, eq=False, gc=False):
    arc: Arc
    micro_step: int
    at: Place  # where the token is; for a watch, the one beside which it fires


class MacroStep(Struct, eq=False):
    rank: tuple[int, ...]
    firings: list[Firing]
    micro_step: int = 0  # its latest
    is_race: bool = False  # with an abort, a signal or a handler, it keeps the game's order
    first_event: int = 0  # in its leg
    is_steered: bool = False  # some arc of it asks something of the variables
    waiting: tuple[str, ...] = ()  # the nodes at which tokens rest afterwards
    lasting: tuple[str, ...] = ()  # those whose tokens rested before it too


class Segment(Struct, frozen=True):
    """A part of a walk between two states that have only one token. It depends on no other."""

    macro_steps: list[MacroStep]  # in order
    hops: tuple[Hop, ...]  # of its events, which are numbered from 0
    # What each event comes after, unless that is just the event before it. The number after the
    # last stands for the token with which the leg ends.
    after: Mapping[int, After]


class _Stay(Struct, eq=False):
    """A token at rest, from the instant that brings it to the one that takes it away."""

    place: Place
    since: MacroStep
    until: MacroStep | None = None


class _Past(Struct):
    """What is known of one token."""

    after: tuple[Firing | None, ...]  # the hops that brought it; None for that before the leg
    macro_step: MacroStep | None = None  # of its latest move,
    micro_step: int = 0  # and the stretch
    stay: _Stay | None = None


def segment_of(arcs: Sequence[Arc], token: Token, net: Net, clock: Iterator[int]) -> Segment:
    """`token` is the one before the first arc. `clock` numbers the stretches of all legs."""
    tracer = _Tracer(net, token, clock)
    for arc in arcs:
        tracer.follow(arc)
    before, *macro_steps = tracer.all_instants
    macro_steps.sort(key=attrgetter("rank"))
    numbers: dict[Firing | None, int] = {None: ARRIVAL}
    hops: list[Hop] = []
    earlier = []  # for each event, the moments that it comes after
    for macro_step in macro_steps:
        macro_step.first_event = len(hops)
        macro_step.is_steered = any(firing.arc.steering for firing in macro_step.firings)
        if not macro_step.is_race:
            macro_step.firings.sort(key=attrgetter("micro_step"))
        for firing in macro_step.firings:
            if hop := firing.arc.move.transition.hop:
                numbers[firing] = len(hops)
                hops.append(hop)
                earlier.append(tracer.after[firing])
    _note_stays(tracer.stays, [before, *macro_steps])
    earlier.append(tracer.pasts[0].after if tracer.pasts else ())
    after = {}
    for number, firings in enumerate(earlier):
        if (own := tuple(numbers[firing] for firing in firings)) != (number - 1,):
            after[number] = own
    return Segment(macro_steps, tuple(hops), after)


def _note_stays(stays: list[_Stay], macro_steps: list[MacroStep]) -> None:
    position = {macro_step: number for number, macro_step in enumerate(macro_steps)}
    for stay in stays:
        until = position[stay.until] if stay.until else len(macro_steps)
        for macro_step in macro_steps[position[stay.since] : until]:
            macro_step.waiting += (stay.place.node,)
            if macro_step is not stay.since:
                macro_step.lasting += (stay.place.node,)


class _Tracer:
    def __init__(self, net: Net, token: Token, clock: Iterator[int]) -> None:
        self.net, self.clock = net, clock
        self.state: Marking = (token,)
        before = MacroStep((-1,), [])  # it stands for all that came before the leg
        self.macro_steps = [before]  # of the state, by rank
        self.all_instants = [before]
        self.after: dict[Firing, tuple[Firing | None, ...]] = {}
        self.stays: list[_Stay] = []
        self.stopped: list[_Stay] = []  # of the tokens that the game has forgotten
        self.pasts = [_Past((None,), stay=self._stay(net[token.place], before))]

    def follow(self, arc: Arc) -> None:
        move, net = arc.move, self.net
        transition, source = move.transition, net[self.state[move.taken[0]].place]
        past = self.pasts[move.taken[0]] if len(move.taken) == 1 else self._united(move.taken)
        now = self._instant(move)
        micro_step = self._stretch(move, source, past, now)
        at = net[self.state[move.beside].place] if move.beside >= 0 else source
        if (
            move.beside >= 0 and move.macro_step == NEW and not at.is_wait_state
        ):  # a watch has held this task
            self.pasts[move.beside].stay = self._stay(at, self.macro_steps[move.follows])
        firing = Firing(arc, micro_step, at)
        now.firings.append(firing)
        self.after[firing] = past.after
        goes = _Past((firing,) if transition.hop else past.after, now, micro_step)
        stays = _Past(past.after, now, micro_step)
        if past.stay:
            self._pass_on(past.stay, move, now, goes, stays)
        if len(self.state) == 1 and move.origins == ALONE:
            self.pasts, self.macro_steps = [goes], [now]
        else:
            self._reorder(move, now, goes, stays)
        if source.wait is Wait.ABORT:
            self._end_stays(source.zone, now)
        self.state = move.after
        self._begin_stays(move, now)

    def _united(self, positions: tuple[int, ...]) -> _Past:
        pasts = [self.pasts[at] for at in positions]
        after = tuple([firing for past in pasts for firing in past.after])
        moved = [past for past in pasts if past.macro_step]
        if not moved:
            return _Past(after)
        latest = max(moved, key=attrgetter("macro_step.rank", "micro_step"))
        return _Past(after, latest.macro_step, latest.micro_step)

    def _instant(self, move: Move) -> MacroStep:
        if move.macro_step == NEW:
            rank: tuple[int, ...] = (next(self.clock),)
            if move.follows != NO_MACRO_STEP:  # before any other that has come to follow it
                rank = (*self.macro_steps[move.follows].rank, -rank[0])
            now = MacroStep(rank, [])
            self.all_instants.append(now)
        elif move.macro_step == NO_MACRO_STEP:  # a watch lets its moment pass, or the test ends
            now = max(self.macro_steps or self.all_instants, key=lambda macro_step: macro_step.rank)
        else:
            now = self.macro_steps[move.macro_step]
        for macro_step in move.postponed:
            (now if macro_step == NEW else self.macro_steps[macro_step]).rank = (next(self.clock),)
        return now

    def _stretch(self, move: Move, source: Place, past: _Past, now: MacroStep) -> int:
        transition = move.transition
        is_undoing = transition.hop and transition.hop.kind is HopKind.UNDO
        if transition.signal or source.wait is Wait.ABORT or is_undoing:
            now.is_race = True
        if move.macro_step == NEW or transition.is_work:
            now.micro_step = next(self.clock)
        elif past.macro_step is now and source.wait in _PROMPT and source.turn is not Turn.WOKEN:
            return past.micro_step
        return now.micro_step

    def _pass_on(self, stay: _Stay, move: Move, now: MacroStep, goes: _Past, stays: _Past) -> None:
        """A stay lasts through the decisions on non-interrupting events."""
        transition = move.transition
        hop = transition.hop
        if hop and hop.kind is HopKind.EVENT and transition.continuation >= 0:
            stays.stay = stay
        elif hop or transition.completes or move.macro_step == NEW:
            stay.until = now
        elif self.net[transition.output].wait is Wait.STOPPED:
            self.stopped.append(stay)
        else:
            goes.stay = stay

    def _reorder(self, move: Move, now: MacroStep, goes: _Past, stays: _Past) -> None:
        old = self.pasts
        self.pasts = [*old, stays, goes]  # so that STAYS and GOES index it from the end
        pasts = []
        for origin, token in zip(move.origins, move.after, strict=True):
            past = self.pasts[origin[0]] if len(origin) == 1 else self._united(origin)
            if past is stays and self.net[token.place].wait:
                # Several tokens can descend from the one that stays, but only one of them rests.
                past = _Past(past.after, past.macro_step, past.micro_step)
            pasts.append(past)
        for at, past in enumerate(old):
            if past.stay and at not in move.taken and not any(at in o for o in move.origins):
                self.stopped.append(past.stay)
        self.pasts = pasts
        self.macro_steps = [
            now if old == NEW else self.macro_steps[old] for old in move.macro_steps
        ]

    def _end_stays(self, zone: int, now: MacroStep) -> None:
        for stay in self.stopped:
            if stay.until is None and stay.place.zones & zone:
                stay.until = now
        self.stopped = [stay for stay in self.stopped if stay.until is None]

    def _begin_stays(self, move: Move, now: MacroStep) -> None:
        for position in range(move.waiting, len(move.after)):
            place, past = self.net[move.after[position].place], self.pasts[position]
            if place.is_wait_state and past.stay is None:
                past.stay = self._stay(place, now)

    def _stay(self, place: Place, since: MacroStep) -> _Stay:
        self.stays.append(_Stay(place, since))
        return self.stays[-1]
