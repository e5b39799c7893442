"""The role of a place: what a token there stands for, and what it waits for.

Each place has one role, and each role has only the fields that it needs. The token game often asks
the same four questions of any role, so these are class attributes:

    role                                is_blocking  is_ordinary  is_live  is_marker
    Transient, AutomaticTask, WaitState      no          yes        yes       no
    AndJoinInput, OrJoin, ScopeEntry,
      ScopeExit, CompensationThrow           yes         yes        yes       no
    Cancellation                             yes         no         yes       no
    Stopped                                  yes         no         no        no
    Subscription, OrJoinBypass,
      CompensationRecord                     yes         no         no        yes

A field that holds regions, timers, channels, subscriptions or OR-joins is a bit set: see net.py.
"""

from collections.abc import Mapping
from enum import IntEnum
from typing import ClassVar

from msgspec import Struct

NOWHERE = -1  # in place of the number of a place


class Role(Struct, eq=False, gc=False):
    """What all roles have in common. The defaults are those of a join."""

    # A token here is *blocked*: it depends on other tokens. Any other token is *active*: it moves
    # by itself, or when the tester acts.
    is_blocking: ClassVar[bool] = True
    # It is a token in BPMN's sense, on its path through the model.
    is_ordinary: ClassVar[bool] = True
    # It may still move on: it is ordinary, or is about to cancel a region.
    is_live: ClassVar[bool] = True
    # It is a *marker token*, which only records a fact. It keeps no join or scope waiting, and is
    # dropped once no move can depend on it.
    is_marker: ClassVar[bool] = False


# Places of active tokens


class Precedence(IntEnum):
    """The order of the active tokens after a throw. The highest value moves first."""

    USUAL = 0
    THROWER = 1
    CATCHER = 2


class Transient(Role):
    """A token passes without waiting: a gateway, a throw, or one branch of a split."""

    is_blocking: ClassVar[bool] = False

    precedence: Precedence = Precedence.USUAL
    is_urgent: bool = False  # its token must move on before the tester acts on any other


class AutomaticTask(Role):
    """An automatic task during which an event on an enclosing scope may fire.

    The task is then *held*: the test keeps it from completing until the event has fired. Any other
    automatic task is just `Transient`.
    """

    is_blocking: ClassVar[bool] = False

    held_at: int  # the wait state to which its token moves if such an event fires


class Catching(Role, kw_only=True):
    """The base of the two roles that can receive events."""

    timers: int = 0  # the literal timers that run while a token is here
    on_signal: Mapping[int, int] = {}  # for the channel of each signal, where it sends the token


class WaitState(Catching):
    """A token waits for the tester: at a user task, a catch event or an event-based gateway."""

    is_blocking: ClassVar[bool] = False

    is_held: bool = False  # an automatic task, which waits only so that an event can fire
    may_stop: bool = False  # a token may stay here while another wins a race or throws a signal
    yields_to: int = 0  # the channels that other tokens must reach before the tester acts here
    event_depth: int = 0  # the fewest non-interrupting events on a path from the start to here


# Places at which tokens synchronise


class AndJoinInput(Role):
    """One input place of an AND-join. All the inputs of a join share one such object."""

    inputs: tuple[int, ...]  # a place for each flow into the join


class OrJoin(Role):
    """The one place of an OR-join. It fires when no more tokens can arrive: see or_joins.py."""

    bit: int
    bypass: int  # its `OrJoinBypass` place
    # Some engines also wait for a token that can arrive only round a loop.
    waits_across_back_edges: bool = False
    enough_arrivals: int = 0  # with so many tokens, such a join fires all the same; 0 for never


class AwaitsEmptyRegion(Role):
    """The base of the roles whose token goes on once no other token is left in some regions."""

    region: int


class ScopeEntry(AwaitsEmptyRegion):
    """The entry of a sub-process. A token waits here until any earlier visit has ended."""


class ScopeExit(AwaitsEmptyRegion):
    """The end of a sub-process. Its tokens merge here, and leave as one."""

    is_open: bool = False  # tokens can pass the sub-process's border from the side, as UML allows
    has_side_entry: bool = False  # and some can come in that way


class CompensationThrow(AwaitsEmptyRegion):
    """A compensation throw waits for its handlers to end. `region` has those of the handlers."""


# Places of a race: see cancellation.py


class Cancellation(Role):
    """The winner of a race waits here until the other tokens in `region` have stopped."""

    is_ordinary: ClassVar[bool] = False

    region: int
    is_immediate: bool = False  # the tester can no longer act on the losers once the winner is here
    has_side_entry: bool = False  # tokens from outside may still enter the region


class Stopped(Role):
    """One token here stands for all those, in the place's regions, that will never move again."""

    is_ordinary: ClassVar[bool] = False
    is_live: ClassVar[bool] = False

    # Only inside a sub-process:
    scope_region: int = 0  # the region of that sub-process with its boundary events
    outer: int = NOWHERE  # the `Stopped` place just outside it


# Places of marker tokens


class Subscription(Catching):
    """A token here means that an event on a scope can still fire: see subscriptions.py."""

    is_ordinary: ClassVar[bool] = False
    is_live: ClassVar[bool] = False
    is_marker: ClassVar[bool] = True

    bit: int
    region: int  # the inside of its scope
    is_optional: bool = False  # it has passed up its first chance, and may take a later one
    # It needs no action by the tester, unless it fires at a wait state. That is so for a condition
    # that holds on entry, and for an error from an automatic task.
    fires_automatically: bool = False


class OrJoinBypass(Role):
    """A token here records when a branch turned away from an OR-join, which fires no sooner."""

    is_ordinary: ClassVar[bool] = False
    is_live: ClassVar[bool] = False
    is_marker: ClassVar[bool] = True

    bit: int  # of the join


class CompensationRecord(Role):
    """A token here records one completion of an activity, which a throw can compensate."""

    is_ordinary: ClassVar[bool] = False
    is_live: ClassVar[bool] = False
    is_marker: ClassVar[bool] = True

    throw_regions: int = 0  # the regions that hold both the activity and a throw for it


JOINS = (AndJoinInput, OrJoin)
