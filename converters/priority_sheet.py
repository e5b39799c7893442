"""Read a priority sheet as any spreadsheet saves it."""

import os
import re
from dataclasses import replace

from ..core.diagnostics import Code, Diagnostic
from ..core.errors import PriopathError
from ..core.model.marks import ActivityMarks, Sheet, SheetRow
from ..core.model.process import one_line
from .encodings import checked_encoding
from .priority_words import priority_keys
from .properties import mark_key, read_activity_marks
from .source import Source, read_bytes, read_if_wanted, relative_path
from .table import (
    MAX_BYTES,
    Table,
    Wanted,
    cell_text,
    find_tables,
    numbered_rows,
    place_of,
    refuse_uncomputed,
)


def read_table(path: str, encoding: str = "") -> Table:
    """The first of a sheet's tables. A CSV file has no other."""
    return read_tables(path, encoding)[0]


def read_tables(path: str, encoding: str = "") -> list[Table]:
    return read_if_wanted(Source(path, read_bytes(path, MAX_BYTES), encoding=encoding), _tables)


def _tables(source: Source) -> list[Table]:
    headings = "|".join(".?".join(map(re.escape, key)) for key in priority_keys())
    path, wanted = source.path, Wanted(f"(test.?)?({headings})|match", _is_header, max_lines=21)
    if tables := find_tables(source.data, path, wanted, source.encoding):
        return tables
    raise PriopathError(
        f'{path}: no row names the columns "id" and "priority". '
        "`priopath priorities MODEL` writes a sheet to fill in."
    )


def _is_header(cells: list[str]) -> bool:
    keys = set(map(column_key, cells))
    if "match" in keys and any(map(mark_key, keys)):
        return True
    return "id" in keys and not keys.isdisjoint(priority_keys())


def column_key(heading: str) -> str:
    """What a column holds, however it is spelt; "" if it means nothing to priopath."""
    name = cell_text(heading).lower()
    return name if name in ("id", "match", "process") else mark_key(name)


def read_sheet(path: str | os.PathLike[str], encoding: str | None = None) -> Sheet:
    """Read a priority sheet, as CSV or a workbook, for the `sheets` of `core.generate_all`."""
    path = os.fspath(path)
    rows: list[SheetRow] = []
    warnings: list[Diagnostic] = []
    for table in read_tables(path, checked_encoding(encoding)):
        rows += _rows(table, relative_path(path), warnings)
    return Sheet(relative_path(path), tuple(rows), tuple(warnings))


def _rows(table: Table, path: str, warnings: list[Diagnostic]) -> list[SheetRow]:
    columns, place = list(map(column_key, table.header)), place_of(table, path)
    if columns.count("id") > 1 or columns.count("priority") > 1:
        raise PriopathError(f'{place}: two columns are called "id" or "priority". Rename one.')
    refuse_uncomputed(table, path, [at for at, key in enumerate(columns) if key])
    found = []
    for number, cells in numbered_rows(table, path):
        row = _filled(columns, cells)
        name, process, where = row.pop("id", ""), row.pop("process", ""), f"{place}, row {number}"
        match = one_line(row.pop("match", ""))
        if name:
            marks = _marks(row, name, where, warnings)
            found.append(SheetRow(number, name, one_line(process), marks, table.tab))
        elif match:
            marks = _marks(row, "", where, warnings)
            found.append(SheetRow(number, "", one_line(process), marks, table.tab, match))
        elif row.keys() - {"minutes"}:  # with only those, it is a total
            message = f"{where}: it has no id, and was ignored. Fill it in."
            warnings.append(Diagnostic(Code.UNKNOWN_ID, "", message))
    return found


def _filled(columns: list[str], cells: list[str]) -> dict[str, str]:
    row = {}
    for key, cell in zip(columns, cells, strict=False):
        if key and (value := cell_text(cell)):
            row[key] = value
    return row


def _marks(row: dict[str, str], name: str, where: str, warnings: list[Diagnostic]) -> ActivityMarks:
    faults: list[Diagnostic] = []
    marks = read_activity_marks(row.items(), name, 0, faults, is_sheet=True)
    warnings += [replace(fault, message=f"{where}: {fault.message}") for fault in faults]
    return marks
