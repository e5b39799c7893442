"""The functions and methods that are understood. Any other call is opaque."""

from datetime import UTC, date, datetime

from ...core.model.conditions import OPAQUE, Clock, Dialect, Measure, Operator, Term, negated
from .operands import (
    Converted,
    Literal,
    Operand,
    as_condition,
    comparison,
    is_not_null,
    is_variable,
    measured,
    membership,
    tested,
)

_CLOCKS = {
    **dict.fromkeys(("now", "date:now", "Date", "dateTime"), Clock.NOW),
    "today": Clock.TODAY,
}
_MEASURES = {
    **dict.fromkeys(("size", "count"), Measure.SIZE),
    **dict.fromkeys(("length", "string length", "len"), Measure.LENGTH),
}
_ORDERS = {
    **dict.fromkeys(("before", "isBefore", "lt", "lessThan"), Operator.LESS),
    **dict.fromkeys(("after", "isAfter", "gt", "greaterThan"), Operator.MORE),
    **dict.fromkeys(("lte", "lessThanOrEquals"), Operator.AT_MOST),
    **dict.fromkeys(("gte", "greaterThanOrEquals"), Operator.AT_LEAST),
}
_NOT_FEEL = ("Date", "dateTime", "size", "length", "len")
_HOLDERS = (Term("execution"), Term("kcontext"))  # the objects through which code reads variables


def function(name: str, arguments: tuple[Operand, ...], dialect: Dialect) -> Operand:
    prefix, _, own = name.rpartition(":")
    if prefix.startswith("var") and arguments:
        return _flowable(own, _named(arguments[0]), arguments[1:])
    if dialect is Dialect.FEEL and name in _NOT_FEEL:
        return OPAQUE
    match name, arguments:
        case _, () if name in _CLOCKS:
            return _CLOCKS[name]
        case "not", (operand,):
            return negated(as_condition(operand, dialect))
        case _, (operand,) if name in _MEASURES:
            return measured(operand, _MEASURES[name])
        case "date" | "date and time", (operand,):
            return _date(operand, has_time=name != "date")
        case "is defined", (operand,):
            return is_not_null(operand, dialect)
        case "is empty", (operand,):
            return comparison(measured(operand, Measure.SIZE), Operator.EQUAL, Literal(0), dialect)
        case "list contains", (whole, item):
            return membership(item, whole, Operator.HAS, dialect)
        case "contains", (Term() as whole, item):
            return membership(item, whole, Operator.CONTAINS, dialect)
    return OPAQUE


def method(owner: Operand, name: str, arguments: tuple[Operand, ...], dialect: Dialect) -> Operand:
    match name, arguments:
        case "getVariable", (Literal() as variable,) if owner in _HOLDERS:
            return _named(variable)
        case "hasVariable", (Literal() as variable,) if owner in _HOLDERS:
            return tested(_named(variable), Operator.EXISTS, None, dialect)
        case _ if owner in _HOLDERS:
            return OPAQUE
        case "toDate", () if owner is Clock.NOW:
            return owner
        case "size" | "length", ():
            return measured(owner, _MEASURES[name])
        case "isEmpty", ():
            return tested(owner, Operator.IS_EMPTY, None, Dialect.STRICT)
        case "contains" | "includes", (item,):
            return membership(item, owner, Operator.CONTAINS, dialect)
        case "equals" | "equalsIgnoreCase", (other,):
            return _equals(owner, name, other)
        case "before" | "after" | "isBefore" | "isAfter", (other,) if Clock.NOW in (owner, other):
            return comparison(owner, _ORDERS[name], other, Dialect.STRICT)
    return OPAQUE


def _equals(owner: Operand, name: str, other: Operand) -> Operand:
    """Only a text or a flag: Java tells an Integer from a Long of the same value."""
    operator = Operator.EQUAL if name == "equals" else Operator.EQUAL_IN_ANY_CASE
    # `x.equals("a")` fails where x is null, which is why `"a".equals(x)` is written too.
    dialect = Dialect.STRICT
    if isinstance(owner, Literal):
        owner, other, dialect = other, owner, Dialect.SCRIPT
    if not isinstance(other, Literal):
        is_pair = is_variable(owner) and is_variable(other) and name == "equals"
        return comparison(owner, operator, other, dialect) if is_pair else OPAQUE
    if isinstance(other.value, str) or (isinstance(other.value, bool) and name == "equals"):
        return tested(owner, operator, other.value, dialect)
    return OPAQUE


def _flowable(name: str, variable: Operand, others: tuple[Operand, ...]) -> Operand:
    """Flowable's functions, which are false for a variable that is not set."""
    juel = Dialect.JUEL
    match name, others:
        case "get", ():
            return variable
        case "exists" | "exist", ():
            return is_not_null(variable, juel)
        case "empty" | "isEmpty", ():
            return tested(variable, Operator.IS_EMPTY, None, juel)
        case "notEmpty" | "isNotEmpty", ():
            return negated(tested(variable, Operator.IS_EMPTY, None, juel))
        case "contains", (item,):
            return membership(item, variable, Operator.CONTAINS, juel)
        case "eq" | "equals", (Literal() as other,):
            return comparison(variable, Operator.EQUAL, other, Dialect.STRICT)
        case "ne" | "notEquals", (Literal() as other,):
            return negated(comparison(variable, Operator.EQUAL, other, Dialect.STRICT))
        case _, (Literal() as other,) if name in _ORDERS:
            return comparison(variable, _ORDERS[name], other, Dialect.STRICT)
    return OPAQUE


def _named(operand: Operand) -> Operand:
    """A variable that is given by its name, in quotes or not."""
    if isinstance(operand, Literal) and isinstance(operand.value, str):
        # With a dot it is one variable, which we could not tell from an object's property.
        return Term(operand.value) if operand.value and "." not in operand.value else OPAQUE
    return operand if is_variable(operand) else OPAQUE


def _date(operand: Operand, has_time: bool) -> Operand:
    """A variable holds a date as text in FEEL, which `date(due)` converts."""
    if isinstance(operand, Clock):
        return Clock.TODAY if not has_time else operand if operand is Clock.NOW else OPAQUE
    if not isinstance(operand, Literal):
        if isinstance(operand, Term) and not operand.measure:
            return Converted(operand, has_time)
        return OPAQUE
    try:
        found = (datetime if has_time else date).fromisoformat(str(operand.value))
    except ValueError:
        return OPAQUE
    if isinstance(found, datetime) and found.tzinfo is None:
        found = found.replace(tzinfo=UTC)
    return Literal(found) if 1000 < found.year < 9000 else OPAQUE
