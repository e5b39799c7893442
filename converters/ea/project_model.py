"""From a project's rows to the same facts, under the same ids, as its XMI export has."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ...core.graphs import reachable
from ...core.model.geometry import Box
from ...core.model.process import one_line
from ..activity.elements import Edge, Model, Role, Shape
from ..text import tidy
from .annotations import Constraint, linked_flows, ties
from .elements import Drawing, Facts, Item, bends_of, box_between, facts_of, id_of_guid, with_facts
from .tables import Connector, Diagram, Element, Link, Placing, Reference, Tables, Tag

Ids = dict[int, str]  # the id in XMI for each row's number


def model_of(tables: Tables) -> Model:
    element_ids = _ids(tables.elements, "element")
    flow_ids = _ids(tables.connectors, "connector")
    diagram_ids = _ids(tables.diagrams, "diagram")
    references = defaultdict(list)
    for reference in tables.references:
        references[reference.owner.lower()].append(reference)

    shapes, edges, facts = {}, {}, {}
    names = {row.id: row.name for row in tables.elements}
    tags = _tags(tables.element_tags)
    constraints, linked = _constraints(tables), _linked(tables, element_ids, flow_ids)
    for element in tables.elements:
        name = element_ids[element.id]
        shapes[name] = Shape(name, Role.OTHER, tidy(element.name))
        own = {
            "ea_stype": element.type,
            "ea_ntype": str(element.subtype),
            "stereotype": element.stereotype,
            "documentation": element.note,
            "owner": element_ids.get(element.parent, ""),
            "classifier": element_ids.get(element.classifier, ""),
            "classname": names.get(element.classifier, ""),
            "diagram": diagram_ids.get(element.diagram, "") if element.subtype == 8 else "",
        }
        facts[name] = _facts(
            own, tags.get(element.id, ()), references.get(element.guid.lower(), ())
        )._replace(constraints=constraints.get(element.id, ()), linked=tuple(linked.get(name, ())))
    tags = _tags(tables.connector_tags)
    for flow in tables.connectors:
        name = flow_ids[flow.id]
        source, target = element_ids.get(flow.source, ""), element_ids.get(flow.target, "")
        edges[name] = Edge(name, source, target, tidy(flow.name), container="model")
        own = {
            "ea_type": flow.type,
            "stereotype": flow.stereotype,
            "privatedata1": flow.trigger,
            "privatedata2": flow.guard,
            "privatedata3": flow.weight,
            "documentation": flow.note,
        }
        facts[name] = _facts(own, tags.get(flow.id, ()), references.get(flow.guid.lower(), ()))

    items = _items(tables, element_ids, flow_ids)
    packages = _packages(tables)
    drawings = []
    for diagram in tables.diagrams:
        if shown := items.get(diagram.id):
            for lane, box in _swimlanes(diagram, references.get(diagram.guid.lower(), ()), shown):
                shapes[lane.id] = lane
                shown.append(Item(lane.id, box, (), False))
            name, parent = diagram_ids[diagram.id], element_ids.get(diagram.parent, "")
            title, package = tidy(diagram.name), packages[diagram.id]
            drawings.append(
                Drawing(
                    name,
                    title,
                    diagram.type,
                    parent,
                    shown,
                    package,
                    diagram.note,
                    diagram.stereotype,
                )
            )
    return with_facts(Model(shapes, edges, []), facts, drawings)


def _ids(rows: Sequence[Element | Connector | Diagram], kind: str) -> Ids:
    """A row goes by its number if its GUID is missing, or is an earlier row's too."""
    ids: Ids = {}
    taken = {id_of_guid("")}
    for row in rows:
        name = id_of_guid(row.guid)
        ids[row.id] = f"{kind}_{row.id}" if name in taken else name
        taken.add(name)
    return ids


def _tags(rows: list[Tag]) -> dict[int, list[tuple[str, str]]]:
    found = defaultdict(list)
    for tag in rows:
        found[tag.owner].append((tag.name, tag.notes if tag.value == "<memo>" else tag.value))
    return found


def _constraints(tables: Tables) -> dict[int, tuple[Constraint, ...]]:
    found = defaultdict(list)
    for row in tables.constraints:
        found[row.owner].append(Constraint(row.name, row.type, row.description))
    return {owner: tuple(own) for owner, own in found.items()}


def _linked(tables: Tables, element_ids: Ids, flow_ids: Ids) -> dict[str, list[str]]:
    """The elements and the flows that each note is attached to."""
    flows = {str(number): name for number, name in flow_ids.items()}
    links = [
        (element_ids.get(row.source, ""), element_ids.get(row.target, ""))
        for row in tables.note_links
    ]
    for row in tables.elements:
        links += [(element_ids[row.id], flows.get(flow, "")) for flow in linked_flows(row.links)]
    return ties(links)


def _facts(
    own: dict[str, str], tags: Iterable[tuple[str, str]], references: Iterable[Reference]
) -> Facts:
    own["$ea_xref_property"] = "".join(reference.description for reference in references)
    return facts_of({key: value for key, value in own.items() if value}, tags, [])


def _items(tables: Tables, element_ids: Ids, flow_ids: Ids) -> dict[int, list[Item]]:
    """What each diagram shows, if that includes a flow.

    EA draws a connector wherever both its ends are. It has a row there only once it is laid out.
    """
    leaving = defaultdict(list)
    for flow in tables.connectors:
        leaving[flow.source].append(flow)
    placings: dict[int, dict[int, Placing]] = defaultdict(dict)
    for placing in tables.placings:
        if placing.element in element_ids:
            placings[placing.diagram][placing.element] = placing
    links: dict[int, dict[int, Link]] = defaultdict(dict)
    for link in tables.links:
        if link.connector in flow_ids:
            links[link.diagram][link.connector] = link

    items = {}
    for diagram, placed in placings.items():
        lines = links[diagram]
        for flow in (flow for element in placed for flow in leaving[element]):
            if flow.target in placed:
                lines.setdefault(flow.id, Link(diagram, flow.id, 0, "", ""))
        if lines:
            items[diagram] = [_box(element_ids[name], row) for name, row in placed.items()]
            items[diagram] += [_line(flow_ids[name], row) for name, row in lines.items()]
    return items


def _box(name: str, row: Placing) -> Item:
    return Item(
        name, box_between(*map(float, (row.left, row.top, row.right, row.bottom))), (), False
    )


def _line(name: str, row: Link) -> Item:
    return Item(name, None, bends_of(row.path, row.style), bool(row.hidden))


def _swimlanes(
    diagram: Diagram, references: Iterable[Reference], shown: list[Item]
) -> Iterator[tuple[Shape, Box]]:
    """The stripes that a diagram can have in place of partitions. Each knows only its width."""
    boxes = [item.box for item in shown if item.box]
    right = max((box.x + box.width for box in boxes), default=0) + 20
    bottom = max((box.y + box.height for box in boxes), default=0) + 20
    is_horizontal = "orientation=1" in diagram.swimlanes
    start = 0.0
    for row in references:
        if row.type == "swimlane" and (stated := re.search(r"\bSW=(\d{1,7})", row.settings)):
            width = float(stated[1])
            box = Box(0, start, right, width) if is_horizontal else Box(start, 0, width, bottom)
            yield Shape(id_of_guid(row.guid), Role.PARTITION, tidy(row.name)), box
            start += width


def _packages(tables: Tables) -> dict[int, tuple[str, ...]]:
    """The way to each diagram in EA's browser: packages, then the elements that own it."""
    packages = {row.id: (row.name, row.parent) for row in tables.packages}
    elements = {row.id: (row.name, row.parent) for row in tables.elements}
    return {
        row.id: (*_path_to(row.package, packages), *_path_to(row.parent, elements))
        for row in tables.diagrams
    }


def _path_to(row: int, tree: dict[int, tuple[str, int]]) -> list[str]:
    chain = reachable([row], lambda inner: [tree[inner][1]] if inner in tree else [])
    names = [one_line(tidy(tree[inner][0])) for inner in reversed(chain) if inner in tree]
    return [name for name in names if name]


def described_elements(tables: Tables) -> dict[int, tuple[str, Facts, tuple[str, ...]]]:
    """The id, the marks and notes, and the packages of each element, by its row's number."""
    ids, tags = _ids(tables.elements, "element"), _tags(tables.element_tags)
    packages = {row.id: (row.name, row.parent) for row in tables.packages}
    references = defaultdict(list)
    for reference in tables.references:
        references[reference.owner.lower()].append(reference)
    constraints = _constraints(tables)
    found = {}
    for row in tables.elements:
        own = {"stereotype": row.stereotype, "documentation": row.note}
        facts = _facts(own, tags.get(row.id, ()), references[row.guid.lower()])
        facts = facts._replace(constraints=constraints.get(row.id, ()))
        found[row.id] = ids[row.id], facts, tuple(_path_to(row.package, packages))
    return found
