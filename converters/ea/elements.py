"""From what Enterprise Architect says of its elements to activities, whatever file holds it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...core.graphs import reachable
from ...core.model.geometry import Box, Point
from ..activity.elements import Diagram, Edge, Model, Role, Shape
from ..annotations import Annotation
from ..properties import Properties, stereotype_marks
from ..rich_text import plain_text
from ..text import tidy
from .annotations import Constraint, constraints_of, is_note
from .bpmn_profile import bpmn_node

FLOW_TYPES = ("ControlFlow", "ObjectFlow", "InterruptFlow")
# By EA's type and subtype, or else by its type alone.
_ROLES = {
    name: role
    for role, names in {
        Role.ACTION: (
            "Activity Action LoopNode ConditionalNode SequenceNode StructuredActivityNode "
            "ExpansionRegion InteractionOccurrence Interaction UseCase Screen ExceptionHandler"
        ),
        Role.INITIAL: "StateNode100",
        Role.FINAL: "StateNode101",
        Role.FLOW_FINAL: "StateNode102",
        Role.DECISION: "Decision MergeNode",
        Role.BAR: "Synchronization",
        Role.SEND: "Event0 SendSignal BroadcastSignal",
        Role.ACCEPT: "Event AcceptEvent AcceptCall",
        Role.TIMER: "AcceptEventTimer",
        Role.RAISE: "RaiseException",
        Role.OBJECT: "Object ObjectNode CentralBufferNode ActivityParameter Artifact Entity",
        Role.PIN: "ActionPin ExpansionNode",
        Role.PARTITION: "ActivityPartition",
        Role.REGION: "InterruptibleActivityRegion",
    }.items()
    for name in names.split()
}
_METACLASSES = ("ExceptionHandler", "LoopNode", "ConditionalNode", "SequenceNode")
# By the subtype of a StateNode.
_PSEUDOSTATES = {"3": Role.INITIAL, "4": Role.FINAL, "10": Role.DECISION, "11": Role.DECISION}


class Facts(NamedTuple):
    """What EA says of an element or a connector. Each kind of file keeps it elsewhere."""

    own: dict[str, str]  # EA's bookkeeping, under the names of XMI 1.1
    tags: Properties  # the user's
    stereotypes: list[str]
    constraints: tuple[Constraint, ...] = ()
    linked: tuple[str, ...] = ()  # what its note links join it to


class Item(NamedTuple):
    """An element or a connector, as one diagram shows it."""

    subject: str
    box: Box | None
    bends: tuple[Point, ...]
    is_hidden: bool


class Drawing(NamedTuple):
    """One of EA's diagrams, of any kind."""

    id: str
    name: str
    kind: str
    parent: str  # the element whose inside it shows
    items: list[Item]
    package: tuple[str, ...] = ()
    documentation: str = ""
    stereotype: str = ""


def id_of_guid(guid: str) -> str:
    """The id that an export gives to what has this GUID."""
    return "EAID_" + re.sub(r"[^A-Za-z0-9]", "_", guid.strip("{} "))


def box_between(left: float, top: float, right: float, bottom: float) -> Box | None:
    """Some files negate every y."""
    if right <= left or top == bottom:
        return None
    return Box(left, min(abs(top), abs(bottom)), right - left, abs(bottom - top))


def bends_of(path: str, style: str) -> tuple[Point, ...]:
    """From `x:y` pairs, in which y is negated."""
    if re.search("Mode=[12];", style):
        return ()  # a line that EA routes itself still lists the bends that it once had
    return tuple((float(x), -float(y)) for x, y in re.findall(r"(-?\d{1,7}):(-?\d{1,7})", path))


def drawn_with_flows(model: Model, drawings: list[Drawing]) -> list[str]:
    """All that shares a diagram with an end of a flow, but for the flows themselves."""
    ends = {end for edge in model.edges.values() for end in (edge.source, edge.target)}
    found = []
    for drawing in drawings:
        subjects = [item.subject for item in drawing.items]
        if not ends.isdisjoint(subjects):
            found += [name for name in subjects if name not in model.edges]
    return found


def facts_of(own: dict[str, str], tags: Iterable[tuple[str, str]], stereotypes: list[str]) -> Facts:
    def without_notes(value: str) -> str:
        text, _, notes = value.partition("#NOTES#")
        return notes if text == "<memo>" else text  # a long value is kept in the notes

    crossed = re.findall(r"@STEREO;Name=([^;]*);", own.get("$ea_xref_property", ""))
    names = dict.fromkeys([*stereotypes, own.get("stereotype", ""), *crossed])
    values = tuple((key, tidy(without_notes(value))) for key, value in tags)
    return Facts(own, values, [name for name in names if name])


def with_facts(model: Model, facts: dict[str, Facts], drawings: list[Drawing]) -> Model:
    """The model as EA shows it: each diagram with a flow is one process.

    A project and its exports list the same things in different orders, and order decides among
    equally short suites. So all is sorted by id first.
    """
    shapes = {
        name: _shape(shape, facts[name]) if name in facts else shape
        for name, shape in sorted(model.shapes.items())
    }
    edges = {
        name: _edge(edge, facts.get(name))
        for name, edge in sorted(model.edges.items())
        if _is_flow(edge, facts.get(name), shapes)
    }
    shapes |= _pseudostates(edges.values(), shapes, facts)
    views = []
    transitions: set[str] = set()
    for drawing in drawings:
        if drawing.kind.startswith("State"):
            transitions.update(item.subject for item in drawing.items)
        elif (view := _view(drawing, edges, shapes)).edges:
            notes = tuple(_annotations(drawing, view, edges, facts))
            description = plain_text(drawing.documentation)
            view = replace(view, properties=_marks_around(drawing, facts))
            views.append(replace(view, documentation=description, annotations=notes))
    if not views:
        return Model(shapes, edges, [], is_ordered=False)
    transitions.difference_update(*(view.edges for view in views))
    flows = {name: edge for name, edge in edges.items() if name not in transitions}
    return Model(_with_composites(shapes, facts, views), flows, views, is_ordered=False)


def _marks_around(drawing: Drawing, facts: dict[str, Facts]) -> tuple[Properties, ...]:
    """The marks of a diagram, and of what owns it: often an activity, inside a use case."""
    chain = reachable(
        [drawing.parent], lambda name: [facts[name].own.get("owner", "")] if name in facts else []
    )
    owners = [facts[name] for name in chain if name in facts]
    return (
        tuple(stereotype_marks([drawing.stereotype])),
        *((*owner.tags, *stereotype_marks(owner.stereotypes)) for owner in owners),
    )


def _annotations(
    drawing: Drawing, view: Diagram, edges: dict[str, Edge], facts: dict[str, Facts]
) -> Iterator[Annotation]:
    """What is said of the element that owns a diagram, and of those that the diagram shows."""
    ends = {end for name in view.edges for end in (edges[name].source, edges[name].target)}
    if owner := facts.get(drawing.parent):
        yield Annotation(plain_text(owner.own.get("documentation")))
        yield from constraints_of("", owner.constraints)
    for name in filter(facts.__contains__, view.shapes):
        own, linked = facts[name].own, tuple(sorted(facts[name].linked))
        if is_note(own):
            yield Annotation(plain_text(own.get("documentation")), linked)
        elif name in ends:
            yield from constraints_of(name, facts[name].constraints)
    for name in filter(facts.__contains__, sorted(view.edges)):
        yield Annotation(plain_text(facts[name].own.get("documentation")), (name,))


def _pseudostates(
    flows: Iterable[Edge], shapes: dict[str, Shape], facts: dict[str, Facts]
) -> dict[str, Shape]:
    """A state machine's start, end or choice looks like an activity's, and gets used as one."""
    found = {}
    for name in (end for flow in flows for end in (flow.source, flow.target)):
        own = facts[name].own if name in facts and name in shapes else {}
        if own.get("ea_stype") == "StateNode" and own.get("ea_ntype") in _PSEUDOSTATES:
            found[name] = replace(shapes[name], role=_PSEUDOSTATES[own["ea_ntype"]])
    return found


def _with_composites(
    shapes: dict[str, Shape], facts: dict[str, Facts], views: list[Diagram]
) -> dict[str, Shape]:
    """A composite step calls the diagram that it opens, which need not be the first it owns."""
    processes = {view.id for view in views}
    first_owned = {alias: view.id for view in reversed(views) for alias in view.aliases}
    opened = {name: facts[name].own.get("diagram", "") for name in shapes if name in facts}
    return shapes | {
        name: replace(shapes[name], calls=diagram)
        for name, diagram in opened.items()
        if diagram in processes and diagram != first_owned.get(shapes[name].calls)
    }


def _is_flow(edge: Edge, facts: Facts | None, shapes: dict[str, Shape]) -> bool:
    """ArchiMate and state diagrams use the same connectors."""
    if facts and (
        facts.own.get("ea_type", "ControlFlow") not in FLOW_TYPES
        or any("archimate" in s.lower() for s in facts.stereotypes)
    ):
        return False
    return any(
        end not in shapes or shapes[end].role is not Role.OTHER
        for end in (edge.source, edge.target)
    )


def _edge(edge: Edge, facts: Facts | None) -> Edge:
    if facts is None:
        return edge
    tags = {key.lower(): value for key, value in facts.tags}
    guard = edge.guard or tidy(facts.own.get("privatedata2")) or tags.get("conditionexpression", "")
    kind = facts.own.get("ea_type")
    # A flow that was once a state's transition still has its trigger.
    trigger = tidy(facts.own.get("privatedata1")) if kind == "ControlFlow" else ""
    weight = facts.own.get("privatedata3", "")  # or the effect of what was once a transition
    return replace(
        edge,
        weight=edge.weight or (weight if weight.isdecimal() else ""),
        name=edge.name or trigger,
        guard="else" if tags.get("conditiontype") == "Default" else guard,
        carries_objects=kind == "ObjectFlow",
        is_message="MessageFlow" in facts.stereotypes,
        interrupts="" if kind == "InterruptFlow" and not edge.interrupts else edge.interrupts,
        properties=(*facts.tags, *stereotype_marks(facts.stereotypes), *edge.properties),
    )


def _role(shape: Shape, own: dict[str, str]) -> Role:
    kind = own.get("ea_stype", "")
    action = re.search(
        r"@NAME=kind@ENDNAME;@TYPE=ActionKind@ENDTYPE;@VALU=(\w+)", own.get("$ea_xref_property", "")
    )
    if action and action[1] in _ROLES:
        return _ROLES[action[1]]
    if not kind or (kind == "Action" and shape.role is not Role.OTHER):
        return shape.role  # UML's own type says at least as much
    return _ROLES.get(kind + own.get("ea_ntype", ""), _ROLES.get(kind, Role.OTHER))


def _shape(shape: Shape, facts: Facts) -> Shape:
    own = facts.own
    kind = own.get("ea_stype", "")
    owner = "" if own.get("owner", "").startswith("EAPK") else own.get("owner", "")  # a package
    bpmn = bpmn_node(shape.id, facts.stereotypes, facts.tags, owner if kind == "ObjectNode" else "")
    return replace(
        shape,
        name=shape.name or shape.detail or tidy(own.get("classname")),
        role=Role.ACTION if bpmn else _role(shape, own),
        owner=owner or shape.owner,
        calls=shape.calls or _called(facts) or (shape.id if kind == "Activity" else ""),
        properties=(*facts.tags, *stereotype_marks(facts.stereotypes), *shape.properties),
        documentation=plain_text(own.get("documentation")) or shape.documentation,
        data_type=tidy(own.get("classname")),
        bpmn=bpmn,
        metaclass=_metaclass(shape, facts),
        join_spec=shape.join_spec or _custom_property(own, "joinSpec"),
    )


def _metaclass(shape: Shape, facts: Facts) -> str:
    if any(name.lower() == "datastore" for name in facts.stereotypes):
        return "DataStoreNode"
    kind = facts.own.get("ea_stype", "")
    return kind if kind in _METACLASSES else shape.metaclass


def _custom_property(own: dict[str, str], name: str) -> str:
    pattern = rf"@NAME={name}@ENDNAME;@TYPE=[^@]*@ENDTYPE;@VALU=([^@]*)@ENDVALU"
    found = re.search(pattern, own.get("$ea_xref_property", ""))
    return tidy(found[1]) if found else ""


def _called(facts: Facts) -> str:
    """BPMN names the called activity in a tag; UML makes it the action's classifier."""
    for key, value in facts.tags:
        if key.lower() == "calledactivityref" and value.startswith(("{", "EAID_")):
            return id_of_guid(value.removeprefix("EAID_"))
    return facts.own.get("classifier", "")


def _view(drawing: Drawing, edges: dict[str, Edge], shapes: dict[str, Shape]) -> Diagram:
    items = {item.subject: item for item in drawing.items}
    shown = [edge.id for edge in _shown_edges(drawing, edges, shapes)]
    return Diagram(
        id=drawing.id,
        name=drawing.name,
        package=drawing.package,
        edges=tuple(shown),
        shapes=tuple(name for name in sorted(items) if name in shapes),
        aliases=(drawing.parent,) if drawing.parent else (),
        boxes={name: item.box for name, item in items.items() if item.box},
        bends={name: items[name].bends for name in shown if name in items},
    )


def _shown_edges(drawing: Drawing, edges: dict[str, Edge], shapes: dict[str, Shape]) -> list[Edge]:
    drawn = dict.fromkeys(item.subject for item in drawing.items)
    hidden = {item.subject for item in drawing.items if item.is_hidden}

    def is_shown(end: str) -> bool:
        if end in drawn or end not in shapes:
            return True
        return shapes[end].role is Role.PIN and shapes[end].owner in drawn

    listed = [edges[name] for name in drawn if name in edges]
    if not listed and any(name in shapes for name in drawn):
        # A diagram that lists no connector shows all those between its elements.
        listed = [edge for edge in edges.values() if edge.source in drawn and edge.target in drawn]
    return [e for e in listed if e.id not in hidden and is_shown(e.source) and is_shown(e.target)]
