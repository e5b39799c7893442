"""Give each label that stands outside its shape a place where it covers nothing else.

The method is the greedy one for the labels of a map: each takes the best of a few places in turn.
See Christensen, Marks and Shieber, "An empirical study of algorithms for point-feature label
placement", 1995.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...core.model.geometry import Box, Figure, Point
from ...core.model.process import GATEWAYS, Flow, Node, Notation, Process
from . import labels
from .labels import NO_TEXT, Text
from .spatial_index import SpatialIndex
from .style import flow_label

LINE_WEIGHT = 0.5  # a text can be read across a line, but not across another text
TOLERANCE = 25  # square pixels: a label's box is larger than its letters
MAX_TRIES = 12_000  # the places to try for all labels together
MAX_LINES = 1500  # in a larger drawing, labels avoid only shapes and each other


class Label(NamedTuple):
    drawn: Text | None  # the modeller's own place
    places: Iterable[Text]
    is_optional: bool = False  # better left out than written over something


def of_node(node: Node, box: Box) -> Label:
    own = node.label_box if node.label_box != box else None
    drawn = labels.as_drawn(node.name, own, [box.centre])
    return Label(drawn, labels.round_shape(node.name, box, node.kind in GATEWAYS))


def of_flow(process: Process, flow: Flow) -> Label:
    """A BPMN tool shows no guard, so the modeller has left no room for it."""
    is_added = not flow.name and process.notation is Notation.BPMN
    return _of_line(flow_label(flow), flow.label_box, flow.points, is_added)


def of_figure(figure: Figure) -> Label:
    if not figure.box:
        return _of_line(figure.name, figure.label_box, figure.points, is_added=False)
    drawn = labels.as_drawn(figure.name, figure.label_box, [figure.box.centre])
    return Label(drawn, labels.round_shape(figure.name, figure.box))


def _of_line(text: str, label_box: Box | None, points: Sequence[Point], is_added: bool) -> Label:
    near = (*points, labels.along(points, 0.5)[0]) if label_box else ()
    places = labels.along_line(text, points, most=2 if is_added else 4)
    return Label(labels.as_drawn(text, label_box, near), places, is_added)


def placed(
    wanted: Sequence[Label],
    room: SpatialIndex,
    lines: Sequence[Sequence[Point]],
    borders: Sequence[Box],
) -> list[Text]:
    """`room` holds the shapes. A modeller's own place counts first, even if a line crosses it."""
    texts = [NO_TEXT] * len(wanted)
    for number, label in enumerate(wanted):
        if label.drawn and _fits_as_drawn(label, label.drawn.box, room):
            texts[number] = label.drawn
            room.take(label.drawn.box)
    if len(lines) <= MAX_LINES:
        for line in lines:
            room.take_line(line, LINE_WEIGHT)
        for border in borders:
            room.take_border(border, LINE_WEIGHT / 2)
    left = [number for number, text in enumerate(texts) if text is NO_TEXT]
    for number in sorted(left, key=lambda number: wanted[number].is_optional):
        texts[number] = _best(wanted[number], room, tries=max(4, MAX_TRIES // len(left)))
    return texts


def _fits_as_drawn(label: Label, box: Box, room: SpatialIndex) -> bool:
    allowance = 0 if label.is_optional else box.width * box.height / 8
    return room.covered_by(box) <= max(TOLERANCE, allowance)


def _best(label: Label, room: SpatialIndex, tries: int) -> Text:
    """The first free place, or else the one that covers least."""
    best, least = NO_TEXT, math.inf
    for text in islice(label.places, tries):
        covered = room.covered_by(text.box)
        if covered < least:
            best, least = text, covered
        if not covered:
            break
    if label.is_optional and least > TOLERANCE:
        return NO_TEXT
    if label.drawn and room.covered_by(label.drawn.box) <= least:
        best = label.drawn
    room.take(best.box)
    return best
