"""Where the modeller put each element: BPMN's diagram interchange."""

from typing import NamedTuple

from ...core.model.geometry import Box, Point
from ..xml import Element, box, child, children, local, number

GAP = 80  # between the drawings of one file


class Layout(NamedTuple):
    boxes: dict[str, Box]
    labels: dict[str, Box]
    points: dict[str, tuple[Point, ...]]
    planes: dict[str, int]  # which of the file's drawings holds each element


class _Drawn(NamedTuple):
    """A shape or a line."""

    box: Box | None
    label: Box | None
    points: list[Point]


def read_layout(root: Element, process_of: dict[str, str]) -> Layout:
    """A collapsed sub-process has a drawing of its own, which goes below its process's others."""
    layout = Layout({}, {}, {}, {})
    bottoms: dict[str, float] = {}
    for ordinal, plane in enumerate(children(root, "BPMNDiagram", "BPMNPlane")):
        drawn = _not_yet_drawn(plane, layout)
        layout.planes.update(dict.fromkeys(drawn, ordinal))
        boxes = {name: item.box for name, item in drawn.items() if item.box}
        owners = {process_of[name] for name in boxes if name in process_of}
        taken = [bottoms[owner] for owner in owners if owner in bottoms]
        shift = max(taken) + GAP - min(b.y for b in boxes.values()) if taken else 0
        bottom = max((b.y + b.height + shift for b in boxes.values()), default=0)
        bottoms |= dict.fromkeys(owners, bottom)
        for name, item in drawn.items():
            shape, label, points = _lowered(item, shift) if shift else item
            if shape:
                layout.boxes[name] = shape
            if label:
                layout.labels[name] = label
            if len(points) > 1:
                layout.points[name] = tuple(points)
    return layout


def _not_yet_drawn(plane: Element, layout: Layout) -> dict[str, _Drawn]:
    items = {}
    for item in plane:
        name = local(item.get("bpmnElement"))
        if name not in layout.boxes and name not in layout.points:
            items[name] = _drawn(item)
    return items


def _drawn(item: Element) -> _Drawn:
    shape = label = None
    points = []
    for part in item:
        match local(part.tag):
            case "waypoint":
                x, y = number(part.get("x")), number(part.get("y"))
                if x is not None and y is not None:
                    points.append((x, y))
            case "Bounds":
                shape = shape or _box(part)
            case "BPMNLabel":
                label = label or _box(child(part, "Bounds"))
    return _Drawn(shape, label, _without_origin(points))


def _without_origin(points: list[Point]) -> list[Point]:
    """Some tools write (0, 0) for a point that they do not know. A line needs both its ends."""
    origin = (0, 0)
    return [] if origin in points[:1] + points[-1:] else [p for p in points if p != origin]


def _box(bounds: Element | None) -> Box | None:
    return None if bounds is None else box(*map(bounds.get, ("x", "y", "width", "height")))


def _lowered(item: _Drawn, shift: float) -> _Drawn:
    shape, label = (each and each._replace(y=each.y + shift) for each in (item.box, item.label))
    return _Drawn(shape, label, [(x, y + shift) for x, y in item.points])
