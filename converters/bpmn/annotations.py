"""The text annotations and the data associations of a BPMN file."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...core.model.geometry import Box
from ...core.model.process import DataObject
from ..annotations import Access, Annotation, data_object
from ..rich_text import plain_text
from ..text import tidy
from ..xml import Element, child, children, local, text_of
from .elements import KINDS, documentation, id_of, reference, settings

_DATA = ("dataObject", "dataObjectReference", "dataStore", "dataStoreReference")
_PARAMETERS = ("dataInput", "dataOutput")
_DOCUMENTED = ("sequenceFlow", "messageFlow", "lane", "participant", "collaboration", *_DATA)
_TAGS = (*KINDS, *_DOCUMENTED, *_PARAMETERS, "process", "textAnnotation")

Defined = dict[str, Element]


class Annotations(NamedTuple):
    """Each by the id of its process. What is about the whole diagram is under ""."""

    notes: dict[str, list[Annotation]]
    accesses: dict[str, list[Access]]


def read_annotations(
    root: Element, process_of: Mapping[str, str], boxes: Mapping[str, Box]
) -> Annotations:
    """`process_of` has the process of each node."""
    defined = {id_of(element): element for element in root.iter(*(f"{{*}}{t}" for t in _TAGS))}
    links = [_ends(link, defined) for link in root.iter("{*}association")]
    found = Annotations({}, {})
    users: dict[str, list[str]] = {}  # the processes that use each data object
    for node, name, writes in (*_data_associations(root, defined), *_drawn_data(links, defined)):
        if node in process_of and (data := _data(defined.get(name), defined)):
            access = Access(node, name, data, writes)
            found.accesses.setdefault(process_of[node], []).append(access)
            users.setdefault(name, []).append(process_of[node])
    with_nodes = set(process_of.values())
    pools = {
        local(pool.get("processRef")): boxes[id_of(pool)]
        for pool in children(root, "collaboration", "participant")
        if id_of(pool) in boxes
    }
    for text, name in _texts(defined, links):
        for target in _stand_ins(name, defined):
            for process in users.get(target) or [_home(target, defined, pools, boxes)]:
                is_pool = local(defined[target].tag) == "participant"
                is_own = process in with_nodes
                if is_pool and not is_own:  # the note is about a party with no tests
                    text = f"{tidy(defined[target].get('name'))}: {text}".removeprefix(": ")
                note = Annotation(text, () if is_pool else (target,))
                found.notes.setdefault(process if is_own else "", []).append(note)
    return found


def _known(name: str, defined: Defined) -> str:
    """A reference may have a namespace prefix."""
    return name if name in defined else local(name)


def _ends(link: Element, defined: Defined) -> tuple[str, str]:
    source, target = reference(link, "sourceRef"), reference(link, "targetRef")
    return _known(source, defined), _known(target, defined)


def _tag(name: str, defined: Defined) -> str:
    return local(defined[name].tag) if name in defined else ""


def _texts(defined: Defined, links: list[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """Each text, with the id of what it is about. A loose annotation is about itself."""
    tied: dict[str, list[str]] = {}
    for ends in links:
        for one, other in (ends, ends[::-1]):
            if _tag(other, defined) not in ("", "textAnnotation"):
                tied.setdefault(one, []).append(other)
    for name, element in defined.items():
        tag = local(element.tag)
        if tag == "textAnnotation":
            if text := plain_text(text_of(child(element, "text"))):
                yield from ((text, target) for target in tied.get(name, [name]))
        elif tag in _DOCUMENTED and (text := documentation(element)):
            yield text, name


def _stand_ins(name: str, defined: Defined) -> list[str]:
    """A message flow's note goes to its nodes, and a loose one to the sub-process that holds it."""
    element, tag = defined[name], _tag(name, defined)
    if tag == "messageFlow":
        return [end for end in _ends(element, defined) if _tag(end, defined) in KINDS] or [name]
    parent = element.getparent()
    if tag == "textAnnotation" and parent is not None and local(parent.tag) in KINDS:
        return [id_of(parent)]
    return [name]


def _home(name: str, defined: Defined, pools: dict[str, Box], boxes: Mapping[str, Box]) -> str:
    """The process that an element belongs to, or else the one in whose pool it is drawn."""
    element = defined[name]
    if local(element.tag) == "participant":
        return local(element.get("processRef"))
    for process in element.iterancestors("{*}process"):
        return id_of(process)
    around = [
        key for key, pool in pools.items() if name in boxes and pool.holds(boxes[name].centre)
    ]
    return around[0] if around else ""


def _data_associations(root: Element, defined: Defined) -> Iterator[tuple[str, str, bool]]:
    """A node, the data at the association's other end, and whether the node writes it."""
    for link in root.iter("{*}dataInputAssociation", "{*}dataOutputAssociation"):
        writes, node = local(link.tag) == "dataOutputAssociation", link.getparent()
        assert node is not None
        key = "targetRef" if writes else "sourceRef"
        for name in (link.get(key), *map(text_of, children(link, key))):
            yield id_of(node), _known(tidy(name), defined), writes


def _drawn_data(links: list[tuple[str, str]], defined: Defined) -> Iterator[tuple[str, str, bool]]:
    """The same for plain associations. Data on a flow is handed from its source to its target."""
    for source, target in links:
        for data, other, writes in ((target, source, True), (source, target, False)):
            if _tag(other, defined) == "sequenceFlow":
                writer, reader = _ends(defined[other], defined)
                yield writer, data, True
                yield reader, data, False
            else:
                yield other, data, writes


def _data(element: Element | None, defined: Defined) -> DataObject | None:
    """None for anything but named data. A task's own inputs and outputs are an engine's matter."""
    if element is None or local(element.tag) not in (*_DATA, *_PARAMETERS):
        return None
    holder = next(element.iterancestors("{*}process", *(f"{{*}}{tag}" for tag in KINDS)), None)
    if local(element.tag) in _PARAMETERS and holder is not None and local(holder.tag) != "process":
        return None
    referred = _known(element.get("dataObjectRef") or element.get("dataStoreRef") or "", defined)
    both = [element, defined.get(referred, element)]
    names = [tidy(each.get("name")) for each in both]
    states = [settings(child(each, "dataState")).get("name", "") for each in both]
    if names[0].startswith("[") and not states[0]:  # a reference may show only the state
        names[0], states[0] = "", names[0]
    name = names[0] or names[1]
    return data_object(name, states[0] or states[1]) if name else None
