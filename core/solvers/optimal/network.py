"""The reachability graph, contracted to the network on which the integer program is stated.

A vertex of the network is the start, the finish, or a state where walks part or meet. A *chain* is
the arcs from one vertex to the next: a test takes all of them or none. The program has:

- A variable for each chain. Its value is how often the suite takes the chain. In the linear
  relaxation it may be a fraction.
- A covering constraint for each target: the chains that cover it must add up to 1 or more.
- The cost `flows * weight + tests`. The weight exceeds the number of tests, so the cheapest suite
  has the fewest flows and, of such suites, the fewest tests.

As in the travelling salesman problem, a solution may hold a *subtour*: a loop that it takes
although no test gets there from the start. That satisfies covering constraints on paper only.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

from msgspec import Struct

from ...graphs import components, reachable
from ...semantics.reachability import FINISH, START, ReachabilityGraph, Walk

EPSILON = 1e-6  # a smaller value is the solver's rounding noise
SLACK = 0.1  # how far that noise may add up in a cost
NO_CHAIN = -1

CoveringConstraint = tuple[int, ...]  # chains, by number
Parts = Mapping[int, int]  # some vertices, each with the number of the part that it lies in


class Chain(Struct, frozen=True, gc=False):
    """An edge of the network: consecutive arcs, with no branch or merge between them."""

    source: int
    target: int
    length: int  # in flows
    covers: tuple[int, ...]  # the wanted targets that it covers


def contracted(graph: ReachabilityGraph, wanted: Collection[int]) -> tuple[list[Chain], list[Walk]]:
    """Return the chains of a graph, and the arcs of each. Vertices are numbered as they are met."""
    arcs, in_degree = graph.arcs, [0] * len(graph.arcs)
    for arc in graph.all_arcs():
        in_degree[arc.target] += 1
    vertex_of = {START: START, FINISH: FINISH}
    states = [START, FINISH]
    chains, chain_arcs = [], []
    for source, state in enumerate(states):
        for arc in arcs[state]:
            walk, end, length, covers = [arc], arc.target, arc.cost, [*arc.covers]
            while len(arcs[end]) == 1 and in_degree[end] == 1:
                [arc] = arcs[end]
                walk.append(arc)
                end, length = arc.target, length + arc.cost
                covers += arc.covers
            if end not in vertex_of:
                vertex_of[end] = len(states)
                states.append(end)
            own = dict.fromkeys(target for target in covers if target in wanted)
            chains.append(Chain(source, vertex_of[end], length, tuple(own)))
            chain_arcs.append(walk)
    return chains, chain_arcs


def arcs_of(tours: Iterable[Sequence[int]], chain_arcs: Sequence[Walk]) -> list[Walk]:
    """Expand each sequence of chains into its walk in the reachability graph."""
    walks = []
    for tour in tours:
        walks.append([arc for chain in tour for arc in chain_arcs[chain]])
    return walks


def fractional(values: Sequence[float], numbers: Iterable[int]) -> list[int]:
    """Return those of the variables `numbers` whose values are not whole."""
    return [number for number in numbers if EPSILON < values[number] % 1 < 1 - EPSILON]


def whole_cost(bound: float) -> int:
    """Round a lower bound up, which is safe because the cost of any suite is a whole number."""
    return math.ceil(bound - SLACK)


def members(parts: Parts) -> dict[int, list[int]]:
    """List the vertices of each part."""
    vertices: dict[int, list[int]] = {}
    for vertex, part in parts.items():
        vertices.setdefault(part, []).append(vertex)
    return vertices


class Network:
    """The chains, indexed by vertex, with their costs and the covering constraints."""

    def __init__(self, chains: Sequence[Chain], least_tests: int) -> None:
        self.chains = chains
        self.least_tests = least_tests
        vertices = 1 + max(chain.target for chain in chains)
        # The chains that leave and enter each vertex, by number.
        self.out: list[list[int]] = [[] for _ in range(vertices)]
        self.into: list[list[int]] = [[] for _ in range(vertices)]
        covering: dict[int, list[int]] = {}
        for number, chain in enumerate(chains):
            self.out[chain.source].append(number)
            self.into[chain.target].append(number)
            for target in chain.covers:
                covering.setdefault(target, []).append(number)
        self.constraints: list[CoveringConstraint] = list(
            dict.fromkeys(map(tuple, covering.values()))
        )
        # No suite needs more tests than it has constraints, unless more are asked for.
        self.weight = len(self.constraints) + least_tests + 1
        # Each test takes one chain from the start, so those chains count the tests.
        self.costs = [chain.length * self.weight + (chain.source == START) for chain in chains]

    def cost(self, counts: Sequence[int]) -> int:
        """Return the cost of a suite that takes each chain as often as `counts` says."""
        return sum(cost * count for cost, count in zip(self.costs, counts, strict=True))

    def used(self, values: Sequence[float], above: float = EPSILON) -> list[Chain]:
        """Return the chains whose values are above a threshold."""
        return [chain for chain, value in zip(self.chains, values, strict=True) if value > above]

    @cached_property
    def strong_components(self) -> Parts:
        """The strongly connected components. Every subtour lies within one of them."""
        inner = range(START + 1, len(self.out))
        return components(inner, lambda at: [self.chains[number].target for number in self.out[at]])

    def subtours(self, values: Sequence[float], above: float = EPSILON) -> Parts:
        """Find the subtours, where only the chains with a value above `above` count as taken."""
        onward: dict[int, list[int]] = {}
        for chain in self.used(values, above):
            onward.setdefault(chain.source, []).append(chain.target)
        reached = reachable([START], lambda vertex: onward.get(vertex, ()))

        def unreached_after(vertex: int) -> list[int]:
            return [other for other in onward.get(vertex, ()) if other not in reached]

        unreached = [vertex for vertex in onward if vertex not in reached]
        return components(unreached, unreached_after)

    def connectors(self, values: Sequence[float]) -> list[int]:
        """Find chains that connect every subtour to the nearest vertex that tests reach.

        This is Dijkstra's search from all reached vertices at once. A subtour that it finds, and
        the path there, count as reached from then on.
        """
        subtour_of = self.subtours(values)
        unreached = members(subtour_of)
        reached = {START, *(chain.source for chain in self.used(values))} - subtour_of.keys()
        heap = [(0, vertex, NO_CHAIN) for vertex in reached]
        heapify(heap)
        came_by: dict[int, int] = {}
        found = []
        while heap and unreached:
            distance, vertex, via = heappop(heap)
            if vertex in came_by:
                continue
            came_by[vertex] = via
            if subtour_of.get(vertex) in unreached:
                for other in unreached.pop(subtour_of[vertex]):
                    heappush(heap, (0, other, NO_CHAIN))
                distance, back = 0, vertex
                while came_by[back] != NO_CHAIN:
                    found.append(came_by[back])
                    came_by[back] = NO_CHAIN
                    back = self.chains[found[-1]].source
            for number in self.out[vertex]:
                chain = self.chains[number]
                heappush(heap, (distance + chain.length, chain.target, number))
        return found
