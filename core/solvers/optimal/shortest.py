"""The shortest suite: a cheapest circulation in the run graph, split into tests."""

from collections.abc import Collection

from ...semantics.reachability import ReachabilityGraph
from ..problem import Problem, Solution
from .network import arcs_of, contracted
from .tours import split


def solve(problem: Problem) -> Solution:
    return shortest(problem.graph, problem.targets)


def shortest(graph: ReachabilityGraph, wanted: Collection[int], least_tests: int = 0) -> Solution:
    if not wanted:
        return Solution([], optimal=True)
    from .circulation import cheapest  # HiGHS and NumPy are slow to import

    links, chains = contracted(graph, wanted)
    counts, optimal, bound = cheapest(links, least_tests)
    return Solution(arcs_of(split(links, counts), chains), optimal, bound)
