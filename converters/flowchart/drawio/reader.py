"""Read the pages of a draw.io drawing."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ....core.model.geometry import Box, Point
from ....core.model.process import Process
from ...properties import Properties, stereotype_marks
from ...rich_text import plain_text
from ...source import Source
from ...text import tidy
from ...xml import Element, attributes, child, children, line_of, local, number
from ..drawing.gluing import turned
from ..drawing.page import Item, Line, Page, Role, check_parts
from ..drawing.to_chart import processes_of
from .routes import End, route
from .styles import Style, item_for, line_for, parse_style
from .unpacking import models_in

MAX_WAYPOINTS = 50
_QUARTERS = {"south": 1, "west": 2, "north": 3}


class _Cell(NamedTuple):
    id: str
    element: Element  # the mxCell, whose wrapper has the id and the data
    style: Style
    text: str
    properties: Properties
    line: int


def read_drawio(source: Source) -> list[Process]:
    return processes_of((_page(*page, source.path) for page in models_in(source)), source.path)


def _page(name: str, model: Element, has_lines: bool, path: str) -> Page:
    cells = {cell.id: cell for cell in _cells(model, has_lines)}
    check_parts(len(cells), f'{path}: page "{tidy(name)}"')
    inside = _visible(cells)
    items: dict[str, Item] = {}
    edges = []
    queue = [(cell, Box(0, 0, 0, 0)) for cell in inside.get("", ())]
    for cell, frame in queue:
        if cell.element.get("edge") == "1":
            edges.append((cell, frame))
            continue
        if cell.element.get("vertex") == "1":
            frame = _box(cell, frame)
            items[cell.id] = _item(cell, frame, cells)
        queue += [(inner, frame) for inner in inside.get(cell.id, ())]
    own = tuple(pair for cell in inside.get("", ()) for pair in cell.properties)
    return Page(tidy(name), list(items.values()), _lines(edges, inside, items, cells), own)


def _visible(cells: dict[str, _Cell]) -> dict[str, list[_Cell]]:
    """Return the cells that are not hidden, by their parents. The root's is ""."""
    inside: dict[str, list[_Cell]] = {}
    for cell in cells.values():
        parent = cell.element.get("parent", "")
        if cell.element.get("visible") != "0":
            inside.setdefault(parent if parent in cells else "", []).append(cell)
    return inside


def _lines(
    edges: list[tuple[_Cell, Box]],
    inside: dict[str, list[_Cell]],
    items: dict[str, Item],
    cells: dict[str, _Cell],
) -> list[Line]:
    # A line to a label is a line to that label's own line.
    ends = {label.id: cell.id for cell, _ in edges for label in inside.get(cell.id, ())}
    ends |= {name: name for name in (*items, *(cell.id for cell, _ in edges))}
    lines: list[Line] = []
    for cell, frame in edges:
        glue = [cell.element.get(end, "") for end in ("source", "target")]
        if all(name in ends or name not in cells for name in glue):  # or else it is hidden
            labels = [each.text for each in (cell, *inside.get(cell.id, ())) if each.text]
            labelled = cell._replace(text="\n".join(dict.fromkeys(labels)))
            lines += _line(labelled, frame, [ends.get(name, "") for name in glue], items, cells)
    return lines


def _cells(model: Element, has_lines: bool) -> Iterator[_Cell]:
    for outer in (each for root in children(model, "root") for each in root.iterchildren("{*}*")):
        element = outer if local(outer.tag) == "mxCell" else child(outer, "mxCell")
        if element is None or not (name := tidy(outer.get("id"))):
            continue
        data = {} if element is outer else attributes(outer)
        style = parse_style(element.get("style", ""))
        text = data.pop("label", element.get("value", ""))
        if data.get("placeholders") == "1":
            text = _filled(text, data)
        is_html = style.get("html") == "1" or style.get("whiteSpace") == "wrap"
        marks = (*data.items(), *stereotype_marks(data.get("tags", "").split()))
        marks = tuple(pair for pair in marks if pair[0] != "id")
        text = plain_text(text) if is_html else tidy(text)
        yield _Cell(name, element, style, text, marks, line_of(outer) if has_lines else 0)


def _filled(text: str, data: dict[str, str]) -> str:
    return re.sub(r"%(\w+)%", lambda name: data.get(name[1], name[0])[:1000], text)


def _numbers(element: Element | None, *keys: str) -> list[float]:
    return [0 if element is None else number(element.get(key)) or 0 for key in keys]


def _point(cell: _Cell, name: str, frame: Box) -> Point | None:
    for point in children(cell.element, "mxGeometry", "mxPoint"):
        if point.get("as") == name:
            x, y = _numbers(point, "x", "y")
            return frame.x + x, frame.y + y
    return None


def _box(cell: _Cell, frame: Box) -> Box:
    geometry = child(cell.element, "mxGeometry")
    x, y, width, height = _numbers(geometry, "x", "y", "width", "height")
    if geometry is not None and geometry.get("relative") == "1":  # x and y are shares of the frame
        left, top = _point(cell, "offset", frame) or frame[:2]
        x, y = left + min(abs(x), 1) * frame.width, top + min(abs(y), 1) * frame.height
        return Box(x, y, max(width, 1), max(height, 1))
    return Box(frame.x + x, frame.y + y, max(width, 1), max(height, 1))


def _rotation(style: Style) -> int:
    return round((number(style.get("rotation")) or 0) / 90)


def _item(cell: _Cell, box: Box, cells: dict[str, _Cell]) -> Item:
    item, owner = item_for(cell.style, bool(cell.text)), cell.element.get("parent", "")
    if _rotation(cell.style) % 2:
        x, y = box.centre
        box = Box(x - box.height / 2, y - box.width / 2, box.height, box.width)
    row = cells.get(owner)
    if item.role is Role.LANE and row and row.text and row.style.get("shape") == "tableRow":
        item = replace(item, role=Role.GROUP)  # a phase of a cross-functional flowchart
    elif "text" in cell.style and row and "childLayout" in row.style:
        item = replace(item, role=Role.TEXT)  # a line of a list, even if it has a border
    return replace(
        item,
        id=cell.id,
        text=cell.text,
        box=box,
        owner=owner,
        properties=cell.properties,
        line=cell.line,
    )


def _line(
    cell: _Cell, frame: Box, glue: list[str], items: dict[str, Item], cells: dict[str, _Cell]
) -> Iterator[Line]:
    """Yield an edge as a line, unless it cannot be seen."""
    source, target = (_end(cell, frame, glue, side, items, cells) for side in (0, 1))
    if not (source and target) or cell.style.get("strokeColor") == "none":
        return
    stored = (
        _numbers(p, "x", "y") for p in children(cell.element, "mxGeometry", "Array", "mxPoint")
    )
    waypoints = [(frame.x + x, frame.y + y) for x, y in stored][:MAX_WAYPOINTS]
    shapes = [item.box for item in items.values() if item.role is Role.STEP]
    points = route(source, waypoints, target, cell.style, shapes)
    is_stub = glue[0] == glue[1] and source.fixed and not (target.fixed or waypoints)
    if is_stub or (len(set(points)) < 2 and not all(glue)):
        return
    line, is_backward = line_for(cell.style)
    line = replace(line, id=cell.id, source=glue[0], target=glue[1], text=cell.text)
    rounded = tuple((round(x, 1), round(y, 1)) for x, y in points)
    line = replace(line, points=rounded, properties=cell.properties, line=cell.line)
    yield turned(line) if is_backward else line


def _end(
    cell: _Cell,
    frame: Box,
    glue: list[str],
    side: int,
    items: dict[str, Item],
    cells: dict[str, _Cell],
) -> End | None:
    """`side` is 0 for the source and 1 for the target. Glue counts before a stored point."""
    if item := items.get(glue[side]):
        pin = ("exit", "entry")[side]
        return End(item.box, _pinned(item.box, cell.style, pin, cells[item.id].style))
    if point := _point(cell, ("sourcePoint", "targetPoint")[side], frame):
        return End(Box(*point, 0, 0))
    other = items.get(glue[1 - side])  # it stands in for an end that is glued to a line
    return End(other.box if other else frame) if glue[side] else None


def _pinned(box: Box, style: Style, pin: str, shape: Style) -> Point | None:
    """Return where `exitX` and `exitY`, or the entry's, lie. They turn with their shape."""
    try:
        x, y = (min(1.0, max(0.0, float(style[pin + axis]))) for axis in "XY")
    except (KeyError, ValueError):
        return None
    x, y = 1 - x if shape.get("flipH") == "1" else x, 1 - y if shape.get("flipV") == "1" else y
    for _ in range((_QUARTERS.get(shape.get("direction", ""), 0) + _rotation(shape)) % 4):
        x, y = 1 - y, x
    return box.x + x * box.width, box.y + y * box.height
