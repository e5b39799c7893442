"""Evaluate a guard for given values. Planning has its own evaluator, and neither uses the other.

This one only asks whether a flow would be taken. Its result is `OPEN` or `LACKING` for whatever the
values do not settle, and `ERROR` where an engine would raise one.
"""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, time
from enum import Enum, auto
from typing import Any

from ..model.conditions import (
    PRESENT_YEARS,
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
from ..model.data import owners

Values = Mapping[str, Any]  # by flat name; an object is an empty dict


class GuardResult(Enum):
    """The result of evaluating a guard."""

    TRUE = auto()
    FALSE = auto()
    NULL = auto()  # FEEL's answer to a value that a test cannot use
    OPEN = auto()  # it depends on an opaque part, on the day, or on the engine
    LACKING = auto()  # it depends on a variable that has no value
    ERROR = auto()


class _UndecidedError(Exception):
    def __init__(self, result: GuardResult) -> None:
        self.result = result


def evaluate(condition: Condition, values: Values) -> GuardResult:
    """Evaluate a condition as an engine for its dialect would."""
    if isinstance(condition, Compare):
        try:
            return GuardResult.TRUE if _test(condition, values) else GuardResult.FALSE
        except _UndecidedError as undecided:
            return undecided.result
    if isinstance(condition, Not):
        result = evaluate(condition.operand, values)
        return {GuardResult.TRUE: GuardResult.FALSE, GuardResult.FALSE: GuardResult.TRUE}.get(
            result, result
        )
    return _junction(condition, values) if isinstance(condition, Junction) else GuardResult.OPEN


def _junction(junction: Junction, values: Values) -> GuardResult:
    """Evaluate an "and" or an "or" from left to right, with short-circuiting."""
    decisive = GuardResult.TRUE if junction.operator == "or" else GuardResult.FALSE
    results = []
    for operand in junction.operands:
        result = evaluate(operand, values)
        if result is GuardResult.ERROR and GuardResult.OPEN in results:
            return GuardResult.OPEN  # an engine may never get here
        if result in (decisive, GuardResult.ERROR):
            return result
        results.append(result)
    for doubt in (GuardResult.LACKING, GuardResult.OPEN, GuardResult.NULL):
        if doubt in results:
            return doubt
    return GuardResult.FALSE if junction.operator == "or" else GuardResult.TRUE


def _wrong_type(dialect: Dialect) -> _UndecidedError:
    """Return what a value of the wrong type leads to in a dialect: false, null or an error."""
    result = {Dialect.PLAIN: GuardResult.FALSE, Dialect.FEEL: GuardResult.NULL}.get(
        dialect, GuardResult.ERROR
    )
    return _UndecidedError(result)


def _value(term: Term, values: Values, dialect: Dialect) -> Any:
    """Look up the value of a variable, a property, or the size or length of one."""
    holders = [values[name] for name in owners(term.variable) if name in values]
    broken = [holder for holder in holders if not isinstance(holder, dict)]
    if broken:  # a property of null, or of what has none
        is_null_safe = dialect is Dialect.JUEL and all(holder is None for holder in broken)
        if dialect not in (Dialect.PLAIN, Dialect.FEEL) and not is_null_safe:
            raise _wrong_type(dialect)
    elif term.variable not in values:
        raise _UndecidedError(GuardResult.LACKING)
    value = None if broken else values[term.variable]
    if not term.measure:
        return value
    if type(value) is not {"size": list, "length": str}[term.measure]:
        if dialect is Dialect.FEEL:
            return None
        raise _wrong_type(dialect)
    return len(value)


def _test(test: Compare, values: Values) -> bool:
    dialect, other = test.dialect, test.other
    if test.operator is Operator.EXISTS:
        return test.term.variable in values
    value = _value(test.term, values, dialect)
    match test.operator:
        case Operator.IS_TRUE:
            return _is_true(value, dialect)
        case Operator.IS_EMPTY if dialect is not Dialect.STRICT or isinstance(value, str | list):
            return value is None or (isinstance(value, str | list) and not value)
        case Operator.EQUAL_IN_ANY_CASE if isinstance(value, str):
            return value.lower() == str(other).lower()
        case Operator.EQUAL_IN_ANY_CASE if value is None and dialect is Dialect.SCRIPT:
            return False
        case Operator.CONTAINS if isinstance(value, str):
            return str(other) in value
        case Operator.CONTAINS | Operator.HAS | Operator.HAS_ONLY if isinstance(value, list):
            return _has(value, test)
        case "==" | "<" | "<=" | ">" | ">=":
            return _compare(value, test.operator, _other(test, value, values), dialect)
    raise _wrong_type(dialect)


def _has(items: list[Any], test: Compare) -> bool:
    if test.operator is Operator.CONTAINS and test.dialect is Dialect.FEEL:
        raise _wrong_type(test.dialect)
    count = sum(_type(item) == _type(test.other) and item == test.other for item in items)
    return count == len(items) if test.operator is Operator.HAS_ONLY else count > 0


def _other(test: Compare, value: Any, values: Values) -> Any:
    """Return the right-hand side of a comparison: a literal, a variable's value, or today."""
    if isinstance(test.other, Clock):
        if isinstance(value, date) and value.year in PRESENT_YEARS:
            raise _UndecidedError(GuardResult.OPEN)
        return date(PRESENT_YEARS[0], 1, 1)
    return _value(test.other, values, test.dialect) if isinstance(test.other, Term) else test.other


def _is_true(value: Any, dialect: Dialect) -> bool:
    if isinstance(value, bool):
        return value
    if dialect is Dialect.SCRIPT and value != []:
        return value not in (None, "", 0)
    if dialect is Dialect.JUEL and isinstance(value, str | None):
        return (value or "").lower() == "true"
    if dialect is Dialect.PLAIN:
        return bool(value == "true")
    raise _wrong_type(dialect)


def _type(value: Any) -> str:
    if is_number(value):
        return "number"
    return "date" if isinstance(value, date) else type(value).__name__


def _compare(left: Any, operator: str, right: Any, dialect: Dialect) -> bool:
    if left is None or right is None:
        if dialect is Dialect.STRICT or (operator != "==" and dialect is not Dialect.JUEL):
            raise _wrong_type(dialect)
        return left is None and right is None and "=" in operator
    if dialect is Dialect.FEEL and _type(left) != _type(right):
        raise _UndecidedError(GuardResult.OPEN)  # its engines differ
    if operator == "==":
        return _is_equal(
            _converted(left, right, dialect), _converted(right, left, dialect), dialect
        )
    if dialect is Dialect.JUEL and {type(left), type(right)} <= {bool, str}:
        left, right = ({True: "true", False: "false"}.get(side, side) for side in (left, right))
    left, right = _converted(left, right, dialect), _converted(right, left, dialect)
    if _type(left) != _type(right) or isinstance(left, bool | list | dict):
        raise _UndecidedError(GuardResult.OPEN) if dialect is Dialect.FEEL else _wrong_type(dialect)
    answers = {"<": left < right, "<=": left <= right, ">": left > right, ">=": left >= right}
    return bool(answers[operator])


def _is_equal(left: Any, right: Any, dialect: Dialect) -> bool:
    types = {_type(left), _type(right)}
    if types == {"dict"}:
        raise _UndecidedError(GuardResult.OPEN)
    if len(types) > 1 and dialect is Dialect.JUEL and "str" not in types:
        raise _wrong_type(dialect)
    return len(types) == 1 and bool(left == right)


def _converted(value: Any, other: Any, dialect: Dialect) -> Any:
    """Coerce a value for comparing with `other`. Beside a number, "200" is 200, as in JUEL."""
    if isinstance(value, date) and not isinstance(value, datetime):
        return datetime.combine(value, time(), UTC)
    if not isinstance(value, str) or not isinstance(other, int | float):
        return value
    if dialect is Dialect.JUEL:
        if isinstance(other, bool):
            return value.lower() == "true"
        try:
            return type(other)(value or 0)
        except ValueError:
            raise _wrong_type(dialect) from None
    if dialect is Dialect.PLAIN and re.fullmatch("[0-9]{1,18}|true|false", value):
        return int(value) if value.isdigit() else value == "true"
    return value
