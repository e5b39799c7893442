"""A plain layout without Graphviz: a column for each distance from the start."""

from collections import Counter

from ...core.graphs import reachable
from ...core.model.geometry import Box, Point
from ...core.model.process import Node, Process
from .graphviz import Placement
from .sizes import node_size

COLUMN, ROW = 220, 140  # from the middle of one cell to that of the next
TRACKS, TRACK = 4, 7  # how many lines run side by side between two cells, and how far apart


def in_grid(process: Process, nodes: list[Node]) -> Placement:
    """Place these nodes. A flow to the next column is straight, and any other makes a detour."""
    column, filled, boxes = _columns(process, nodes), Counter[int](), {}
    for node in nodes:
        x, y = column[node.id] * COLUMN, (filled[column[node.id]] + 0.5) * ROW
        filled[column[node.id]] += 1
        width, height = node_size(process, node)
        boxes[node.id] = Box(x - width / 2, y - height / 2, width, height)
    lines: dict[str, list[Point]] = {}
    for flow in process.flows:
        hosts = process.node[flow.source].attached_to
        source = hosts[0] if hosts else flow.source  # a boundary event is put on its flow later
        if source not in boxes or flow.target not in boxes:
            continue
        if hosts or column[flow.target] != column[source] + 1:
            lines[flow.id] = _detour(boxes[source], boxes[flow.target], len(lines) % TRACKS)
    return Placement(boxes, lines=lines)


def _columns(process: Process, nodes: list[Node]) -> dict[str, int]:
    """What no start leads to begins in the first column."""
    column: dict[str, int] = {}

    def visit(node_id: str) -> list[str]:
        unseen = [other for other in process.onward(node_id) if other not in column]
        for other in unseen:
            column[other] = column[node_id] + (not process.node[other].attached_to)
        return unseen

    def is_led_to(node: Node) -> bool:
        return bool(node.parent or process.incoming[node.id])

    for node in sorted(nodes, key=is_led_to):
        if node.id not in column:
            column[node.id] = 0
            reachable([node.id], visit)
    return column


def _detour(source: Box, target: Box, track: int) -> list[Point]:
    """Down from the source, between the rows, between the columns, and in from the left."""
    (x, y), (to_x, to_y) = source.centre, target.centre
    aside = (track - (TRACKS - 1) / 2) * TRACK
    if source.width > 2 * source.height:  # a box has room for several lines, or events
        x += aside * 4.5
    below, before = y + ROW / 2 + aside, to_x - COLUMN / 2 + aside
    leaving = [(x, source.y + source.height), (x, below)]
    return [*leaving, (before, below), (before, to_y), (target.x, to_y)]
