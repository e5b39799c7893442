"""What the elements of a model do to its variables, as far as the model says."""

from collections.abc import Iterable
from typing import NamedTuple

from .behaviour import is_automatic
from .callees import runs_callee
from .conditions import Value
from .data import is_part, root
from .execution import VariableMapping
from .process import THROWING, Node, NodeKind, Process, Trigger
from .scoping import local_names


class Effect(NamedTuple):
    """An assignment. With neither a source nor a literal, a test may choose the value."""

    target: str  # "" if the model does not say: then any variable may change
    copies: str = ""  # the variable whose value the target gets
    literal: tuple[Value] | None = None  # in a tuple, as null is a literal too


UNKNOWN = Effect("")  # of code that we do not see, such as a service task or a listener


def on_entering(node: Node) -> list[Effect]:
    """Return the effects of entering a sub-process."""
    has_listener = any(listener.event == "start" for listener in node.listeners)
    effects = [UNKNOWN] if has_listener or _has_own_variables(node) else []
    return effects + [_mapped(node, m) for m in node.mappings if m.target and not m.is_output]


def on_leaving(process: Process, node: Node) -> list[Effect]:
    """Return the effects of a node's own work, which come before its outgoing guards are read."""
    if node.id in process.children:
        has_listener = any(listener.event != "start" for listener in node.listeners)
        is_unknown = has_listener or _has_own_variables(node)
    else:
        sends = node.trigger is Trigger.MESSAGE and node.kind in THROWING
        is_unknown = sends or bool(node.listeners) or is_automatic(process, node)
        is_unknown = is_unknown or bool(failed_calls(process, node))
    effects = [UNKNOWN] if is_unknown else []
    if node.task.result and root(node.task.result) not in local_names(process, node):
        effects.append(Effect(node.task.result))
    for mapping in node.mappings:
        if mapping.target and mapping.is_output:
            effects.append(_mapped(node, mapping))
    return effects


def failed_calls(process: Process, event: Node) -> list[Node]:
    """Return the call, if any, from whose running callee a boundary event catches something."""
    if event.trigger not in (Trigger.ERROR, Trigger.ESCALATION):
        return []
    return [process.node[host] for host in event.attached_to if runs_callee(process.node[host])]


def across(process: Process, call: Node, is_output: bool, names: Iterable[str]) -> list[Effect]:
    """Return what a call hands to its running callee, or takes back. "All" means these `names`.

    Each effect reads on one side of the border, and writes on the other. The model does not say
    what a loop's item is, nor which of several instances hands back last.
    """
    effects: dict[str, Effect] = {}
    for mapping in call.mappings:
        if mapping.is_output != is_output:
            continue
        if mapping.target:
            effects[mapping.target] = Effect(mapping.target, mapping.copies, mapping.literal)
        else:
            effects |= {name: Effect(name, name) for name in names}
    if is_output:
        return [Effect(target) for target in effects] if call.loop else list(effects.values())
    items = {scope.task.item for scope in (call, *process.around(call.id))} | {"loopCounter"}
    return [
        Effect(each.target) if each.copies and root(each.copies) in items else each
        for each in effects.values()
    ]


def _has_own_variables(scope: Node) -> bool:
    """Return whether a scope is an inlined call or a loop, whose variables may differ inside."""
    return bool(scope.calls or scope.loop)


def _mapped(node: Node, mapping: VariableMapping) -> Effect:
    """Return the effect of a mapping.

    An output that comes from a called process or from a local variable is no copy of one of the
    process's own variables, even if it has the same name. Nor is one whose source the node
    also computes: a test gives only one value for that.
    """
    local = {other.target for other in node.mappings if not other.is_output} | {node.task.item}
    for other in reversed(node.mappings):
        if other.is_output and not other.literal and root(other.copies) in {"", *local}:
            local.add(root(other.target))
    is_foreign = node.kind is NodeKind.CALL or root(mapping.copies) in local
    if mapping.copies and mapping.is_output and is_foreign:
        return Effect(mapping.target)
    return Effect(mapping.target, mapping.copies, mapping.literal)


def parts(target: str, variables: list[str]) -> list[str]:
    """Return the variables that change with a target: itself, and its properties."""
    return [name for name in variables if is_part(name, target)]
