"""The three algorithms of Li, Li and Offutt: brute force, set covering and prefix graph.

"Better Algorithms to Minimize the Cost of Test Paths" (ICST 2012). The last two first put the
required paths in an order in which many overlap, the *super-sequence*, and then split it into
tests. The paths (a, b) and (b, c) overlap in one flow, and merge into (a, b, c).
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from ...model.process import Process
from ...planning.paths import Path
from ...semantics.reachability import START, Walk, covered, without_redundant
from ..problem import Problem, RefusalError, Solution
from .pct import check_size, to_nearest

MAX_OVERLAPS = 100_000  # they can grow with the square of the paths, and all are kept in memory


def brute_force(problem: Problem) -> Solution:
    """Extend each uncovered requirement to the start and an end, then drop redundant tests."""
    check_size(problem)
    graph, left = problem.graph, set(problem.targets)
    walks = []
    for target in sorted(problem.targets, key=lambda target: -len(problem.targets[target])):
        if target in left:
            nearest = min(graph.covering[target], key=graph.length_through)
            walks.append(graph.shortest_test([nearest]))
            left -= covered(walks[-1])
    return Solution(without_redundant(walks, set(problem.targets)))


def set_cover(problem: Problem) -> Solution:
    """Build the super-sequence by greedy set covering.

    The sets are the requirements and their overlapping pairs. The one with the fewest flows for
    each new requirement is taken next.
    """
    check_size(problem)
    number = _maximal_paths(problem.targets)
    lengths = sorted({len(path) for path in number})
    merged = list(number)
    for first, second, shared in _overlaps(problem.process, number):
        merged.append(first + second[shared:])
    sets = [dict.fromkeys(_contained(path, number, lengths)) for path in merged]
    # A cost is flows per new requirement. Costs only rise, so only the lowest needs checking.
    heap = [(len(path) / len(sets[index]), index) for index, path in enumerate(merged)]
    heapify(heap)
    sequence: dict[int, None] = {}
    while heap:
        cost, index = heappop(heap)
        new = sum(target not in sequence for target in sets[index])
        if new and len(merged[index]) / new > cost:
            heappush(heap, (len(merged[index]) / new, index))
        else:
            sequence |= sets[index]
    return _split_into_tests(problem, list(sequence))


def prefix_graph(problem: Problem) -> Solution:
    """Build the super-sequence from a cheapest cycle cover of the prefix graph.

    That is a matching of each requirement to its successor with the greatest total overlap.
    """
    import networkx as nx

    check_size(problem)
    number = _maximal_paths(problem.targets)
    # The matching as a flow. A requirement that nothing follows goes through "unmatched".
    network: nx.DiGraph[tuple[str, int]] = nx.DiGraph()
    unmatched = ("unmatched", 0)
    network.add_node(unmatched)
    for target in number.values():
        network.add_node(("before", target), demand=-1)
        network.add_node(("after", target), demand=1)
        network.add_edges_from([(("before", target), unmatched), (unmatched, ("after", target))])
    for first, second, shared in _overlaps(problem.process, number):
        network.add_edge(("before", number[first]), ("after", number[second]), weight=-1 - shared)
    flow = nx.min_cost_flow(network)
    successor = {}
    for target in number.values():
        for (side, other), amount in flow["before", target].items():
            if amount and side == "after":
                successor[target] = other
    followers = set(successor.values())
    sequence: dict[int, None] = {}
    # Begin with those that follow no other, so that open sequences come before cycles.
    for target in sorted(number.values(), key=lambda target: target in followers):
        while target not in sequence:
            sequence[target] = None
            target = successor.get(target, target)
    return _split_into_tests(problem, list(sequence))


def _contained(path: Path, number: Mapping[Path, int], lengths: Iterable[int]) -> list[int]:
    """Return the requirements that are subpaths of a path, in the order in which they end."""
    found = []
    for end in range(1, len(path) + 1):
        parts = [path[end - length : end] for length in lengths if length <= end]
        found += [number[part] for part in parts if part in number]
    return found


def _maximal_paths(targets: Mapping[int, Path]) -> dict[Path, int]:
    """Return the required paths that lie in no other. Tests that cover these cover them all."""
    number = {path: target for target, path in targets.items() if path}
    lengths = sorted({len(path) for path in number})
    inner: set[int] = set()
    for path, own in number.items():
        inner.update(target for target in _contained(path, number, lengths) if target != own)
    return {path: target for path, target in number.items() if target not in inner}


def _overlaps(process: Process, paths: Collection[Path]) -> Iterator[tuple[Path, Path, int]]:
    """Yield each pair where the second path can continue the first, and the flows they share."""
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


def _split_into_tests(problem: Problem, sequence: Sequence[int]) -> Solution:
    """Make tests of a super-sequence.

    A new test begins wherever a requirement does not continue the one before it.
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
