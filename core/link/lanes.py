"""What a lane means for its activities: their minutes, and whether a tester does them."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ..diagnostics import Diagnostic, Hint
from ..model.annotations import lanes_of
from ..model.execution import TaskType
from ..model.matching import inherited_minutes
from ..model.process import ACTIVITIES, Node, NodeKind, Process, one_line

_SYSTEM = re.compile(
    r"(.*(system|software|server|backend|back-end|datenbank|database|anwendung)"
    r"|((the|die|der|das|web|mobile) )?(app|application|computer|rechner|automat|automatic|api))"
    r"|system\W+(\(.*|[a-z0-9])",
    re.I,
)


def with_inherited_minutes(process: Process) -> Process:
    """Give each activity without minutes those of its nearest lane, or else of its process."""
    if not process.match_rows and not any(lane.minutes for lane in process.lanes):
        return process

    def completed(node: Node) -> Node:
        if node.minutes or node.kind not in ACTIVITIES:
            return node
        return replace(node, minutes=inherited_minutes(process, node))

    return replace(process, nodes=tuple(map(completed, process.nodes)))


def system_lane_hints(process: Process) -> Iterator[Diagnostic]:
    """Yield a hint for each lane that is named as a machine, and has tasks for the tester."""
    lanes = {}
    for node in process.nodes:
        if node.kind is not NodeKind.TASK or node.task.type is not TaskType.NONE:
            continue
        around = list(lanes_of(process, node))
        marks = [each.automatic for each in (node, *process.around(node.id))]
        if around and all(mark is None for mark in marks + [lane.automatic for lane in around]):
            lanes[around[0].id] = one_line(around[0].name)
    for lane, name in lanes.items():
        if _SYSTEM.fullmatch(name):
            message = (
                f'the tester is told to do the tasks of the lane "{name}". If they run by '
                "themselves, give --priorities a sheet with the columns match and automatic, "
                f'and one row: "{name}" and "yes".'
            )
            yield Diagnostic(Hint.SYSTEM_LANE, lane, message)
