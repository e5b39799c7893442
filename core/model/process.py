"""The one model that every notation is read into."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from ..diagnostics import Code, Diagnostic, Hint
from .conditions import Condition
from .execution import (
    NO_EVENT,
    NO_TASK,
    EventDetails,
    Listener,
    MessageFlow,
    Setting,
    TaskDetails,
    TaskType,
    Use,
    VariableMapping,
    Vendor,
)
from .geometry import Box, Figure, Point


class Priority(StrEnum):
    HIGH = "high"
    MEDIUM = "medium"
    LOW = "low"


# Smaller is more important.
RANK = {priority: rank for rank, priority in enumerate(Priority)}


class NodeKind(StrEnum):
    START = "start"
    END = "end"
    TASK = "task"
    CALL = "call"
    SUBPROCESS = "subprocess"
    EXCLUSIVE = "exclusive"
    PARALLEL = "parallel"
    INCLUSIVE = "inclusive"
    EVENT_BASED = "event-based"
    CATCH = "catch"
    THROW = "throw"
    BOUNDARY = "boundary"
    OBJECT = "object"


ACTIVITIES = frozenset({NodeKind.TASK, NodeKind.CALL, NodeKind.SUBPROCESS})
THROWING = frozenset({NodeKind.THROW, NodeKind.END})
GATEWAYS = frozenset(
    {NodeKind.EXCLUSIVE, NodeKind.PARALLEL, NodeKind.INCLUSIVE, NodeKind.EVENT_BASED}
)


class Trigger(StrEnum):
    NONE = ""
    MESSAGE = "message"
    TIMER = "timer"
    SIGNAL = "signal"
    CONDITION = "condition"
    ERROR = "error"
    ESCALATION = "escalation"
    CANCEL = "cancel"
    COMPENSATION = "compensation"
    LINK = "link"
    TERMINATE = "terminate"


class Loop(StrEnum):
    """How an activity repeats: as a standard loop, or as several instances."""

    NONE = ""
    LOOP = "loop"
    PARALLEL = "parallel"
    SEQUENTIAL = "sequential"


class Notation(StrEnum):
    BPMN = "bpmn"
    UML = "uml"  # has other shapes, and keeps a signal as it would a message
    FLOWCHART = "flowchart"  # boxes and arrows, which need no start and no end


class Origin(StrEnum):
    """What a process was read from."""

    FILE = ""
    ARCHIVE = "archive"  # a BPMN file inside one
    SKETCH = "sketch"  # a flowchart that does not look like a process
    SCENARIOS = "scenarios"  # those of a use case


class Branching(StrEnum):
    """How many of its flows a node takes when it splits, or waits for when it joins."""

    XOR = "one"
    AND = "all"
    OR = "some"


_USUAL = dict.fromkeys(NodeKind, Branching.XOR) | {
    NodeKind.PARALLEL: Branching.AND,
    NodeKind.INCLUSIVE: Branching.OR,
}


def usual_branching(kind: NodeKind) -> Branching:
    return _USUAL[kind]


@dataclass(frozen=True, slots=True)
class DataObject:
    """A document or a store, as one node reads or writes it."""

    name: str
    state: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class ProductRequirement:
    """What the product must do, such as REQ-7. A plain `Requirement` is a required path."""

    key: str
    name: str = ""
    text: str = ""


@dataclass(frozen=True, slots=True)
class Node:
    id: str
    name: str = ""
    kind: NodeKind = NodeKind.TASK
    split: Branching = Branching.XOR
    join: Branching = Branching.XOR
    parent: str = ""  # the enclosing sub-process
    lane: str = ""
    trigger: Trigger = Trigger.NONE
    attached_to: tuple[
        str, ...
    ] = ()  # the nodes that a boundary event is on; several for a UML region
    interrupting: bool = True
    triggered_by_event: bool = False  # an event sub-process
    ad_hoc: bool = False
    instantiates: bool = False  # it starts the process, though it is no start event
    compensates: bool = False  # runs only as a compensation handler
    handlers: tuple[str, ...] = ()  # the ids of the handlers that a compensation throw can run
    loop: Loop = Loop.NONE
    calls: str = ""
    jump: str = ""  # where a link event continues
    sends: tuple[MessageFlow, ...] = ()
    awaits: tuple[MessageFlow, ...] = ()
    priority: Priority | None = None
    step: str = ""
    expected: str = ""
    documentation: str = ""
    box: Box | None = None
    label_box: Box | None = None
    line: int = 0
    task: TaskDetails = NO_TASK
    event: EventDetails = NO_EVENT
    mappings: tuple[VariableMapping, ...] = ()
    # The task's script and its output element as understood: mappings to its result and collection.
    script: VariableMapping | None = field(default=None, compare=False)
    collects: VariableMapping | None = field(default=None, compare=False)
    listeners: tuple[Listener, ...] = ()
    condition: Condition | None = None  # of a conditional event, if it is understood
    uses: tuple[Use, ...] = ()  # the variables that its expressions read
    undoes: str = ""  # the activity that a compensation handler compensates
    automatic: bool | None = None  # the user's own mark on an activity
    unsupported: str = ""  # why no test may pass it, as a clause: "it waits for two tokens"
    notes: tuple[str, ...] = ()  # the annotations and comments that are attached to it
    preconditions: tuple[str, ...] = ()
    postconditions: tuple[str, ...] = ()
    reads: tuple[DataObject, ...] = ()
    writes: tuple[DataObject, ...] = ()
    answers: bool = False  # it receives a request before it sends
    minutes: float | None = None  # how long the tester's action here takes, if the user has said
    traces: tuple[str, ...] = ()  # the keys of the requirements that it serves
    process: str = ""  # in a run from end to end: the id of the pool or callee that it is from
    callee_source: str = ""  # of a call in such a run: the file of the callee that it holds

    @property
    def detail(self) -> str:
        """What an event is known by: its message, signal or error, its timer or its condition."""
        event = self.event
        if self.trigger is Trigger.LINK or self.task.type in (TaskType.SEND, TaskType.RECEIVE):
            return ""
        if event.timer:
            return one_line(event.timer.setting)
        return one_line(event.condition or event.name) or event.code

    @property
    def code(self) -> str:
        """What a throw and its catcher share. A catcher without one catches all."""
        match self.trigger:
            case Trigger.ERROR | Trigger.ESCALATION:
                return self.event.code or self.event.reference
            case Trigger.LINK:
                return one_line(self.event.name)
            case Trigger.COMPENSATION:
                return self.event.activity
        return self.event.code


@dataclass(frozen=True, slots=True)
class Flow:
    id: str
    source: str
    target: str
    name: str = ""
    guard: str = ""
    language: str = ""  # of the guard, where the file names one
    condition: Condition | None = None  # the guard as understood; None if wholly opaque
    opaque: Condition | None = None  # in that case, its opaque parts
    default: bool = False
    interrupts: tuple[str, ...] = ()  # taking the flow ends the tokens at these nodes
    stops: bool = False  # the token ends here, in a process that otherwise never would
    priority: Priority | None = None  # its own mark: see priorities.py for the one in force
    step: str = ""
    expected: str = ""
    points: tuple[Point, ...] = ()
    label_box: Box | None = None
    line: int = 0
    rank: int | None = None  # where the model orders a choice's guards: the lowest is tried first
    listeners: tuple[Listener, ...] = ()
    notes: tuple[str, ...] = ()
    traces: tuple[str, ...] = ()
    is_message: bool = False  # a message flow between joined pools, along which no token moves


@dataclass(frozen=True, slots=True)
class Lane:
    id: str
    name: str = ""
    parent: str = ""
    priority: Priority | None = None
    box: Box | None = None
    automatic: bool | None = None  # the user's own mark
    notes: tuple[str, ...] = ()
    traces: tuple[str, ...] = ()
    minutes: float | None = None  # for each of its activities that has none of its own


@dataclass(frozen=True, slots=True)
class MatchRow:
    """A row of a priority sheet that finds its elements by a name or a pattern, such as `Pay*`."""

    match: str
    process: str = ""
    priority: Priority | None = None
    step: str = ""
    expected: str = ""
    automatic: bool | None = None
    minutes: float | None = None
    traces: tuple[str, ...] = ()


@dataclass(frozen=True)
class Process:
    """A directed multigraph of nodes and flows, with the file's own ids and names."""

    id: str
    name: str
    nodes: tuple[Node, ...]
    flows: tuple[Flow, ...]
    lanes: tuple[Lane, ...] = ()
    source: str = ""
    notation: Notation = Notation.BPMN
    aliases: tuple[str, ...] = ()  # other ids by which a call may name it
    documentation: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()
    executable: bool = False  # the file says that an engine is to run it
    vendor: Vendor = Vendor.NONE
    engine: Vendor = Vendor.NONE  # the one that a run has asked for, in the vendor's place
    priority: Priority | None = None  # the mark on the whole process
    traces: tuple[str, ...] = ()  # the keys of the requirements that all of it serves
    # Those that its model describes. A file's first process also has those that nothing serves.
    product_requirements: tuple[ProductRequirement, ...] = ()
    package: tuple[str, ...] = ()  # what holds it in the modelling tool, outermost first
    title: str = ""  # what it is called where others in its project have its name
    figures: tuple[Figure, ...] = ()  # what else its diagram shows
    neighbours: tuple[Node, ...] = ()  # the shapes of the other processes in its diagram
    notes: tuple[str, ...] = ()  # those that are attached to none of its elements
    postconditions: tuple[str, ...] = ()  # where the model does not say at which end they hold
    match_rows: tuple[MatchRow, ...] = ()  # of its sheets, for the sheets that are written from it
    pools: tuple[str, ...] = ()  # the ids of the processes of which it is joined; each is a lane
    # Only of one such pool, as it is explored: the nodes to which the others send messages.
    receivers: frozenset[str] | None = None
    # Of an executable process. It is not stored, as only a BPMN file gets tests on an engine.
    wiring: tuple[Setting, ...] = field(default=(), compare=False)
    # Not stored either. The others never take a file name or a test id from a plain file's process.
    origin: Origin = field(default=Origin.FILE, compare=False)
    line: int = field(default=0, compare=False)  # in a BPMN file; not stored

    @property
    def runs_on(self) -> Vendor:
        """The engine whose ways the tests follow. A diagram that is not executable has none."""
        return (self.engine or self.vendor) if self.executable else Vendor.NONE

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(each for each in self.diagnostics if not each.is_hint)

    @property
    def hints(self) -> tuple[Diagnostic, ...]:
        return tuple(each for each in self.diagnostics if each.is_hint)

    @cached_property
    def node(self) -> dict[str, Node]:
        return {node.id: node for node in self.nodes}

    @cached_property
    def flow(self) -> dict[str, Flow]:
        return {flow.id: flow for flow in self.flows}

    @cached_property
    def lane(self) -> dict[str, Lane]:
        return {lane.id: lane for lane in self.lanes}

    @cached_property
    def outgoing(self) -> dict[str, list[Flow]]:
        flows: dict[str, list[Flow]] = {node.id: [] for node in self.nodes}
        for flow in self.flows:
            if not flow.is_message:
                flows[flow.source].append(flow)
        return flows

    @cached_property
    def incoming(self) -> dict[str, list[Flow]]:
        flows: dict[str, list[Flow]] = {node.id: [] for node in self.nodes}
        for flow in self.flows:
            if not flow.is_message:
                flows[flow.target].append(flow)
        return flows

    @cached_property
    def messages(self) -> list[Flow]:
        return [flow for flow in self.flows if flow.is_message]

    @cached_property
    def children(self) -> dict[str, list[Node]]:
        """The nodes of each scope that has any. The process itself is the scope ""."""
        nodes: dict[str, list[Node]] = {}
        for node in self.nodes:
            nodes.setdefault(node.parent, []).append(node)
        return nodes

    @cached_property
    def attached(self) -> dict[str, list[Node]]:
        """The boundary events of each node that has any."""
        events: dict[str, list[Node]] = {}
        for node in self.nodes:
            for host in node.attached_to:
                events.setdefault(host, []).append(node)
        return events

    def is_start(self, node: Node) -> bool:
        """Whether a node is one of the alternative beginnings of its scope."""
        return (node.kind is NodeKind.START or node.instantiates) and bool(self.outgoing[node.id])

    def next_nodes(self, node: str) -> list[str]:
        """Where a token goes once it is done with a node: along its link, or else its flows."""
        jump = self.node[node].jump
        return [jump] if jump else [flow.target for flow in self.outgoing[node]]

    def onward(self, node: str) -> list[str]:
        """All that a token can get to next: also the node's inside, and its boundary events."""
        held = self.children.get(node, []) + self.attached.get(node, [])
        return self.next_nodes(node) + [other.id for other in held]

    def scopes(self, node: str) -> Iterator[str]:
        """The scopes around a node, from the innermost to the process."""
        while node:
            node = self.node[node].parent
            yield node

    def around(self, node: str) -> list[Node]:
        """The sub-processes around a node, from the innermost outward."""
        found = []
        while node := self.node[node].parent:
            found.append(self.node[node])
        return found


def one_line(text: str) -> str:
    return " ".join(text.split())


def label(element: Node | Flow | Process) -> str:
    title = element.title if isinstance(element, Process) else ""
    return one_line(title or element.name) or element.id


def diagnostic(code: Code | Hint, element: Node | Flow, message: str) -> Diagnostic:
    return Diagnostic(code, element.id, message, element.line)


def place_of(process: Process) -> str:
    """How an error message begins."""
    return f'{process.source}: process "{label(process)}"'.removeprefix(": ")


def on_engine(process: Process, engine: Vendor) -> Process:
    """Return a process whose tests are to be planned for an engine, if it is executable."""
    return replace(process, engine=engine) if process.executable else process


def with_diagnostics(process: Process, found: list[Diagnostic]) -> Process:
    if not found:
        return process
    return replace(process, diagnostics=tuple(dict.fromkeys((*process.diagnostics, *found))))
