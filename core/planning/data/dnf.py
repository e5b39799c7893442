"""The ways for a condition to be true or false.

A set of cases (a disjunctive normal form) over the variables' domains answers every question
exactly, with no solver.
"""

from collections.abc import Iterable, Mapping
from itertools import islice, product

from ...model.conditions import Case, Compare, Condition, Not, Opaque, comparisons, terms
from ...model.data import owners
from .evaluate import ERROR, NO, NULL, YES, Sample, by_answer

ANYTHING: list[Case] = [()]
MAX_CASES = 256


class TooManyCasesError(Exception):
    pass


class Cases:
    def __init__(self, domains: Mapping[str, tuple[Sample, ...]]) -> None:
        self.domains = domains
        self._answers: dict[tuple[Compare, type], dict[int, list[Case]]] = {}

    def of(self, condition: Condition | None, wanted: bool, exact: bool = True) -> list[Case]:
        """The ways for a flow to be taken or passed over. With an opaque guard it always can be."""
        if condition is None:
            return ANYTHING
        return self._giving(condition, YES if wanted else NO | NULL, exact)

    def reads(self, condition: Condition) -> list[str]:
        """A condition's variables, and those of the objects round them that may be null."""
        names = {term.variable for test in comparisons(condition) for term in terms(test)}
        return sorted(names | {o for name in names for o in owners(name) if o in self.domains})

    def answers(self, test: Compare) -> dict[int, list[Case]]:
        """The cases for each answer that a test can give."""
        key = test, type(test.other)  # true is not 1
        if key not in self._answers:
            *names, last = self.reads(test)
            found: dict[int, list[Case]] = {}
            for row in product(*(enumerate(self.domains[name]) for name in names)):
                values = {name: value for name, (_, value) in zip(names, row, strict=True)}
                head = tuple((name, 1 << at) for name, (at, _) in zip(names, row, strict=True))
                for given, bits in by_answer(test, values, last, self.domains[last]).items():
                    found.setdefault(given, []).append((*head, (last, bits)))
            self._answers[key] = found
        return self._answers[key]

    def _giving(self, condition: Condition, wanted: int, exact: bool) -> list[Case]:
        """`wanted` is YES or NO, with NULL if that will do too."""
        if isinstance(condition, Opaque):
            return ANYTHING
        if isinstance(condition, Not):
            return self._giving(condition.operand, wanted ^ YES ^ NO, exact)
        if isinstance(condition, Compare):
            answers = self.answers(condition)
            return _merged(case for given in answers if given & wanted for case in answers[given])
        result = ANYTHING
        if not wanted & (YES if condition.operator == "or" else NO):  # it takes every operand
            for operand in condition.operands:
                result = both(result, self._giving(operand, wanted, exact), exact)
            return result
        found: list[Case] = []
        for operand in condition.operands:
            found += both(result, self._giving(operand, wanted, exact), exact)
            if any(ERROR in self.answers(test) for test in comparisons(operand)):
                # An engine gets to the next operand only if this one does not fail.
                result = both(result, self._giving(operand, wanted ^ YES ^ NO, exact), exact)
        return _merged(found)


def both(first: list[Case], second: list[Case], exact: bool = True) -> list[Case]:
    """The cases of a conjunction. Past MAX_CASES, only some of them, unless they must be exact."""
    if first is ANYTHING:
        return second
    shared = (case for a in first for b in second if (case := meet(a, b)) is not None)
    found = list(islice(shared, MAX_CASES + 1 if exact else MAX_CASES // 16))
    if len(found) > MAX_CASES:
        raise TooManyCasesError
    return _merged(found)


def meet(first: Case, second: Case) -> Case | None:
    """The values that two cases share, or None where they clash."""
    if not first or not second:
        return first or second
    allowed = dict(first)
    for variable, bits in second:
        allowed[variable] = allowed.get(variable, -1) & bits
        if not allowed[variable]:
            return None
    return tuple(sorted(allowed.items()))


def _merged(found: Iterable[Case]) -> list[Case]:
    """Join the cases that differ only in their last variable, so that a list stays one case."""
    last: dict[tuple[Case, str], int] = {}
    for case in found:
        if not case:
            return ANYTHING
        key = case[:-1], case[-1][0]
        last[key] = last.get(key, 0) | case[-1][1]
    return [(*head, (variable, bits)) for (head, variable), bits in last.items()]
