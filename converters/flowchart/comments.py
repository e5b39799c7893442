"""The marks in a comment of Mermaid or PlantUML, as in `priopath: high expected="It is paid"`."""

import re

from ...core.diagnostics import Code, Diagnostic
from ..priority_words import parse_priority
from ..properties import Properties, mark_key, stereotype_marks

_MARK = re.compile(r'([\w-]++) *[=:] *(?:"([^"]*)"|(\S+))|"([^"]*)"|([^\s,;]+)')


def comment_marks(
    text: str, own_keys: tuple[str, ...], element: str, line: int, found: list[Diagnostic]
) -> Properties:
    """Read what follows `priopath:`. A word without a key is a stereotype, or else a priority.

    A key that is neither a mark nor one of the language's `own_keys` gets a warning in `found`.
    """
    marks = []
    for key, quoted, value, phrase, word in _MARK.findall(text):
        if key:
            marks.append((key.lower(), quoted or value.rstrip(",;")))
            if key.lower() not in own_keys and not mark_key(key):
                message = f'"{key}" is no mark, and was ignored. Use priority, step or expected.'
                found.append(Diagnostic(Code.UNKNOWN_PRIORITY, element, message, line))
        elif word := phrase or word.strip(":"):
            # A plain `priority` that cannot be read could pass for an engine's, and be ignored.
            key = "priority" if parse_priority(word) else "testPriority"
            marks += stereotype_marks([word]) or [(key, word)]
    return tuple(marks)
