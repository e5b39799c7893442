"""What an engine knows of a task or an event, as the file has it: facts, never sentences."""

import re
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from .conditions import Value
from .geometry import Box, Point


class Vendor(StrEnum):
    """The engine that a model was drawn for."""

    NONE = ""
    CAMUNDA_7 = "camunda7"
    CAMUNDA_8 = "camunda8"
    OPERATON = "operaton"
    FLOWABLE = "flowable"  # or Activiti, from which it comes
    JBPM = "jbpm"


class Engine(StrEnum):
    """An engine that runs in a test's own JVM."""

    CAMUNDA_7 = "camunda7"
    OPERATON = "operaton"
    CIB_SEVEN = "cibseven"
    FLOWABLE = "flowable"

    @property
    def vendor(self) -> Vendor:
        return Vendor.CAMUNDA_7 if self is Engine.CIB_SEVEN else Vendor(self)


class TaskType(StrEnum):
    NONE = ""
    USER = "user"
    MANUAL = "manual"
    RECEIVE = "receive"
    SERVICE = "service"
    SCRIPT = "script"
    SEND = "send"
    RULE = "rule"


class TimerKind(StrEnum):
    NONE = ""  # the file does not say, and the setting does not show it
    DATE = "date"
    DURATION = "duration"
    CYCLE = "cycle"


@dataclass(frozen=True, slots=True)
class Timer:
    kind: TimerKind
    setting: str  # ISO 8601, or an expression


_ISO_8601 = {
    TimerKind.CYCLE: r"R\d*/",
    TimerKind.DURATION: r"PT?\d",
    TimerKind.DATE: r"\d{4}-\d\d-\d\d",
}


def timer_of(setting: str) -> Timer | None:
    """A timer from a file that gives only its setting."""
    kinds = (kind for kind, start in _ISO_8601.items() if re.match(start, setting))
    return Timer(next(kinds, TimerKind.NONE), setting) if setting else None


class Expression(NamedTuple):
    setting: str  # as the vendor names it: assignee, dueDate, loopCardinality, ...
    text: str


class ValueType(StrEnum):
    """The type of value that an engine needs."""

    ANY = ""
    TEXT = "text"
    NUMBER = "number"
    FLAG = "flag"
    DATE = "date"
    DATE_TIME = "date and time"
    DURATION = "duration"
    CYCLE = "cycle"
    LIST = "list"
    OBJECT = "object"


class Use(NamedTuple):
    """A variable that an engine reads outside any guard, such as the setting of a timer."""

    variable: str
    type: ValueType = ValueType.ANY
    is_output: bool = False  # it is read as its node ends, not as it begins
    opaque: str = ""  # in place of a variable: an expression that calls the team's own code


@dataclass(frozen=True, slots=True)
class TaskDetails:
    """The work of a task, or of a message throw, which engines run as a task."""

    type: TaskType = TaskType.NONE
    job_type: str = ""  # what a worker subscribes to: a job's type, or an external task's topic
    result: str = ""  # the variable that takes the result of a script, expression or decision
    collection: str = ""  # what a multi-instance activity runs over, as written
    item: str = ""  # the variable that holds each element of the collection
    expressions: tuple[Expression, ...] = ()  # what else the engine evaluates here
    decision: str = ""  # the id of the decision that a rule task of Camunda 8 evaluates
    is_managed: bool = False  # Camunda 8 manages this user task itself, and makes no job for it
    instances: int | None = None  # of a multi-instance activity, if nothing but a number decides
    script: str = ""  # the FEEL that a script task of Camunda 8 evaluates
    output_collection: str = ""  # the list in which Camunda 8 gathers the instances' results
    output_element: str = ""  # the expression for each instance's result


@dataclass(frozen=True, slots=True)
class EventDetails:
    """What an event throws or awaits. A receive or send task has its message here too."""

    name: str = ""  # of the message, signal, error, escalation or link, as deployed
    code: str = ""  # of the error or escalation, as deployed; it may be an expression
    reference: str = ""  # the id of that message, signal, error or escalation in the file
    correlation_key: str = ""
    timer: Timer | None = None
    condition: str = ""  # of a conditional event, as written
    language: str = ""  # of the condition, where the file names one
    activity: str = ""  # the one activity that a compensation throw undoes
    terminates_all: bool = False  # a terminate end that ends the process from inside a sub-process


@dataclass(frozen=True, slots=True)
class VariableMapping:
    """An input mapping is read as its node begins, and an output mapping as it ends."""

    target: str  # "" where a call hands over all its variables
    source: str  # as written; "" where it is a script, a list or a map
    is_output: bool
    source_is_name: bool = False  # the source names a variable, and is no literal or expression
    copies: str = field(default="", compare=False)  # the source as understood: a plain variable,
    literal: tuple[Value] | None = field(default=None, compare=False)  # or a literal
    # An input or output parameter of Camunda 7. At a call, it hands nothing to the callee or back.
    is_parameter: bool = field(default=False, compare=False)


@dataclass(frozen=True, slots=True)
class Listener:
    """Code that the engine runs as a token passes. It may change any variable."""

    event: str  # as the vendor names it: start, end, take, create, ...
    implementation: str  # the class, expression, job type or script's language


class Setting(NamedTuple):
    """One thing that an element asks of the world around its process, such as a topic."""

    element: str  # the id of a node, a flow or the process
    name: str
    value: str  # as written
    targets: tuple[str, ...] = ()  # the variables, fields and keys to which the value is given


@dataclass(frozen=True, slots=True)
class MessageEnd:
    process: str = ""  # "" for a pool that is drawn without its process
    node: str = ""  # "" where the arrow meets the pool's border
    party: str = ""  # the pool's name


@dataclass(frozen=True, slots=True)
class MessageFlow:
    name: str
    source: MessageEnd
    target: MessageEnd
    wording: str = ""  # a user's own words for it, which only a model in JSON can give
    sender: str = ""  # the name of the node that sends it, where an awaited one has no name
    # As the file has it. These are not stored, as only a flow between joined pools needs them.
    id: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)
    points: tuple[Point, ...] = field(default=(), compare=False)
    label_box: Box | None = field(default=None, compare=False)


NO_TASK, NO_EVENT = TaskDetails(), EventDetails()


def is_expression(text: str) -> bool:
    """Whether an engine evaluates a name or a value, as in `=kind` or `order-${kind}`."""
    return text.startswith("=") or "${" in text or "#{" in text
