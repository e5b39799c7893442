"""The properties by which a modeller talks to priopath."""

import re
from collections.abc import Iterable

from ..core.diagnostics import Code, Diagnostic, Hint
from ..core.model.marks import NOT_AN_ACTIVITY, ActivityMarks, Marks, parse_minutes
from ..core.model.process import ACTIVITIES, NodeKind, Priority
from .priority_words import FACTORS, parse_priority, plain_spelling, priority_keys, risk_level
from .text import tidy

Properties = tuple[tuple[str, str], ...]  # keys with their values, such as ("priority", "high")

_KEYS = {
    "testpriority": "priority",
    "step": "step",
    "teststep": "step",
    "expected": "expected",
    "expectedresult": "expected",
    "automatic": "automatic",
    "requirement": "requirement",
    "requirements": "requirement",
    "minutes": "minutes",
}
_ANSWERS = dict.fromkeys(("true", "yes", "1", "x"), True) | dict.fromkeys(
    ("false", "no", "0"), False
)
# An expression, or a number such as 50: the way in which engines order their work.
_FOR_AN_ENGINE = re.compile(r"-?\d+|=.*|.*[$#]\{.*", re.S)


def mark_key(name: str) -> str:
    """The mark that a property sets, or "" for a property that is not ours."""
    key = plain_spelling(name)
    return key if key in priority_keys() else _KEYS.get(key, "")


def parse_automatic(text: str) -> bool | None:
    return _ANSWERS.get(text.strip().lower())


def requirement_keys(properties: Iterable[tuple[str, str]]) -> tuple[str, ...]:
    """Commas, semicolons and lines part them. Spaces do too, where each word has a digit."""
    keys = []
    for text in (text for name, text in properties if mark_key(name) == "requirement"):
        for words in map(str.split, re.split(r"[,;\n]", tidy(text))):
            is_list = all(re.search(r"\d", word) for word in words)
            keys += words if is_list else [" ".join(words)]
    return tuple(dict.fromkeys(keys))


def read_priority(
    properties: Iterable[tuple[str, str]],
    element: str,
    line: int,
    warnings: list[Diagnostic],
    is_sheet: bool = False,
) -> Priority | None:
    """The priority that an element's properties give it, if any.

    A mark that cannot be read counts as high, so that a slip never costs a test. But a model's
    `priority` may be meant for an engine, whereas all in a sheet is meant for priopath.
    """

    def warn(message: str) -> None:
        warnings.append(Diagnostic(Code.UNKNOWN_PRIORITY, element, message, line))

    values: dict[str, str] = {}
    for name, text in _tests_first(properties):
        key, value = mark_key(name), tidy(text)
        if not value or key in values or key not in priority_keys():
            continue
        may_be_engines = not is_sheet and plain_spelling(name) == "priority"
        if may_be_engines and _FOR_AN_ENGINE.fullmatch(value) and not parse_priority(value):
            warn(f'the priority "{value}" is no test priority, and was ignored. Use testPriority.')
        else:
            values[key] = value
    if not values:
        return None
    first = next(key for key in priority_keys() if key in values)
    levels = []
    for key in FACTORS if first in FACTORS else (first,):
        if key not in values:
            warn(f"the {first} has no {key} beside it, so the priority counts as high. Add it.")
            return Priority.HIGH
        if not (level := parse_priority(values[key], key)):
            warn(
                f'the {key} "{values[key]}" is unknown, so the priority counts as high. Use high, '
                "medium or low, or list your own words in priopath.toml."
            )
            return Priority.HIGH
        levels.append(level)
    return risk_level(*levels) if first in FACTORS else levels[0]


def process_priority(
    owners: Iterable[Iterable[tuple[str, str]]], process: str, line: int, warnings: list[Diagnostic]
) -> Priority | None:
    """The first mark among the properties of a process and of what holds it, from the inside."""
    marks = (read_priority(properties, process, line, warnings) for properties in owners)
    return next(filter(None, marks), None)


def _tests_first(properties: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    return sorted(properties, key=lambda pair: not pair[0].lower().startswith("test"))


def read_activity_marks(
    properties: Iterable[tuple[str, str]],
    element: str,
    line: int,
    warnings: list[Diagnostic],
    is_sheet: bool = False,
) -> ActivityMarks:
    """The first value of each kind counts, but `testPriority` comes before a plain `priority`."""
    marks: ActivityMarks = {}
    properties = _tests_first(properties)
    if priority := read_priority(properties, element, line, warnings, is_sheet):
        marks["priority"] = priority
    for name, text in properties:
        key, value = mark_key(name), tidy(text)
        if not value or key in marks:
            continue
        if key == "step":
            marks["step"] = value
        elif key == "requirement":
            keys = (*marks.get("traces", ()), *requirement_keys([(name, value)]))
            marks["traces"] = tuple(dict.fromkeys(keys))
        elif key == "expected":
            marks["expected"] = value
        elif key == "automatic" and parse_automatic(value) is not None:
            marks["automatic"] = parse_automatic(value)
        elif key == "automatic":
            message = f'"{value}" is no value for "automatic", and was ignored. Use yes or no.'
            warnings.append(Diagnostic(Code.AUTOMATIC_IGNORED, element, message, line))
        elif key == "minutes":
            marks |= _minutes(value, element, line, warnings)
    return marks


def _minutes(value: str, element: str, line: int, warnings: list[Diagnostic]) -> ActivityMarks:
    """A team may use the word for something of its own, so other text gets only a hint."""
    if minutes := parse_minutes(value):
        return {"minutes": minutes}
    message = f'"{value}" is no value for "minutes", and was ignored. Use a number above 0.'
    warnings.append(Diagnostic(Hint.READ_AS, element, message, line))
    return {}


def read_marks(
    properties: Iterable[tuple[str, str]], element: str, line: int, warnings: list[Diagnostic]
) -> Marks:
    """Those of a flow."""
    marks = _read_event_marks(properties, element, line, warnings)
    marks.pop("minutes", None)
    return marks


def _read_event_marks(
    properties: Iterable[tuple[str, str]], element: str, line: int, warnings: list[Diagnostic]
) -> ActivityMarks:
    """Those of an event or a gateway."""
    marks = read_activity_marks(properties, element, line, warnings)
    if marks.pop("automatic", None) is not None:
        warnings.append(Diagnostic(Code.AUTOMATIC_IGNORED, element, NOT_AN_ACTIVITY, line))
    return marks


def read_node_marks(
    kind: NodeKind,
    properties: Iterable[tuple[str, str]],
    element: str,
    line: int,
    warnings: list[Diagnostic],
) -> Marks:
    read = read_activity_marks if kind in ACTIVITIES else _read_event_marks
    return read(properties, element, line, warnings)


def stereotype_marks(names: Iterable[str]) -> list[tuple[str, str]]:
    """«high», «priority high» and «automatic» as properties. A number is likely a probability."""
    found = []
    for name in names:
        word = tidy(name).strip("«»<> ")
        # An unknown word needs a separator before it: «PriorityQueue» is no mark.
        before = re.fullmatch(r"(?:test)?[\s_-]*prio(?:rity)?([\s_:=-]*)(\w+)", word, re.I)
        after = re.fullmatch(r"(\w+?)[\s_-]*(?:priority|risk)", word, re.I)
        if before and (before[1] or parse_priority(before[2])):
            found.append(("priority", before[2]))
        elif after and parse_priority(after[1]):
            found.append(("priority", after[1]))
        elif parse_priority(word) and not word.isdigit():
            found.append(("priority", word))
        elif mark_key(word) == "automatic":
            found.append(("automatic", "true"))
    return found
