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
                    passed += visits(arc.move.transition.hop, through[passed])
            if passed == len(through):
                yield (), structs.replace(arc, covers=(*arc.covers, target))
            elif arc.target != FINISH:
                yield (target, passed), arc

    return Monitor(None, step)


def in_scenario_order(process: Process, rules: Rules) -> Process:
    """Run parallel branches in the order in which the scenarios name them."""
    stories = [[element(process, name, rules).id for name in s.through] for s in rules.scenarios]
    order = {flow.id: index for index, flow in enumerate(process.flows)}
    for node in process.nodes if stories else ():
        flows = process.outgoing[node.id]
        if node.split is Branching.XOR or len(flows) < 2:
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
    def onward(node: str) -> list[str]:
        return [other for other in process.onward(node) if other != branch.source]

    nodes = reachable([branch.target], onward)
    return {branch.id, *nodes, *(flow.id for node in nodes for flow in process.outgoing[node])}
