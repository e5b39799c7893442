"""The properties by which a modeller talks to priopath."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ..core.diagnostics import Code, Diagnostic
from ..core.model.marks import NOT_AN_ACTIVITY, ActivityMarks, Marks
from ..core.model.priorities import parse_priority
from ..core.model.process import ACTIVITIES, NodeKind
from .text import tidy

_KEYS = {
    "priority": "priority",
    "testpriority": "priority",
    "step": "step",
    "teststep": "step",
    "expected": "expected",
    "expectedresult": "expected",
    "automatic": "automatic",
    "requirement": "requirement",
    "requirements": "requirement",
}
_ANSWERS = dict.fromkeys(("true", "yes", "1", "x"), True) | dict.fromkeys(
    ("false", "no", "0"), False
)


@lru_cache(1024)
def mark_key(name: str) -> str:
    """The mark that a property sets, or "" for a property that is not ours."""
    return _KEYS.get(re.sub(r"[\s_-]", "", name).lower(), "")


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


def read_activity_marks(
    properties: Iterable[tuple[str, str]], element: str, line: int, warnings: list[Diagnostic]
) -> ActivityMarks:
    """The first value of each kind counts, but `testPriority` comes before a plain `priority`."""
    marks: ActivityMarks = {}
    for name, text in sorted(properties, key=lambda pair: not pair[0].lower().startswith("test")):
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
        elif key == "priority" and parse_priority(value):
            marks["priority"] = parse_priority(value)
        elif key == "priority":
            message = (
                f'the priority "{value}" is unknown, and was ignored. Use high, medium or low.'
            )
            warnings.append(Diagnostic(Code.UNKNOWN_PRIORITY, element, message, line))
        elif key == "automatic" and parse_automatic(value) is not None:
            marks["automatic"] = parse_automatic(value)
        elif key == "automatic":
            message = f'"{value}" is no value for "automatic", and was ignored. Use yes or no.'
            warnings.append(Diagnostic(Code.AUTOMATIC_IGNORED, element, message, line))
    return marks


def read_marks(
    properties: Iterable[tuple[str, str]], element: str, line: int, warnings: list[Diagnostic]
) -> Marks:
    """Those of a flow, an event or a gateway."""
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
    read = read_activity_marks if kind in ACTIVITIES else read_marks
    return read(properties, element, line, warnings)


def stereotype_marks(names: Iterable[str]) -> list[tuple[str, str]]:
    """«high», «priority high» and «automatic» as properties. A number is likely a probability."""
    found = []
    for name in names:
        word = tidy(name).strip("«»<> ")
        match = re.fullmatch(
            r"(?:test)?[\s_-]*priority[\s_:=-]*(\w+)|(\w+?)[\s_-]*priority", word, re.I
        )
        if match and (match[1] or parse_priority(match[2])):
            found.append(("priority", match[1] or match[2]))
        elif parse_priority(word) and not word.isdigit():
            found.append(("priority", word))
        elif mark_key(word) == "automatic":
            found.append(("automatic", "true"))
    return found
