"""What a model says beside its flow: notes, conditions, data, and the labels of plain flows."""

from collections.abc import Iterator

from .behaviour import is_choice
from .process import Flow, Lane, Node, Process, one_line


def plain_label(process: Process, flow: Flow) -> str:
    """The label of a flow that is no branch of a choice. A diagram may have it as a guard."""
    if flow.is_message or is_choice(process, process.node[flow.source]):
        return ""
    is_prose = not (process.executable or flow.language or flow.condition or flow.default)
    return one_line(flow.name or (flow.guard if is_prose else ""))


def lanes_of(process: Process, node: Node) -> Iterator[Lane]:
    """The lanes that hold a node or a sub-process around it, from the innermost outward."""
    for each in (node, *process.around(node.id)):
        lane = process.lane.get(each.lane)
        while lane:
            yield lane
            lane = process.lane.get(lane.parent)
