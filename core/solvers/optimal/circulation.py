"""How often to take each link: the cheapest circulation that covers every target.

In a circulation, as many tests leave each junction as enter it. The linear program for that may
answer with islands. As in Dantzig, Fulkerson and Johnson's method for tours (1954), cuts then
forbid them and the program is solved again. Most programs end there, with whole numbers. The rest
are rounded, and then given to the integer solver unless the rounding already meets the bound.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...semantics.reachability import START
from .cuts import broken_cuts
from .highs import NO_LIMIT, Program
from .network import EPSILON, Link, Network, fractional, whole_price

# Work is pivots of the simplex method times the program's size, so it does not depend on the clock.
CUTTING_WORK = (15_000_000, 150_000_000)  # before the first rounding, and before the second
ROUNDING_WORK = 60_000_000
INTEGER_WORK = 120_000_000
LINKS_PER_SHARE = 4000  # a large network gets a multiple of the work, as a few rounds must fit
MIN_INTEGER_PIVOTS = 2000  # with fewer, the integer solver would hardly get started
MAX_ATTEMPTS = 100  # in one rounding
MAX_PIVOTS = 300_000  # for a first solution


class Circulation(NamedTuple):
    counts: list[int]  # how often each link is taken
    optimal: bool
    lower_bound: int  # in steps


def cheapest(links: Sequence[Link], least_tests: int = 0) -> Circulation:
    network = Network(links, least_tests)
    program = Program(network, network.rows)
    shares = 1 + len(links) // LINKS_PER_SHARE
    best: list[int] = []

    def is_optimal() -> bool:
        return bool(best) and network.price(best) <= whole_price(program.bound)

    def improved(cutting_work: int, rounding_work: int) -> list[int]:
        values, is_suite = _with_cuts(network, program, cutting_work, best)
        counts = _whole(values) if is_suite else _rounded(network, values, rounding_work)
        return min(best or counts, counts, key=network.price)

    for work in CUTTING_WORK:
        if not is_optimal():
            best = improved(work * shares, ROUNDING_WORK * shares)
    if not is_optimal() and INTEGER_WORK // program.size >= MIN_INTEGER_PIVOTS:
        program.make_integer()
        best = improved(INTEGER_WORK, 0)
    least_price = network.price(best) if is_optimal() else whole_price(program.bound)
    return Circulation(best, is_optimal(), least_price // network.weight)


def _whole(values: list[float]) -> list[int]:
    return [round(value) for value in values]


def _with_cuts(
    network: Network, program: Program, work: int, best: list[int]
) -> tuple[list[float], bool]:
    """Solve and add cuts in turn. Return the last values, and whether they are a suite."""
    values = [0.0] * len(network.links)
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
        cuts = broken_cuts(network, values, is_whole)
        if not cuts:
            return values, is_whole and not network.islands(values)
        program.require(cuts)
        pivots = (limit - program.work) // program.size
    return values, False


def _rounded(network: Network, values: list[float], work: int) -> list[int]:
    """A good suite near the values, with no proof.

    An island can often move for free to where tests already pass, so a rising toll on all other
    links draws it there. When that stops helping, some bridges and fractions are fixed at whole
    numbers, a few at a time so that the program can adapt the rest.
    """
    fallback = _completed(network, values)
    program = Program(network, network.rows)
    for attempt in range(1, MAX_ATTEMPTS):
        islands = network.islands(values)
        program.set_prices(_with_toll(network, values, steps=min(0.5, attempt / 30)))
        solved = program.solve(work // program.size) if program.work < work else None
        if not solved:
            break
        values = solved
        fractions = fractional(values, range(len(values)))
        fractions.sort(key=lambda number: -(values[number] % 1))
        bridges = [number for number in network.bridges(values) if values[number] <= EPSILON]
        if not fractions and not bridges:
            break
        if not bridges or len(network.islands(values)) >= len(islands):
            least = dict.fromkeys(bridges[: 1 + len(bridges) // 3], 1)
            for number in fractions[: 1 + len(fractions) // 10]:
                least[number] = math.ceil(values[number])
            program.raise_to(least)
    return min(fallback, _completed(network, values), key=network.price)


def _with_toll(network: Network, values: list[float], steps: float) -> list[float]:
    """The prices, with part of a step added to each link that begins where no test passes."""
    entered = {START, *(link.target for link in network.used(values))}
    passed = entered - network.islands(values).keys()
    toll = network.weight * steps
    return [
        price if link.source in passed else price + toll
        for price, link in zip(network.prices, network.links, strict=True)
    ]


def _completed(network: Network, values: list[float]) -> list[int]:
    """A suite near any values.

    Each target is tied to the one of its links that the values favour. What is left is a plain
    network flow, whose solutions are always whole. Islands get bridges until none is left.
    """
    islands = network.islands(values)

    def merit(number: int) -> tuple[bool, float]:
        is_reached = values[number] > EPSILON and network.links[number].source not in islands
        return is_reached, values[number]

    fixed = {max(row, key=merit) for row in network.rows}
    program = Program(network, [(number,) for number in sorted(fixed)])
    while solved := program.solve(NO_LIMIT):
        bridges = network.bridges(solved)
        if not bridges:
            return _whole(solved)
        used = [number for number, value in enumerate(solved) if value > EPSILON]
        program.raise_to(dict.fromkeys([*used, *bridges], 1))
    raise AssertionError("a network flow with only lower bounds has a solution")
