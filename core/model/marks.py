"""What a user says of an element, in a property of the model or in a row of a priority sheet."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypedDict, TypeVar

from ..diagnostics import Diagnostic
from .process import Flow, Lane, Node, Priority, Process

Element = TypeVar("Element", Node, Flow, Lane, Process)

NOT_AN_ACTIVITY = (
    'only an activity or a lane can be "automatic", so that mark was ignored. Remove it.'
)


class Marks(TypedDict, total=False):
    priority: Priority | None
    step: str
    expected: str
    traces: tuple[str, ...]


class ActivityMarks(Marks, total=False):
    """Those of an activity or a lane."""

    automatic: bool | None
    minutes: float | None  # an event may have these too


class SheetRow(NamedTuple):
    number: int
    id: str
    process: str
    marks: ActivityMarks
    tab: str = ""  # only in a workbook that has priorities on several
    match: str = ""  # a name or a pattern, in a row that has no id


class Sheet(NamedTuple):
    path: str
    rows: tuple[SheetRow, ...]
    warnings: tuple[Diagnostic, ...]


def parse_minutes(text: str) -> float | None:
    """Read a positive number, such as `5`, `1.5` or `1,5 min`."""
    number = re.fullmatch(r"(\d{0,6}[.,]\d+|\d{1,6})\s*(min\w*\.?)?", text.strip(), re.I)
    return (float(number[1].replace(",", ".")) or None) if number else None


def minutes_text(minutes: float | None) -> str:
    return f"{minutes:f}".rstrip("0").rstrip(".") if minutes else ""


def marked(element: Element, marks: Mapping[str, Any]) -> Element:
    """Return an element with those marks that it can take. Requirements are added to its own."""
    taken: dict[str, Any] = {key: value for key, value in marks.items() if hasattr(element, key)}
    if "traces" in taken:
        taken["traces"] = tuple(dict.fromkeys((*element.traces, *taken["traces"])))
    return replace(element, **taken) if taken else element
