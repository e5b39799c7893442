"""Read a priority sheet as any spreadsheet saves it, and apply it."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..core.errors import PriopathError
from ..core.findings import Code, Finding
from ..core.model.priorities import parse_priority
from ..core.model.process import ACTIVITIES, Process, label, one_line, warned
from .properties import (
    NOT_AN_ACTIVITY,
    ActivityMarks,
    Marks,
    mark_key,
    marked_lane,
    read_activity_marks,
)
from .source import Source, read_bytes, read_if_wanted
from .table import MAX_BYTES, Table, Wanted, cell_text, find_table, numbered_rows


class Row(NamedTuple):
    number: int
    id: str
    process: str
    marks: ActivityMarks


class Sheet(NamedTuple):
    path: str
    rows: tuple[Row, ...]
    warnings: tuple[Finding, ...]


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


def read_sheet(path: str, encoding: str = "") -> Sheet:
    table = read_table(path, encoding)
    rows = numbered_rows(table, path)
    return _sheet(path, list(map(column_key, table.header)), rows)


def _sheet(path: str, columns: list[str], rows: Iterable[tuple[int, list[str]]]) -> Sheet:
    if columns.count("id") > 1 or columns.count("priority") > 1:
        raise PriopathError(f'{path}: two columns are called "id" or "priority". Rename one.')
    found = []
    warnings: list[Finding] = []
    for number, cells in rows:
        row = _filled(columns, cells)
        name, process, where = row.pop("id", ""), row.pop("process", ""), f"{path}, row {number}"
        if name:
            found.append(Row(number, name, one_line(process), _marks(row, name, where, warnings)))
        elif row:
            message = f"{where}: it has no id, and was ignored. Fill it in."
            warnings.append(Finding(Code.UNKNOWN_ID, "", message))
    return Sheet(path, tuple(found), tuple(warnings))


def _filled(columns: list[str], cells: list[str]) -> dict[str, str]:
    row = {}
    for key, cell in zip(columns, cells, strict=False):
        if key and (value := cell_text(cell)):
            row[key] = value
    return row


def _marks(row: dict[str, str], name: str, where: str, warnings: list[Finding]) -> ActivityMarks:
    # A spreadsheet may save the number 1 as 1.0 or 1,00.
    whole = re.sub(r"[.,]0+$", "", row.get("priority", ""))
    if parse_priority(whole):
        row = row | {"priority": whole}
    faults: list[Finding] = []
    marks = read_activity_marks(row.items(), name, 0, faults)
    warnings += [replace(fault, message=f"{where}: {fault.message}") for fault in faults]
    return marks


def apply_sheets(process: Process, sheets: Sequence[Sheet], run: Collection[Process]) -> Process:
    """Where two sheets disagree, the later one counts."""
    said: dict[tuple[str, str], tuple[object, str]] = {}  # by id and column: the entry, and where
    overruled = []
    for sheet in sheets:
        rows = _rows_for(process, sheet, run)
        for row in rows:
            for key, value in row.marks.items():
                earlier, where = said.get((row.id, key), (value, ""))
                if earlier != value:
                    message = f"{sheet.path}, row {row.number}: overrules the {key} in {where}."
                    overruled.append(Finding(Code.CONFLICTING_ROWS, row.id, message))
        for row in reversed(rows):
            where = f"{sheet.path}, row {row.number}"
            said |= {(row.id, key): (value, where) for key, value in row.marks.items()}
        process = apply_sheet(process, sheet, run)
    return warned(process, overruled)


def apply_sheet(process: Process, sheet: Sheet, run: Collection[Process] = ()) -> Process:
    marks, warnings = _merged(_rows_for(process, sheet, run), sheet.path)
    can_be_automatic = {node.id for node in process.nodes if node.kind in ACTIVITIES}
    can_be_automatic = (can_be_automatic | process.lane.keys()) - process.flow.keys()
    for name, found in marks.items():
        if name not in can_be_automatic and found.pop("automatic", None) is not None:
            warnings.append(
                Finding(Code.AUTOMATIC_IGNORED, name, f"{sheet.path}: {NOT_AN_ACTIVITY}")
            )
    for_flows: Mapping[str, Marks] = marks
    for_nodes = {name: found for name, found in marks.items() if name not in process.flow}
    return replace(
        process,
        flows=tuple(replace(f, **for_flows[f.id]) if f.id in marks else f for f in process.flows),
        nodes=tuple(
            replace(n, **for_nodes[n.id]) if n.id in for_nodes else n for n in process.nodes
        ),
        lanes=tuple(marked_lane(lane, marks.get(lane.id, {})) for lane in process.lanes),
        warnings=tuple(dict.fromkeys((*process.warnings, *warnings))),
    )


def _rows_for(process: Process, sheet: Sheet, run: Collection[Process]) -> list[Row]:
    """Models can share ids, so a row that names another process of the run is for that one."""
    others = {name for p in run for name in (p.id, label(p))} - {process.id, label(process)}
    own = {*process.flow, *process.node, *process.lane}
    return [row for row in sheet.rows if row.marks and row.id in own and row.process not in others]


def _merged(rows: list[Row], path: str) -> tuple[dict[str, ActivityMarks], list[Finding]]:
    marks: dict[str, ActivityMarks] = {}
    first: dict[str, int] = {}
    warnings = []
    for row in rows:
        earlier = marks.get(row.id, {})
        first.setdefault(row.id, row.number)
        if any(earlier.get(key, value) != value for key, value in row.marks.items()):
            message = (
                f"{path}, row {row.number}: disagrees with row {first[row.id]}, "
                "which counts. Delete one."
            )
            warnings.append(Finding(Code.CONFLICTING_ROWS, row.id, message))
        marks[row.id] = row.marks | earlier
    return marks, warnings


def sheet_warnings(sheet: Sheet, processes: Collection[Process]) -> list[Finding]:
    known = {name for p in processes for name in (*p.flow, *p.node, *p.lane)}
    message = '{}, row {}: no flow, node or lane has the id "{}". Correct or delete the row.'
    return [*sheet.warnings] + [
        Finding(Code.UNKNOWN_ID, row.id, message.format(sheet.path, row.number, row.id))
        for row in sheet.rows
        if row.id not in known
    ]
