"""Find the main way to success, and make it a target that only this one run covers."""

from collections.abc import Iterable
from heapq import heappop, heappush

from msgspec import structs

from ..diagnostics import Diagnostic, Hint
from ..model.process import Process
from ..semantics.reachability import FINISH, START, Arc, ReachabilityGraph, Walk, covered
from ..semantics.state_space import graph_of, union
from .success import Judge
from .targets import Targets


def with_happy_path(
    process: Process, graph: ReachabilityGraph, targets: Targets
) -> tuple[ReachabilityGraph, list[Diagnostic]]:
    """Add a copy of the happy path that covers a new target, with a hint if it has a flaw.

    Every solver must then take that run, and covers the rest beside it.
    """
    judge = Judge(process)
    walk = _best_walk(graph, judge)
    if not walk:
        return graph, []
    targets.happy_path = targets.add()
    graph = union(graph, graph_of([as_happy_path(walk, targets.happy_path)], span=1))
    flaws = dict.fromkeys(each.flaw for each in judge.judgements(walk) if each.flaw)
    if not flaws:
        return graph, []
    message = (
        "no way to success was found without rework, error or timer. "
        f"The smoke test is the nearest: it {', and '.join(flaws)}."
    )
    return graph, [Diagnostic(Hint.NO_HAPPY_PATH, process.id, message)]


def as_happy_path(walk: Walk, target: int) -> Walk:
    """Return a walk that also covers the happy path's target."""
    return [*walk[:-1], structs.replace(walk[-1], covers=(*walk[-1].covers, target))]


def smoke_walk(targets: Targets, walks: Iterable[Walk]) -> Walk | None:
    """Return the first of some walks that is the happy path."""
    if targets.happy_path is None:
        return None
    return next((walk for walk in walks if targets.happy_path in covered(walk)), None)


def _best_walk(graph: ReachabilityGraph, judge: Judge) -> Walk:
    """Return the walk with the most merit among those with the least harm, or [] if there is none.

    As a loop does harm, the least harmful walks hardly ever have a cycle. A depth-first search cuts
    any that is left, and finds the longest path in the rest.
    """
    harm, toward = _least_harm(graph, judge)
    if START not in harm:
        return []

    def harmless(state: int) -> list[Arc]:
        arcs = (arc for arc in graph.arcs[state] if arc.target in harm)
        return [a for a in arcs if judge.harm([a]) + harm[a.target] == harm[state]]

    merit = {FINISH: 0}
    seen, stack = {START, FINISH}, [(START, iter(harmless(START)))]
    while stack:
        state, arcs = stack[-1]
        if arc := next((arc for arc in arcs if arc.target not in seen), None):
            seen.add(arc.target)
            stack.append((arc.target, iter(harmless(arc.target))))
            continue
        stack.pop()
        onward = {
            arc: judge.hop(arc.move.transition.hop).merit + merit[arc.target]
            for arc in harmless(state)
            if arc.target in merit
        }
        if onward:
            toward[state], merit[state] = max(onward.items(), key=lambda pair: pair[1])
    walk = [toward[START]]
    while walk[-1].target != FINISH:
        walk.append(toward[walk[-1].target])
    return walk


def _least_harm(graph: ReachabilityGraph, judge: Judge) -> tuple[dict[int, int], dict[int, Arc]]:
    """Return each state's least harm on the way to the finish, and its arc for that (Dijkstra)."""
    harm: dict[int, int] = {FINISH: 0}
    toward: dict[int, Arc] = {}
    heap = [(0, FINISH)]
    while heap:
        so_far, state = heappop(heap)
        if so_far > harm[state]:
            continue
        for arc in graph.into[state]:
            total = so_far + judge.harm([arc])
            if arc.source not in harm or total < harm[arc.source]:
                harm[arc.source], toward[arc.source] = total, arc
                heappush(heap, (total, arc.source))
    return harm, toward
