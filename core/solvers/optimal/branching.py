"""The shortest suite within a length limit, by branch and bound (Land and Doig, 1960).

Each link gets a *copy* for every number of steps that a test can have taken before it and still
finish in time. No walk through the copies is too long, so the limit needs no row of its own. The
program has a value for each copy, and a link's value is the sum of its copies' values.

The linear program may answer with 6.2 tests, where a suite needs 7. So the search splits on a
fractional value: in one *branch* it is at most 6, in the other at least 7. It splits on links
first, and the busiest first, as that raises the bound at once. A split on a copy mostly moves the
fraction to the next copy.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ...semantics.reachability import FINISH, START, Walk, length_of
from ..problem import Problem, Solution
from .cuts import narrowest_cut
from .highs import OutOfWorkError, Program, Range
from .network import SLACK, Link, Network, arcs_of, contracted, fractional, whole_price
from .pieces import cut
from .tours import Tour, split

MAX_COPIES = 20_000
BRANCHING_WORK = 600_000_000  # pivots times the program's size
COPIES_PER_SHARE = 6_000  # a large program gets a multiple of the work, as one dive must fit
CUTTING_ROUNDS = 3  # for each branch


class _Branch(NamedTuple):
    """The suites whose values lie in some ranges. The most promising sorts first."""

    least_price: int
    age: int  # negative, so that of equal branches the newest and deepest goes first
    ranges: tuple[Range, ...]


def improved(problem: Problem, known: Solution, limit: int) -> Solution:
    """A suite and a bound that are no worse than the known ones."""
    links, chains = contracted(problem.graph, problem.targets)
    network = Network(links, 0)
    steps_left = [problem.graph.to_finish.costs[chain[-1].target] for chain in chains]
    copies, originals = _copies(network, steps_left, limit)
    if len(copies) > MAX_COPIES:
        return known
    search = _Search(network, Network(copies, 0), originals)

    def price(walks: list[Walk]) -> int:
        return network.weight * sum(map(length_of, walks)) + len(walks)

    best, search.best_price = known.walks, price(known.walks)
    for tours in search.suites(known.lower_bound * network.weight):
        found = cut(problem.graph, arcs_of(tours, chains), problem.targets, limit)
        if price(found) < search.best_price:
            best, search.best_price = found, price(found)
    least_price = search.least_price()
    return Solution(best, least_price == search.best_price, least_price // network.weight)


def _copies(network: Network, steps_left: list[int], limit: int) -> tuple[list[Link], list[int]]:
    """The copies, and the link that each one copies. It stops early if they are too many."""
    junctions = [(START, 0), (FINISH, 0)]  # each with the steps taken so far
    number_of = {junction: number for number, junction in enumerate(junctions)}
    copies: list[Link] = []
    originals = []
    for source, (junction, taken) in enumerate(junctions):
        for original in network.out[junction]:
            link = network.links[original]
            if taken + link.cost + steps_left[original] > limit:
                continue
            target = (FINISH, 0) if link.target == FINISH else (link.target, taken + link.cost)
            if target not in number_of:
                number_of[target] = len(junctions)
                junctions.append(target)
            copies.append(Link(source, number_of[target], link.cost, link.covers))
            originals.append(original)
        if len(copies) > MAX_COPIES:
            break
    return copies, originals


class _Search:
    """The state of the search. The program's variables are the links, followed by the copies."""

    def __init__(self, network: Network, copies: Network, originals: list[int]) -> None:
        self.network, self.copies, self.originals = network, copies, originals
        self.links = range(len(network.links))
        self.copy_variables = range(len(self.links), len(self.links) + len(originals))
        self.program = Program(network, network.rows)
        self.program.add_copies(copies, originals)
        region = network.regions
        in_loop = [region.get(link.source) == region[link.target] for link in network.links]
        self.loop_rows = [row for row in copies.rows if any(in_loop[originals[n]] for n in row)]
        self.best_price = 0  # of the best suite so far; the caller keeps it up to date
        self.open: list[_Branch] = []
        self.max_work = BRANCHING_WORK * (1 + len(originals) // COPIES_PER_SHARE)
        self.diving_work = 0

    def least_price(self) -> int:
        """No suite is cheaper."""
        return min([self.best_price, *(branch.least_price for branch in self.open)])

    def suites(self, least_price: int) -> Iterator[list[Tour]]:
        """Suites to try, until none can be cheaper or the work is used up.

        Each covers everything, but some have tests that are too long and must be cut.
        """
        self.open = [_Branch(least_price, 0, ())]
        ages = count(-1, -1)
        with suppress(OutOfWorkError):
            while self.least_price() < self.best_price:
                # The work may end in any solve, so the branch stays open until it has been split.
                branch = self.open[0]
                values = self._solve(branch.ranges, CUTTING_ROUNDS)
                if values is None:
                    heappop(self.open)
                    continue
                price = max(branch.least_price, whole_price(self.program.price))
                self.open[0] = branch._replace(least_price=price)
                yield from self._dive(values, branch.ranges)
                heappop(self.open)
                for half in self._halves(values):
                    heappush(self.open, _Branch(price, next(ages), (*branch.ranges, half)))

    def _solve(self, ranges: Sequence[Range], rounds: int) -> list[float] | None:
        """The cheapest values in the ranges, or None if they cannot beat the best suite.

        Fractional values get some rounds of cuts. Whole ones get all that they need to be a suite.
        """
        first = self.copy_variables.start
        while True:
            values = self.program.solve_within(ranges, self.best_price - 1 + SLACK, self.max_work)
            if values is None or (rounds <= 0 and fractional(values, self.copy_variables)):
                return values
            of_copies = values[first:]
            found = [narrowest_cut(self.copies, row, of_copies) for row in self.loop_rows]
            cuts = [tuple(first + n for n in row) for row in dict.fromkeys(found) if row]
            if not cuts:
                return values
            self.program.require(cuts)
            rounds -= 1

    def _halves(self, values: list[float]) -> list[Range]:
        """Two ranges that leave out a fractional value; none if all values are whole."""
        copies = fractional(values, self.copy_variables)
        if not copies:
            return []
        variable = max(fractional(values, self.links) or copies, key=lambda column: values[column])
        below = math.floor(values[variable])
        return [Range(variable, 0, below), Range(variable, below + 1, math.inf)]

    def _dive(self, values: list[float], ranges: tuple[Range, ...]) -> Iterator[list[Tour]]:
        """Look for suites near the values: fix the test that they favour, solve again, and so on.

        Dives get half of the work, and the other half is left to raise the bound.
        """
        first = self.copy_variables.start
        may_fix = 2 * self.diving_work <= self.program.work
        fixed: Counter[int] = Counter()  # how often the fixed tests take each copy
        while fractional(values, self.copy_variables):
            if not fractional(values, self.links):  # evening out may make these tests fit
                yield split(self.network.links, [round(values[n]) for n in self.links])
            if not may_fix:
                return
            unfixed = [value - fixed[number] for number, value in enumerate(values[first:])]
            fixed.update(_favourite(self.copies, unfixed))
            at_least = [Range(first + number, times, math.inf) for number, times in fixed.items()]
            before = self.program.work
            solved = self._solve([*ranges, *at_least], 0)
            self.diving_work += self.program.work - before
            if solved is None:
                return
            values = solved
        tours = split(self.copies.links, [round(value) for value in values[first:]])
        yield [[self.originals[number] for number in tour] for tour in tours]


def _favourite(network: Network, values: list[float]) -> Tour:
    """The test that always takes the link with the largest value. It is taken off the values."""
    tour, junction = [], START
    while junction != FINISH:
        number = max(network.out[junction], key=lambda column: values[column])
        values[number] -= 1
        tour.append(number)
        junction = network.links[number].target
    return tour
