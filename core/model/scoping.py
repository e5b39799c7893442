"""Which variable a name means at an element, where input mappings make local ones.

An engine looks a name up from the element outward, and sets the first variable that it finds. So a
task with an input called `clean` can set only its own `clean`, which ends with it.
"""

from .data import root
from .execution import Vendor
from .process import Node, NodeKind, Process


class Scoping:
    """The local variables of a process's tasks, events and sub-processes."""

    def __init__(self, process: Process) -> None:
        self._process = process
        self._locals = {
            node.id: names for node in process.nodes if (names := local_names(process, node))
        }
        self.names = frozenset[str]().union(*self._locals.values())

    def holder(self, node: str, name: str) -> str:
        """Return the node whose variable a name means within a node, or "" for the process."""
        variable = root(name)
        if variable not in self.names:
            return ""
        while node and variable not in self._locals.get(node, ()):
            node = self._process.node[node].parent
        return node

    def receiver(self, node: str) -> str:
        """Return the node within which an action on a node gives its data.

        That of a boundary event is its activity, which is still running then.
        """
        hosts = self._process.node[node].attached_to if node else ()
        return hosts[0] if hosts else node


def local_names(process: Process, node: Node) -> frozenset[str]:
    """Return a node's local variables. The inputs of a call, or of jBPM's tasks, hide nothing."""
    if node.kind is NodeKind.CALL or node.calls or process.vendor is Vendor.JBPM:
        return frozenset()
    return frozenset(root(m.target) for m in node.mappings if m.target and not m.is_output)
