"""Where the name of a node, a flow or a lane can be written. placing.py chooses."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec import Struct

from ...core.model.geometry import Box, Point, enclosing
from .sizes import LABEL_WIDTH
from .text_fit import FONT, LEADING, fitted, is_whole, width_of, wrapped

SMALL, TINY = 11, 10  # the font sizes of a label beside a shape, and of one beside a line
TITLE_BAND = 30  # the part of a pool or a lane that holds its name
ICON, MARKERS = 21, 15  # how far an activity's icon and its markers reach into it
GAP = 4

# A side of something, as the signs of x and y.
Side = tuple[int, int]
BELOW, ABOVE, RIGHT, LEFT = (0, 1), (0, -1), (1, 0), (-1, 0)
_CORNERS = ((1, -1), (1, 1), (-1, -1), (-1, 1))
_ANCHORS = {1: "start", 0: "middle", -1: "end"}
_LEFT_OF_ANCHOR = {"start": 0, "middle": 0.5, "end": 1}


class Text(Struct, frozen=True):
    lines: Sequence[str]
    x: float
    y: float  # the middle of the block
    size: float = FONT
    anchor: str = "middle"  # or "start" or "end": which part of a line stands at x
    upright: bool = True

    @property
    def box(self) -> Box:
        width = max(map(width_of, self.lines), default=0) * self.size / FONT
        height = len(self.lines) * self.size * LEADING
        if not self.upright:
            width, height = height, width
        left = self.x - width * _LEFT_OF_ANCHOR[self.anchor]
        return Box(left, self.y - height / 2, width, height)

    @property
    def is_cut(self) -> bool:
        return bool(self.lines) and self.lines[-1].endswith("…")


NO_TEXT = Text((), 0, 0)


def in_corner(name: str, box: Box) -> Text:
    return Text(wrapped(name, box.width - 20, most=1), box.x + 10, box.y + 14, anchor="start")


def inside(name: str, box: Box, padding: float) -> Text:
    lines, size = fitted(name, box.width - padding, box.height - 6)
    return Text(lines, *box.centre, size)


def in_flowchart_shape(name: str, box: Box, is_diamond: bool) -> Text:
    """A flowchart has the name inside a diamond or a terminator, if that is large enough."""
    x, y = box.centre
    width, height = (box.width * 0.8, box.height * 0.8) if is_diamond else box[2:]
    text = inside(name, Box(x - width / 2, y - height / 2, width, height), padding=4)
    return text if text.lines and box.width >= 50 and is_whole(name, text.lines) else NO_TEXT


def in_flowchart_box(name: str, box: Box) -> Text:
    """A step may be drawn as a small icon. A name that it cannot hold goes beside it."""
    text = inside(name, box, padding=8)
    return text if box.width >= LABEL_WIDTH or is_whole(name, text.lines) else NO_TEXT


def in_activity(
    name: str, box: Box, has_icon: bool, has_markers: bool, events: Sequence[Box]
) -> Text:
    """`events` lie on its border. The name gives way to each that would cover it."""
    text, bottom = _clear_of_signs(name, box, has_icon, has_markers), box.y + box.height
    for _ in events:
        covering = [event for event in events if event.overlaps(text.box)]
        if not covering or not (rest := _without(box, covering[0])):
            break
        box = rest
        reaches_markers = has_markers and box.y + box.height > bottom - MARKERS + 3
        text = _clear_of_signs(name, box, has_icon, reaches_markers)
    return text


def _without(box: Box, other: Box) -> Box | None:
    """The largest part of a box that lies to one side of another, and can hold a line."""
    right, bottom = other.x + other.width, other.y + other.height
    parts = [
        box._replace(height=other.y - box.y),
        box._replace(width=other.x - box.x),
        box._replace(y=bottom, height=box.y + box.height - bottom),
        box._replace(x=right, width=box.x + box.width - right),
    ]
    usable = [part for part in parts if part.width > 2 * FONT and part.height > FONT]
    return max(usable, key=lambda part: part.width * part.height, default=None)


def _clear_of_signs(name: str, box: Box, has_icon: bool, has_markers: bool) -> Text:
    """In the middle, or else where it is clear of the icon at the top and the markers below."""
    text = inside(name, box, padding=8)
    margin = (box.height - len(text.lines) * text.size * LEADING) / 2
    if has_markers and margin < MARKERS:
        above = box._replace(height=box.height - MARKERS + 3)
        return _clear_of_signs(name, above, has_icon, False)
    if not has_icon or margin >= ICON - 3:
        return text
    if (box.width - width_of(text.lines[0] if text.lines else "", text.size)) / 2 >= ICON:
        return text
    under = Box(box.x, box.y + ICON - 5, box.width, box.height - ICON + 5)
    beside = Box(box.x + ICON - 2, box.y, box.width - ICON + 2, box.height)
    choices = [inside(name, under, padding=8), inside(name, beside, padding=6)]
    return max(choices, key=lambda choice: (not choice.is_cut, choice.size))


def of_annotation(text: str, box: Box) -> Text:
    """As in a modelling tool, a text that is too long runs out at the bottom."""
    lines = wrapped(text, max(box.width - 6, 60), SMALL, most=30)
    height = max(box.height, len(lines) * SMALL * LEADING)
    return Text(lines, box.x + 5, box.y + height / 2, SMALL, "start")


def of_lane(name: str, box: Box, inner: Sequence[Box] = ()) -> Text:
    """Along the left edge of a horizontal lane, and at the top of a vertical one.

    Where the `inner` lanes leave room on only one of those sides, it goes there.
    """
    x, y = box.centre
    is_left = box.width > box.height
    if inner and ((room := enclosing(inner)).x - box.x > 10) != (room.y - box.y > 10):
        is_left = room.x - box.x > 10
    if is_left:
        lines = wrapped(name, box.height - 10, most=2)
        return Text(lines, box.x + TITLE_BAND / 2, y, upright=False)
    return Text(wrapped(name, box.width - 10, most=1), x, box.y + 13)


def as_drawn(text: str, label_box: Box | None, near: Sequence[Point]) -> Text | None:
    """Where the modeller put it, unless that is far from what it names."""
    if not label_box or all(math.dist(label_box.centre, point) > 250 for point in near):
        return None
    return Text(wrapped(text, max(label_box.width + 8, 80), SMALL), *label_box.centre, SMALL)


def round_shape(text: str, box: Box, is_diamond: bool = False) -> Iterator[Text]:
    """The places beside a shape, the best first."""
    x, y = box.centre
    inset = 0.5 if is_diamond else 0.8  # a corner of its box is empty
    for width in (LABEL_WIDTH, 70, 170):
        lines = wrapped(text, width, SMALL)
        for side in (BELOW, ABOVE, RIGHT, LEFT, *_CORNERS):
            reach = inset / 2 if all(side) else 0.5
            edge = x + side[0] * box.width * reach, y + side[1] * box.height * reach
            yield _beside(lines, SMALL, edge, side)


def along_line(text: str, points: Sequence[Point], most: int) -> Iterator[Text]:
    """The places beside a line, the best first. The last ones have less of the text."""
    for width, count in ((LABEL_WIDTH, most), (70, most + 1), (60, most - 1)):
        lines = wrapped(text, width, TINY, count)
        for share in (0.5, 0.3, 0.7, 0.15, 0.85):
            point, is_level = along(points, share)
            for side in (ABOVE, BELOW) if is_level else (RIGHT, LEFT):
                yield _beside(lines, TINY, point, side)
            if _is_slanted(points):
                yield from (_beside(lines, TINY, point, corner) for corner in _CORNERS)


def _is_slanted(points: Sequence[Point]) -> bool:
    return any(min(abs(x - u), abs(y - v)) > 2 for (x, y), (u, v) in pairwise(points))


def _beside(lines: Sequence[str], size: float, point: Point, side: Side) -> Text:
    half = len(lines) * size * LEADING / 2
    x, y = point[0] + side[0] * (GAP + 1), point[1] + side[1] * (half + GAP)
    return Text(lines, x, y, size, _ANCHORS[side[0]])


def along(points: Sequence[Point], share: float) -> tuple[Point, bool]:
    """The point at a share of a line's length, and whether the line is level there."""
    remaining = share * sum(map(math.dist, points, points[1:]))
    for start, end in pairwise(points):
        length = math.dist(start, end)
        if length and remaining <= length:
            dx, dy = end[0] - start[0], end[1] - start[1]
            point = start[0] + dx * remaining / length, start[1] + dy * remaining / length
            return point, abs(dx) >= abs(dy)
        remaining -= length
    return points[-1], True
