"""StarUML: encoded text, and tags and stereotypes in extensions."""

from urllib.parse import unquote

from ..activity.elements import Model
from ..properties import Properties
from ..xml import Element, attributes, children
from . import syntax2
from .adjustments import decoded, stereotype_name, with_properties


def adjusted(model: Model, root: Element) -> Model:
    return decoded(with_properties(model, syntax2.index(root), _properties), unquote)


def _properties(extension: Element, defined: dict[str, Element]) -> Properties:
    found: list[tuple[str, str]] = []
    for tag in children(extension, "tag"):
        found += attributes(tag).items()
    for item in children(extension, "stereotype"):
        found.append(("stereotype", stereotype_name(item, defined)))
    return tuple(found)
