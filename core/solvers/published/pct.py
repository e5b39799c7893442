"""TMap's Process Cycle Test (Koomen and others, TMap Next), and its reduction by priority."""

from collections import deque
from collections.abc import Collection

from ...semantics.reachability import START, Arc, ReachabilityGraph, Walk, covered
from ..problem import Problem, RefusalError, Solution

MAX_REQUIREMENTS = 3_000  # each may need a search of the whole graph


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
    """Run PCT, and drop the tests with no priority flow, required node or scenario. This is DCT."""

    def matters(walk: Walk) -> bool:
        hops = [arc.move.transition.hop for arc in walk]
        has_priority_flow = any(hop.flow in problem.priority_flows for hop in hops if hop)
        return has_priority_flow or not covered(walk).isdisjoint(problem.needed)

    return Solution(list(filter(matters, solve(problem).walks)))


def to_nearest(graph: ReachabilityGraph, state: int, targets: Collection[int]) -> Walk | None:
    """Find the shortest walk from a state that ends by covering one of the targets.

    This is a 0-1 breadth-first search, as an arc takes one flow or none.
    """
    came: dict[int, Arc | None] = {}
    queue: deque[tuple[int, Arc | None]] = deque([(state, None)])
    while queue:
        state, last = queue.popleft()
        if last and any(target in targets for target in last.covers):
            walk = [last]
            while earlier := came[walk[-1].source]:
                walk.append(earlier)
            return walk[::-1]
        if state not in came:
            came[state] = last
            for arc in graph.arcs[state]:
                if arc.cost:
                    queue.append((arc.target, arc))
                else:  # no further away than this state, so it goes first
                    queue.appendleft((arc.target, arc))
    return None


def check_size(problem: Problem) -> None:
    """Refuse a problem that is too large for an algorithm that searches once for each target."""
    if len(problem.targets) > MAX_REQUIREMENTS:
        raise RefusalError(f"it is too slow for more than {MAX_REQUIREMENTS:,} requirements")
