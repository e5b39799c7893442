"""Build the graph of all tests that a process can have, from which a solver then chooses.

It starts as the reachability graph of the net, and is narrowed in layers:

1. all complete runs, with the targets that each arc covers (`layers`);
2. those that some data can steer (`layers`, `data`);
3. those that obey the user's rules and length limit (`limit_layers`);
4. those in which fixed variables keep their values, where layer 2 cannot tell (`fixed_layer`);
5. those in which automatic tasks change the fewest values (`layers`, `data.changes`).

A layer that does not apply is left out. If the graph is too large, a sample of its runs is used.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ..diagnostics import Diagnostic, Hint
from ..errors import PriopathError
from ..model.process import Process, with_diagnostics
from ..model.rules import Constraint, Rules, constraints
from ..model.suite import Criteria, Criterion
from ..semantics.collaboration.pools import without_messages
from ..semantics.collaboration.repair import Collaboration, Runs, runs_of, with_fewer_messages
from ..semantics.diagnose import TOO_MANY_STATES, Gap, double_flows
from ..semantics.reachability import FAR, Arcs, ExplosionError, ReachabilityGraph, Walk
from ..semantics.repair import Runnable
from ..semantics.splits import faulty_forks
from ..semantics.state_space import union
from .callees import without_diagnostics_of_callees
from .data.diagnose import impossible_flows, missing_branches, overlaps, unknown_variables
from .data.guard_monitor import guard_monitor
from .data.guards import Guards
from .data.killing_inputs import KillingInputs, add_mutant_targets
from .data.scoring import Scorer
from .fixed_layer import fixed_layer
from .happy_path import with_happy_path
from .layers import BaseLayers, Layer, feasible_runs, fewest_changes_layer
from .limit_layers import KeptWalks, limit_layers
from .monitor import Monitor
from .path_coverage import with_visits
from .pools import joined_layer
from .requirements import why_sampled
from .sampling import most_targets, sample
from .scenarios import in_scenario_order
from .targets import Targets, targets_of

# Finds the walks of the tests to keep, which must be in every sample: by the process as tests run
# it, the arcs to search, and the monitors to obey.
Stored = Callable[[Process, Arcs, Sequence[Monitor]], Iterable[Walk]]


@dataclass(frozen=True)
class Plan:
    """All the tests that a process can have, and what each would cover."""

    process: Process  # as tests run it, with its warnings
    criteria: Criteria
    rules: Rules
    runs: Runs
    targets: Targets
    scorer: Scorer
    killing_inputs: KillingInputs
    constraints: list[Constraint]
    layers: list[Layer]
    is_whole: bool  # False if the graphs hold only the runs that a search found
    with_all_changes: (
        ReachabilityGraph  # before layer 5: it also has the runs with avoidable changes
    )

    @property
    def graph(self) -> ReachabilityGraph:
        """The runs that may become tests."""
        return self.layers[-1].graph

    @property
    def is_exact(self) -> bool:
        """Whether the last graph has every run that is allowed, so that a minimum can be proved."""
        return self.is_whole and not any(layer.is_sample for layer in self.layers)

    def why_lost(self, target: int) -> Gap:
        """Explain an uncovered target, by the layer after the last one that can cover it."""
        if not self.is_whole and target not in self.targets.scenarios:
            return self.layers[0].explain(target)  # that a sample lacks it proves nothing
        covering = [n for n, layer in enumerate(self.layers) if target in layer.graph.covering]
        return self.layers[covering[-1] + 1 if covering else 0].explain(target)


def diagnosed(process: Process, ignore_guards: bool) -> Process:
    """Return the process as tests run it, with every warning that can be given without tests."""
    runs = runs_of(_without_event_conditions(process) if ignore_guards else process)
    warnings = []
    for run in runs.pools:
        warnings += [*double_flows(run.process), *faulty_forks(run.process, run.graph.flows)]
        if ignore_guards:
            continue
        guards = Guards(run.process, ())
        if guards.can_steer and run.is_whole:
            with suppress(ExplosionError):
                feasible = feasible_runs(run, guards, run.graph, KillingInputs())
                warnings += impossible_flows(guards, run.graph, feasible)
        warnings += [*missing_branches(guards), *overlaps(guards)]
    return with_diagnostics(runs.process, warnings)


def plan(process: Process, criteria: Criteria, rules: Rules, aims: str, stored: Stored) -> Plan:
    """Return the plan for a process. `aims` names any extra paths that the algorithm aims for."""
    process = in_scenario_order(process, rules)
    runs = runs_of(_without_event_conditions(process) if criteria.ignore_guards else process)
    process = runs.process
    guarded = replace(process, nodes=(), flows=()) if criteria.ignore_guards else process
    guards = Guards(without_messages(guarded) if process.pools else guarded, rules.fixed)
    scorer = Scorer(guards)
    targets = targets_of(runs, criteria, rules, aims)
    killing_inputs = add_mutant_targets(scorer, targets) if criteria.conditions else KillingInputs()
    limits = constraints(process, rules)
    kept_walks = partial(stored, process)

    if isinstance(runs, Collaboration):
        unpinned = replace(targets, pinned={})  # scenarios and limits are about all pools at once
        bases = [BaseLayers(run, unpinned, guards, killing_inputs) for run in runs.pools]
        pools = [_base(each, [], None, lambda *_: ()) for each in bases]
        try:
            layers = [joined_layer(runs, [each.layers for each in pools], targets)]
        except ExplosionError:
            return plan(with_fewer_messages(process), criteria, rules, aims, stored)
    else:
        base = BaseLayers(runs, targets, guards, killing_inputs)
        has_fixed = not guards.fixed.isdisjoint(guards.domains)
        pools = [_base(base, limits, criteria.max_steps, kept_walks, may_defer_fixed=has_fixed)]
        layers = pools[0].layers
    is_whole = all(each.is_whole for each in pools)
    warnings = [warning for each in pools for warning in each.warnings]
    if not criteria.ignore_guards:
        warnings += unknown_variables(rules, guards)

    steered = layers[-1].graph
    layers += limit_layers(steered, limits, criteria.max_steps, kept_walks)
    if not pools[0].checks_fixed:
        allowed = layers[-1]
        layers.append(
            fixed_layer(guards, targets, steered, allowed, criteria.max_steps, kept_walks)
        )
    if criteria.criterion is not Criterion.NODES:
        layers[-1] = _with_lone_flows(layers[-1], targets)
    with_all_changes = layers[-1].graph
    if guards.can_steer:
        layers.append(fewest_changes_layer(layers[-1], criteria.max_steps))
    if criteria.happy_path:
        graph, hints = with_happy_path(process, layers[-1].graph, targets)
        layers[-1] = layers[-1]._replace(graph=graph)
        warnings += hints
    if targets.is_sample:
        criteria = replace(criteria, sampled=True)
        warnings.append(Diagnostic(Hint.TOO_MANY_PATHS, process.id, why_sampled(criteria)))
    planned = Plan(
        without_diagnostics_of_callees(with_diagnostics(process, warnings)),
        criteria,
        rules,
        runs,
        targets,
        scorer,
        killing_inputs,
        limits,
        layers,
        is_whole,
        with_all_changes,
    )
    _check_scenarios(planned)
    return planned


def _without_event_conditions(process: Process) -> Process:
    """Turn each conditional event into one that the tester makes happen, as a message is."""
    nodes = [replace(node, condition=None) if node.condition else node for node in process.nodes]
    return replace(process, nodes=tuple(nodes))


class _Base(NamedTuple):
    layers: list[Layer]
    is_whole: bool
    warnings: list[Diagnostic]
    checks_fixed: bool = True


def _base(
    base: BaseLayers,
    limits: list[Constraint],
    max_steps: int | None,
    kept_walks: KeptWalks,
    may_defer_fixed: bool = False,
) -> _Base:
    """Return the first layers for one token game: of all its runs or, if need be, of a sample.

    With `may_defer_fixed`, it rather leaves the fixed variables unchecked than take a sample.
    """
    run, guards = base.run, base.guards
    attempts = [base, base._replace(checks_fixed=False)] if may_defer_fixed else [base]
    for attempt in attempts if run.is_whole else ():
        with suppress(ExplosionError):
            layers = attempt.of_graph(run.graph, is_whole=True)
            lost = impossible_flows(guards, run.graph, layers[1].graph) if guards.can_steer else []
            return _Base(layers, True, list(lost), attempt.checks_fixed)
    return _Base(_sample_layers(base, limits, max_steps, kept_walks), False, [])


def _sample_layers(
    base: BaseLayers, limits: list[Constraint], max_steps: int | None, kept_walks: KeptWalks
) -> list[Layer]:
    """Return the layers of the walks that stand in for a graph that is too large.

    They are those found while exploring the net, a search's for the other targets, and kept tests.
    The kept ones stay apart, or their parts would make new runs, and each rerun would add tests.
    """
    run, targets, guards = base.run, base.targets, base.guards
    monitors = [guard_monitor(guards, run.runs.game, is_forgetful=True)] if guards.can_steer else []
    no_search = _unreachable_targets(run, targets)
    if run.found and not limits and max_steps is None:
        no_search.update(base.of_sample(run.found, max_targets=FAR)[-1].graph.covering)
    searched = sample(run.runs, targets, monitors, limits, max_steps, no_search)
    layers = base.of_sample([*run.found, *searched], most_targets(run.process))
    if kept := list(kept_walks(run.runs.arcs, monitors)):
        pairs = zip(layers, base.of_walks(kept), strict=True)
        return [layer._replace(graph=union(layer.graph, own.graph)) for layer, own in pairs]
    return layers


def _unreachable_targets(run: Runnable, targets: Targets) -> set[int]:
    """Return the targets that no search can find, as they have a flow that no run takes."""
    flows = {flow for flow, gap in run.gaps.items() if gap.reason != TOO_MANY_STATES}
    flows.update(flow for path in targets.paths for flow in path if flow not in run.process.flow)
    return {number for number, path in enumerate(targets.paths) if not flows.isdisjoint(path)}


def _with_lone_flows(layer: Layer, targets: Targets) -> Layer:
    """Add a target for each priority flow that a run takes, if all its required paths are lost."""
    graph = layer.graph
    on_a_path: set[str] = set()
    for target in targets.needed:
        if target in graph.covering:
            on_a_path.update(targets.paths[target])
    lone = [flow for flow in targets.chosen if flow not in on_a_path and flow in graph.flows]
    if not lone:
        return layer
    numbers = {flow: targets.add((flow,)) for flow in lone}
    targets.elements |= {flow: targets.chosen[flow] for flow in lone}
    return layer._replace(graph=with_visits(graph, numbers, {}))


def _check_scenarios(planned: Plan) -> None:
    """Raise an error if a scenario in the user's rules cannot be run."""
    for target, name in planned.targets.scenarios.items():
        if target in planned.graph.covering:
            continue
        reason = (
            "no run passes its elements in that order (branches run one after another, "
            "and an event on a sub-process fires at its first wait state)"
        )
        if any(target in layer.graph.covering for layer in planned.layers):
            reason = planned.why_lost(target).reason
        raise PriopathError(
            f'{planned.rules.source}: the scenario "{name}" cannot be run: {reason}. '
            'Change its "through" list.'
        )
