"""Run several algorithms on one process, for the metrics of their suites alone.

No test is scripted or verified, as the metrics count only flows. Algorithms that aim for the same
targets share one plan.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .choose import solved
from .criteria import Options, criteria_for
from .errors import ProcessError, isolated
from .metrics import metrics_of
from .model.process import Process, place_of
from .model.rules import Rules
from .model.suite import Conversion
from .planning.plan import Plan, plan
from .script.linearise import linearise
from .semantics.reachability import Walk
from .solvers import ALGORITHMS


class Comparison(NamedTuple):
    metrics: dict[str, dict[str, int | float]]  # by each algorithm that has finished
    errors: dict[str, ProcessError]  # by each of the others
    is_sampled: bool  # the required paths are too many, so the suites cover a sample


def compare(process: Process, algorithms: Sequence[str], options: Options) -> Comparison:
    """Return the metrics of the suite that each algorithm would generate."""
    plans: dict[str, Plan] = {}
    metrics = {}
    errors: dict[int, ProcessError] = {}
    for position, name in enumerate(algorithms):
        with isolated(place_of(process), errors, position):
            criteria = criteria_for(process, options | {"algorithm": name}, None)
            aims = ALGORITHMS[name].aims
            if aims == "conversion" and criteria.conversion is Conversion.ATOMIC:
                aims = ""  # it adds no target
            if aims not in plans:
                plans[aims] = plan(process, criteria, Rules(), aims, lambda *_: ())
            planned = replace(plans[aims], criteria=criteria)
            walks = solved(planned, set(planned.graph.covering)).walks
            metrics[name] = metrics_of(planned.process, [_flows(planned, walk) for walk in walks])
    return Comparison(
        metrics,
        {algorithms[position]: error for position, error in errors.items()},
        any(each.criteria.sampled for each in plans.values()),
    )


def _flows(planned: Plan, walk: Walk) -> list[str]:
    """Return a walk's flows in the order of its test, which is the walk's own with one token."""
    if any(len(arc.move.after) > 1 for arc in walk):
        [run] = planned.runs.pools
        walk = [firing.arc for step in linearise(walk, run.net) for firing in step.firings]
    return [flow for arc in walk if (flow := arc.flow)]
