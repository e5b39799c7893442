"""A page of a drawing as its file has it, in pixels from the top left."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise

from ....core.errors import TooLargeError
from ....core.model.geometry import Box, FigureKind, Point
from ...properties import Properties
from ..chart import Arrow, Form, Shape

MAX_PARTS = 3000  # of a page, as each is compared with the others
NOWHERE = Box(0, 0, 0, 0)


class Role(Enum):
    """What a shape's stencil suggests. Its arrows may still make any of them a step."""

    STEP = auto()
    LANE = auto()
    TEXT = auto()
    NOTE = auto()
    DATA = auto()
    STORE = auto()
    GROUP = auto()  # only holds other shapes


@dataclass(frozen=True)
class Item(Shape):
    box: Box = NOWHERE
    role: Role = Role.STEP
    owner: str = ""  # the group or the shape that it is a part of
    is_foreign: bool = False  # from a stencil for another kind of diagram
    doubt: str = ""  # a hint, where the file does not say enough

    @property
    def is_box(self) -> bool:
        return self.role is Role.STEP and self.form is Form.BOX


Items = Mapping[str, Item]


@dataclass(frozen=True)
class Line(Arrow):
    """An end that is not glued is "". A line with one head points from source to target.

    It has at least one point.
    """

    heads: int = 1
    kind: FigureKind = FigureKind.SEQUENCE_FLOW
    is_foreign: bool = False
    is_thick: bool = False


@dataclass(frozen=True)
class Page:
    name: str
    items: Sequence[Item]
    lines: Sequence[Line]
    properties: Properties = ()


def check_parts(count: int, where: str) -> None:
    if count > MAX_PARTS:
        raise TooLargeError(f"{where}: has more than {MAX_PARTS:,} shapes and lines. Split it.")


def area(item: Item) -> float:
    return item.box.width * item.box.height


def holders(item: Item, others: Iterable[Item]) -> list[Item]:
    """Return those that are larger than an item and hold its centre, the smallest first."""
    centre, size = item.box.centre, area(item)
    return sorted((o for o in others if o.box.holds(centre) and area(o) > size), key=area)


def distance_to_box(point: Point, box: Box) -> float:
    dx = max(box.x - point[0], 0, point[0] - box.x - box.width)
    return math.hypot(dx, max(box.y - point[1], 0, point[1] - box.y - box.height))


def nearest_on(route: Sequence[Point], point: Point) -> tuple[float, int, Point]:
    """Return how far a point is from a route, the nearest segment's index, and the spot on it."""
    best = math.inf, 0, point
    for index, ((x, y), (to_x, to_y)) in enumerate(pairwise(route)):
        dx, dy = to_x - x, to_y - y
        share = ((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy or 1)
        share = min(1, max(0, share))
        spot = x + share * dx, y + share * dy
        best = min(best, (math.dist(point, spot), index, spot))
    return best
