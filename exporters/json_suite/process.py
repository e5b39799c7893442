"""The entry of a process: its nodes, flows, lanes and warnings."""

from msgspec import UNSET

from ...core import json_format as entries
from ...core.diagnostics import Diagnostic
from ...core.json_format import copy_as, copy_each
from ...core.model.execution import (
    NO_EVENT,
    NO_TASK,
    EventDetails,
    MessageEnd,
    MessageFlow,
    TaskDetails,
)
from ...core.model.priorities import flow_priorities
from ...core.model.process import Flow, Node, Priority, Process, usual_branching
from ..narration.phrases import awaited, handler_names, sent


def process_entry(process: Process) -> entries.ProcessEntry:
    priority = flow_priorities(process)
    return copy_as(
        entries.ProcessEntry,
        process,
        nodes=tuple(_node(process, node) for node in process.nodes),
        edges=tuple(_edge(flow, priority[flow.id]) for flow in process.flows),
        lanes=copy_each(entries.LaneEntry, process.lanes),
        product_requirements=copy_each(
            entries.ProductRequirementEntry, process.product_requirements
        ),
        match_rows=copy_each(entries.MatchRowEntry, process.match_rows),
        figures=copy_each(entries.FigureEntry, process.figures),
        neighbours=tuple(_node(process, node) for node in process.neighbours),
        warnings=tuple(map(_warning, process.warnings)),
        hints=tuple(map(_warning, process.hints)) or None,
    )


def _warning(found: Diagnostic) -> entries.WarningEntry:
    left_out = copy_as(entries.LeftOutEntry, found.left_out) if found.left_out else UNSET
    return copy_as(entries.WarningEntry, found, left_out=left_out)


def _node(process: Process, node: Node) -> entries.NodeEntry:
    usual = usual_branching(node.kind)
    return copy_as(
        entries.NodeEntry,
        node,
        detail=node.detail,
        code=node.code,
        handlers=node.handlers and tuple(handler_names(process, node)),
        sends=node.sends and tuple(sent(node)),
        awaits=node.awaits and tuple(awaited(node)),
        split=None if node.split is usual else node.split,
        join=None if node.join is usual else node.join,
        task=None if node.task == NO_TASK else _task(node.task),
        event=None if node.event == NO_EVENT else _event(node.event),
        mappings=copy_each(entries.MappingEntry, node.mappings),
        listeners=copy_each(entries.ListenerEntry, node.listeners),
        reads=copy_each(entries.DataObjectEntry, node.reads),
        writes=copy_each(entries.DataObjectEntry, node.writes),
        handler_ids=node.handlers or None,
        outgoing_messages=tuple(map(_message, node.sends)) or None,
        incoming_messages=tuple(map(_message, node.awaits)) or None,
    )


def _task(task: TaskDetails) -> entries.TaskEntry:
    expressions = copy_each(entries.ExpressionEntry, task.expressions)
    return copy_as(entries.TaskEntry, task, expressions=expressions)


def _event(event: EventDetails) -> entries.EventEntry:
    timer = event.timer and copy_as(entries.TimerEntry, event.timer)
    return copy_as(entries.EventEntry, event, timer=timer)


def _message(message: MessageFlow) -> entries.MessageEntry:
    source, target = _message_end(message.source), _message_end(message.target)
    return copy_as(entries.MessageEntry, message, source=source, target=target)


def _message_end(end: MessageEnd) -> entries.MessageEndEntry | None:
    return None if end == MessageEnd() else copy_as(entries.MessageEndEntry, end)


def _edge(flow: Flow, priority: Priority) -> entries.EdgeEntry:
    listeners = copy_each(entries.ListenerEntry, flow.listeners)
    return copy_as(
        entries.EdgeEntry, flow, priority=priority, guard=flow.guard or None, listeners=listeners
    )
