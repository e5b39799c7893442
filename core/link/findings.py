"""What a check across the models of a run gives."""

from typing import NamedTuple

from ..diagnostics import Diagnostic
from ..model.process import Flow, Node, Process


class Finding(NamedTuple):
    """A warning or a hint, with the process that it is about."""

    process: Process
    diagnostic: Diagnostic


def where(process: Process, element: Node | Flow | None = None) -> str:
    """Return how a message points to another place: `order.bpmn:12`."""
    number = (element or process).line
    line = f":{number}" if number else ""
    return process.source + line if process.source else f'process "{process.id}"'
