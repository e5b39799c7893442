"""Put conditions into disjunctive normal form (DNF) over the variables' domains.

A clause allows each of some variables a set of values, and a DNF holds if any of its clauses does.
With x in (4, 5, 6), the guard `x > 5 && y` is

    true for    x in {6} and y in {true}
    false for   x in {4, 5},  or  y in {false}

Guards can hold together exactly if the conjunction of their DNFs has a clause left.
"""

from collections.abc import Iterable, Mapping
from itertools import islice, product

from ...model.conditions import (
    Clause,
    Compare,
    Condition,
    Junction,
    Not,
    Opaque,
    ValueSet,
    comparisons,
    variables_of,
)
from ...model.data import owners
from .evaluate import ERROR, NO, NOT_TRUE, YES, Result, negate, partition
from .value_sets import ALL_VALUES, Domain

Dnf = list[Clause]

ALWAYS: Dnf = [()]  # one clause that restricts nothing; [] is the DNF that never holds

# A DNF can grow exponentially, and each clause may become an arc of the reachability graph.
MAX_CLAUSES = 256
# An inexact DNF only has to offer some values that work, so far fewer clauses will do.
MAX_INEXACT_CLAUSES = 16


class TooManyClausesError(Exception):
    """An exact DNF would have more than MAX_CLAUSES clauses."""


class DnfBuilder:
    """Builds the DNFs of the conditions of one process."""

    def __init__(self, domains: Mapping[str, Domain]) -> None:
        self.domains = domains
        self._by_result: dict[tuple[Compare, type], dict[Result, Dnf]] = {}

    def of(
        self,
        condition: Condition | None,
        is_taken: bool,
        exact: bool = True,
        passing: Result = NOT_TRUE,
    ) -> Dnf:
        """Return the values for which a guard lets its flow be taken, or else be passed over.

        An opaque guard, which is None here, always allows both. For `exact`, see `conjoin`.
        `passing` has the results for which the engine passes a flow over.
        """
        if condition is None:
            return ALWAYS
        return self._giving(condition, YES if is_taken else passing, exact)

    def reads(self, condition: Condition) -> list[str]:
        """Return a condition's variables, with those of their owning objects that may be null."""
        names = variables_of(condition)
        for name in list(names):
            names.update(owner for owner in owners(name) if owner in self.domains)
        return sorted(names)

    def by_result(self, comparison: Compare) -> dict[Result, Dnf]:
        """Return, for each result that a comparison can have, the values that give it."""
        key = comparison, type(comparison.other)  # in Python, `x == true` would equal `x == 1`
        if key not in self._by_result:
            self._by_result[key] = self._truth_table(comparison)
        return self._by_result[key]

    def _truth_table(self, comparison: Compare) -> dict[Result, Dnf]:
        """Partition the last variable's domain, for each combination of values of the others."""
        *names, last = self.reads(comparison)
        table: dict[Result, Dnf] = {}
        for positions in product(*(range(len(self.domains[name])) for name in names)):
            picked = list(zip(names, positions, strict=True))
            others = {name: self.domains[name][position] for name, position in picked}
            head = tuple((name, 1 << position) for name, position in picked)
            for result, values in partition(comparison, others, last, self.domains[last]).items():
                table.setdefault(result, []).append((*head, (last, values)))
        return table

    def _giving(self, condition: Condition, wanted: Result, exact: bool) -> Dnf:
        """Return the values that give a result: YES or NO, with NULL if that will do too."""
        if isinstance(condition, Opaque):
            return ALWAYS
        if isinstance(condition, Not):
            return self._giving(condition.operand, negate(wanted), exact)
        if isinstance(condition, Junction):
            return self._junction_giving(condition, wanted, exact)
        clauses: Dnf = []
        for result, own in self.by_result(condition).items():
            if result & wanted:
                clauses += own
        return _merged(clauses)

    def _junction_giving(self, junction: Junction, wanted: Result, exact: bool) -> Dnf:
        one_operand_decides = wanted & (YES if junction.operator == "or" else NO)
        if not one_operand_decides:
            clauses = ALWAYS
            for operand in junction.operands:
                clauses = conjoin(clauses, self._giving(operand, wanted, exact), exact)
            return clauses
        clauses = []
        reached = ALWAYS  # the values for which an engine gets to the operand without an error
        for operand in junction.operands:
            clauses += conjoin(reached, self._giving(operand, wanted, exact), exact)
            if any(ERROR in self.by_result(comparison) for comparison in comparisons(operand)):
                reached = conjoin(reached, self._giving(operand, negate(wanted), exact), exact)
        return _merged(clauses)


def conjoin(first: Dnf, second: Dnf, exact: bool = True) -> Dnf:
    """Return the DNF of `first and second`.

    If it grows too large, an exact one raises `TooManyClausesError`. An inexact one keeps only its
    first clauses: all their values work, but so may others.
    """
    if first is ALWAYS:
        return second
    intersections = (intersect(one, other) for one, other in product(first, second))
    satisfiable = (clause for clause in intersections if clause is not None)
    clauses = list(islice(satisfiable, MAX_CLAUSES + 1 if exact else MAX_INEXACT_CLAUSES))
    if len(clauses) > MAX_CLAUSES:
        raise TooManyClausesError
    return _merged(clauses)


def intersect(first: Clause, second: Clause) -> Clause | None:
    """Return the clause that holds where both do, or None if they contradict each other."""
    if not first or not second:
        return first or second
    allowed = dict(first)
    for variable, values in second:
        allowed[variable] = allowed.get(variable, ALL_VALUES) & values
        if not allowed[variable]:
            return None
    return tuple(sorted(allowed.items()))


def _merged(clauses: Iterable[Clause]) -> Dnf:
    """Unite the clauses that differ only in their last variable, so `x in (1, 2)` has just one."""
    last_values: dict[tuple[Clause, str], ValueSet] = {}
    for clause in clauses:
        if not clause:
            return ALWAYS
        head, (variable, values) = clause[:-1], clause[-1]
        last_values[head, variable] = last_values.get((head, variable), 0) | values
    return [(*head, (variable, values)) for (head, variable), values in last_values.items()]
