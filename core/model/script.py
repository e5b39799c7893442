"""The two forms of a test's run: the hops that its tokens make, and the script for a tester.

For `start > a > end` the script has two steps: start the process, after which `a` waits; and
complete `a`, after which the process ends. The hops also say which token went where.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import IntEnum, StrEnum, auto
from typing import NamedTuple

from .conditions import Value

# What a script gives a variable. A datetime has a time zone; an object maps its properties.
Datum = Value | date | datetime | list["Datum"] | dict[str, "Datum"]


class HopKind(IntEnum):
    """How a token gets from one node to the next. Only a flow costs a step."""

    FLOW = auto()
    START = auto()  # from nowhere
    ENTER = auto()  # from a sub-process to a node inside
    LEAVE = auto()  # from a last node to its sub-process
    EVENT = auto()  # from an activity or a scope to the boundary or start event that fires
    CATCH = auto()  # from a throw to its catcher
    JUMP = auto()  # from link to link
    COMPENSATE = auto()  # from a compensation throw to a handler
    END = auto()  # to nowhere
    MESSAGE = auto()  # no token's: a message leaves along its flow, and is nowhere until received


class Hop(NamedTuple):
    """A token's move from one node to the next. It has a `flow` only if it follows one."""

    kind: HopKind
    source: str
    target: str
    flow: str = ""


After = tuple[int, ...]  # the earlier events that brought a token to a hop's source, by number
Event = tuple[Hop, After]  # one hop of a test


class Action(StrEnum):
    """What a tester can do: start the process, complete an activity, or trigger an event."""

    START = "start"
    COMPLETE = "complete"
    TRIGGER = "trigger"


class Consequence(NamedTuple):
    """An automatic task, a throw or an end that follows an action, or a listener that sets data."""

    element: str
    data: Mapping[str, Datum] = {}  # what it must answer
    fails: str = ""  # the event that catches the error with which it must fail
    entering: bool = False  # the data is set as a sub-process begins, not as it ends


class ManualPrecondition(NamedTuple):
    """What a person must supply for a test, because priopath cannot work it out."""

    element: str
    what: str  # as the model has it
    holds: bool = True  # False for a condition that must not be true


@dataclass(frozen=True, slots=True)
class ScriptStep:
    """One action by the tester, and all that follows until every token is in a wait state."""

    action: Action
    element: str
    on: str = ""  # the activity or gateway that waits while an event fires
    held: bool = False  # it completes an automatic task, which was held back for an event
    data: Mapping[str, Datum] = field(default_factory=dict)  # given with the action
    choices: tuple[str, ...] = ()  # the branches that follow and that no data steers
    then: tuple[Consequence, ...] = ()  # what the system does by itself, in order
    waiting: tuple[str, ...] = ()  # the nodes at which tokens wait afterwards
    flows: tuple[str, ...] = ()  # this step's part of the test's edges
    needs: tuple[ManualPrecondition, ...] = ()  # that arise here, in order and with repeats
    remaining: int = 0  # the activity's instances that are still to be completed after this one
    # On Camunda 8: the multi-instance activities that begin in this step, with how many instances
    # the data makes; and the key of the message that the action sends. Each, if it is known.
    instance_counts: Mapping[str, int] = field(default_factory=dict, compare=False)
    correlation_key: str = field(default="", compare=False)
    # In a run from end to end: where the tester acts. A process's instances count from 1.
    process: str = ""
    instance: int = 0
