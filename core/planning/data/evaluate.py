"""What a condition answers to given values, by the rules of its dialect.

An answer is a set of bits, because an opaque part leaves more than one outcome possible.
"""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime
from enum import Enum, auto
from typing import Any

from ...model.conditions import (
    ORDERINGS,
    PRESENT_YEARS,
    Clock,
    Compare,
    Condition,
    Dialect,
    Measure,
    Not,
    Opaque,
    Operator,
    Term,
    is_number,
    terms,
)
from ...model.data import owners, root
from ...model.script import Datum

YES, NO, NULL, ERROR = 1, 2, 4, 8  # a flow is not taken on FEEL's null; on an error the test fails
UNSURE = 16  # beside those: the values alone do not decide it
EITHER = YES | NO | UNSURE

TODAY = date(2050, 1, 1)  # stands for the day of the test, which no data can name


class Unset(Enum):
    """The value of a variable that does not exist."""

    UNSET = auto()


UNSET = Unset.UNSET
Sample = Datum | Unset  # an object is an empty dict here: its properties have their own names
Values = Mapping[str, Sample]

_RELATIONS: dict[Operator, Callable[[Any, Any], bool]] = {
    Operator.EQUAL: operator.eq,
    Operator.LESS: operator.lt,
    Operator.AT_MOST: operator.le,
    Operator.MORE: operator.gt,
    Operator.AT_LEAST: operator.ge,
}
_MISFIT = {Dialect.PLAIN: NO, Dialect.FEEL: NULL}  # in the other dialects it is an error


def allows(found: int, wanted: bool) -> bool:
    """Whether an answer lets a flow be taken, or be passed over."""
    return bool(found & (YES if wanted else NO | NULL))


def answer(condition: Condition, values: Values, memo: dict[int, int]) -> int:
    """Operands are evaluated from the left, and only until the answer is known.

    `memo` keeps the answers to tests, for conditions that share them and these values.
    """
    if isinstance(condition, Compare):
        if id(condition) not in memo:
            memo[id(condition)] = _answer_to_test(condition, values)
        return memo[id(condition)]
    if isinstance(condition, Opaque):
        return EITHER
    if isinstance(condition, Not):
        found = answer(condition.operand, values, memo)
        return found & ~(YES | NO) | (found & YES and NO) | (found & NO and YES)
    neutral = YES if condition.operator == "and" else NO
    so_far = neutral
    for operand in condition.operands:
        if not so_far & (neutral | NULL):
            break
        found = answer(operand, values, memo)
        after_null = found & ~neutral | (found & neutral and NULL) if so_far & NULL else 0
        so_far = so_far & ~(neutral | NULL) | (found if so_far & neutral else 0) | after_null
    return so_far


def by_answer(test: Compare, values: Values, name: str, domain: Sequence[Sample]) -> dict[int, int]:
    """For each answer, the bits of the values of one variable that give it, beside the others."""
    known, found = dict(values), dict[int, int]()
    term, other = test.term, test.other
    is_plain = not any(each.measure or "." in each.variable for each in terms(test))
    relation = _RELATIONS.get(test.operator) if is_plain else None
    for index, value in enumerate(domain):
        known[name] = value
        left, right = (
            known[term.variable],
            known[other.variable] if isinstance(other, Term) else other,
        )
        if relation and type(left) is type(right) and type(left) in (int, str):
            given = YES if relation(left, right) else NO  # a short cut, as long lists need many
        else:
            given = _answer_to_test(test, known)
        found[given] = found.get(given, 0) | 1 << index
    return found


class _MisfitError(Exception):
    """A value is not of a type that its test can use."""


class _DisputedError(Exception):
    """FEEL's engines differ on two values of different types. The standard says null."""


def _answer_to_test(test: Compare, values: Values) -> int:
    if test.operator is Operator.EXISTS:
        return NO if values[test.term.variable] is UNSET else YES
    names = (name for term in terms(test) for name in (term.variable, root(term.variable)))
    if any(values.get(name) is UNSET for name in names):
        return ERROR
    try:
        value = _read(test.term, values, test.dialect)
        if isinstance(test.other, Clock):
            return _against_clock(value, test)
        other = (
            _read(test.other, values, test.dialect) if isinstance(test.other, Term) else test.other
        )
        if value == other == {} and test.operator is Operator.EQUAL:
            return EITHER  # two objects: it depends on properties that we do not know
        return YES if _holds(value, test.operator, other, test.dialect) else NO
    except _MisfitError:
        return _MISFIT.get(test.dialect, ERROR)
    except _DisputedError:
        return NULL | UNSURE


def _read(term: Term, values: Values, dialect: Dialect) -> Datum:
    value = values.get(term.variable)
    for owner in owners(term.variable) if "." in term.variable else ():
        if not isinstance(holder := values.get(owner, {}), dict):
            is_safe = dialect in _MISFIT or (holder is None and dialect is Dialect.JUEL)
            _require(is_safe)
            value = None
    assert value is not UNSET
    if not term.measure:
        return value
    if isinstance(value, list if term.measure is Measure.SIZE else str):
        return len(value)
    _require(dialect is Dialect.FEEL)
    return None


def _require(fits: bool) -> None:
    if not fits:
        raise _MisfitError


def _against_clock(value: Datum, test: Compare) -> int:
    if not isinstance(value, date):
        return YES if _holds(value, test.operator, TODAY, test.dialect) else NO
    found = YES if _RELATIONS[test.operator](macro_step(value), macro_step(TODAY)) else NO
    if value.year not in PRESENT_YEARS:
        return found
    return found | UNSURE if value == TODAY else EITHER


def macro_step(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime(day.year, day.month, day.day, tzinfo=UTC)


def _holds(value: Datum, test: Operator, other: Datum, dialect: Dialect) -> bool:
    if test in _RELATIONS:
        return _relation(value, test, other, dialect)
    if test is Operator.IS_TRUE:
        return _truth(value, dialect)
    if test is Operator.IS_EMPTY:
        _require(dialect is not Dialect.STRICT or isinstance(value, str | list))
        return value in (None, "", [])
    if test is Operator.EQUAL_IN_ANY_CASE:
        _require(isinstance(value, str) or (value is None and dialect is not Dialect.STRICT))
        return value is not None and str(value).lower() == str(other).lower()
    if isinstance(value, str) and test is Operator.CONTAINS:
        return str(other) in value
    _require(test is not Operator.CONTAINS or dialect is not Dialect.FEEL)
    if not isinstance(value, list):
        raise _MisfitError
    matches = [_kind(item) is _kind(other) and item == other for item in value]
    return all(matches) if test is Operator.HAS_ONLY else any(matches)


def _truth(value: Datum, dialect: Dialect) -> bool:
    if dialect is Dialect.SCRIPT:
        _require(value != [])  # false in Groovy, but true in JavaScript
        return isinstance(value, dict) or bool(value)
    if dialect is Dialect.JUEL and (value is None or isinstance(value, str)):
        return str(value).lower() == "true"
    if dialect is Dialect.PLAIN:
        value = _spelt(value)
    _require(isinstance(value, bool))
    return value is True


def _kind(value: Datum) -> type:
    return float if is_number(value) else date if isinstance(value, date) else type(value)


def _relation(left: Datum, test: Operator, right: Datum, dialect: Dialect) -> bool:
    if left is None or right is None:
        _require(
            dialect is Dialect.JUEL or (test is Operator.EQUAL and dialect is not Dialect.STRICT)
        )
        return left is right and test not in (Operator.LESS, Operator.MORE)
    kinds = {_kind(left), _kind(right)}
    orders_flags = test in ORDERINGS and bool in kinds
    if dialect is Dialect.FEEL and (
        len(kinds) > 1 or (test in ORDERINGS and kinds & {bool, list, dict})
    ):
        raise _DisputedError
    if dialect is Dialect.JUEL and orders_flags and kinds <= {bool, str}:
        left, right = _as_text(left), _as_text(right)
    elif len(kinds) > 1:
        left, right = _coerced(left, right, dialect), _coerced(right, left, dialect)
    if _kind(left) is not _kind(right):
        _require(test is Operator.EQUAL and _surely_differ(left, right, dialect))
        return False
    if isinstance(left, date) and isinstance(right, date):
        left, right = macro_step(left), macro_step(right)
    _require(test not in ORDERINGS or _kind(left) in (float, date, str))
    return _RELATIONS[test](left, right)


def _as_text(value: Datum) -> Datum:
    return str(value).lower() if isinstance(value, bool) else value


def _coerced(value: Datum, other: Datum, dialect: Dialect) -> Datum:
    """A text as the number or the flag that it is compared with."""
    if not isinstance(value, str):
        return value
    if dialect is Dialect.PLAIN:
        return _spelt(value)
    if dialect is Dialect.JUEL and isinstance(other, bool):
        return value.lower() == "true"
    if dialect is Dialect.JUEL and is_number(other):
        fraction = r"(\.[0-9]+)?" if isinstance(other, float) else ""
        _require(re.fullmatch(r"(-?[0-9]{1,15}" + fraction + ")?", value) is not None)
        return float(value or 0)
    return value


def _spelt(value: Datum) -> Datum:
    if isinstance(value, str) and re.fullmatch("[0-9]{1,18}", value):
        return int(value)
    return {"true": True, "false": False}.get(value, value) if isinstance(value, str) else value


def _surely_differ(left: Datum, right: Datum, dialect: Dialect) -> bool:
    """Whether values of two types are plainly unequal, with no coercion and no error."""
    if dialect is Dialect.JUEL:  # it compares anything else with a text as text
        return isinstance(left, str) or isinstance(right, str)
    if dialect is Dialect.SCRIPT:  # JavaScript's == takes "1" for 1, and [] for ""
        numbers = _as_in_javascript(left), _as_in_javascript(right)
        is_list = isinstance(left, list) or isinstance(right, list)
        return not is_list and (None in numbers or numbers[0] != numbers[1])
    return dialect is Dialect.STRICT


def _as_in_javascript(value: Datum) -> float | None:
    try:
        return float(value or 0) if isinstance(value, str | int | float) else None
    except ValueError:
        return None
