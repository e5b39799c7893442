"""Compare two values as each expression language does, with its own implicit conversions.

For example, `"200" == 200` is true in JUEL, null in standard FEEL, and not to be relied on in a
script. Where a language has no result for two values, these functions raise an exception, which
`evaluate` turns into that language's false, null or error.
"""

import operator
import re
from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import Any

from ...model.conditions import ORDERINGS, Dialect, Operator, is_number
from ...model.script import Datum

RELATIONS: dict[Operator, Callable[[Any, Any], bool]] = {
    Operator.EQUAL: operator.eq,
    Operator.LESS: operator.lt,
    Operator.AT_MOST: operator.le,
    Operator.MORE: operator.gt,
    Operator.AT_LEAST: operator.ge,
}


class TypeMismatchError(Exception):
    """A value is not of a type that its comparison can use."""


class EnginesDifferError(Exception):
    """FEEL's engines differ on two values of different types. The standard says null."""


def require(types_fit: bool) -> None:
    if not types_fit:
        raise TypeMismatchError


def as_datetime(day: date) -> datetime:
    """Return a date as its midnight in UTC, so that it can be compared with a datetime."""
    return day if isinstance(day, datetime) else datetime(day.year, day.month, day.day, tzinfo=UTC)


def holds(value: Datum, op: Operator, other: Datum, dialect: Dialect) -> bool:
    """Return whether `value op other` is true. A unary operator ignores `other`."""
    if op in RELATIONS:
        return _relation_holds(value, op, other, dialect)
    if op is Operator.IS_TRUE:
        return _is_truthy(value, dialect)
    if op is Operator.IS_EMPTY:
        require(dialect is not Dialect.STRICT or isinstance(value, str | list))
        return value in (None, "", [])
    if op is Operator.EQUAL_IN_ANY_CASE:
        require(isinstance(value, str) or (value is None and dialect is not Dialect.STRICT))
        return value is not None and str(value).lower() == str(other).lower()
    if op is Operator.CONTAINS:
        if isinstance(value, str):
            return str(other) in value
        require(dialect is not Dialect.FEEL)  # its `contains` is for texts only
    if not isinstance(value, list):
        raise TypeMismatchError
    matches = [_kind(item) is _kind(other) and item == other for item in value]
    return all(matches) if op is Operator.HAS_ONLY else any(matches)


def _is_truthy(value: Datum, dialect: Dialect) -> bool:
    """Return what a value counts as where it stands alone, as in `${approved}`."""
    if dialect is Dialect.SCRIPT:
        require(value != [])  # false in Groovy, but true in JavaScript
        return isinstance(value, dict) or bool(value)
    if dialect is Dialect.JUEL and (value is None or isinstance(value, str)):
        return str(value).lower() == "true"
    if dialect is Dialect.PLAIN:
        value = _parsed(value)
    require(isinstance(value, bool))
    return value is True


def _kind(value: Datum) -> type:
    """Return a value's type, with one type for all numbers and one for dates and datetimes."""
    if is_number(value):
        return float
    return date if isinstance(value, date) else type(value)


def _relation_holds(left: Datum, op: Operator, right: Datum, dialect: Dialect) -> bool:
    """Return the result of ==, <, <=, > or >=, after the conversions that the dialect makes."""
    if left is None or right is None:
        require(dialect is Dialect.JUEL or (op is Operator.EQUAL and dialect is not Dialect.STRICT))
        return left is right and op not in (Operator.LESS, Operator.MORE)
    kinds = {_kind(left), _kind(right)}
    is_ordering = op in ORDERINGS
    if dialect is Dialect.FEEL and (len(kinds) > 1 or (is_ordering and kinds & {bool, list, dict})):
        raise EnginesDifferError
    if dialect is Dialect.JUEL and is_ordering and bool in kinds and kinds <= {bool, str}:
        left, right = _as_text(left), _as_text(right)
    elif len(kinds) > 1:
        left, right = _coerced(left, right, dialect), _coerced(right, left, dialect)
    if _kind(left) is not _kind(right):
        require(op is Operator.EQUAL and _surely_differ(left, right, dialect))
        return False
    if isinstance(left, date) and isinstance(right, date):
        left, right = as_datetime(left), as_datetime(right)
    require(not is_ordering or _kind(left) in (float, date, str))
    return RELATIONS[op](left, right)


def _as_text(value: Datum) -> Datum:
    return str(value).lower() if isinstance(value, bool) else value


def _coerced(value: Datum, other: Datum, dialect: Dialect) -> Datum:
    """Convert a text to the type of the number or flag that it is compared with."""
    if not isinstance(value, str):
        return value
    if dialect is Dialect.PLAIN:
        return _parsed(value)
    if dialect is Dialect.JUEL and isinstance(other, bool):
        return value.lower() == "true"
    if dialect is Dialect.JUEL and is_number(other):
        fraction = r"(\.[0-9]+)?" if isinstance(other, float) else ""
        require(re.fullmatch(r"(-?[0-9]{1,15}" + fraction + ")?", value) is not None)
        return float(value or 0)
    return value


def _parsed(value: Datum) -> Datum:
    """Return the whole number or the flag that a text spells, and any other value as it is."""
    if isinstance(value, str) and re.fullmatch("[0-9]{1,18}", value):
        return int(value)
    return {"true": True, "false": False}.get(value, value) if isinstance(value, str) else value


def _surely_differ(left: Datum, right: Datum, dialect: Dialect) -> bool:
    """Return whether values of two types are plainly unequal, with no coercion and no error."""
    if dialect is Dialect.JUEL:  # it compares anything else with a text as text
        return isinstance(left, str) or isinstance(right, str)
    if dialect is Dialect.SCRIPT:  # JavaScript's == takes "1" for 1, and [] for ""
        numbers = _as_in_javascript(left), _as_in_javascript(right)
        is_list = isinstance(left, list) or isinstance(right, list)
        return not is_list and (None in numbers or numbers[0] != numbers[1])
    return dialect is Dialect.STRICT


def _as_in_javascript(value: Datum) -> float | None:
    """Return the number that JavaScript converts a value to, or None if there is none."""
    try:
        return float(value or 0) if isinstance(value, str | int | float) else None
    except ValueError:
        return None
