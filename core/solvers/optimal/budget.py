"""The best suite for a budget: a circulation that covers most, for several processes at once.

The processes' networks are joined at their start and their finish. The program is that of
network.py, with two changes. The efforts add up to the budget at most. And each covering constraint
gets a variable between 0 and 1 in place of its 1, which says whether it is met.

Targets have *levels*, and the objective is lexicographic: as many targets of level 0 as can be had,
then of level 1, and so on, and last the least effort. Each of these is one stage, whose result is a
constraint for those after it. This is the orienteering problem on arcs, with the cuts of Fischetti,
Salazar and Toth (1998).
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ...graphs import reachable
from ...semantics.reachability import FINISH, START
from .cuts import violated_cuts
from .greedy import Candidate, greedy
from .highs import BudgetProgram
from .network import Chain, Network, fractional, whole_cost
from .offer import Counts, Offer, least_effort, tidied
from .tours import split

# For one stage. Work is pivots times the program's size, so it does not depend on the clock.
CUTTING_WORK = 1_500_000_000
INTEGER_WORK = 600_000_000
MAX_STEPS = 100  # of those beyond the limit
MAX_ROUNDS = 60  # of cuts for the relaxation; the bound hardly moves after that


class Score(NamedTuple):
    effort: int
    covered: tuple[int, ...]  # how many targets of each level


class Best(NamedTuple):
    counts: list[Counts]  # for each offer
    bound: Score  # each of its figures holds for the suites that tie on the stages before
    needed: list[int]  # for each level, the effort that covers it and those before it
    further: list[Score]  # with more tests, for each `step` more of effort


def best_within(
    offers: Sequence[Offer], levels: Sequence[Mapping[int, int]], depth: int, limit: int, step: int
) -> Best:
    """Choose within a limit. `levels` has the level of each offer's targets, each below `depth`."""
    if not offers:
        return Best([], Score(0, (0,) * depth), [0] * depth, [])
    search = _Search(offers, levels, depth, limit)
    needed = search.cover_each_level()
    most = [search.maximise(level, is_affordable=needed[level] <= limit) for level in range(depth)]
    bound = Score(search.minimise_effort(), tuple(most))
    pairs = zip(offers, search.parts(search.best), strict=True)
    counts = [tidied(offer, own) for offer, own in pairs]
    return Best(counts, bound, needed, search.further(_joined_counts(counts), step))


def _joined_counts(parts: Iterable[Counts]) -> Counts:
    return [count for part in parts for count in part]


def _joined(
    offers: Sequence[Offer], levels: Sequence[Mapping[int, int]]
) -> tuple[list[Chain], list[int]]:
    """Return the chains of all offers in one network, and the level of each of its targets."""
    chains: list[Chain] = []
    level: list[int] = []
    shift = 0  # of the inner vertices
    for offer, own in zip(offers, levels, strict=True):
        number = {target: len(level) + at for at, target in enumerate(own)}
        level += own.values()
        for chain in offer.chains:
            ends = (
                at if at in (START, FINISH) else at + shift for at in (chain.source, chain.target)
            )
            source, target = ends
            chains.append(
                Chain(source, target, chain.length, tuple(map(number.__getitem__, chain.covers)))
            )
        shift += max(chain.target for chain in offer.chains) - FINISH
    return chains, level


class _Search:
    """The state of the search: the program, some whole tests, and the best suite so far."""

    def __init__(
        self, offers: Sequence[Offer], levels: Sequence[Mapping[int, int]], depth: int, limit: int
    ) -> None:
        self.offers, self.levels, self.depth, self.limit = offers, levels, depth, limit
        self.chains, self.level = _joined(offers, levels)
        self.spans = [
            range(*ends) for ends in pairwise([0, *accumulate(len(o.chains) for o in offers)])
        ]
        self.network = Network(self.chains, 0)
        self.program = BudgetProgram(self.network, limit)
        self.candidates: dict[tuple[int, ...], Candidate] = {}
        self.best: Counts = [0] * len(self.chains)

        covering: dict[int, list[int]] = {}
        for number, chain in enumerate(self.chains):
            for target in chain.covers:
                covering.setdefault(target, []).append(number)
        # For each level: how many of its targets each covering constraint stands for.
        self.weights = [Counter[tuple[int, ...]]() for _ in range(depth)]
        for target, constraint in covering.items():
            self.weights[self.level[target]][tuple(constraint)] += 1
        self._require_a_test_of_each_process()

    def _require_a_test_of_each_process(self) -> None:
        """Add the cuts that nearly every solution would violate: those round a whole process."""
        firsts: dict[int, tuple[int, ...]] = {}  # for each chain, its process's from the start
        for span in self.spans:
            own = tuple(number for number in span if self.chains[number].source == START)
            firsts |= dict.fromkeys(span, own)
        self.program.limit([(each, firsts[each[0]]) for each in self.network.constraints])

    def parts(self, counts: Counts) -> list[Counts]:
        return [counts[span.start : span.stop] for span in self.spans]

    # Suites

    def covered(self, counts: Counts) -> set[int]:
        return {target for chain in self.network.used(counts) for target in chain.covers}

    def score(self, counts: Counts) -> Score:
        effort = sum(chain.length * count for chain, count in zip(self.chains, counts, strict=True))
        return Score(effort, self._by_level(self.covered(counts)))

    def _by_level(self, targets: Iterable[int]) -> tuple[int, ...]:
        found = Counter(self.level[target] for target in targets)
        return tuple(found[level] for level in range(self.depth))

    def _note_tests(self, counts: Counts) -> None:
        """Keep the tests of a suite as candidates for others."""
        for offer, span, own in zip(self.offers, self.spans, self.parts(counts), strict=True):
            for tour in split(offer.chains, own) if any(own) else ():
                numbers = tuple(span[number] for number in tour)
                effort = sum(self.chains[number].length for number in numbers)
                covers = frozenset(t for number in numbers for t in self.chains[number].covers)
                self.candidates.setdefault(numbers, Candidate(numbers, effort, covers))

    def _try(self, counts: Counts) -> None:
        """Fill up a suite that is within the limit, and take it if it beats the best so far."""
        filled, room = list(counts), self.limit - self.score(counts).effort
        for test in greedy([*self.candidates.values()], self.level, self.covered(counts), room):
            for number in test.chains:
                filled[number] += 1
        new, old = self.score(filled), self.score(self.best)
        if room >= 0 and (new.covered, -new.effort) > (old.covered, -old.effort):
            self.best = filled

    def _suite_in(self, values: Sequence[float]) -> Counts:
        """Return what is a suite in some values: the processes with whole ones, and no subtour."""
        counts = [0] * len(self.chains)
        for span in self.spans:
            if not fractional(values, span):
                counts[span.start : span.stop] = [round(values[number]) for number in span]
        reached = reachable(
            [START], lambda at: [self.chains[n].target for n in self.network.out[at] if counts[n]]
        )
        return [n if c.source in reached else 0 for c, n in zip(self.chains, counts, strict=True)]

    # Stages

    def cover_each_level(self) -> list[int]:
        """Return the effort that covers each level with those before it, and try those suites."""
        suites: list[Counts] = []
        parts = self.parts(self.best)
        for level in range(self.depth):
            for at, (offer, own) in enumerate(zip(self.offers, self.levels, strict=True)):
                if level in own.values():
                    parts[at] = least_effort(offer, {t for t in own if own[t] <= level})
            suites.append(_joined_counts(parts))
            self._note_tests(suites[-1])
        for counts in ([0] * len(self.chains), *suites):
            self._try(counts)
        return [self.score(counts).effort for counts in suites]

    def maximise(self, level: int, is_affordable: bool) -> int:
        """Cover most targets of a level. Return a number that no suite can exceed."""
        weights = self.weights[level]
        most = weights.total()
        if not is_affordable and self.score(self.best).covered[level] < most:
            self.program.aim_at({constraint: -weight for constraint, weight in weights.items()})
            most = -self._improve(lambda score: -score.covered[level], least=-most)
        self.program.keep(weights, self.score(self.best).covered[level])
        return most

    def minimise_effort(self) -> int:
        """Cover as much with the least effort. Return an effort that no such suite is below."""
        self.program.aim_at({}, [chain.length for chain in self.chains])
        return self._improve(lambda score: score.effort, least=0)

    def _improve(self, cost: Callable[[Score], int], least: int) -> int:
        """Lower the best suite's cost, first by the relaxation. Return a lower bound on it."""
        program = self.program

        def bound() -> int:
            found = whole_cost(program.bound) if math.isfinite(program.bound) else least
            return min(max(least, found), cost(self.score(self.best)))

        for is_integer, work in ((False, CUTTING_WORK), (True, INTEGER_WORK)):
            program.set_integer(is_integer)
            end = program.work + work
            for _ in range(MAX_ROUNDS):
                if bound() == cost(self.score(self.best)) or program.work >= end:
                    break
                values = program.solve_from(self.best, (end - program.work) // program.size)
                if not values or not self._learn_from(values):
                    break
        return bound()

    def _learn_from(self, values: list[float]) -> bool:
        """Try the suite in a solution, and add the cuts that it violates. Return whether any do."""
        of_chains, met = values[: len(self.chains)], values[len(self.chains) :]
        counts = self._suite_in(of_chains)
        self._note_tests(counts)
        self._try(counts)
        demands = dict(zip(self.network.constraints, met, strict=True))
        is_whole = not fractional(of_chains, range(len(of_chains)))
        cuts = violated_cuts(self.network, of_chains, is_whole, demands)
        self.program.limit(cuts)
        return bool(cuts)

    def further(self, counts: Counts, step: int) -> list[Score]:
        """Return what a suite and more tests cover, for each `step` of effort beyond the limit."""
        covered, spent = self.covered(counts), self.score(counts).effort
        candidates = list(self.candidates.values())
        scores: list[Score] = []
        while candidates := [test for test in candidates if not test.covers <= covered]:
            limit = self.limit + step * (len(scores) + 1)
            spent += sum(
                test.effort for test in greedy(candidates, self.level, covered, limit - spent)
            )
            scores.append(Score(spent, self._by_level(covered)))
            if len(scores) == MAX_STEPS:
                break
        return scores
