"""Umbrello has no activity in its model, only the drawing of one."""

from collections.abc import Iterator
from dataclasses import replace

from ...core.model.geometry import Box
from ..activity.elements import Diagram, Edge, Model, Role, Shape
from ..annotations import Annotation
from ..rich_text import plain_text
from ..text import tidy
from ..xml import Element, box, line_of, local

# By a widget's tag, and the number of its type where it has one.
_ROLES = {
    "activitywidget0": Role.INITIAL,
    "activitywidget1": Role.ACTION,
    "activitywidget2": Role.FINAL,
    "activitywidget3": Role.FLOW_FINAL,
    "activitywidget4": Role.DECISION,
    "activitywidget5": Role.ACTION,
    "activitywidget6": Role.OBJECT,
    "signalwidget0": Role.SEND,
    "signalwidget1": Role.ACCEPT,
    "signalwidget2": Role.TIMER,
    "forkjoin": Role.BAR,
    "objectnodewidget": Role.OBJECT,
    "pinwidget": Role.PIN,
}
_ACTIVITY_DIAGRAMS = ".//{*}diagram[@type='6']"
_ANCHOR, _FLOW, _EXCEPTION = "513", "515", "516"
_NAME_LABELS = "{*}floatingtext[@role='703']"


def read(root: Element) -> Model:
    model = Model({}, {}, [])
    for diagram in root.iterfind(_ACTIVITY_DIAGRAMS):
        boxes = _add_shapes(diagram, model.shapes)
        edges = _add_edges(diagram, model.edges)
        name, title = diagram.get("xmi.id", ""), tidy(diagram.get("name"))
        view = Diagram(name, title, tuple(edges), tuple(boxes), boxes=boxes)
        description, notes = plain_text(diagram.get("documentation")), tuple(_notes(diagram))
        model.views.append(replace(view, documentation=description, annotations=notes))
    return model


def _notes(diagram: Element) -> Iterator[Annotation]:
    """The notes with what they are anchored to, and the documentation of the other widgets."""
    anchors = [
        (link.get("widgetaid", ""), link.get("widgetbid", ""))
        for link in diagram.iterfind("{*}associations/*")
        if link.get("type") == _ANCHOR
    ]
    for widget in diagram.iterfind("{*}widgets/*"):
        name = widget.get("xmi.id", "")
        if local(widget.tag) == "notewidget":
            targets = [end for ends in anchors if name in ends for end in ends if end != name]
            yield Annotation(plain_text(widget.get("text")), tuple(targets))
        else:
            yield Annotation(plain_text(widget.get("documentation")), (name,))


def _add_shapes(diagram: Element, shapes: dict[str, Shape]) -> dict[str, Box]:
    """Returns their boxes."""
    boxes = {}
    for widget in diagram.iterfind("{*}widgets/*"):
        name, tag = widget.get("xmi.id", ""), local(widget.tag)
        role = _ROLES.get(tag + widget.get("activitytype", widget.get("signaltype", "")))
        if role is None:
            continue
        text = tidy(widget.get(tag.removesuffix("widget") + "name"))
        shapes[name] = Shape(name, role, text, widget.get("widgetaid", ""), line=line_of(widget))
        sizes = [widget.get(key, "").replace(",", ".") for key in ("x", "y", "width", "height")]
        if found := box(*sizes):
            boxes[name] = found
    return boxes


def _add_edges(diagram: Element, edges: dict[str, Edge]) -> list[str]:
    """Returns their ids."""
    added: list[str] = []
    for link in diagram.iterfind("{*}associations/*"):
        if link.get("type") not in (_FLOW, _EXCEPTION):
            continue
        source, target = link.get("widgetaid", ""), link.get("widgetbid", "")
        name = link.get("xmi.id") or f"{source}-{target}"
        if name in edges:
            name += f"-{len(added)}"
        text = "".join(tidy(label.get("text")) for label in link.iterfind(_NAME_LABELS))
        interrupts = "" if link.get("type") == _EXCEPTION else None
        edges[name] = Edge(name, source, target, text, interrupts=interrupts, line=line_of(link))
        added.append(name)
    return added
