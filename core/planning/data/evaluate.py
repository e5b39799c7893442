"""Evaluate a condition for given values, by the rules of its expression language.

A result is a set of possible outcomes, as bit flags, because an opaque part of a guard may be true
or false. For `x > 5 && f()` the result is NO with x = 5, and YES | NO | UNSURE with x = 6.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from enum import Enum, auto

from ...model.conditions import (
    PRESENT_YEARS,
    Clock,
    Compare,
    Condition,
    Dialect,
    Junction,
    Measure,
    Not,
    Opaque,
    Operator,
    Term,
    ValueSet,
    terms,
)
from ...model.data import owners, root
from ...model.script import Datum
from .coercion import RELATIONS, EnginesDifferError, TypeMismatchError, as_datetime, holds, require

Result = int  # a union of the flags below
YES = 1
NO = 2
NULL = 4  # FEEL's third truth value: the flow is not taken
ERROR = 8  # the engine throws an exception, so the test would fail
UNSURE = 16  # added to the others where the values alone do not decide the outcome
EITHER = YES | NO | UNSURE
NOT_TRUE = NO | NULL  # the results for which most engines pass a flow over

# Stands for the day on which a test runs, which no data can name. It lies within PRESENT_YEARS.
TODAY = date(2050, 1, 1)


class Unset(Enum):
    """The value of a variable that does not exist."""

    UNSET = auto()


UNSET = Unset.UNSET
InputValue = Datum | Unset  # an object is an empty dict here: its properties have their own names
Values = Mapping[str, InputValue]

# The dialects in which a value of the wrong type is no error, and the result that it gives.
_ON_MISMATCH = {Dialect.PLAIN: NO, Dialect.FEEL: NULL}


def allows(result: Result, is_taken: bool, passing: Result = NOT_TRUE) -> bool:
    """Return whether a guard's result lets its flow be taken, or else lets it be passed over."""
    return bool(result & (YES if is_taken else passing))


def negate(result: Result) -> Result:
    """Swap YES and NO in a result. Null and errors stay, as they do under `not`."""
    swapped = result & ~(YES | NO)
    if result & YES:
        swapped |= NO
    if result & NO:
        swapped |= YES
    return swapped


def evaluate(condition: Condition, values: Values) -> Result:
    """Return the outcomes that a condition can have for these values."""
    if isinstance(condition, Compare):
        return _evaluate_comparison(condition, values)
    if isinstance(condition, Opaque):
        return EITHER
    if isinstance(condition, Not):
        return negate(evaluate(condition.operand, values))
    return _evaluate_junction(condition, values)


def _evaluate_junction(junction: Junction, values: Values) -> Result:
    """Evaluate `and` or `or` from the left, with short-circuiting and three-valued logic."""
    neutral = YES if junction.operator == "and" else NO
    result = neutral
    for operand in junction.operands:
        undecided = result & (neutral | NULL)  # the outcomes after which an engine reads on
        if not undecided:
            break
        own = evaluate(operand, values)
        result &= ~undecided
        if undecided & neutral:
            result |= own
        if undecided & NULL:  # `null and false` is false, but `null and true` is null
            result |= own & ~neutral
            if own & neutral:
                result |= NULL
    return result


def partition(
    comparison: Compare, others: Values, name: str, domain: Sequence[InputValue]
) -> dict[Result, ValueSet]:
    """Group the values of one variable by the result that a comparison has for them.

    `others` has the values of any other variables that the comparison reads.
    """
    values = dict(others)
    other = comparison.other
    is_simple = not any(term.measure or "." in term.variable for term in terms(comparison))
    relation = RELATIONS.get(comparison.operator) if is_simple else None
    groups: dict[Result, ValueSet] = {}
    for position, value in enumerate(domain):
        values[name] = value
        left = values[comparison.term.variable]
        right = values[other.variable] if isinstance(other, Term) else other
        if relation and type(left) is type(right) and type(left) in (int, str):
            # A short cut on which all dialects agree: a list of n literals gets here n * n times.
            result = YES if relation(left, right) else NO
        else:
            result = _evaluate_comparison(comparison, values)
        groups[result] = groups.get(result, 0) | (1 << position)
    return groups


def _evaluate_comparison(comparison: Compare, values: Values) -> Result:
    term, op, operand, dialect = comparison
    if op is Operator.EXISTS:
        return NO if values[term.variable] is UNSET else YES
    for each in terms(comparison):
        if values.get(each.variable) is UNSET or values.get(root(each.variable)) is UNSET:
            return ERROR
    try:
        value = _read(term, values, dialect)
        if isinstance(operand, Clock):
            return _compare_with_clock(value, comparison)
        other = _read(operand, values, dialect) if isinstance(operand, Term) else operand
        if value == other == {} and op is Operator.EQUAL:
            return EITHER  # two objects: it depends on properties that we do not know
        return YES if holds(value, op, other, dialect) else NO
    except TypeMismatchError:
        return _ON_MISMATCH.get(dialect, ERROR)
    except EnginesDifferError:
        return NULL | UNSURE


def _read(term: Term, values: Values, dialect: Dialect) -> Datum:
    """Return a term's value. A property of what is no object is null, or a type mismatch."""
    value = values.get(term.variable)
    if "." in term.variable:
        for owner in owners(term.variable):
            holder = values.get(owner, {})
            if not isinstance(holder, dict):
                require(dialect in _ON_MISMATCH or (holder is None and dialect is Dialect.JUEL))
                value = None
    assert value is not UNSET
    if not term.measure:
        return value
    if isinstance(value, list if term.measure is Measure.SIZE else str):
        return len(value)
    require(dialect is Dialect.FEEL)
    return None


def _compare_with_clock(value: Datum, comparison: Compare) -> Result:
    """Compare with now() or today(). Only a date in the far past or future has a sure result."""
    if not isinstance(value, date):
        return YES if holds(value, comparison.operator, TODAY, comparison.dialect) else NO
    result = YES if RELATIONS[comparison.operator](as_datetime(value), as_datetime(TODAY)) else NO
    if value.year not in PRESENT_YEARS:
        return result
    return (result | UNSURE) if value == TODAY else EITHER
