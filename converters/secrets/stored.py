"""Hide the secrets that an earlier release copied from a model into the rest of its suite."""

import re
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ...core.json_format import ProcessEntry, copy_each
from ...core.model.execution import VariableMapping
from ...core.model.suite import Suite
from ..text import PLACEHOLDER
from .process import redactor_for, without_secrets
from .texts import Redactor, is_secret_name

# The fields of a suite's parts that may quote its model.
_WORDS = frozenset({"title", "what", "reason", "message", "guard", "repaired", "removed"})
_DATA = frozenset({"data", "values"})
_TELLING = 8  # so many characters give a secret away, even if a title has cut the rest off


def suite_without_secrets(suite: Suite, entry: ProcessEntry) -> Suite:
    """`entry` is the suite's process as it was stored, which tells what the secrets are.

    A suite whose process has none stays as it is, with any values from the team's rules file.
    """
    redactor = _redactor_of(entry)
    if not redactor.values:
        return suite
    spellings = [
        re.escape(value) + (rf"|{re.escape(value[:_TELLING])}\S*" if value[_TELLING:] else "")
        for value in sorted(redactor.values, key=lambda value: (-len(value), value))
    ]
    secrets = re.compile(rf"(?<![^\W_])(?:{'|'.join(spellings)})(?![^\W_])", re.I)

    def hidden(part: Any, field: str) -> Any:
        if isinstance(part, dict):
            return {
                name: PLACEHOLDER if _is_secret_datum(field, name, value) else hidden(value, field)
                for name, value in part.items()
            }
        if type(part) in (tuple, list):
            return type(part)(hidden(item, field) for item in part)
        if type(part) is str and field in _WORDS | _DATA:
            text = redactor.guard(part, "") if field == "guard" else redactor.text(part)
            return secrets.sub(PLACEHOLDER, text)
        if hasattr(part, "_fields"):
            return part._make(map(hidden, part, part._fields))
        if is_dataclass(part) and not isinstance(part, type):
            names = [each.name for each in fields(part) if each.name != "process"]
            return replace(part, **{name: hidden(getattr(part, name), name) for name in names})
        return part

    process = replace(suite.process, diagnostics=hidden(suite.process.diagnostics, "warnings"))
    return replace(hidden(suite, ""), process=process)  # type: ignore[no-any-return]


def _is_secret_datum(field: str, name: str, value: object) -> bool:
    """Also a near miss, such as the number next to a secret one, gives it away."""
    return field in _DATA and type(value) in (str, int) and value != "" and is_secret_name(name)


def _redactor_of(entry: ProcessEntry) -> Redactor:
    """A redactor that has seen all of a stored process from which a test could quote."""
    mappings = tuple(m for node in entry.nodes for m in copy_each(VariableMapping, node.mappings))
    redactor = redactor_for(mappings)
    without_secrets(mappings, redactor)
    for edge in entry.edges:
        redactor.text(edge.name or "")
        if isinstance(edge.guard, str):
            redactor.guard(edge.guard, edge.language)
    for node in entry.nodes:
        redactor.text(node.name or "")
        if node.event:
            redactor.guard(node.event.condition, node.event.language)
    return redactor
