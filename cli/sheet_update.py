"""Bring a filled priority sheet up to date with its model, and lose none of its cells."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ..converters.priority_sheet import column_key
from ..converters.table import Table, cell_text
from ..core.model.matching import folded, process_names
from ..core.model.process import Process, label, one_line
from ..exporters.csv_table import as_text
from ..exporters.priority_sheet import PRIORITY_SHEET, priority_rows

Column = tuple[str, int]  # a heading, and how many columns before it have the same
Row = dict[Column, str]
Names = dict[str, set[str]]  # by what a row may call a process, what a fresh row calls it

ID, MATCH, PROCESS = ("id", 0), ("match", 0), ("process", 0)
_DERIVED = {("kind", 0), ("description", 0), ("in force", 0)}  # the model's, not the user's


@dataclass
class _Sheet:
    headings: dict[Column, str]
    rows: list[Row]
    title: list[list[str]] = field(default_factory=list)
    separator: str = ","


def updated_sheet(
    processes: Sequence[Process], earlier: Sequence[Table], existing: Table | None
) -> str:
    """The sheet for some processes, with all that the `earlier` sheets hold.

    `existing` is the sheet that it replaces. That one keeps its layout and its entries, and gains
    the rows and columns that it lacks.
    """
    rows = [[as_text(str(c)) for c in row] for p in processes for row in priority_rows(p)]
    sheet = _sheet(Table([], list(PRIORITY_SHEET), rows, ","))
    names: Names = {}
    for process in processes:
        for name in process_names(process):
            names.setdefault(name, set()).add(one_line(label(process)))
    for table in earlier:
        _carry_over(_sheet(table), sheet, names)
    if existing is not None:
        sheet = _filled_up(_sheet(existing), sheet, names, bool(earlier))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=sheet.separator)
    writer.writerows([*sheet.title, sheet.headings.values()])
    writer.writerows([row.get(column, "") for column in sheet.headings] for row in sheet.rows)
    return text.getvalue()


def _sheet(table: Table) -> _Sheet:
    cells = [list(row) for row in table.rows]
    width = max(map(len, [table.header, *cells]))
    headings: dict[Column, str] = {}
    for heading in table.header + [""] * (width - len(table.header)):
        name = column_key(heading) or cell_text(heading).lower()
        headings[name, sum(name == other for other, _ in headings)] = heading
    rows = [dict(zip(headings, row, strict=False)) for row in cells]
    return _Sheet(headings, rows, table.title, table.separator)


def _matches(sheet: _Sheet, fresh: _Sheet, names: Names) -> Iterator[tuple[Row, list[Row]]]:
    """Each row of a sheet, with the fresh rows for which it speaks."""
    by_id: dict[str, list[Row]] = {}
    for row in fresh.rows:
        by_id.setdefault(cell_text(row.get(ID, "")), []).append(row)
    by_id.pop("", None)
    for row in sheet.rows:
        same = by_id.get(cell_text(row.get(ID, "")), [])
        if process := folded(cell_text(row.get(PROCESS, ""))):
            meant = names.get(process, set())
            same = [other for other in same if cell_text(other.get(PROCESS, "")) in meant]
        yield row, same


def _entries(row: Row) -> Row:
    """What a user may have put in."""
    own = {column: cell for column, cell in row.items() if cell.strip()}
    return {column: own[column] for column in own if column not in (ID, PROCESS, *_DERIVED)}


def _pattern_row(row: Row) -> Row:
    """The filled cells of a row that has a `match` in place of an id; nothing for any other."""
    filled = {column: cell_text(cell) for column, cell in row.items() if cell_text(cell)}
    return filled if MATCH in filled and ID not in filled else {}


def _carry_over(earlier: _Sheet, sheet: _Sheet, names: Names) -> None:
    sheet.headings |= {c: text for c, text in earlier.headings.items() if c not in sheet.headings}
    sheet.title += earlier.title
    filled = set()
    for row, same in list(_matches(earlier, sheet, names)):
        row = {column: as_text(cell_text(cell)) for column, cell in row.items()}
        if not _entries(row):
            continue
        if not same or id(same[0]) in filled:  # the first of two rows counts, but both stay
            sheet.rows.append(row)
            continue
        for other in same:
            other.update(_entries(row))
            filled.add(id(other))


def _filled_up(existing: _Sheet, fresh: _Sheet, names: Names, has_entries: bool) -> _Sheet:
    """`has_entries` if the fresh sheet holds those of earlier sheets, which must be kept too."""
    # A user's own column may be called "description", but hardly beside one called "in force".
    derived = _DERIVED if ("in force", 0) in existing.headings else set()
    placed = set()
    for row, same in _matches(existing, fresh, names):
        for other in same:
            for column in other.keys() & _DERIVED:
                if column in derived or not row.get(column):
                    row[column] = other[column]
            entries = _entries(other) if has_entries else {}
            row.update({c: cell for c, cell in entries.items() if not row.get(c, "").strip()})
            if all(cell_text(row[c]) == cell_text(cell) for c, cell in entries.items()):
                placed.add(id(other))
    patterns = [_pattern_row(row) for row in existing.rows]
    placed.update(id(r) for r in fresh.rows if _pattern_row(r) and _pattern_row(r) in patterns)
    existing.headings |= {c: h for c, h in fresh.headings.items() if c not in existing.headings}
    existing.rows += [row for row in fresh.rows if id(row) not in placed]
    return existing
