"""The small mistakes that a guard may hold, each as the guard that it would make.

These are the usual mutation operators for predicates: Ammann and Offutt, "Introduction to Software
Testing" (2016), chapter 9.
"""

import json
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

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
from .domains import unit_of

_NEIGHBOURS = {
    Operator.LESS: Operator.AT_MOST,
    Operator.AT_MOST: Operator.LESS,
    Operator.MORE: Operator.AT_LEAST,
    Operator.AT_LEAST: Operator.MORE,
}

Mutation = tuple[MutantKind, Condition]


def slips_in(guard: Condition) -> Iterator[Mutation]:
    for kind, mutant in _mutants(guard):
        while isinstance(mutant, Junction) and len(mutant.operands) == 1:
            mutant = mutant.operands[0]
        match mutant:  # an engine coerces a flag among other terms, but not one that is left alone
            case Compare(operator=Operator.IS_TRUE, dialect=Dialect.JUEL | Dialect.SCRIPT):
                mutant = mutant._replace(dialect=Dialect.STRICT)
        yield kind, mutant


def _mutants(condition: Condition) -> Iterator[Mutation]:
    if isinstance(condition, Compare):
        yield from _of_test(condition)
    elif isinstance(condition, Not):
        is_unequal = isinstance(condition.operand, Compare) and _is_equality(condition.operand)
        yield MutantKind.OPERATOR if is_unequal else MutantKind.NEGATION, condition.operand
        for kind, inner in _mutants(condition.operand):
            if inner != condition:
                yield kind, Not(inner)
    elif isinstance(condition, Junction):
        yield from _of_junction(condition)


def _is_equality(test: Compare) -> bool:
    return test.operator is Operator.EQUAL


def _of_junction(junction: Junction) -> Iterator[Mutation]:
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


def _of_test(test: Compare) -> Iterator[Mutation]:
    if test.operator in ORDERINGS:
        yield MutantKind.OPERATOR, test._replace(operator=_NEIGHBOURS[test.operator])
    elif _is_equality(test):
        yield MutantKind.OPERATOR, Not(test)
    literal = test.other
    if isinstance(literal, str):
        yield MutantKind.LITERAL, test._replace(other=literal + "?")
    elif isinstance(literal, bool):
        if test.operator is not Operator.IS_TRUE:
            yield MutantKind.LITERAL, test._replace(other=not literal)
    elif is_number(literal) or isinstance(literal, date):
        kind = MutantKind.BOUND if test.operator in ORDERINGS else MutantKind.LITERAL
        for step in (-1, 1):
            yield kind, test._replace(other=_beside(literal, step))


def _beside(literal: object, step: int) -> int | float | date:
    if isinstance(literal, date):
        return literal + timedelta(step)
    number = Decimal(str(literal))
    return (int if isinstance(literal, int) else float)(number + step * unit_of(number))


def written(condition: Condition, within: str = "") -> str:
    """A condition in one notation for all dialects. `within` is the operator round it."""
    if isinstance(condition, Compare):
        return _test_written(condition, condition.operator)
    if isinstance(condition, Not):
        if isinstance(condition.operand, Compare) and _is_equality(condition.operand):
            return _test_written(condition.operand, "!=")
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


def _test_written(test: Compare, operator: str) -> str:
    if test.operator is Operator.IS_TRUE:
        return _term_written(test.term)
    if test.operator in (Operator.IS_EMPTY, Operator.EXISTS):
        return f"{_term_written(test.term)} {operator}"
    if isinstance(test.other, Term):
        other = _term_written(test.other)
    else:
        other = test.other.value if isinstance(test.other, Clock) else value_written(test.other)
    return f"{_term_written(test.term)} {operator} {other}"


def _term_written(term: Term) -> str:
    return f"{term.measure}({term.variable})" if term.measure else term.variable


def value_written(value: object) -> str:
    return (
        value.isoformat()
        if isinstance(value, date)
        else json.dumps(value, ensure_ascii=False, default=str)
    )
