"""Rewrite the constructs that mean the same as a simpler one."""

from dataclasses import replace

from ...core.model.execution import NO_TASK, TaskType
from ...core.model.process import Node, NodeKind, Trigger
from ..text import tidy
from ..xml import Element, local
from .elements import Shared, documentation, is_true

_GLOBAL_TASKS = {
    "globalTask": TaskType.NONE,
    "globalUserTask": TaskType.USER,
    "globalManualTask": TaskType.MANUAL,
    "globalScriptTask": TaskType.SCRIPT,
    "globalBusinessRuleTask": TaskType.RULE,
}


def with_global_task(node: Node, shared: Shared) -> Node:
    """A call of a global task is a task of that type."""
    called = shared.get(node.calls)
    if called is None or local(called.tag) not in _GLOBAL_TASKS:
        return node
    return replace(
        node,
        kind=NodeKind.TASK,
        calls="",
        name=node.name or tidy(called.get("name")),
        documentation=node.documentation or documentation(called),
        task=replace(node.task, type=_GLOBAL_TASKS[local(called.tag)]),
    )


def as_start(node: Node, element: Element, has_events: bool) -> Node:
    """Read `instantiate` on a node that no flow enters. A receive task becomes a message start."""
    if node.parent or not is_true(element.get("instantiate")):
        return node
    if node.kind is NodeKind.EVENT_BASED:
        return replace(node, instantiates=True)
    if node.task.type is not TaskType.RECEIVE:
        return node
    if has_events or node.loop:
        reason = "it starts the process, and also repeats or has a boundary event"
        return replace(node, instantiates=True, unsupported=reason)
    start = replace(node, kind=NodeKind.START, trigger=Trigger.MESSAGE, task=NO_TASK)
    return replace(start, instantiates=True)
