"""The callees inside a process that runs from end to end.

Each is a sub-process in place of its call. Unlike any other it is a process instance of its own: it
sees none of the caller's variables, and its paths are required in its own suite.
"""

from .process import Node, NodeKind, Process


def runs_callee(node: Node) -> bool:
    """Whether a node is a call that holds its callee. One of --expand-calls has no `process`."""
    return bool(node.process and node.calls) and node.kind is NodeKind.SUBPROCESS


def call_around(process: Process, node: str) -> str:
    """The nearest call in whose callee a node lies, or "" if it is the process's own."""
    return next((scope.id for scope in process.around(node) if runs_callee(scope)), "")


def in_callees(process: Process) -> set[str]:
    """The ids of the nodes and flows of all callees."""
    if not any(map(runs_callee, process.nodes)):
        return set()
    nodes = {node.id for node in process.nodes if call_around(process, node.id)}
    return nodes | {flow.id for flow in process.flows if flow.source in nodes}


def callee_of(process: Process, call: str) -> str:
    """The id of the process that runs in a call."""
    return process.children[call][0].process
