"""A process from its entry: see docs/json.md."""

from dataclasses import replace

from ...core import json_format as entries
from ...core.diagnostics import Diagnostic
from ...core.json_format import copy_as, copy_each
from ...core.model.execution import (
    NO_TASK,
    EventDetails,
    Expression,
    Listener,
    MessageEnd,
    MessageFlow,
    TaskDetails,
    Timer,
    VariableMapping,
)
from ...core.model.geometry import Box, Figure
from ...core.model.priorities import inherited
from ...core.model.process import (
    DataObject,
    Flow,
    Lane,
    MatchRow,
    Node,
    NodeKind,
    Priority,
    Process,
    ProductRequirement,
    usual_branching,
)
from ..normalise import assemble, check_size
from ..properties import read_activity_marks, read_marks, read_node_marks, read_priority
from ..source import relative_path
from .shapes import ShapeError, read_each
from .short_keys import event_from_words, message_from_words, with_handler_ids, with_undoes

# An entry's marks are any words, so they count only once they have been read as properties.
_UNMARKED = {"priority": None, "automatic": None}


def read_process(entry: entries.ProcessEntry, path: str = "") -> Process:
    """`path` is the model's file. A process in a stored suite has none, and keeps its `source`."""
    check_size(max(len(entry.nodes), len(entry.edges)), path or "a stored process")
    process_id = "process" if entry.id is None else entry.id
    warnings: list[Diagnostic] = []
    draft = copy_as(
        Process,
        entry,
        id=process_id,
        name=entry.name or "",
        source=path or relative_path(entry.source or ""),
        nodes=tuple(with_handler_ids([_node(n, process_id, warnings) for n in entry.nodes])),
        flows=tuple(_flow(edge, warnings) for edge in entry.edges),
        lanes=tuple(_lane(lane, warnings) for lane in entry.lanes or ()),
        product_requirements=copy_each(ProductRequirement, entry.product_requirements),
        match_rows=copy_each(MatchRow, entry.match_rows),
        figures=read_each("figures", entry.figures, _figure),
        neighbours=read_each("neighbours", entry.neighbours, _neighbour),
        priority=read_priority([("priority", entry.priority or "")], process_id, 0, warnings),
        diagnostics=tuple(warnings),
    )
    return _with_own_priorities(with_undoes(assemble(draft)))


def _marks(
    entry: entries.NodeEntry | entries.EdgeEntry | entries.LaneEntry,
) -> list[tuple[str, str]]:
    marks = {"priority": entry.priority, "automatic": entry.automatic}
    return [(name, str(value)) for name, value in marks.items() if value is not None]


def _box(bounds: entries.Bounds | None) -> Box | None:
    box = Box(*bounds) if bounds else None
    return box if box and box.width > 0 and box.height > 0 else None


def _node(entry: entries.NodeEntry, process: str, warnings: list[Diagnostic]) -> Node:
    """Where a key with the facts stands beside a short one with words, the facts count."""
    kind, own = entry.kind or NodeKind.TASK, MessageEnd(process, entry.id)
    said = _marks(entry)
    marks = read_node_marks(kind, said, entry.id, 0, warnings) if said else {}
    return copy_as(
        Node,
        entry,
        **_UNMARKED | marks,
        split=entry.split or usual_branching(kind),
        join=entry.join or usual_branching(kind),
        box=_box(entry.box),
        label_box=_box(entry.label_box),
        task=_task(entry.task) if entry.task else NO_TASK,
        event=_event(entry),
        mappings=copy_each(VariableMapping, entry.mappings),
        listeners=copy_each(Listener, entry.listeners),
        reads=copy_each(DataObject, entry.reads),
        writes=copy_each(DataObject, entry.writes),
        handlers=entry.handlers if entry.handler_ids is None else entry.handler_ids,
        sends=_messages(entry.outgoing_messages, entry.sends, own, is_sent=True),
        awaits=_messages(entry.incoming_messages, entry.awaits, own, is_sent=False),
    )


def _task(entry: entries.TaskEntry) -> TaskDetails:
    return copy_as(TaskDetails, entry, expressions=copy_each(Expression, entry.expressions))


def _event(node: entries.NodeEntry) -> EventDetails:
    if node.event is None:
        return event_from_words(node.trigger, node.detail, node.code)
    timer = node.event.timer and copy_as(Timer, node.event.timer)
    return copy_as(EventDetails, node.event, timer=timer)


def _messages(
    facts: tuple[entries.MessageEntry, ...] | None,
    words: tuple[str, ...],
    own: MessageEnd,
    is_sent: bool,
) -> tuple[MessageFlow, ...]:
    if facts is None:
        return tuple(message_from_words(text, own, is_sent) for text in words) if words else ()
    return tuple(
        copy_as(MessageFlow, entry, source=_end(entry.source), target=_end(entry.target))
        for entry in facts
    )


def _end(entry: entries.MessageEndEntry | None) -> MessageEnd:
    return copy_as(MessageEnd, entry) if entry else MessageEnd()


def _flow(entry: entries.EdgeEntry, warnings: list[Diagnostic]) -> Flow:
    return copy_as(
        Flow,
        entry,
        priority=read_marks(_marks(entry), entry.id, 0, warnings).get("priority"),
        guard=entry.guard if isinstance(entry.guard, str) else "",
        label_box=_box(entry.label_box),
        listeners=copy_each(Listener, entry.listeners),
    )


def _lane(entry: entries.LaneEntry, warnings: list[Diagnostic]) -> Lane:
    marks = read_activity_marks(_marks(entry), entry.id, 0, warnings)
    return copy_as(Lane, entry, **_UNMARKED | marks, box=_box(entry.box))


def _figure(entry: entries.FigureEntry) -> Figure:
    figure = copy_as(Figure, entry, box=_box(entry.box), label_box=_box(entry.label_box))
    if not figure.is_drawn:
        raise ShapeError('a line needs two "points", and any other figure a "box"')
    return figure


def _neighbour(entry: entries.NodeEntry) -> Node:
    node = _node(entry, "", [])
    if not node.box:
        raise ShapeError('"box" is missing')
    return node


def _with_own_priorities(process: Process) -> Process:
    """The file has each flow's priority in force. It is the flow's own unless it is inherited."""
    marks = inherited(process)
    flows = [
        replace(flow, priority=None) if flow.priority is marks.get(flow.id, Priority.LOW) else flow
        for flow in process.flows
    ]
    return replace(process, flows=tuple(flows))
