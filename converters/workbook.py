"""Read a workbook's cells as its user sees them."""

import io
import re
import warnings
from itertools import islice
from typing import Any, NamedTuple

from ..core.errors import PriopathError
from .source import unzip

MAX_COLUMNS = 100

# openpyxl has the merged ranges only if it loads a workbook whole, with an object for each cell.
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^<>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")


class Tab(NamedTuple):
    name: str
    is_hidden: bool
    rows: list[list[str]]
    # The row, from 1, and the column, from 0, of each formula whose value is not stored. A program
    # that writes a workbook leaves it to the spreadsheet to work that out.
    uncomputed: list[tuple[int, int]]


def read_tabs(data: bytes, path: str, max_bytes: int, max_rows: int) -> list[Tab]:
    parts = unzip(data, path, ("",), max_bytes)
    if any(
        b"<!DOCTYPE" in part.replace(b"\0", b"")
        for name, part in parts.items()
        if not name.endswith(".vml")
    ):
        raise PriopathError(
            f"{path}: the workbook has a DOCTYPE, which is never read. Save it again."
        )
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles that it does not know
            return _tabs(data, parts, max_rows)
    except Exception:  # openpyxl lets out whatever its parts raise
        raise PriopathError(
            f"{path}: this is not a workbook that can be read. Save it as .xlsx or CSV."
        ) from None


def _tabs(data: bytes, parts: dict[str, bytes], max_rows: int) -> list[Tab]:
    from openpyxl import load_workbook

    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        for data_only in (True, False)
    )
    tabs = []
    for sheet, as_typed in zip(values.worksheets, formulas.worksheets, strict=True):
        xml = parts[sheet._worksheet_path]  # type: ignore[attr-defined]
        rows = [_texts(row) for row in _rows(sheet, max_rows, values_only=True)]
        _fill_merged(rows, xml)
        uncomputed = _uncomputed(sheet, as_typed, max_rows) if _FORMULA.search(xml) else []
        tabs.append(Tab(sheet.title, sheet.sheet_state != "visible", rows, uncomputed))
    return tabs


def _rows(sheet: Any, max_rows: int, values_only: bool = False) -> Any:
    sheet.reset_dimensions()
    return islice(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=values_only), max_rows)


def _texts(values: tuple[object, ...]) -> list[str]:
    cells = list(values) if any(values) else []
    while cells and cells[-1] is None:
        cells.pop()
    return [_as_text(value) for value in cells]


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def _fill_merged(rows: list[list[str]], xml: bytes) -> None:
    """A merged cell speaks for each of its rows, though only the first one stores its value."""
    from openpyxl.utils import range_boundaries

    ranges: list[Any] = [range_boundaries(found.decode()) for found in _MERGED.findall(xml)]
    filled: dict[int, int] = {}  # by column, down to which row. Ranges that overlap cost no more
    for column, top, _, bottom in sorted(ranges):
        if not filled.get(column, 0) < top <= len(rows) or column > len(rows[top - 1]):
            continue
        filled[column] = bottom
        for row in rows[top:bottom]:
            if row:
                row += [""] * (column - len(row))
                row[column - 1] = rows[top - 1][column - 1]


def _uncomputed(values: Any, formulas: Any, max_rows: int) -> list[tuple[int, int]]:
    """A formula that gives an empty text has no value either, but has the type of a text."""
    found = []
    rows = zip(_rows(values, max_rows), _rows(formulas, max_rows), strict=True)
    for number, (stored, typed) in enumerate(rows, 1):
        for column, (cell, source) in enumerate(zip(stored, typed, strict=True)):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                found.append((number, column))
    return found
