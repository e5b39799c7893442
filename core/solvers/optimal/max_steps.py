"""Keep every test within a number of steps."""

from ...semantics.reachability import Walk, length_of
from ..problem import Problem, Solution
from .pieces import cut
from .shortest import shortest

MAX_RETRIES = 8
RETRY_WORK = 20_000  # states times retries


def cut_to_fit(problem: Problem, free: Solution, limit: int) -> Solution:
    """Cut the tests that are too long, and leave the others as the algorithm made them."""
    return Solution(cut(problem.graph, free.walks, problem.targets, limit))


def shortest_within(problem: Problem, free: Solution, limit: int) -> Solution:
    """The shortest suite within the limit, given `free`, the shortest without it."""
    from .branching import improved  # HiGHS and NumPy are slow to import

    quick = _with_more_tests(problem, free, limit)
    return quick if quick.optimal else improved(problem, quick, limit)


def _with_more_tests(problem: Problem, free: Solution, limit: int) -> Solution:
    """A quick answer: ask for ever more tests, which gives the loops room to spread, and cut."""
    graph, wanted = problem.graph, problem.targets
    best, bound = cut(graph, free.walks, wanted, limit), free.lower_bound
    tests = max(len(free.walks) + 1, -(-bound // limit))
    for _ in range(min(MAX_RETRIES, RETRY_WORK // len(graph.arcs))):
        if _size(best) == _size(free.walks) or tests > len(best):
            break
        wider = shortest(graph, wanted, tests)
        best = min(best, cut(graph, wider.walks, wanted, limit), key=_size)
        if (tests - 1) * limit < bound:  # fewer tests have no room for the steps that are needed
            bound = max(bound, wider.lower_bound)
        tests += max(1, tests // 8)
    return Solution(best, free.optimal and _size(best) == _size(free.walks), bound)


def _size(walks: list[Walk]) -> tuple[int, int]:
    return sum(map(length_of, walks)), len(walks)
