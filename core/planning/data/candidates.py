"""List the candidate inputs of a decision: the combinations of values that are worth trying.

A domain serves all guards of a process, so one decision cannot tell many of its values apart. Each
variable is first cut down to one value for each equivalence class of this decision's guards and
their mutants. The candidates are the combinations of those: six for `x > 5 && y`, from x in
(5, 4, 6) and y in (true, false), and more if other guards put values such as 7 in the domain of x.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import chain, islice, product
from math import prod

from ...model.conditions import (
    Compare,
    Condition,
    Junction,
    Not,
    Term,
    ValueSet,
    comparisons,
    is_number,
    variables_of,
)
from .dnf import ALWAYS, Dnf, DnfBuilder, conjoin
from .evaluate import InputValue
from .value_sets import ALL_VALUES, Domain, contains, ordinary

# Each candidate is run against each mutant. With more combinations than this, only those are tried
# in which one comparison decides.
MAX_CANDIDATES = 400
# Where numbers are compared with each other, each value is a class of its own. Only the simplest
# are kept: this many for each interval between the literals.
VALUES_PER_INTERVAL = 5
# One clause that lets a comparison decide is enough. The others are spares, for when a further
# operand contradicts it.
MAX_CONTEXT_CLAUSES = 4

Candidate = dict[str, InputValue]
_Options = dict[str, list[int]]  # by variable: the positions in its domain to try, simplest first
_Combination = tuple[int, ...]  # for each variable, an index into its options


def candidates_for(
    guards: list[Condition], with_mutants: list[Compare], dnf: DnfBuilder
) -> list[Candidate]:
    """Return the candidate inputs for a decision's guards, simplest first.

    `with_mutants` has the comparisons of those guards and of their mutants.
    """
    options = _options(guards, with_mutants, dnf)
    sizes = [len(positions) for positions in options.values()]
    combinations: Iterable[_Combination]
    if len(sizes) == 1 or prod(sizes) <= MAX_CANDIDATES:
        combinations = product(*map(range, sizes))
    else:
        combinations = set(_where_one_comparison_decides(guards, options, dnf))
    candidates = []
    for combination in sorted(combinations, key=lambda indexes: (sum(indexes), indexes)):
        picked = zip(options, combination, strict=True)
        candidates.append({name: dnf.domains[name][options[name][index]] for name, index in picked})
    return candidates


def _options(guards: list[Condition], with_mutants: list[Compare], dnf: DnfBuilder) -> _Options:
    """Return the values to try for each variable, which are in alphabetical order."""
    distinguished: dict[str, set[ValueSet]] = {}  # the sets of values that give some result
    for guard in guards:
        distinguished.update({name: set() for name in dnf.reads(guard)})
    for comparison in with_mutants:
        for clause in chain.from_iterable(dnf.by_result(comparison).values()):
            for name, values in clause:
                distinguished[name].add(values)
    original = comparisons(*guards)
    related: set[str] = set()  # the variables that are compared with variables
    for comparison in original:
        if isinstance(comparison.other, Term):
            related |= variables_of(comparison)
    options: _Options = {}
    for name in sorted(distinguished):
        domain = dnf.domains[name]
        bounds = _bounds(original, related if name in related else {name})
        options[name] = _one_of_each_class(domain, list(distinguished[name]), bounds)
        if name in related and all(map(is_number, domain)):
            del options[name][VALUES_PER_INTERVAL * (len(bounds) + 1) :]
    return options


def _bounds(original: list[Compare], names: set[str]) -> list[float]:
    """Return the numbers that these variables are compared with, in ascending order."""
    literals = (c.other for c in original if c.term.variable in names and not c.term.measure)
    return sorted(literal for literal in literals if isinstance(literal, int | float))


def _one_of_each_class(domain: Domain, sets: list[ValueSet], bounds: list[float]) -> list[int]:
    """Return the position of the simplest value of each class, simplest first.

    Two values are in one class if they are in the same sets. An ordinary value is simpler than
    another, then one that is not negative, then one that is nearer to a bound.
    """
    usual = ordinary(domain)

    def oddness(position: int) -> tuple[bool, bool, float]:
        value, is_odd = domain[position], not contains(usual, position)
        if not isinstance(value, int | float) or isinstance(value, bool):
            return is_odd, False, 0
        above = bisect_left(bounds, value)
        distances = [abs(value - bound) for bound in bounds[max(0, above - 1) : above + 1]]
        return is_odd, value < 0, min(distances, default=0)

    simplest: dict[tuple[bool, ...], int] = {}
    for position in sorted(range(len(domain)), key=oddness):
        membership = tuple([contains(values, position) for values in sets])
        simplest.setdefault(membership, position)
    return list(simplest.values())


def _where_one_comparison_decides(
    guards: list[Condition], options: _Options, dnf: DnfBuilder
) -> Iterator[_Combination]:
    """Vary each comparison's variables, with the others set so that it decides, as for MC/DC.

    Chilenski and Miller, "Applicability of modified condition/decision coverage to software
    testing" (1994).
    """
    for comparison, context in _contexts(Junction("or", tuple(guards)), ALWAYS, dnf):
        allowed, varied = dict(context[0]), dnf.reads(comparison)
        indexes: list[Iterable[int]] = []
        for name, positions in options.items():
            if name in varied:
                indexes.append(range(len(positions)))
            else:
                indexes.append([_first_allowed(positions, allowed.get(name, ALL_VALUES))])
        yield from islice(product(*indexes), MAX_CANDIDATES)


def _contexts(condition: Condition, context: Dnf, dnf: DnfBuilder) -> Iterator[tuple[Compare, Dnf]]:
    """Yield each comparison, with values that make the operands around it neutral where possible.

    In `a && b || c`, the comparison `a` decides where b is true and c is false.
    """
    if isinstance(condition, Compare):
        yield condition, context
    elif isinstance(condition, Not):
        yield from _contexts(condition.operand, context, dnf)
    elif isinstance(condition, Junction):
        is_and = condition.operator == "and"
        neutral = [dnf.of(operand, is_and, exact=False) for operand in condition.operands]
        for index, operand in enumerate(condition.operands):
            own = context
            for other in neutral[:index] + neutral[index + 1 :]:
                own = conjoin(own, other, exact=False)[:MAX_CONTEXT_CLAUSES] or own
            yield from _contexts(operand, own, dnf)


def _first_allowed(positions: list[int], allowed: ValueSet) -> int:
    """Return the index of the first option that is allowed, or 0 if none is."""
    return next((i for i, position in enumerate(positions) if contains(allowed, position)), 0)
