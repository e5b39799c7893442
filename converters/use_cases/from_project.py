"""The use cases of a project, under the same ids as its export has."""

from collections.abc import Sequence

from ...core.errors import PriopathError
from ...core.graphs import reachable
from ...core.model.process import Process
from ..ea.elements import id_of_guid
from ..ea.project_model import described_elements
from ..ea.tables import ScenarioRow, Tables
from ..text import tidy
from ..xml import parse_xml
from .scenarios import Scenario, UseCase, steps_of


def stored_use_cases(tables: Tables, diagrams: Sequence[Process]) -> list[UseCase]:
    rows: dict[int, list[ScenarioRow]] = {}
    for row in tables.scenarios:
        rows.setdefault(row.owner, []).append(row)
    if not rows:
        return []
    elements = {row.id: row for row in tables.elements}
    described = described_elements(tables)
    owner_of = {
        described[row.id][0]: described[row.parent][0]
        for row in tables.elements
        if row.parent in described
    }
    owned: dict[str, list[str]] = {}
    for diagram in diagrams:
        for owner in reachable(diagram.aliases, lambda inner: [owner_of.get(inner, "")]):
            owned.setdefault(owner, []).append(diagram.id)
    actors: dict[int, dict[str, str]] = {}
    for link in tables.associations:
        for actor, other in ((link.source, link.target), (link.target, link.source)):
            if actor in elements and elements[actor].type == "Actor":
                actors.setdefault(other, {})[described[actor][0]] = tidy(elements[actor].name)

    found = []
    for number in filter(elements.__contains__, rows):
        name, facts, package = described[number]
        text, its_actors = tidy(elements[number].name), actors.get(number, {})
        use_case = UseCase(name, text, facts, [], its_actors, package, owned.get(name, []))
        try:
            found.append(use_case._replace(scenarios=list(map(_scenario, rows[number]))))
        except PriopathError:
            found.append(use_case._replace(fault="the XML of its steps is damaged"))
    return found


def _scenario(row: ScenarioRow) -> Scenario:
    path = parse_xml(row.content, "")[0] if row.content.strip() else None
    steps = tuple(step._replace(line=0) for step in steps_of(path))  # no line of the file
    return Scenario(id_of_guid(row.guid or row.name), tidy(row.name), tidy(row.type), steps)
