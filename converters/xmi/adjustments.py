"""What the readers for several tools share, as they adjust a standard model."""

from collections.abc import Callable
from dataclasses import replace

from ..activity.elements import Edge, Model, Shape
from ..properties import Properties, stereotype_marks
from ..text import tidy
from ..xml import Element, attributes, children, local


def decoded(model: Model, decode: Callable[[str], str]) -> Model:
    """StarUML and Astah encode text as in a URL."""

    def text(coded: str) -> str:
        return tidy(decode(coded))

    def pairs(properties: Properties) -> Properties:
        found = [(text(key), text(value)) for key, value in properties]
        return (*found, *stereotype_marks(value for key, value in found if key == "stereotype"))

    def shape(coded: Shape) -> Shape:
        name, detail = text(coded.name), text(coded.detail)
        return replace(
            coded,
            name=name,
            detail=detail,
            properties=pairs(coded.properties),
            data_type=text(coded.data_type),
            state=text(coded.state),
        )

    def edge(coded: Edge) -> Edge:
        name, guard = text(coded.name), text(coded.guard)
        return replace(coded, name=name, guard=guard, properties=pairs(coded.properties))

    return Model(
        {name: shape(coded) for name, coded in model.shapes.items()},
        {name: edge(coded) for name, coded in model.edges.items()},
        [
            replace(view, name=text(view.name), properties=tuple(map(pairs, view.properties)))
            for view in model.views
        ],
        annotations=tuple(each._replace(text=text(each.text)) for each in model.annotations),
    )


def with_properties(
    model: Model,
    defined: dict[str, Element],
    read: Callable[[Element, dict[str, Element]], Properties],
) -> Model:
    """Add what `read` finds in each element's extensions."""

    def more(name: str) -> Properties:
        found: Properties = ()
        for extension in children(defined[name], "Extension"):
            found += read(extension, defined)
        return found

    return replace(
        model,
        shapes={n: replace(s, properties=s.properties + more(n)) for n, s in model.shapes.items()},
        edges={n: replace(e, properties=e.properties + more(n)) for n, e in model.edges.items()},
        views=[
            replace(v, properties=(more(v.id), *v.properties)) if v.id in defined else v
            for v in model.views
        ],
    )


def stereotype_name(item: Element, defined: dict[str, Element]) -> str:
    """The value is the name, or the id of the stereotype."""
    value = next((v for key, v in attributes(item).items() if local(key) == "value"), "")
    return defined[value].get("name", "") if value in defined else value
