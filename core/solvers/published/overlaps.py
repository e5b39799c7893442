"""What the chaining algorithms share: overlaps between paths, and the way to the next one."""

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from ...model.process import Process
from ...planning.requirements import Path
from ...semantics.reachability import (
    START,
    Arc,
    ReachabilityGraph,
    Walk,
    covered,
    without_redundant,
)
from ..problem import Problem, RefusalError, Solution

MAX_REQUIREMENTS = 3_000
MAX_OVERLAPS = 100_000


def to_nearest(graph: ReachabilityGraph, state: int, targets: Collection[int]) -> Walk | None:
    """The shortest walk from a state that ends by covering one of the targets."""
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
    if len(problem.targets) > MAX_REQUIREMENTS:
        raise RefusalError(f"it is too slow for more than {MAX_REQUIREMENTS:,} requirements")


def inside(path: Path, number: Mapping[Path, int], lengths: Iterable[int]) -> list[int]:
    """The requirements that lie in a path, in the order in which they end."""
    found = []
    for end in range(1, len(path) + 1):
        parts = [path[end - length : end] for length in lengths if length <= end]
        found += [number[part] for part in parts if part in number]
    return found


def outermost(targets: Mapping[int, Path]) -> dict[Path, int]:
    """The requirements that lie in no other: tests that hold these hold the rest."""
    number = {path: target for target, path in targets.items() if path}
    lengths = sorted({len(path) for path in number})
    inner: set[int] = set()
    for path, own in number.items():
        inner.update(target for target in inside(path, number, lengths) if target != own)
    return {path: target for path, target in number.items() if target not in inner}


def overlaps(process: Process, paths: Collection[Path]) -> Iterator[tuple[Path, Path, int]]:
    """Each pair where the second can go on from the first, and how many flows they then share."""
    beginning: dict[Path | str, list[Path]] = {}  # the paths that begin with a node, or with flows
    for path in paths:
        beginning.setdefault(process.flow[path[0]].source, []).append(path)
        for size in range(1, len(path)):
            beginning.setdefault(path[:size], []).append(path)
    total = 0
    for path in paths:
        shared = dict.fromkeys(beginning.get(process.flow[path[-1]].target, ()), 0)
        for size in range(1, len(path)):
            shared |= dict.fromkeys(beginning.get(path[-size:], ()), size)
        total += len(shared)
        if total > MAX_OVERLAPS:
            raise RefusalError(f"its requirements overlap in more than {MAX_OVERLAPS:,} ways")
        yield from ((path, other, size) for other, size in shared.items() if other != path)


def split_into_tests(problem: Problem, sequence: Sequence[int]) -> Solution:
    """Make tests of a *super-sequence*, an order of the requirements in which many overlap.

    A new test begins wherever a requirement does not go on from the one before it.
    """
    graph, flow = problem.graph, problem.process.flow
    walks: list[Walk] = []
    left = set(problem.targets)
    before: Path = ()
    for target in (*sequence, *problem.targets):
        if target not in left:
            continue
        path = problem.targets[target]
        goes_on = before and path and flow[path[0]].source in {flow[f].target for f in before}
        onward = to_nearest(graph, walks[-1][-1].target, {target}) if goes_on else None
        if onward is None:
            walks.append([])
            onward = to_nearest(graph, START, {target}) or []
        walks[-1] += onward
        left -= covered(onward)
        before = path
    tests = [walk + graph.to_finish.walk(walk[-1].target) for walk in walks]
    return Solution(without_redundant(tests, set(problem.targets)))
