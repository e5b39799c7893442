"""The comments, preconditions and postconditions of standard XMI, of either generation."""

from collections.abc import Iterator
from dataclasses import replace

from ..activity.elements import Diagram, Model
from ..annotations import Annotation, Kind
from ..rich_text import plain_text
from ..xml import Element, child, text_of
from . import syntax2, uml1

_CONDITIONS = {
    "precondition": Kind.PRECONDITION,
    "localPrecondition": Kind.PRECONDITION,
    "postcondition": Kind.POSTCONDITION,
    "localPostcondition": Kind.POSTCONDITION,
}


def second_generation(root: Element, model: Model) -> Iterator[Annotation]:
    """A comment that annotates nothing is about its owner."""
    for comment in root.iter("{*}ownedComment"):
        owner = comment.getparent()
        assert owner is not None
        targets = syntax2.references(comment, "annotatedElement") or [syntax2.id_of(owner)]
        yield Annotation(_body(comment), tuple(targets))
    defined = syntax2.index(root)
    activities = dict.fromkeys(edge.container for edge in model.edges.values())
    for name in filter(defined.__contains__, (*activities, *model.shapes)):
        for key, kind in _CONDITIONS.items():
            for rule in filter(defined.__contains__, syntax2.references(defined[name], key)):
                text = _body(child(defined[rule], "specification"))
                yield Annotation(text or plain_text(defined[rule].get("name")), (name,), kind)


def _body(element: Element | None) -> str:
    if element is None:
        return ""
    return plain_text(
        element.get("body") or element.get("value") or text_of(child(element, "body"))
    )


def first_generation(root: Element, model: Model) -> Iterator[Annotation]:
    """Either a comment names its elements, or they name it. UML 1.3 has the text in its name."""
    defined = uml1.index(root)
    targets: dict[str, list[str]] = {}
    for name, element in defined.items():
        if uml1.type_of(element) == "Comment":
            targets.setdefault(name, []).extend(uml1.references(element, "annotatedElement"))
    graphs = dict.fromkeys(edge.container for edge in model.edges.values())
    for name in filter(defined.__contains__, (*graphs, *model.shapes, *model.edges)):
        for comment in filter(targets.__contains__, uml1.references(defined[name], "comment")):
            targets[comment].append(name)
        for key, text in uml1.properties_of(defined[name], defined):
            if key == "documentation":
                yield Annotation(plain_text(text), (name,))
    for name, own in targets.items():
        text = uml1.value(defined[name], "body") or uml1.value(defined[name], "name")
        yield Annotation(plain_text(text), tuple(own))


def in_diagrams(model: Model) -> Model:
    """Give each diagram the annotations of its elements, and those of the activity itself."""
    shown_in: dict[str, list[int]] = {}
    for number, view in enumerate(model.views):
        for name in _elements(view, model):
            shown_in.setdefault(name, []).append(number)
    found: dict[int, list[Annotation]] = {}
    for each in model.annotations:
        for number in {number for name in each.targets for number in shown_in.get(name, ())}:
            found.setdefault(number, []).append(each)
    views = [
        replace(view, annotations=tuple(found.get(number, ())))
        for number, view in enumerate(model.views)
    ]
    return replace(model, views=views, annotations=())


def _elements(view: Diagram, model: Model) -> set[str]:
    edges = [model.edges[name] for name in view.edges]
    names = {name for e in edges for name in (e.id, e.source, e.target, e.container)}
    names.update([view.id], view.shapes)
    for name in list(names):
        names.update(model.listed_in.get(name, ()))
        names.update(model.shapes[name].groups if name in model.shapes else ())
    return names - {""}
