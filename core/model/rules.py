"""The business's rules, and the elements that their names stand for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..errors import PriopathError, nearest
from .process import Flow, Node, Process, label, one_line
from .script import Datum, Hop


@dataclass(frozen=True)
class Rule:
    """A test that visits `when` visits all of `requires` and none of `excludes`."""

    when: str
    requires: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scenario:
    name: str
    through: tuple[str, ...]


@dataclass(frozen=True)
class Rules:
    """The content of a rules file. Elements are given by id, or by a name that is unique."""

    fixed: tuple[str, ...] = ()
    never: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    source: str = "rules"
    values: Mapping[str, Datum] = field(default_factory=dict, hash=False)  # to use where they fit


Element = Node | Flow


class Constraint(NamedTuple):
    """One part of a rule. `never` is an element that excludes itself."""

    first: Element
    second: Element
    requires: bool

    def __str__(self) -> str:
        first, second = _quoted(self.first), _quoted(self.second)
        if self.first is self.second and not self.requires:
            return f"never {first}"
        return f"if {first} {'requires' if self.requires else 'excludes'} {second}"


def _quoted(item: Element) -> str:
    """A flow goes by its id, as names such as "yes" repeat."""
    return f'"{item.id if isinstance(item, Flow) else label(item)}"'


def constraints(process: Process, rules: Rules) -> list[Constraint]:
    def find(name: str) -> Element:
        return element(process, name, rules)

    found = [Constraint(find(name), find(name), False) for name in rules.never]
    for rule in rules.rules:
        found += [Constraint(find(rule.when), find(name), True) for name in rule.requires]
        found += [Constraint(find(rule.when), find(name), False) for name in rule.excludes]
    return found


def _named(process: Process, name: str) -> list[Element]:
    elements: list[Element] = [*process.nodes, *process.flows]
    by_id = [e for e in elements if e.id == name.strip()]
    return by_id or [e for e in elements if e.name and one_line(e.name) == one_line(name)]


def element(process: Process, name: str, rules: Rules) -> Element:
    found = _named(process, name)
    if len(found) > 1:
        ids = ", ".join(e.id for e in found)
        raise PriopathError(f'{rules.source}: "{name}" is ambiguous. Use one of the ids {ids}.')
    if not found:
        raise _unknown(name, [process], rules)
    return found[0]


def _unknown(name: str, processes: Sequence[Process], rules: Rules) -> PriopathError:
    names: list[str] = []
    for process in processes:
        for item in process.nodes + process.flows:
            names += filter(None, (one_line(item.name), item.id))
    cure = nearest(name, names) or "`priopath priorities` lists the names and ids."
    return PriopathError(f'{rules.source}: no flow or node is called "{name}". {cure}')


def share(rules: Rules, processes: Sequence[Process]) -> list[Rules]:
    """Give each process the rules whose elements it has. Every rule must find a process."""

    def owners(*names: str) -> set[int]:
        return _having_all(names, processes, rules)

    never = {name: owners(name) for name in rules.never}
    plain = {rule: owners(rule.when, *rule.requires, *rule.excludes) for rule in rules.rules}
    pinned = {scenario: owners(*scenario.through) for scenario in rules.scenarios}
    return [
        replace(
            rules,
            never=tuple(name for name in never if index in never[name]),
            rules=tuple(rule for rule in plain if index in plain[rule]),
            scenarios=tuple(scenario for scenario in pinned if index in pinned[scenario]),
        )
        for index in range(len(processes))
    ]


def _having_all(names: Sequence[str], processes: Sequence[Process], rules: Rules) -> set[int]:
    """The positions of the processes that have an element for each of the names."""
    having_all = set(range(len(processes)))
    for name in names:
        having = {index for index, process in enumerate(processes) if _named(process, name)}
        if not having:
            raise _unknown(name, processes, rules)
        having_all &= having
    if not having_all:
        listed = ", ".join(f'"{name}"' for name in names)
        raise PriopathError(
            f"{rules.source}: no one process has all of {listed}. A test stays within one "
            "process, so split the rule, or use --end-to-end."
        )
    return having_all


def visits(hop: Hop | None, wanted: Element) -> bool:
    """Whether a hop takes the wanted flow, or arrives at the wanted node."""
    if hop is None:
        return False
    return wanted.id == (hop.flow if isinstance(wanted, Flow) else hop.target)
