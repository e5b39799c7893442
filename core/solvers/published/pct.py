"""TMap's Process Cycle Test (Koomen and others, TMap Next), and its reduction by priority."""

from ...semantics.reachability import START, Walk, covered
from ..problem import Problem, Solution
from .overlaps import check_size, to_nearest


def solve(problem: Problem) -> Solution:
    """Chain the paths of the given depth into tests, one after another, ignoring priority."""
    check_size(problem)
    graph, left = problem.graph, set(problem.targets)
    walks = []
    while left:
        walk: Walk = []
        onward = to_nearest(graph, START, left)
        while onward:
            walk += onward
            left -= covered(onward)
            onward = to_nearest(graph, walk[-1].target, left)
        walks.append(walk + graph.to_finish.walk(walk[-1].target))
    return Solution(walks)


def solve_reduced(problem: Problem) -> Solution:
    """DCT: the same tests, less those that hold no priority flow (or required node or scenario)."""

    def matters(walk: Walk) -> bool:
        hops = [arc.move.transition.hop for arc in walk]
        has_priority_flow = any(hop.flow in problem.chosen for hop in hops if hop)
        return has_priority_flow or not covered(walk).isdisjoint(problem.needed)

    return Solution(list(filter(matters, solve(problem).walks)))
