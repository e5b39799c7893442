"""What the readers of flowcharts have in common: shapes and arrows, as they are drawn."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ...core.diagnostics import Diagnostic
from ...core.model.geometry import Box, Figure, Point
from ...core.model.process import Node, Notation
from ..properties import Properties


class Form(Enum):
    BOX = auto()
    ROUND = auto()  # a start, an end or a connector, by its arrows
    START = auto()
    END = auto()
    DECISION = auto()  # or a merge
    BAR = auto()  # a fork or a join


@dataclass(frozen=True)
class Shape:
    id: str
    text: str = ""
    form: Form = Form.BOX
    lane: str = ""
    box: Box | None = None
    properties: Properties = ()
    notes: tuple[str, ...] = ()
    line: int = 0
    bpmn: Node | None = None  # its behaviour, where a stencil for BPMN gives it
    parent: str = ""  # the sub-process that it is drawn in


@dataclass(frozen=True)
class Arrow:
    source: str
    target: str
    text: str = ""
    id: str = ""  # the file's own, if it has one
    is_dashed: bool = False
    is_default: bool = False
    points: tuple[Point, ...] = ()
    properties: Properties = ()
    line: int = 0


@dataclass(frozen=True)
class Swimlane:
    id: str
    text: str = ""
    parent: str = ""
    box: Box | None = None
    properties: Properties = ()


@dataclass(frozen=True)
class Chart:
    """What becomes one process: a page, or a block of text."""

    id: str
    name: str
    shapes: tuple[Shape, ...]  # in reading order, which decides where a loop is entered
    arrows: tuple[Arrow, ...]
    lanes: tuple[Swimlane, ...] = ()
    figures: tuple[Figure, ...] = ()
    notes: tuple[str, ...] = ()
    properties: Properties = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    notation: Notation = Notation.FLOWCHART
    is_other_kind: bool = False  # its shapes are those of, say, a sequence or network diagram
    line: int = 0


def ends_of(arrows: Iterable[Arrow]) -> set[str]:
    return {end for arrow in arrows for end in (arrow.source, arrow.target)}


def degrees(arrows: Sequence[Arrow]) -> tuple[Counter[str], Counter[str]]:
    """How many arrows enter each shape, and how many leave it."""
    return Counter(arrow.target for arrow in arrows), Counter(arrow.source for arrow in arrows)
