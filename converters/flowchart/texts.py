"""Read the diagrams that are written as text. A fault in one does not stop the others."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import ForeignFileError, PriopathError, line_named_in
from ...core.model.process import NodeKind, Process, label, one_line
from ..source import Source, is_zip
from .blocks import MARKDOWN, MERMAID, Block, blocks_in, id_from


class Language(NamedTuple):
    sign: bytes  # a pattern that every file with such a diagram has
    # Returns no process for a block of another kind. A syntax error names its line in the file.
    read: Callable[[Block, str], list[Process]]


def _read_mermaid(block: Block, path: str) -> list[Process]:
    from .mermaid.reader import read_mermaid  # a BPMN file need not wait for lark

    return read_mermaid(block, path)


def _read_plantuml(block: Block, path: str) -> list[Process]:
    from .plantuml.reader import read_plantuml  # likewise

    return read_plantuml(block, path)


_LANGUAGES: tuple[Language, ...] = (
    Language(rb"(?m)[`~:]{3}\W{0,3}(?i:mermaid)|^\W{0,40}(flowchart|graph)\b", _read_mermaid),
    Language(rb"(?i)@startuml|(```|~~~)[ {.]*(kroki-)?(plant|p)?uml", _read_plantuml),
)
MAX_BYTES = 5_000_000  # no larger file is searched for diagrams


def has_diagram_text(source: Source) -> bool:
    if source.size > MAX_BYTES or is_zip(source.head) or source.begins_with("<?xml"):
        return False
    data = source.data.replace(b"\x00", b"")  # so that UTF-16 has the signs too
    return any(re.search(language.sign, data) for language in _LANGUAGES)


def is_page(source: Source) -> bool:
    """Only its name tells a page that begins with HTML from XML, or a broken chart from prose."""
    name = source.path.lower()
    return name.endswith(MERMAID) or (name.endswith(MARKDOWN) and has_diagram_text(source))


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
        line = line_named_in(message) or block.line
        source.warnings.append(Diagnostic(Code.SYNTAX_ERROR, "", message, line))
    return list(_with_distinct_ids(_told_apart(found, [block for block, _ in faults])))


def _told_apart(processes: list[Process], broken: list[Block]) -> list[Process]:
    """Diagrams under one heading also go by their first steps, so that their order is no matter."""
    counts = Counter(process.id for process in processes)
    counts.update(id_from(block.name) for block in broken)
    named = []
    for process in processes:
        if counts[process.id] > 1:
            steps = (node.name for node in process.nodes if node.kind is NodeKind.TASK)
            step = one_line(next(steps, ""))[:40].strip()
            title = f"{process.name}: {step}".removesuffix(": ")
            process = replace(process, id=id_from(f"{process.id} {step}"), title=title)
        named.append(process)
    return named


def _with_distinct_ids(processes: list[Process]) -> Iterator[Process]:
    """Only a number is left for diagrams that also begin alike."""
    seen: Counter[str] = Counter()
    for process in processes:
        seen[process.id] += 1
        if (number := seen[process.id]) > 1:
            yield replace(process, id=f"{process.id}-{number}", title=f"{label(process)} {number}")
        else:
            yield process
