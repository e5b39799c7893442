"""The use cases of an export. Both generations of XMI have them as `EAScenario` elements."""

from collections.abc import Iterator, Sequence
from functools import cache

from ...core.graphs import reachable
from ...core.model.process import Process
from ..ea.elements import Facts
from ..text import tidy
from ..xmi import syntax2, uml1
from ..xmi.ea import facts_and_package
from ..xml import Element, child, children
from .scenarios import Scenario, UseCase, steps_of


def exported_use_cases(root: Element, diagrams: Sequence[Process]) -> list[UseCase]:
    scenarios: dict[str, list[Scenario]] = {}
    for element in root.iter("{*}EAScenario"):
        scenarios.setdefault(element.get("subject", ""), []).append(_scenario(element))
    if not scenarios:
        return []
    is_first_generation = root.get("xmi.version", "").startswith("1")
    defined = uml1.index(root) if is_first_generation else syntax2.index(root)
    described = defined
    if not is_first_generation:
        elements = children(root, "Extension", "elements", "element")
        described = {syntax2.reference_of(element): element for element in elements}
    tags: dict[str, list[Element]] = {}
    for tag in children(root, "XMI.content", "TaggedValue"):
        tags.setdefault(tag.get("modelElement", ""), []).append(tag)

    @cache
    def about(name: str) -> tuple[Facts, tuple[str, ...]]:
        if name not in described:
            return Facts({}, (), []), ()
        return facts_and_package(described[name], tags.get(name, []), defined)

    owned: dict[str, list[str]] = {}
    for diagram in diagrams:
        for owner in reachable(diagram.aliases, lambda n: [about(n)[0].own.get("owner", "")]):
            owned.setdefault(owner, []).append(diagram.id)
    actors: dict[str, dict[str, str]] = {}
    for ends in _first_associations(root) if is_first_generation else _second_associations(root):
        for (actor, kind, name), (other, _, _) in zip(ends, reversed(ends), strict=True):
            if kind == "Actor":
                actors.setdefault(other, {})[actor] = tidy(name)

    found = []
    for subject, own in scenarios.items():
        facts, package = about(subject)
        name = tidy(described[subject].get("name")) if subject in described else ""
        its_actors, its_diagrams = actors.get(subject, {}), owned.get(subject, [])
        if subject:
            found.append(UseCase(subject, name, facts, own, its_actors, package, its_diagrams))
    return found


def _scenario(element: Element) -> Scenario:
    return Scenario(
        id=element.get("xmi.id") or syntax2.id_of(element),
        name=tidy(element.get("name")),
        type=tidy(element.get("type")),
        steps=steps_of(child(element, "EAScenarioContent", "path")),
    )


Ends = list[tuple[str, str, str]]  # the id, type and name of the element at each end


def _first_associations(root: Element) -> Iterator[Ends]:
    for association in root.iter("{*}Association"):
        tags = {t.get("tag"): t.get("value", "") for t in uml1.parts(association, "taggedValue")}
        ends = zip(association.iter("{*}AssociationEnd"), ("ea_source", "ea_target"), strict=False)
        yield [
            (end.get("type", ""), tags.get(side + "Type", ""), tags.get(side + "Name", ""))
            for end, side in ends
        ]


def _second_associations(root: Element) -> Iterator[Ends]:
    for connector in children(root, "Extension", "connectors", "connector"):
        kinds = {each.get("ea_type") for each in children(connector, "properties")}
        if kinds & {"Association", "UseCase"}:
            yield [
                (syntax2.reference_of(end), model.get("type", ""), model.get("name", ""))
                for end in connector.iterchildren("{*}source", "{*}target")
                for model in children(end, "model")
            ]
