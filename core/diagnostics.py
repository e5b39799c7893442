"""Warnings and hints: whatever was skipped, repaired, guessed or looks wrong."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from .model.geometry import Box


class Code(StrEnum):
    """Every kind of warning. Users filter by these, so none may change: see docs/models.md."""

    # Runs
    NO_START = "no-start"
    DEAD_END = "dead-end"
    NEVER_ENDS = "never-ends"
    JOIN_NEVER_FIRES = "join-never-fires"
    JOIN_CAN_BLOCK = "join-can-block"
    TOKEN_CAP = "token-cap"
    UNCAUGHT_ERROR = "uncaught-error"
    UNREACHABLE = "unreachable"
    NEVER_TAKEN = "never-taken"
    COMPENSATION = "compensation"

    # Pools
    POOLS_DEADLOCK = "pools-deadlock"
    MESSAGE_BLOCKS = "message-blocks"

    # Guards
    IMPOSSIBLE_FLOW = "impossible-flow"
    NO_BRANCH = "no-branch"
    OVERLAPPING_GUARDS = "overlapping-guards"
    UNMARKED_DEFAULT = "unmarked-default"

    # The model's structure
    DANGLING_FLOW = "dangling-flow"
    DOUBLE_FLOW = "double-flow"
    ANSWERS_ON_PARALLEL = "answers-on-parallel"
    UNJOINED_SPLIT = "unjoined-split"
    DUPLICATE_ID = "duplicate-id"
    UNATTACHED_EVENT = "unattached-event"
    LINK_GUESSED = "link-guessed"
    CALL_NOT_FOUND = "call-not-found"
    AMBIGUOUS_CALL = "ambiguous-call"
    RECURSIVE_CALL = "recursive-call"
    CALL_TOO_DEEP = "call-too-deep"

    # Between the models of a run
    DUPLICATE_PROCESS_ID = "duplicate-process-id"
    DUPLICATE_START_MESSAGE = "duplicate-start-message"
    MISSPELT_CALLEE = "misspelt-callee"
    MISSPELT_MESSAGE = "misspelt-message"
    MISSPELT_SIGNAL = "misspelt-signal"
    MISSPELT_CODE = "misspelt-code"
    MISSPELT_VARIABLE = "misspelt-variable"
    VALUE_NOT_RETURNED = "value-not-returned"

    # UML
    UNDRAWN_FLOW = "undrawn-flow"
    STRAY_FLOW = "stray-flow"
    UNCONNECTED = "unconnected"
    NOT_A_STEP = "not-a-step"
    NO_DIAGRAM = "no-diagram"
    MISSING_FILE = "missing-file"

    # Files
    XML_REPAIRED = "xml-repaired"
    SYNTAX_ERROR = "syntax-error"
    PROJECT_OPEN = "project-open"
    PROJECT_DAMAGED = "project-damaged"

    # Priorities and rules
    UNKNOWN_PRIORITY = "unknown-priority"
    AUTOMATIC_IGNORED = "automatic-ignored"
    UNKNOWN_ID = "unknown-id"
    CONFLICTING_ROWS = "conflicting-rows"
    UNKNOWN_VARIABLE = "unknown-variable"
    NOTHING_REQUIRED = "nothing-required"

    # Results
    UNMARKED_STEPS = "unmarked-steps"
    UNKNOWN_STATUS = "unknown-status"
    OTHER_REVISION = "other-revision"


class Hint(StrEnum):
    """Every kind of hint. A warning is a fault, certain or nearly so. A hint is advice, or says how
    an ambiguous drawing was read, and never fails a run."""

    READ_AS = "read-as"
    NOT_SUPPORTED = "not-supported"
    CALL_NOT_RUN = "call-not-run"
    UNLABELLED_DECISION = "unlabelled-decision"
    NO_HAPPY_PATH = "no-happy-path"
    MESSAGE_MENTIONED = "message-mentioned"
    TOO_MANY_PATHS = "too-many-paths"
    SYSTEM_LANE = "system-lane"


_HINTS = frozenset(Hint)
# These hold for every process of a file, though they are reported only once.
ABOUT_THE_FILE = frozenset(
    {Code.XML_REPAIRED, Code.PROJECT_OPEN, Code.PROJECT_DAMAGED, Code.SYNTAX_ERROR}
)


@dataclass(frozen=True, slots=True)
class LeftOut:
    """What is known of an element that is in the file, but not in the process."""

    name: str
    ends: tuple[str, ...] = ()  # of a flow: the ids of the nodes that it touches
    box: Box | None = None  # of a shape: where it is drawn


def left_out_flow(source: str, target: str, names: Mapping[str, str]) -> LeftOut:
    """Name a flow by those of its ends that are in `names`, as in `Flow from "Pay"`."""
    words = ["Flow"]
    for way, end in (("from", source), ("to", target)):
        if end in names:
            name = " ".join(names[end].split())
            words += [way, f'"{name}"' if name else "an unnamed node"]
    ends = tuple(end for end in (source, target) if end in names)
    return LeftOut(" ".join(words) if ends else "Flow with no ends", ends)


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A warning or a hint."""

    code: str  # a Code or a Hint, unless a suite from another release holds it
    element: str
    message: str
    line: int = 0
    left_out: LeftOut | None = None

    @property
    def is_hint(self) -> bool:
        return self.code in _HINTS
