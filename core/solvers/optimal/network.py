"""The run graph as the solver sees it.

- A *junction* is a state where runs part or meet. The start and the finish are junctions too.
- A *link* is a chain of arcs from one junction to the next. A test takes all of it or none.
- *Values* say how often a suite takes each link. The linear program may give fractions.
- A *row* is a set of links of which a suite must take at least one. Each target gives a row: the
  links that cover it.
- A *price* is steps * weight + tests. The weight exceeds the number of tests, so the lowest price
  means the fewest steps and, of such suites, the fewest tests.
- An *island* is a loop that the values take although no test reaches it from the start. It covers
  its targets on paper only.
- A *bridge* is a link on the way from where tests pass to an island.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

from msgspec import Struct

from ...graphs import components, reachable
from ...semantics.reachability import FINISH, START, ReachabilityGraph, Walk

EPSILON = 1e-6  # a smaller value is the solver's rounding noise
SLACK = 0.1  # how far that noise may add up in a price
NO_LINK = -1

Row = tuple[int, ...]  # links, by number
Parts = Mapping[int, int]  # some junctions, each with the number of the part that it lies in


class Link(Struct, frozen=True, gc=False):
    source: int
    target: int
    cost: int  # in steps
    covers: tuple[int, ...]  # the wanted targets that it covers


def contracted(graph: ReachabilityGraph, wanted: Collection[int]) -> tuple[list[Link], list[Walk]]:
    """The links, and the arcs of each. Junctions are numbered afresh, as they are met."""
    arcs, ways_in = graph.arcs, [0] * len(graph.arcs)
    for arc in graph.all_arcs():
        ways_in[arc.target] += 1
    junction_of = {START: START, FINISH: FINISH}
    states = [START, FINISH]
    links, chains = [], []
    for source, state in enumerate(states):
        for arc in arcs[state]:
            chain, end, cost, covers = [arc], arc.target, arc.cost, [*arc.covers]
            while len(arcs[end]) == 1 and ways_in[end] == 1:
                [arc] = arcs[end]
                chain.append(arc)
                end, cost = arc.target, cost + arc.cost
                covers += arc.covers
            if end not in junction_of:
                junction_of[end] = len(states)
                states.append(end)
            own = dict.fromkeys(target for target in covers if target in wanted)
            links.append(Link(source, junction_of[end], cost, tuple(own)))
            chains.append(chain)
    return links, chains


def arcs_of(tours: Iterable[Sequence[int]], chains: Sequence[Walk]) -> list[Walk]:
    """The walk of each sequence of links."""
    return [[arc for link in tour for arc in chains[link]] for tour in tours]


def fractional(values: Sequence[float], numbers: Iterable[int]) -> list[int]:
    """Those of some variables whose values are not whole."""
    return [number for number in numbers if EPSILON < values[number] % 1 < 1 - EPSILON]


def whole_price(bound: float) -> int:
    """Prices are whole numbers, so a bound on them can be rounded up."""
    return math.ceil(bound - SLACK)


def members(parts: Parts) -> dict[int, list[int]]:
    """The junctions of each part."""
    junctions: dict[int, list[int]] = {}
    for junction, part in parts.items():
        junctions.setdefault(part, []).append(junction)
    return junctions


class Network:
    """The links, indexed by junction, with their prices and the rows of the targets."""

    def __init__(self, links: Sequence[Link], least_tests: int) -> None:
        self.links = links
        self.least_tests = least_tests
        junctions = 1 + max(link.target for link in links)
        self.out: list[list[int]] = [[] for _ in range(junctions)]
        self.into: list[list[int]] = [[] for _ in range(junctions)]
        covering: dict[int, list[int]] = {}
        for number, link in enumerate(links):
            self.out[link.source].append(number)
            self.into[link.target].append(number)
            for target in link.covers:
                covering.setdefault(target, []).append(number)
        self.rows: list[Row] = list(dict.fromkeys(map(tuple, covering.values())))
        # No suite needs more tests than it has rows, unless more are asked for.
        self.weight = len(self.rows) + least_tests + 1
        # Each test takes one link from the start, so those links count the tests.
        self.prices = [link.cost * self.weight + (link.source == START) for link in links]

    def price(self, counts: Sequence[int]) -> int:
        return sum(price * count for price, count in zip(self.prices, counts, strict=True))

    def used(self, values: Sequence[float], above: float = EPSILON) -> list[Link]:
        return [link for link, value in zip(self.links, values, strict=True) if value > above]

    @cached_property
    def regions(self) -> Parts:
        """The strongly connected parts. Every island lies within one of them."""
        inner = range(START + 1, len(self.out))
        return components(inner, lambda at: [self.links[number].target for number in self.out[at]])

    def islands(self, values: Sequence[float], above: float = EPSILON) -> Parts:
        """The islands, if only the links with a value above `above` count as taken."""
        onward: dict[int, list[int]] = {}
        for link in self.used(values, above):
            onward.setdefault(link.source, []).append(link.target)
        reached = reachable([START], lambda junction: onward.get(junction, ()))

        def unreached_after(junction: int) -> list[int]:
            return [other for other in onward.get(junction, ()) if other not in reached]

        unreached = [junction for junction in onward if junction not in reached]
        return components(unreached, unreached_after)

    def bridges(self, values: Sequence[float]) -> list[int]:
        """Links that lead to every island, each from the nearest junction already reached.

        This is Dijkstra's search from all reached junctions at once. An island that it finds, and
        the way there, count as reached from then on.
        """
        island_of = self.islands(values)
        unreached = members(island_of)
        reached = {START, *(link.source for link in self.used(values))} - island_of.keys()
        heap = [(0, junction, NO_LINK) for junction in reached]
        heapify(heap)
        came_by: dict[int, int] = {}
        found = []
        while heap and unreached:
            distance, junction, via = heappop(heap)
            if junction in came_by:
                continue
            came_by[junction] = via
            if island_of.get(junction) in unreached:
                for other in unreached.pop(island_of[junction]):
                    heappush(heap, (0, other, NO_LINK))
                distance, back = 0, junction
                while came_by[back] != NO_LINK:
                    found.append(came_by[back])
                    came_by[back] = NO_LINK
                    back = self.links[found[-1]].source
            for number in self.out[junction]:
                link = self.links[number]
                heappush(heap, (distance + link.cost, link.target, number))
        return found
