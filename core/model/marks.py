"""What a user says of an element, in a property of the model or in a row of a priority sheet."""

from dataclasses import replace
from typing import NamedTuple, TypedDict

from ..diagnostics import Diagnostic
from .process import Lane, Priority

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


class SheetRow(NamedTuple):
    number: int
    id: str
    process: str
    marks: ActivityMarks
    tab: str = ""  # only in a workbook that has priorities on several


class Sheet(NamedTuple):
    path: str
    rows: tuple[SheetRow, ...]
    warnings: tuple[Diagnostic, ...]


def marked_lane(lane: Lane, marks: ActivityMarks) -> Lane:
    return replace(
        lane,
        priority=marks.get("priority", lane.priority),
        automatic=marks.get("automatic", lane.automatic),
        traces=marks.get("traces", lane.traces),
    )
