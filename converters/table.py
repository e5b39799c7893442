"""Find the tables in a file, as any spreadsheet or test manager saves it."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ..core.errors import BrokenTableError, PriopathError
from .encodings import decode, encoding_of
from .git import refuse_conflict
from .source import is_zip
from .text import tidy
from .workbook import read_tabs

MAX_BYTES = 20_000_000
MAX_ROWS = 500_000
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
    tab: str = ""  # its name, if the workbook has such a table on several tabs
    uncomputed: Collection[tuple[int, int]] = ()  # as in `workbook.Tab`


def find_tables(data: bytes, path: str, wanted: Wanted, code_page: str) -> list[Table]:
    """The table of a text file, or that of each visible tab of a workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise PriopathError(
            f"{path}: this is an old or locked Excel file. Save it as .xlsx or CSV."
        )
    if is_zip(data):
        return _of_workbook(data, path, wanted)
    encoding = encoding_of(data, code_page, stated="")
    text = decode(data, path, encoding, "UTF-8 or as a workbook")
    if "\0" in text[:2]:
        raise PriopathError(
            f"{path}: this is no text, or is UTF-32, or UTF-16 without a byte-order mark. "
            "Save it as UTF-8 or as a workbook."
        )
    refuse_conflict(text, path)
    for rows, separator in _delimited(text, path, wanted):
        if table := _table_in(rows, wanted):
            return [table._replace(separator=separator, encoding=encoding)]
    return []


def _of_workbook(data: bytes, path: str, wanted: Wanted) -> list[Table]:
    tables: list[Table] = []
    hidden: list[Table] = []
    for tab in read_tabs(data, path, MAX_BYTES * 2, MAX_ROWS + 1):
        if table := _table_in(tab.rows, wanted):
            table = table._replace(tab=tab.name, uncomputed=tab.uncomputed)
            (hidden if tab.is_hidden else tables).append(table)
    if hidden and not tables:
        raise PriopathError(
            f'{path}: its table is on the hidden tab "{hidden[0].tab}", which does not count. '
            "Unhide it."
        )
    return [tables[0]._replace(tab="")] if len(tables) == 1 else tables


def _table_in(all_rows: Rows, wanted: Wanted) -> Table | None:
    rows, title = iter(all_rows), list[list[str]]()
    for cells in islice(rows, HEADER_WITHIN):
        if wanted.is_header(cells):
            return Table(title, cells, rows, ",")
        title.append(cells)
    return None


def numbered_rows(table: Table, path: str) -> Iterator[tuple[int, list[str]]]:
    """The rows under the header, each with the number that a spreadsheet shows beside it."""
    for number, cells in enumerate(table.rows, len(table.title) + 2):
        if number > MAX_ROWS:
            raise BrokenTableError(
                f"{path}: has more than {MAX_ROWS:,} rows. Delete the empty ones."
            )
        if cells != table.header:  # it may be repeated for each printed page
            yield number, cells


def place_of(table: Table, path: str) -> str:
    return f'{path}, tab "{table.tab}"' if table.tab else path


def refuse_uncomputed(table: Table, path: str, columns: Collection[int]) -> None:
    """A formula without a stored value would pass for an empty cell in one of these columns."""
    for number, column in table.uncomputed:
        if number > len(table.title) and column in columns:
            from openpyxl.utils import get_column_letter

            raise BrokenTableError(
                f"{place_of(table, path)}: the cell {get_column_letter(column + 1)}{number} has a "
                "formula but no value. Open the workbook in a spreadsheet program, and save it."
            )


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


def cell_text(text: str) -> str:
    """Without stray spaces, or the quote that kept it from being a formula."""
    text = tidy(text).strip("\u200b\ufeff")
    return text[1:] if re.match(r"'+[=+\-@]", text) else text
