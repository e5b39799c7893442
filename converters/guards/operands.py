"""What the parts of an expression stand for, and the conditions that can be made of them."""

from datetime import date, datetime
from typing import NamedTuple

from ...core.model.conditions import (
    FALSE,
    OPAQUE,
    ORDERINGS,
    TRUE,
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
    Value,
    is_number,
    negated,
)
from .opaque import unknown, unknown_of

MAX_SIZE = 100  # a test against a longer list or text is opaque


class Literal(NamedTuple):
    value: Value


class Items(NamedTuple):
    """A list that is written out."""

    items: "tuple[Operand, ...]"


class Converted(NamedTuple):
    """`date(due)` or `date and time(due)`, which can only be compared with its own kind of date."""

    term: Term
    has_time: bool


Operand = Term | Converted | Literal | Items | Clock | Condition

_MIRRORED = dict(zip(ORDERINGS, (*ORDERINGS[2:], *ORDERINGS[:2]), strict=True))
_CLOCKS = tuple(Clock)
_OPPOSITES = {Operator.AT_MOST: Operator.MORE, Operator.AT_LEAST: Operator.LESS}


def is_variable(operand: Operand) -> bool:
    return isinstance(operand, Term) and not operand.measure


def as_condition(operand: Operand, dialect: Dialect) -> Condition:
    if isinstance(operand, Term) and not operand.measure:
        return Compare(operand, Operator.IS_TRUE, True, dialect)
    if isinstance(operand, Literal) and isinstance(operand.value, bool):
        return TRUE if operand.value else FALSE
    return operand if isinstance(operand, Condition) else OPAQUE


def tested(operand: Operand, operator: Operator, other: Value, dialect: Dialect) -> Condition:
    """A test that only a variable itself can pass."""
    if isinstance(operand, Term) and not operand.measure:
        return Compare(operand, operator, other, dialect)
    return OPAQUE


def measured(operand: Operand, measure: Measure) -> Operand:
    if isinstance(operand, Term) and not operand.measure:
        return Term(operand.variable, measure)
    return OPAQUE


def comparison(left: Operand, operator: Operator, right: Operand, dialect: Dialect) -> Condition:
    found = _understood(left, operator, right, dialect)
    is_nameless = isinstance(found, Opaque) and not found.predicate
    return _opaque_comparison(left, operator, right, dialect) if is_nameless else found


def _opaque_comparison(
    left: Operand, operator: Operator, right: Operand, dialect: Dialect
) -> Condition:
    """Spell a comparison in one way, so that `a <= b` is the negation of `a > b` and of `b < a`."""
    if operator in _OPPOSITES:
        return negated(_opaque_comparison(left, _OPPOSITES[operator], right, dialect))
    if isinstance(left, Literal) and not isinstance(right, Literal):
        return _opaque_comparison(right, _MIRRORED.get(operator, operator), left, dialect)
    term = unknown_of(left)
    if term and isinstance(right, Literal) and _can_compare(term, operator, right.value):
        return Opaque(Compare(term, operator, right.value))
    if operator is Operator.LESS:
        left, operator, right = right, Operator.MORE, left
    return unknown(left, operator, right, is_stable=dialect is not Dialect.PLAIN)


def _is_date(operand: Operand) -> bool:
    return isinstance(operand.value, date) if isinstance(operand, Literal) else operand in _CLOCKS


def _as_date(operand: Operand, other: Operand) -> Operand:
    """Return the variable of a conversion, if the other operand is a date of the same kind."""
    if not isinstance(operand, Converted):
        return operand
    kind, clock = (datetime, Clock.NOW) if operand.has_time else (date, Clock.TODAY)
    is_alike = other is clock or (isinstance(other, Literal) and type(other.value) is kind)
    return operand.term if is_alike else OPAQUE


def _understood(left: Operand, operator: Operator, right: Operand, dialect: Dialect) -> Condition:
    sides = left, right
    if dialect is Dialect.FEEL and any(map(_is_date, sides)) and any(map(is_variable, sides)):
        return OPAQUE  # a variable holds JSON, so a date only as text
    left, right = _as_date(left, right), _as_date(right, left)
    if not isinstance(left, Term | Condition):
        left, operator, right = right, _MIRRORED.get(operator, operator), left
    if isinstance(left, Condition):
        return _answer_compared(left, operator, right, dialect)
    if not isinstance(left, Term):
        return OPAQUE
    if isinstance(right, Term) or (isinstance(right, Clock) and not left.measure):
        is_instant = right is Clock.NOW and operator is Operator.EQUAL
        return OPAQUE if is_instant else Compare(left, operator, right, dialect)
    if right == Items(()) and operator is Operator.EQUAL and dialect is Dialect.FEEL:
        return comparison(measured(left, Measure.SIZE), operator, Literal(0), dialect)
    if isinstance(right, Literal) and _can_compare(left, operator, right.value):
        return Compare(left, operator, right.value, dialect)
    return OPAQUE


def _can_compare(term: Term, operator: Operator, value: Value) -> bool:
    if term.measure:
        return type(value) is int and value <= MAX_SIZE
    return operator not in ORDERINGS or is_number(value) or isinstance(value, date)


def _answer_compared(
    condition: Condition, operator: Operator, other: Operand, dialect: Dialect
) -> Condition:
    """As in `x.isEmpty() == false`. JUEL reads `not x == "a"` so too, and takes "a" for false."""
    if operator is not Operator.EQUAL or not isinstance(other, Literal):
        return OPAQUE
    if unknown_of(condition) and not isinstance(other.value, bool):  # it may be of any type
        return OPAQUE
    value = other.value
    if isinstance(value, str) and dialect is Dialect.JUEL:
        value = value.lower() == "true"
    if not isinstance(value, bool) or dialect is Dialect.FEEL:  # in FEEL, null = false is false
        return OPAQUE
    return condition if value else negated(condition)


def membership(item: Operand, whole: Operand, operator: Operator, dialect: Dialect) -> Condition:
    """`operator` is the test for a `whole` that is a variable."""
    if isinstance(whole, Items):
        tests = (comparison(item, Operator.EQUAL, other, dialect) for other in whole.items)
        return Junction("or", tuple(tests))
    if not isinstance(item, Literal) or item.value in (None, "") or _is_date(item):
        return OPAQUE
    # JUEL's 5 is a Long, which Java never finds equal to the Integer that a team's code may set.
    if not isinstance(item.value, str) and (
        dialect is Dialect.JUEL or operator is not Operator.HAS
    ):
        return OPAQUE
    return tested(whole, operator, item.value, dialect)


def is_not_null(operand: Operand, dialect: Dialect) -> Condition:
    return Not(tested(operand, Operator.EQUAL, None, dialect))
