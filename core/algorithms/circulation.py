"""How often to take each link: an integer program, solved by HiGHS.

The variables count the tests on each link. Flow is conserved everywhere but at the start and the
finish, and each target needs a link that covers it. A solution may still hold an island, a loop
that no test reaches; as in Dantzig, Fulkerson and Johnson's method for tours (1954), a cut then
forbids it and the program is solved again. All limits count work, never time.
"""

import math
from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush
from itertools import accumulate, chain
from typing import NamedTuple

import highspy
import numpy as np

from ..graphs import components, reachable
from ..runs import FINISH, START
from .tours import Link

ROUNDS = (8, 200)  # of cuts, at least and at most
ROUND_WORK = 3_000_000  # links times rounds of cuts on the linear program
INTEGER_WORK = 100_000  # links times rounds of the integer program
NODE_WORK = 300_000  # links times nodes in one branch-and-bound tree
PIVOTS = 1_000_000
EPSILON = 1e-6

Row = tuple[int, ...]  # links, of which at least one must be taken


class Circulation(NamedTuple):
    counts: list[int]
    optimal: bool
    lower_bound: int


def cheapest(links: Sequence[Link], least_tests: int = 0) -> Circulation:
    covering: dict[int, list[int]] = {}
    for number, link in enumerate(links):
        for target in link.credits:
            covering.setdefault(target, []).append(number)
    rows = list(dict.fromkeys(map(tuple, covering.values())))
    network = _Network(links, rows, least_tests)
    program = _Program(network, rows)
    rounds = max(ROUNDS[0], min(ROUNDS[1], ROUND_WORK // len(links)))
    integer_rounds = min(30, INTEGER_WORK // len(links))
    values = [0.0] * len(links)
    candidates = []
    while rounds and (solved := program.solve()):
        values, is_proven = solved
        rounds -= 1
        if cuts := network.cuts(values):
            program.add(cuts)
        elif _is_whole(values):
            if is_proven:
                counts = [round(value) for value in values]
                return Circulation(counts, True, network.steps(counts))
            break
        elif integer_rounds:
            candidates.append(_completed(network, values))
            program.make_integer()
            rounds = integer_rounds
        else:
            break
    counts = min([_completed(network, values), *candidates], key=network.price)
    # The bound is on steps * weight + tests, and there are fewer tests than the weight.
    bound = math.ceil((program.bound - network.weight + 1) / network.weight - EPSILON)
    return Circulation(counts, network.price(counts) < program.bound + 0.5, max(bound, 0))


def _is_whole(values: list[float]) -> bool:
    return bool(np.allclose(values, np.round(values), rtol=0, atol=EPSILON))


class _Network:
    def __init__(self, links: Sequence[Link], rows: list[Row], least_tests: int) -> None:
        self.links, self.rows, self.least_tests = links, rows, least_tests
        self.size = 1 + max(link.target for link in links)
        self.weight = len(rows) + least_tests + 1  # one step outweighs any number of tests
        self.prices = [link.cost * self.weight + (link.source == START) for link in links]
        self.out: list[list[int]] = [[] for _ in range(self.size)]
        self.into: list[list[int]] = [[] for _ in range(self.size)]
        self.rows_of: list[list[Row]] = [[] for _ in links]
        for number, link in enumerate(links):
            self.out[link.source].append(number)
            self.into[link.target].append(number)
        for row in rows:
            for number in row:
                self.rows_of[number].append(row)

    def steps(self, counts: list[int]) -> int:
        return sum(link.cost * count for link, count in zip(self.links, counts, strict=True))

    def price(self, counts: list[int]) -> int:
        return sum(price * count for price, count in zip(self.prices, counts, strict=True))

    def parts(self, values: Sequence[float]) -> tuple[dict[int, None], list[list[int]]]:
        """The junctions that tests reach, and those of each island."""
        used: dict[int, list[int]] = {}
        for link, value in zip(self.links, values, strict=True):
            if value > EPSILON:
                used.setdefault(link.source, []).append(link.target)
        mainland = reachable([START], lambda junction: used.get(junction, ()))
        cut_off = [junction for junction in used if junction not in mainland]
        islands: dict[int, list[int]] = {}
        for junction, island in components(cut_off, lambda j: used.get(j, ())).items():
            islands.setdefault(island, []).append(junction)
        return mainland, list(islands.values())

    def cuts(self, values: list[float]) -> list[Row]:
        """For a target on an island: some test enters the island, or covers it elsewhere."""
        links = self.links
        cuts: dict[Row, None] = {}
        for island in self.parts(values)[1]:
            inner = [n for junction in island for n in self.out[junction] if values[n] > EPSILON]
            for row in dict.fromkeys(row for number in inner for row in self.rows_of[number]):
                # Taking in the target's other links keeps the island from just moving there.
                for shore in ({*island, *(links[number].source for number in row)}, {*island}):
                    cut = {n for j in shore for n in self.into[j] if links[n].source not in shore}
                    cut.update(number for number in row if links[number].source not in shore)
                    if START not in shore and sum(values[n] for n in cut) < 1 - EPSILON:
                        cuts[tuple(sorted(cut))] = None
                        break
        return list(cuts)

    def bridges(self, values: Sequence[float]) -> list[int]:
        """Links that lead to every island, each from the nearest junction already reached."""
        mainland, islands = self.parts(values)
        island_of = {junction: island for island in islands for junction in island}
        heap = [(0, junction, -1) for junction in mainland]
        heapify(heap)
        came: dict[int, int] = {}
        found = []
        while heap and island_of:
            so_far, junction, via = heappop(heap)
            if junction in came:
                continue
            came[junction] = via
            if junction in island_of:
                for other in island_of[junction]:
                    del island_of[other]
                    if other != junction:
                        heappush(heap, (0, other, -1))
                so_far, back = 0, junction
                while came[back] >= 0:
                    found.append(came[back])
                    came[back], back = -1, self.links[came[back]].source
            for number in self.out[junction]:
                link = self.links[number]
                heappush(heap, (so_far + link.cost, link.target, number))
        return found


def _completed(network: _Network, values: list[float]) -> list[int]:
    """A valid circulation near a fractional or broken one.

    With links fixed instead of targets, the program is a plain network flow, whose solution is whole.
    """
    fixed = {number for number, value in enumerate(values) if value > 1 - EPSILON}
    for row in network.rows:
        if fixed.isdisjoint(row):
            fixed.add(max(row, key=values.__getitem__))
    program = _Program(network, [(number,) for number in sorted(fixed)])
    while True:
        solved = program.solve()
        assert solved, "a network flow with lower bounds always has a solution"
        bridges = network.bridges(solved[0])
        if not bridges:
            return [round(value) for value in solved[0]]
        used = [number for number, value in enumerate(solved[0]) if value > EPSILON]
        program.add([(number,) for number in sorted({*used, *bridges})])


class _Program:
    def __init__(self, network: _Network, rows: list[Row]) -> None:
        self.bound = 0.0
        self.is_integer = False
        self.columns = np.arange(len(network.links), dtype=np.int32)
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("solver", "simplex"),
            ("simplex_iteration_limit", PIVOTS),
            ("mip_rel_gap", 0.0),
            ("mip_abs_gap", 0.5),
            ("mip_max_nodes", max(10, NODE_WORK // len(network.links))),
        ):
            self.highs.setOptionValue(option, value)
        size = len(self.columns)
        self.highs.addVars(size, np.zeros(size), np.full(size, np.inf))
        self.highs.changeColsCost(size, self.columns, np.array(network.prices, dtype=float))
        balance = [
            {**dict.fromkeys(into, 1), **{n: 0 if n in into else -1 for n in out}}
            for into, out in zip(
                map(dict.fromkeys, network.into[FINISH + 1 :]),
                network.out[FINISH + 1 :],
                strict=True,
            )
        ]
        self.add_rows(balance, [sign for row in balance for sign in row.values()], 0, 0)
        if network.least_tests:
            firsts = network.out[START]
            self.add_rows([firsts], [1] * len(firsts), network.least_tests, np.inf)
        self.add(rows)

    def add(self, rows: list[Row]) -> None:
        single = np.array(sorted({row[0] for row in rows if len(row) == 1}), dtype=np.int32)
        size = len(single)
        self.highs.changeColsBounds(size, single, np.ones(size), np.full(size, np.inf))
        longer = [row for row in rows if len(row) > 1]
        self.add_rows(longer, [1] * sum(map(len, longer)), 1, np.inf)

    def add_rows(
        self, rows: Sequence[Iterable[int]], factors: list[int], lower: float, upper: float
    ) -> None:
        lists = [list(row) for row in rows]
        self.highs.addRows(
            len(lists),
            np.full(len(lists), float(lower)),
            np.full(len(lists), float(upper)),
            len(factors),
            np.array([0, *accumulate(map(len, lists))][:-1], dtype=np.int32),
            np.array(list(chain.from_iterable(lists)), dtype=np.int32),
            np.array(factors, dtype=float),
        )

    def make_integer(self) -> None:
        kinds = np.full(len(self.columns), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self.highs.changeColsIntegrality(len(self.columns), self.columns, kinds)
        self.highs.setOptionValue("solver", "choose")
        self.is_integer = True

    def solve(self) -> tuple[list[float], bool] | None:
        """The values, and whether they are the best; None if the work ran out before any."""
        self.highs.run()
        info = self.highs.getInfo()
        is_proven = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        if self.is_integer:
            self.bound = max(self.bound, info.mip_dual_bound)
        elif is_proven:
            self.bound = max(self.bound, info.objective_function_value)
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible.value:
            return None
        return list(self.highs.getSolution().col_value), is_proven
