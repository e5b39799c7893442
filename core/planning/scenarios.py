"""A monitor for pinned scenarios, and the order of branches that they ask for."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from msgspec import structs

from ..graphs import reachable
from ..model.process import Branching, Flow, Node, Process
from ..model.rules import Element, Rules, element, visits
from ..semantics.reachability import FINISH, Arc
from .monitor import Monitor


def scenario_monitor(pinned: dict[int, list[Element]]) -> Monitor:
    """Build a monitor that marks the arc at which a test has passed all of a scenario.

    A test picks one scenario, or none, as it starts, and may not finish before it has passed it.
    The memory is None before that choice, then the target and how many of its elements are passed,
    and () once nothing is left to do.
    """

    def step(memory: tuple[int, ...] | None, arc: Arc) -> Iterator[tuple[tuple[int, ...], Arc]]:
        choices = [(), *((target, 0) for target in pinned)] if memory is None else [memory]
        for choice in choices:
            if not choice:
                yield (), arc
                continue
            target, passed = choice
            through = pinned[target]
            for kind in (Flow, Node):  # a hop takes its flow before it reaches its node
                if passed < len(through) and isinstance(through[passed], kind):
                    passed += visits(arc.move.transition.hop, through[passed])
            if passed == len(through):
                yield (), structs.replace(arc, covers=(*arc.covers, target))
            elif arc.target != FINISH:
                yield (target, passed), arc

    return Monitor(None, step)


def in_scenario_order(process: Process, rules: Rules) -> Process:
    """Reorder each fork's flows so that its branches run in the order the scenarios name them."""
    if not rules.scenarios:
        return process
    scenarios = []
    for scenario in rules.scenarios:
        scenarios.append([element(process, name, rules).id for name in scenario.through])
    order = {flow.id: index for index, flow in enumerate(process.flows)}
    for node in process.nodes:
        flows = process.outgoing[node.id]
        if node.split is Branching.XOR or len(flows) < 2:
            continue
        with suppress(CycleError):  # one of the scenarios will then be refused
            positions = [order[flow.id] for flow in flows]
            for flow, position in zip(
                _sorted_branches(process, flows, scenarios), positions, strict=True
            ):
                order[flow.id] = position
    return replace(process, flows=tuple(sorted(process.flows, key=lambda flow: order[flow.id])))


def _sorted_branches(
    process: Process, branches: list[Flow], scenarios: list[list[str]]
) -> list[Flow]:
    """Sort a fork's branches as the scenarios name them. Raise `CycleError` if they disagree."""
    ahead = [_ahead(process, branch) for branch in branches]
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(branches)), ()))
    for names in scenarios:
        named = []
        for name in names:
            owners = [index for index, elements in enumerate(ahead) if name in elements]
            if len(owners) == 1:  # an element after the join says nothing about the order
                named.append(owners[0])
        for first, second in pairwise(dict.fromkeys(named)):
            sorter.add(second, first)
    return [branches[index] for index in sorter.static_order()]


def _ahead(process: Process, branch: Flow) -> set[str]:
    """Return the nodes and flows that a branch leads to, without passing its fork again."""

    def onward(node: str) -> list[str]:
        return [other for other in process.onward(node) if other != branch.source]

    nodes = reachable([branch.target], onward)
    return {branch.id, *nodes, *(flow.id for node in nodes for flow in process.outgoing[node])}
