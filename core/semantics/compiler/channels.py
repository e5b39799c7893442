"""The signals and messages by which the branches of one process affect each other."""

from itertools import count

from ...model.process import THROWING, Node, NodeKind, Notation, Process, Trigger
from ..net import ANY_CHANNEL


class Channels:
    """Gives a bit to each signal or message channel. The scheduler orders branches by them.

    A BPMN signal is lost if nobody waits for it, so its catchers must be in place before the throw.
    A message is buffered, and so is a UML signal: there the sender must go before the catcher.
    """

    def __init__(self, process: Process) -> None:
        self.process = process
        unused_bits = (ANY_CHANNEL << shift for shift in count(1))
        self._events_of_signal: dict[str, list[Node]] = {}
        caught = []
        for node in process.nodes:
            if name := _signal_of(process, node):
                self._events_of_signal.setdefault(name, []).append(node)
                if _is_catcher(process, node):
                    caught.append(name)
        shared = [name for name in dict.fromkeys(caught) if len(self._events_of_signal[name]) > 1]
        self._signal_bits = {name: next(unused_bits) for name in shared}
        sent = [_message_of(process, node) for node in process.nodes if node.kind in THROWING]
        self._message_bits = {name: next(unused_bits) for name in dict.fromkeys(sent) if name}

    def signal(self, node: Node) -> int:
        """Return the bit of an event's signal, or 0 unless it is caught and has several events."""
        return self._signal_bits.get(_signal_of(self.process, node), 0)

    def events_with_signal_of(self, node: Node) -> list[Node]:
        """Return all the catchers and throws of an event's signal."""
        return self._events_of_signal[_signal_of(self.process, node)]

    def message(self, node: Node) -> int:
        """Return the bit of a node's message, or 0 unless the process itself sends it."""
        return self._message_bits.get(_message_of(self.process, node), 0)


def catchers_of_own_signals(process: Process) -> set[str]:
    """Return the events that wait for a signal which the process itself throws somewhere."""
    thrown = {_signal_of(process, node) for node in process.nodes if node.kind in THROWING} - {""}
    return {
        node.id
        for node in process.nodes
        if _is_catcher(process, node) and _signal_of(process, node) in thrown
    }


def _signal_of(process: Process, node: Node) -> str:
    """Return the name of a node's BPMN signal, or "". A signal without a name matches nothing."""
    is_broadcast = node.trigger is Trigger.SIGNAL and process.notation is not Notation.UML
    return node.event.name if is_broadcast else ""


def _message_of(process: Process, node: Node) -> str:
    """Return a key for a node's message or UML signal, or "" if it has none."""
    is_buffered = node.trigger is Trigger.MESSAGE or (
        node.trigger is Trigger.SIGNAL and process.notation is Notation.UML
    )
    return f"{node.trigger} {node.detail}" if is_buffered and node.detail else ""


def _is_catcher(process: Process, node: Node) -> bool:
    """Return whether an event can catch while the process runs, as its own start cannot."""
    if node.kind is NodeKind.START:
        return bool(node.parent) and process.node[node.parent].triggered_by_event
    return node.kind in (NodeKind.CATCH, NodeKind.BOUNDARY)
