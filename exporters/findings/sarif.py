"""SARIF 2.1.0, the OASIS format in which code hosts take the findings of a linter."""

import json
import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from .entries import Entry
from .rules import rule_of

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_LEVELS = {"error": "error", "warning": "warning", "hint": "note"}


def render_sarif(entries: Sequence[Entry]) -> str:
    from importlib.metadata import version  # slow to import

    levels = {entry.code: _LEVELS[entry.level] for entry in entries}
    codes = sorted(levels)
    rules = [_rule(code, levels[code]) for code in codes]
    run = {
        "tool": {"driver": {"name": "priopath", "version": version("priopath"), "rules": rules}},
        "results": [_result(entry, codes.index(entry.code)) for entry in entries],
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _rule(code: str, level: str) -> dict[str, Any]:
    description, cure = rule_of(code)
    return {
        "id": code,
        "shortDescription": {"text": description},
        "fullDescription": {"text": f"{description} {cure}"},
        "help": {"text": cure},
        "defaultConfiguration": {"level": level},
    }


def _result(entry: Entry, rule: int) -> dict[str, Any]:
    # Code hosts show no result without a line, so one about a whole file stands at its first.
    location: dict[str, Any] = {
        "physicalLocation": {
            "artifactLocation": {"uri": quote(entry.file, errors="surrogateescape")},
            "region": {"startLine": entry.line or 1},
        }
    }
    if entry.process:
        name = "/".join(filter(None, (entry.process, entry.element)))
        location["logicalLocations"] = [{"fullyQualifiedName": name}]
    subject = f"{entry.element}: " if entry.element else ""
    return {
        "ruleId": entry.code,
        "ruleIndex": rule,
        "level": _LEVELS[entry.level],
        "message": {"text": _plain(subject + entry.message)},
        "locations": [location] if entry.file else [],
        "partialFingerprints": {"priopath/v1": entry.fingerprint},
    }


def _plain(text: str) -> str:
    """In a message, `[a](b)` would be a link (section 3.11.6 of the standard)."""
    return re.sub(r"[\[\]]", r"\\\g<0>", text) if "](" in text else text
