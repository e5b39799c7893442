"""Which of the flowcharts in a folder get tests."""

from collections.abc import Sequence

from ..core.model.process import Origin, Process
from ..exporters.narration.summary import counted

MAX_LISTED = 5
_PICTURES = (".png", ".svg")


def worth_testing(found: Sequence[Process]) -> tuple[list[Process], list[str]]:
    """Return those that look like a process, each once, and a note on the others.

    A drawing often lies beside a picture of itself. The drawing then counts.
    """
    first: dict[object, Process] = {}
    for process in sorted(found, key=lambda each: each.source.lower().endswith(_PICTURES)):
        if process.origin is not Origin.SKETCH:
            first.setdefault(_content(process), process)
    chosen = set(map(id, first.values()))
    others = [process for process in found if id(process) not in chosen]
    files = list(dict.fromkeys(process.source for process in others))
    names = ", ".join(files[:MAX_LISTED]) + (", ..." if files[MAX_LISTED:] else "")
    note = (
        f"passed over {counted(len(others), 'diagram')} with no decision, start or end, or that "
        f"another file has too. To test one, name its file: {names}"
    )
    return [process for process in found if id(process) in chosen], [note] if others else []


def _content(process: Process) -> object:
    nodes = frozenset((node.id, node.name) for node in process.nodes)
    return nodes, frozenset((flow.source, flow.target, flow.name) for flow in process.flows)
