"""The keys of priopath's own JSON, for its reader and its writer: see docs/json.md.

Keys may be added, never removed or changed. Only what is declared here is published.

    id: str                     must be in the file, and is always written
    parent: str = ""            may be missing, and is written where it differs from this default
    name: str | None = None     may be missing, and is written whenever it has a value, even ""
    total: Output[int] = None   is written likewise, but never read

A key that has the name of a field of the model needs no more code: `copy_as` carries it both
ways. Only one that holds objects, or is worked out, must be named in the reader and the writer.
"""

from collections.abc import Sequence
from functools import cache
from inspect import signature
from typing import Annotated, Any, Generic, Literal, TypeVar

from msgspec import UNSET, Meta, Struct, UnsetType, field

from .model.effort import MINUTES
from .model.execution import TaskType, TimerKind, Vendor
from .model.geometry import FigureKind
from .model.process import Branching, Loop, NodeKind, Notation, Priority, Trigger
from .model.script import Action
from .model.suite import FORMAT, Conversion, Criterion, MutantKind, Tag, Verdict

T = TypeVar("T")

Output = Annotated[T | None, Meta(extra={"is_output": True})]
Verbatim = Annotated[str, Meta(extra={"is_verbatim": True})]  # keeps the spaces around it
Expression = Annotated[str, Meta(extra={"is_code": True})]  # keeps what its string literals hold
NonEmpty = Annotated[str, Meta(min_length=1)]
Texts = tuple[str, ...]
Coordinate = Annotated[float, Meta(gt=-1e8, lt=1e8)]
Points = tuple[tuple[Coordinate, Coordinate], ...]
Bounds = tuple[Coordinate, Coordinate, Coordinate, Coordinate]  # x, y, width, height


def copy_as(target: type[T], original: object, /, **others: Any) -> T:
    """Make an entry from an object of the model, or the reverse.

    It takes `others`, and each field that both classes have, unless its value is None.
    """
    for name in _shared_fields(target, type(original)):  # type: ignore[arg-type]
        if name not in others and (value := getattr(original, name)) is not None:
            others[name] = value
    return target(**others)


def copy_each(target: type[T], originals: Sequence[object]) -> tuple[T, ...]:
    return tuple(copy_as(target, original) for original in originals) if originals else ()


@cache
def _shared_fields(one: type, other: type) -> frozenset[str]:
    return frozenset(signature(one).parameters.keys() & signature(other).parameters.keys())


class Entry(Struct, omit_defaults=True, gc=False):
    """An object in the document."""


# What an engine knows of a node


class ExpressionEntry(Entry):
    setting: NonEmpty
    text: str


class TaskEntry(Entry):
    type: TaskType = TaskType.NONE
    job_type: str = ""
    decision: str = ""
    is_managed: bool = False
    result: str = ""
    collection: str = ""
    item: str = ""
    instances: int | None = None
    script: str = ""
    output_collection: str = ""
    output_element: str = ""
    expressions: tuple[ExpressionEntry, ...] = ()


class TimerEntry(Entry, kw_only=True):
    kind: TimerKind = TimerKind.NONE
    setting: NonEmpty


class EventEntry(Entry):
    name: Verbatim = ""
    code: str = ""
    reference: str = ""
    correlation_key: str = ""
    timer: TimerEntry | None = None
    condition: Expression = ""
    language: str = ""
    activity: str = ""
    terminates_all: bool = False


class MappingEntry(Entry):
    is_output: bool
    target: str = ""
    source: Expression = ""
    source_is_name: bool = False


class ListenerEntry(Entry, omit_defaults=False):
    event: str = ""
    implementation: str = ""


class MessageEndEntry(Entry):
    process: str = ""
    node: str = ""
    party: str = ""


class MessageEntry(Entry):
    name: str = ""
    source: MessageEndEntry | None = None
    target: MessageEndEntry | None = None
    wording: str = ""
    sender: str = ""


# The model


class DataObjectEntry(Entry):
    name: NonEmpty
    state: str = ""
    notes: Texts = ()


class NodeEntry(Entry):
    id: NonEmpty
    name: str | None = None
    kind: NodeKind | None = None
    parent: str = ""
    lane: str = ""
    trigger: Trigger = Trigger.NONE
    detail: str = ""
    code: str = ""
    attached_to: Texts = field(name="hosts", default=())
    interrupting: bool = True
    triggered_by_event: bool = field(name="on_event", default=False)
    ad_hoc: bool = False
    instantiates: bool = False
    compensates: bool = False
    handlers: Texts = ()
    loop: Loop = field(name="marker", default=Loop.NONE)
    calls: str = ""
    jump: str = ""
    sends: Texts = ()
    awaits: Texts = ()
    priority: str | None = None  # any word that a property may have, such as "critical"
    step: str = ""
    expected: str = ""
    documentation: str = ""
    box: Bounds | None = None
    label_box: Bounds | None = None
    split: Branching | None = None
    join: Branching | None = None
    task: TaskEntry | None = None
    event: EventEntry | None = None
    mappings: tuple[MappingEntry, ...] = ()
    listeners: tuple[ListenerEntry, ...] = ()
    undoes: str = ""
    handler_ids: Texts | None = None
    outgoing_messages: tuple[MessageEntry, ...] | None = None
    incoming_messages: tuple[MessageEntry, ...] | None = None
    automatic: Any = None  # true or false, or any word that a property may have
    unsupported: str = ""
    notes: Texts = ()
    preconditions: Texts = ()
    postconditions: Texts = ()
    reads: tuple[DataObjectEntry, ...] = ()
    writes: tuple[DataObjectEntry, ...] = ()
    answers: bool = False
    minutes: float | None = None
    traces: Texts = ()
    process: str = ""
    callee_source: str = ""


class EdgeEntry(Entry):
    id: NonEmpty
    source: NonEmpty
    target: NonEmpty
    priority: str | None = None
    name: str | None = None
    guard: Expression | UnsetType | None = UNSET  # written as null where there is none
    language: str = ""
    default: bool = False
    interrupts: Texts = ()
    stops: bool = False
    step: str = ""
    expected: str = ""
    points: Points = ()
    label_box: Bounds | None = None
    listeners: tuple[ListenerEntry, ...] = ()
    rank: int | None = None
    is_message: bool = field(name="message", default=False)
    automatic: Any = None  # read only to warn that a flow cannot have it
    notes: Texts = ()
    traces: Texts = ()


class LaneEntry(Entry):
    id: NonEmpty
    name: str = ""
    parent: str = ""
    priority: str | None = None
    box: Bounds | None = None
    automatic: Any = None
    notes: Texts = ()
    traces: Texts = ()
    minutes: float | None = None


class MatchRowEntry(Entry):
    match: NonEmpty
    process: str = ""
    priority: Priority | None = None
    step: str = ""
    expected: str = ""
    automatic: bool | None = None
    minutes: float | None = None
    traces: Texts = ()


class FigureEntry(Entry):
    kind: FigureKind
    name: str = ""
    box: Bounds | None = None
    points: Points = ()
    label_box: Bounds | None = None


class LeftOutEntry(Entry):
    name: str
    ends: Texts = ()
    box: Bounds | None = None


class WarningEntry(Entry, kw_only=True, omit_defaults=False):
    code: NonEmpty
    element: str = ""
    message: NonEmpty
    line: int = 0
    left_out: LeftOutEntry | UnsetType = UNSET


class ProductRequirementEntry(Entry):
    key: NonEmpty
    name: str = ""
    text: str = ""


class ProcessEntry(Entry, kw_only=True):
    id: str | None = None
    name: str | None = None
    source: str | None = None
    notation: Notation | None = None
    aliases: Texts = ()
    documentation: str = ""
    notes: Texts = ()
    postconditions: Texts = ()
    executable: bool = False
    vendor: Vendor = Vendor.NONE
    engine: Vendor = Vendor.NONE
    priority: str | None = None
    traces: Texts = ()
    product_requirements: tuple[ProductRequirementEntry, ...] = ()
    package: Texts = ()
    title: str = ""
    pools: Texts = ()
    nodes: tuple[NodeEntry, ...]
    edges: tuple[EdgeEntry, ...]
    lanes: tuple[LaneEntry, ...] | None = None
    figures: tuple[FigureEntry, ...] = ()
    neighbours: tuple[NodeEntry, ...] = ()
    match_rows: tuple[MatchRowEntry, ...] = ()
    warnings: Output[tuple[WarningEntry, ...]] = None
    hints: Output[tuple[WarningEntry, ...]] = None


# A test. JSON has no dates, so they are texts, and `dates` lists their paths in the values.


class DataEntry(Entry):
    step: int
    values: dict[str, Any]
    dates: Texts = ()


class NeedEntry(Entry):
    element: NonEmpty
    what: Annotated[Expression, Meta(min_length=1)]
    holds: bool | None = None


class ConsequenceEntry(Entry):
    element: NonEmpty
    data: dict[str, Any] = field(default_factory=dict)
    dates: Texts = ()
    fails: str = ""
    entering: bool = False


class StepEntry(Entry):
    action: Action
    element: NonEmpty
    process: str = ""
    instance: int = 0
    on: str = ""
    held: bool = False
    remaining: int = 0
    instance_counts: dict[str, int] | None = None
    correlation_key: str = ""
    data: dict[str, Any] | None = None
    dates: Texts = ()
    choices: Texts | None = None
    then: tuple[ConsequenceEntry, ...] | None = None
    waiting: Texts | None = None
    flows: Texts | None = None
    needs: tuple[NeedEntry, ...] = ()


class FailureEntry(Entry):
    step: str = ""
    number: int = 0
    message: str = ""


class TestEntry(Entry, kw_only=True):
    id: NonEmpty
    revision: Annotated[int, Meta(ge=1)] | None = None
    title: str | None = None
    priority: Priority | None = None
    edges: Texts
    data: tuple[DataEntry, ...] | None = None
    covers: tuple[int, ...] | None = None
    script: tuple[StepEntry, ...] | None = None
    needs: tuple[NeedEntry, ...] | None = None
    tag: Tag = Tag.NONE
    traces: Output[Texts] = None
    smoke: bool = False
    verdict: Output[Verdict] = None
    failure: Output[FailureEntry] = None
    flaky: Output[bool] = None
    blocked: Output[bool] = None
    reason: Output[str] = None
    tester: Output[str] = None
    defect: Output[str] = None


# The suite


class CriteriaEntry(Entry, omit_defaults=False):
    tdl: int | None = None
    ptl: Priority | None = None
    algorithm: str | None = None
    criterion: Criterion | None = None
    conversion: Conversion | None = None
    collapse: bool | None = None
    max_steps: int | None = None
    ignore_guards: bool | None = None
    conditions: bool | None = None
    ptl_given: bool | None = None
    depths: dict[Priority, Annotated[int, Meta(ge=1)]] | None = None
    happy_path: bool | None = None
    sampled: bool | UnsetType = UNSET  # only if true


class PathEntry(Entry):
    edges: Texts
    priority: Priority
    node: str = ""
    verdict: Output[Verdict] = None


class UncoveredEntry(PathEntry, kw_only=True):
    reason: NonEmpty
    impossible: bool | None = None
    forbidden: bool = False
    is_over_budget: bool = field(name="over_budget", default=False)


class RequirementsEntry(Entry, kw_only=True):
    total: Output[int] = None
    covered: Output[int] = None
    uncovered: tuple[UncoveredEntry, ...]
    paths: tuple[PathEntry, ...]


class MutantEntry(Entry):
    flow: NonEmpty = field(name="edge")
    kind: MutantKind
    guard: NonEmpty


class MutationScoreEntry(Entry, omit_defaults=False):
    total: int = 0
    exposed: Output[int] = None
    surviving: tuple[MutantEntry, ...] = field(name="unexposed", default=())


class DroppedEntry(Entry, omit_defaults=False):
    id: str
    title: str = ""
    reason: str = ""


class EditEntry(Entry, omit_defaults=False):
    added: Texts = ()
    changed: Texts = ()
    removed: Texts = ()


class ChangedValueEntry(Entry, omit_defaults=False):
    element: str
    attribute: str
    old: str = ""
    new: str = ""


class ChangesEntry(Entry, omit_defaults=False):
    kept: Texts = ()
    repaired: Texts = ()
    added: Texts = ()
    dropped: tuple[DroppedEntry, ...] = ()
    fresh_length: int = field(name="fresh_steps", default=0)
    repairs: dict[str, Texts] = {}
    touched: Texts = ()
    edit: EditEntry = field(default_factory=EditEntry)
    removed_names: Texts = ()  # how a modeller knew each of `edit.removed`
    changed_values: tuple[ChangedValueEntry, ...] = ()


class RetiredEntry(Entry):
    id: NonEmpty
    revision: int
    fingerprint: str


class InputsEntry(Entry):
    sheets: Texts = ()
    rules: str = ""
    phrases: str = ""
    end_to_end: bool = False


class AutomationEntry(Entry, omit_defaults=False):
    runner: str
    place: Verbatim
    ids: dict[str, Verbatim]


class CoverageEntry(Entry):
    effort: int
    paths: tuple[int, int, int]


class BudgetEntry(Entry):
    limit: int
    unit: Literal["actions", "seconds"]
    chosen: CoverageEntry
    coverable: tuple[int, int, int]
    needed: tuple[int, int, int]
    bound: CoverageEntry
    further: tuple[CoverageEntry, ...]


class SuiteEntry(ProcessEntry, kw_only=True):
    warnings: tuple[WarningEntry, ...]  # a model's are found afresh, but a suite's are read
    hints: tuple[WarningEntry, ...] | None = None
    criteria: CriteriaEntry
    inputs: InputsEntry | None = None
    wording: str | None = None
    automation: AutomationEntry | None = None
    language: str | None = None
    tests: tuple[TestEntry, ...]
    requirements: RequirementsEntry
    mutants: MutationScoreEntry | None = field(name="slips", default=None)
    metrics: Output[dict[str, float]] = None
    optimal: bool
    lower_bound: int
    changes: ChangesEntry | None = None
    retired: tuple[RetiredEntry, ...] = ()
    is_part: bool = False
    budget: BudgetEntry | None = None
    minutes: float = MINUTES
    untested_edges: Output[Texts] = None


class SummaryEntry(Entry, omit_defaults=False):
    passed: int
    required: int
    percent: float
    flows: int = field(name="edges")
    untested_flows: int = field(name="untested_edges")
    untested_processes: Texts
    stray_failures: Texts
    is_part: bool


class Document(Entry, Generic[T], kw_only=True, omit_defaults=False):
    format: Output[int] = FORMAT  # checked before all else, as another format has other keys
    generator: Output[str] = None
    summary: Output[SummaryEntry] | UnsetType = UNSET  # only with results
    unread: Texts = ()
    processes: tuple[T, ...]
