"""Mark the valid constructs that priopath does not follow, so that none gives a wrong test."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from ...core.diagnostics import Diagnostic, Hint
from ...core.model.execution import EventDetails, Vendor
from ...core.model.process import THROWING, Flow, Node, NodeKind, Trigger, diagnostic
from ..text import tidy
from ..xml import Element, child, local, text_of
from .elements import Shared, is_true
from .events import further_events

_THROWN = (Trigger.ERROR, Trigger.ESCALATION, Trigger.CANCEL, Trigger.SIGNAL)


class Runtime(NamedTuple):
    """What is to run a process."""

    is_executable: bool
    vendor: Vendor

    @property
    def is_engine(self) -> bool:
        """Engines ignore an activity's quantities, `instantiate` and `waitForCompletion`."""
        return self.is_executable and self.vendor is not Vendor.NONE


def with_unsupported(
    nodes: list[Node],
    flows: list[Flow],
    elements: dict[str, Element],
    shared: Shared,
    runtime: Runtime,
    hints: list[Diagnostic],
) -> list[Node]:
    """Give each such node its reason, and add a hint for each that is read in a narrower sense."""
    incoming = Counter(flow.target for flow in flows)
    reasons: dict[str, str] = {}
    for node in nodes:
        element = elements[node.id]
        if further := further_events(element, shared):
            reasons |= _of_multiple_event(node, element, further, nodes, hints)
        elif local(element.tag) == "complexGateway" and incoming[node.id] > 1:
            reasons[node.id] = _of_complex_join(node, element, hints)
        elif reason := _of_instances(node, element, runtime) or _of_tokens(node, element, runtime):
            reasons[node.id] = reason
    return [replace(n, unsupported=reasons[n.id]) if reasons.get(n.id) else n for n in nodes]


def _of_complex_join(node: Node, element: Element, hints: list[Diagnostic]) -> str:
    if tidy(text_of(child(element, "activationCondition"))):
        return "it joins by an activation condition"
    message = (
        "this complex gateway has no activation condition, so it is read as an inclusive join. "
        "Draw another kind of gateway if it should not wait for all the branches that run."
    )
    hints.append(diagnostic(Hint.READ_AS, node, message))
    return ""


def _of_instances(node: Node, element: Element, runtime: Runtime) -> str:
    loop = child(element, "multiInstanceLoopCharacteristics")
    if loop is None:
        return ""
    # In a diagram, 0 is how some tools write that no number was given.
    if node.task.instances == 0 and runtime.is_executable:
        return "its cardinality is 0"
    match loop.get("behavior"):
        case "One" if loop.get("oneBehaviorEventRef"):
            return "it throws an event when its first instance completes"
        case "None" if loop.get("noneBehaviorEventRef"):
            return "it throws an event whenever an instance completes"
        case "Complex" if child(loop, "complexBehaviorDefinition", "event") is not None:
            return "it throws events as its instances complete"
    return ""


def _of_tokens(node: Node, element: Element, runtime: Runtime) -> str:
    """The settings by which a node takes or gives its tokens otherwise than usual."""
    if runtime.is_engine:
        return ""
    for name, verb in (("startQuantity", "waits for"), ("completionQuantity", "sends on")):
        quantity = tidy(element.get(name)).lstrip("0")
        if quantity.isdecimal() and quantity != "1":
            return f"it {verb} {quantity} tokens"
    throw = child(element, "compensateEventDefinition")
    is_followed = node.kind is NodeKind.THROW and node.handlers
    if throw is not None and is_followed and not is_true(throw.get("waitForCompletion"), True):
        return "it does not wait for its compensation"
    return ""


def _of_multiple_event(
    node: Node,
    element: Element,
    further: list[tuple[Trigger, EventDetails]],
    nodes: list[Node],
    hints: list[Diagnostic],
) -> dict[str, str]:
    """Tests use one definition. Return the nodes at which another would change the run."""
    if is_true(element.get("parallelMultiple")):
        return {node.id: "it waits for several events together"}
    is_throw = node.kind in THROWING
    reasons: dict[str, str] = {}
    for trigger, details in further:
        if trigger in _THROWN:
            others = [n for n in nodes if (n.kind in THROWING) != is_throw and n.trigger is trigger]
            partners = [n for n in others if _may_match(trigger, details, n.event)]
            if not is_throw:
                reasons |= {n.id: "an event with several triggers may catch it" for n in partners}
            elif partners or trigger in (Trigger.ERROR, Trigger.CANCEL):
                reasons[node.id] = "it throws several events at once"
        elif trigger not in (Trigger.MESSAGE, Trigger.TIMER):
            reasons[node.id] = f"it has a {trigger} event beside another"
    if node.id not in reasons:
        message = f"this event has several definitions, and tests use only its {node.trigger}."
        hints.append(diagnostic(Hint.READ_AS, node, message + " Draw an event for each."))
    return reasons


def _may_match(trigger: Trigger, one: EventDetails, other: EventDetails) -> bool:
    if trigger is Trigger.SIGNAL:
        return bool(one.name) and one.name == other.name
    return one.code == other.code or not (one.code and other.code)
