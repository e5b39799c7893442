"""Tie the requirements of a UML model to its processes, whatever file holds them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..core.graphs import reachable
from ..core.model.process import Process, ProductRequirement, one_line
from ..core.model.traces import in_key_order, keys_in
from .activity.elements import Model
from .ea.elements import Facts
from .rich_text import plain_text
from .secrets.process import without_secrets
from .text import tidy

# «satisfy», «verify», «refine» and «trace» are stereotypes of these.
LINK_TYPES = ("Realisation", "Realization", "Dependency", "Abstraction")
OWNER_TYPES = ("UseCase", "Activity")  # whose requirements hold for the diagrams inside them


class Traceability(NamedTuple):
    """What a file says of requirements, by the ids of its elements."""

    requirements: Mapping[str, ProductRequirement]  # with a key only where the file states one
    links: Sequence[tuple[str, str]]  # they may point either way
    owners: Mapping[str, str]  # the use case or activity that holds an element


def stated_requirement(name: str, values: Iterable[tuple[str, str]]) -> ProductRequirement:
    """From an element's name, and its tagged values: SysML's are `id` and `text`."""
    said = {key.lower(): value for key, value in values if value}
    key = one_line(tidy(said.get("id")))
    return ProductRequirement(key, one_line(tidy(name)), plain_text(said.get("text")))


def ea_requirement(name: str, facts: Facts) -> ProductRequirement:
    """Enterprise Architect's own kind has its text in its notes."""
    return stated_requirement(name, [("text", facts.own.get("documentation", "")), *facts.tags])


def with_requirements(
    processes: Sequence[Process], model: Model, said: Traceability
) -> list[Process]:
    """Each process gets the requirements that it serves, and the first those that none does."""
    requirements = _with_keys(said.requirements)
    if not requirements:
        return list(processes)
    served: dict[str, list[str]] = defaultdict(list)
    for ends in said.links:
        for element, other in (ends, ends[::-1]):
            if element and other in requirements:
                served[element].append(requirements[other].key)
    found = [_traced(process, model, served, said.owners) for process in processes]

    by_key = {each.key: each for each in requirements.values()}
    keys = [keys_in(process) & by_key.keys() for process in found]
    usable = [at for at, process in enumerate(found) if process.flows]
    if usable:
        keys[usable[0]] |= set(by_key).difference(*(keys[at] for at in usable))
    for at in usable:
        own = tuple(by_key[key] for key in in_key_order(keys[at]))
        found[at] = replace(found[at], product_requirements=own)
    return found


def _with_keys(stated: Mapping[str, ProductRequirement]) -> dict[str, ProductRequirement]:
    """Where no key is stated, it is a first word such as `REQ-7`, or else the whole name."""
    named = {
        element: without_secrets(each)
        for element, each in sorted(stated.items())
        if each.key or each.name
    }
    uses = Counter(_first_word(name) for name in {each.name for each in named.values()})
    found = {}
    for element, each in named.items():
        word = _first_word(each.name)
        if each.key:
            found[element] = each
        elif re.search(r"\d", word) and uses[word] == 1:
            found[element] = replace(each, key=word, name=each.name[len(word) :].lstrip(" :.-–"))
        else:
            found[element] = replace(each, key=each.name, name="")
    return found


def _first_word(name: str) -> str:
    return re.split(r"[ :]", name)[0].rstrip(".-")


def _traced(
    process: Process, model: Model, served: Mapping[str, list[str]], owners: Mapping[str, str]
) -> Process:
    def keys(own: tuple[str, ...], *elements: str) -> tuple[str, ...]:
        return in_key_order([*own, *(key for name in elements for key in served.get(name, ()))])

    nodes = []
    for node in process.nodes:
        called = model.shapes[node.id].calls if node.id in model.shapes else node.calls
        nodes.append(replace(node, traces=keys(node.traces, node.id, called)))
    around = reachable([process.id, *process.aliases], lambda inner: [owners.get(inner, "")])
    return replace(
        process,
        nodes=tuple(nodes),
        flows=tuple(replace(flow, traces=keys(flow.traces, flow.id)) for flow in process.flows),
        lanes=tuple(replace(lane, traces=keys(lane.traces, lane.id)) for lane in process.lanes),
        traces=keys(process.traces, *around),
    )
