"""Give the elements of a run's processes the marks in its priority sheets."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ..diagnostics import Code, Diagnostic
from ..model.marks import NOT_AN_ACTIVITY, ActivityMarks, Marks, Sheet, SheetRow, marked_lane
from ..model.process import ACTIVITIES, Process, label, with_warnings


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
                    overruled.append(Diagnostic(Code.CONFLICTING_ROWS, row.id, message))
        for row in reversed(rows):
            where = f"{sheet.path}, row {row.number}"
            said |= {(row.id, key): (value, where) for key, value in row.marks.items()}
        process = apply_sheet(process, sheet, run)
    return with_warnings(process, overruled)


def apply_sheet(process: Process, sheet: Sheet, run: Collection[Process] = ()) -> Process:
    marks, warnings = _merged(_rows_for(process, sheet, run), sheet.path)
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
        flows=tuple(replace(f, **for_flows[f.id]) if f.id in marks else f for f in process.flows),
        nodes=tuple(
            replace(n, **for_nodes[n.id]) if n.id in for_nodes else n for n in process.nodes
        ),
        lanes=tuple(marked_lane(lane, marks.get(lane.id, {})) for lane in process.lanes),
        warnings=tuple(dict.fromkeys((*process.warnings, *warnings))),
    )


def _rows_for(process: Process, sheet: Sheet, run: Collection[Process]) -> list[SheetRow]:
    """Models can share ids, so a row that names another process of the run is for that one."""
    others = {name for p in run for name in (p.id, label(p))} - {process.id, label(process)}
    own = {*process.flow, *process.node, *process.lane}
    return [row for row in sheet.rows if row.marks and row.id in own and row.process not in others]


def _merged(rows: list[SheetRow], path: str) -> tuple[dict[str, ActivityMarks], list[Diagnostic]]:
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
            warnings.append(Diagnostic(Code.CONFLICTING_ROWS, row.id, message))
        marks[row.id] = row.marks | earlier
    return marks, warnings


def sheet_warnings(sheet: Sheet, processes: Collection[Process]) -> list[Diagnostic]:
    known = {name for p in processes for name in (*p.flow, *p.node, *p.lane)}
    message = '{}, row {}: no flow, node or lane has the id "{}". Correct or delete the row.'
    return [*sheet.warnings] + [
        Diagnostic(Code.UNKNOWN_ID, row.id, message.format(sheet.path, row.number, row.id))
        for row in sheet.rows
        if row.id not in known
    ]
