"""The priority sheet, for a user to fill in."""

from collections.abc import Iterator, Sequence

from ..core.model.marks import Sheet, minutes_text
from ..core.model.matching import (
    Markable,
    folded,
    inherited_minutes,
    markables,
    matched_marks,
    process_names,
)
from ..core.model.priorities import flow_priorities
from ..core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    Flow,
    MatchRow,
    Node,
    Process,
    label,
    one_line,
)
from .narration.phrases import flow_text, name_of

PRIORITY_SHEET = (
    "id",
    "priority",
    "step",
    "expected",
    "kind",
    "description",
    "in force",
    "process",
    "automatic",
    "minutes",
    "match",
    "requirement",
)
_MARKS = frozenset({"priority", "step", "expected", "automatic", "minutes", "requirement"})
_AUTOMATIC = {True: "yes", False: "no", None: ""}
Rows = tuple[tuple[str, ...], ...]


def priority_rows(process: Process) -> Iterator[list[str]]:
    """A row for each element. It holds only its own marks, so that a node's count for its flows."""
    in_force, name = flow_priorities(process), one_line(label(process))

    def row(element: Markable, kind: str, description: str, level: str = "") -> list[str]:
        about = {"kind": kind, "description": description, "in force": level, "process": name}
        return _row({"id": element.id, **about, **_own_cells(process, element)})

    for flow in process.flows:
        yield row(flow, "flow", flow_text(process, flow), in_force[flow.id])
    for node in process.nodes:
        is_marked = node.priority or any(_own_cells(process, node).values())
        is_silent = node.kind in GATEWAYS and not (node.name or is_marked)
        if node.id not in process.flow and not is_silent:
            yield row(node, node.kind, name_of(node))
    for lane in process.lanes:
        yield row(lane, "lane", one_line(lane.name))
    if any(_own_cells(process, process).values()):
        yield row(process, "process", name)


def match_rows(process: Process) -> Iterator[list[str]]:
    """The rows with `match` that the process's sheets had."""
    for row in process.match_rows:
        yield _row({"match": row.match, "process": row.process, **_cells(row)})


def marked_rows(processes: Sequence[Process], sheets: Sequence[Sheet] = ()) -> Rows:
    """The rows that hold all marks of a run, also those of its sheets for what is not in it.

    A sheet from one report takes the place of the run's sheets, so it must have these too.
    """
    rows = [row for process in processes for row in priority_rows(process) if _has_marks(row)]
    known = {
        (name, element.id)
        for process in processes
        for name in ("", *process_names(process))
        for element in markables(process)
    }
    for sheet in reversed(sheets):  # the last sheet counts, and within one the first row
        for row in sheet.rows:
            if row.marks and (row.match or (folded(row.process), row.id) not in known):
                cells = _cells(MatchRow(row.match, row.process, **row.marks))
                rows.append(
                    _row({"id": row.id, "match": row.match, "process": row.process, **cells})
                )
    rows += [row for process in processes for row in match_rows(process)]
    return tuple(dict.fromkeys(map(tuple, rows)))


def _has_marks(row: list[str]) -> bool:
    return any(cell for column, cell in zip(PRIORITY_SHEET, row, strict=True) if column in _MARKS)


def _row(cells: dict[str, str]) -> list[str]:
    return [cells.get(column, "") for column in PRIORITY_SHEET]


def _cells(marked: Markable | MatchRow) -> dict[str, str]:
    cells = {key: getattr(marked, key, "") or "" for key in ("priority", "step", "expected")}
    cells["requirement"] = ", ".join(marked.traces)
    if isinstance(marked, Flow | Process):
        return cells
    automatic, minutes = _AUTOMATIC[marked.automatic], minutes_text(marked.minutes)
    return cells | {"automatic": automatic, "minutes": minutes}


def _own_cells(process: Process, element: Markable) -> dict[str, str]:
    """Leave out what a `match` row, a lane or a link gives, as a copy would outlive a change."""
    given = matched_marks(process.match_rows, element)
    if isinstance(element, Node) and element.kind in ACTIVITIES and element.minutes:
        given.setdefault("minutes", inherited_minutes(process, element))
    copied = {key for key, value in given.items() if getattr(element, key, None) == value}
    linked = {*given.get("traces", ()), *(each.key for each in process.product_requirements)}
    cells = {key: cell for key, cell in _cells(element).items() if key not in copied}
    return cells | {"requirement": ", ".join(key for key in element.traces if key not in linked)}
