"""The Prioritized Process Test as published.

Bures, Ahmed and Zamli, "Prioritized Process Test: An Alternative to Current Process Testing
Strategies", Algorithms 1 and 4 to 7. Algorithms 2 and 3 list the required paths, in
planning/requirements.py. docs/development/algorithms.md has the corrections made to the printed
text.
"""

from collections import Counter
from itertools import count
from typing import NamedTuple

from ...semantics.reachability import (
    FINISH,
    START,
    Arc,
    ReachabilityGraph,
    Walk,
    covered,
    length_of,
)
from ..problem import Problem, RefusalError, Solution

# The paths double with each choice in a row, so the algorithm has to refuse at some point.
MAX_PATHS = 30_000
MAX_WORK = 1_500_000  # arcs followed and stored

Ptab = dict[str, set[int]]  # PTAB: the required paths, indexed by their second node


class EndToEnd(NamedTuple):
    walk: Walk
    length: int
    subpaths: frozenset[int]


def solve(problem: Problem) -> Solution:
    """Pick end-to-end paths greedily until all is covered (Algorithm 1, GenerateTestCases)."""
    ptab: Ptab = {}
    for target, path in problem.targets.items():
        second_node = problem.process.flow[path[0]].target if path else ""
        ptab.setdefault(second_node, set()).add(target)
    # With a loop the paths are endless: allow as few repeats of a flow as cover everything.
    for repeats in count(1):
        all_e2e = _end_to_end_paths(problem.graph, repeats)
        if set(problem.targets) <= {target for x in all_e2e for target in x.subpaths}:
            break
    return Solution(_create_test_cases(ptab, all_e2e))


def _create_test_cases(ptab: Ptab, all_e2e: list[EndToEnd]) -> list[Walk]:
    """Take the best path as a test until no required path is left (Algorithm 4)."""
    tests = []
    while ptab:
        best = _select_best_e2e_path(ptab, all_e2e)
        all_e2e = _remove_unnecessary_e2e_paths(ptab, all_e2e)
        ptab = _remove_used_tdl_paths(ptab, best)
        tests.append(best.walk)
    return tests


def _select_best_e2e_path(ptab: Ptab, all_e2e: list[EndToEnd]) -> EndToEnd:
    """Return the path with most uncovered required paths; of two, the shorter (Algorithm 5)."""
    paths = set().union(*ptab.values())
    return max(all_e2e, key=lambda x: (len(x.subpaths & paths), -x.length))


def _remove_unnecessary_e2e_paths(ptab: Ptab, all_e2e: list[EndToEnd]) -> list[EndToEnd]:
    """Drop the end-to-end paths that would cover nothing new (Algorithm 6)."""
    paths = set().union(*ptab.values())
    return [x for x in all_e2e if not x.subpaths.isdisjoint(paths)]


def _remove_used_tdl_paths(ptab: Ptab, best: EndToEnd) -> Ptab:
    """Drop the required paths that `best` covers (Algorithm 7)."""
    remaining = {key: paths - best.subpaths for key, paths in ptab.items()}
    return {key: paths for key, paths in remaining.items() if paths}


def _end_to_end_paths(graph: ReachabilityGraph, repeats: int) -> list[EndToEnd]:
    """List every test that takes no flow more than `repeats` times, depth first."""
    found: list[EndToEnd] = []
    walk: Walk = []
    uses: Counter[str | int] = Counter()
    stack = [iter(graph.arcs[START])]
    work = 0
    while stack:
        for arc in stack[-1]:
            work += 1
            if arc.target == FINISH:
                whole = [*walk, arc]
                found.append(EndToEnd(whole, length_of(whole), frozenset(covered(whole))))
                work += len(whole) // 4
            elif uses[_edge(arc)] < repeats:
                uses[_edge(arc)] += 1
                walk.append(arc)
                stack.append(iter(graph.arcs[arc.target]))
                break
        else:
            stack.pop()
            if walk:
                uses[_edge(walk.pop())] -= 1
        if len(found) > MAX_PATHS or work > MAX_WORK:
            raise RefusalError(
                f"it lists every end-to-end path, and there are too many (limit {MAX_PATHS:,})"
            )
    return found


def _edge(arc: Arc) -> str | int:
    """Return the key by which repeats are counted: the arc's flow or, with none, the arc itself."""
    hop = arc.move.transition.hop
    return hop.flow if hop and hop.flow else id(arc)
