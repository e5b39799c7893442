"""Rebuild a line's route, of which draw.io stores only the ends and the waypoints.

A route with right angles is the cheapest of a few, and so is near to draw.io's own.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, product
from typing import NamedTuple

from ....core.model.geometry import Box, Point, enclosing
from .styles import Style

STUB = 20  # how far a line runs straight out of a shape
# What a route pays, in pixels of length. draw.io leaves a shape sideways where it can.
BEND, UPRIGHT_START, CROSSING = 150, 40, 1000
MAX_OBSTACLES = 6


class End(NamedTuple):
    box: Box  # of no size, if the end is loose
    fixed: Point | None = None  # where on the box the line is pinned


def route(
    source: End, waypoints: Sequence[Point], target: End, style: Style, shapes: Sequence[Box]
) -> list[Point]:
    """Return a line's points. One with right angles avoids the other shapes, if it can."""
    kind = style.get("edgeStyle", "none") if "noEdgeStyle" not in style else "none"
    if kind == "none" and (waypoints or source.box != target.box):
        aim = waypoints[0] if waypoints else target.fixed or target.box.centre
        points = [source.fixed or _towards(source.box, aim), *waypoints]
        return [*points, target.fixed or _towards(target.box, points[-1])]
    if kind == "elbowEdgeStyle" and waypoints:
        axis = int(style.get("elbow") == "vertical")
        waypoints = [_elbow(end, waypoints[0], axis) for end in (source, target)]
    return _squared(source, waypoints, target, shapes)


def _squared(
    source: End, waypoints: Sequence[Point], target: End, shapes: Sequence[Box]
) -> list[Point]:
    outside = [p for p in waypoints if not (source.box.holds(p) or target.box.holds(p))]
    points: list[Point] = []
    for start, end in pairwise([source, *(End(Box(x, y, 0, 0)) for x, y in outside), target]):
        span = enclosing([start.box, end.box])
        near = [b for b in shapes if b.overlaps(span) and not b.holds(start.box.centre)]
        boxes = {source.box, target.box, *near[:MAX_OBSTACLES]}
        points += min(_ways(start, end), key=lambda way: _cost(points[-2:] + way, boxes))
        points = [point for point, _ in groupby(points)]
    return points


def _elbow(end: End, waypoint: Point, axis: int) -> Point:
    """An elbow's waypoint says where its middle part runs. Return that part's corner by an end."""
    corner = list(end.fixed or end.box.centre)
    corner[axis] = waypoint[axis]
    across = 1 - axis
    if not end.fixed and 0 <= waypoint[across] - end.box[across] <= end.box[across + 2]:
        corner[across] = waypoint[across]
    return corner[0], corner[1]


def _towards(box: Box, point: Point) -> Point:
    """Return where a straight line from the middle of a box to a point leaves it."""
    x, y = box.centre
    dx, dy = point[0] - x, point[1] - y
    radii = max(abs(dx) / (box.width / 2 or 1e-9), abs(dy) / (box.height / 2 or 1e-9), 1)
    return x + dx / radii, y + dy / radii


def _ports(end: End, other: End) -> list[list[Point]]:
    """Return each way out of a shape, as a point on its border and one before it."""
    left, top, width, height = end.box
    if not (width or height):
        return [[(left, top)]]
    x, y = end.fixed or end.box.centre
    if not end.fixed:  # a waypoint or a much smaller shape pulls it over
        u, v = other.fixed or other.box.centre
        x = u if 0 <= u - left <= width and width > 2 * other.box.width else x
        y = v if 0 <= v - top <= height and height > 2 * other.box.height else y
    sides = [(left + width, y, 1, 0), (left, y, -1, 0), (x, top + height, 0, 1), (x, top, 0, -1)]
    if end.fixed:
        nearest = min(math.dist(side[:2], (x, y)) for side in sides)
        sides = [
            (x, y, dx, dy) for u, v, dx, dy in sides if math.dist((u, v), (x, y)) < nearest + 6
        ]
    gap = max(
        abs(other.box.centre[0] - left - width / 2) - (width + other.box.width) / 2,
        abs(other.box.centre[1] - top - height / 2) - (height + other.box.height) / 2,
    )
    stub = min(STUB, max(gap / 2, 1)) if other.box != end.box else STUB
    return [[(u, v), (u + stub * dx, v + stub * dy)] for u, v, dx, dy in sides]


def _ways(start: End, end: End) -> Iterator[list[Point]]:
    for out, into in product(_ports(start, end), _ports(end, start)):
        (x, y), (u, v) = out[-1], into[-1]
        mid_x, mid_y = (x + u) / 2, (y + v) / 2
        for corners in [(mid_x, y), (mid_x, v)], [(x, mid_y), (u, mid_y)], [(u, y)], [(x, v)]:
            if out != into:
                yield [*out, *corners, *into[::-1]]
    yield [start.box.centre, (start.box.centre[0], end.box.centre[1]), end.box.centre]


def _cost(way: Sequence[Point], boxes: Iterable[Box]) -> float:
    cost, heading = 0.0, None
    for (x, y), (u, v) in pairwise(way):
        if length := math.dist((x, y), (u, v)):
            now = round((u - x) / length), round((v - y) / length)
            is_back = heading == (-now[0], -now[1])
            span = Box(min(x, u) + 1, min(y, v) + 1, abs(u - x) - 2, abs(v - y) - 2)
            crossings = sum(box.overlaps(span) for box in boxes if box.width) + is_back
            cost += length + BEND * (now != heading) + CROSSING * crossings
            cost += UPRIGHT_START * (heading is None and x == u)
            heading = now
    return round(cost, 3)
