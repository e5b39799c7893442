"""Tell a stored test's own walk from the others that take the same flows in the same steps.

A script lists each step's flows, but not which token took which. If two tokens pass one decision,
several walks fit it, and a replay finds any of them. They can differ in the order of the flows and
in the paths that they cover, so with the wrong one a run without an edit would change the test.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, product, zip_longest

from ..graphs import reachable
from ..model.process import Branching
from ..model.suite import Suite, Test
from ..planning.monitor import Monitor, together
from ..planning.plan import Plan
from ..planning.replay import same_actions, same_flows
from ..planning.same_steps import same_steps
from ..planning.search import allows
from ..script import Chooser, scripter_for
from ..semantics.reachability import FAR, FINISH, START, Arc, Arcs, Walk, covered

MAX_NODES = 50_000  # in the graph of the walks that fit one test
MAX_SCRIPTED = 100_000  # the arcs of all the walks that are scripted for one test

_Node = tuple[int, Hashable]  # a state, with the monitor's memory
_Edge = tuple[Arc, _Node]
_Route = tuple[_Edge, ...]
_END: _Node = (FINISH, None)


class Lookalikes:
    """Finds the walk that gives a stored test's script again, and covers what the test did.

    It tries the `fresh` walks first, which are those of a suite that keeps nothing. The solver
    always gives the same ones, so they are the stored tests' own until the model is first edited.
    """

    def __init__(self, planned: Plan, stored: Suite, fresh: Sequence[Walk]) -> None:
        self._planned, self._stored = planned, stored
        required = enumerate(planned.targets.requirements)
        self._target = {(each.edges, each.node): target for target, each in required}
        self._fresh: dict[tuple[str, ...], list[Walk]] = {}  # by their flows, sorted
        for walk in fresh:
            flows = sorted(arc.flow for arc in walk if arc.cost)
            self._fresh.setdefault(tuple(flows), []).append(walk)

    def best(
        self, test: Test, walk: Walk | None, graphs: Sequence[Arcs], monitors: Sequence[Monitor]
    ) -> Walk | None:
        """Return the `walk` that a replay has found, if any, unless another is more like a test."""
        scripted = tuple(flow for step in test.script for flow in step.flows)
        if self._planned.process.pools or not test.script or scripted != test.edges:
            return walk
        if walk and not self._is_doubtful(test, walk):
            return walk
        distance = self._distance_to(test)
        if not (least := distance(walk) if walk else FAR):
            return walk
        for other in self._fresh.get(tuple(sorted(test.edges)), ()):
            if allows(together(monitors), other) and not distance(other):
                return other
        for other, far in self._search(test, graphs, monitors, distance):
            if not far:
                return other
            if far < least:
                walk, least = other, far
        return walk

    def _search(
        self,
        test: Test,
        graphs: Sequence[Arcs],
        monitors: Sequence[Monitor],
        distance: Callable[[Walk], int],
    ) -> Iterator[tuple[Walk, int]]:
        """Yield the walks that have a test's steps or at least its flows, with their distances."""
        process = self._planned.process
        ever_looser = same_steps(process, test), same_steps(process, test, False), same_flows(test)
        for steps, arcs in product(ever_looser, graphs):
            monitor = together([steps, *same_actions(process, test), *monitors])
            start = START, monitor.initial
            edges = _fitting(arcs, monitor, start)
            if start in edges:
                yield from _best_first(edges, start, distance)

    def _targets_of(self, test: Test) -> set[int]:
        """Return today's targets for the requirements that a test has covered."""
        then = (self._stored.requirements[number] for number in test.covers)
        keys = ((each.edges, each.node) for each in then)
        return {self._target[key] for key in keys if key in self._target}

    def _is_doubtful(self, test: Test, walk: Walk) -> bool:
        """Return whether a walk covers less than the test, or has two tokens pass one node.

        With --conditions or conditional events, walks may also differ only in their values.
        """
        if self._planned.criteria.conditions or self._planned.scorer.guards.events:
            return True
        if not self._targets_of(test) <= covered(walk):
            return True
        if all(len(arc.move.after) <= 1 for arc in walk):
            return False
        process = self._planned.process
        reached = [process.flow[edge].target for edge in test.edges]
        merges = [name for name in reached if process.node[name].join is not Branching.AND]
        return len(set(merges)) < len(merges) or len(set(test.edges)) < len(test.edges)

    def _distance_to(self, test: Test) -> Callable[[Walk], int]:
        """Return a count of the differences between a walk's test and a stored one."""
        planned, targets = self._planned, self._targets_of(test)
        ignores_guards = planned.criteria.ignore_guards
        script = scripter_for(planned.runs, planned.process.flow if ignores_guards else ())
        values = {} if ignores_guards else planned.rules.values

        def distance(walk: Walk) -> int:
            steps = script(walk, Chooser(planned.scorer, values), test).script
            far = len(targets - covered(walk)) + abs(len(steps) - len(test.script))
            for new, old in zip(steps, test.script, strict=False):
                if new != old:
                    far += 1
                    for part in ("flows", "choices", "needs", "waiting"):
                        pairs = zip_longest(getattr(new, part), getattr(old, part))
                        far += sum(one != other for one, other in pairs)
            return far

        return distance


def _fitting(arcs: Arcs, monitor: Monitor, start: _Node) -> dict[_Node, list[_Edge]]:
    """Return the graph of the complete walks that a monitor allows, as far as `MAX_NODES` go.

    Each node's first edge is on a shortest way to the end.
    """
    into: dict[_Node, list[tuple[_Node, Arc]]] = {start: [], _END: []}
    stack = [start]
    while stack and len(into) < MAX_NODES:
        node = state, memory = stack.pop()
        for plain in arcs(state):
            for after, arc in monitor.step(memory, plain):
                target = _END if arc.target == FINISH else (arc.target, after)
                if target not in into:
                    stack.append(target)
                into.setdefault(target, []).append((node, arc))
    edges: dict[_Node, list[_Edge]] = {}
    for target in reachable([_END], lambda node: [source for source, _ in into[node]]):
        for source, arc in into[target]:
            edges.setdefault(source, []).append((arc, target))
    return edges


def _best_first(
    edges: dict[_Node, list[_Edge]], start: _Node, distance: Callable[[Walk], int]
) -> Iterator[tuple[Walk, int]]:
    """Yield walks with their distances, by varying the nearest so far in one choice at a time."""
    order, work = count(), MAX_SCRIPTED
    heap: list[tuple[int, int, _Route]] = []
    seen: set[_Route] = set()
    routes: Iterator[_Route] = iter([_completed(edges, start, {})])
    while True:
        for route in routes:
            if route in seen:
                continue
            seen.add(route)
            walk = [arc for arc, _ in route]
            far = distance(walk)
            yield walk, far
            heappush(heap, (far, next(order), route))
            work -= len(walk)
            if work < 0:
                return
        if not heap:
            return
        routes = _variations(edges, start, heappop(heap)[2])


def _variations(edges: dict[_Node, list[_Edge]], start: _Node, route: _Route) -> Iterator[_Route]:
    """Yield the routes that leave a route at one node, and then rejoin it where they can."""
    nodes = [start, *(target for _, target in route)]
    taken = dict(zip(nodes, route, strict=False))
    for position, edge in enumerate(route):
        for other in edges[nodes[position]]:
            if other != edge:
                yield (*route[:position], other, *_completed(edges, other[1], taken))


def _completed(edges: dict[_Node, list[_Edge]], node: _Node, taken: dict[_Node, _Edge]) -> _Route:
    """Return a route from a node to the end, by the edges that were `taken` where there is one."""
    route = []
    while node != _END:
        route.append(taken.get(node) or edges[node][0])
        node = route[-1][1]
    return tuple(route)
