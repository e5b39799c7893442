"""Make the values that represent a variable's equivalence classes, by boundary value analysis.

    x > 100               99, 100, 101
    kind == "a"           "a", "not a"
    tags.contains("a")    ["other"], [], ["a"], ["a", "other"]

Variables that are compared with each other get as many values in each class as it takes to put
them in any order.
"""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import combinations, pairwise
from typing import Any, NamedTuple, TypeVar

from ...model.conditions import Clock, Compare, Dialect, Operator, is_number
from ...model.execution import ValueType
from ...model.script import Datum
from .coercion import as_datetime
from .evaluate import TODAY, InputValue
from .inferred_types import ANY_TEXT, EXAMPLES, FUTURE, PAST, InferredTypes, any_text
from .other_texts import OTHER, other_than
from .value_sets import Domain

# A list has a class for each subset of the items that guards name: 512 for 9. With more items,
# its domain has only some of the subsets.
MAX_ITEMS = 9
# Comparing two variables costs the square of their domain's size, so a class gets at most this many
# values. A longer chain, as a < b < c < ..., may then not fit between two literals.
MAX_PER_CLASS = 6
# A list or a text is written out in the test, so none is padded beyond this size.
MAX_SIZE = 200

T = TypeVar("T")
_ON_ITEMS = (Operator.HAS, Operator.HAS_ONLY, Operator.CONTAINS)


class Usage(NamedTuple):
    """How a process uses a group of terms that share their values."""

    comparisons: list[Compare]
    members: int  # how many terms may have to be put in order; 1 if none is compared with another
    types: set[ValueType | None]  # that their uses outside guards require
    has_size: bool  # one of the terms is the size of a list or the length of a text
    labels: list[str]  # the texts that default branches stand for

    @property
    def literals(self) -> list[object]:
        """What the terms are compared with as a whole, unlike the items that are looked for."""
        return [each.other for each in self.comparisons if each.operator not in _ON_ITEMS]

    @property
    def is_only_text(self) -> bool:
        """Whether only texts occur. Else an engine might take a label like "true" for a flag."""
        has_only_texts = all(isinstance(literal, str | None) for literal in self.literals)
        return has_only_texts and ValueType.FLAG not in self.types

    @property
    def per_class(self) -> int:
        """How many values each equivalence class should have."""
        return min(self.members, MAX_PER_CLASS)

    def has(self, operator: Operator) -> bool:
        return any(comparison.operator is operator for comparison in self.comparisons)


def representatives(
    name: str, own: Usage, size: Usage, length: Usage, types: InferredTypes
) -> tuple[Domain, bool]:
    """Return a variable's domain, simplest values first, and whether it has every class.

    The three usages are those of its value, of its size as a list and of its length as a text. A
    variable may be used as several types, and then gets values of each.
    """
    items = _unique(each.other for each in own.comparisons if each.operator in _ON_ITEMS)
    # Variables that are compared with each other must be able to have the same value.
    example = any_text(name) if own.members == 1 else ANY_TEXT
    numbers, texts = _numbers(own), _texts(own, length, items, example)
    values: list[InputValue] = [*numbers, *_dates(own), *texts]
    if _is_list(own, size, is_text=bool(texts)):
        values += _lists(items, size, types.item(name, OTHER if items else example))
    if ValueType.OBJECT in own.types:
        values.append({})
    is_flag = ValueType.FLAG in own.types or any(isinstance(each, bool) for each in own.literals)
    if is_flag:
        values += [True, False]
    if not values or (ValueType.NUMBER in own.types and not numbers):
        values += _without_literals(own, example)
    if texts:  # a text may have to pass for a number or a flag too
        values += [str(number) for number in numbers]
        if is_flag:
            values.append("true")
    values += _blanks(own, is_text=bool(texts) or values == [example])
    return tuple(_unique(values)), len(items) <= MAX_ITEMS


def _blanks(usage: Usage, is_text: bool) -> Iterator[InputValue]:
    """Yield the empty text and null, if a comparison treats them differently from the others."""
    if usage.has(Operator.IS_EMPTY) and is_text:
        yield ""
    if any(_distinguishes_null(comparison) for comparison in usage.comparisons):
        yield None


def _distinguishes_null(comparison: Compare) -> bool:
    """Return whether null is a class of its own. A flag may be neither `== true` nor `== false`."""
    if comparison.operator is Operator.IS_EMPTY:
        return comparison.dialect is not Dialect.STRICT
    return comparison.operator is Operator.EQUAL and isinstance(comparison.other, bool | None)


def _unique(values: Iterable[T]) -> list[T]:
    """Drop repeats. A set would not do: lists have no hash, and true would equal 1."""
    return list({repr(value): value for value in values}.values())


def _without_literals(usage: Usage, example: str) -> list[InputValue]:
    """Return values for a variable that no literal gives any, as in `tries < limit`."""
    if usage.members > 1:
        return list(range(1, usage.per_class + 2))
    return [1] if ValueType.NUMBER in usage.types else [example]


def _numbers(usage: Usage) -> list[int | float]:
    """Return each literal number and its neighbours, in steps of the finest decimal place used.

    `price < 9.99` gives 9.98, 9.99 and 10. `x > 1 && x < 2` gives 0, 1, 1.5, 2 and 3.
    """
    bounds = sorted({Decimal(str(literal)) for literal in usage.literals if is_number(literal)})
    count = usage.per_class
    if not bounds:
        return list(range(count + 1)) if usage.has_size and usage.members > 1 else []
    unit = min(unit_of(bound) for bound in bounds)
    numbers: set[Decimal] = set()
    for bound in bounds:
        numbers.update(bound + unit * offset for offset in range(-count, count + 1))
    for low, high in pairwise(bounds):
        if high - low <= unit * count:  # too few neighbours lie between them
            tenths = [5] if count == 1 else range(1, count + 1)
            numbers.update(low + unit * tenth / 10 for tenth in tenths)
    return [int(number) if number == int(number) else float(number) for number in sorted(numbers)]


def unit_of(number: Decimal) -> Decimal:
    """Return the value of a number's last decimal place: 0.01 for 9.99, and 1 for 500."""
    return Decimal(1).scaleb(min(0, int(number.as_tuple().exponent)))


def _dates(usage: Usage) -> list[date]:
    """Return each literal date and its neighbours, and for the clock a far future and past."""
    literals, count = usage.literals, usage.per_class
    bounds = sorted(as_datetime(literal) for literal in literals if isinstance(literal, date))
    has_clock = Clock.NOW in literals or Clock.TODAY in literals
    days: list[datetime] = []
    for bound in bounds:
        days += [bound + timedelta(offset) for offset in range(-count, count + 1)]
    if has_clock or (not bounds and {ValueType.DATE, ValueType.DATE_TIME} & usage.types):
        days += [FUTURE - timedelta(offset) for offset in range(count)]
    if has_clock:
        days += [PAST + timedelta(offset) for offset in range(count)]
    has_time = any(literal is Clock.NOW or isinstance(literal, datetime) for literal in literals)
    if has_time or (ValueType.DATE_TIME in usage.types and not bounds and not has_clock):
        return list(days)
    dates = [day.date() for day in days]
    return [*dates, TODAY] if Clock.TODAY in literals else dates


def _texts(own: Usage, length: Usage, items: list[Any], example: str) -> list[str]:
    """Return the literal texts and some that differ from them, or [] if the variable is no text."""
    texts = [literal for literal in own.literals if isinstance(literal, str)]
    timers = [
        str(EXAMPLES[each]) for each in (ValueType.DURATION, ValueType.CYCLE) if each in own.types
    ]
    is_searched = own.has(Operator.CONTAINS) and (
        any(comparison.dialect is Dialect.FEEL for comparison in own.comparisons)
        or any(isinstance(literal, int | float) for literal in own.literals)
    )
    is_measured = length.comparisons or length.members > 1
    is_compared_text = ValueType.TEXT in own.types and own.members > 1
    if not (texts or timers or is_searched or is_measured or is_compared_text):
        return []
    other = other_than(texts, items, own.labels if own.is_only_text else [], example)
    others = [other, *(f"{other} {number}" for number in range(2, own.per_class + 1))]
    if own.has(Operator.EQUAL_IN_ANY_CASE):
        others += [text.swapcase() for text in texts]
    return [*texts, *_texts_containing(items, other, _sizes(length)), *timers, *others]


def _texts_containing(items: list[Any], other: str, lengths: list[int]) -> Iterator[str]:
    """Yield texts with each subset of the substrings: alone, with more, and at each length."""
    for subset in _subsets(items):
        start = "".join(map(str, subset))
        if subset:
            yield start
            yield f"{start} {other}"
        for length in lengths:  # two paddings, as a guard may name one of them
            yield start.ljust(length, "x")
            yield start.ljust(length, "-")


def _is_list(own: Usage, size: Usage, is_text: bool) -> bool:
    """Return whether a variable is used as a list."""
    if size.comparisons or size.members > 1 or ValueType.LIST in own.types:
        return True
    if own.has(Operator.HAS) or own.has(Operator.HAS_ONLY):
        return True
    # Java's texts and lists both have isEmpty() and contains().
    calls_is_empty = any(
        each.operator is Operator.IS_EMPTY and each.dialect is Dialect.STRICT
        for each in own.comparisons
    )
    return (calls_is_empty or own.has(Operator.CONTAINS)) and not is_text


def _lists(items: list[Any], size: Usage, filler: Datum) -> Iterator[list[Datum]]:
    """Yield lists with each subset of the items: alone, with another item, and at each size."""
    while filler in items:
        filler = f"{filler} value"
    for subset in _subsets(items):
        if subset:
            yield [*subset]
            yield [*subset, filler]
        else:  # a list with an item is the better example, so it comes first
            yield [filler]
            yield []
        for count in _sizes(size):
            for padding in (filler, *subset[:1]):  # a repeated item keeps "has only" true
                yield [*subset, *[padding] * (count - len(subset))]


def _sizes(usage: Usage) -> list[int]:
    return [n for n in _numbers(usage) if isinstance(n, int) and 0 <= n <= MAX_SIZE]


def _subsets(items: list[Any]) -> Iterator[tuple[Any, ...]]:
    """Yield all subsets, smallest first or, if they are too many: none, each item, and all."""
    sizes = range(len(items) + 1) if len(items) <= MAX_ITEMS else (0, 1, len(items))
    for size in sizes:
        yield from combinations(items, size)
