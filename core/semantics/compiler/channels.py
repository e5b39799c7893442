"""What parallel branches must agree on: signals and messages, as bits."""

from itertools import count

from ...model.process import THROWING, Node, NodeKind, Notation, Process, Trigger
from ..net import ANYWHERE


class Topics:
    """A branch goes first if it can get to a topic that another is about to need.

    A signal is not kept, so its catchers get in place before the throw. A message is, and so is a
    UML signal: there the sender goes before the catcher.
    """

    def __init__(self, process: Process) -> None:
        self.process = process
        bits = (ANYWHERE << shift for shift in count(1))
        self._events: dict[str, list[Node]] = {}  # of each signal
        caught = []
        for node in process.nodes:
            if name := _signal_of(process, node):
                self._events.setdefault(name, []).append(node)
                if _is_catcher(process, node):
                    caught.append(name)
        shared = [name for name in dict.fromkeys(caught) if len(self._events[name]) > 1]
        self._listening = {name: next(bits) for name in shared}
        sent = [self._letter(node) for node in process.nodes if _is_throw(node)]
        self._sending = {letter: next(bits) for letter in dict.fromkeys(sent) if letter}

    def signal(self, node: Node) -> int:
        """The bit of an event's signal, if that concerns more than the one event."""
        return self._listening.get(_signal_of(self.process, node), 0)

    def events_like(self, node: Node) -> list[Node]:
        """All the events with an event's signal: its catchers, and its throws too."""
        return self._events[_signal_of(self.process, node)]

    def sending(self, node: Node) -> int:
        """The bit of the message that a node throws or awaits, if the process sends it."""
        return self._sending.get(self._letter(node), 0)

    def _letter(self, node: Node) -> str:
        is_kept = node.trigger is Trigger.MESSAGE or (
            node.trigger is Trigger.SIGNAL and self.process.notation is Notation.UML
        )
        return f"{node.trigger} {node.detail}" if is_kept and node.detail else ""


def _signal_of(process: Process, node: Node) -> str:
    """The name of a BPMN signal. One without a name matches nothing."""
    is_broadcast = node.trigger is Trigger.SIGNAL and process.notation is not Notation.UML
    return node.event.name if is_broadcast else ""


def _is_catcher(process: Process, node: Node) -> bool:
    if node.kind is NodeKind.START:
        return bool(node.parent) and process.node[node.parent].triggered_by_event
    return node.kind in (NodeKind.CATCH, NodeKind.BOUNDARY)


def catchers_of_own_signals(process: Process) -> set[str]:
    """The events that wait for a signal which the process itself throws somewhere."""
    thrown = {_signal_of(process, node) for node in process.nodes if _is_throw(node)} - {""}
    return {
        node.id
        for node in process.nodes
        if _is_catcher(process, node) and _signal_of(process, node) in thrown
    }


def _is_throw(node: Node) -> bool:
    return node.kind in THROWING
