"""When the nodes of joined pools send and receive the messages that tests follow.

A message is kept until it is received, and of several at one node the oldest is taken. A node that
also awaits a message which tests do not follow, such as one from an empty pool, may get that one
from the tester instead.
"""

from .behaviour import is_automatic, is_awaited_at_gateway
from .execution import TaskType
from .process import ACTIVITIES, Flow, Node, NodeKind, Process


def sends_first(node: Node) -> bool:
    """An activity that sends and receives asks, and then gets its answer."""
    is_waiting = node.task.type is TaskType.RECEIVE or node.kind not in ACTIVITIES
    return bool(node.sends) and not (node.answers or is_waiting)


def can_receive(process: Process, node: Node) -> bool:
    """Whether a token can wait at a node until a message comes, or the message can begin one."""
    if node.kind is NodeKind.START:
        is_own = not node.parent or process.node[node.parent].triggered_by_event
        return is_own and process.is_start(node)
    if node.kind in ACTIVITIES:
        return node.id not in process.children and not node.compensates
    return node.kind in (NodeKind.CATCH, NodeKind.BOUNDARY)


def pool_of(process: Process, node: str) -> str:
    """The id of the pool that holds a node, which may be inside a callee."""
    return [process.node[node], *process.around(node)][-1].process


class Messages:
    """An index of the message flows of a process, by node."""

    def __init__(self, process: Process) -> None:
        self.process = process
        self.received_at: dict[str, list[Flow]] = {}
        self.sent_on_arrival: dict[str, list[Flow]] = {}
        self.sent_on_completion: dict[str, list[Flow]] = {}
        for flow in process.messages:
            self.received_at.setdefault(flow.target, []).append(flow)
        for flow in process.messages:
            asks = flow.source in self.received_at and sends_first(process.node[flow.source])
            sent = self.sent_on_arrival if asks else self.sent_on_completion
            sent.setdefault(flow.source, []).append(flow)

    def needs_a_message(self, node: str) -> bool:
        """Whether nothing but a message from another pool lets a token go on from a node."""
        linked = self.received_at.get(node, ())
        return bool(linked) and len(linked) >= len(self.process.node[node].awaits)

    def receives_by_itself(self, node: str) -> bool:
        """Whether a node takes its message as soon as it can. At a user task, the tester does."""
        if node not in self.received_at:
            return False
        receiver = self.process.node[node]
        if receiver.kind not in ACTIVITIES or receiver.task.type is TaskType.RECEIVE:
            return True
        return is_automatic(self.process, receiver)

    def listeners(self, waiting: str) -> list[str]:
        """Return the nodes that would take a message at once, while a token waits at a node."""
        process = self.process
        nodes = [waiting, *(event.id for event in process.attached.get(waiting, ()))]
        nodes += [f.target for f in process.outgoing[waiting] if is_awaited_at_gateway(process, f)]
        inner = process.node[waiting]
        for scope in process.scopes(waiting):
            nodes += [event.id for event in process.attached.get(scope, ())]
            if not inner.triggered_by_event:
                nodes += self._event_starts(scope, pool_of(process, waiting))
            inner = process.node.get(scope, inner)
        return [node for node in nodes if self.receives_by_itself(node)]

    def _event_starts(self, scope: str, pool: str) -> list[str]:
        """Return the receivers that start the event sub-processes of a scope."""
        process = self.process
        starts = (process.node[node] for node in self.received_at)
        return [
            start.id
            for start in starts
            if start.kind is NodeKind.START and start.parent
            if process.node[start.parent].parent == scope and pool_of(process, start.id) == pool
        ]
