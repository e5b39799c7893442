"""Where a table of results has its header and its statuses."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from ..table import Table, Wanted, cell_text, numbered_rows, refuse_uncomputed
from .columns import REFERENCE, STATUS_WORD, Column, Row, headings, positions, verdict_of


class View(NamedTuple):
    """A table's rows with one column as their status. A table may have one for each browser."""

    rows: list[Row]
    heading: str  # of that column, if there are several like it
    can_pass: bool = True  # if not, the column may mean something else, and only a failure counts


def _begins_table(cells: list[str]) -> bool:
    return len(cells) > 1 and (_is_header(cells) or _is_result(cells))


WANTED = Wanted(f"{STATUS_WORD.pattern}|{REFERENCE.pattern}", _begins_table, max_lines=2000)


def _is_header(cells: list[str]) -> bool:
    columns = positions(cells)
    if columns[Column.STATUS] or columns[Column.STEP_STATUS]:
        return True
    return _names_tests(cells) and any(map(STATUS_WORD.search, headings(cells)))


def _names_tests(cells: list[str]) -> bool:
    columns = positions(cells)
    return bool(columns[Column.KEY] or columns[Column.TITLE])


def _is_result(cells: list[str]) -> bool:
    """Of a table that has no header, or none with a usual word for the status."""
    if REFERENCE.fullmatch(cell_text(cells[0])):
        return True
    return any(map(REFERENCE.search, cells)) and any(map(verdict_of, cells))


def views(table: Table, path: str) -> list[View]:
    """Nothing if the table has no statuses."""
    header, numbered = table.header, numbered_rows(table, path)
    if not _is_header(header):
        numbered = chain([(len(table.title) + 1, header)], numbered)
        header = _header_above(table)
    filled = []
    for number, cells in numbered:
        if any(texts := [cell_text(cell) for cell in cells]):
            filled.append((number, texts))
    width = max([len(header), *(len(texts) for _, texts in filled)])
    columns, names = positions(header), headings(header) + [""] * (width - len(header))
    rows = [Row(number, texts + [""] * (width - len(texts)), columns) for number, texts in filled]
    deciding, others = _status_columns(rows, columns, names)
    named = [at for at, name in enumerate(names) if STATUS_WORD.search(name)]
    refuse_uncomputed(table, path, [*chain(*columns.values()), *named, *deciding, *others])

    def view(at: int) -> View:
        own = columns | {Column.STATUS: [at]}
        heading = "" if deciding == [at] else f"{names[at]} {names[:at].count(names[at])}"
        return View([row._replace(columns=own) for row in rows], heading, at in deciding)

    found = [view(at) for at in (*deciding, *others)]
    return [View(rows, ""), *found] if columns[Column.STEP_STATUS] and not deciding else found


def _header_above(table: Table) -> list[str]:
    """For a table that was known by a row of results."""
    for cells in reversed(table.title):
        if _names_tests(cells) and sum(map(bool, cells)) > 1:
            return cells
    return ["id", "status", "comment"] if REFERENCE.search(table.header[0]) else []


def _status_columns(
    rows: Sequence[Row], columns: dict[Column, list[int]], names: Sequence[str]
) -> tuple[list[int], list[int]]:
    """The columns that give a test its verdict, and the others that may hold a failure."""
    known = [sum(verdict_of(row.cells[at]) is not None for row in rows) for at in range(len(names))]

    def holds_statuses(at: int) -> bool:
        return 2 * known[at] >= sum(bool(row.cells[at]) for row in rows) > 0

    usual = columns[Column.STATUS]
    taken = {*chain(*columns.values())} | {at for at, n in enumerate(names) if n == "expected"}
    free = [at for at in range(len(names)) if at not in taken]
    named = [at for at in free if STATUS_WORD.search(names[at])]
    unnamed = [at for at in free if holds_statuses(at)]
    if usual:
        # Jira's own "Status" is that of the issue, so of several the one with verdicts is meant.
        best = max(usual, key=known.__getitem__)
        deciding = [at for at in usual if names[at] == names[best]]
    else:
        deciding = [] if columns[Column.STEP_STATUS] else named or unnamed
    comments = [at for at in columns[Column.MESSAGE] if known[at] == len(rows)]
    return deciding, sorted({*usual, *named, *unnamed, *comments} - {*deciding})
