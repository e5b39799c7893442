"""Find a table in a file, as any spreadsheet or test manager saves it."""

import csv
import io
import re
import warnings as python_warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, repeat
from typing import NamedTuple

from ..core.errors import BrokenTableError, PriopathError
from .encodings import decode, encoding_of
from .git import refuse_conflict
from .source import is_zip, unzip
from .text import tidy

MAX_BYTES = 20_000_000
MAX_ROWS = 500_000
MAX_COLUMNS = 100
HEADER_WITHIN = 50  # rows

Rows = Iterable[list[str]]


class Wanted(NamedTuple):
    """How a kind of table is known."""

    heading: str  # a pattern for a cell of its header. The separator stands beside that
    is_header: Callable[[list[str]], bool]
    max_lines: int  # of a cell. One with more is taken for a quote that was left open


class Table(NamedTuple):
    """A sheet's cells, as its user left them."""

    title: list[list[str]]  # the rows above the header
    header: list[str]
    rows: Rows
    separator: str
    encoding: str = ""  # none for a workbook


def find_table(data: bytes, path: str, wanted: Wanted, code_page: str) -> Table | None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise PriopathError(
            f"{path}: this is an old or locked Excel file. Save it as .xlsx or CSV."
        )
    encoding = "" if is_zip(data) else encoding_of(data, code_page, stated="")
    text = decode(data, path, encoding, "UTF-8 or as a workbook") if encoding else ""
    if "\0" in text[:2]:
        raise PriopathError(
            f"{path}: this is no text, or is UTF-32, or UTF-16 without a byte-order mark. "
            "Save it as UTF-8 or as a workbook."
        )
    refuse_conflict(text, path)
    sheets = zip(_workbook(data, path), repeat(","))
    for table, separator in sheets if is_zip(data) else _delimited(text, path, wanted):
        rows, title = iter(table), list[list[str]]()
        for cells in islice(rows, HEADER_WITHIN):
            if wanted.is_header(cells):
                return Table(title, cells, rows, separator, encoding)
            title.append(cells)
    return None


def numbered_rows(table: Table, path: str) -> Iterator[tuple[int, list[str]]]:
    """The rows under the header, each with the number that a spreadsheet shows beside it."""
    for number, cells in enumerate(table.rows, len(table.title) + 2):
        if number > MAX_ROWS:
            raise BrokenTableError(
                f"{path}: has more than {MAX_ROWS:,} rows. Delete the empty ones."
            )
        yield number, cells


def _delimited(text: str, path: str, wanted: Wanted) -> Iterator[tuple[Rows, str]]:
    """The text under each separator in turn: the right one is that which gives a header."""

    def rows(separator: str, strict: bool) -> Iterator[list[str]]:
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True
        )
        try:
            for cells in reader:
                if any(cell.count("\n") >= wanted.max_lines for cell in cells) or (
                    strict and _is_unclosed(cells, text)
                ):
                    raise csv.Error("a quote is never closed")
                yield cells
        except csv.Error as error:
            raise BrokenTableError(
                f"{path}: line {reader.line_num}: {error}. Save the sheet again as CSV."
            ) from None

    head = text[:20_000].lower()
    for separator in ",;\t|":
        heading, beside = f"(?:{wanted.heading})", re.escape(separator)
        if re.search(rf"{heading}\W*?{beside}|{beside}\W*?{heading}", head):
            yield rows(separator, text.count('"') % 2 == 1), separator


def _is_unclosed(cells: list[str], text: str) -> bool:
    """An open quote swallows every later row into the last cell."""
    return bool(cells) and "\n" in cells[-1].strip() and text.endswith(cells[-1][-20:])


def _workbook(data: bytes, path: str) -> Iterator[Rows]:
    import openpyxl

    parts = unzip(data, path, ("",), MAX_BYTES * 2)
    if any(
        b"<!DOCTYPE" in part.replace(b"\0", b"")
        for n, part in parts.items()
        if not n.endswith(".vml")
    ):
        raise PriopathError(
            f"{path}: the workbook has a DOCTYPE, which is never read. Save it again."
        )
    try:
        with python_warnings.catch_warnings(action="ignore"):  # about styles that it does not know
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                rows = islice(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), MAX_ROWS + 1)
                yield [_row(row) for row in rows]
    except Exception:  # openpyxl lets out whatever its parts raise
        raise PriopathError(
            f"{path}: this is not a workbook that can be read. Save it as .xlsx or CSV."
        ) from None


def _row(values: tuple[object, ...]) -> list[str]:
    cells = list(values) if any(values) else []
    while cells and cells[-1] is None:
        cells.pop()
    return [_as_text(value) for value in cells]


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def cell_text(text: str) -> str:
    """Without stray spaces, or the quote that kept it from being a formula."""
    text = tidy(text).strip("\u200b\ufeff")
    return text[1:] if re.match(r"'+[=+\-@]", text) else text
