"""Write priorities back into the BPMN file that they belong to, and touch nothing else."""

from collections.abc import Sequence

from lxml import etree

from ...core.model.marks import minutes_text, parse_minutes
from ...core.model.process import Flow, Lane, Node, Priority, Process
from ..priority_words import parse_priority
from ..properties import mark_key, parse_automatic, read_priority, requirement_keys
from ..text import tidy
from ..xml import Element, child, children, local, namespace
from .extensions import properties, property_values

_NAMESPACES = {
    "camunda": "http://camunda.org/schema/1.0/bpmn",
    "zeebe": "http://camunda.org/schema/zeebe/1.0",
    "bioc": "http://bpmn.io/schema/bpmn/biocolor/1.0",
    "color": "http://www.omg.org/spec/BPMN/non-normative/color/1.0",
}


def write_bpmn(root: Element, processes: Sequence[Process], colours: dict[Priority, str]) -> bytes:
    marked: dict[str, Node | Flow | Lane] = {}
    for process in processes:
        marked |= {**process.lane, **process.node, **process.flow}
    whole = {process.id: process.priority for process in processes}
    prefixes = {prefix for e in root.iter("{*}*") for prefix in e.nsmap if prefix}
    vendor = _NAMESPACES["zeebe" if _NAMESPACES["zeebe"] in root.nsmap.values() else "camunda"]
    for element in list(root.iter("{*}*")):
        item = marked.get(tidy(element.get("id")))
        if item and not _is_in_extension(element):
            for key, value in _marks(item).items():
                _set_property(element, key, value, vendor)
        if local(element.tag) == "process" and (level := whole.get(tidy(element.get("id")))):
            _set_property(element, "priority", level, vendor)
        drawn = marked.get(local(element.get("bpmnElement")))
        if drawn and drawn.priority:
            element.set(f"{{{_NAMESPACES['bioc']}}}stroke", colours[drawn.priority])
            element.set(f"{{{_NAMESPACES['color']}}}border-color", colours[drawn.priority])
    new = {
        p: uri
        for p, uri in _NAMESPACES.items()
        if p not in prefixes and uri not in root.nsmap.values()
    }
    etree.cleanup_namespaces(root, top_nsmap=new, keep_ns_prefixes=sorted(prefixes))
    body = etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=False)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + body + b"\n"


def _is_in_extension(element: Element) -> bool:
    """A tool's own data can repeat the ids of the model."""
    return any(local(above.tag) == "extensionElements" for above in element.iterancestors())


def _marks(item: Node | Flow | Lane) -> dict[str, str]:
    values = {key: getattr(item, key, "") for key in ("priority", "step", "expected")}
    values["requirement"] = ", ".join(item.traces)
    if not isinstance(item, Flow) and item.automatic is not None:
        values["automatic"] = str(item.automatic).lower()
    if not isinstance(item, Flow):
        values["minutes"] = minutes_text(item.minutes)
    return {key: str(value) for key, value in values.items() if value}


def _meaning(key: str, value: str) -> object:
    """A value that means the same in other words stays as the modeller wrote it."""
    if key == "requirement":
        return requirement_keys([(key, value)])
    if key == "automatic":
        return parse_automatic(value)
    if key == "minutes":
        return parse_minutes(value)
    return parse_priority(value) if key == "priority" else tidy(value)


def _set_property(element: Element, key: str, value: str, vendor: str) -> None:
    if key == "priority" and read_priority(property_values(element), "", 0, []) == value:
        return  # it says so already, perhaps as a risk
    existing = [found for found in properties(element) if mark_key(found.name) == key]
    for found in existing:
        if _meaning(key, found.value) == _meaning(key, value):
            continue
        if found.attribute:
            found.holder.set(found.attribute, value)
        else:
            (found.holder[0] if len(found.holder) else found.holder).text = value
    if existing:
        return
    extensions = child(element, "extensionElements")
    if extensions is None:  # the schema wants it first, after any documentation
        extensions = element.makeelement(
            etree.QName(namespace(element.tag) or None, "extensionElements").text
        )
        element.insert(len(list(children(element, "documentation"))), extensions)
    holder = extensions.find(f"{{{vendor}}}properties")
    if holder is None:
        holder = etree.SubElement(extensions, f"{{{vendor}}}properties")
    etree.SubElement(holder, f"{{{vendor}}}property", name=key, value=value)
