"""The reachability graph: each walk from START to FINISH is one test that can be run.

A state is a number that stands for a marking, and an arc is a move. The planner multiplies the
graph with monitors, after which several states may have the same marking.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from msgspec import Struct

from ..graphs import reachable
from ..model.conditions import Clause
from .token_game.marking import Marking, Move

START, FINISH = 0, 1  # the states with the first token, and with no token left
FAR = 1 << 40  # an integer for infinity: more than the length of any walk


class Steering(Struct, frozen=True):
    """What an arc asks of the variables."""

    clause: Clause = ()  # the values that steer a test along it
    changes: tuple[str, ...] = ()  # the variables that an automatic task must change for that
    protects: tuple[str, ...] = ()  # those that this arc's own automatic task must leave alone
    protects_on_flow: tuple[str, ...] = ()  # and those that the listener on its flow must
    has_killing_input: bool = False  # the clause has one value for each variable, to kill mutants
    is_race: bool = False  # it sets what another branch reads, which then goes on only after it


class Arc(Struct, frozen=True, eq=False, gc=False):
    """A move between two states. It is equal only to itself, which makes it quick to hash."""

    source: int
    target: int
    cost: int  # 1 if it takes a flow, else 0
    move: Move
    covers: tuple[int, ...] = ()  # the requirements that any test with this arc covers
    steering: Steering | None = None

    @property
    def flow(self) -> str:
        """The id of the flow that it takes, or "" if it takes none."""
        hop = self.move.transition.hop
        return hop.flow if hop else ""


Walk = list[Arc]
Arcs = Callable[[int], list[Arc]]  # those that leave a state


@dataclass(frozen=True)
class ReachabilityGraph:
    """States and arcs, with indexes that are built on first use."""

    markings: list[Marking]  # the marking of each state
    arcs: list[list[Arc]]  # those that leave each state

    def leaving(self, state: int) -> list[Arc]:
        return self.arcs[state]

    def all_arcs(self) -> Iterator[Arc]:
        return chain.from_iterable(self.arcs)

    @cached_property
    def flows(self) -> set[str]:
        """The flows that some arc takes."""
        return {arc.flow for arc in self.all_arcs()} - {""}

    @cached_property
    def places(self) -> set[int]:
        """The places at which some state has a token."""
        return {token.place for token in chain.from_iterable(self.markings)}

    @cached_property
    def into(self) -> list[list[Arc]]:
        """The arcs that enter each state."""
        into: list[list[Arc]] = [[] for _ in self.arcs]
        for arc in self.all_arcs():
            into[arc.target].append(arc)
        return into

    @cached_property
    def covering(self) -> dict[int, list[Arc]]:
        """The arcs that cover each requirement, of those that can be covered."""
        arcs: dict[int, list[Arc]] = {}
        for arc in self.all_arcs():
            for requirement in arc.covers:
                arcs.setdefault(requirement, []).append(arc)
        return arcs

    @cached_property
    def from_start(self) -> "Routes":
        return cheapest_routes(self, START, lambda arc: arc.cost)

    @cached_property
    def to_finish(self) -> "Routes":
        return cheapest_routes(self, FINISH, lambda arc: arc.cost)

    def leading_to(self, states: Iterable[int]) -> dict[int, None]:
        """Return some states and all that lead to them, as an ordered set."""
        sources: list[list[int]] = [[] for _ in self.arcs]
        for arc in self.all_arcs():
            sources[arc.target].append(arc.source)
        return reachable(states, lambda state: sources[state])

    def length_through(self, arc: Arc) -> int:
        """Return the length of the shortest test that takes an arc."""
        return self.from_start.costs[arc.source] + arc.cost + self.to_finish.costs[arc.target]

    def length_to_cover(self, requirement: int) -> int:
        """Return the length of the shortest test that covers a requirement."""
        return min(self.length_through(arc) for arc in self.covering[requirement])

    def shortest_test(self, walk: Sequence[Arc]) -> Walk:
        """Return the shortest test that holds a walk."""
        return [*self.from_start.walk(walk[0].source), *walk, *self.to_finish.walk(walk[-1].target)]


class Routes(NamedTuple):
    """Shortest walks between one root and all states."""

    costs: list[int]  # by state; FAR if there is no walk
    arcs: list[Arc | None]  # by state, its arc toward the root
    backward: bool  # the root is FINISH, so the walks lead to it

    def walk(self, state: int) -> Walk:
        """Return the walk between the root and a state, in the order in which a test takes it."""
        walk = []
        while arc := self.arcs[state]:
            walk.append(arc)
            state = arc.target if self.backward else arc.source
        return walk if self.backward else walk[::-1]


def cheapest_routes(graph: ReachabilityGraph, root: int, cost_of: Callable[[Arc], int]) -> Routes:
    """Return the cheapest walks from START or to FINISH, by a 0-1 breadth-first search."""
    backward = root == FINISH
    costs = [FAR] * len(graph.arcs)
    best: list[Arc | None] = [None] * len(graph.arcs)
    around = graph.into if backward else graph.arcs
    costs[root] = 0
    queue = deque([root])
    while queue:
        state = queue.popleft()
        for arc in around[state]:
            other = arc.source if backward else arc.target
            cost = cost_of(arc)
            if costs[state] + cost < costs[other]:
                costs[other], best[other] = costs[state] + cost, arc
                if cost:
                    queue.append(other)
                else:
                    queue.appendleft(other)
    return Routes(costs, best, backward)


def length_of(walk: Iterable[Arc]) -> int:
    """Return how many flows a walk takes."""
    return sum([arc.cost for arc in walk])


def covered(walk: Iterable[Arc]) -> set[int]:
    """Return the requirements that a walk covers."""
    return set(chain.from_iterable(arc.covers for arc in walk))


def without_redundant(walks: list[Walk], wanted: set[int]) -> list[Walk]:
    """Drop each test, longest first, whose wanted requirements the others cover as well."""
    covers = [covered(walk) & wanted for walk in walks]
    count = Counter(chain.from_iterable(covers))
    dropped = set()
    for index in sorted(range(len(walks)), key=lambda index: -length_of(walks[index])):
        if all(count[requirement] > 1 for requirement in covers[index]):
            dropped.add(index)
            count.subtract(covers[index])
    return [walk for index, walk in enumerate(walks) if index not in dropped]


class ExplosionError(Exception):
    """There are too many states to list."""


def trimmed(graph: ReachabilityGraph) -> ReachabilityGraph:
    """Return a graph without the arcs from which no walk leads to FINISH."""
    alive = graph.leading_to([FINISH])
    if len(alive) == len(graph.arcs):
        return graph
    arcs = []
    for leaving in graph.arcs:
        arcs.append([arc for arc in leaving if arc.target in alive])
    return ReachabilityGraph(graph.markings, arcs)


def reached(graph: ReachabilityGraph) -> ReachabilityGraph:
    """Return a graph without the arcs that no walk from START gets to."""
    seen = reachable([START], lambda state: [arc.target for arc in graph.arcs[state]])
    arcs = [leaving if state in seen else [] for state, leaving in enumerate(graph.arcs)]
    return ReachabilityGraph(graph.markings, arcs)
