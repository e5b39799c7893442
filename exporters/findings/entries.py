"""The errors, warnings and hints of a run as one list, and that list as JSON."""

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...core.diagnostics import Code
from ...core.model.process import Process

UNUSABLE = "unusable-model"  # the code of every error
Level = Literal["error", "warning", "hint"]


class Failure(NamedTuple):
    """A model that could not be read, or a process that could not be checked."""

    file: str
    line: int
    message: str
    is_warning: bool = False  # it is one of a folder's diagrams, which stops nothing


class Entry(NamedTuple):
    level: Level
    code: str
    file: str
    line: int  # 0 if it is not known
    process: str
    element: str
    message: str
    fingerprint: str = ""


def entries_of(processes: Sequence[Process], failures: Sequence[Failure]) -> list[Entry]:
    entries = [
        Entry("warning", str(Code.SYNTAX_ERROR), file, line, "", "", message)
        if is_warning
        else Entry("error", UNUSABLE, file, line, "", "", message)
        for file, line, message, is_warning in failures
    ]
    for process in processes:
        for found in sorted(process.diagnostics, key=lambda found: (found.is_hint, found.line)):
            level: Level = "hint" if found.is_hint else "warning"
            place = process.source, found.line, process.id, found.element
            entries.append(Entry(level, str(found.code), *place, found.message))
    return _with_fingerprints(entries)


def _with_fingerprints(entries: list[Entry]) -> list[Entry]:
    """A fingerprint has neither line nor wording, so it outlasts edits elsewhere and upgrades."""
    seen: Counter[str] = Counter()
    marked = []
    for entry in entries:
        identity = json.dumps([entry.file, entry.process, entry.element, entry.code])
        seen[identity] += 1
        digest = hashlib.sha256(identity.encode()).hexdigest()[:16]
        marked.append(entry._replace(fingerprint=f"{digest}:{seen[identity]}"))
    return marked


def render_json(entries: Sequence[Entry]) -> str:
    lists: dict[str, list[dict[str, object]]] = {"errors": [], "warnings": [], "hints": []}
    for entry in entries:
        fields = entry._asdict()
        lists[fields.pop("level") + "s"].append(fields)
    return json.dumps({"format": 1, "generator": "priopath check", **lists}, indent=2) + "\n"
