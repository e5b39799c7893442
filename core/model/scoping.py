"""Which variable a name means at an element, where input mappings make local ones.

An engine looks a name up from the element outward, and sets the first variable that it finds. So a
task with an input called `clean` can set only its own `clean`, which ends with it. In a callee that
runs from end to end, all variables are local. On Camunda 8, so is all that is handed to a node with
output mappings, or to a call that propagates nothing.
"""

from .callees import runs_callee
from .conditions import variables_of
from .data import root
from .engine_profiles import profile_of
from .execution import TaskType, Vendor
from .process import Node, NodeKind, Process, Trigger

_WITH_VARIABLES = (Trigger.MESSAGE, Trigger.SIGNAL, Trigger.ERROR)


class Scoping:
    """The local variables of a process's tasks, events and sub-processes."""

    def __init__(self, process: Process) -> None:
        self._process = process
        self._locals = {
            node.id: names for node in process.nodes if (names := local_names(process, node))
        }
        self.names = frozenset[str]().union(*self._locals.values())
        self.calls = frozenset(node.id for node in process.nodes if runs_callee(node))
        self.filters = frozenset(n.id for n in process.nodes if filters_results(process, n))
        if self.calls or self.filters:
            self.names = _all_names(process)

    def holder(self, node: str, name: str) -> str:
        """Return the node whose variable a name means within a node, or "" for the process."""
        if node in self.filters:
            return node
        variable = root(name)
        if variable not in self.names and not self.calls:
            return ""
        while node and node not in self.calls and variable not in self._locals.get(node, ()):
            node = self._process.node[node].parent
        return node

    def receiver(self, node: str) -> str:
        """Return the node within which an action on a node gives its data.

        That of a boundary event is its activity, which is still running then. But a callee
        has variables of its own, and the event is the caller's. Nor does Camunda 8 hand an
        event's variables to the activity.
        """
        if profile_of(self._process).maps_results:
            return node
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
    """Return a node's local variables.

    The inputs of a call hide nothing, except on Camunda 8, and nor do those of jBPM's tasks.
    """
    inputs = frozenset(root(m.target) for m in node.mappings if m.target and not m.is_output)
    if follows_mappings(process, node):
        element = node.collects.copies if node.collects else ""
        return inputs | {root(element)} if element else inputs
    if node.kind is NodeKind.CALL or node.calls or process.vendor is Vendor.JBPM:
        return frozenset()
    return inputs


def follows_mappings(process: Process, node: Node) -> bool:
    """Return whether `maps_results` holds at a node. An expanded call has rules of its own."""
    return profile_of(process).maps_results and not (node.calls and node.id in process.children)


def takes_variables(process: Process, node: Node) -> bool:
    """Return whether a test can hand variables to a node of Camunda 8, as it completes."""
    if node.id in process.children or node.task.script:
        return False
    if node.kind in (NodeKind.THROW, NodeKind.END):
        return node.trigger is Trigger.MESSAGE
    if node.kind is NodeKind.TASK:
        return bool(node.task.job_type) or node.task.type not in (TaskType.NONE, TaskType.MANUAL)
    return node.kind is NodeKind.CALL or node.trigger in _WITH_VARIABLES


def filters_results(process: Process, node: Node) -> bool:
    """Return whether nothing that is handed to a node gets out, but by its output mappings."""
    if not (follows_mappings(process, node) and takes_variables(process, node)):
        return False
    outputs = [mapping for mapping in node.mappings if mapping.is_output]
    if node.kind is NodeKind.CALL:
        return all(mapping.target for mapping in outputs)
    return bool(outputs)
