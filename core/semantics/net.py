"""The Petri net into which a process is compiled.

A net is a list of places, and a place is known by its number in that list. Unlike in a textbook
net, each transition belongs to the one place whose token it consumes. What else it waits for, such
as the other inputs of an AND-join, follows from the role of that place: see roles.py.

A transition sends its token on to an *output* place, and may leave a copy at a *continuation*
place, which does the remaining work of the node. A split thus takes one branch at a time. In
`start > and > a; and > b`, one transition takes the flow to `a` and leaves a copy, and the copy
then takes the flow to `b`. So an OR-split needs two places per branch, not a transition for each
subset of its branches.

A *cancellation region* is a part of the model whose tokens can be removed all at once, as in YAWL
(van der Aalst and ter Hofstede, 2005): the process, the inside of a sub-process, a sub-process with
its boundary events, or an interruptible region of UML.

Sets of regions, timers, channels, event subscriptions and OR-joins are *bit sets*: integers with
one bit for each member. So `a & b` tests for a common member, and `a & ~b` is the difference.
"""

from collections.abc import Iterator, Mapping
from enum import IntEnum, auto
from typing import TypeVar

from msgspec import Struct, field

from ..model.script import Hop
from .roles import (
    NOWHERE,
    AndJoinInput,
    AutomaticTask,
    Catching,
    OrJoin,
    Precedence,
    Role,
    ScopeExit,
    Transient,
    WaitState,
)

PROCESS_REGION = 1  # the cancellation region of the whole process
ANY_CHANNEL = 1  # every token can reach this channel, so a wait state that yields to it goes last

_NO_SIGNALS: Mapping[int, int] = {}
R = TypeVar("R", bound=Role)


class Act(IntEnum):
    """What the tester does to make a transition fire. Only `NOTHING` is false."""

    NOTHING = 0
    ACTION = auto()  # start the process, complete a task, or trigger an event that ends a wait
    NON_INTERRUPTING = auto()  # trigger a non-interrupting event, while its activity waits on


class TransitionKind(IntEnum):
    """The few transitions that do more than move a token have a kind of their own."""

    ORDINARY = auto()
    AWAITS_SIGNAL = auto()  # the token stays at its wait state until a signal or a cancellation
    STARTS_HANDLER = auto()  # a compensation throw consumes the record at `needs`
    HANDLER_RETURNS = auto()  # a compensation handler's token merges with its throw's at `needs`


class Transition(Struct, frozen=True, cache_hash=True, gc=False):
    """One possible move for the token at a place."""

    hop: Hop | None  # the move as the model shows it; None if it is internal to a node
    output: int = NOWHERE  # the token's next place; NOWHERE if it ends
    continuation: int = NOWHERE  # the place of the copy that it leaves behind
    extra_outputs: tuple[int, ...] = ()  # other places that get a token, mostly marker tokens
    kind: TransitionKind = TransitionKind.ORDINARY

    # What enables it
    act: Act = Act.NOTHING
    needs: int = NOWHERE  # a place that must hold a token; only for the two kinds of compensation
    earlier_timers: int = 0  # the timers that would run out before the one that it fires
    condition: tuple[str, bool] | None = (
        None  # a conditional event, and the value its condition needs
    )

    # What it means in the model
    completes: str = ""  # the node that the token is done with, before any guard is read
    enters: str = ""  # the sub-process that the token enters
    fires: str = ""  # the event that the tester triggers
    skips: str = ""  # the branch of an OR-split or an ad-hoc sub-process that is not taken
    signal: int = 0  # the channel of the signal that it broadcasts
    is_work: bool = False  # an automatic task ends here, or something else may set variables
    starts_final_iteration: bool = False  # it closes an endless loop: see loops.py


class Place(Struct, gc=False):
    """A place of the net. Only the compiler changes it."""

    node: str  # the node that it belongs to; "" for the start and for `Stopped` places
    regions: int  # the cancellation regions that a token here is in
    role: Role
    transitions: list[Transition] = field(default_factory=list)
    stopped_at: int = NOWHERE  # the `Stopped` place for its token, if that loses a race
    enabled_subscriptions: int = 0  # those whose events can fire while a token is here
    channels: int = 0  # the signals that a token here awaits, and the messages that it sends
    is_unsupported: bool = False  # no run goes on once a token is here

    def role_as(self, expected: type[R]) -> R:
        """Return the role, for a caller that knows which it is."""
        assert isinstance(self.role, expected)
        return self.role

    # These answer for any place what only some roles know.

    @property
    def is_wait_state(self) -> bool:
        """Whether a token here waits for the tester."""
        return isinstance(self.role, WaitState)

    @property
    def is_held(self) -> bool:
        """Whether this is the wait state of an automatic task that is held for an event."""
        return isinstance(self.role, WaitState) and self.role.is_held

    @property
    def is_synchronisation(self) -> bool:
        """Whether tokens meet here to go on as one: at a join, or at the end of a sub-process."""
        return isinstance(self.role, (AndJoinInput, OrJoin, ScopeExit))

    @property
    def timers(self) -> int:
        """The literal timers that run while a token is here."""
        return self.role.timers if isinstance(self.role, Catching) else 0

    @property
    def on_signal(self) -> Mapping[int, int]:
        """For the channel of each signal that a token here catches, where it sends the token."""
        return self.role.on_signal if isinstance(self.role, Catching) else _NO_SIGNALS

    @property
    def held_at(self) -> int:
        """Where a token here waits if its automatic task is held; NOWHERE if it cannot be."""
        return self.role.held_at if isinstance(self.role, AutomaticTask) else NOWHERE

    @property
    def precedence(self) -> Precedence:
        """How soon a token here moves after a throw."""
        return self.role.precedence if isinstance(self.role, Transient) else Precedence.USUAL


Net = list[Place]  # a run begins with one token at place 0


def next_places(place: Place) -> Iterator[int]:
    """Yield the places to which a token at a place can lead in one move."""
    for transition in place.transitions:
        yield from outputs_of(transition)
    yield from place.on_signal.values()
    if place.held_at != NOWHERE:
        yield place.held_at


def outputs_of(transition: Transition) -> Iterator[int]:
    """Yield each place that gets a token when a transition fires."""
    if transition.output != NOWHERE:
        yield transition.output
    if transition.continuation != NOWHERE:
        yield transition.continuation
    yield from transition.extra_outputs


def lowest_bit(bits: int) -> int:
    """Return the lowest member of a bit set, or 0 if it is empty. Of timers, that is the first."""
    return bits & -bits
