"""Places and transitions: the few kinds of move in which the compiler says what a model means.

A token sits at a place and takes one of the place's transitions. That may send it along a hop and
leave a copy behind to decide the next branch. Splits are thus decided one branch at a time, and
the game needs to know no construct by name.

A zone is a part of the model that can be aborted as a whole: the process, the inside of a
sub-process, a sub-process with its boundary events, or a UML region. Sets of zones, of timers, of
watches, of topics and of inclusive joins are integers with a bit for each member.
"""

from collections.abc import Iterator, Mapping
from enum import IntEnum, auto

from msgspec import Struct, field

from ..model.script import Hop

NOWHERE = -1
ROOT = 4  # the zone of the whole process; the game has its own use for the bits below
ANYWHERE = 1  # the topic that every token can get to, so a rest that yields to it goes last


class Act(IntEnum):
    """What the tester does to make a transition happen."""

    NOTHING = 0
    ACTION = auto()
    ASIDE = auto()  # an action that fires a non-interrupting event, while its activity waits on


class Transition(Struct, frozen=True, cache_hash=True, gc=False):
    hop: Hop | None
    output: int = NOWHERE  # the token's next place
    continuation: int = NOWHERE  # the place of the copy that it leaves behind
    completes: str = ""  # the node that the token is done with, before any guard is read
    enters: str = ""  # or the sub-process that it enters
    act: Act = Act.NOTHING
    fires: str = ""  # the event that the action makes happen
    asks: tuple[str, bool] | None = None  # a conditional event, and what its condition must say
    skips: str = ""  # the optional flow that is not taken
    extra_outputs: tuple[
        int, ...
    ] = ()  # places that get a token too, such as a scope's end and watches
    signal: int = 0  # the topic of the signal that it broadcasts
    after: int = 0  # the timers that would run out before the one that it fires
    needs: int = NOWHERE  # a place that must hold a token
    is_work: bool = False  # an automatic task ends here, or something else may set variables
    is_last_lap: bool = False  # it closes an endless loop, so the token stops at its next rest


class Wait(IntEnum):
    """What a token waits for before it may leave a place."""

    NOTHING = 0
    ALL = auto()  # a token at each of the place's partners
    SOME = auto()  # every token that can still come
    EXIT = auto()  # the other tokens in its sub-process to end
    ENTRY = auto()  # its sub-process to be free
    UNDO = auto()  # the compensation handlers that it started to end
    ABORT = auto()  # the other tokens in the zone that it aborts to stop
    STOPPED = auto()  # an abort: it stands for all the tokens in its zones that lose the race
    # The last three are notes. They hold nothing up, and are dropped once they cannot matter.
    WATCH = auto()  # the moment for an event on a scope
    LEFT = auto()  # a token turned away from an inclusive join
    DONE = auto()  # an activity is complete, and can be compensated


NOTES = Wait.WATCH  # the first kind of note


class Turn(IntEnum):
    """Who goes first after a throw: its events fire, its thrower goes on, and then the others."""

    USUAL = 0
    THROWER = auto()
    WOKEN = auto()


class Place(Struct, gc=False):
    node: str
    zones: int  # those that a token here is in
    wait: Wait = Wait.NOTHING
    transitions: list[Transition] = field(default_factory=list)
    stop: int = NOWHERE  # where its token goes if it loses a race

    # Where tokens rest
    is_wait_state: bool = False  # a token here waits for the tester
    asides: int = 0  # the fewest non-interrupting events on a way to here
    is_held: bool = False  # an automatic task that rests only for an event
    may_stop: bool = False  # a token may stay here while another wins a race or throws a signal
    timers: int = 0  # the literal timers that run while a token is here
    hears: Mapping[int, int] | None = None  # for each signal, where it sends the token
    turn: Turn = Turn.USUAL
    offers: int = 0  # the watches whose events can fire while a token is here
    hold: int = NOWHERE  # where an automatic task rests if one of those fires
    topics: int = 0  # the signals that a token here awaits, and the messages that it sends
    yields_to: int = 0  # the topics that other tokens get to first, before the tester acts here
    is_urgent: bool = False  # a running token gets past it before the tester acts anywhere

    # Where tokens wait for each other
    # The zones that it waits for, aborts or watches. A DONE note has those of the throws for it.
    zone: int = 0
    bit: int = 0  # of an inclusive join or a watch
    # Of a parallel join, its inboxes: a place for each flow into it. Of an inclusive join, its LEFT
    # place. Of a STOPPED place in a sub-process, the one outside that sub-process.
    partners: tuple[int, ...] = ()
    is_far_sighted: bool = False  # an inclusive join that also waits for tokens a loop away
    full: int = 0  # with so many tokens, a far-sighted join fires all the same; 0 for never
    is_patient: bool = False  # tokens from outside may walk into its zone
    is_sudden: bool = False  # an abort that gives the losers no time to act
    is_optional: bool = False  # a watch that has let its first moment pass
    is_unbidden: bool = False  # a watch that fires with no action, unless the token rests

    @property
    def is_synchronisation(self) -> bool:
        """Whether tokens meet here to go on as one: at a join, or at the end of a sub-process."""
        return self.wait in (Wait.ALL, Wait.SOME, Wait.EXIT)


Net = list[Place]  # a run begins with one token at place 0


def following(place: Place) -> Iterator[int]:
    """The places to which a token here can lead in one move."""
    for transition in place.transitions:
        yield from outputs_of(transition)
    if place.hears:
        yield from place.hears.values()
    if place.hold != NOWHERE:
        yield place.hold


def outputs_of(transition: Transition) -> Iterator[int]:
    if transition.output != NOWHERE:
        yield transition.output
    if transition.continuation != NOWHERE:
        yield transition.continuation
    yield from transition.extra_outputs
