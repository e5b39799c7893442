"""The business's limits on a test, as monitors of its run."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from .errors import PriopathError
from .graphs import reachable
from .model import Branches, Finding, Flow, Node, Process, label, one_line
from .net import Hop
from .runs import FINISH, Arc, ExplosionError, Monitor, RunGraph, Walk, refine, trimmed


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
    warnings: tuple[Finding, ...] = ()


Element = Node | Flow


class Constraint(NamedTuple):
    """One part of a rule. `never` is an element that excludes itself."""

    first: Element
    second: Element
    requires: bool

    def __str__(self) -> str:
        first, second = (f'"{e.id if isinstance(e, Flow) else label(e)}"' for e in self[:2])
        if self.first is self.second and not self.requires:
            return f"never {first}"
        return f"if {first} {'requires' if self.requires else 'excludes'} {second}"


def constraints(process: Process, rules: Rules) -> list[Constraint]:
    def find(name: str) -> Element:
        return element(process, name, rules)

    found = [Constraint(never := find(name), never, False) for name in rules.never]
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
    elements: list[Element] = [e for p in processes for e in p.nodes + p.flows]
    names = [text for e in elements for text in (one_line(e.name), e.id) if text]
    return PriopathError(
        f'{rules.source}: no flow or node is called "{name}". '
        + (nearest(name, names) or "`priopath priorities` lists the names and ids.")
    )


def nearest(name: str, names: Iterable[str]) -> str:
    spelt = {other.casefold(): other for other in names}
    close = get_close_matches(name.casefold()[:200], spelt, n=3, cutoff=0.5)
    quoted = " or ".join(f'"{spelt[other]}"' for other in close)
    return f"Did you mean {quoted}?" if close else ""


def share(rules: Rules, processes: Sequence[Process]) -> list[Rules]:
    """Give each process the rules whose elements it has. Every rule must find a process."""

    def owners(*names: str) -> set[int]:
        having = [{i for i, p in enumerate(processes) if _named(p, name)} for name in names]
        for name, found in zip(names, having, strict=True):
            if not found:
                raise _unknown(name, processes, rules)
        if not set.intersection(*having):
            listed = ", ".join(f'"{name}"' for name in names)
            raise PriopathError(
                f"{rules.source}: no one process has all of {listed}. A test stays within one "
                "process, so split the rule, or use --expand-calls."
            )
        return set.intersection(*having)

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


def visits(hop: Hop | None, wanted: Element) -> bool:
    if hop is None:
        return False
    return wanted.id == (hop.flow if isinstance(wanted, Flow) else hop.target)


def _before(graph: RunGraph, wanted: Element) -> tuple[set[int], dict[int, None]]:
    """The moves that visit an element, by identity, and the states from which one lies ahead."""
    arcs = [arc for arc in graph.all_arcs() if visits(arc.move.option.hop, wanted)]
    return {id(arc.move) for arc in arcs}, graph.leading_to(arc.source for arc in arcs)


_SETTLED, _OPEN, _SAW_FIRST, _SAW_SECOND = range(4)


def constraint_monitor(graph: RunGraph, constraint: Constraint) -> Monitor:
    """Remember which of the two elements was seen, until the other can no longer come."""
    firsts, first_ahead = _before(graph, constraint.first)
    seconds, second_ahead = _before(graph, constraint.second)

    def requires(memory: int, arc: Arc) -> list[tuple[int, Arc]]:
        if memory == _SETTLED or id(arc.move) in seconds:
            return [(_SETTLED, arc)]
        if memory == _SAW_FIRST or id(arc.move) in firsts:
            return [(_SAW_FIRST, arc)] if arc.target in second_ahead else []
        return [(_OPEN if arc.target in first_ahead else _SETTLED, arc)]

    def excludes(memory: int, arc: Arc) -> list[tuple[int, Arc]]:
        if memory == _SETTLED:
            return [(_SETTLED, arc)]
        first = memory == _SAW_FIRST or id(arc.move) in firsts
        second = memory == _SAW_SECOND or id(arc.move) in seconds
        if first and second:
            return []
        if not (first or arc.target in first_ahead) or not (second or arc.target in second_ahead):
            return [(_SETTLED, arc)]
        return [(_SAW_FIRST if first else _SAW_SECOND if second else _OPEN, arc)]

    return Monitor(_OPEN, requires if constraint.requires else excludes)


def runs_like(graph: RunGraph, limits: Sequence[Constraint], walk: Walk) -> RunGraph | None:
    """The runs that satisfy each constraint as one obeying test does: far fewer states."""
    met = [c for c in limits if any(visits(arc.move.option.hop, c.first) for arc in walk)]
    avoided = [c.first for c in limits if c not in met] + [c.second for c in met if not c.requires]
    flows = {e.id for e in avoided if isinstance(e, Flow)}
    nodes = {e.id for e in avoided if isinstance(e, Node)}

    def is_allowed(arc: Arc) -> bool:
        hop = arc.move.option.hop
        return not hop or not (hop.flow in flows or hop.target in nodes)

    like = trimmed(RunGraph(graph.tokens, [list(filter(is_allowed, out)) for out in graph.arcs]))
    try:
        for constraint in (c for c in met if c.requires):
            like = refine(like, constraint_monitor(like, constraint), 4 * len(graph.arcs))
    except ExplosionError:
        return None
    return like


def scenario_monitor(pinned: dict[int, list[Element]]) -> Monitor:
    """A test takes on at most one scenario as it starts, and is credited once it has passed it."""

    def step(memory: tuple[int, ...] | None, arc: Arc) -> Iterator[tuple[tuple[int, ...], Arc]]:
        for choice in [(), *((target, 0) for target in pinned)] if memory is None else [memory]:
            if not choice:
                yield (), arc
                continue
            target, passed = choice
            through = pinned[target]
            for kind in (Flow, Node):  # a hop takes its flow before it reaches its node
                if passed < len(through) and isinstance(through[passed], kind):
                    passed += visits(arc.move.option.hop, through[passed])
            if passed == len(through):
                yield (), arc._replace(credits=(*arc.credits, target))
            elif arc.target != FINISH:
                yield (target, passed), arc

    return Monitor(None, step)


def in_scenario_order(process: Process, rules: Rules) -> Process:
    """Run parallel branches in the order in which the scenarios name them."""
    stories = [[element(process, name, rules).id for name in s.through] for s in rules.scenarios]
    order = {flow.id: index for index, flow in enumerate(process.flows)}
    for node in process.nodes if stories else ():
        flows = process.outgoing[node.id]
        if node.split is Branches.ONE or len(flows) < 2:
            continue
        ahead = [_ahead(process, flow) for flow in flows]
        sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(flows)), ()))
        for story in stories:
            owners = ([i for i, own in enumerate(ahead) if name in own] for name in story)
            for first, second in pairwise(dict.fromkeys(own[0] for own in owners if len(own) == 1)):
                sorter.add(second, first)
        with suppress(CycleError):  # one of the scenarios will then be refused
            ranked = list(sorter.static_order())
            order |= {flows[i].id: order[slot.id] for i, slot in zip(ranked, flows, strict=True)}
    in_order = tuple(sorted(process.flows, key=lambda flow: order[flow.id]))
    return replace(process, flows=in_order) if stories else process


def _ahead(process: Process, branch: Flow) -> set[str]:
    attached = [node for node in process.nodes if node.hosts]

    def onward(name: str) -> list[str]:
        nodes = [flow.target for flow in process.outgoing[name]] + [process.node[name].jump]
        nodes += [child.id for child in process.children.get(name, ())]
        nodes += [event.id for event in attached if name in event.hosts]
        return [node for node in nodes if node not in ("", branch.source)]

    nodes = reachable([branch.target], onward)
    return {branch.id, *nodes, *(flow.id for node in nodes for flow in process.outgoing[node])}
