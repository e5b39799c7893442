"""Which of the flowcharts in a folder get tests."""

from collections.abc import Sequence
from typing import NamedTuple

from ..core.diagnostics import Code, Diagnostic
from ..core.model.process import Origin, Process, with_diagnostics
from ..exporters.narration.summary import counted
from .console import files_text

_PICTURES = (".png", ".svg")


class Choice(NamedTuple):
    processes: list[Process]
    notes: list[str]  # on the others
    warnings: list[str]  # of broken diagrams in the files from which none is chosen


def worth_testing(found: Sequence[Process]) -> Choice:
    """Choose those that look like a process, each once.

    A drawing often lies beside a picture of itself. The drawing then counts.
    """
    first: dict[object, Process] = {}
    for process in sorted(found, key=lambda each: each.source.lower().endswith(_PICTURES)):
        if process.origin is not Origin.SKETCH:
            first.setdefault(_content(process), process)
    wanted = set(map(id, first.values()))
    others = [process for process in found if id(process) not in wanted]
    # A file's broken diagrams are reported with its first process, which may not be chosen.
    broken = {process.source: faults for process in others if (faults := syntax_errors(process))}
    chosen = [with_diagnostics(p, broken.pop(p.source, [])) for p in found if id(p) in wanted]
    warnings = [f"{file}: {each.message}" for file, faults in broken.items() for each in faults]
    return Choice(chosen, [_note_on(others)] if others else [], warnings)


def syntax_errors(process: Process) -> list[Diagnostic]:
    return [warning for warning in process.warnings if warning.code == Code.SYNTAX_ERROR]


def _note_on(others: Sequence[Process]) -> str:
    names = files_text(list(dict.fromkeys(process.source for process in others)))
    return (
        f"passed over {counted(len(others), 'diagram')} with no sign of a process, or that "
        f"another file has too. To test one, name its file: {names}"
    )


def _content(process: Process) -> object:
    nodes = frozenset((node.id, node.name) for node in process.nodes)
    return nodes, frozenset((flow.source, flow.target, flow.name) for flow in process.flows)
