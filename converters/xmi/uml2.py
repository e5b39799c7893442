"""UML 2 in XMI 2: the shape that all tools share."""

import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import TypeGuard
from urllib.parse import unquote

from ...core.diagnostics import Code, Diagnostic
from ..activity.elements import Diagram, Edge, Model, Role, Shape, by_container
from ..properties import Properties
from ..rich_text import plain_text
from ..text import tidy
from ..xml import Element, attributes, child, children, line_of, local, text_of
from .stereotypes import Applied, applied
from .syntax2 import first_reference, id_of, index, references, type_of
from .uml2_behaviour import handlers_of, has_alternative_outputs, raised_by, structure_of

_ROLES = {
    name: role
    for role, names in {
        Role.INITIAL: "InitialNode",
        Role.FINAL: "ActivityFinalNode",
        Role.FLOW_FINAL: "FlowFinalNode",
        Role.DECISION: "DecisionNode MergeNode",
        Role.BAR: "ForkNode JoinNode",
        Role.SEND: "SendSignalAction BroadcastSignalAction",
        Role.ACCEPT: "AcceptEventAction AcceptCallAction",
        Role.RAISE: "RaiseExceptionAction",
        Role.OBJECT: (
            "ActivityParameterNode CentralBufferNode DataStoreNode ObjectNode InstanceSpecification"
        ),
        Role.PIN: "InputPin OutputPin ValuePin ActionInputPin Pin ExpansionNode",
        Role.PARTITION: "ActivityPartition",
        Role.REGION: "InterruptibleActivityRegion",
        Role.ACTION: (
            "Activity StructuredActivityNode LoopNode ConditionalNode SequenceNode ExpansionRegion"
        ),
    }.items()
    for name in names.split()
}
_FLOWS = ("ControlFlow", "ObjectFlow", "InterruptFlow")


def read(root: Element, path: str, defined: dict[str, Element] | None = None) -> Model:
    defined = index(root) if defined is None else defined
    flows, groups = _flows_and_groups(defined)
    marks = applied(root)
    edges = {id_of(element): _edge(element, defined, marks) for element in flows}
    containers = {edge.container: defined.get(edge.container) for edge in edges.values()}
    ends = [end for edge in edges.values() for end in (edge.source, edge.target)]
    elements = [defined[end] for end in ends if end in defined]
    for container in containers.values():
        if _is_activity(container):
            elements += _members(container)
    shapes = {}
    for element, shape in _shapes(elements + groups, defined, marks):
        shapes[shape.id] = shape
        _correct_edges(element, edges)
    names = {name: tidy(e.get("name")) for name, e in containers.items() if e is not None}
    views = [
        replace(view, properties=_owners_marks(containers[view.id], marks))
        for view in by_container(edges.values(), shapes, names)
    ]
    return Model(
        shapes, edges, [_with_missing_files(view, containers[view.id], path) for view in views]
    )


def _owners_marks(activity: Element | None, marks: Applied) -> tuple[Properties, ...]:
    """The properties of an activity, and of the activities and use cases that own it."""
    around = [] if activity is None else [activity, *activity.iterancestors()]
    owners = [each for each in around if type_of(each) in ("Activity", "UseCase")]
    return tuple(tuple(marks.get(id_of(each), ())) for each in owners)


def _is_activity(element: Element | None) -> TypeGuard[Element]:
    return element is not None and type_of(element) == "Activity"


def _flows_and_groups(defined: dict[str, Element]) -> tuple[list[Element], list[Element]]:
    """Most of a large export is of no interest, so this looks only at the type attribute."""
    keys = dict.fromkeys(key for e in islice(defined.values(), 1000) for key in attributes(e))
    flows, groups = [], []
    for key in keys:
        if not key.endswith(("}type", ":type")):
            continue
        for element in defined.values():
            kind = element.get(key, "")
            if kind.endswith(_FLOWS):
                flows.append(element)
            elif kind.endswith(("Partition", "ActivityRegion")):
                groups.append(element)
    return flows, groups


def _shapes(
    elements: list[Element], defined: dict[str, Element], marks: Applied
) -> Iterator[tuple[Element, Shape]]:
    """Each element once, and the action of each pin."""
    queue, seen = list(elements), set()
    for element in queue:
        if id_of(element) not in seen:
            seen.add(id_of(element))
            shape = read_shape(element, defined, marks)
            if shape.role is Role.PIN and shape.owner in defined:
                queue.append(defined[shape.owner])
            yield element, shape


def _correct_edges(element: Element, edges: dict[str, Edge]) -> None:
    """A region names the flows that interrupt it. A decision's input is a value, not a way in."""
    for name in references(element, "interruptingEdge"):
        if name in edges:
            edges[name] = replace(edges[name], interrupts=id_of(element))
    if (name := first_reference(element, "decisionInputFlow")) in edges:
        edges[name] = replace(edges[name], carries_objects=True, is_data=True)


def _members(owner: Element) -> Iterator[Element]:
    for element in owner.iterchildren("{*}*"):
        kind = type_of(element)
        is_node = kind in _ROLES or kind.endswith("Action")
        if id_of(element) and is_node and (kind != "Activity" or local(element.tag) == "node"):
            yield element
            yield from _members(element)


def _container(element: Element) -> str:
    """The activity around a flow; failing that, whatever holds it."""
    owners = [owner for owner in element.iterancestors() if id_of(owner)]
    candidates = [owner for owner in owners if _is_activity(owner)] or owners
    return id_of(candidates[0]) if candidates else "model"


def _edge(element: Element, defined: dict[str, Element], marks: Applied) -> Edge:
    name, kind = id_of(element), type_of(element)
    return Edge(
        name,
        first_reference(element, "source"),
        first_reference(element, "target"),
        tidy(element.get("name")),
        _value(child(element, "guard"), defined),
        carries_objects=kind == "ObjectFlow",
        weight=_value(child(element, "weight"), defined),
        interrupts=first_reference(element, "interrupts")
        or ("" if kind == "InterruptFlow" else None),
        container=_container(element),
        properties=tuple(marks.get(name, ())),
        line=line_of(element),
    )


def _value(element: Element | None, defined: dict[str, Element]) -> str:
    if element is None:
        return ""
    kind = type_of(element)
    if (
        kind == "InstanceValue"
        and (instance := defined.get(first_reference(element, "instance"))) is not None
    ):
        return tidy(instance.get("name"))
    for key in ("value", "body", "specification", "symbol"):
        if written := element.get(key) or text_of(child(element, key)):
            return tidy(written)
    # XMI leaves out a value that equals its type's default.
    return {"LiteralBoolean": "false", "LiteralInteger": "0"}.get(kind, "")


def _name_of(reference: str, defined: dict[str, Element]) -> str:
    return tidy(defined[reference].get("name")) if reference in defined else ""


def _type_name(reference: str, defined: dict[str, Element]) -> str:
    """A primitive type, such as String, tells a tester nothing."""
    is_primitive = reference in defined and type_of(defined[reference]) == "PrimitiveType"
    return "" if is_primitive else _name_of(reference, defined)


def read_shape(element: Element, defined: dict[str, Element], marks: Applied) -> Shape:
    name = id_of(element)
    owner = next((above for above in element.iterancestors() if id_of(above)), None)
    events = _events(element, defined)
    is_timer = any(type_of(event) == "TimeEvent" for event in events)
    is_call = type_of(element) == "CallBehaviorAction"
    notes = [_value(note, defined) for note in children(element, "ownedComment")]
    return Shape(
        id=name,
        role=Role.TIMER if is_timer else _role(element, owner),
        name=tidy(element.get("name")) or _name_of(first_reference(element, "represents"), defined),
        owner=_stated_owner(element) or ("" if owner is None else id_of(owner)),
        members=tuple(references(element, "node") + references(element, "containedNode")),
        groups=tuple(
            references(element, "inPartition") + references(element, "inInterruptibleRegion")
        ),
        calls=unquote(first_reference(element, "behavior")) if is_call else "",
        detail=_detail(element, events, defined),
        handlers=handlers_of(element, defined),
        metaclass=type_of(element),
        structure=structure_of(element),
        join_spec=_join_spec(child(element, "joinSpec"), defined),
        raises=raised_by(element, defined),
        has_alternative_outputs=has_alternative_outputs(element, defined),
        is_optional=_value(child(element, "lowerValue"), defined) == "0",
        properties=tuple(marks.get(name, ())),
        documentation="\n".join(map(plain_text, notes)).strip(),
        line=line_of(element),
        data_type=_type_name(first_reference(element, "type"), defined),
        state=", ".join(
            filter(None, (_name_of(s, defined) for s in references(element, "inState")))
        ),
    )


def _join_spec(element: Element | None, defined: dict[str, Element]) -> str:
    """A Boolean literal is what tools write where there is none."""
    is_default = element is None or type_of(element) == "LiteralBoolean"
    return "" if is_default else _value(element, defined)


def _role(element: Element, owner: Element | None) -> Role:
    kind = type_of(element)
    if kind in _ROLES:
        return _ROLES[kind]
    if kind.endswith("Action"):
        return Role.ACTION
    is_in_action = owner is not None and type_of(owner).endswith(("Action", "Node", "Region"))
    return Role.PIN if is_in_action and not kind else Role.OTHER


def _stated_owner(element: Element) -> str:
    region = first_reference(element, "regionAsInput") or first_reference(element, "regionAsOutput")
    return region or first_reference(element, "inStructuredNode")


def _events(action: Element, defined: dict[str, Element]) -> list[Element]:
    names = [first_reference(trigger, "event") for trigger in children(action, "trigger")]
    return [defined[name] for name in names if name in defined]


def _detail(action: Element, events: list[Element], defined: dict[str, Element]) -> str:
    """The signal or time that an action awaits, or what it sends or calls."""
    if not events:
        target = (
            first_reference(action, "signal")
            or first_reference(action, "operation")
            or first_reference(action, "behavior")
        )
        return _name_of(target, defined)
    event = events[-1]
    return (
        _name_of(first_reference(event, "signal"), defined)
        or _value(child(event, "when", "expr"), defined)
        or tidy(event.get("name"))
    )


def _with_missing_files(view: Diagram, activity: Element | None, path: str) -> Diagram:
    """A linked file is only looked for by its name, beside this one. It is never opened."""
    if not _is_activity(activity):
        return view
    warnings: dict[str, Diagnostic] = {}
    for link in activity.iterfind(".//*[@href]"):
        address = unquote(link.get("href", "").partition("#")[0])
        is_on_web = address.startswith(("http:", "https:")) and local(link.tag) != "behavior"
        is_library = is_on_web or address.startswith("pathmap:")
        if not address or is_library or address in warnings:
            continue
        if not os.path.isfile(Path(path).parent / PurePosixPath(address.replace("\\", "/")).name):
            owner = next((id_of(above) for above in link.iterancestors() if id_of(above)), "")
            message = (
                f'it refers to "{tidy(address)}", which is not beside this file. '
                "Export that model too."
            )
            warnings[address] = Diagnostic(Code.MISSING_FILE, owner, message, line_of(link))
    return replace(view, warnings=tuple(warnings.values()))
