"""Score the inputs of a decision: by the mutants that they kill, and by a penalty for their risks.

An input kills a mutant of a guard if the engine gets to that guard, and the mutant has another
result there. The test then takes another flow than its script says, and fails. For `n > 100`, the
input n = 100 kills `n >= 100` and `n > 99`, while n = 20 kills nothing.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from ...model.callees import in_callees
from ...model.conditions import Condition, comparisons, distinct
from ...model.process import Branching
from ...model.suite import Mutant
from .candidates import Candidate, candidates_for
from .evaluate import EITHER, ERROR, NOT_TRUE, NULL, UNSURE, YES, Result, Values, allows, evaluate
from .guards import Decision, Guards
from .mutants import Mutation, mutants_of, written

# A larger guard gets no mutants. Their number, their size and the candidates all grow with it.
MAX_COMPARISONS = 40

# A result that depends on the engine costs 1. That a person must step in outweighs all those.
UNSURE_PENALTY = 1000


class Score(Struct, frozen=True):
    """How good an input is for a decision. A lower penalty counts for more than any kills."""

    penalty: int
    kills: tuple[int, ...]  # mutants, by their numbers
    unsure: tuple[str, ...]  # the conditions whose results the input does not decide


class ScoredInput(NamedTuple):
    values: Candidate
    score: Score


class _MutatedGuard:
    """A condition with its mutants."""

    def __init__(
        self, condition: Condition, variables: Sequence[str], is_mutated: bool, passing: Result
    ) -> None:
        self.passing = passing
        self.condition, self.variables = condition, variables
        self.mutants: list[Mutation] = []
        if is_mutated and len(comparisons(condition)) <= MAX_COMPARISONS:
            self.mutants = mutants_of(condition)
        mutated = [mutant.condition for mutant in self.mutants]
        self.comparisons = distinct(comparisons(condition, *mutated))
        self._runs: dict[str, tuple[Result, list[int]]] = {}

    def run(self, values: Values) -> tuple[Result, list[int]]:
        """Return the guard's result, and the positions of the mutants that the values kill."""
        # Tests use the same few values again and again. Lists have no hash, and true equals 1.
        key = repr([values[name] for name in self.variables])
        if key not in self._runs:
            result = evaluate(self.condition, values)
            self._runs[key] = result, [] if result & UNSURE else self._killed(values, result == YES)
        return self._runs[key]

    def _killed(self, values: Values, is_taken: bool) -> list[int]:
        killed = []
        for position, mutant in enumerate(self.mutants):
            result = evaluate(mutant.condition, values)
            if not result & UNSURE and not allows(result, is_taken, self.passing):
                killed.append(position)
        return killed


@lru_cache(1000)
def _mutated_guard(
    _exactly: str, condition: Condition, variables: Sequence[str], is_mutated: bool, passing: Result
) -> _MutatedGuard:
    """A project repeats its guards, so they share their runs. Only `repr` tells true from 1."""
    return _MutatedGuard(condition, variables, is_mutated, passing)


class Scorer:
    """Scores inputs for the decisions of one process, and numbers the mutants of its guards."""

    def __init__(self, guards: Guards) -> None:
        self.guards = guards
        self._mutants: list[tuple[str, Mutation]] = []  # of all guards, each with its flow
        self._first_mutant: dict[str, int] = {}  # by flow or event: where its mutants begin
        self._mutated: dict[str, _MutatedGuard] = {}  # by flow or event
        own = guards.taking.keys() - in_callees(guards.process)  # a callee has its own suite
        for element, condition in (guards.conditions | guards.events).items():
            passing = NOT_TRUE if element in guards.events else guards.passing
            variables = tuple(guards.variables(element))
            guard = _mutated_guard(repr(condition), condition, variables, element in own, passing)
            self._mutated[element] = guard
            self._first_mutant[element] = len(self._mutants)
            self._mutants += [(element, mutant) for mutant in guard.mutants]
        self._candidates: dict[tuple[str, ...], dict[str, list[Candidate]]] = {}
        self._inputs: dict[Decision, list[ScoredInput]] = {}

    def score(self, decision: Decision, values: Values) -> Score | None:
        """Return the score of some values, or None if they give the decision another outcome."""
        penalty, kills, unsure, is_decided = 0, [], [], False
        for element in decision.conditions:
            if guard := self._mutated.get(element):
                result, killed = guard.run(values)
                if is_decided:  # engines differ in their order, so this one had best be false too
                    penalty += bool(result & (YES | NULL | ERROR))
                    continue
                if not allows(result, element == decision.true, guard.passing):
                    return None
                penalty += bool(result & NULL)
                kills += [self._first_mutant[element] + position for position in killed]
                if result & UNSURE:
                    unsure.append(element)
            is_decided = is_decided or element == decision.true
        return Score(penalty + UNSURE_PENALTY * len(unsure), tuple(kills), tuple(unsure))

    def inputs(self, decision: Decision) -> list[ScoredInput]:
        """Return the candidates that give a decision its outcome, by penalty and simplicity."""
        if decision not in self._inputs:
            scored = []
            for values in self._candidates_by_branch(decision.conditions).get(decision.true, []):
                if score := self.score(decision, values):
                    scored.append(ScoredInput(values, score))
            self._inputs[decision] = sorted(scored, key=lambda each: each.score.penalty)
        return self._inputs[decision]

    def decisions(self) -> list[Decision]:
        """Return every decision of every split, once for each of its outcomes."""
        guards, process = self.guards, self.guards.process
        decisions = [guards.decision(flow, is_taken=True) for flow in guards.taking]
        for flow in guards.skipping:
            if process.node[process.flow[flow].source].split is Branching.OR:
                decisions.append(guards.decision(flow, is_taken=False))
        return list(dict.fromkeys(decisions))

    def killable(self) -> list[int]:
        """Return the mutants that some candidate kills. The others count as equivalent mutants."""
        killed: set[int] = set()
        for decision in self.decisions():
            for _, score in self.inputs(decision):
                killed.update(score.kills)
        return sorted(killed)

    def mutant(self, number: int) -> Mutant:
        """Return a mutant as it is reported to the user."""
        flow, (kind, condition) = self._mutants[number]
        return Mutant(flow, kind, written(condition))

    def _candidates_by_branch(self, elements: tuple[str, ...]) -> dict[str, list[Candidate]]:
        """Group the candidates for a split's conditions by the branches that they may take."""
        if elements not in self._candidates:
            mutated = [self._mutated[element] for element in elements if element in self._mutated]
            conditions = [guard.condition for guard in mutated]
            with_mutants = [comparison for guard in mutated for comparison in guard.comparisons]
            by_branch = self._candidates[elements] = {}
            for values in candidates_for(conditions, with_mutants, self.guards.dnf):
                for branch in self._branches(elements, values):
                    by_branch.setdefault(branch, []).append(values)
        return self._candidates[elements]

    def _branches(self, elements: tuple[str, ...], values: Values) -> Iterator[str]:
        """Yield each condition that may be the first true one, and "" if all may be false."""
        for element in elements:
            guard = self._mutated.get(element)
            result = guard.run(values)[0] if guard else EITHER
            if allows(result, True):
                yield element
            if not allows(result, False):
                return
        yield ""
