"""Choose the walks that become tests: keep what can be kept, and solve for the rest."""

from typing import NamedTuple

from .errors import TooLargeError
from .keep.selection import Selection, select
from .model.process import place_of
from .model.suite import Suite, Uncovered
from .planning.plan import Plan
from .script import Chooser, scripter_for
from .semantics.reachability import Walk, covered, length_of
from .solvers import ALGORITHMS
from .solvers.optimal.shortest import shortest
from .solvers.problem import Problem, RefusalError, Solution


class Walks(NamedTuple):
    """What was chosen for one process."""

    selection: Selection | None  # of its stored tests
    new: list[Walk]
    uncovered: dict[int, Uncovered]  # by target
    optimal: bool  # it is proved that no suite with the kept tests is shorter
    lower_bound: int  # on the length of such a suite
    fresh_length: int  # the size of a suite that keeps nothing


def choose(planned: Plan, stored: Suite | None) -> Walks:
    """Choose for one process. It is also solved afresh, to report what keeping tests costs."""
    wanted = set(planned.graph.covering)
    solution = fresh = solved(planned, wanted)
    selection = None if stored is None else select(planned, stored, fresh.walks)
    kept = [(test, walk) for test, walk, _ in selection.kept] if selection else []
    done = _covered_by_kept(planned, selection) if selection else set()
    if stored and selection and _were_tried(planned, stored, selection, wanted - done):
        wanted &= done
    if kept:
        solution = solved(planned, wanted - done)
    uncovered = {
        target: Uncovered(requirement, *planned.why_lost(target))
        for target, requirement in enumerate(planned.targets.requirements)
        if target not in wanted and target not in done
    }
    kept_length = sum(length_of(walk) for _, walk in kept)
    bound = _lower_bound(planned, solution, done, kept_length)
    reaches_bound = kept_length + sum(map(length_of, solution.walks)) <= bound
    is_shortest = reaches_bound or (solution.optimal and planned.is_exact)
    return Walks(
        selection,
        solution.walks,
        uncovered,
        is_shortest and not planned.criteria.sampled,
        bound,
        sum(map(length_of, fresh.walks)),
    )


def solved(planned: Plan, wanted: set[int]) -> Solution:
    """Return walks that cover the wanted targets, none of them over the length limit."""
    if not wanted:
        return Solution([], optimal=True)
    algorithm, limit = ALGORITHMS[planned.criteria.algorithm], planned.criteria.max_steps
    targets = {target: planned.targets.paths[target] for target in sorted(wanted)}
    required = wanted.intersection(planned.targets.needed)
    problem = Problem(planned.process, planned.graph, targets, required, planned.targets.chosen)
    try:
        solution = algorithm.solve(problem)
        if limit is not None and any(length_of(walk) > limit for walk in solution.walks):
            return algorithm.shorten(problem, solution, limit)
    except RefusalError as error:
        message = f"{planned.criteria.algorithm} cannot finish, as {error}"
        place = place_of(planned.process)
        raise TooLargeError(f"{place}: {message}. Use --algorithm optimal.") from None
    return solution


def _covered_by_kept(planned: Plan, selection: Selection) -> set[int]:
    """Return the targets that the kept tests cover.

    A kept test keeps its values. So it kills the mutants that those values kill, and not those of
    the killing inputs that its walk happens to pass.
    """
    kept = selection.kept
    done = {target for _, walk, _ in kept for target in covered(walk)}
    target_of = planned.killing_inputs.targets
    if kept and target_of:
        chooser = Chooser(planned.scorer, planned.rules.values, selection.versions.rewritten)
        script = scripter_for(planned.runs)
        for test, walk, _ in kept:
            script(walk, chooser, test)
        done.difference_update(target_of.values())
        done.update(target_of[mutant] for mutant in chooser.killed if mutant in target_of)
    return done


def _were_tried(planned: Plan, stored: Suite, selection: Selection, targets: set[int]) -> bool:
    """Return whether some targets are all mutants that survived the same search before.

    A test cannot always give the killing input that it was chosen for, as when that would take a
    variable away again. Each rerun would then add another test for it.
    """
    if selection.dropped or stored.criteria != planned.criteria or any(selection.versions.edit):
        return False
    survivors = set(stored.mutants.surviving)
    pairs = planned.killing_inputs.targets.items()
    return targets <= {t for mutant, t in pairs if planned.scorer.mutant(mutant) in survivors}


def _lower_bound(planned: Plan, solution: Solution, done: set[int], kept_length: int) -> int:
    """Return a length that no suite with the kept tests can be below. Those cover `done`."""
    required = planned.graph.covering.keys() & planned.targets.needed
    if not planned.is_whole:  # the solver has seen only some runs, so its bound says nothing
        flows = {flow for target in required for flow in planned.targets.paths[target]}
        return max(kept_length, len(flows))
    if not planned.is_exact:  # rules only take tests away, so the bound without them holds
        free = planned.layers[0].graph
        return kept_length + shortest(free, (required - done) & free.covering.keys()).lower_bound
    bound = kept_length + solution.lower_bound
    if solution.optimal:
        return bound
    return max([bound, *map(planned.graph.length_to_cover, required)])
