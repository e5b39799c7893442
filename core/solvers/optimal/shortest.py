"""The shortest suite: a cheapest circulation in the reachability graph, split into tests."""

from collections.abc import Collection

from ...semantics.reachability import ReachabilityGraph
from ..problem import Problem, Solution
from .network import arcs_of, contracted
from .tours import split


def solve(problem: Problem) -> Solution:
    return shortest(problem.graph, problem.targets)


def shortest(graph: ReachabilityGraph, wanted: Collection[int], least_tests: int = 0) -> Solution:
    """Find the shortest suite that covers the wanted targets in `least_tests` tests or more."""
    if not wanted:
        return Solution([], optimal=True)
    from .circulation import cheapest  # HiGHS and NumPy are slow to import

    chains, chain_arcs = contracted(graph, wanted)
    counts, optimal, bound = cheapest(chains, least_tests)
    return Solution(arcs_of(split(chains, counts), chain_arcs), optimal, bound)
