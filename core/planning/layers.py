"""Build the first layers of a plan: the runs with what they cover, and the feasible ones of those.

A layer is the reachability graph after one more restriction. All layers are kept, so that the first
one to lack a target or a stored test can say why. `limit_layers` adds those for the user's limits.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ..model.conditions import DOUBTFUL
from ..model.naming import known_as
from ..model.suite import Requirement
from ..semantics.diagnose import TOO_MANY_STATES, Gap
from ..semantics.reachability import Arc, ExplosionError, ReachabilityGraph, Walk
from ..semantics.repair import Runnable, state_limit
from ..semantics.state_space import graph_of
from .data.changes import with_fewest_changes
from .data.diagnose import clash
from .data.guard_monitor import guard_monitor
from .data.guards import Guards
from .data.killing_inputs import KillingInputs
from .length import within
from .monitor import product
from .path_coverage import coverage_monitor, with_visits
from .scenarios import scenario_monitor
from .targets import Targets


class Layer(NamedTuple):
    """The runs that remain after one restriction, and the reasons that it gives the user."""

    graph: ReachabilityGraph
    explain: Callable[[int], Gap]  # why a target that the layer before could cover is lost here
    refusal: str  # why a stored test that the layer before allows cannot be kept
    is_sample: bool = False  # it lacks runs that are allowed, as they are too many


class BaseLayers(NamedTuple):
    """Builds the layers that follow from the model itself, on all its runs or on a sample."""

    run: Runnable
    targets: Targets
    guards: Guards
    killing_inputs: KillingInputs
    checks_fixed: bool = True  # or else that is left to `fixed_layer`

    def of_graph(self, graph: ReachabilityGraph, is_whole: bool) -> list[Layer]:
        """Return a layer whose arcs know what they cover, and one without the infeasible runs.

        There is no second layer if no guard is understood. Raises `ExplosionError` if a layer has
        too many states.
        """
        run, targets, guards, killing_inputs, checks_fixed = self

        def by_structure(target: int) -> Gap:
            return _structural_gap(run, targets.requirements[target], is_whole)

        def by_guards(target: int) -> Gap:
            return Gap(clash(guards, targets.paths[target]), is_impossible=True)

        # The monitor remembers prefixes of required paths, so it may grow with their total length.
        limit = state_limit(len(graph.arcs) // 4 + sum(map(len, targets.paths)) // 8)
        graph = product(graph, coverage_monitor(graph, run.net, targets.paths), limit)
        if targets.nodes:
            graph = with_visits(graph, {}, targets.nodes)
        layers = [Layer(graph, by_structure, "the model no longer runs it")]
        if guards.can_steer:
            graph = feasible_runs(run, guards, graph, killing_inputs, checks_fixed)
            layers.append(Layer(graph, by_guards, "its guards clash"))
        if targets.pinned:  # this monitor removes no run, so it gets no layer of its own
            graph = product(graph, scenario_monitor(targets.pinned), state_limit(len(graph.arcs)))
            layers[-1] = layers[-1]._replace(graph=graph)
        return layers

    def of_sample(self, walks: Sequence[Walk], max_targets: int) -> list[Layer]:
        """Return the layers for some walks, where all runs are too many.

        The walks are joined where they pass the same state, which gives the solver more runs to
        choose from. A smaller span joins fewer, and 1 none. The span shrinks until the layers fit,
        and cover no more than `max_targets`.
        """
        bare = [_without_annotations(walk) for walk in walks]
        span = sum(map(len, bare))
        with suppress(ExplosionError):
            while span > 1:
                layers = self.of_graph(graph_of(bare, span), is_whole=False)
                covered = len(layers[0].graph.covering)
                if covered <= max_targets:
                    return layers
                span = min(span // 2, span * max_targets // covered)
        return self.of_walks(walks)

    def of_walks(self, walks: Sequence[Walk]) -> list[Layer]:
        """Return the layers for just these walks, none of them joined to another."""
        bare = [_without_annotations(walk) for walk in walks]
        return self.of_graph(graph_of(bare, span=1), is_whole=False)


def _without_annotations(walk: Walk) -> Walk:
    """Return a walk without the coverage and the steering that monitors have put on its arcs."""
    return [Arc(arc.source, arc.target, arc.cost, arc.move) for arc in walk]


def feasible_runs(
    run: Runnable,
    guards: Guards,
    graph: ReachabilityGraph,
    killing_inputs: KillingInputs,
    checks_fixed: bool = True,
) -> ReachabilityGraph:
    """Return the runs that some data can steer.

    A doubtful unknown costs no flow: where only its change leads to one, it is taken to change.
    """
    feasible = _steerable(run, guards, graph, killing_inputs, checks_fixed)
    doubtful = {name for name in guards.unknowns if name.startswith(DOUBTFUL)}
    if not doubtful or feasible.flows == graph.flows:
        return feasible

    def ignoring(unknowns: set[str]) -> ReachabilityGraph:
        fewer = Guards(guards.process, guards.fixed, unknowns)
        return _steerable(run, fewer, graph, killing_inputs, checks_fixed)

    loosest = ignoring(doubtful)
    lost = loosest.flows - feasible.flows
    if not lost:
        return feasible
    splits = {guards.process.flow[flow].source for flow in lost}
    enough = ignoring({n for split in splits for n in guards.reads.get(split, ())} & doubtful)
    return enough if enough.flows == loosest.flows else loosest


def _steerable(
    run: Runnable,
    guards: Guards,
    graph: ReachabilityGraph,
    killing_inputs: KillingInputs,
    checks_fixed: bool,
) -> ReachabilityGraph:
    """Apply the monitor for guards, or a coarser one if the exact one explodes."""
    limit = state_limit(len(graph.arcs) // 2)
    monitor = partial(
        guard_monitor,
        guards,
        run.runs.game,
        killing_inputs=killing_inputs.at,
        checks_fixed=checks_fixed,
    )
    with suppress(ExplosionError):
        return product(graph, monitor(), limit)
    return product(graph, monitor(is_forgetful=True), limit)


def fewest_changes_layer(layer: Layer, max_steps: int | None) -> Layer:
    """Return the runs with the fewest changes of value, or all if those are too long."""
    graph = with_fewest_changes(layer.graph)
    if max_steps is not None:
        graph = within(graph, max_steps)
    if len(graph.covering) < len(layer.graph.covering):
        graph = layer.graph
    return Layer(graph, layer.explain, "a value would have to change")


def _structural_gap(run: Runnable, requirement: Requirement, is_whole: bool) -> Gap:
    """Explain why no run covers a requirement, whatever the data."""
    for flow in requirement.edges:
        if flow in run.gaps:
            return run.gaps[flow]
    if not is_whole:
        return Gap(TOO_MANY_STATES)
    if requirement.node:
        return Gap(f"no complete run reaches {known_as(run.process, requirement.node)}")
    return Gap("no complete run takes these flows in a row: a join, a race or a cap intervenes")
