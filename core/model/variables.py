"""What the elements of a model do to its variables, as far as the model says."""

from typing import NamedTuple

from .behaviour import is_automatic
from .conditions import Value
from .execution import VariableMapping
from .process import THROWING, Node, NodeKind, Process, Trigger


class Effect(NamedTuple):
    """With neither a source nor a literal, the target gets whatever value a test needs."""

    target: str  # "" if the model does not say: then any variable may change
    copies: str = ""
    literal: tuple[Value] | None = None


UNKNOWN = Effect("")


def on_entering(node: Node) -> list[Effect]:
    """The effects of entering a sub-process."""
    has_listener = any(listener.event == "start" for listener in node.listeners)
    effects = [UNKNOWN] if has_listener or _has_own_variables(node) else []
    return effects + [_mapped(node, m) for m in node.mappings if m.target and not m.is_output]


def on_leaving(process: Process, node: Node) -> list[Effect]:
    """The effects of a node's own work, which come before any guard on its flows is read."""
    if node.id in process.children:
        has_listener = any(listener.event != "start" for listener in node.listeners)
        is_unknown = has_listener or _has_own_variables(node)
    else:
        sends = node.trigger is Trigger.MESSAGE and node.kind in THROWING
        is_unknown = sends or bool(node.listeners) or is_automatic(process, node)
    effects = [UNKNOWN] if is_unknown else []
    if node.task.result:
        effects.append(Effect(node.task.result))
    for mapping in node.mappings:
        if mapping.target and mapping.is_output:
            effects.append(_mapped(node, mapping))
    return effects


def _has_own_variables(scope: Node) -> bool:
    return bool(scope.calls or scope.loop)


def _mapped(node: Node, mapping: VariableMapping) -> Effect:
    # A variable of a called process, or one that is local to the node, is not the process's own.
    local = {other.target for other in node.mappings if not other.is_output} | {node.task.item}
    is_foreign = node.kind is NodeKind.CALL or mapping.copies.partition(".")[0] in local
    if mapping.copies and mapping.is_output and is_foreign:
        return Effect(mapping.target)
    return Effect(mapping.target, mapping.copies, mapping.literal)


def parts(target: str, variables: list[str]) -> list[str]:
    """The variables that change with a target: itself, and its properties."""
    return [name for name in variables if name == target or name.startswith(target + ".")]
