"""The properties that UML 2's stereotypes give to elements."""

from collections.abc import Iterator

from ..priority_words import priority_keys
from ..properties import mark_key, stereotype_marks
from ..xml import Element, attributes, children, local, text_of
from .syntax2 import reference_of

Applied = dict[str, list[tuple[str, str]]]  # by the id of the element


def applied(root: Element) -> Applied:
    """Stereotypes and their values stand apart from the model, and point at their elements."""
    found: Applied = {}
    for name, owners, values in applications(root):
        for owner in owners:
            found.setdefault(owner, []).extend(_stereotype_properties(name, values))
    return found


def applications(root: Element) -> Iterator[tuple[str, list[str], list[tuple[str, str]]]]:
    """Each use of a stereotype: its name, the ids of its elements, and its values."""
    for holder in (root, *children(root, "Model")):
        for application in holder.iterchildren("{*}*"):
            tag = str(application.tag)
            name = application.get("__EAStereoName", local(tag))
            if local(tag) == tag or name in ("Model", "Extension", "Package"):
                continue  # a stereotype is in its profile's namespace
            values = _values(application)
            owners = dict.fromkeys(value for key, value in values if key.startswith("base_"))
            yield name, list(owners), values


def _values(application: Element) -> list[tuple[str, str]]:
    values = list(attributes(application).items())
    for element in application.iterchildren("{*}*"):
        values.append((local(element.tag), reference_of(element) or text_of(element)))
    return values


def _stereotype_properties(name: str, values: list[tuple[str, str]]) -> list[tuple[str, str]]:
    found = [(key, value) for key, value in values if mark_key(key)]
    if mark_key(name) in (*priority_keys(), "automatic"):  # such as «Priority» with level = high
        found += [(name, value) for key, value in values if key.lower() in ("value", "level")]
    return [*found, ("stereotype", name), *stereotype_marks([name])]
