"""Read the pages of a Visio drawing."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ....core.errors import OtherFormatError
from ....core.model.geometry import Box, Point, enclosing
from ....core.model.process import Process
from ...properties import Properties
from ...source import Source
from ...text import tidy
from ...xml import Element, child, children
from ..chart import Form
from ..drawing.gluing import turned
from ..drawing.page import Item, Line, Page, Role, check_parts
from ..drawing.to_chart import processes_of
from . import is_binary
from .masters import item_for, line_for
from .sheets import Master, Sheet, number_in, unpacked

PIXELS = 96  # to the inch
MAX_CORNERS = 50


class _Shape(NamedTuple):
    id: str
    master: str  # its name, in lower case and without a number
    sheets: tuple[Sheet, ...]  # its own, and then those of the groups around it
    parts: list[Sheet]  # of the sub-shapes that its master gives it
    owner: str


def read_visio(source: Source) -> list[Process]:
    if is_binary(source):
        raise OtherFormatError(
            f"{source.path}: this is a drawing in Visio's old binary format, which priopath does "
            "not read. Save it as .vsdx."
        )
    pages, masters = unpacked(source)
    return processes_of((_page(*page, masters, source.path) for page in pages), source.path)


def _page(entry: Element, content: Element, masters: Mapping[str, Master], path: str) -> Page:
    name = tidy(entry.get("Name") or entry.get("NameU"))
    shapes = {shape.id: shape for shape in _shapes(content, masters, (), "")}
    check_parts(len(shapes), f'{path}: page "{name}"')
    whole = {part.layers[-1].get("ID"): s.id for s in shapes.values() for part in s.parts}
    glue = {}
    for connect in children(content, "Connects", "Connect"):
        to = connect.get("ToSheet", "")
        glue[connect.get("FromSheet"), connect.get("FromCell")] = whole.get(to, to)
    page = Sheet(tuple(children(entry, "PageSheet")))
    hidden = {key for key, row in page.rows("Layer").items() if row.get("Visible") == "0"}
    scale = PIXELS * (page.number("PageScale") or 1) / max(page.number("DrawingScale") or 1, 1e-3)
    items, lines = [], []
    for shape in shapes.values():
        sheet = shape.sheets[0]
        if hidden.issuperset(sheet.cells.get("LayerMember", "").split(";")):
            continue
        item = _item(shape, scale)
        if (
            "BeginX" in sheet.cells
            and item.form is Form.BOX
            and item.role in (Role.STEP, Role.TEXT)
        ):
            ends = [glue.get((shape.id, cell), "") for cell in ("BeginX", "EndX")]
            lines.append(_line(shape, item, [end if end in shapes else "" for end in ends], scale))
        else:
            items.append(item)
    return Page(name, items, lines, _data(page))


def _shapes(
    holder: Element, masters: Mapping[str, Master], around: tuple[Sheet, ...], owner: str
) -> Iterator[_Shape]:
    """An instance of a master is one shape. A user's group is opened."""
    for element in children(holder, "Shapes", "Shape"):
        if element.get("Type") == "Guide" or element.get("Del") == "1":
            continue
        key, master = tidy(element.get("ID")), masters.get(element.get("Master", ""))
        sheets = (_sheet(master.top if master else None, element), *around)
        name = master.name if master else element.get("NameU", "")
        name = re.sub(r"(^sheet)?\.\d+$", "", name.lower())
        inner = list(element.iterdescendants("{*}Shape")) if master else []
        parts = [_sheet(master.shapes.get(e.get("MasterShape", "")), e) for e in inner if master]
        is_group = not master and child(element, "Shapes", "Shape") is not None
        if key:
            yield _Shape(key, "group" if is_group else name, sheets, parts, owner)
        if is_group:
            yield from _shapes(element, masters, sheets, key)


def _sheet(inherited: Element | None, own: Element) -> Sheet:
    return Sheet((own,) if inherited is None else (inherited, own))


def _on_page(point: Point, sheets: tuple[Sheet, ...], scale: float) -> Point:
    """Visio's y points up."""
    for sheet in sheets:
        point = sheet.in_parent(point)
    return round(point[0] * scale, 1), round(-point[1] * scale, 1)


def _item(shape: _Shape, scale: float) -> Item:
    sheet = shape.sheets[0]
    corners = product((0, sheet.number("Width")), (0, sheet.number("Height")))
    x, y, width, height = enclosing((), [_on_page(c, shape.sheets, scale) for c in corners])
    texts = (tidy(each.text) for each in (sheet, *shape.parts))
    item = item_for(shape.master, sheet)
    return replace(
        item,
        id=shape.id,
        text=next(filter(None, texts), ""),
        box=Box(x, y, max(round(width, 1), 4), max(round(height, 1), 4)),
        owner=shape.owner,
        properties=_data(sheet),
    )


def _data(sheet: Sheet) -> Properties:
    """Shape data goes by its label, which is what the user sees, or else by its row's name."""
    found = []
    for name, row in sheet.rows("Property").items():
        if row.get("Value") and not name.lower().startswith("bpmn"):
            found += [(key, row["Value"]) for key in dict.fromkeys((row.get("Label", ""), name))]
    return tuple(found)


def _line(shape: _Shape, item: Item, glue: list[str], scale: float) -> Line:
    sheet = shape.sheets[0]
    rows = sorted(sheet.rows("Geometry").items(), key=lambda row: (len(row[0]), row[0]))
    corners = [(number_in(r, "X"), number_in(r, "Y")) for _, r in rows if r["T"] == "LineTo"]
    first, last = (
        _on_page((sheet.number(f"{end}X"), sheet.number(f"{end}Y")), shape.sheets[1:], scale)
        for end in ("Begin", "End")
    )
    between = [_on_page(corner, shape.sheets, scale) for corner in corners[:-1][:MAX_CORNERS]]
    line, is_backward = line_for(shape.master, sheet)
    line = replace(line, id=item.id, source=glue[0], target=glue[1], text=item.text)
    line = replace(line, points=(first, *between, last), properties=item.properties)
    return turned(line) if is_backward else line
