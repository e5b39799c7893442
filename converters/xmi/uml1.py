"""UML 1.x in XMI 1.x, which spells an activity as a state machine."""

from collections.abc import Iterator
from dataclasses import replace

from ..activity.elements import Edge, Model, Role, Shape, by_container
from ..properties import Properties, stereotype_marks
from ..text import tidy
from ..xml import Element, first_by, line_of, local

_ROLES = {
    **dict.fromkeys(
        ("ActionState", "CallState", "SubactivityState", "SimpleState", "CompositeState", "State"),
        Role.ACTION,
    ),
    "FinalState": Role.FINAL,
    "ObjectFlowState": Role.OBJECT,
    "Partition": Role.PARTITION,
}
PSEUDOSTATES = {
    "initial": Role.INITIAL,
    "final": Role.FINAL,
    **dict.fromkeys(("junction", "branch", "choice"), Role.DECISION),
    **dict.fromkeys(("fork", "join"), Role.BAR),
}
_STATES = (*_ROLES, "Pseudostate", "PseudoState")
_GRAPHS = ("ActivityGraph", "ActivityModel")
_CONCURRENT = "it is a composite state with concurrent regions"


def type_of(element: Element) -> str:
    """The last part of a name such as UML:Transition.source, or XMI 1.0's long ones."""
    return local(element.tag).rpartition(".")[2]


def parts(element: Element, name: str) -> Iterator[Element]:
    for holder in element:
        if type_of(holder) == name:
            yield from holder.iterchildren("{*}*")


def value(element: Element, name: str) -> str:
    written = (
        holder.get("xmi.value") or holder.text for holder in element if type_of(holder) == name
    )
    return tidy(element.get(name) or next(written, ""))


def references(element: Element, name: str) -> list[str]:
    found = [part.get("xmi.idref") or part.get("xmi.id") or "" for part in parts(element, name)]
    return element.get(name, "").split() + found


def _first(texts: list[str]) -> str:
    return texts[0] if texts else ""


def index(root: Element) -> dict[str, Element]:
    return first_by(root, "xmi.id")


def read(root: Element, defined: dict[str, Element] | None = None) -> Model:
    defined = index(root) if defined is None else defined
    graphs = {
        name: element for name, element in defined.items() if str(element.tag).endswith(_GRAPHS)
    }
    edges, elements = {}, []
    for container, graph in graphs.items():
        for element in graph.iter("{*}*"):
            name = element.get("xmi.id")
            if name and type_of(element) == "Transition":
                edges[name] = _edge(element, container, defined)
            elif name and type_of(element) in _STATES:
                elements.append(element)
    for edge in edges.values():
        elements += [defined[end] for end in (edge.source, edge.target) if end in defined]
    shapes = {e.get("xmi.id", ""): read_shape(e, defined) for e in dict.fromkeys(elements)}
    names = {name: value(graph, "name") for name, graph in graphs.items()}
    marks = {name: (properties_of(graph, defined),) for name, graph in graphs.items()}
    views = by_container(edges.values(), shapes, names)
    return Model(shapes, edges, [replace(v, properties=marks.get(v.id, ())) for v in views])


def _targets(element: Element, name: str, defined: dict[str, Element]) -> list[Element]:
    inner = [defined.get(part.get("xmi.idref", ""), part) for part in parts(element, name)]
    return [defined[ref] for ref in element.get(name, "").split() if ref in defined] + inner


def _name(element: Element) -> str:
    """An element in another file shows its name only at the end of a path."""
    paths = (link.get("referentPath") for link in element.iter("{*}*") if link.get("referentPath"))
    return value(element, "name") or tidy(next(paths, "")).rpartition("::")[2]


def properties_of(element: Element, defined: dict[str, Element]) -> Properties:
    found = []
    for tag in parts(element, "taggedValue"):
        key = (
            value(tag, "tag")
            or value(tag, "name")
            or "".join(map(_name, _targets(tag, "type", defined)))
        )
        found.append((key, value(tag, "value") or value(tag, "dataValue")))
    names = list(map(_name, _targets(element, "stereotype", defined)))
    return (*found, *(("stereotype", name) for name in names), *stereotype_marks(names))


def _edge(element: Element, container: str, defined: dict[str, Element]) -> Edge:
    source, target = (_first(references(element, end)) for end in ("source", "target"))
    bodies = [
        value(e, "body")
        for guard in _targets(element, "guard", defined)
        for e in parts(guard, "expression")
    ]
    return Edge(
        element.get("xmi.id", ""),
        source,
        target,
        value(element, "name") or "".join(map(_name, _targets(element, "trigger", defined))),
        _first(bodies),
        carries_objects=any(
            end in defined and type_of(defined[end]) == "ObjectFlowState"
            for end in (source, target)
        ),
        container=container,
        properties=properties_of(element, defined),
        line=line_of(element),
    )


def read_shape(element: Element, defined: dict[str, Element]) -> Shape:
    kind = type_of(element)
    role = (
        PSEUDOSTATES.get(value(element, "kind"), Role.INITIAL)
        if kind.lower() == "pseudostate"
        else _ROLES.get(kind, Role.OTHER)
    )
    owner = next(
        (above.get("xmi.id", "") for above in element.iterancestors() if above.get("xmi.id")), ""
    )
    holder = element.getparent()
    data_type, state = _type_and_state(element, defined)
    return Shape(
        element.get("xmi.id", ""),
        Role.OTHER if holder is not None and type_of(holder) == "top" else role,
        value(element, "name") or _entry_action(element),
        owner,
        members=tuple(references(element, "contents")),
        groups=tuple(references(element, "partition")),
        calls=_first(references(element, "submachine")),
        properties=properties_of(element, defined),
        unsupported=_CONCURRENT if value(element, "isConcurrent") == "true" else "",
        line=line_of(element),
        data_type=data_type,
        state=state,
    )


def _type_and_state(element: Element, defined: dict[str, Element]) -> tuple[str, str]:
    """An object's type is a class, or a "classifier in state" that names a class and states."""
    for kind in _targets(element, "type", defined):
        classes = _targets(kind, "type", defined) or [kind]
        return _name(classes[0]), ", ".join(map(_name, _targets(kind, "inState", defined)))
    return "", ""


def _entry_action(state: Element) -> str:
    """What a state does. Some tools show this, and leave the state without a name."""
    action = next(parts(state, "entry"), None)
    if action is None:
        return ""
    script = next(parts(action, "script"), action)
    return value(script, "body") or _name(action)
