"""A guard as a syntax tree: comparisons of variables, joined by and, or and not.

`x > 5 && !y` is a `Junction` of a `Compare` and a `Not`. The tree is the same for all expression
languages, but each comparison remembers its language, as they treat null and types differently.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, StrEnum, auto
from typing import NamedTuple

Value = bool | int | float | str | date | None  # a datetime is a date too, and has a time zone

# A test must stay right for decades, so a date in these years is neither past nor future.
PRESENT_YEARS = range(2026, 2090)


class Dialect(Enum):
    """What a comparison makes of null, and of a value of another type than it expects."""

    PLAIN = auto()  # it is false, but a text counts as the number or the flag that it spells
    JUEL = auto()  # the value is coerced, and it is an error where it cannot be
    FEEL = auto()  # the result is null, which `not` leaves null
    SCRIPT = auto()  # only what Groovy, JavaScript and Python agree on is relied on
    STRICT = auto()  # nothing is coerced, and null is an error: as for a Java method


class Operator(StrEnum):
    """There is no `!=`: that is a `Not` around `==`. The last three take no second operand."""

    EQUAL = "=="
    LESS = "<"
    AT_MOST = "<="
    MORE = ">"
    AT_LEAST = ">="
    EQUAL_IN_ANY_CASE = "equals, ignoring case,"
    HAS = "has"  # a list, as one of its items
    HAS_ONLY = "has only"
    CONTAINS = "contains"  # a text, as a part; outside FEEL also a list, as an item
    IS_TRUE = "is true"
    IS_EMPTY = "is empty"
    EXISTS = "exists"


ORDERINGS = (Operator.LESS, Operator.AT_MOST, Operator.MORE, Operator.AT_LEAST)


class Measure(StrEnum):
    """What a comparison looks at: the value itself, or how long it is."""

    VALUE = ""
    SIZE = "size"  # of a list
    LENGTH = "length"  # of a text


class Term(NamedTuple):
    """A variable, or its size or length. A property has a dotted name, such as `order.total`."""

    variable: str
    measure: Measure = Measure.VALUE


class Clock(Enum):
    """The time at which a test runs, as an operand."""

    NOW = "now()"
    TODAY = "today()"


class Compare(NamedTuple):
    """An atomic condition: `term operator other`."""

    term: Term
    operator: Operator
    other: Value | Term | Clock = None
    dialect: Dialect = Dialect.PLAIN


class Not(NamedTuple):
    operand: "Condition"


class Junction(NamedTuple):
    """A conjunction or disjunction, whose operands are evaluated from the left."""

    operator: str  # "and" or "or"
    operands: "tuple[Condition, ...]"


@dataclass(frozen=True, slots=True)
class Opaque:
    """A part of a guard that is not understood. It may be true or false.

    Its predicate has an *unknown* for the expression: `a + b > 3` is `u > 3`, with the same u
    wherever `a + b` occurs. No test gives a value to an unknown.
    """

    predicate: "Condition | None" = field(default=None, compare=False, repr=False)


OPAQUE = Opaque()  # one that is like no other

# How an unknown's name begins; no variable's can. A stable one changes only if a variable does. A
# doubtful one is a call of the team's code or a guard in words, so it may not be what it seems.
STABLE, DOUBTFUL = "\1", "\2"


def is_unknown(name: str) -> bool:
    return name.startswith((STABLE, DOUBTFUL))


Condition = Compare | Not | Junction | Opaque
TRUE, FALSE = Junction("and", ()), Junction("or", ())

# Some of the values in a variable's domain, as a bit mask: see planning/data/value_sets.py.
ValueSet = int
# A clause of a disjunctive normal form: variables in alphabetical order, with their allowed values.
Clause = tuple[tuple[str, ValueSet], ...]


def is_number(value: object) -> bool:
    """Return whether a value is a number. In Python a bool is one, but not here."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def negated(condition: Condition) -> Condition:
    return condition.operand if isinstance(condition, Not) else Not(condition)


def leaves(condition: Condition) -> Iterator[Compare | Opaque]:
    """Yield the comparisons and opaque parts of a condition, from the left."""
    if isinstance(condition, Not):
        yield from leaves(condition.operand)
    elif isinstance(condition, Junction):
        for operand in condition.operands:
            yield from leaves(operand)
    else:
        yield condition


def mapped(condition: Condition, change: Callable[[Compare | Opaque], Condition]) -> Condition:
    """Return a condition with each of its leaves changed."""
    if isinstance(condition, Not):
        return Not(mapped(condition.operand, change))
    if isinstance(condition, Junction):
        return condition._replace(operands=tuple(mapped(o, change) for o in condition.operands))
    return change(condition)


def comparisons(*conditions: Condition) -> list[Compare]:
    """Return the comparisons in some conditions, from the left and with any repeats."""
    found: list[Compare] = []
    for condition in conditions:
        found += [leaf for leaf in leaves(condition) if isinstance(leaf, Compare)]
    return found


def distinct(found: Iterable[Compare]) -> list[Compare]:
    """Drop repeated comparisons. Python takes `x == true` for `x == 1`, so types count too."""
    return list({(each, type(each.other)): each for each in found}.values())


def terms(comparison: Compare) -> tuple[Term, ...]:
    """Return the one or two terms that a comparison reads."""
    return (
        (comparison.term, comparison.other)
        if isinstance(comparison.other, Term)
        else (comparison.term,)
    )


def variables_of(condition: Condition) -> set[str]:
    return {term.variable for comparison in comparisons(condition) for term in terms(comparison)}


def is_understood(condition: Condition | None) -> bool:
    """Return whether no part of a guard is opaque."""
    return condition is not None and OPAQUE not in leaves(condition)
