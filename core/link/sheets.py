"""Give the elements of a run's processes the marks in its priority sheets."""

import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ..diagnostics import Code, Diagnostic
from ..model.marks import NOT_AN_ACTIVITY, ActivityMarks, Marks, Sheet, SheetRow, marked_lane
from ..model.process import ACTIVITIES, Process, label, one_line, with_diagnostics


def apply_sheets(process: Process, sheets: Sequence[Sheet]) -> Process:
    """Where two sheets disagree, the later one counts."""
    said: dict[tuple[str, str], tuple[object, str]] = {}  # by id and column: the entry, and where
    overruled = []
    for sheet in sheets:
        rows = _rows_for(process, sheet)
        for row in rows:
            for key, value in row.marks.items():
                earlier, where = said.get((row.id, key), (value, ""))
                if earlier != value:
                    message = f"{sheet.path}, {_place(row)}: overrules the {key} in {where}."
                    overruled.append(Diagnostic(Code.CONFLICTING_ROWS, row.id, message))
        for row in reversed(rows):
            where = f"{sheet.path}, {_place(row)}"
            said |= {(row.id, key): (value, where) for key, value in row.marks.items()}
        process = apply_sheet(process, sheet)
    return with_diagnostics(process, overruled)


def apply_sheet(process: Process, sheet: Sheet) -> Process:
    marks, warnings = _merged(_rows_for(process, sheet), sheet.path)
    can_be_automatic = {node.id for node in process.nodes if node.kind in ACTIVITIES}
    can_be_automatic = (can_be_automatic | process.lane.keys()) - process.flow.keys()
    for name, found in marks.items():
        if name not in can_be_automatic and found.pop("automatic", None) is not None:
            warnings.append(
                Diagnostic(Code.AUTOMATIC_IGNORED, name, f"{sheet.path}: {NOT_AN_ACTIVITY}")
            )
    for_flows: Mapping[str, Marks] = marks
    for_nodes = {name: found for name, found in marks.items() if name not in process.flow}
    return replace(
        process,
        priority=marks.get(process.id, {}).get("priority", process.priority),
        flows=tuple(replace(f, **for_flows[f.id]) if f.id in marks else f for f in process.flows),
        nodes=tuple(
            replace(n, **for_nodes[n.id]) if n.id in for_nodes else n for n in process.nodes
        ),
        lanes=tuple(marked_lane(lane, marks.get(lane.id, {})) for lane in process.lanes),
        diagnostics=tuple(dict.fromkeys((*process.diagnostics, *warnings))),
    )


def folded(name: str) -> str:
    """A process's name as it is compared: letter case and spacing do not matter."""
    return unicodedata.normalize("NFC", one_line(name)).casefold()


def process_names(process: Process) -> set[str]:
    """What a row may call it."""
    return {folded(name) for name in (process.id, process.name, label(process))} - {""}


def _rows_for(process: Process, sheet: Sheet) -> list[SheetRow]:
    """Models can share ids, so a row that names a process is for that one alone."""
    names, own = process_names(process) | {""}, _ids_of(process)
    return [
        row for row in sheet.rows if row.marks and row.id in own and folded(row.process) in names
    ]


def _ids_of(process: Process) -> set[str]:
    return {process.id, *process.flow, *process.node, *process.lane}


def _place(row: SheetRow) -> str:
    return f'tab "{row.tab}", row {row.number}' if row.tab else f"row {row.number}"


def _merged(rows: list[SheetRow], path: str) -> tuple[dict[str, ActivityMarks], list[Diagnostic]]:
    marks: dict[str, ActivityMarks] = {}
    first: dict[str, str] = {}
    warnings = []
    for row in rows:
        earlier = marks.get(row.id, {})
        first.setdefault(row.id, _place(row))
        if any(earlier.get(key, value) != value for key, value in row.marks.items()):
            message = (
                f"{path}, {_place(row)}: disagrees with {first[row.id]}, which counts. Delete one."
            )
            warnings.append(Diagnostic(Code.CONFLICTING_ROWS, row.id, message))
        marks[row.id] = row.marks | earlier
    return marks, warnings


def sheet_warnings(sheet: Sheet, processes: Collection[Process]) -> list[Diagnostic]:
    """The sheet's own warnings, and those for rows that name nothing in the run."""
    ids: dict[str, set[str]] = {"": set()}  # by what a row may have as its process
    for process in processes:
        for name in ("", *process_names(process)):
            ids.setdefault(name, set()).update(_ids_of(process))
    warnings = list(sheet.warnings)
    strangers: dict[str, list[SheetRow]] = {}
    for row in sheet.rows:
        named = folded(row.process)
        if named not in ids:
            if row.marks:
                strangers.setdefault(named, []).append(row)
        elif row.id not in ids[named]:
            within = f' of "{row.process}"' if row.id in ids[""] else ""
            message = (
                f"{sheet.path}, {_place(row)}: no flow, node or lane{within} has the id "
                f'"{row.id}". Correct or delete the row.'
            )
            warnings.append(Diagnostic(Code.UNKNOWN_ID, row.id, message))
    for first, *more in strangers.values():
        where = _place(first) + (f" and {len(more):,} more" if more else "")
        message = (
            f"{sheet.path}, {where}: ignored, as no process of this run is called "
            f'"{first.process}". Correct or empty the column "process".'
        )
        warnings.append(Diagnostic(Code.UNKNOWN_ID, "", message))
    return warnings
