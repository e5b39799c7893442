"""Read the diagrams that are written as text. A fault in one does not stop the others."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import ForeignFileError, PriopathError, line_named_in
from ...core.model.process import NodeKind, Process, label, one_line
from ..source import Source
from .blocks import Block, blocks_in, id_from
from .mermaid.reader import read_mermaid
from .plantuml.reader import read_plantuml


def read_texts(source: Source) -> list[Process]:
    found: list[Process] = []
    faults: list[tuple[Block, PriopathError]] = []
    for block in blocks_in(source):
        for read in (read_mermaid, read_plantuml):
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
