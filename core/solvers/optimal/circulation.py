"""How often to take each chain: the cheapest circulation that covers every target.

In a circulation, as many tests leave each vertex as enter it. The linear relaxation may answer with
subtours. As in Dantzig, Fulkerson and Johnson's cutting-plane method (1954), cuts then forbid them
and the program is solved again. Most programs end there, with whole numbers. The others are
rounded, and then given to the integer solver unless the rounding already meets the bound.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...semantics.reachability import START
from .cuts import violated_cuts
from .highs import NO_LIMIT, Program
from .network import EPSILON, Chain, Network, fractional, whole_cost

# Work is pivots of the simplex method times the program's size, so it does not depend on the clock.
CUTTING_WORK = (15_000_000, 150_000_000)  # before the first rounding, and before the second
ROUNDING_WORK = 60_000_000
INTEGER_WORK = 120_000_000
CHAINS_PER_SHARE = 4000  # a large network gets a multiple of the work, as a few rounds must fit
MIN_INTEGER_PIVOTS = 2000  # with fewer, the integer solver would hardly get started
MAX_ATTEMPTS = 100  # in one rounding, in case it keeps moving subtours without removing any
MAX_PIVOTS = 300_000  # for the first solution, which all else builds on, so it gets more


class Circulation(NamedTuple):
    counts: list[int]  # how often each chain is taken
    optimal: bool
    lower_bound: int  # in flows


def cheapest(chains: Sequence[Chain], least_tests: int = 0) -> Circulation:
    """Find the cheapest circulation or, if the work runs out, a good one and a lower bound."""
    network = Network(chains, least_tests)
    program = Program(network, network.constraints)
    shares = 1 + len(chains) // CHAINS_PER_SHARE
    best: list[int] = []

    def is_optimal() -> bool:
        return bool(best) and network.cost(best) <= whole_cost(program.bound)

    def improved(cutting_work: int, rounding_work: int) -> list[int]:
        values, is_suite = _with_cuts(network, program, cutting_work, best)
        counts = _whole(values) if is_suite else _rounded(network, values, rounding_work)
        return min(best or counts, counts, key=network.cost)

    for work in CUTTING_WORK:
        if not is_optimal():
            best = improved(work * shares, ROUNDING_WORK * shares)
    if not is_optimal() and INTEGER_WORK // program.size >= MIN_INTEGER_PIVOTS:
        program.set_integer(True)
        best = improved(INTEGER_WORK, 0)
    least_cost = network.cost(best) if is_optimal() else whole_cost(program.bound)
    return Circulation(best, is_optimal(), least_cost // network.weight)


def _whole(values: list[float]) -> list[int]:
    return [round(value) for value in values]


def _with_cuts(
    network: Network, program: Program, work: int, best: list[int]
) -> tuple[list[float], bool]:
    """Solve and add cuts in turn. Return the last values, and whether they are a suite."""
    values = [0.0] * len(network.chains)
    limit = program.work + work
    pivots = work // program.size if best else MAX_PIVOTS
    while pivots > 0:
        solved = program.solve(pivots, best)
        if not solved:
            break
        if pivots == MAX_PIVOTS:
            limit += program.work  # the first solution is not counted
        values = solved
        is_whole = not fractional(values, range(len(values)))
        cuts = violated_cuts(network, values, is_whole, demands={})
        if not cuts:
            return values, is_whole and not network.subtours(values)
        program.require(list(dict.fromkeys(cut.chains for cut in cuts)))
        pivots = (limit - program.work) // program.size
    return values, False


def _rounded(network: Network, values: list[float], work: int) -> list[int]:
    """Round the values to a good suite near them. This is a heuristic, and proves nothing.

    A subtour can often move for free to where tests already pass, so a rising penalty on all other
    chains draws it there. When that stops helping, some connecting chains and fractions are fixed
    at whole numbers, a few at a time so that the program can adapt the others.
    """
    fallback = _completed(network, values)
    program = Program(network, network.constraints)
    for attempt in range(1, MAX_ATTEMPTS):
        subtours = network.subtours(values)
        # Half a flow at most, so that avoiding one penalty is never worth a longer suite.
        program.set_costs(_penalised_costs(network, values, fraction=min(0.5, attempt / 30)))
        solved = program.solve(work // program.size) if program.work < work else None
        if not solved:
            break
        values = solved
        fractions = fractional(values, range(len(values)))
        fractions.sort(key=lambda number: -(values[number] % 1))
        connectors = [number for number in network.connectors(values) if values[number] <= EPSILON]
        if not fractions and not connectors:
            break
        if not connectors or len(network.subtours(values)) >= len(subtours):
            least = dict.fromkeys(connectors[: 1 + len(connectors) // 3], 1)
            for number in fractions[: 1 + len(fractions) // 10]:
                least[number] = math.ceil(values[number])
            program.raise_to(least)
    return min(fallback, _completed(network, values), key=network.cost)


def _penalised_costs(network: Network, values: list[float], fraction: float) -> list[float]:
    """Return the costs, with a fraction of a flow added to each chain that no test gets to."""
    entered = {START, *(chain.target for chain in network.used(values))}
    passed = entered - network.subtours(values).keys()
    penalty = network.weight * fraction
    return [
        cost if chain.source in passed else cost + penalty
        for cost, chain in zip(network.costs, network.chains, strict=True)
    ]


def _completed(network: Network, values: list[float]) -> list[int]:
    """Turn any values into a suite near them. This always succeeds, but may be far from the best.

    Each target is tied to the one of its chains that the values favour. What is left is a plain
    network flow, whose solutions are always whole. Subtours are connected until none is left.
    """
    subtours = network.subtours(values)

    def score(number: int) -> tuple[bool, float]:
        is_reached = values[number] > EPSILON and network.chains[number].source not in subtours
        return is_reached, values[number]

    fixed = {max(constraint, key=score) for constraint in network.constraints}
    program = Program(network, [(number,) for number in sorted(fixed)])
    while solved := program.solve(NO_LIMIT):
        connectors = network.connectors(solved)
        if not connectors:
            return _whole(solved)
        used = [number for number, value in enumerate(solved) if value > EPSILON]
        program.raise_to(dict.fromkeys([*used, *connectors], 1))
    raise AssertionError("a network flow with only lower bounds has a solution")
