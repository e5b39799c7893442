"""What a caller's suite asks of its callees, from end to end: only each way in which they end.

A callee's paths, and the warnings about it, belong to its own suite.
"""

from dataclasses import replace

from ..diagnostics import Code
from ..model.callees import call_around, in_callees, runs_callee
from ..model.process import Node, NodeKind, Process, Trigger
from ..semantics.compiler.scopes import Scopes

_ABOUT_CALLS = (Code.RECURSIVE_CALL, Code.CALL_TOO_DEEP, Code.AMBIGUOUS_CALL)


def endings(process: Process) -> dict[str, str]:
    """Return the nodes at which the callees of the process's own calls end, each with its call.

    They are a callee's ends, and the errors that it lets out from further in.
    """
    calls = {node.id for node in process.nodes if runs_callee(node)}
    calls = {call for call in calls if not call_around(process, call)}
    if not calls:
        return {}
    scopes = Scopes(process)

    def is_ending(node: Node, call: str) -> bool:
        if node.kind is NodeKind.END and node.parent == call:
            return True
        if node.trigger is Trigger.ERROR and node.kind is NodeKind.END:
            return not any(call in process.scopes(each.id) for each in scopes.catchers[node.id])
        return False

    found = {}
    for node in process.nodes:
        if node.kind is NodeKind.END:
            call = next((scope for scope in process.scopes(node.id) if scope in calls), "")
            if call and is_ending(node, call):
                found[node.id] = call
    return found


def without_diagnostics_of_callees(process: Process) -> Process:
    """A branch that one call's inputs rule out is no fault, and a real one is reported once."""
    foreign = in_callees(process)
    kept = [d for d in process.diagnostics if d.element not in foreign or d.code in _ABOUT_CALLS]
    return replace(process, diagnostics=tuple(kept)) if foreign else process
