"""Which parts of a drawing are taken, so that a label can look for a free one."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ...core.model.geometry import Box, Point

CELL = 160  # the side of a square of the grid that finds what is near
MAX_CELLS = 100  # what is larger is no obstacle: a label could not get away from it
MAX_PIECES = 40  # of a slanted line

# Left, top, right, bottom, and how much it matters to cover a square pixel of it.
_Obstacle = tuple[float, float, float, float, float]


class SpatialIndex:
    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[_Obstacle]] = defaultdict(list)

    def take(self, box: Box, weight: float = 1) -> None:
        obstacle = box.x, box.y, box.x + box.width, box.y + box.height, weight
        for cell in _cells(*obstacle[:4]):
            self._cells[cell].append(obstacle)

    def take_line(self, points: Sequence[Point], weight: float) -> None:
        """As thin boxes. A slanted part needs several."""
        for (x, y), (to_x, to_y) in pairwise(points):
            pieces = min(MAX_PIECES, 1 + int(min(abs(to_x - x), abs(to_y - y)) / 6))
            dx, dy = (to_x - x) / pieces, (to_y - y) / pieces
            for piece in range(pieces):
                left, top = x + piece * dx + min(dx, 0), y + piece * dy + min(dy, 0)
                self.take(Box(left - 1, top - 1, abs(dx) + 2, abs(dy) + 2), weight)

    def take_border(self, box: Box, weight: float) -> None:
        left, top, right, bottom = box.x, box.y, box.x + box.width, box.y + box.height
        corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
        self.take_line(corners, weight)

    def covered_by(self, box: Box) -> float:
        """The weighted area of all that a box would cover."""
        left, top, right, bottom = box.x, box.y, box.x + box.width, box.y + box.height
        hits = {
            other
            for cell in _cells(left, top, right, bottom)
            for other in self._cells.get(cell, ())
            if other[0] < right and left < other[2] and other[1] < bottom and top < other[3]
        }
        return math.fsum(
            (min(right, to_x) - max(left, x)) * (min(bottom, to_y) - max(top, y)) * weight
            for x, y, to_x, to_y, weight in hits
        )


def _cells(left: float, top: float, right: float, bottom: float) -> list[tuple[int, int]]:
    columns = range(int(left // CELL), int(right // CELL) + 1)
    rows = range(int(top // CELL), int(bottom // CELL) + 1)
    if len(columns) * len(rows) > MAX_CELLS:
        return []
    return [(column, row) for column in columns for row in rows]
