"""Where each generation of XMI keeps Enterprise Architect's facts and diagrams."""

import re
from collections.abc import Callable, Container, Iterable
from dataclasses import replace

from ...core.diagnostics import Code, Diagnostic
from ...core.model.geometry import Box
from ...core.model.process import one_line
from ..activity.elements import Edge, Model, Role, Shape, by_container
from ..ea.annotations import Constraint, linked_flows, ties
from ..ea.elements import (
    FLOW_TYPES,
    Drawing,
    Facts,
    Item,
    bends_of,
    box_between,
    drawn_with_flows,
    facts_of,
    with_facts,
)
from ..text import tidy
from ..xml import Element, attributes, child, children, line_of, number
from . import syntax2, uml1, uml2


def first_generation(root: Element) -> Model:
    """XMI 1 has EA's bookkeeping in tagged values, beside the user's."""
    defined = uml1.index(root)
    model = uml1.read(root, defined)
    apart: dict[str, list[Element]] = {}
    for tag in children(root, "XMI.content", "TaggedValue"):
        apart.setdefault(tag.get("modelElement", ""), []).append(tag)
    drawings = [_first_drawing(element, defined) for element in root.iter("{*}Diagram")]
    shapes = dict(model.shapes)
    for name in drawn_with_flows(model, drawings):
        if name in defined:
            shapes[name] = uml1.read_shape(defined[name], defined)
    facts = _with_owners(
        (*shapes, *model.edges, *(each.parent for each in drawings)),
        defined,
        lambda name: _first_facts(defined[name], apart.get(name, []), name in model.edges),
    )
    links = [
        (each.get("source", ""), each.get("target", "")) for each in root.iter("{*}EANoteLink")
    ]
    without_tags = Model(
        {name: replace(shape, properties=()) for name, shape in shapes.items()},
        {name: replace(edge, properties=()) for name, edge in model.edges.items()},
        model.views,
    )
    return _as_shown(without_tags, _with_links(facts, links), drawings)


def _with_owners(
    wanted: Iterable[str], known: Container[str], read: Callable[[str], Facts]
) -> dict[str, Facts]:
    """The facts of some elements, and of all that own them."""
    facts: dict[str, Facts] = {}
    for name in wanted:
        while name in known and name not in facts:
            facts[name] = read(name)
            name = facts[name].own.get("owner", "")
    return facts


def _with_links(facts: dict[str, Facts], links: list[tuple[str, str]]) -> dict[str, Facts]:
    """`links` are between elements. A note itself names the flows that it is attached to."""
    tied = ties(links)
    found = {}
    for name, each in facts.items():
        flows = linked_flows(each.own.get("relatedlinks", ""))
        found[name] = each._replace(linked=(*tied.get(name, ()), *flows))
    return found


def _as_shown(model: Model, facts: dict[str, Facts], drawings: list[Drawing]) -> Model:
    """An export can be made without diagrams."""
    shown = with_facts(model, facts, drawings)
    if shown.views or not shown.edges:
        return shown
    names = {view.id: view.name for view in model.views}
    message = (
        "the export has no diagram of these flows, so each container is one process. "
        "Export with diagrams."
    )
    return replace(
        shown,
        views=by_container(shown.edges.values(), shown.shapes, names),
        warnings=(Diagnostic(Code.NO_DIAGRAM, "", message),),
    )


def _package(package: str, parent: str, defined: dict[str, Element]) -> tuple[str, ...]:
    """The exported packages around a diagram, and then the element that owns it."""
    inner = defined.get(package)
    around = [] if inner is None else [*reversed(list(inner.iterancestors())), inner]
    holders = [e for e in around if "Package" in (uml1.type_of(e), syntax2.type_of(e))]
    holders += [defined[parent]] if parent in defined else []
    return tuple(name for holder in holders if (name := one_line(tidy(holder.get("name")))))


def _pair(tag: Element) -> tuple[str, str]:
    return tag.get("tag", ""), tag.get("value", "")


def _first_facts(element: Element, apart: list[Element], is_flow: bool) -> Facts:
    """On an element, only the user's tags have ids. On a flow, nothing tells them from EA's."""
    inside = list(uml1.parts(element, "taggedValue"))
    own = dict(_pair(tag) for tag in inside if not tag.get("xmi.id"))
    own.setdefault("ea_stype", element.get("UMLType", ""))  # a stub for what was not exported
    users = [tag for tag in inside if tag.get("xmi.id") or is_flow] + apart
    stereotypes = [uml1.value(item, "name") for item in uml1.parts(element, "stereotype")]
    constraints = tuple(map(_first_constraint, uml1.parts(element, "constraint")))
    return facts_of(own, map(_pair, users), stereotypes)._replace(constraints=constraints)


def _first_constraint(element: Element) -> Constraint:
    tags = dict(map(_pair, uml1.parts(element, "taggedValue")))
    return Constraint(element.get("name", ""), tags.get("type", ""), tags.get("description", ""))


def _first_drawing(element: Element, defined: dict[str, Element]) -> Drawing:
    tags = dict(map(_pair, uml1.parts(element, "taggedValue")))
    return Drawing(
        id=element.get("xmi.id", ""),
        name=tidy(element.get("name")),
        kind=element.get("diagramType", ""),
        parent=tags.get("parent", ""),
        items=[_item(item) for item in element.iter("{*}DiagramElement")],
        package=_package(tags.get("package", ""), tags.get("parent", ""), defined),
        documentation=tags.get("documentation", ""),
        stereotype=tags.get("stereotype", ""),
    )


def second_generation(root: Element, path: str) -> Model:
    """XMI 2 has standard UML first, and all that is EA's own in an extension."""
    defined = syntax2.index(root)
    model = uml2.read(root, path, defined)
    connectors = list(children(root, "Extension", "connectors", "connector"))
    elements = [*children(root, "Extension", "elements", "element"), *connectors]
    described = {syntax2.reference_of(element): element for element in elements}
    edges = dict(model.edges)
    for connector in connectors:
        if syntax2.reference_of(connector) not in edges and (edge := _connector(connector)):
            edges[edge.id] = edge
    model = replace(model, edges=edges)
    drawings = [
        _second_drawing(e, defined) for e in children(root, "Extension", "diagrams", "diagram")
    ]
    shapes = dict(model.shapes)
    for name in drawn_with_flows(model, drawings):
        if name not in shapes and name in defined:
            shapes[name] = uml2.read_shape(defined[name], defined, {})
        elif name not in shapes and name in described:
            shapes[name] = Shape(name, Role.OTHER, tidy(described[name].get("name")))
    wanted = (*shapes, *edges, *(each.parent for each in drawings))
    facts = _with_owners(wanted, described, lambda name: _second_facts(described[name]))
    links = [(each.get("start", ""), each.get("end", "")) for each in root.iter("{*}NoteLink")]
    for comment in root.iter("{*}ownedComment"):
        targets = syntax2.references(comment, "annotatedElement")
        links += [(syntax2.id_of(comment), target) for target in targets]
    return _as_shown(replace(model, shapes=shapes), _with_links(facts, links), drawings)


def _settings(element: Element, name: str) -> dict[str, str]:
    found = child(element, name)
    return {} if found is None else attributes(found)


def _second_facts(element: Element) -> Facts:
    given = _settings(element, "properties") | _settings(element, "extendedProperties")
    renamed = {
        "$ea_xref_property": _settings(element, "xrefs").get("value", ""),
        "ea_stype": given.get("sType", ""),
        "ea_ntype": given.get("nType", ""),
    }
    tags = [(tag.get("name", ""), tag.get("value", "")) for tag in children(element, "tags", "tag")]
    if note := _settings(element, "documentation").get("value"):  # a connector's
        given["documentation"] = note
    constraints = [
        Constraint(each.get("name", ""), each.get("type", ""), each.get("description", ""))
        for each in children(element, "constraints", "constraint")
    ]
    facts = facts_of(given | _settings(element, "model") | renamed, tags, [])
    return facts._replace(constraints=tuple(constraints))


def _connector(element: Element) -> Edge | None:
    """A flow that only the extension has."""
    ends = [*children(element, "source"), *children(element, "target")]
    if len(ends) != 2 or _settings(element, "properties").get("ea_type") not in FLOW_TYPES:
        return None
    name, source, target = map(syntax2.reference_of, (element, *ends))
    text = tidy(element.get("name"))
    return Edge(name, source, target, text, container="model", line=line_of(element))


def _second_drawing(element: Element, defined: dict[str, Element]) -> Drawing:
    place = _settings(element, "model")
    return Drawing(
        id=syntax2.id_of(element),
        name=tidy(_settings(element, "properties").get("name")),
        kind=_settings(element, "properties").get("type", ""),
        parent=place.get("parent", ""),
        items=[_item(item) for item in children(element, "elements", "element")],
        package=_package(place.get("package", ""), place.get("parent", ""), defined),
        documentation=_settings(element, "properties").get("documentation", ""),
        stereotype=_settings(element, "properties").get("stereotype", ""),
    )


def _item(element: Element) -> Item:
    geometry, style = element.get("geometry", ""), element.get("style", "")
    return Item(
        subject=element.get("subject", ""),
        box=_box(geometry),
        bends=bends_of(geometry.partition("Path=")[2], style),
        is_hidden="Hidden=1" in style,
    )


def _box(geometry: str) -> Box | None:
    given = dict(re.findall(r"\b(Left|Top|Right|Bottom)=([^;]*)", geometry))
    sides = [number(given.get(side)) for side in ("Left", "Top", "Right", "Bottom")]
    known = [side for side in sides if side is not None]
    return box_between(*known) if len(known) == 4 else None


def facts_and_package(
    element: Element, apart: list[Element], defined: dict[str, Element]
) -> tuple[Facts, tuple[str, ...]]:
    """Of an element of XMI 1, or of one in the extension of XMI 2."""
    facts = _first_facts(element, apart, False) if element.get("xmi.id") else _second_facts(element)
    return facts, _package(facts.own.get("package", ""), "", defined)
