"""The run graph: each walk from START to FINISH is one test that can be run."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from msgspec import Struct

from ..graphs import reachable
from ..model.conditions import Case
from .token_game.marking import Marking, Move

START, FINISH = 0, 1
FAR = 1 << 40


class Steering(Struct, frozen=True):
    """What an arc asks of the variables."""

    case: Case = ()  # the values that steer a test this way
    changes: tuple[str, ...] = ()  # the variables that an automatic task must change for that
    protects: tuple[str, ...] = ()  # those that this arc's own automatic task must leave alone
    is_probe: bool = False  # the case has one value for each variable, chosen to expose slips


class Arc(Struct, frozen=True, eq=False, gc=False):
    """It is equal only to itself, which makes it quick to hash."""

    source: int
    target: int
    cost: int
    move: Move
    covers: tuple[int, ...] = ()  # the targets that any test with this arc covers
    steering: Steering | None = None

    @property
    def flow(self) -> str:
        """The id of the flow that it takes, or "" if it takes none."""
        hop = self.move.transition.hop
        return hop.flow if hop else ""


Walk = list[Arc]


@dataclass(frozen=True)
class ReachabilityGraph:
    tokens: list[Marking]
    arcs: list[list[Arc]]  # those that leave each state

    def leaving(self, state: int) -> list[Arc]:
        return self.arcs[state]

    def all_arcs(self) -> Iterator[Arc]:
        return chain.from_iterable(self.arcs)

    @cached_property
    def flows(self) -> set[str]:
        """Those that some arc takes."""
        return {arc.flow for arc in self.all_arcs()} - {""}

    @cached_property
    def places(self) -> set[int]:
        """Those at which some state has a token."""
        return {token.place for tokens in self.tokens for token in tokens}

    @cached_property
    def into(self) -> list[list[Arc]]:
        into: list[list[Arc]] = [[] for _ in self.arcs]
        for arc in self.all_arcs():
            into[arc.target].append(arc)
        return into

    @cached_property
    def covering(self) -> dict[int, list[Arc]]:
        """The arcs that cover each target that can be covered."""
        arcs: dict[int, list[Arc]] = {}
        for arc in self.all_arcs():
            for target in arc.covers:
                arcs.setdefault(target, []).append(arc)
        return arcs

    @cached_property
    def from_start(self) -> "Routes":
        return cheapest_routes(self, START, lambda arc: arc.cost)

    @cached_property
    def to_finish(self) -> "Routes":
        return cheapest_routes(self, FINISH, lambda arc: arc.cost)

    def leading_to(self, states: Iterable[int]) -> dict[int, None]:
        sources: list[list[int]] = [[] for _ in self.arcs]
        for arc in self.all_arcs():
            sources[arc.target].append(arc.source)
        return reachable(states, lambda state: sources[state])

    def length_through(self, arc: Arc) -> int:
        return self.from_start.costs[arc.source] + arc.cost + self.to_finish.costs[arc.target]

    def length_to_cover(self, target: int) -> int:
        """The length of the shortest test that covers a target."""
        return min(map(self.length_through, self.covering[target]))

    def shortest_test(self, walk: Sequence[Arc]) -> Walk:
        """The shortest test that holds a walk."""
        return [*self.from_start.walk(walk[0].source), *walk, *self.to_finish.walk(walk[-1].target)]


class Routes(NamedTuple):
    """Shortest walks between one root and all states."""

    costs: list[int]
    arcs: list[Arc | None]
    backward: bool

    def walk(self, state: int) -> Walk:
        walk = []
        while arc := self.arcs[state]:
            walk.append(arc)
            state = arc.target if self.backward else arc.source
        return walk if self.backward else walk[::-1]


def cheapest_routes(graph: ReachabilityGraph, root: int, cost_of: Callable[[Arc], int]) -> Routes:
    """The cheapest walks from START or to FINISH: a 0-1 breadth-first search, as are the costs."""
    backward = root == FINISH
    costs = [FAR] * len(graph.arcs)
    best: list[Arc | None] = [None] * len(graph.arcs)
    around = graph.into if backward else graph.arcs
    costs[root] = 0
    queue = deque([root])
    while queue:
        state = queue.popleft()
        for arc in around[state]:
            other, cost = arc.source if backward else arc.target, cost_of(arc)
            if costs[state] + cost < costs[other]:
                costs[other], best[other] = costs[state] + cost, arc
                (queue.append if cost else queue.appendleft)(other)
    return Routes(costs, best, backward)


def length_of(walk: Iterable[Arc]) -> int:
    return sum([arc.cost for arc in walk])


def covered(walk: Iterable[Arc]) -> set[int]:
    return {target for arc in walk for target in arc.covers}


def without_redundant(walks: list[Walk], wanted: set[int]) -> list[Walk]:
    """Drop each test, longest first, whose targets the others cover as well."""
    covers = [covered(walk) & wanted for walk in walks]
    count = Counter(target for cover in covers for target in cover)
    dropped = set()
    for index in sorted(range(len(walks)), key=lambda index: -length_of(walks[index])):
        if all(count[target] > 1 for target in covers[index]):
            dropped.add(index)
            count.subtract(covers[index])
    return [walk for index, walk in enumerate(walks) if index not in dropped]


class ExplosionError(Exception):
    """There are too many states to list."""


def trimmed(graph: ReachabilityGraph) -> ReachabilityGraph:
    """The graph without the arcs that no test can take."""
    alive = graph.leading_to([FINISH])
    if len(alive) == len(graph.arcs):
        return graph
    arcs = [[arc for arc in out if arc.target in alive] for out in graph.arcs]
    return ReachabilityGraph(graph.tokens, arcs)


def reached(graph: ReachabilityGraph) -> ReachabilityGraph:
    """The graph without the arcs that no walk from the start gets to."""
    seen = reachable([START], lambda state: [arc.target for arc in graph.arcs[state]])
    return ReachabilityGraph(
        graph.tokens, [out if state in seen else [] for state, out in enumerate(graph.arcs)]
    )
