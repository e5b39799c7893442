"""What the `match` rows of a priority sheet say of the elements that they find by name."""

import unicodedata
from collections.abc import Iterable
from dataclasses import asdict
from fnmatch import fnmatchcase
from typing import Any

from .annotations import lanes_of
from .priorities import highest
from .process import Flow, Lane, MatchRow, Node, Process, label, one_line

Markable = Node | Flow | Lane | Process


def folded(name: str) -> str:
    """A name as it is compared: letter case and spacing do not matter."""
    return unicodedata.normalize("NFC", one_line(name)).casefold()


def process_names(process: Process) -> set[str]:
    """What a row may call it, or one of its pools."""
    names = [process.id, process.name, label(process), *process.pools]
    names += [process.lane[pool].name for pool in process.pools]
    return {folded(name) for name in names} - {""}


def markables(process: Process) -> list[Markable]:
    return [process, *process.lanes, *process.nodes, *process.flows]


def matches(pattern: str, element: Markable) -> bool:
    """Whether a pattern fits an element's name, or the key of a requirement that it serves.

    Only `*` is special, as names often hold a question mark or brackets.
    """
    names = process_names(element) if isinstance(element, Process) else {folded(element.name)}
    names.update(map(folded, element.traces))
    escaped = folded(pattern).replace("[", "[[]").replace("?", "[?]")
    return any(fnmatchcase(name, escaped) for name in names if name)


def matched_marks(rows: Iterable[MatchRow], element: Markable) -> dict[str, Any]:
    """What rows say of an element: the highest priority, all requirements, else the first."""
    marks: dict[str, Any] = {}
    for row in rows:
        if matches(row.match, element):
            if row.priority:
                marks["priority"] = highest([row.priority, marks.get("priority", row.priority)])
            if row.traces:
                marks["traces"] = (*marks.get("traces", ()), *row.traces)
            said = {key: value for key, value in asdict(row).items() if value not in (None, "", ())}
            marks = said | marks
    return {key: value for key, value in marks.items() if key not in ("match", "process")}


def inherited_minutes(process: Process, node: Node) -> float | None:
    """The minutes of a node's nearest lane that has any, or else of a row for its process."""
    own = next((lane.minutes for lane in lanes_of(process, node) if lane.minutes), None)
    return own or matched_marks(process.match_rows, process).get("minutes")
