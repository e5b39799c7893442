"""Give the elements of a run's processes the marks in its priority sheets."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ..diagnostics import Code, Diagnostic
from ..model.marks import NOT_AN_ACTIVITY, ActivityMarks, Element, Sheet, SheetRow, marked
from ..model.matching import folded, markables, matched_marks, matches, process_names
from ..model.process import ACTIVITIES, MatchRow, Node, Process, with_diagnostics


def apply_sheets(process: Process, sheets: Sequence[Sheet]) -> Process:
    """Where two sheets disagree, the later one counts. A row with an id wins over any `match`."""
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
    return with_diagnostics(_with_match_rows(process, sheets, said.keys()), overruled)


def _with_match_rows(
    process: Process, sheets: Sequence[Sheet], settled: Collection[tuple[str, str]]
) -> Process:
    """Apply the `match` rows, except to the ids and columns that other rows have `settled`."""
    names = process_names(process) | {""}
    rows = tuple(
        MatchRow(row.match, row.process, **row.marks)
        for sheet in reversed(sheets)
        for row in sheet.rows
        if row.match and row.marks and folded(row.process) in names
    )
    if not rows:
        return process

    def matched(element: Element) -> Element:
        # Requirements come first, as another row may match one of them.
        element = marked(element, {"traces": matched_marks(rows, element).get("traces", ())})
        marks = matched_marks(rows, element)
        if isinstance(element, Node) and element.kind not in ACTIVITIES:
            marks.pop("automatic", None)
        return marked(element, {k: v for k, v in marks.items() if (element.id, k) not in settled})

    return replace(
        matched(process),
        nodes=tuple(map(matched, process.nodes)),
        flows=tuple(map(matched, process.flows)),
        lanes=tuple(map(matched, process.lanes)),
        match_rows=tuple(dict.fromkeys(rows)),
    )


def apply_sheet(process: Process, sheet: Sheet) -> Process:
    marks, warnings = _merged(_rows_for(process, sheet), sheet.path)
    can_be_automatic = {node.id for node in process.nodes if node.kind in ACTIVITIES}
    can_be_automatic = (can_be_automatic | process.lane.keys()) - process.flow.keys()
    for name, found in marks.items():
        if name not in can_be_automatic and found.pop("automatic", None) is not None:
            warnings.append(
                Diagnostic(Code.AUTOMATIC_IGNORED, name, f"{sheet.path}: {NOT_AN_ACTIVITY}")
            )
    for_nodes = {name: found for name, found in marks.items() if name not in process.flow}
    return replace(
        marked(process, marks.get(process.id, {})),
        flows=tuple(marked(flow, marks.get(flow.id, {})) for flow in process.flows),
        nodes=tuple(marked(node, for_nodes.get(node.id, {})) for node in process.nodes),
        lanes=tuple(marked(lane, marks.get(lane.id, {})) for lane in process.lanes),
        diagnostics=tuple(dict.fromkeys((*process.diagnostics, *warnings))),
    )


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


def _matches_any(row: SheetRow, processes: Collection[Process]) -> bool:
    meant = (p for p in processes if not row.process or folded(row.process) in process_names(p))
    return any(matches(row.match, element) for process in meant for element in markables(process))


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
        elif row.match:
            if row.marks and not _matches_any(row, processes):
                message = (
                    f'{sheet.path}, {_place(row)}: "{row.match}" matches no element, lane, '
                    "process or requirement. Correct or delete the row."
                )
                warnings.append(Diagnostic(Code.UNKNOWN_ID, "", message))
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
