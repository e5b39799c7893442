"""The keys of a process: its nodes, flows, lanes and warnings."""

from functools import lru_cache
from typing import Any

from ...core.findings import Finding
from ...core.model.details import (
    NO_EVENT,
    EventDetails,
    Listener,
    MessageEnd,
    MessageFlow,
    TaskDetails,
    VariableMapping,
)
from ...core.model.geometry import Figure
from ...core.model.priorities import flow_priorities
from ...core.model.process import Flow, Lane, Node, Priority, Process, usual_branches
from ..narration.phrases import awaited, handler_names, sent


def without_blanks(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value}


def _node(process: Process, node: Node) -> dict[str, Any]:
    has_event = node.event is not NO_EVENT
    entry = {"id": node.id, "name": node.name, "kind": node.kind} | without_blanks(
        {
            "parent": node.parent,
            "lane": node.lane,
            "trigger": node.trigger,
            "detail": has_event and node.detail,
            "code": has_event and node.code,
            "hosts": node.hosts,
        }
    )
    if not node.interrupting:
        entry["interrupting"] = False
    entry |= without_blanks(
        {
            "on_event": node.on_event,
            "ad_hoc": node.ad_hoc,
            "compensates": node.compensates,
            "handlers": node.handlers and handler_names(process, node),
            "marker": node.marker,
            "calls": node.calls,
            "jump": node.jump,
            "sends": node.sends and sent(node),
            "awaits": node.awaits and awaited(node),
            "priority": node.priority,
            "step": node.step,
            "expected": node.expected,
            "documentation": node.documentation,
            "box": node.box,
            "label_box": node.label_box,
        }
    )
    usual = usual_branches(node.kind)
    if node.split is not usual:
        entry["split"] = node.split
    if node.join is not usual:
        entry["join"] = node.join
    return entry | _facts(node) | _automatic(node)


def _facts(node: Node) -> dict[str, Any]:
    return without_blanks(
        {
            "task": _task(node.task),
            "event": node.event is not NO_EVENT and _event(node.event),
            "mappings": [*map(_mapping, node.mappings)],
            "listeners": [*map(_listener, node.listeners)],
            "undoes": node.undoes,
            "handler_ids": node.handlers,
            "outgoing_messages": [*map(_message, node.sends)],
            "incoming_messages": [*map(_message, node.awaits)],
        }
    )


@lru_cache(256)  # most nodes have the same
def _task(task: TaskDetails) -> dict[str, Any]:
    return without_blanks(
        {
            "type": task.type,
            "job_type": task.job_type,
            "decision": task.decision,
            "is_managed": task.is_managed,
            "result": task.result,
            "collection": task.collection,
            "item": task.item,
            "expressions": [{"setting": e.setting, "text": e.text} for e in task.expressions],
        }
    )


def _event(event: EventDetails) -> dict[str, Any]:
    timer = event.timer
    return without_blanks(
        {
            "name": event.name,
            "code": event.code,
            "reference": event.reference,
            "correlation_key": event.correlation_key,
            "timer": timer and without_blanks({"kind": timer.kind, "setting": timer.setting}),
            "condition": event.condition,
            "language": event.language,
            "activity": event.activity,
            "terminates_all": event.terminates_all,
        }
    )


def _mapping(mapping: VariableMapping) -> dict[str, Any]:
    return {"is_output": mapping.is_output} | without_blanks(
        {
            "target": mapping.target,
            "source": mapping.source,
            "source_is_name": mapping.source_is_name,
        }
    )


def _listener(listener: Listener) -> dict[str, Any]:
    return {"event": listener.event, "implementation": listener.implementation}


def _message(message: MessageFlow) -> dict[str, Any]:
    return without_blanks(
        {
            "name": message.name,
            "source": _message_end(message.source),
            "target": _message_end(message.target),
            "wording": message.wording,
        }
    )


def _message_end(end: MessageEnd) -> dict[str, Any]:
    return without_blanks({"process": end.process, "node": end.node, "party": end.party})


def _flow(flow: Flow, priority: Priority) -> dict[str, Any]:
    entry = {
        "id": flow.id,
        "source": flow.source,
        "target": flow.target,
        "priority": priority,
        "name": flow.name,
        "guard": flow.guard or None,
    } | without_blanks(
        {
            "language": flow.language,
            "default": flow.default,
            "interrupts": flow.interrupts,
            "stops": flow.stops,
            "step": flow.step,
            "expected": flow.expected,
            "points": flow.points,
            "label_box": flow.label_box,
            "listeners": [*map(_listener, flow.listeners)],
        }
    )
    if flow.rank is not None:
        entry["rank"] = flow.rank
    return entry


def _lane(lane: Lane) -> dict[str, Any]:
    return (
        {"id": lane.id}
        | without_blanks(
            {"name": lane.name, "parent": lane.parent, "priority": lane.priority, "box": lane.box}
        )
        | _automatic(lane)
    )


def _figure(figure: Figure) -> dict[str, Any]:
    return {"kind": figure.kind} | without_blanks(
        {
            "name": figure.name,
            "box": figure.box,
            "points": figure.points,
            "label_box": figure.label_box,
        }
    )


def _automatic(item: Node | Lane) -> dict[str, Any]:
    return {} if item.automatic is None else {"automatic": item.automatic}


def _warning(warning: Finding) -> dict[str, Any]:
    return {
        "code": warning.code,
        "element": warning.element,
        "message": warning.message,
        "line": warning.line,
    }


def process_entry(process: Process) -> dict[str, Any]:
    priority = flow_priorities(process)
    return {
        "id": process.id,
        "name": process.name,
        "source": process.source,
        "notation": process.notation,
        **({"aliases": process.aliases} if process.aliases else {}),
        **({"documentation": process.documentation} if process.documentation else {}),
        **without_blanks({"executable": process.executable, "vendor": process.vendor}),
        **without_blanks({"package": process.package, "title": process.title}),
        "nodes": (_node(process, node) for node in process.nodes),
        "edges": (_flow(flow, priority[flow.id]) for flow in process.flows),
        "lanes": [_lane(lane) for lane in process.lanes],
        **without_blanks({"figures": [_figure(figure) for figure in process.figures]}),
        **without_blanks({"neighbours": [_node(process, node) for node in process.neighbours]}),
        "warnings": [_warning(warning) for warning in process.warnings],
    }
