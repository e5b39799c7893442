"""What a case asserts besides where it waits. Nothing asserts a flow, so it asserts elements."""

from collections.abc import Iterator

from ....core.model.data import root
from ....core.model.process import Loop, Node, NodeKind, Process, Trigger
from ....core.model.script import HopKind
from ....core.model.suite import Test
from .instruction import Instruction, about, in_state
from .variables import Variables

_COMPLETING_ENDS = (Trigger.NONE, Trigger.MESSAGE, Trigger.SIGNAL, Trigger.TERMINATE)


def outcome(process: Process, test: Test) -> Iterator[Instruction]:
    """How the process ends, the ends that it reaches, and the branches that it does not."""
    flows = [process.flow[name] for name in test.edges]
    visited = {node for flow in flows for node in (flow.source, flow.target)}
    ends = [node for flow in flows if (node := process.node[flow.target]).kind is NodeKind.END]
    beside = [other.target for flow in flows for other in process.outgoing[flow.source]]
    caught = {hop.source for hop, _ in test.events if hop.kind is HopKind.CATCH}
    if stuck := [n.id for n in ends if n.trigger is Trigger.ERROR and n.id not in caught]:
        # An error that nothing catches is an incident, and its token stays at the end event.
        yield from in_state(process, "IS_ACTIVE", stuck)
        yield about(process, "ASSERT_PROCESS_INSTANCE", hasActiveIncidents=True)
    elif not test.script[-1].waiting:
        yield about(process, "ASSERT_PROCESS_INSTANCE", state="IS_COMPLETED")
    yield from in_state(
        process, "IS_COMPLETED", [n.id for n in ends if n.trigger in _COMPLETING_ENDS]
    )
    yield from in_state(process, "IS_NOT_ACTIVATED", [n for n in beside if n not in visited])


def evaluated(process: Process, node: Node, variables: Variables) -> Iterator[Instruction]:
    """The inputs and the assignee that an activity gets from variables whose values are certain.

    The test of the wiring pins the settings themselves.
    """
    if node.loop is not Loop.NONE:
        return
    inputs = {}
    own = [mapping for mapping in node.mappings if not mapping.is_output]
    for mapping in own:
        others = {root(each.target) for each in own if each is not mapping}
        is_alone = others.isdisjoint((root(mapping.copies), mapping.target))
        if mapping.copies and mapping.target.isidentifier() and is_alone:
            value = variables.constant_of(mapping.source, node)
            if value not in (None, {}):
                inputs[mapping.target] = value
    if inputs:
        selector = {"elementId": node.id}
        yield about(process, "ASSERT_VARIABLES", elementSelector=selector, variables=inputs)
    assignee = variables.constant_of(dict(node.task.expressions).get("assignee", ""), node)
    # A listener may choose another assignee.
    if assignee and isinstance(assignee, str) and node.task.is_managed and not node.listeners:
        selector = {"elementId": node.id}
        yield {"type": "ASSERT_USER_TASK", "userTaskSelector": selector, "assignee": assignee}
