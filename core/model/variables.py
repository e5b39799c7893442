"""What the elements of a model do to its variables, as far as the model says."""

from collections.abc import Iterable
from typing import NamedTuple

from .behaviour import is_automatic
from .callees import runs_callee
from .conditions import Value
from .data import FIRST_ITEM, is_part, root
from .execution import VariableMapping
from .process import THROWING, Node, NodeKind, Process, Trigger
from .scoping import follows_mappings, local_names, takes_variables


class Effect(NamedTuple):
    """An assignment. With neither a source nor a literal, a test may choose the value."""

    target: str  # "" if the model does not say: then any variable may change
    copies: str = ""  # the variable whose value the target gets
    literal: tuple[Value] | None = None  # in a tuple, as null is a literal too
    # Only on an engine that works out the mappings itself:
    given_as: str = ""  # the test chooses the value, and hands it to the node under this name
    is_computed: bool = False  # by an expression that we do not follow, so no test can choose it
    is_from_inside: bool = False  # `copies` is looked up within the sub-process that ends


UNKNOWN = Effect("")  # of code that we do not see, such as a service task or a listener


def on_entering(process: Process, node: Node) -> list[Effect]:
    """Return the effects of entering a sub-process."""
    has_listener = any(listener.event == "start" for listener in node.listeners)
    inputs = [mapping for mapping in node.mappings if mapping.target and not mapping.is_output]
    if follows_mappings(process, node):
        return ([UNKNOWN] if has_listener else []) + [evaluated(mapping) for mapping in inputs]
    effects = [UNKNOWN] if has_listener or _has_own_variables(node) else []
    return effects + [_mapped(node, mapping) for mapping in inputs]


def on_leaving(process: Process, node: Node) -> list[Effect]:
    """Return the effects of a node's own work, which come before its outgoing guards are read."""
    if follows_mappings(process, node):
        effects = [UNKNOWN] if _runs_a_job(process, node) else []
        return effects + _collected(process, node, _results(process, node))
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


def evaluated(mapping: VariableMapping) -> Effect:
    """Return the effect of a mapping that an engine works out from the variables that it has."""
    is_followed = bool(mapping.copies or mapping.literal)
    return Effect(mapping.target, mapping.copies, mapping.literal, is_computed=not is_followed)


def _runs_a_job(process: Process, node: Node) -> bool:
    """Return whether code that a test stands in for runs as a node of Camunda 8 completes."""
    if node.id in process.children:
        return any(listener.event != "start" for listener in node.listeners)
    if node.listeners or failed_calls(process, node):
        return True
    sends = node.trigger is Trigger.MESSAGE and node.kind in THROWING
    return sends or (is_automatic(process, node) and not (node.task.script or node.task.decision))


def _results(process: Process, node: Node) -> list[Effect]:
    """Return what a node of Camunda 8 sets: by its output mappings or, if none, as its result."""
    outputs = [mapping for mapping in node.mappings if mapping.target and mapping.is_output]
    result = node.task.result
    if not outputs:
        if not result or root(result) in _inputs(node):
            return []
        return [evaluated(node.script) if node.script else Effect(result)]
    effects: list[Effect] = []
    for mapping in outputs:
        effect = _output(process, node, mapping)
        same = [e.target for e in effects if e.given_as and e.given_as == effect.given_as]
        effects.append(Effect(effect.target, copies=same[0]) if same else effect)
    if not node.loop:
        return effects
    # An instance of several writes from its own scope, so what it has there stays there.
    local = _inputs(node) | {root(effect.given_as) for effect in effects}
    local.discard(root(node.collects.copies) if node.collects else "")
    return [effect for effect in effects if root(effect.target) not in local]


def _inputs(node: Node) -> set[str]:
    return {root(mapping.target) for mapping in node.mappings if not mapping.is_output}


def _output(process: Process, node: Node, mapping: VariableMapping) -> Effect:
    """Return the effect of an output of Camunda 8, whose source is local if it can be."""
    source, task = mapping.copies, node.task
    if not source:
        return evaluated(mapping)
    if node.id in process.children:
        return Effect(mapping.target, source, is_from_inside=True)
    if node.script and source == task.result:
        return evaluated(node.script)._replace(target=mapping.target)
    if takes_variables(process, node) and (not task.decision or root(source) == task.result):
        return Effect(mapping.target, given_as=source)
    if root(source) in {task.result, *_inputs(node)}:
        return Effect(mapping.target, is_computed=True)
    return evaluated(mapping)


def _collected(process: Process, node: Node, results: list[Effect]) -> list[Effect]:
    """Add the effects on an output collection. Its items are all alike, as a test's instances are.

    The variable of the output element is local, so what sets it sets the item instead.
    """
    if not node.collects:
        return results
    collection, element = node.collects.target, node.collects.copies
    item = _output(process, node, node.collects)
    effects = []
    for effect in results:
        if effect.target == element:
            item = effect
        elif element and root(effect.target) == root(element):
            item = Effect(collection, is_computed=True)
        else:
            effects.append(effect)
    whole = Effect(collection, is_computed=True)
    return [*effects, whole, item._replace(target=collection + FIRST_ITEM)]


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
