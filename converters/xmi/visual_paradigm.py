"""Visual Paradigm: control nodes are pseudostates, and only a diagram says what is one process."""

from dataclasses import replace

from ...core.model.geometry import Box, Point
from ..activity.elements import Diagram, Model, Role, Shape
from ..properties import Properties, stereotype_marks
from ..text import tidy
from ..xml import Element, box, child, children, number
from . import syntax2, uml1
from .adjustments import stereotype_name, with_properties


def adjusted(model: Model, root: Element) -> Model:
    defined = syntax2.index(root)
    shapes = {name: _shape(shape, defined[name]) for name, shape in model.shapes.items()}
    model = replace(model, shapes=shapes)
    diagrams = root.iterfind(".//{*}Diagram[@diagramType='ActivityDiagram']")
    views = [_view(diagram, model) for diagram in diagrams]
    model = replace(model, views=[view for view in views if view.edges] or model.views)
    return with_properties(model, defined, _properties)


def _shape(shape: Shape, element: Element) -> Shape:
    if syntax2.type_of(element) != "Pseudostate":
        return shape
    if child(element, "Extension", "flowFinalNode") is not None:
        return replace(shape, role=Role.FLOW_FINAL)
    return replace(shape, role=uml1.PSEUDOSTATES.get(element.get("kind", "initial"), Role.OTHER))


def _view(diagram: Element, model: Model) -> Diagram:
    boxes: dict[str, Box] = {}
    bends: dict[str, tuple[Point, ...]] = {}
    for item in diagram.iterfind(".//*[@subject]"):
        subject, geometry = item.get("subject", ""), item.get("geometry", "")
        if subject in model.edges:
            bends[subject] = _points(geometry)
        elif found := box(*geometry.split(",")):
            boxes[subject] = found
    drawn = tuple(name for name in boxes if name in model.shapes)
    bottom = max((found.y + found.height for found in boxes.values()), default=0)
    for name in drawn:
        header = boxes[name]  # of a partition, only the header's box is given
        if model.shapes[name].role is Role.PARTITION and header.width > header.height:
            boxes[name] = header._replace(height=bottom - header.y)
    title = tidy(diagram.get("name"))
    return Diagram(syntax2.id_of(diagram), title, tuple(bends), drawn, boxes=boxes, bends=bends)


def _points(geometry: str) -> tuple[Point, ...]:
    points = []
    for pair in geometry.split(";"):
        first, _, second = pair.partition(",")
        x, y = number(first), number(second)
        if x is not None and y is not None:
            points.append((x, y))
    return tuple(points)


def _properties(extension: Element, defined: dict[str, Element]) -> Properties:
    values = []
    for reference in extension.iter("{*}modelRef"):
        tag = defined.get(reference.get("value", ""))
        if tag is not None and syntax2.type_of(tag) == "TaggedValue":
            values.append((tag.get("tag", ""), tag.get("value", "")))
    names = [stereotype_name(item, defined) for item in children(extension, "appliedStereotype")]
    return (*values, *stereotype_marks(names))
