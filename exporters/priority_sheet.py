"""The priority sheet, for a user to fill in."""

from collections.abc import Iterator

from ..core.model.priorities import flow_priorities
from ..core.model.process import GATEWAYS, Process, label, one_line
from .narration.phrases import flow_text, name_of

PRIORITY_SHEET = (
    "id",
    "priority",
    "step",
    "expected",
    "kind",
    "description",
    "in force",
    "process",
    "automatic",
)
_AUTOMATIC = {True: "yes", False: "no", None: ""}


def priority_rows(process: Process) -> Iterator[list[str]]:
    """`priority` holds only an element's own mark, so that a node's row counts for its flows."""
    in_force, name = flow_priorities(process), one_line(label(process))
    for flow in process.flows:
        own = [flow.id, flow.priority or "", flow.step, flow.expected]
        description = flow_text(process, flow)
        yield [*own, "flow", description, in_force[flow.id], name, ""]
    for node in process.nodes:
        is_silent = node.kind in GATEWAYS and not (node.name or node.priority)
        if node.id not in process.flow and not is_silent:
            yield [
                node.id,
                node.priority or "",
                node.step,
                node.expected,
                node.kind,
                name_of(node),
                "",
                name,
                _AUTOMATIC[node.automatic],
            ]
    for lane in process.lanes:
        own = [lane.id, lane.priority or "", "", ""]
        yield [*own, "lane", one_line(lane.name), "", name, _AUTOMATIC[lane.automatic]]
    if process.priority:
        yield [process.id, process.priority, "", "", "process", name, "", name, ""]
