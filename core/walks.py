"""Which walks make the suite: plan, solve, and keep what can be kept."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from .findings import Code, Finding
from .keep.selection import Selection, select, walks_to_sample
from .model.process import Process, warned
from .model.rules import Constraint, Rules
from .model.suite import Criteria, Suite, Test, Uncovered
from .planning.data.trials import Trials
from .planning.plan import Plan, plan, ruled_out, unrunnable_scenario
from .planning.search import Outcome
from .planning.targets import Targets
from .script import Chooser, Scribe, tell
from .semantics.diagnose import Gap
from .semantics.net import Net
from .semantics.run_graph import Walk, covered, steps
from .solvers import ALGORITHMS
from .solvers.problem import Problem, RefusalError, Solution


class Walks(NamedTuple):
    """All that is needed to make tests. It holds no run graph, so their memory is free for that."""

    process: Process  # as tests run it, with its warnings
    net: Net
    targets: Targets
    trials: Trials
    constraints: list[Constraint]
    selection: Selection | None  # of the stored tests
    new: list[Walk]
    uncovered: dict[int, Uncovered]  # by target
    optimal: bool
    lower_bound: int
    fresh_steps: int  # the size of a suite that keeps nothing


class _Result(NamedTuple):
    solution: Solution
    unfound: dict[int, Outcome]  # the targets for which the search found no obeying test


def find_walks(process: Process, criteria: Criteria, rules: Rules, keep: Suite | None) -> Walks:
    stored = partial(walks_to_sample, keep) if keep else None
    planned = plan(process, criteria, rules, ALGORITHMS[criteria.algorithm].aims, stored)
    wanted = set(planned.graph.credited)
    solution, unfound = _solve(planned, criteria, wanted)
    uncovered = dict(_uncovered(planned, criteria, unfound))
    for target, name in planned.targets.scenarios.items():
        if target not in wanted or target in unfound:
            raise unrunnable_scenario(rules, name, _gap(planned, criteria, unfound, target).reason)
    wanted -= unfound.keys()

    selection = None if keep is None else select(planned, keep)
    kept = [(test, walk) for test, walk, _ in selection.kept] if selection else []
    fresh_steps = sum(map(steps, solution.walks))
    if kept:
        done = _covered_by_kept(planned, rules, kept)
        solution, _ = _solve(planned, criteria, wanted - done)
        uncovered = {target: lost for target, lost in uncovered.items() if target not in done}
    kept_steps = sum(steps(walk) for _, walk in kept)
    return Walks(
        _with_note_if_idle(planned, criteria),
        planned.runs.game.net,
        planned.targets,
        planned.trials,
        planned.constraints,
        selection,
        solution.walks,
        uncovered,
        solution.optimal and planned.is_whole,
        _lower_bound(planned, solution, wanted, kept_steps),
        fresh_steps,
    )


def _covered_by_kept(planned: Plan, rules: Rules, kept: list[tuple[Test, Walk]]) -> set[int]:
    """A kept test exposes the slips that its own values do, whatever its walk is credited with."""
    done = {target for _, walk in kept for target in covered(walk)}
    if slips := planned.probes.targets:
        chooser = Chooser(planned.trials, rules.values)
        scribe = Scribe(planned.process, planned.runs.game.net, ())
        for test, walk in kept:
            tell(walk, scribe, chooser, test)
        done = done.difference(slips.values()).union(slips.get(s, -1) for s in chooser.exposed)
    return done


def _with_note_if_idle(planned: Plan, criteria: Criteria) -> Process:
    if planned.targets.requirements or planned.targets.scenarios:
        return planned.process
    message = f"no flow has priority {criteria.ptl} or higher, so nothing is required. Lower --ptl."
    return warned(planned.process, [Finding(Code.NOTHING_REQUIRED, planned.process.id, message)])


def _lower_bound(planned: Plan, solution: Solution, wanted: set[int], kept_steps: int) -> int:
    graph, needed = planned.graph, wanted.intersection(planned.targets.needed)
    if not planned.is_whole:  # the solver has seen only some runs, so its bound says nothing
        return max(kept_steps, len({flow for t in needed for flow in planned.targets.paths[t]}))
    bound = solution.lower_bound + kept_steps
    if solution.optimal:
        return bound
    return max([bound, *(min(map(graph.length_through, graph.credited[t])) for t in needed)])


def _solve(planned: Plan, criteria: Criteria, wanted: set[int]) -> _Result:
    algorithm, limit = ALGORITHMS[criteria.algorithm], criteria.max_steps
    if planned.unapplied:
        if algorithm.search is None:
            raise RefusalError("the rules make the run graph too large")
        return _Result(
            *algorithm.search(planned.graph, planned.unapplied, planned.constraints, wanted)
        )
    if not wanted:
        return _Result(Solution([], optimal=True), {})
    targets = {target: planned.targets.paths[target] for target in sorted(wanted)}
    needed = wanted.intersection(planned.targets.needed)
    problem = Problem(planned.process, planned.graph, targets, needed, planned.targets.chosen)
    solution = algorithm.solve(problem)
    if limit is not None and any(steps(walk) > limit for walk in solution.walks):
        solution = algorithm.shorten(problem, solution, limit)
    return _Result(solution, {})


def _uncovered(
    planned: Plan, criteria: Criteria, unfound: dict[int, Outcome]
) -> Iterator[tuple[int, Uncovered]]:
    for target, requirement in enumerate(planned.targets.requirements):
        if target in unfound or target not in planned.graph.credited:
            yield target, Uncovered(requirement, *_gap(planned, criteria, unfound, target))


def _gap(planned: Plan, criteria: Criteria, unfound: dict[int, Outcome], target: int) -> Gap:
    if target in unfound:
        return Gap(ruled_out(unfound[target], planned.constraints, criteria.max_steps))
    return planned.why_lost(target)
