"""Read a priority sheet as any spreadsheet saves it."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace

from ..core.diagnostics import Code, Diagnostic
from ..core.errors import PriopathError
from ..core.model.marks import ActivityMarks, Sheet, SheetRow
from ..core.model.priorities import parse_priority
from ..core.model.process import one_line
from .encodings import checked_encoding
from .properties import mark_key, read_activity_marks
from .source import Source, read_bytes, read_if_wanted, relative_path
from .table import MAX_BYTES, Table, Wanted, cell_text, find_table, numbered_rows


def read_table(path: str, encoding: str = "") -> Table:
    return read_if_wanted(Source(path, read_bytes(path, MAX_BYTES), encoding=encoding), _table)


def _table(source: Source) -> Table:
    path, wanted = source.path, Wanted("(test.?)?priority", _is_header, max_lines=21)
    if table := find_table(source.data, path, wanted, source.encoding):
        return table
    raise PriopathError(
        f'{path}: no row names the columns "id" and "priority". '
        "`priopath priorities MODEL` writes a sheet to fill in."
    )


def _is_header(cells: list[str]) -> bool:
    return {"id", "priority"} <= set(map(column_key, cells))


def column_key(heading: str) -> str:
    """What a column holds, however it is spelt; "" if it means nothing to priopath."""
    name = cell_text(heading).lower()
    return name if name in ("id", "process") else mark_key(name)


def read_sheet(path: str | os.PathLike[str], encoding: str | None = None) -> Sheet:
    """Read a priority sheet, as CSV or a workbook, for the `sheets` of `core.generate_all`."""
    path = os.fspath(path)
    table = read_table(path, checked_encoding(encoding))
    rows = numbered_rows(table, path)
    return _sheet(relative_path(path), list(map(column_key, table.header)), rows)


def _sheet(path: str, columns: list[str], rows: Iterable[tuple[int, list[str]]]) -> Sheet:
    if columns.count("id") > 1 or columns.count("priority") > 1:
        raise PriopathError(f'{path}: two columns are called "id" or "priority". Rename one.')
    found = []
    warnings: list[Diagnostic] = []
    for number, cells in rows:
        row = _filled(columns, cells)
        name, process, where = row.pop("id", ""), row.pop("process", ""), f"{path}, row {number}"
        if name:
            found.append(
                SheetRow(number, name, one_line(process), _marks(row, name, where, warnings))
            )
        elif row:
            message = f"{where}: it has no id, and was ignored. Fill it in."
            warnings.append(Diagnostic(Code.UNKNOWN_ID, "", message))
    return Sheet(path, tuple(found), tuple(warnings))


def _filled(columns: list[str], cells: list[str]) -> dict[str, str]:
    row = {}
    for key, cell in zip(columns, cells, strict=False):
        if key and (value := cell_text(cell)):
            row[key] = value
    return row


def _marks(row: dict[str, str], name: str, where: str, warnings: list[Diagnostic]) -> ActivityMarks:
    # A spreadsheet may save the number 1 as 1.0 or 1,00.
    whole = re.sub(r"[.,]0+$", "", row.get("priority", ""))
    if parse_priority(whole):
        row = row | {"priority": whole}
    faults: list[Diagnostic] = []
    marks = read_activity_marks(row.items(), name, 0, faults)
    warnings += [replace(fault, message=f"{where}: {fault.message}") for fault in faults]
    return marks
