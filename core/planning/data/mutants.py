"""Make the mutants of a guard: copies of it that each have one small fault.

Those of `x > 5 && y` are `y`, `x >= 5 and y`, `x > 4 and y`, `x > 6 and y`, `x > 5` and
`x > 5 or y`. The mutation operators are the usual ones for predicates: Ammann and Offutt,
"Introduction to Software Testing" (2016), chapter 9.
"""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from ...model.conditions import (
    ORDERINGS,
    Clock,
    Compare,
    Condition,
    Dialect,
    Junction,
    Not,
    Operator,
    Term,
    is_number,
)
from ...model.suite import MutantKind
from .representatives import unit_of

_NEIGHBOURS = {
    Operator.LESS: Operator.AT_MOST,
    Operator.AT_MOST: Operator.LESS,
    Operator.MORE: Operator.AT_LEAST,
    Operator.AT_LEAST: Operator.MORE,
}


class Mutation(NamedTuple):
    kind: MutantKind
    condition: Condition  # the whole guard, with the fault


_Mutations = Iterator[tuple[MutantKind, Condition]]


def mutants_of(guard: Condition) -> list[Mutation]:
    """Return the distinct mutants of a guard."""
    mutants: dict[str, Mutation] = {}  # by repr, as `x == true` would equal `x == 1`
    for kind, mutant in _mutants(guard):
        while isinstance(mutant, Junction) and len(mutant.operands) == 1:
            mutant = mutant.operands[0]
        match mutant:  # an engine coerces a flag among other terms, but not one that is left alone
            case Compare(operator=Operator.IS_TRUE, dialect=Dialect.JUEL | Dialect.SCRIPT):
                mutant = mutant._replace(dialect=Dialect.STRICT)
        mutants[repr(mutant)] = Mutation(kind, mutant)
    return list(mutants.values())


def _mutants(condition: Condition) -> _Mutations:
    """Yield the condition with each fault at each position of its tree."""
    if isinstance(condition, Compare):
        yield from _of_comparison(condition)
    elif isinstance(condition, Not):
        is_unequal = isinstance(condition.operand, Compare) and _is_equality(condition.operand)
        yield MutantKind.OPERATOR if is_unequal else MutantKind.NEGATION, condition.operand
        for kind, inner in _mutants(condition.operand):
            if inner != condition:
                yield kind, Not(inner)
    elif isinstance(condition, Junction):
        yield from _of_junction(condition)


def _is_equality(comparison: Compare) -> bool:
    return comparison.operator is Operator.EQUAL


def _of_junction(junction: Junction) -> _Mutations:
    """Leave out each operand, swap each `and` and `or`, and mutate each operand."""
    operator, operands = junction
    for index, operand in enumerate(operands):
        before, after = operands[:index], operands[index + 1 :]
        if before or after:
            yield MutantKind.TERM, Junction(operator, before + after)
        if before:  # `and` binds tighter than `or`
            if operator == "or":
                pair = Junction("and", (before[-1], operand))
                yield MutantKind.JUNCTION, Junction("or", (*before[:-1], pair, *after))
            else:
                halves = Junction("and", before), Junction("and", (operand, *after))
                yield MutantKind.JUNCTION, Junction("or", halves)
        for kind, inner in _mutants(operand):
            yield kind, Junction(operator, (*before, inner, *after))


def _of_comparison(comparison: Compare) -> _Mutations:
    """Replace the operator by its neighbour, and the literal by one that is slightly off."""
    if comparison.operator in ORDERINGS:
        yield MutantKind.OPERATOR, comparison._replace(operator=_NEIGHBOURS[comparison.operator])
    elif _is_equality(comparison):
        yield MutantKind.OPERATOR, Not(comparison)
    literal = comparison.other
    if isinstance(literal, str):
        yield MutantKind.LITERAL, comparison._replace(other=literal + "?")
    elif isinstance(literal, bool):
        if comparison.operator is not Operator.IS_TRUE:
            yield MutantKind.LITERAL, comparison._replace(other=not literal)
    elif is_number(literal) or isinstance(literal, date):
        kind = MutantKind.BOUND if comparison.operator in ORDERINGS else MutantKind.LITERAL
        for step in (-1, 1):
            yield kind, comparison._replace(other=_moved(literal, step))


def _moved(literal: object, step: int) -> int | float | date:
    """Move a date by days, or a number by units of its last decimal place."""
    if isinstance(literal, date):
        return literal + timedelta(step)
    number = Decimal(str(literal))
    return (int if isinstance(literal, int) else float)(number + step * unit_of(number))


def written(condition: Condition, within: str = "") -> str:
    """Write a condition in one notation for all dialects. `within` is the enclosing operator."""
    if isinstance(condition, Compare):
        return _comparison_written(condition, condition.operator)
    if isinstance(condition, Not):
        if isinstance(condition.operand, Compare) and _is_equality(condition.operand):
            return _comparison_written(condition.operand, "!=")
        return f"not ({written(condition.operand)})"
    if not isinstance(condition, Junction):
        return "…"
    if len(condition.operands) == 1:
        return written(condition.operands[0], within)
    operator = condition.operator
    text = f" {operator} ".join(written(operand, operator) for operand in condition.operands)
    if not text:
        return "true" if operator == "and" else "false"
    return f"({text})" if within not in ("", operator) else text


def _comparison_written(comparison: Compare, operator: str) -> str:
    if comparison.operator is Operator.IS_TRUE:
        return _term_written(comparison.term)
    if comparison.operator in (Operator.IS_EMPTY, Operator.EXISTS):
        return f"{_term_written(comparison.term)} {operator}"
    if isinstance(comparison.other, Term):
        other = _term_written(comparison.other)
    else:
        other = (
            comparison.other.value
            if isinstance(comparison.other, Clock)
            else value_written(comparison.other)
        )
    return f"{_term_written(comparison.term)} {operator} {other}"


def _term_written(term: Term) -> str:
    return f"{term.measure}({term.variable})" if term.measure else term.variable


def value_written(value: object) -> str:
    """Write a value as in JSON, but a date without quotes."""
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False, default=str)
