"""Build the layers of a plan for the user's limits: the rules, and the length of a test."""

from collections.abc import Callable, Iterable, Sequence

from ..model.rules import Constraint
from ..semantics.diagnose import Gap
from ..semantics.reachability import Arcs, ExplosionError, ReachabilityGraph, Walk
from ..semantics.state_space import graph_of, union
from .constraints import constraint_monitor
from .layers import Layer
from .length import length_monitor, within
from .monitor import Monitor, product
from .search import SearchResult, allows, obeying, obeying_walks

# Each rule can double the graph, and the solver's time grows with it. If the rules add more states
# than this, only a sample of the runs is used.
RULE_STATES = 4_000

# Finds the walks of the tests to keep, given the arcs to search and the monitors to obey.
KeptWalks = Callable[[Arcs, Sequence[Monitor]], Iterable[Walk]]


def limit_layers(
    free: ReachabilityGraph, rules: list[Constraint], max_steps: int | None, kept_walks: KeptWalks
) -> list[Layer]:
    """Return a layer for the rules and one for the length, where there are such limits.

    `free` has the runs before any limit. If the rules leave only a sample, their layer comes last.
    """
    try:
        graph = _obeying_runs(free, rules)
    except ExplosionError:
        layers = _length_layers(free, max_steps)
        short_enough = layers[-1].graph if layers else free
        return [*layers, _obeying_sample(short_enough, rules, max_steps, kept_walks)]
    monitors = [constraint_monitor(free, rule) for rule in rules]

    def by_rule(target: int) -> Gap:
        # The graph has all runs that obey, which is proof even if the search for blockers gives up.
        gap = _ruled_out(obeying(free, monitors, target), rules, max_steps)
        return gap._replace(is_forbidden=True)

    layers = [Layer(graph, by_rule, "it breaks a rule")] if rules else []
    return layers + _length_layers(graph, max_steps)


def _obeying_runs(free: ReachabilityGraph, rules: list[Constraint]) -> ReachabilityGraph:
    """Return all runs that obey the rules. Raises `ExplosionError` if they are too many."""
    graph = free
    for rule in rules:
        graph = product(graph, constraint_monitor(graph, rule), RULE_STATES + len(free.arcs))
    return graph


def _length_layers(graph: ReachabilityGraph, max_steps: int | None) -> list[Layer]:
    """Return the layer for the length limit, or none if there is no limit."""

    def by_length(target: int) -> Gap:
        length = graph.length_to_cover(target)
        reason = f"the shortest test for it takes {length} flows, and --max-steps is {max_steps}"
        return Gap(reason, is_forbidden=True)

    return [Layer(within(graph, max_steps), by_length, "it is too long")] if max_steps else []


def _obeying_sample(
    free: ReachabilityGraph, rules: list[Constraint], max_steps: int | None, kept_walks: KeptWalks
) -> Layer:
    """Return a layer of the kept tests, and of runs that obey the rules, searched for by target."""
    monitors = [constraint_monitor(free, rule) for rule in rules]
    # A run that avoids the first element of a rule obeys it.
    stricter = [constraint_monitor(free, Constraint(r.first, r.first, False)) for r in rules]
    if max_steps:
        monitors.append(length_monitor(free, max_steps))
        stricter.append(monitors[-1])
    walks, not_found = obeying_walks(free, monitors, stricter)
    graph, span = None, max(1, sum(map(len, walks)))
    while graph is None:  # with a span of 1 no two walks meet, and the rules add no state
        try:
            graph = _obeying_runs(graph_of(walks, span), rules)
        except ExplosionError:
            span //= 2
    if kept := obeying_kept(kept_walks, free, monitors):  # apart, so that a rerun finds no more
        graph = union(graph, graph_of(kept, span=1))

    def by_rule(target: int) -> Gap:
        return _ruled_out(not_found[target], rules, max_steps)

    if max_steps:
        graph = within(graph, max_steps)
    return Layer(graph, by_rule, "it breaks a rule", is_sample=True)


def obeying_kept(
    kept_walks: KeptWalks, graph: ReachabilityGraph, monitors: Sequence[Monitor]
) -> list[Walk]:
    """Return the walks of the stored tests that all monitors allow."""
    walks = kept_walks(graph.leaving, monitors)
    return [walk for walk in walks if all(allows(monitor, walk) for monitor in monitors)]


def _ruled_out(outcome: SearchResult, rules: Sequence[Constraint], max_steps: int | None) -> Gap:
    """Explain a failed search for a target, by the limits that stood in its path."""
    if not outcome.blockers:
        return Gap("no test that obeys all the rules was found for it")
    names = [*map(str, rules), f"--max-steps {max_steps}"]  # in the order of the monitors
    blockers = "; ".join(names[index] for index in outcome.blockers)
    return Gap(f"the rules forbid it: {blockers}", is_forbidden=True)
