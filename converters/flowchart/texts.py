"""Read the diagrams that are written as text. A fault in one does not stop the others."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import ForeignFileError, PriopathError, line_named_in
from ...core.model.process import NodeKind, Process, label, one_line
from ..source import Source
from .blocks import Block, blocks_in, id_from
from .mermaid.reader import read_mermaid
from .plantuml.reader import diagrams_in, read_plantuml

_TITLE = re.compile(r"(?im)^[ \t]*title[: ](.*)")  # in either language


def read_texts(source: Source) -> list[Process]:
    found: list[Process] = []
    faults: list[tuple[Block, PriopathError]] = []
    for block, read in _diagrams(source):
        try:
            found += read(block, source.path)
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


def _diagrams(source: Source) -> Iterator[tuple[Block, Callable[[Block, str], list[Process]]]]:
    """Each text that may be a diagram, with its reader, which finds no process in another kind."""
    for block in blocks_in(source):
        yield block, read_mermaid
        for diagram in diagrams_in(block):
            yield diagram, read_plantuml


def _id_when_mended(broken: Block) -> str:
    title = None if broken.name_is_id else _TITLE.search(broken.text)
    return id_from(title[1] if title else broken.name)


def _told_apart(processes: list[Process], broken: list[Block]) -> list[Process]:
    """Diagrams under one heading also go by their first steps, so that their order is no matter.

    The broken ones count, so that a slip in one does not rename another.
    """
    counts = Counter(process.id for process in processes)
    counts.update(map(_id_when_mended, broken))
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
