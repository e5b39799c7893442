"""Build the layer in which the fixed variables keep their values, if no monitor can see to that.

It holds some runs for each of a few assignments of values: see `data.fixed_values`.
"""

from collections.abc import Collection, Iterator
from functools import cache
from itertools import islice

from msgspec import structs

from ..semantics.diagnose import Gap
from ..semantics.reachability import FINISH, START, Arc, ReachabilityGraph, Routes
from ..semantics.state_space import graph_of, union
from .data.diagnose import clash
from .data.fixed_values import FixedValues, Goal, fixed_monitor
from .data.guards import Guards
from .layers import Layer
from .length import length_monitor
from .limit_layers import KeptWalks, obeying_kept
from .targets import Targets

MAX_WORK = 6_000_000  # in states of the graph, which is narrowed once for each assignment


def fixed_layer(
    guards: Guards,
    targets: Targets,
    steered: ReachabilityGraph,
    allowed: Layer,
    max_steps: int | None,
    kept_walks: KeptWalks,
) -> Layer:
    """Return a layer of the kept tests, and of runs that cover what fixed values can cover.

    `steered` has the runs that data could steer if no variable were fixed, and `allowed` those of
    them that obey the user's limits.
    """
    search = FixedValues(guards, allowed.graph, targets.chosen, max_steps)
    parts = list(_runs_by_assignment(search, allowed.graph))
    monitors = [fixed_monitor(guards), *([length_monitor(None, max_steps)] if max_steps else [])]
    graph = union(*parts, graph_of(obeying_kept(kept_walks, allowed.graph, monitors), span=1))

    @cache
    def impossible_without_limits() -> set[Goal]:
        if allowed.graph is steered:
            return search.impossible
        free = FixedValues(guards, steered, (), None)
        list(_runs_by_assignment(free, steered))
        return free.impossible

    def explain(target: int) -> Gap:
        fixed = f"the fixed variables ({', '.join(search.names)})"
        if not guards.approximate:  # or else values may work that no arc allows
            if target in impossible_without_limits():
                return Gap(clash(guards, targets.paths[target]), is_impossible=True)
            if target in search.impossible and not allowed.is_sample:
                reason = f"the rules forbid it: no values of {fixed} fit a run that is allowed"
                return Gap(reason, is_forbidden=True)
        return Gap(f"{fixed} have too many values to try, and no test was found with those tried")

    return Layer(graph, explain, "its guards clash", is_sample=True)


def _runs_by_assignment(
    search: FixedValues, whole: ReachabilityGraph
) -> Iterator[ReachabilityGraph]:
    """Yield a graph for each assignment that covers more. All but the first are kept small."""
    is_first = True
    for assignment in islice(search.assignments(), max(8, MAX_WORK // len(whole.arcs))):
        graph = search.runs_with(assignment)
        if arcs := _take_goals(graph, search.left):
            yield _only(graph, set(graph.all_arcs()) if is_first else _with_routes(graph, arcs))
            is_first = False


def _take_goals(graph: ReachabilityGraph, left: dict[Goal, None]) -> list[Arc]:
    """Return an arc for each goal that a graph covers, and take that goal out of those `left`."""
    useful = [a for a in graph.all_arcs() if a.flow in left or not left.keys().isdisjoint(a.covers)]
    arcs = []
    for arc in sorted(useful, key=graph.length_through):
        if goals := left.keys() & {arc.flow, *arc.covers}:
            arcs.append(arc)
            for goal in goals:
                del left[goal]
    return arcs


def _with_routes(graph: ReachabilityGraph, arcs: list[Arc]) -> set[Arc]:
    """Return some arcs, with those of the shortest walks to them and from them."""

    def along(routes: Routes, states: list[int]) -> set[Arc]:
        found: set[Arc] = set()
        for state in states:
            arc = routes.arcs[state]
            while arc and arc not in found:
                found.add(arc)
                arc = routes.arcs[arc.target if routes.backward else arc.source]
        return found

    before = along(graph.from_start, [arc.source for arc in arcs])
    return {*arcs, *before, *along(graph.to_finish, [arc.target for arc in arcs])}


def _only(graph: ReachabilityGraph, arcs: Collection[Arc]) -> ReachabilityGraph:
    """Return the graph of just some arcs, without the states that they do not pass."""
    own = [arc for arc in graph.all_arcs() if arc in arcs]
    states = sorted({START, FINISH, *(arc.target for arc in own)})
    number = {state: position for position, state in enumerate(states)}
    leaving: list[list[Arc]] = [[] for _ in states]
    for arc in own:
        source = number[arc.source]
        leaving[source].append(structs.replace(arc, source=source, target=number[arc.target]))
    return ReachabilityGraph([graph.markings[state] for state in states], leaving)
