"""In which order the automatic tasks of a step must run."""

from collections import Counter

from ...core.graphs import reachable
from ...core.model.behaviour import is_fork
from ...core.model.process import ACTIVITIES, Process, Trigger
from ...core.model.script import ScriptStep

# These can set several tokens going, although no flow forks.
_SPREADING = {Trigger.SIGNAL, Trigger.ESCALATION, Trigger.COMPENSATION, Trigger.CANCEL}


def is_task(process: Process, element: str) -> bool:
    node = process.node.get(element)
    return node is not None and node.kind in ACTIVITIES and element not in process.children


def branches(process: Process, step: ScriptStep) -> list[list[str]] | None:
    """The rows of tasks whose order the model fixes, or None if it fixes that of them all.

    After `a > fork`, with `fork > b > c` and `fork > d`, they are [a, b, c] and [a, d].
    """
    tasks = [each.element for each in step.then if is_task(process, each.element)]
    if len(set(tasks)) < 2 or not _is_concurrent(process, step):
        return None
    once = [task for task, count in Counter(tasks).items() if count == 1]
    position = {task: number for number, task in enumerate(once)}
    onward: dict[str, list[str]] = {}
    for flow in map(process.flow.__getitem__, step.flows):
        # What leaves a wait state is another token than the one that arrives there.
        if flow.source != step.element and flow.source not in step.waiting:
            onward.setdefault(flow.source, []).append(flow.target)
    rows: list[list[str]] = []
    for task in once:
        ahead = reachable(
            onward.get(task, []), lambda at: [] if at in position else onward.get(at, [])
        )
        for later in (each for each in once[position[task] + 1 :] if each in ahead):
            if row := next((each for each in rows if each[-1] == task), None):
                row.append(later)
            else:
                rows.append([task, later])
    return None if rows == [tasks] else rows


def _is_concurrent(process: Process, step: ScriptStep) -> bool:
    """Whether more than one token may move."""
    sources = [process.node[process.flow[name].source] for name in step.flows]
    met = [step.element, *(each.element for each in step.then)]
    nodes = sources + [process.node[name] for name in met if name in process.node]
    return any(
        is_fork(process, node)
        or node.trigger in _SPREADING
        or node.trigger is Trigger.CONDITION
        or node.compensates
        or any(scope.ad_hoc for scope in process.around(node.id))
        for node in nodes
    )
