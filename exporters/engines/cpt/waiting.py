"""Where a script waits, but Camunda 8 does not."""

from collections.abc import Sequence
from dataclasses import replace

from ....core.model.engine_profiles import fires_at_once
from ....core.model.execution import TaskType
from ....core.model.process import Node, NodeKind, Process, label
from ....core.model.scoping import filters_results
from ....core.model.script import Action, ScriptStep
from ..events import watched_by


def is_passed(process: Process, node: Node) -> bool:
    """The engine does not wait at a plain or a manual task."""
    is_task = node.kind is NodeKind.TASK and node.id not in process.children
    return is_task and node.task.type in (TaskType.NONE, TaskType.MANUAL) and not node.task.job_type


def holds_token(process: Process, node: Node) -> bool:
    """Whether a test can see a token wait at a node. A timer whose date has passed takes it."""
    due = [each for each in process.nodes if each.interrupting and fires_at_once(process, each)]
    cut_off = {
        name for timer in due if not process.is_start(timer) for name in watched_by(process, timer)
    }
    return not is_passed(process, node) and cut_off.isdisjoint((node.id, *process.scopes(node.id)))


def with_early_data(
    process: Process, script: Sequence[ScriptStep], gaps: list[str]
) -> list[ScriptStep]:
    """The data of a step that needs no action must be there when the token arrives."""
    steps = list(script)
    for at in range(len(steps) - 1, 0, -1):
        step, node = steps[at], process.node[steps[at].element]
        is_idle = step.action is Action.COMPLETE and is_passed(process, node)
        if step.data and (is_idle or fires_at_once(process, node)):
            arrival = at - 1
            while arrival and (step.on or node.id) in steps[arrival - 1].waiting:
                arrival -= 1
            earlier = steps[arrival].data
            differs = any(earlier.get(name, value) != value for name, value in step.data.items())
            if differs or filters_results(process, process.node[steps[arrival].element]):
                gaps.append(f'Data must change at "{label(node)}", where Camunda 8 does not wait.')
            steps[arrival] = replace(steps[arrival], data={**step.data, **earlier})
            steps[at] = replace(step, data={})
    return steps
