"""BPMN drawn in EA: an activity diagram whose stereotypes and tags say what it means."""

from dataclasses import replace

from ...core.model.execution import NO_EVENT, EventDetails, TaskDetails, TaskType, Timer, TimerKind
from ...core.model.process import Branching, Loop, Node, NodeKind, Trigger, usual_branching
from ..properties import Properties

_GATEWAYS = {
    "parallel": NodeKind.PARALLEL,
    "inclusive": NodeKind.INCLUSIVE,
    "complex": NodeKind.INCLUSIVE,
    "event": NodeKind.EVENT_BASED,
}
_TASK_TYPES = {kind.value: kind for kind in TaskType} | {"businessrule": TaskType.RULE}
_TRIGGERS = {trigger.value: trigger for trigger in Trigger} | {"conditional": Trigger.CONDITION}


def bpmn_node(name: str, stereotypes: list[str], given: Properties, host: str) -> Node | None:
    """None for an element that is plain UML. `host` is the activity on whose border it sits."""
    tags = {key.lower(): value.lower() for key, value in given}
    trigger = _TRIGGERS.get(
        tags.get("eventdefinition") or tags.get("trigger") or tags.get("result", ""), Trigger.NONE
    )
    node = Node(name, split=Branching.AND, trigger=trigger, event=_event(trigger, given))
    if "Gateway" in stereotypes:
        kind = _GATEWAYS.get(tags.get("gatewaytype", ""), NodeKind.EXCLUSIVE)
        return Node(name, kind=kind, split=usual_branching(kind), join=usual_branching(kind))
    if "StartEvent" in stereotypes or "EndEvent" in stereotypes:
        kind = NodeKind.START if "StartEvent" in stereotypes else NodeKind.END
        return replace(node, kind=kind, interrupting=tags.get("isinterrupting") != "false")
    if "IntermediateEvent" in stereotypes:
        if host:
            is_interrupting = tags.get("cancelactivity") != "false" or trigger is Trigger.ERROR
            return replace(
                node, kind=NodeKind.BOUNDARY, attached_to=(host,), interrupting=is_interrupting
            )
        is_throw = "throw" in (tags.get("catchorthrow"), tags.get("eventtype")) or trigger in (
            Trigger.NONE,
            Trigger.ESCALATION,
            Trigger.COMPENSATION,
        )
        return replace(node, kind=NodeKind.THROW if is_throw else NodeKind.CATCH)
    if "Activity" in stereotypes:
        marker = {
            "standard": "loop",
            "multiinstance": "sequential" if tags.get("issequential") == "true" else "parallel",
        }
        return Node(
            name,
            split=Branching.AND,
            loop=Loop(marker.get(tags.get("loopcharacteristics", ""), "")),
            triggered_by_event=tags.get("triggeredbyevent") == "true",
            task=TaskDetails(_TASK_TYPES.get(tags.get("tasktype", ""), TaskType.NONE)),
        )
    return None


def _event(trigger: Trigger, given: Properties) -> EventDetails:
    tags = {key.lower(): value for key, value in given}
    if trigger is Trigger.CONDITION:
        return EventDetails(condition=tags.get("condition", ""))
    if trigger is Trigger.TIMER:
        for kind in (TimerKind.DATE, TimerKind.DURATION, TimerKind.CYCLE):
            if setting := tags.get(f"time{kind}"):
                return EventDetails(timer=Timer(kind, setting))
    return NO_EVENT
