"""When an event can happen, and what it cuts off."""

from ...core.model.behaviour import is_awaited_at_gateway, is_fork
from ...core.model.process import Node, NodeKind, Process, Trigger
from ...core.model.suite import Test

_SPREADING = {Trigger.SIGNAL, Trigger.ESCALATION}  # these can set a second token going
_CUTTING = {Trigger.TERMINATE, Trigger.ERROR, Trigger.CANCEL, Trigger.ESCALATION, Trigger.SIGNAL}


def watched_by(process: Process, node: Node) -> list[str]:
    """Where a token must be for an action at a node to be possible; "" is the process."""
    if node.kind is NodeKind.START and node.parent:
        return [process.node[node.parent].parent]
    flows = process.incoming[node.id]
    gateways = [flow.source for flow in flows if is_awaited_at_gateway(process, flow)]
    return list(node.attached_to) or gateways or [node.id]


def has_race(process: Process, test: Test) -> bool:
    """Whether, in some step, one branch may cut off another that does not wait yet."""
    for step in test.script:
        sources = [process.node[process.flow[name].source] for name in step.flows]
        forks = any(is_fork(process, source) for source in sources)
        entries = [entry for entry in step.then if entry.element in process.node]
        thrown = [process.node[entry.element].trigger for entry in entries]
        cuts = sum(trigger in _CUTTING for trigger in thrown)
        cuts += sum(
            bool(e.fails and e.element not in process.node[e.fails].attached_to) for e in entries
        )
        if (forks and cuts) or (cuts > 1 and not _SPREADING.isdisjoint(thrown)):
            return True
    return False
