"""What generation is asked for, and what it gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import accumulate
from typing import NamedTuple

from .conditions import Value
from .effort import MINUTES, Spending
from .process import RANK, Priority, Process
from .script import Event, ManualPrecondition, ScriptStep

FORMAT = 1  # of a stored suite, for its writer and its reader


class Criterion(StrEnum):
    DEPTH = "depth"
    NODES = "nodes"
    PRIME = "prime"


class Conversion(StrEnum):
    ATOMIC = "atomic"
    SEQUENCE = "sequence"


@dataclass(frozen=True)
class Criteria:
    tdl: int = 2
    ptl: Priority = Priority.LOW
    algorithm: str = "optimal"
    criterion: Criterion = Criterion.DEPTH
    conversion: Conversion = Conversion.ATOMIC
    collapse: bool = False
    max_steps: int | None = None
    ignore_guards: bool = False
    conditions: bool = False
    # False if `ptl` is the default, under which every other flow is required too, by itself. None
    # in a stored suite that does not say.
    ptl_given: bool | None = True
    # Where priorities have their own depths, highest first. `tdl` is then the greatest of them,
    # and `ptl` the lowest priority that has one.
    depths: tuple[tuple[Priority, int], ...] = ()
    happy_path: bool = False
    # The required paths are too many to list, so the suite knows only a sample. No option sets it.
    sampled: bool = False

    def depth(self, priority: Priority) -> int:
        """The depth of the paths that a flow of some priority begins, or 0 if it begins none."""
        if self.depths:
            return dict(self.depths).get(priority, 0)
        return self.tdl if RANK[priority] <= RANK[self.ptl] else 0

    @property
    def tdl_text(self) -> str:
        """The depth as `--tdl` takes it: `2`, or `high=3,low=1`."""
        return ",".join(f"{level}={depth}" for level, depth in self.depths) or str(self.tdl)


class Requirement(NamedTuple):
    """A required path; under the nodes criterion, a required node."""

    edges: tuple[str, ...]
    priority: Priority
    node: str = ""


class Uncovered(NamedTuple):
    requirement: Requirement
    reason: str
    impossible: bool = False  # the guards say so: no fault of the model or the suite
    forbidden: bool = False  # by the user's own rules or length limit
    is_over_budget: bool = False  # a test could cover it, but was not chosen


class MutantKind(StrEnum):
    TERM = "a term left out"
    JUNCTION = 'a mix-up of "and" and "or"'
    OPERATOR = "a neighbouring operator"
    LITERAL = "a wrong literal"
    BOUND = "a bound off by one"
    NEGATION = "a lost negation"


class Mutant(NamedTuple):
    """The guard of a flow with one small mistake. Data kills it if it would go another way."""

    flow: str
    kind: MutantKind
    guard: str  # as it would be with the mistake


class MutationScore(NamedTuple):
    """How many mutants of the guards any data could kill, and those that a suite's does not."""

    total: int = 0
    surviving: tuple[Mutant, ...] = ()


NO_MUTANTS = MutationScore()


class Data(NamedTuple):
    """Values that are in force from the test's `edges[step]` on."""

    step: int
    values: Mapping[str, Value]


class Tag(StrEnum):
    """What the last change to its suite did to a test."""

    NONE = ""
    NEW = "new"
    CHANGED = "changed"


@dataclass(frozen=True)
class Test:
    """One run from a start to the finish."""

    __test__ = False  # pytest would otherwise collect it from a user's imports

    id: str
    edges: tuple[str, ...]
    priority: Priority = Priority.LOW  # that of the best path which it is the first to cover
    title: str = ""  # only where it is pinned or kept; narration words the others
    data: tuple[Data, ...] = ()
    covers: tuple[int, ...] = ()  # positions in the suite's requirements
    events: tuple[Event, ...] = ()
    script: tuple[ScriptStep, ...] = ()
    needs: tuple[ManualPrecondition, ...] = ()
    first_events: tuple[int, ...] = ()  # where the events of each step of the script begin
    tag: Tag = Tag.NONE
    revision: int = 1  # goes up when an edit changes the test, so that older results prove nothing
    smoke: bool = False  # it is the happy path

    @property
    def reference(self) -> str:
        """How names and references carry it: `tb11fe1c.2`, or the bare id at revision 1."""
        return self.id if self.revision == 1 else f"{self.id}.{self.revision}"

    @property
    def identifier(self) -> str:
        """The reference for where a dot cannot stand, as in a method's name: `tb11fe1c_2`."""
        return self.reference.replace(".", "_")

    def step_at(self, position: int) -> int:
        """The number, from 1, of the step of the script that takes `edges[position]`."""
        ends = accumulate(len(step.flows) for step in self.script)
        return 1 + sum(end <= position for end in ends)


class Edit(NamedTuple):
    """The nodes and flows in which a model differs from that of a stored suite."""

    added: tuple[str, ...]
    changed: tuple[str, ...]
    removed: Mapping[str, str]  # by its id, how a modeller knew each


class ChangedValue(NamedTuple):
    """One thing that an edit has changed in a node or a flow. A value that is not set is ""."""

    element: str
    attribute: str  # as a report calls it, such as "guard"
    old: str
    new: str


@dataclass(frozen=True)
class Changes:
    """How a suite differs from the one whose tests it keeps."""

    kept: tuple[str, ...]
    repaired: Mapping[str, tuple[str, ...]]  # by its id, what changed in each repaired test
    added: tuple[str, ...]
    dropped: tuple[tuple[Test, str], ...]  # each with the reason
    fresh_length: int  # of a suite that keeps nothing
    edit: Edit
    touched: tuple[str, ...]  # the tests that pass through the edit
    changed_values: tuple[ChangedValue, ...] = ()  # of the elements in `edit.changed`


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_RUN = "not run"


class Failure(NamedTuple):
    """Where and why a test failed, as far as its result tells."""

    step: str = ""  # in words
    message: str = ""
    number: int = 0  # of that step among the test's actions, from 1


class Remark(NamedTuple):
    """What a test's result says beside its verdict."""

    flaky: bool = False  # it passed, but only after an attempt that failed
    blocked: bool = False  # it has not run, as something stood in the tester's way
    reason: str = ""  # why it has not run, or why the earlier attempt failed
    tester: str = ""
    defect: str = ""


class Retired(NamedTuple):
    """A test that has left its suite. If its id comes back, old results must not prove another."""

    id: str
    revision: int
    fingerprint: str  # a hash of its script, with the model's words


class Inputs(NamedTuple):
    """The files beside its model from which a suite was made, so that a later run uses them too."""

    sheets: tuple[str, ...] = ()
    rules: str = ""
    phrases: str = ""
    end_to_end: bool = False  # the other models of its run were among them


NO_INPUTS = Inputs()


class Automation(NamedTuple):
    """How the one runner of a suite names its tests in JUnit XML."""

    runner: str
    place: str  # the file, module or class, where the runner's names have one
    ids: Mapping[str, str]  # `classname.name`, by a test's id


@dataclass(frozen=True)
class Suite:
    """The tests of one process, most valuable first, and what they cover."""

    process: Process
    criteria: Criteria
    tests: tuple[Test, ...]
    requirements: tuple[Requirement, ...]
    uncovered: tuple[Uncovered, ...]
    optimal: bool
    lower_bound: int
    changes: Changes | None = None
    verdicts: Mapping[str, Verdict] | None = None  # by test id, once the tests have been run
    failures: Mapping[str, Failure] = field(default_factory=dict)  # by id, of each failed test
    is_part: bool = False  # it holds only the tests that an edit touches, or that fit a budget
    spending: Spending | None = None  # of the whole run, if that had a budget
    minutes: float = MINUTES  # for an action whose element does not say
    language: str = "en"  # of a stored suite: Gherkin's code for the language of its scenarios
    wording: str = "script"  # of a stored suite: how its scenarios are worded
    mutants: MutationScore = NO_MUTANTS
    inputs: Inputs = NO_INPUTS
    automation: Automation | None = None
    retired: tuple[Retired, ...] = ()
    remarks: Mapping[str, Remark] = field(default_factory=dict)  # by id, where a result has one

    @property
    def steps(self) -> int:
        """Its length: the flows that its tests take. The name is the paper's."""
        return sum(len(test.edges) for test in self.tests)

    @property
    def part(self) -> str:
        """The word by which the files of a part are told from those of the whole suite."""
        return "budget" if self.spending else "changed" if self.is_part else ""

    @property
    def is_left_out(self) -> bool:
        """Whether a budget has room for none of its tests."""
        return bool(self.spending) and not self.tests

    @property
    def has_kept_tests(self) -> bool:
        """Whether any stored test has stayed, as it was or repaired."""
        return bool(self.changes and (self.changes.kept or self.changes.repaired))


class StoredRun(NamedTuple):
    """What the JSON of a run holds."""

    suites: list[Suite]
    unread: tuple[str, ...] = ()  # the error for each model or process that could not be used
