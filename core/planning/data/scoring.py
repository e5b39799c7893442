"""The values that are worth trying at each decision, and the slips that they expose.

Values expose a slip in a guard if the engine gets to that guard, and the guard with the slip would
answer otherwise. The test then takes another flow than its script says, and fails.
"""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from ...model.conditions import Condition, comparisons
from ...model.process import Branching
from ...model.suite import Mutant
from .candidates import Row, rows_for
from .evaluate import EITHER, ERROR, NULL, UNSURE, YES, Values, allows, answer
from .guards import Decision, Guards
from .mutants import Mutation, slips_in, written

MAX_TESTS = 40  # a guard with more tests has too many slips to try


class Merit(Struct, frozen=True):
    """How good some values are for a decision."""

    flaws: int  # each is a reason to prefer other values, whatever slips these expose
    exposes: tuple[int, ...]  # slips, by their numbers
    unsure: tuple[str, ...]  # the conditions that the values leave open


class Trial(NamedTuple):
    values: Row
    merit: Merit


class _Reply(NamedTuple):
    answer: int
    exposes: tuple[int, ...]


UNSURE_FLAW = 1000  # that a person must step in outweighs all other flaws


class Trials:
    def __init__(self, guards: Guards) -> None:
        self.guards = guards
        self.mutants: list[tuple[str, Mutation]] = []  # of all guards, each with its flow
        self._first: dict[str, int] = {}  # where each guard's mutants begin
        self._alike: dict[str, _Guard] = {}
        self._guard: dict[str, _Guard] = {}
        for element in (*guards.conditions, *guards.events):
            condition = guards.condition(element)
            assert condition is not None
            has_slips = element in guards.taking
            key = repr((condition, has_slips))
            if key not in self._alike:
                self._alike[key] = _Guard(condition, guards.variables(element), has_slips)
            self._guard[element], self._first[element] = self._alike[key], len(self.mutants)
            self.mutants += [(element, mutant) for mutant in self._alike[key].mutants]
        self._rows: dict[tuple[str, ...], dict[str, list[Row]]] = {}
        self._rows_alike: dict[tuple[_Guard, ...], list[Row]] = {}
        self._merits: dict[tuple[Decision, str], Merit | None] = {}
        self._trials: dict[Decision, list[Trial]] = {}

    def merit(self, decision: Decision, values: Values) -> Merit | None:
        """None if the values do not bring the decision about."""
        key = decision, repr(values)  # true is not 1
        try:
            return self._merits[key]
        except KeyError:
            return self._merits.setdefault(key, self._merit(decision, values))

    def _merit(self, decision: Decision, values: Values) -> Merit | None:
        flaws, exposes, unsure, is_decided = 0, [], [], False
        for element in decision.asked:
            if guard := self._guard.get(element):
                reply = guard.reply(values)
                if is_decided:  # engines differ in their order, so this one had best be false too
                    flaws += bool(reply.answer & (YES | NULL | ERROR))
                    continue
                if not allows(reply.answer, element == decision.true):
                    return None
                flaws += bool(reply.answer & NULL)
                exposes += [self._first[element] + index for index in reply.exposes]
                if reply.answer & UNSURE:
                    unsure.append(element)
            is_decided = is_decided or element == decision.true
        return Merit(flaws + UNSURE_FLAW * len(unsure), tuple(exposes), tuple(unsure))

    def of(self, decision: Decision) -> list[Trial]:
        """The values that bring a decision about: the least flawed first, then the plainest."""
        if decision not in self._trials:
            rows = ((row, self.merit(decision, row)) for row in self._rows_for(decision))
            found = [Trial(row, merit) for row, merit in rows if merit]
            self._trials[decision] = sorted(found, key=lambda trial: trial.merit.flaws)
        return self._trials[decision]

    def decisions(self) -> list[Decision]:
        guards = self.guards
        found = [guards.decision(flow, True) for flow in guards.taking]
        found += [
            guards.decision(flow, False)
            for flow in guards.skipping
            if guards.process.node[guards.process.flow[flow].source].split is Branching.OR
        ]
        return list(dict.fromkeys(found))

    def exposable(self) -> list[int]:
        """The slips that any values can expose. Each other makes the same guard in other words."""
        trials = (trial for decision in self.decisions() for trial in self.of(decision))
        return sorted({slip for trial in trials for slip in trial.merit.exposes})

    def slip(self, number: int) -> Mutant:
        flow, (kind, condition) = self.mutants[number]
        return Mutant(flow, kind, written(condition))

    def _rows_for(self, decision: Decision) -> list[Row]:
        """The rows of a choice are sorted once, by the branches that they may take."""
        if decision.asked not in self._rows:
            by_branch = self._rows.setdefault(decision.asked, {})
            for row in self._new_rows(decision.asked):
                for branch in self._branches(decision.asked, row):
                    by_branch.setdefault(branch, []).append(row)
        return self._rows[decision.asked].get(decision.true, [])

    def _branches(self, asked: tuple[str, ...], values: Values) -> Iterator[str]:
        for element in asked:
            found = self._guard[element].reply(values).answer if element in self._guard else EITHER
            if allows(found, True):
                yield element
            if not allows(found, False):
                return
        yield ""

    def _new_rows(self, elements: tuple[str, ...]) -> list[Row]:
        asked = tuple(self._guard[element] for element in elements if element in self._guard)
        if asked not in self._rows_alike:
            tests = [test for guard in asked for test in guard.tests]
            conditions = [guard.condition for guard in asked]
            self._rows_alike[asked] = rows_for(conditions, tests, self.guards.cases)
        return self._rows_alike[asked]


class _Guard:
    """A condition with its slips. Guards that are written alike share one."""

    def __init__(self, condition: Condition, variables: list[str], has_slips: bool) -> None:
        self.condition, self.variables = condition, variables
        has_slips = has_slips and len(comparisons(condition)) <= MAX_TESTS
        found = {repr(mutant[1]): mutant for mutant in slips_in(condition)} if has_slips else {}
        self.mutants = list(found.values())
        everything = (condition, *(mutant for _, mutant in self.mutants))
        tests = {(t, type(t.other)): t for each in everything for t in comparisons(each)}
        self.tests = list(tests.values())
        self._replies: dict[str, _Reply] = {}

    def reply(self, values: Values) -> _Reply:
        key = repr([values[name] for name in self.variables])
        if key not in self._replies:
            memo: dict[int, int] = {}
            found, exposes = answer(self.condition, values, memo), []
            for index, (_, mutant) in enumerate(() if found & UNSURE else self.mutants):
                other = answer(mutant, values, memo)
                if not other & UNSURE and not allows(other, found == YES):
                    exposes.append(index)
            self._replies[key] = _Reply(found, tuple(exposes))
        return self._replies[key]
