"""The linear or integer program of a network. This is the only file that imports HiGHS.

A program counts its work in pivots of the simplex method and never looks at the clock, so the same
input gives the same answer on a slow machine.
"""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, count
from typing import Any, NamedTuple

import highspy
import numpy as np

from ...semantics.reachability import FINISH, START
from .network import CoveringConstraint, Network

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    # Devex. The default, steepest edge, prepares its weights in uncounted, quadratic time.
    "simplex_dual_edge_weight_strategy": 1,
    # Costs are whole numbers, so a gap below 1 proves the optimum.
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.5,
    # These solve programs of their own, and no count of ours could stop them.
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
}
NO_LIMIT = 2**31 - 1  # on pivots: the most that HiGHS takes
_STATUS = highspy.HighsModelStatus
_PER_CHECK = 100  # pivots between two of the integer solver's checks, roughly
_OVERHEAD = 2000  # of any program, however small, in entries
_SETUP = 100  # what starting a solve costs, in pivots; the integer solver's start costs far more


class Range(NamedTuple):
    """Bounds on one variable, for one branch of branch and bound."""

    variable: int
    least: float
    most: float


class OutOfWorkError(Exception):
    """The program has used up its work without an answer."""


class Program:
    """Find the cheapest values for the chains that satisfy each covering constraint.

    At each vertex but the start and the finish, the values in and out must be equal.
    """

    def __init__(self, network: Network, constraints: Sequence[CoveringConstraint]) -> None:
        self.bound = 0.0  # on the cost of any solution, for as long as nothing has been fixed
        self.cost = 0.0  # of the last answer of `solve_within`
        self.work = 0  # pivots times the size of the program
        self.is_integer = False
        self.size = len(network.chains)  # variables, and entries of the matrix
        self.least: dict[int, int] = {}  # the chains that must be taken, and how often
        self.columns = np.arange(self.size, dtype=np.int32)
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in _OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.highs.addVars(self.size, np.zeros(self.size), np.full(self.size, np.inf))
        self.set_costs(network.costs)
        self._balance(network, 0)
        if network.least_tests:
            firsts = network.out[START]
            self._add_constraints([firsts], [1] * len(firsts), network.least_tests, np.inf)
        self.require(constraints)

    def _balance(self, network: Network, first: int) -> None:
        """Add flow conservation at each inner vertex. The network's variables begin at `first`."""
        balances = []
        for vertex in range(FINISH + 1, len(network.out)):
            signs = {first + number: 1 for number in network.into[vertex]}
            for number in network.out[vertex]:
                # A chain back to its own vertex ends up with 0.
                signs[first + number] = signs.get(first + number, 0) - 1
            balances.append(signs)
        self._add_constraints(
            balances, [sign for signs in balances for sign in signs.values()], 0, 0
        )

    def add_copies(self, copies: Network, originals: Sequence[int]) -> None:
        """Add a variable for each copy, after the chains. A chain's value is its copies' sum."""
        first, more = len(self.columns), len(originals)
        self.highs.addVars(more, np.zeros(more), np.full(more, np.inf))
        self.columns = np.arange(first + more, dtype=np.int32)
        self.size += more
        self._balance(copies, first)
        sums = [{chain: -1} for chain in range(first)]
        for number, chain in enumerate(originals, first):
            sums[chain][number] = 1
        self._add_constraints(sums, [sign for signs in sums for sign in signs.values()], 0, 0)

    def set_costs(self, costs: Sequence[float]) -> None:
        self.highs.changeColsCost(len(costs), self.columns, np.array(costs, dtype=float))

    def require(self, constraints: Sequence[CoveringConstraint]) -> None:
        """Add covering constraints. One with a single chain is only a bound on that variable."""
        self.raise_to({constraint[0]: 1 for constraint in constraints if len(constraint) == 1})
        longer = [constraint for constraint in constraints if len(constraint) > 1]
        self._add_constraints(longer, [1] * sum(map(len, longer)), 1, np.inf)

    def raise_to(self, least: Mapping[int, int]) -> None:
        """Set lower bounds: take each of these chains at least so often, from now on."""
        columns = sorted(least)
        for number in columns:
            self.least[number] = max(least[number], self.least.get(number, 0))
        lower = np.array([self.least[number] for number in columns], dtype=float)
        self.highs.changeColsBounds(
            len(columns), np.array(columns, dtype=np.int32), lower, np.full(len(columns), np.inf)
        )

    def _add_constraints(
        self, constraints: Sequence[Collection[int]], factors: list[int], lower: float, upper: float
    ) -> None:
        """Bound a weighted sum of each group of variables. `factors` has all weights, in order."""
        self.size += len(factors)
        self.highs.addRows(
            len(constraints),
            np.full(len(constraints), float(lower)),
            np.full(len(constraints), float(upper)),
            len(factors),
            np.array([0, *accumulate(map(len, constraints))][:-1], dtype=np.int32),
            np.array(
                [variable for constraint in constraints for variable in constraint], dtype=np.int32
            ),
            np.array(factors, dtype=float),
        )

    def set_integer(self, is_integer: bool) -> None:
        """Require whole values from now on, or allow fractions again."""
        kind = highspy.HighsVarType.kInteger if is_integer else highspy.HighsVarType.kContinuous
        kinds = np.full(len(self.columns), kind.value, dtype=np.uint8)
        self.highs.changeColsIntegrality(len(self.columns), self.columns, kinds)
        self.highs.setOptionValue("solver", "choose" if is_integer else "simplex")
        self.is_integer = is_integer

    def solve(self, pivots: int, known: Sequence[int] = ()) -> list[float] | None:
        """Return the best values found, or None if the pivots ran out before any.

        The integer solver starts from the suite `known`.
        """
        if self.is_integer:
            # The integer solver ignores the limit on pivots, but asks now and then whether to stop.
            asked = count()
            self.highs.cbMipInterrupt.clear()  # type: ignore[no-untyped-call]
            self.highs.cbMipInterrupt.subscribe(
                lambda e: e.interrupt(next(asked) > pivots // _PER_CHECK)
            )
            self.highs.setSolution(len(self.columns), self.columns, np.array(known, dtype=float))
        info = self._run(pivots)
        if self.is_integer:
            self.bound = max(self.bound, info.mip_dual_bound)
        elif self.highs.getModelStatus() == _STATUS.kOptimal:
            self.bound = max(self.bound, info.objective_function_value)
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible.value:
            return None
        return list(self.highs.getSolution().col_value)

    def solve_within(
        self, ranges: Sequence[Range], below: float, max_work: int
    ) -> list[float] | None:
        """Return the cheapest values in the ranges, or None if none cost less than `below`."""
        lower, upper = np.zeros(len(self.columns)), np.full(len(self.columns), np.inf)
        lower[list(self.least)] = list(self.least.values())
        for variable, least, most in ranges:
            lower[variable] = max(lower[variable], least)
            upper[variable] = min(upper[variable], most)
        if self.work >= max_work:
            raise OutOfWorkError
        self.highs.changeColsBounds(len(self.columns), self.columns, lower, upper)
        self.highs.setOptionValue("objective_bound", below)
        self.cost = self._run((max_work - self.work) // self.size).objective_function_value
        status = self.highs.getModelStatus()
        if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return None
        if status != _STATUS.kOptimal:
            raise OutOfWorkError
        return list(self.highs.getSolution().col_value) if self.cost < below else None

    def _run(self, pivots: int) -> highspy.HighsInfo:
        """Solve, and count the work.

        HiGHS keeps a pool of workers for each thread that calls it, and refuses a later call that
        asks for another number of them. So it runs in a new thread, where it neither meets a pool
        of the program that imports priopath nor leaves one behind for it.
        """
        self.highs.setOptionValue("simplex_iteration_limit", min(pivots, NO_LIMIT))
        with ThreadPoolExecutor(1) as thread:
            thread.submit(self.highs.run).result()
        info = self.highs.getInfo()
        setup = _SETUP * (20 if self.is_integer else 1)
        self.work += (setup + max(0, info.simplex_iteration_count)) * (self.size + _OVERHEAD)
        return info


class BudgetProgram(Program):
    """The chains' lengths add up to a limit at most, and no covering constraint has to be met.

    After the chains' variables comes one for each of the network's constraints. It is 1 at most,
    and no more than the sum of the constraint's chains, so it says whether that is met.
    """

    def __init__(self, network: Network, limit: int) -> None:
        super().__init__(network, [])
        self.chains, more = len(network.chains), len(network.constraints)
        self.met = {each: self.chains + at for at, each in enumerate(network.constraints)}
        self.highs.addVars(more, np.zeros(more), np.ones(more))
        self.columns = np.arange(self.chains + more, dtype=np.int32)
        self.size += more
        lengths = [chain.length for chain in network.chains]
        self._add_constraints([range(self.chains)], lengths, 0, limit)
        self.limit([(each, each) for each in network.constraints])

    def limit(self, cuts: Sequence[tuple[CoveringConstraint, CoveringConstraint]]) -> None:
        """Let each constraint count as met only if one of some chains is taken."""
        rows = [(self.met[constraint], *chains) for constraint, chains in cuts]
        factors = [factor for row in rows for factor in (-1, *[1] * (len(row) - 1))]
        self._add_constraints(rows, factors, 0, np.inf)

    def aim_at(
        self, if_met: Mapping[CoveringConstraint, int], of_chains: Sequence[int] = ()
    ) -> None:
        """Set the costs. Those that are not given are 0."""
        self.set_costs([*(of_chains or [0] * self.chains), *(if_met.get(c, 0) for c in self.met)])
        self.bound = -np.inf

    def keep(self, weights: Mapping[CoveringConstraint, int], least: int) -> None:
        """From now on, the weights of the constraints that are met add up to `least` or more."""
        if least:
            row = [self.met[constraint] for constraint in weights]
            self._add_constraints([row], list(weights.values()), least, np.inf)

    def solve_from(self, counts: Sequence[int], pivots: int) -> list[float] | None:
        """As `solve`, from a known suite."""
        met = [int(any(counts[number] for number in constraint)) for constraint in self.met]
        return self.solve(pivots, [*counts, *met])
