"""Where an export keeps its requirements: as Enterprise Architect's own, or as SysML's."""

from collections.abc import Iterator, Mapping

from ..requirements import LINK_TYPES, OWNER_TYPES, Traceability, ea_requirement, stated_requirement
from ..xml import Element, children, local
from . import syntax2, uml1
from .ea import facts_and_package
from .stereotypes import applications

Links = list[tuple[str, str]]


def of_first_generation(root: Element) -> Traceability:
    """Of Enterprise Architect's XMI 1."""
    if not root.xpath("boolean(//@*[. = 'Requirement' or . = 'requirement'])"):
        return Traceability({}, (), {})
    tags: dict[str, list[Element]] = {}
    for tag in children(root, "XMI.content", "TaggedValue"):
        tags.setdefault(tag.get("modelElement", ""), []).append(tag)
    links = [
        (each.get("client", ""), each.get("supplier", ""))
        for each in root.iter("{*}Dependency", "{*}Abstraction")
    ]
    return _of_ea(uml1.index(root), tags, links)


def of_second_generation(root: Element) -> Traceability:
    """Of Enterprise Architect's XMI 2, whose extension has SysML's too."""
    links = []
    for connector in children(root, "Extension", "connectors", "connector"):
        if any(each.get("ea_type") in LINK_TYPES for each in children(connector, "properties")):
            links += [
                (syntax2.reference_of(source), syntax2.reference_of(target))
                for source in children(connector, "source")
                for target in children(connector, "target")
            ]
    elements = children(root, "Extension", "elements", "element")
    return _of_ea({syntax2.reference_of(element): element for element in elements}, {}, links)


def _of_ea(
    elements: Mapping[str, Element], tags: Mapping[str, list[Element]], links: Links
) -> Traceability:
    requirements, owners, kinds = {}, {}, {}
    for name, element in elements.items():
        facts, _ = facts_and_package(element, tags.get(name, []), {})
        kinds[name] = facts.own.get("ea_stype") or syntax2.type_of(element) or local(element.tag)
        owners[name] = facts.own.get("owner", "")
        is_sysml = facts.own.get("stereotype") in ("Requirement", "requirement")
        if kinds[name] == "Requirement" or is_sysml:
            requirements[name] = ea_requirement(element.get("name", ""), facts)
    owners = {name: owner for name, owner in owners.items() if kinds.get(owner) in OWNER_TYPES}
    return Traceability(requirements, links, owners)


def of_sysml(root: Element) -> Traceability:
    """«Requirement» and its kinds, such as «functionalRequirement», in Papyrus and MagicDraw."""
    stated = dict(_requirement_values(root))
    defined = syntax2.index(root) if stated else {}
    links, owners = [], {}
    for name, element in defined.items():
        if syntax2.type_of(element) in LINK_TYPES:
            suppliers = syntax2.references(element, "supplier")
            links += [(c, s) for c in syntax2.references(element, "client") for s in suppliers]
        parent = element.getparent()
        if parent is not None and syntax2.type_of(parent) in OWNER_TYPES:
            owners[name] = syntax2.id_of(parent)
    requirements = {
        name: stated_requirement(defined[name].get("name", ""), values)
        for name, values in stated.items()
        if name in defined
    }
    return Traceability(requirements, links, owners)


def _requirement_values(root: Element) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    for name, elements, values in applications(root):
        has_both = {"id", "text"} <= {key.lower() for key, _ in values}
        if has_both or name.lower().endswith("requirement"):
            yield from ((element, values) for element in elements)
