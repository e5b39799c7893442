"""Put the moves of one leg of a walk in the order in which an engine makes them.

The game runs one branch after another, and notes the instant of each move. Here the moves are
sorted by instant. Within an instant they are sorted by stretch: tokens go as far as they can, then
an automatic task completes and its token goes as far as it can, and so on.
"""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

from msgspec import Struct

from ..model.run import After, Hop, HopKind
from ..semantics.game.tokens import ALONE, NEW, NO_INSTANT, Move, State, Token
from ..semantics.net import Net, Place, Turn, Wait
from ..semantics.run_graph import Arc

_PROMPT = (Wait.NOTHING, Wait.ALL, Wait.EXIT)  # here a token goes on as soon as it has come
ARRIVAL = -1  # in place of an event's number: whatever brought the token with which a leg begins


class Moment(Struct, eq=False, gc=False):
    arc: Arc
    stretch: int
    at: Place  # where the token is; for a watch, the one beside which it fires


class Instant(Struct, eq=False):
    rank: tuple[int, ...]
    moments: list[Moment]
    stretch: int = 0  # its latest
    is_race: bool = False  # with an abort, a signal or a handler, it keeps the game's order
    first_event: int = 0  # in its leg
    is_steered: bool = False  # some arc of it asks something of the variables
    waiting: tuple[str, ...] = ()  # the nodes at which tokens rest afterwards
    lasting: tuple[str, ...] = ()  # those whose tokens rested before it too


class Leg(Struct, frozen=True):
    """A part of a walk between two states that have only one token. It depends on no other."""

    instants: list[Instant]  # in order
    hops: tuple[Hop, ...]  # of its events, which are numbered from 0
    # What each event comes after, unless that is just the event before it. The number after the
    # last stands for the token with which the leg ends.
    after: Mapping[int, After]


class _Stay(Struct, eq=False):
    """A token at rest, from the instant that brings it to the one that takes it away."""

    place: Place
    since: Instant
    until: Instant | None = None


class _Past(Struct):
    """What is known of one token."""

    after: tuple[Moment | None, ...]  # the hops that brought it; None for that before the leg
    instant: Instant | None = None  # of its latest move,
    stretch: int = 0  # and the stretch
    stay: _Stay | None = None


def leg_of(arcs: Sequence[Arc], token: Token, net: Net, clock: Iterator[int]) -> Leg:
    """`token` is the one before the first arc. `clock` numbers the stretches of all legs."""
    tracer = _Tracer(net, token, clock)
    for arc in arcs:
        tracer.follow(arc)
    before, *instants = tracer.all_instants
    instants.sort(key=attrgetter("rank"))
    numbers: dict[Moment | None, int] = {None: ARRIVAL}
    hops: list[Hop] = []
    earlier = []  # for each event, the moments that it comes after
    for instant in instants:
        instant.first_event = len(hops)
        instant.is_steered = any(moment.arc.steering for moment in instant.moments)
        if not instant.is_race:
            instant.moments.sort(key=attrgetter("stretch"))
        for moment in instant.moments:
            if hop := moment.arc.move.transition.hop:
                numbers[moment] = len(hops)
                hops.append(hop)
                earlier.append(tracer.after[moment])
    _note_stays(tracer.stays, [before, *instants])
    earlier.append(tracer.pasts[0].after if tracer.pasts else ())
    after = {}
    for number, moments in enumerate(earlier):
        if (own := tuple(numbers[moment] for moment in moments)) != (number - 1,):
            after[number] = own
    return Leg(instants, tuple(hops), after)


def _note_stays(stays: list[_Stay], instants: list[Instant]) -> None:
    position = {instant: number for number, instant in enumerate(instants)}
    for stay in stays:
        until = position[stay.until] if stay.until else len(instants)
        for instant in instants[position[stay.since] : until]:
            instant.waiting += (stay.place.node,)
            if instant is not stay.since:
                instant.lasting += (stay.place.node,)


class _Tracer:
    def __init__(self, net: Net, token: Token, clock: Iterator[int]) -> None:
        self.net, self.clock = net, clock
        self.state: State = (token,)
        before = Instant((-1,), [])  # it stands for all that came before the leg
        self.instants = [before]  # of the state, by rank
        self.all_instants = [before]
        self.after: dict[Moment, tuple[Moment | None, ...]] = {}
        self.stays: list[_Stay] = []
        self.stopped: list[_Stay] = []  # of the tokens that the game has forgotten
        self.pasts = [_Past((None,), stay=self._stay(net[token.place], before))]

    def follow(self, arc: Arc) -> None:
        move, net = arc.move, self.net
        transition, source = move.transition, net[self.state[move.taken[0]].place]
        past = self.pasts[move.taken[0]] if len(move.taken) == 1 else self._united(move.taken)
        now = self._instant(move)
        stretch = self._stretch(move, source, past, now)
        at = net[self.state[move.beside].place] if move.beside >= 0 else source
        if move.beside >= 0 and move.now == NEW and not at.rests:  # a watch has held this task
            self.pasts[move.beside].stay = self._stay(at, self.instants[move.follows])
        moment = Moment(arc, stretch, at)
        now.moments.append(moment)
        self.after[moment] = past.after
        goes = _Past((moment,) if transition.hop else past.after, now, stretch)
        stays = _Past(past.after, now, stretch)
        if past.stay:
            self._pass_on(past.stay, move, now, goes, stays)
        if len(self.state) == 1 and move.origins == ALONE:
            self.pasts, self.instants = [goes], [now]
        else:
            self._reorder(move, now, goes, stays)
        if source.wait is Wait.ABORT:
            self._end_stays(source.zone, now)
        self.state = move.after
        self._begin_stays(move, now)

    def _united(self, positions: tuple[int, ...]) -> _Past:
        pasts = [self.pasts[at] for at in positions]
        after = tuple([moment for past in pasts for moment in past.after])
        moved = [past for past in pasts if past.instant]
        if not moved:
            return _Past(after)
        latest = max(moved, key=attrgetter("instant.rank", "stretch"))
        return _Past(after, latest.instant, latest.stretch)

    def _instant(self, move: Move) -> Instant:
        if move.now == NEW:
            rank: tuple[int, ...] = (next(self.clock),)
            if move.follows != NO_INSTANT:  # before any other that has come to follow it
                rank = (*self.instants[move.follows].rank, -rank[0])
            now = Instant(rank, [])
            self.all_instants.append(now)
        elif move.now == NO_INSTANT:  # a watch lets its moment pass, or the test ends
            now = max(self.instants or self.all_instants, key=lambda instant: instant.rank)
        else:
            now = self.instants[move.now]
        for instant in move.postponed:
            (now if instant == NEW else self.instants[instant]).rank = (next(self.clock),)
        return now

    def _stretch(self, move: Move, source: Place, past: _Past, now: Instant) -> int:
        transition = move.transition
        is_undoing = transition.hop and transition.hop.kind is HopKind.UNDO
        if transition.signal or source.wait is Wait.ABORT or is_undoing:
            now.is_race = True
        if move.now == NEW or transition.is_work:
            now.stretch = next(self.clock)
        elif past.instant is now and source.wait in _PROMPT and source.turn is not Turn.WOKEN:
            return past.stretch
        return now.stretch

    def _pass_on(self, stay: _Stay, move: Move, now: Instant, goes: _Past, stays: _Past) -> None:
        """A stay lasts through the decisions on non-interrupting events."""
        transition = move.transition
        hop = transition.hop
        if hop and hop.kind is HopKind.EVENT and transition.stays >= 0:
            stays.stay = stay
        elif hop or transition.does or move.now == NEW:
            stay.until = now
        elif self.net[transition.goes].wait is Wait.STOPPED:
            self.stopped.append(stay)
        else:
            goes.stay = stay

    def _reorder(self, move: Move, now: Instant, goes: _Past, stays: _Past) -> None:
        old = self.pasts
        self.pasts = [*old, stays, goes]  # so that STAYS and GOES index it from the end
        pasts = []
        for origin, token in zip(move.origins, move.after, strict=True):
            past = self.pasts[origin[0]] if len(origin) == 1 else self._united(origin)
            if past is stays and self.net[token.place].wait:
                # Several tokens can descend from the one that stays, but only one of them rests.
                past = _Past(past.after, past.instant, past.stretch)
            pasts.append(past)
        for at, past in enumerate(old):
            if past.stay and at not in move.taken and not any(at in o for o in move.origins):
                self.stopped.append(past.stay)
        self.pasts = pasts
        self.instants = [now if old == NEW else self.instants[old] for old in move.instants]

    def _end_stays(self, zone: int, now: Instant) -> None:
        for stay in self.stopped:
            if stay.until is None and stay.place.zones & zone:
                stay.until = now
        self.stopped = [stay for stay in self.stopped if stay.until is None]

    def _begin_stays(self, move: Move, now: Instant) -> None:
        for position in range(move.waiting, len(move.after)):
            place, past = self.net[move.after[position].place], self.pasts[position]
            if place.rests and past.stay is None:
                past.stay = self._stay(place, now)

    def _stay(self, place: Place, since: Instant) -> _Stay:
        self.stays.append(_Stay(place, since))
        return self.stays[-1]
