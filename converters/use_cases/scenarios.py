"""Use cases and their scenarios. An export and a project hold the steps as the same XML."""

from typing import NamedTuple

from ..ea.elements import Facts, id_of_guid
from ..text import tidy
from ..xml import Element, children, line_of


class Extension(NamedTuple):
    """Another scenario, which may follow a step."""

    scenario: str
    join: str  # the step at which the use case goes on afterwards; "" if it ends


class Step(NamedTuple):
    id: str
    text: str
    by_system: bool
    result: str
    uses: str
    state: str
    link: str  # the use case that it includes or invokes
    extensions: tuple[Extension, ...]
    line: int


class Scenario(NamedTuple):
    id: str
    name: str
    type: str  # "Basic Path", "Alternate", "Exception", or one that the user defined
    steps: tuple[Step, ...]


class UseCase(NamedTuple):
    id: str
    name: str
    facts: Facts
    scenarios: list[Scenario]
    actors: dict[str, str]  # their names, by id
    package: tuple[str, ...]
    diagrams: list[str]  # the ids of the processes that it owns
    fault: str = ""  # why its steps cannot be read


def steps_of(path: Element | None) -> tuple[Step, ...]:
    """The steps in a scenario's `path` element."""
    return () if path is None else tuple(map(_step, children(path, "step")))


def _step(element: Element) -> Step:
    extensions = [
        Extension(_id(each.get("guid", "")), _id(each.get("join", "")))
        for each in children(element, "extension")
    ]
    return Step(
        id=_id(element.get("guid", "")),
        text=tidy(element.get("name")),
        by_system=tidy(element.get("trigger")) == "0",
        result=tidy(element.get("result")),
        uses=tidy(element.get("uses")),
        state=tidy(element.get("state")),
        link=_id(element.get("link", "")),
        extensions=tuple(extensions),
        line=line_of(element),
    )


def _id(guid: str) -> str:
    return "" if guid.strip().lower() in ("", "end") else id_of_guid(guid)
