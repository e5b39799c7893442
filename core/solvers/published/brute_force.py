"""Brute force: extend each uncovered requirement to the start and an end, then drop the spare.

Li, Li and Offutt, "Better Algorithms to Minimize the Cost of Test Paths" (ICST 2012).
"""

from ...semantics.reachability import covered, without_redundant
from ..problem import Problem, Solution
from .overlaps import check_size


def solve(problem: Problem) -> Solution:
    check_size(problem)
    graph, left = problem.graph, set(problem.targets)
    walks = []
    for target in sorted(problem.targets, key=lambda target: -len(problem.targets[target])):
        if target in left:
            nearest = min(graph.covering[target], key=graph.length_through)
            walks.append(graph.shortest_test([nearest]))
            left -= covered(walks[-1])
    return Solution(without_redundant(walks, set(problem.targets)))
