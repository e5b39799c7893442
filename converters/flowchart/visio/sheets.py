"""A Visio file's pages, and each shape's cells with what it inherits from its master."""

import math
import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ....core.errors import PriopathError
from ....core.model.geometry import Point
from ...source import Source
from ...xml import Element, child, children, first_by, text_of
from . import PAGES

_MASTERS = "visio/masters/masters.xml"
Cells = dict[str, str]


@dataclass(frozen=True)
class Sheet:
    """A shape, as its ShapeSheet shows it. Only stored values are read, and no formula is run."""

    layers: tuple[Element, ...]  # its master's shape, if any, and then its own

    @cached_property
    def cells(self) -> Cells:
        return {key: value for layer in self.layers for key, value in _cells(layer).items()}

    def number(self, name: str) -> float:
        return number_in(self.cells, name)

    @property
    def text(self) -> str:
        texts = [text for layer in self.layers for text in children(layer, "Text")]
        return text_of(texts[-1]) if texts else ""

    def rows(self, section: str) -> dict[str, Cells]:
        """Return the rows of the first section of a name. Each row and each cell inherits."""
        rows: dict[str, Cells] = {}
        for layer in self.layers:
            found = [each for each in children(layer, "Section") if each.get("N") == section]
            for row in children(found[0], "Row") if found else ():
                key = row.get("N") or row.get("IX", "")
                rows[key] = rows.get(key, {}) | _cells(row) | {"T": row.get("T", "")}
                if row.get("Del") == "1":
                    del rows[key]
        return rows

    def in_parent(self, point: Point) -> Point:
        """Return a point of the shape in the coordinates of its group or page."""
        x = (point[0] - self.number("LocPinX")) * (-1 if self.number("FlipX") else 1)
        y = (point[1] - self.number("LocPinY")) * (-1 if self.number("FlipY") else 1)
        cos, sin = math.cos(self.number("Angle")), math.sin(self.number("Angle"))
        return self.number("PinX") + x * cos - y * sin, self.number("PinY") + x * sin + y * cos


@dataclass(frozen=True)
class Master:
    name: str
    top: Element | None
    shapes: dict[str, Element]


def number_in(cells: Cells, name: str) -> float:
    """A word such as "Themed" counts as 0."""
    try:
        value = float(cells.get(name, 0))
    except ValueError:
        return 0
    return value if abs(value) < 1e5 else 0


def _cells(element: Element) -> Cells:
    return {cell.get("N", ""): cell.get("V", "") for cell in children(element, "Cell")}


def unpacked(source: Source) -> tuple[list[tuple[Element, Element]], dict[str, Master]]:
    """Return each page's entry in the list with its content, and the masters by their ids."""
    entries = source.entries((".xml", ".rels")) or {}

    def part(name: str) -> Element:
        """Each part is read once, so that a file cannot multiply the work by naming it again."""
        where = f"{source.path}: {name}"
        root = Source(where, entries.pop(name, b""), keep_spaces=True).xml
        if root is None:
            raise PriopathError(f"{where} is missing or damaged. Save the file again in Visio.")
        return root

    def listed(name: str) -> Iterator[tuple[Element, Element]]:
        folder, file = posixpath.split(name)
        found = list(part(name).iterchildren("{*}Page", "{*}Master"))
        links = first_by(part(f"{folder}/_rels/{file}.rels"), "Id") if found else {}
        for entry in found:
            keys = [key for rel in children(entry, "Rel") for key in rel.values() if key in links]
            target = links[keys[0]].get("Target", "") if keys else "?"
            yield entry, part(posixpath.normpath(posixpath.join(folder, target)).lstrip("/"))

    masters = {}
    for entry, content in listed(_MASTERS) if _MASTERS in entries else ():
        name = entry.get("NameU") or entry.get("Name", "")
        top = child(content, "Shapes", "Shape")
        masters[entry.get("ID", "")] = Master(name, top, first_by(content, "ID"))
    return [page for page in listed(PAGES) if page[0].get("Background") != "1"], masters
