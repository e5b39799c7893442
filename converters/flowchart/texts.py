"""Read the diagrams that are written as text. A fault in one does not stop the others."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import ForeignFileError, PriopathError
from ...core.model.process import Process
from ..source import Source, is_zip
from .blocks import Block, blocks_in


class Language(NamedTuple):
    sign: bytes  # a pattern that every file with such a diagram has
    # Returns no process for a block of another kind. A syntax error names its line in the file.
    read: Callable[[Block, str], list[Process]]


def _read_mermaid(block: Block, path: str) -> list[Process]:
    from .mermaid.reader import read_mermaid  # a BPMN file need not wait for lark

    return read_mermaid(block, path)


_LANGUAGES: tuple[Language, ...] = (
    Language(rb"(?im)mermaid|^\W{0,20}(flowchart|graph)\b", _read_mermaid),
)
MAX_BYTES = 5_000_000  # no larger file is searched for diagrams


def has_diagram_text(source: Source) -> bool:
    if source.size > MAX_BYTES or is_zip(source.head) or source.begins_with("<?xml"):
        return False
    data = source.data.replace(b"\x00", b"")  # so that UTF-16 has the signs too
    return any(re.search(language.sign, data) for language in _LANGUAGES)


def read_texts(source: Source) -> list[Process]:
    found: list[Process] = []
    faults: list[tuple[Block, PriopathError]] = []
    for block in blocks_in(source):
        for language in _LANGUAGES:
            try:
                found += language.read(block, source.path)
            except PriopathError as error:
                faults.append((block, error))
    if faults and not found:
        raise faults[0][1]
    if not found:
        raise ForeignFileError(
            f"{source.path}: none of its diagrams is a flowchart or an activity diagram."
        )
    for block, fault in faults:
        message = f"a diagram was left out: {str(fault).removeprefix(source.path).lstrip(':, ')}"
        source.warnings.append(Diagnostic(Code.SYNTAX_ERROR, "", message, block.line))
    return list(_with_distinct_ids(found))


def _with_distinct_ids(processes: list[Process]) -> Iterator[Process]:
    """Several diagrams may stand under one heading."""
    seen: Counter[str] = Counter()
    for process in processes:
        seen[process.id] += 1
        if (number := seen[process.id]) > 1:
            yield replace(process, id=f"{process.id}-{number}", title=f"{process.name} {number}")
        else:
            yield process
