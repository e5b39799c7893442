"""Build the run graph for one request, layer by layer, noting what each layer rules out."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ..errors import PriopathError
from ..model.naming import known_as
from ..model.process import Process, with_warnings
from ..model.rules import Constraint, Rules, constraints
from ..model.suite import Criteria, Criterion, Requirement
from ..semantics.diagnose import TOO_MANY_STATES, Gap, double_flows
from ..semantics.reachability import FAR, Arc, ExplosionError, ReachabilityGraph, Walk
from ..semantics.repair import Runnable, runnable, state_limit
from ..semantics.state_space import StateSpace, graph_of
from .constraints import constraint_monitor
from .data.abstract_state import guard_monitor
from .data.changes import with_fewest_changes
from .data.diagnose import clash, impossible_flows, open_choices, overlaps, unknown_variables
from .data.guards import Guards
from .data.killing_inputs import Probes, probes_of
from .data.scoring import Trials
from .length import length_monitor, within
from .monitor import Monitor, product
from .path_coverage import coverage_monitor, with_visits
from .replay import Arcs
from .sampling import most_targets, sample
from .scenarios import in_scenario_order, scenario_monitor
from .search import Outcome, obeying, obeying_walks
from .targets import Targets, targets_of

RULE_STATES = 4_000  # how many states the rules may add before only a sample of the runs is used

# Finds the walks of the tests to keep, which must be in every sample: by the process as tests run
# it, the arcs to search, and the monitors to obey.
Stored = Callable[[Process, Arcs, Sequence[Monitor]], Iterable[Walk]]


class Layer(NamedTuple):
    graph: ReachabilityGraph
    explain: Callable[[int], Gap]  # why a target that the layer before could cover is lost here
    refusal: str  # why a stored test that the layer before allows cannot be kept
    is_sample: bool = False  # it lacks runs that are allowed, as they are too many


@dataclass(frozen=True)
class Plan:
    """All the tests that a process can have, and what each would cover."""

    process: Process  # as tests run it, with its warnings
    criteria: Criteria
    rules: Rules
    runs: StateSpace
    targets: Targets
    guards: Guards
    trials: Trials
    probes: Probes
    constraints: list[Constraint]
    layers: list[Layer]
    is_whole: bool  # False if the graphs hold only the runs that a search found
    unsteady: ReachabilityGraph  # also has the runs in which a value changes without need

    @property
    def graph(self) -> ReachabilityGraph:
        return self.layers[-1].graph

    @property
    def is_exact(self) -> bool:
        """Whether the last graph has every run that is allowed, so that a minimum can be proved."""
        return self.is_whole and not any(layer.is_sample for layer in self.layers)

    def why_lost(self, target: int) -> Gap:
        """The reason of the layer after the last one in which the target can be covered."""
        having = [n for n, layer in enumerate(self.layers) if target in layer.graph.covering]
        if not self.is_whole and target not in self.targets.scenarios:
            return self.layers[0].explain(target)
        return self.layers[having[-1] + 1 if having else 0].explain(target)


def diagnosed(process: Process, ignore_guards: bool) -> Process:
    """The process as tests run it, with every warning that needs no test to be generated."""
    run = runnable(_unguarded(process) if ignore_guards else process)
    found = list(double_flows(run.process))
    if ignore_guards:
        return with_warnings(run.process, found)
    guards = Guards(run.process, ())
    if guards.can_steer and run.is_whole:
        with suppress(ExplosionError):
            found += impossible_flows(guards, run.graph, _steered(run, guards, run.graph, Probes()))
    return with_warnings(run.process, [*found, *open_choices(guards), *overlaps(guards)])


def plan(process: Process, criteria: Criteria, rules: Rules, aims: str, stored: Stored) -> Plan:
    process = in_scenario_order(process, rules)
    run = runnable(_unguarded(process) if criteria.ignore_guards else process)
    process = run.process
    seen = replace(process, nodes=(), flows=()) if criteria.ignore_guards else process
    guards = Guards(seen, rules.fixed)
    trials = Trials(guards)
    targets = targets_of(process, run.net, criteria, rules, aims)
    probes = probes_of(trials, targets) if criteria.conditions else Probes()
    limits = constraints(process, rules)

    layers, is_whole = None, run.is_whole
    if is_whole:
        with suppress(ExplosionError):
            layers = _layers(run, run.graph, targets, guards, probes, is_whole=True)
    if layers is None:
        is_whole = False
        steering = [guard_monitor(guards, run.runs.game, True)] if guards.can_steer else []
        settled = _hopeless(run, targets)
        if run.found and not limits and criteria.max_steps is None:
            known = _sampled_layers(run, run.found, targets, guards, probes, most=FAR)
            settled.update(known[-1].graph.covering)
        walks = [
            *run.found,
            *sample(run.runs, targets, steering, limits, criteria.max_steps, settled),
        ]
        walks += stored(process, run.runs.arcs, steering)
        layers = _sampled_layers(run, walks, targets, guards, probes, most_targets(process))

    found = list(unknown_variables(rules, guards)) if not criteria.ignore_guards else []
    if is_whole and guards.can_steer:
        found[:0] = impossible_flows(guards, run.graph, layers[1].graph)
    layers += _limit_layers(layers[-1].graph, limits, criteria.max_steps, partial(stored, process))
    if criteria.criterion is not Criterion.NODES:
        _add_lone_flows(layers, targets)
    unsteady = layers[-1].graph
    if guards.can_steer:
        layers.append(_steady_layer(layers[-1], criteria.max_steps))
    planned = Plan(
        with_warnings(process, found),
        criteria,
        rules,
        run.runs,
        targets,
        guards,
        trials,
        probes,
        limits,
        layers,
        is_whole,
        unsteady,
    )
    _check_scenarios(planned)
    return planned


def _unguarded(process: Process) -> Process:
    """A conditional event is then one that the tester makes happen, as a message is."""
    nodes = [replace(node, condition=None) if node.condition else node for node in process.nodes]
    return replace(process, nodes=tuple(nodes))


def _layers(
    run: Runnable,
    graph: ReachabilityGraph,
    targets: Targets,
    guards: Guards,
    probes: Probes,
    is_whole: bool,
) -> list[Layer]:
    """The runs with what they cover, and those of them that some data can steer."""
    limit = state_limit(len(graph.arcs) // 4 + sum(map(len, targets.paths)) // 8)
    graph = product(graph, coverage_monitor(graph, run.net, targets.paths), limit)
    if targets.nodes:
        graph = with_visits(graph, {}, targets.nodes)

    def by_structure(target: int) -> Gap:
        return _structural_gap(run, targets.requirements[target], is_whole)

    def by_guards(target: int) -> Gap:
        return Gap(clash(guards, targets.paths[target]), is_impossible=True)

    layers = [Layer(graph, by_structure, "the model no longer runs it")]
    if guards.can_steer:
        layers.append(Layer(_steered(run, guards, graph, probes), by_guards, "its guards clash"))
    if targets.pinned:
        graph = layers[-1].graph
        limit = state_limit(len(graph.arcs))
        layers[-1] = layers[-1]._replace(
            graph=product(graph, scenario_monitor(targets.pinned), limit)
        )
    return layers


def _hopeless(run: Runnable, targets: Targets) -> set[int]:
    """The targets that no search can find, as they have a flow that no run takes."""
    flows = {flow for flow, gap in run.gaps.items() if gap.reason != TOO_MANY_STATES}
    return {number for number, path in enumerate(targets.paths) if not flows.isdisjoint(path)}


def _sampled_layers(
    run: Runnable,
    walks: Sequence[Walk],
    targets: Targets,
    guards: Guards,
    probes: Probes,
    most: int,
) -> list[Layer]:
    """The walks, combined as freely as they can be without covering more than `most` targets."""
    walks = [[Arc(arc.source, arc.target, arc.cost, arc.move) for arc in walk] for walk in walks]
    span = sum(map(len, walks))
    with suppress(ExplosionError):
        while span > 1:
            layers = _layers(run, graph_of(walks, span), targets, guards, probes, is_whole=False)
            covered = len(layers[0].graph.covering)
            if covered <= most:
                return layers
            span = min(span // 2, span * most // covered)
    return _layers(run, graph_of(walks, span=1), targets, guards, probes, is_whole=False)


def _steered(
    run: Runnable, guards: Guards, graph: ReachabilityGraph, probes: Probes
) -> ReachabilityGraph:
    limit = state_limit(len(graph.arcs) // 2)
    with suppress(ExplosionError):
        return product(graph, guard_monitor(guards, run.runs.game, False, probes.at), limit)
    return product(graph, guard_monitor(guards, run.runs.game, True, probes.at), limit)


def _steady_layer(layer: Layer, max_steps: int | None) -> Layer:
    """The runs with the fewest changes of value, unless the length limit needs more changes."""
    graph = with_fewest_changes(layer.graph)
    if max_steps is not None:
        graph = within(graph, max_steps)
    if len(graph.covering) < len(layer.graph.covering):
        graph = layer.graph
    return Layer(graph, layer.explain, "a value would have to change")


def _check_scenarios(planned: Plan) -> None:
    for target, name in planned.targets.scenarios.items():
        if target in planned.graph.covering:
            continue
        reason = (
            "no run passes its elements in that order (branches run one after another, "
            "and an event on a sub-process fires at its first rest)"
        )
        if any(target in layer.graph.covering for layer in planned.layers):
            reason = planned.why_lost(target).reason
        raise PriopathError(
            f'{planned.rules.source}: the scenario "{name}" cannot be run: {reason}. '
            'Change its "through" list.'
        )


def _structural_gap(run: Runnable, requirement: Requirement, is_whole: bool) -> Gap:
    for flow in requirement.edges:
        if flow in run.gaps:
            return run.gaps[flow]
    if not is_whole:
        return Gap(TOO_MANY_STATES)
    if requirement.node:
        return Gap(f"no complete run reaches {known_as(run.process, requirement.node)}")
    return Gap("no complete run takes these flows in a row: a join, a race or a cap intervenes")


def _limit_layers(
    free: ReachabilityGraph,
    limits: list[Constraint],
    max_steps: int | None,
    stored: Callable[[Arcs, Sequence[Monitor]], Iterable[Walk]],
) -> list[Layer]:
    """A layer for the rules and one for the length, where there are any."""
    monitors = [constraint_monitor(free, constraint) for constraint in limits]

    def by_rule(target: int) -> Gap:
        return _ruled_out(obeying(free, monitors, target), limits, max_steps)

    try:
        graph = _obeying_runs(free, limits)
    except ExplosionError:
        layers = _length_layers(free, max_steps)
        free = layers[-1].graph if layers else free
        return [*layers, _obeying_sample(free, limits, max_steps, stored)]
    layers = [Layer(graph, by_rule, "it breaks a rule")] if limits else []
    return layers + _length_layers(graph, max_steps)


def _obeying_runs(free: ReachabilityGraph, limits: list[Constraint]) -> ReachabilityGraph:
    graph = free
    for constraint in limits:
        graph = product(graph, constraint_monitor(graph, constraint), RULE_STATES + len(free.arcs))
    return graph


def _length_layers(graph: ReachabilityGraph, max_steps: int | None) -> list[Layer]:
    def by_length(target: int) -> Gap:
        length = graph.length_to_cover(target)
        return Gap(f"the shortest test for it needs {length} steps, and --max-steps is {max_steps}")

    return [Layer(within(graph, max_steps), by_length, "it is too long")] if max_steps else []


def _obeying_sample(
    free: ReachabilityGraph,
    limits: list[Constraint],
    max_steps: int | None,
    stored: Callable[[Arcs, Sequence[Monitor]], Iterable[Walk]],
) -> Layer:
    """Enough runs that obey the rules, where all of those are too many to list."""
    monitors = [constraint_monitor(free, constraint) for constraint in limits]
    # A run that avoids the first element of a rule obeys it.
    stricter = [constraint_monitor(free, Constraint(c.first, c.first, False)) for c in limits]
    if max_steps:
        monitors.append(length_monitor(free, max_steps))
        stricter.append(monitors[-1])
    walks, unfound = obeying_walks(free, monitors, stricter)
    walks += stored(free.leaving, monitors)
    graph, span = None, max(1, sum(map(len, walks)))
    while graph is None:  # with a span of 1 no two walks meet, and the rules add no state
        try:
            graph = _obeying_runs(graph_of(walks, span), limits)
        except ExplosionError:
            span //= 2

    def by_rule(target: int) -> Gap:
        return _ruled_out(unfound[target], limits, max_steps)

    graph = within(graph, max_steps) if max_steps else graph
    return Layer(graph, by_rule, "it breaks a rule", is_sample=True)


def _ruled_out(outcome: Outcome, limits: Sequence[Constraint], max_steps: int | None) -> Gap:
    names = [*map(str, limits), f"--max-steps {max_steps}"]
    if not outcome.blockers:
        return Gap("no test that obeys all the rules was found for it")
    return Gap("the rules forbid it: " + "; ".join(names[index] for index in outcome.blockers))


def _add_lone_flows(layers: list[Layer], targets: Targets) -> None:
    """A priority flow is still tested where each required path that holds it is lost."""
    graph = layers[-1].graph
    covered = [targets.paths[target] for target in targets.needed if target in graph.covering]
    held = {flow for path in covered for flow in path}
    lone = [flow for flow in targets.chosen if flow not in held]
    taken = graph.flows if lone else set()
    if numbers := {flow: targets.add((flow,)) for flow in lone if flow in taken}:
        layers[-1] = layers[-1]._replace(graph=with_visits(graph, numbers, {}))
