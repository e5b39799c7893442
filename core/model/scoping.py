"""Which variable a name means at an element, where input mappings make local ones.

An engine looks a name up from the element outward, and sets the first variable that it finds. So a
task with an input called `clean` can set only its own `clean`, which ends with it. In a callee that
runs from end to end, all variables are local.
"""

from .callees import runs_callee
from .conditions import variables_of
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
        self.calls = frozenset(node.id for node in process.nodes if runs_callee(node))
        if self.calls:
            self.names = _all_names(process)

    def holder(self, node: str, name: str) -> str:
        """Return the node whose variable a name means within a node, or "" for the process."""
        variable = root(name)
        if variable not in self.names and not self.calls:
            return ""
        while node and node not in self.calls and variable not in self._locals.get(node, ()):
            node = self._process.node[node].parent
        return node

    def receiver(self, node: str) -> str:
        """Return the node within which an action on a node gives its data.

        That of a boundary event is its activity, which is still running then. But a callee
        has variables of its own, and the event is the caller's.
        """
        hosts = self._process.node[node].attached_to if node else ()
        return hosts[0] if hosts and hosts[0] not in self.calls else node


def _all_names(process: Process) -> frozenset[str]:
    """Return the variables that a process reads or sets anywhere."""
    names: set[str] = set()
    conditions = [each.condition for each in process.nodes] + [f.condition for f in process.flows]
    for condition in conditions:
        if condition:
            names |= variables_of(condition)
    for node in process.nodes:
        names.update(use.variable for use in node.uses)
        names.update(name for each in node.mappings for name in (each.target, each.copies))
    return frozenset(root(name) for name in names if name)


def local_names(process: Process, node: Node) -> frozenset[str]:
    """Return a node's local variables. The inputs of a call, or of jBPM's tasks, hide nothing."""
    if node.kind is NodeKind.CALL or node.calls or process.vendor is Vendor.JBPM:
        return frozenset()
    return frozenset(root(m.target) for m in node.mappings if m.target and not m.is_output)
