"""Custom properties, in each vendor's shape."""

from collections.abc import Iterator
from typing import NamedTuple

from ..properties import mark_key
from ..xml import Element, children, local, namespace, text_of

# The path under extensionElements, and the attributes that hold the key and the value.
# Without that attribute, the value is the element's text.
_SHAPES = (
    (("properties", "property"), "name", "value"),  # Camunda 7 and 8, SpiffWorkflow
    (("signavioMetaData",), "metaKey", "metaValue"),
    (("BizagiExtensions", "BizagiProperties", "BizagiProperty"), "name", "value"),
    (("instance", "attribute"), "name", "value"),  # ADONIS
    (("connector", "attribute"), "name", "value"),
    (("metaData",), "name", "value"),  # jBPM
    (("Extensions", "ModelExtension", "ModelProperties", "StringProperty"), "Name", "Value"),
)
# In these namespaces, a `priority` attribute orders the engine's work.
_ENGINES = ("camunda", "activiti", "flowable.org/bpmn", "drools", "jbpm", "operaton", "cibseven")


class Property(NamedTuple):
    name: str
    holder: Element
    attribute: str  # "" where the value is the holder's text

    @property
    def value(self) -> str:
        return self.holder.get(self.attribute, "") if self.attribute else text_of(self.holder)


def property_values(element: Element) -> list[tuple[str, str]]:
    return [(item.name, item.value) for item in properties(element)]


def properties(element: Element) -> Iterator[Property]:
    """The properties of an element that priopath reads."""
    for extensions in children(element, "extensionElements"):
        yield from _extension_properties(extensions)
    for attribute in filter(_is_mark, element.keys()):
        yield Property(local(attribute), element, str(attribute))


def _is_mark(attribute: object) -> bool:
    name = local(attribute)
    is_engines = name == "priority" and any(word in namespace(attribute) for word in _ENGINES)
    return not is_engines and bool(mark_key(name))


def _extension_properties(extensions: Element) -> Iterator[Property]:
    tags = {local(item.tag) for item in extensions}
    for path, key, value in _SHAPES:
        if path[0] not in tags:
            continue
        for item in children(extensions, *path):
            if mark_key(name := item.get(key, "")):
                yield Property(name, item, value if value in item.attrib else "")
    for item in extensions:  # Flowable: an element for each key
        if mark_key(local(item.tag)):
            yield Property(local(item.tag), item, "value" if "value" in item.attrib else "")
