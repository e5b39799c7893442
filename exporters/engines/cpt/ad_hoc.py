"""When the job of an ad-hoc sub-process is completed: to begin its activities, and to end it."""

from collections.abc import Iterator

from ....core.model.process import Node, Process, label
from ....core.model.script import ScriptStep
from .instruction import Instruction


def ad_hoc_jobs(
    process: Process, step: ScriptStep, gaps: list[str]
) -> dict[int, list[Instruction]]:
    """A step's instructions, each by the number of its consequences that come before."""
    chosen = [process.node[name] for name in step.choices if name in process.node]
    if any(not (node.parent and process.node[node.parent].ad_hoc) for node in chosen):
        gaps.append(f'At "{label(process.node[step.element])}", CPT cannot choose what follows.')
    found: dict[int, list[Instruction]] = {}
    for scope in (node for node in process.nodes if node.ad_hoc):
        jobs = _jobs(process, step, scope, [node.id for node in chosen if node.parent == scope.id])
        if jobs is None:
            gaps.append(f'At "{label(scope)}", CPT cannot choose what follows.')
        for at, instruction in jobs or ():
            found.setdefault(at, []).append(instruction)
    return found


def _jobs(
    process: Process, step: ScriptStep, scope: Node, begun: list[str]
) -> list[tuple[int, Instruction]] | None:
    """None if the sub-process has no job, or if the step does not show when to complete it."""
    flows = [process.flow[name] for name in step.flows]
    entries = sum(flow.target == scope.id for flow in flows)
    is_left = any(flow.source == scope.id for flow in flows)
    if not (begun or entries or is_left):
        return []
    inside = list(_inside(process, step, scope))
    was_inside = scope.id in process.scopes(step.on or step.element)
    if not (scope.task.job_type and process.outgoing[scope.id]) or entries != bool(begun):
        return None
    if begun and (was_inside or (is_left and not inside)):
        return None
    job = {"type": "COMPLETE_JOB_AD_HOC_SUB_PROCESS", "jobSelector": {"elementId": scope.id}}
    found: list[tuple[int, Instruction]] = []
    if begun:
        elements = [{"elementId": each} for each in begun]
        found.append((min(inside, default=len(step.then)), job | {"activateElements": elements}))
    if is_left:
        found.append((max(inside, default=-1) + 1, job | {"completionConditionFulfilled": True}))
    return found


def _inside(process: Process, step: ScriptStep, scope: Node) -> Iterator[int]:
    for at, entry in enumerate(step.then):
        if entry.element in process.node and scope.id in process.scopes(entry.element):
            yield at
