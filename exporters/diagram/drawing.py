"""A suite's diagram as shapes, arrows and badges in their places. markup.py draws them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from msgspec import Struct

from ...core.model.geometry import Box, Figure, FigureKind, enclosing
from ...core.model.priorities import flow_priorities
from ...core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    Flow,
    Node,
    NodeKind,
    Notation,
    Priority,
    Process,
)
from ...core.model.suite import Suite, Verdict
from ..narration.phrases import flow_text
from . import labels, placing
from .badges import LEGEND, Badge, badges_of
from .labels import NO_TEXT, Text
from .layout import laid_out
from .spatial_index import SpatialIndex
from .style import EDIT_COLOURS, TESTED, UNTESTED, edit_states, flow_states

MARGIN = 24
# The figures that hold other things, so that only their border is in a label's way.
FRAMES = frozenset({FigureKind.POOL, FigureKind.LANE, FigureKind.GROUP})


class Shape(Struct):
    node: Node
    box: Box
    text: Text
    is_open: bool  # a sub-process with its content drawn inside
    is_signal: bool  # UML's notched or pointed box for an event
    is_uml: bool
    markers: list[str]
    edit: str  # "added", "changed" or ""
    is_flowchart: bool

    @property
    def has_name_outside(self) -> bool:
        return not self.box.holds((self.text.x, self.text.y))


class Arrow(Struct):
    flow: Flow
    style: str  # CSS classes
    tail: str  # "default", "conditional" or ""
    description: str
    edit: str
    text: Text = NO_TEXT


class Prop(Struct):
    """A lane of the process, or a figure around it."""

    figure: Figure
    text: Text
    has_band: bool = False  # a line sets its name apart


@dataclass(frozen=True, eq=False)
class Drawing:
    """The parts are painted in this order."""

    process: Process
    frame: Box
    lanes: list[Prop]
    neighbours: list[Shape]
    scenery: list[Prop]
    containers: list[Shape]
    flows: list[Arrow]
    nodes: list[Shape]
    badges: list[Badge]
    legend: list[tuple[str, str]]  # CSS classes, and what they mean


def draw(suite: Suite) -> Drawing:
    process = laid_out(suite.process)
    priority, states, edits = flow_priorities(process), flow_states(suite), edit_states(suite)
    shapes = [_shape(process, node, edits.get(node.id, "")) for node in process.nodes]
    neighbours = [_shape(process, node, "") for node in process.neighbours]
    arrows = [
        _arrow(process, flow, priority[flow.id], states[flow.id], edits.get(flow.id, ""))
        for flow in process.flows
    ]
    lanes = _lanes(process)
    scenery = [_prop(process, figure) for figure in process.figures]
    room = _write_labels(process, shapes + neighbours, arrows, lanes + scenery)
    badges = badges_of(suite, process, states, room)
    # What is painted later lies on top: inner sub-processes, and boundary events.
    containers = [shape for shape in shapes if shape.is_open]
    containers.sort(key=lambda shape: -shape.box.width * shape.box.height)
    others = [shape for shape in shapes if not shape.is_open]
    others.sort(key=lambda shape: bool(shape.node.attached_to))
    neighbours.sort(key=lambda shape: -shape.box.width * shape.box.height)
    return Drawing(
        process=process,
        frame=_frame(shapes + neighbours, arrows, lanes + scenery),
        lanes=lanes,
        neighbours=neighbours,
        scenery=scenery,
        containers=containers,
        flows=arrows,
        nodes=others,
        badges=badges,
        legend=_legend(process, badges, has_results=suite.verdicts is not None)
        + [(kind, f"{kind} by the edit") for kind in EDIT_COLOURS if kind in edits.values()],
    )


def _lanes(process: Process) -> list[Prop]:
    props = []
    for lane in process.lanes:
        if lane.box:
            figure = Figure(FigureKind.LANE, lane.name, lane.box)
            is_pool = not lane.parent and process.notation is Notation.BPMN
            inner = [each.box for each in process.lanes if each.parent == lane.id and each.box]
            text = labels.of_lane(lane.name, lane.box, () if is_pool else inner)
            props.append(Prop(figure, text, has_band=is_pool))
    return props


def _prop(process: Process, figure: Figure) -> Prop:
    kind, name, box, *_ = figure
    if not box or kind in (FigureKind.DATA_OBJECT, FigureKind.DATA_STORE):
        return Prop(figure, NO_TEXT)
    if kind is FigureKind.ANNOTATION:
        return Prop(figure, labels.of_annotation(name, box))
    if kind is FigureKind.GROUP:
        drawn = labels.as_drawn(name, figure.label_box, [(box.centre[0], box.y), box.centre])
        return Prop(figure, drawn or labels.in_corner(name, box))
    is_pool = kind is FigureKind.POOL
    if is_pool and not _holds_any(box, (*process.neighbours, *process.figures)):
        return Prop(figure, labels.inside(name, box, padding=8))
    return Prop(figure, labels.of_lane(name, box), has_band=is_pool)


def _shape(process: Process, node: Node, edit: str) -> Shape:
    box = node.box
    assert box
    is_uml = process.notation is not Notation.BPMN
    is_flowchart = process.notation is Notation.FLOWCHART
    is_signal = (
        is_uml
        and node.kind in (NodeKind.CATCH, NodeKind.THROW, NodeKind.BOUNDARY)
        and box.width > 50
    )
    can_hold = node.kind in (NodeKind.SUBPROCESS, NodeKind.CALL)
    inner = process.children.get(node.id, [])
    is_open = (can_hold or bool(inner)) and _holds_any(box, (*inner, *process.neighbours))
    markers: list[str] = [node.loop] if node.loop else []
    markers += ["compensation"] if node.compensates and not node.triggered_by_event else []
    markers += ["collapsed"] if can_hold and not is_open else []
    markers += ["ad hoc"] if node.ad_hoc else []
    if is_open:
        text = labels.in_corner(node.name, box)
    elif is_signal:
        text = labels.inside(node.name, box, padding=22)
    elif node.kind in ACTIVITIES or (node.kind is NodeKind.OBJECT and box.width > 30):
        text = _name_in_activity(process, node, box, bool(markers))
    elif is_flowchart and node.kind is not NodeKind.PARALLEL:
        text = labels.in_flowchart_shape(node.name, box, node.kind in GATEWAYS)
    else:
        text = NO_TEXT
    return Shape(node, box, text, is_open, is_signal, is_uml, markers, edit, is_flowchart)


def _name_in_activity(process: Process, node: Node, box: Box, has_markers: bool) -> Text:
    if process.notation is Notation.FLOWCHART:
        return labels.in_flowchart_box(node.name, box)
    is_bpmn = process.notation is Notation.BPMN
    has_icon = is_bpmn and bool(node.task.type)
    events = [event.box for event in process.attached.get(node.id, ()) if event.box]
    return labels.in_activity(node.name, box, has_icon, is_bpmn and has_markers, events)


def _holds_any(outer: Box, items: Sequence[Node | Figure]) -> bool:
    boxes = (item.box for item in items if item.box)
    return any(outer.holds(box.centre) and outer.width > box.width for box in boxes)


def _arrow(process: Process, flow: Flow, priority: Priority, state: str, edit: str) -> Arrow:
    tail = ""
    if flow.default and process.notation is Notation.BPMN:
        tail = "default"
    elif (
        flow.guard
        and process.notation is Notation.BPMN
        and process.node[flow.source].kind in ACTIVITIES
    ):
        tail = "conditional"
    return Arrow(flow, _css_classes(priority, state), tail, flow_text(process, flow), edit)


def _write_labels(
    process: Process, shapes: list[Shape], arrows: list[Arrow], props: list[Prop]
) -> SpatialIndex:
    """Give a text to each part whose name stands beside it. Return what is then taken."""
    room, borders = SpatialIndex(), []
    wanted: list[tuple[Shape | Arrow | Prop, placing.Label]] = []
    for shape in shapes:
        room.take(shape.text.box if shape.is_open else _core(shape))
        if shape.is_open:
            borders.append(shape.box)
        elif shape.text is NO_TEXT and shape.node.name:
            wanted.append((shape, placing.of_node(shape.node, shape.box)))
    for arrow in arrows:
        if arrow.flow.name or arrow.flow.guard:
            wanted.append((arrow, placing.of_flow(process, arrow.flow)))
    for prop in props:
        figure = prop.figure
        if prop.text is not NO_TEXT:
            room.take(prop.text.box)
        elif figure.box:
            room.take(figure.box)
        if figure.box and figure.kind in FRAMES:
            borders.append(figure.box)
        if prop.text is NO_TEXT and figure.name:
            wanted.append((prop, placing.of_figure(figure)))
    lines = [arrow.flow.points for arrow in arrows] + [prop.figure.points for prop in props]
    texts = placing.placed([label for _, label in wanted], room, lines, borders)
    for (part, _), text in zip(wanted, texts, strict=True):
        part.text = text
    return room


def _core(shape: Shape) -> Box:
    """The part of a shape's box that it fills: a circle and a diamond leave the corners free."""
    x, y, width, height = box = shape.box
    if not math.isclose(width, height, abs_tol=4) or shape.node.kind in ACTIVITIES:
        return box
    return Box(x + width / 10, y + height / 10, width * 0.8, height * 0.8)


def _frame(shapes: list[Shape], arrows: list[Arrow], props: list[Prop]) -> Box:
    """The box around all that is drawn."""
    points = [point for arrow in arrows for point in arrow.flow.points]
    points += [point for prop in props for point in prop.figure.points]
    boxes = [shape.box for shape in shapes] + [p.figure.box for p in props if p.figure.box]
    texts = [shape.text for shape in shapes if shape.has_name_outside]
    texts += [arrow.text for arrow in arrows] + [prop.text for prop in props]
    x, y, width, height = enclosing(boxes + [text.box for text in texts if text.lines], points)
    return Box(x - MARGIN, y - MARGIN, width + 2 * MARGIN, height + 2 * MARGIN)


def _legend(process: Process, badges: list[Badge], has_results: bool) -> list[tuple[str, str]]:
    # With results, colour shows the verdict, and only the line's weight shows the priority.
    style = "weight" if has_results else TESTED
    legend = [(f"{level} {style}", f"{level} priority") for level in Priority]
    legend.append((f"low {UNTESTED}", "in no test"))
    if has_results:
        legend += [(_css_classes(Priority.MEDIUM, verdict), str(verdict)) for verdict in Verdict]
    if process.messages or any(f.kind is FigureKind.MESSAGE_FLOW for f in process.figures):
        legend.append((FigureKind.MESSAGE_FLOW, "message"))
    for kind, meaning in LEGEND.items():
        if any(badge.kind == kind for badge in badges):
            legend.append((kind, meaning))
    return legend


def _css_classes(priority: Priority, state: str) -> str:
    return f"{priority} {state.replace(' ', '-')}"
