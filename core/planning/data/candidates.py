"""The combinations of values that are worth trying at a choice: its rows."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import chain, islice, product
from math import prod

from ...model.conditions import (
    Case,
    Compare,
    Condition,
    Junction,
    Not,
    Term,
    comparisons,
    is_number,
    terms,
)
from .dnf import ANYTHING, Cases, both
from .domains import ordinary
from .evaluate import Sample

MAX_ROWS = 400  # with more combinations, only those are tried in which one test decides

Row = dict[str, Sample]
_Telling = dict[str, list[int]]  # for each variable, the positions in its domain to try
_Picks = tuple[int, ...]  # one of those for each variable


def rows_for(guards: list[Condition], tests: list[Compare], cases: Cases) -> list[Row]:
    """The plainest rows come first. `tests` are those of the guards and of their slips."""
    telling = _telling_of_each(guards, tests, cases)
    sizes = [len(positions) for positions in telling.values()]
    is_small = len(sizes) == 1 or prod(sizes) <= MAX_ROWS
    picks = product(*map(range, sizes)) if is_small else set(_decisive(guards, telling, cases))
    return [
        {n: cases.domains[n][own[at]] for (n, own), at in zip(telling.items(), row, strict=True)}
        for row in sorted(picks, key=lambda row: (sum(row), row))
    ]


def _telling_of_each(guards: list[Condition], tests: list[Compare], cases: Cases) -> _Telling:
    masks: dict[str, set[int]] = {name: set() for guard in guards for name in cases.reads(guard)}
    for test in tests:
        for case in chain.from_iterable(cases.answers(test).values()):
            for name, bits in case:
                masks[name].add(bits)
    written = [test for guard in guards for test in comparisons(guard)]
    related = {term.variable for t in written if isinstance(t.other, Term) for term in terms(t)}
    telling: _Telling = {}
    for name in sorted(masks):
        bounds = _bounds(written, related if name in related else {name})
        telling[name] = _telling(cases.domains[name], list(masks[name]), bounds)
        if name in related and all(map(is_number, cases.domains[name])):
            del telling[name][5 * (len(bounds) + 1) :]  # each of its values is a class of its own
    return telling


def _bounds(tests: list[Compare], names: set[str]) -> list[float]:
    literals = (t.other for t in tests if t.term.variable in names and not t.term.measure)
    return sorted(literal for literal in literals if isinstance(literal, int | float))


def _telling(domain: tuple[Sample, ...], masks: list[int], bounds: list[float]) -> list[int]:
    """For each class of values that the masks tell apart, the position of its plainest one."""
    usual = ordinary(domain)

    def oddness(index: int) -> tuple[bool, bool, float]:
        value, is_odd = domain[index], not usual >> index & 1
        if not isinstance(value, int | float) or not is_number(value):
            return is_odd, False, 0
        at = bisect_left(bounds, value)
        distances = [abs(value - bound) for bound in bounds[max(0, at - 1) : at + 1]]
        return is_odd, value < 0, min(distances, default=0)

    plainest: dict[tuple[int, ...], int] = {}
    for index in sorted(range(len(domain)), key=oddness):
        plainest.setdefault(tuple([mask >> index & 1 for mask in masks]), index)
    return list(plainest.values())


def _decisive(guards: list[Condition], telling: _Telling, cases: Cases) -> Iterator[_Picks]:
    """For each test, its variables' values where it alone decides, as for MC/DC.

    Chilenski and Miller, "Applicability of modified condition/decision coverage to software
    testing" (1994).
    """
    for test, around in _with_others_neutral(Junction("or", tuple(guards)), ANYTHING, cases):
        allowed, names = dict(around[0]), cases.reads(test)
        options = [
            range(len(own)) if name in names else [_first_allowed(own, allowed.get(name, -1))]
            for name, own in telling.items()
        ]
        yield from islice(product(*options), MAX_ROWS)


def _with_others_neutral(
    condition: Condition, around: list[Case], cases: Cases
) -> Iterator[tuple[Compare, list[Case]]]:
    if isinstance(condition, Compare):
        yield condition, around
    elif isinstance(condition, Not):
        yield from _with_others_neutral(condition.operand, around, cases)
    elif isinstance(condition, Junction):
        operands = condition.operands
        neutral = [cases.of(operand, condition.operator == "and", False) for operand in operands]
        for index, operand in enumerate(operands):
            others = _as_many_as_fit(around, neutral[:index] + neutral[index + 1 :])
            yield from _with_others_neutral(operand, others, cases)


def _as_many_as_fit(found: list[Case], wishes: Iterable[list[Case]]) -> list[Case]:
    for wish in wishes:
        found = both(found, wish, exact=False)[:4] or found
    return found


def _first_allowed(positions: list[int], bits: int) -> int:
    return next((at for at, index in enumerate(positions) if bits >> index & 1), 0)
