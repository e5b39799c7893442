"""The shortest suite within a length limit, by branch and bound (Land and Doig, 1960).

It works on a layered (time-expanded) network: each chain gets a copy for every length that a test
can have before it and still finish within the limit. No walk through the copies is too long, so the
limit needs no constraint of its own. The program has a variable for each copy, and a chain's value
is the sum of its copies' values.

The linear relaxation may answer with 6.2 tests, where a suite needs 7. So the search branches on a
fractional value: in one branch it is at most 6, in the other at least 7. It branches on chains
first, and the busiest first, as that raises the bound at once. Branching on a copy mostly moves the
fraction to the next copy.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ...semantics.reachability import FINISH, START, Walk, length_of
from ..problem import Problem, Solution
from .cuts import minimum_cut
from .highs import OutOfWorkError, Program, Range
from .network import SLACK, Chain, Network, arcs_of, contracted, fractional, whole_cost
from .tours import Tour, split

MAX_COPIES = 20_000  # each is a variable, and more would make even one solve slow
BRANCHING_WORK = 600_000_000  # pivots times the program's size, so that no clock is needed
COPIES_PER_SHARE = 6_000  # a large program gets a multiple of the work, as one dive must fit
CUTTING_ROUNDS = 3  # for each branch; after that, branching is left to raise the bound


class _Branch(NamedTuple):
    """The suites whose values lie in some ranges. The most promising sorts first."""

    least_cost: int
    age: int  # negative, so that of equal branches the newest and deepest goes first
    ranges: tuple[Range, ...]


def branch_and_bound(
    problem: Problem, known: Solution, limit: int, make_fit: Callable[[list[Walk]], list[Walk]]
) -> Solution:
    """Return a suite and a bound that are no worse than the known ones.

    `make_fit` breaks up the tests of a candidate suite that are still too long.
    """
    chains, chain_arcs = contracted(problem.graph, problem.targets)
    network = Network(chains, 0)
    length_left = [problem.graph.to_finish.costs[arcs[-1].target] for arcs in chain_arcs]
    copies, originals = copies_within(network, length_left, limit)
    if len(copies) > MAX_COPIES:
        return known
    search = _Search(network, Network(copies, 0), originals)

    def cost(walks: list[Walk]) -> int:
        return network.weight * sum(map(length_of, walks)) + len(walks)

    best, search.best_cost = known.walks, cost(known.walks)
    for tours in search.suites(known.lower_bound * network.weight):
        found = make_fit(arcs_of(tours, chain_arcs))
        if cost(found) < search.best_cost:
            best, search.best_cost = found, cost(found)
    least_cost = search.least_cost()
    return Solution(best, least_cost == search.best_cost, least_cost // network.weight)


def copies_within(
    network: Network, length_left: list[int], limit: int
) -> tuple[list[Chain], list[int]]:
    """Return the copies, and the chain that each one copies. Stop early if they are too many."""
    vertices = [(START, 0), (FINISH, 0)]  # each with the flows taken so far
    number_of = {vertex: number for number, vertex in enumerate(vertices)}
    copies: list[Chain] = []
    originals = []
    for source, (vertex, taken) in enumerate(vertices):
        for original in network.out[vertex]:
            chain = network.chains[original]
            if taken + chain.length + length_left[original] > limit:
                continue
            target = (FINISH, 0) if chain.target == FINISH else (chain.target, taken + chain.length)
            if target not in number_of:
                number_of[target] = len(vertices)
                vertices.append(target)
            copies.append(Chain(source, number_of[target], chain.length, chain.covers))
            originals.append(original)
        if len(copies) > MAX_COPIES:
            break
    return copies, originals


class _Search:
    """The state of the search. The program's variables are the chains, followed by the copies."""

    def __init__(self, network: Network, copies: Network, originals: list[int]) -> None:
        self.network, self.copies, self.originals = network, copies, originals
        self.chains = range(len(network.chains))
        self.copy_variables = range(len(self.chains), len(self.chains) + len(originals))
        self.program = Program(network, network.constraints)
        self.program.add_copies(copies, originals)
        component = network.strong_components
        in_loop = [
            component.get(chain.source) == component[chain.target] for chain in network.chains
        ]
        self.loop_constraints = []  # only a target on a loop can be covered by a subtour
        for constraint in copies.constraints:
            if any(in_loop[originals[number]] for number in constraint):
                self.loop_constraints.append(constraint)
        self.best_cost = 0  # of the best suite so far; the caller keeps it up to date
        self.open: list[_Branch] = []
        self.max_work = BRANCHING_WORK * (1 + len(originals) // COPIES_PER_SHARE)
        self.diving_work = 0

    def least_cost(self) -> int:
        """Return a lower bound on the cost of any suite."""
        return min([self.best_cost, *(branch.least_cost for branch in self.open)])

    def suites(self, least_cost: int) -> Iterator[list[Tour]]:
        """Yield candidate suites, until none can be cheaper or the work is used up.

        Each covers everything, but some have tests that are too long and must be broken up.
        """
        self.open = [_Branch(least_cost, 0, ())]
        ages = count(-1, -1)
        with suppress(OutOfWorkError):
            while self.least_cost() < self.best_cost:
                # The work may end in any solve, so the branch stays open until it has been split.
                branch = self.open[0]
                values = self._solve(branch.ranges, CUTTING_ROUNDS)
                if values is None:
                    heappop(self.open)
                    continue
                cost = max(branch.least_cost, whole_cost(self.program.cost))
                self.open[0] = branch._replace(least_cost=cost)
                yield from self._dive(values, branch.ranges)
                heappop(self.open)
                for half in self._halves(values):
                    heappush(self.open, _Branch(cost, next(ages), (*branch.ranges, half)))

    def _solve(self, ranges: Sequence[Range], rounds: int) -> list[float] | None:
        """Return the cheapest values in the ranges, or None if they cannot beat the best suite.

        Fractional values get some rounds of cuts. Whole ones get all that they need to be a suite.
        """
        first = self.copy_variables.start
        while True:
            values = self.program.solve_within(ranges, self.best_cost - 1 + SLACK, self.max_work)
            if values is None or (rounds <= 0 and fractional(values, self.copy_variables)):
                return values
            of_copies = values[first:]
            found = [
                minimum_cut(self.copies, constraint, of_copies)
                for constraint in self.loop_constraints
            ]
            cuts = []
            for cut in dict.fromkeys(found):
                if cut:
                    cuts.append(tuple(first + number for number in cut))
            if not cuts:
                return values
            self.program.require(cuts)
            rounds -= 1

    def _halves(self, values: list[float]) -> list[Range]:
        """Return two ranges that leave out a fractional value; none if all values are whole."""
        copies = fractional(values, self.copy_variables)
        if not copies:
            return []
        variable = max(fractional(values, self.chains) or copies, key=lambda column: values[column])
        below = math.floor(values[variable])
        return [Range(variable, 0, below), Range(variable, below + 1, math.inf)]

    def _dive(self, values: list[float], ranges: tuple[Range, ...]) -> Iterator[list[Tour]]:
        """Yield suites near the values: fix the test that they favour, solve again, and so on.

        This is a diving heuristic. It gets half of the work; the other half raises the bound.
        """
        first = self.copy_variables.start
        may_fix = 2 * self.diving_work <= self.program.work
        fixed: Counter[int] = Counter()  # how often the fixed tests take each copy
        while fractional(values, self.copy_variables):
            if not fractional(values, self.chains):  # balancing lengths may make these tests fit
                yield split(self.network.chains, [round(values[n]) for n in self.chains])
            if not may_fix:
                return
            unfixed = [value - fixed[number] for number, value in enumerate(values[first:])]
            fixed.update(_heaviest_tour(self.copies, unfixed))
            at_least = [Range(first + number, times, math.inf) for number, times in fixed.items()]
            before = self.program.work
            solved = self._solve([*ranges, *at_least], 0)
            self.diving_work += self.program.work - before
            if solved is None:
                return
            values = solved
        tours = split(self.copies.chains, [round(value) for value in values[first:]])
        yield [[self.originals[number] for number in tour] for tour in tours]


def _heaviest_tour(network: Network, values: list[float]) -> Tour:
    """Return the test that always takes the chain with the largest value, and subtract it."""
    tour, vertex = [], START
    while vertex != FINISH:
        number = max(network.out[vertex], key=lambda column: values[column])
        values[number] -= 1
        tour.append(number)
        vertex = network.chains[number].target
    return tour
