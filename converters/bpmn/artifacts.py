"""What a diagram shows around a process: other pools, message flows, annotations and data."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.model.execution import TaskDetails
from ...core.model.geometry import Box, Figure, FigureKind, enclosing
from ...core.model.process import Node, NodeKind, Process, usual_branching
from ..text import tidy
from ..xml import Element, child, local, text_of
from .diagram import Layout
from .elements import id_of, settings

# Each process of a file carries the others' shapes. Beyond this many, their pools stay empty.
MAX_NEIGHBOURS = 300

_KINDS = {
    "participant": FigureKind.POOL,
    "lane": FigureKind.LANE,
    "group": FigureKind.GROUP,
    "textAnnotation": FigureKind.ANNOTATION,
    **dict.fromkeys(
        ("dataObject", "dataObjectReference", "dataInput", "dataOutput"), FigureKind.DATA_OBJECT
    ),
    **dict.fromkeys(("dataStore", "dataStoreReference"), FigureKind.DATA_STORE),
    "messageFlow": FigureKind.MESSAGE_FLOW,
    "association": FigureKind.ASSOCIATION,
    **dict.fromkeys(
        ("dataInputAssociation", "dataOutputAssociation"), FigureKind.DIRECTED_ASSOCIATION
    ),
}
# Where a figure without a name of its own finds one.
_REFERENCES = ("messageRef", "dataObjectRef", "dataStoreRef", "categoryValueRef", "processRef")
_NAMED = ("message", "dataObject", "dataStore", "categoryValue", "process")


def with_scenery(processes: Sequence[Process], root: Element, layout: Layout) -> list[Process]:
    """Give each process all else that is in the drawings in which it has a node."""
    drawn_in: dict[int, list[Process]] = {}  # by the number of the drawing
    for process in processes:
        for plane in _planes(process, layout):
            drawn_in.setdefault(plane, []).append(process)
    strays = {plane: _strays(found, plane, layout) for plane, found in drawn_in.items()}
    stray_lanes = {lane for found in strays.values() for p in found.values() for lane in p.lane}
    figures: dict[int, dict[str, Figure]] = {}  # and then by id
    for name, figure in _figures(root, layout):
        if name not in stray_lanes:
            figures.setdefault(layout.planes[name], {})[name] = figure

    def completed(process: Process) -> Process:
        around: list[Figure] = []
        neighbours: list[Node] = []
        for plane in _planes(process, layout):
            if process.id in strays[plane]:
                continue
            around += [f for name, f in figures.get(plane, {}).items() if name not in process.lane]
            others = [other for other in drawn_in[plane] if other is not process]
            others = [other for other in others if other.id not in strays[plane]]
            if sum(len(other.nodes) for other in others) <= MAX_NEIGHBOURS:
                for other in others:
                    neighbours += _outlines(other, plane, layout)
                    around += _flows(other, plane, layout)
        return replace(process, figures=tuple(around), neighbours=tuple(neighbours))

    return [completed(process) for process in processes]


def _planes(process: Process, layout: Layout) -> list[int]:
    return sorted({layout.planes[node.id] for node in process.nodes if node.box})


def _strays(processes: list[Process], plane: int, layout: Layout) -> dict[str, Process]:
    """Bizagi puts separate diagrams on top of each other. Messages tell which belong together."""
    if len(processes) < 2:
        return {}
    extents = _extents(processes, plane, layout)
    return {
        process.id: process
        for process in processes
        if process.id in extents
        and not any(node.sends or node.awaits for node in process.nodes)
        and sum(extents[process.id].overlaps(other) for other in extents.values()) > 1
    }


def _extents(processes: list[Process], plane: int, layout: Layout) -> dict[str, Box]:
    """The box round each process in a drawing, except for one that is drawn inside its call."""
    extents, calls = {}, []
    for process in processes:
        drawn = [node for node in process.nodes if layout.planes.get(node.id) == plane]
        extents[process.id] = enclosing([node.box for node in drawn if node.box])
        calls += [node.box for node in drawn if node.box and node.kind is NodeKind.CALL]
    return {
        name: box
        for name, box in extents.items()
        if not any(call.holds(box.centre) and call.width > box.width for call in calls)
    }


def _figures(root: Element, layout: Layout) -> Iterator[tuple[str, Figure]]:
    names = {
        id_of(element): tidy(element.get("name") or element.get("value"))
        for element in root.iter(*(f"{{*}}{tag}" for tag in _NAMED))
    }
    for element in root.iter(*(f"{{*}}{tag}" for tag in _KINDS)):
        name, kind = id_of(element), _KINDS[local(element.tag)]
        if element.get("associationDirection") in ("One", "Both"):
            kind = FigureKind.DIRECTED_ASSOCIATION
        box, points = layout.boxes.get(name), layout.points.get(name, ())
        figure = Figure(kind, _text(element, names), box, points, layout.labels.get(name))
        if figure.is_drawn:
            yield name, figure


def _text(element: Element, names: dict[str, str]) -> str:
    referred = (names.get(local(element.get(key)), "") for key in _REFERENCES)
    text = tidy(text_of(child(element, "text")) or element.get("name"))
    text = text or next(filter(None, referred), "")
    state = settings(child(element, "dataState")).get("name", "")
    return text if state in text else f"{text} [{state}]".strip()


def _outlines(process: Process, plane: int, layout: Layout) -> Iterator[Node]:
    """The nodes in a drawing, with no more than their shapes show."""
    for node in process.nodes:
        if node.box and layout.planes[node.id] == plane:
            yield Node(
                id=node.id,
                name=node.name,
                kind=node.kind,
                split=usual_branching(node.kind),
                join=usual_branching(node.kind),
                trigger=node.trigger,
                interrupting=node.interrupting,
                triggered_by_event=node.triggered_by_event,
                ad_hoc=node.ad_hoc,
                compensates=node.compensates,
                loop=node.loop,
                box=node.box,
                label_box=node.label_box,
                task=TaskDetails(node.task.type),
            )


def _flows(process: Process, plane: int, layout: Layout) -> Iterator[Figure]:
    for flow in process.flows:
        if flow.points and layout.planes.get(flow.id) == plane:
            yield Figure(FigureKind.SEQUENCE_FLOW, flow.name, None, flow.points, flow.label_box)
