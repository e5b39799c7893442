"""The few values that are enough to decide a process's guards: each variable's domain.

A variable needs one value for every class that its tests tell apart, such as 99, 100 and 101 for
`x > 100`. Variables that are compared with each other share their values, and have as many in each
class as it takes to put them in any order.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import combinations, pairwise
from typing import Any, NamedTuple, TypeVar

from ...graphs import reachable
from ...model.conditions import Clock, Compare, Dialect, Measure, Operator, Term, is_number, terms
from ...model.data import is_part, owners
from ...model.execution import Shape
from ...model.script import Datum
from ...model.variables import Effect
from .evaluate import TODAY, UNSET, Sample, macro_step
from .inferred_types import ANY_TEXT, EXAMPLES, FUTURE, MAX_NAME, PAST, Shapes
from .other_texts import OTHER, labelled_values, other_than

MAX_ITEMS = 9  # with more named items, a list's domain has only some of their combinations
MAX_RELATED = 6  # a longer chain, as a < b < c < ..., may not fit between two literals

ANY = -1  # a set of a domain's values is an int with a bit for each; this one has them all

T = TypeVar("T")
_OF_ITEMS = (Operator.HAS, Operator.HAS_ONLY, Operator.CONTAINS)


class Domains(NamedTuple):
    values: Mapping[str, tuple[Sample, ...]]
    incomplete: frozenset[str]  # the variables whose domains may lack a class


def domains(tests: list[Compare], effects: list[Effect], shapes: Shapes) -> Domains:
    """Variables that are copied to each other have the same domain, with any literal they get."""
    found, copies = _tests_by_variable(tests, effects)
    objects = {owner for name in found for owner in owners(name)}
    labelled = labelled_values(shapes.process)

    def related(term: Term) -> list[Term]:
        pairs = [terms(test) for test in found[term.variable] if isinstance(test.other, Term)]
        compared = [other for pair in pairs if term in pair for other in pair]
        # Variables that can be equal must be able to have the same size too.
        equals = [o.variable for pair in pairs if not any(o.measure for o in pair) for o in pair]
        alike = (*equals, *copies.get(term.variable, ()))
        return compared + [term._replace(variable=name) for name in alike]

    def pool(term: Term) -> _Pool:
        group = reachable([term], related)
        own = [test for member in group for test in found[member.variable] if test.term == member]
        used = {shapes.of.get(member.variable) for member in group if not member.measure}
        if not objects.isdisjoint(member.variable for member in group if not member.measure):
            used.add(Shape.OBJECT)
        has_size = any(member.measure for member in group)
        is_related = any(isinstance(test.other, Term) for test in own)
        labels = [labelled[member] for member in group if member in labelled]
        return _Pool(own, len(group) if is_related else 1, used, has_size, labels)

    values: dict[str, tuple[Sample, ...]] = {}
    incomplete: set[str] = set()
    for name in found:
        if name not in values:
            same = reachable([name], lambda other: copies.get(other, ()))
            own, size, length = (pool(Term(name, measure)) for measure in Measure)
            domain, is_whole = _domain(own, size, length, shapes, name)
            if any(test.operator is Operator.EXISTS for each in same for test in found[each]):
                domain += (UNSET,)
            values.update(dict.fromkeys(same, domain))
            incomplete.update(() if is_whole else same)
    return Domains(values, frozenset(incomplete))


def _tests_by_variable(
    tests: list[Compare], effects: list[Effect]
) -> tuple[dict[str, list[Compare]], dict[str, list[str]]]:
    """A literal that a mapping assigns counts as a test. Also gives who is copied to whom."""
    found: dict[str, list[Compare]] = {}
    for test in {(test, type(test.other)): test for test in tests}.values():  # true is not 1
        for term in terms(test):
            found.setdefault(term.variable, []).append(test)
    holders = {owner for name in found for owner in owners(name)} - found.keys()
    found |= {
        effect.target: [] for effect in effects if effect.literal and effect.target in holders
    }
    copies = _copies(found, effects)
    for effect in effects:
        if effect.literal and effect.target in found:
            assigned = Compare(Term(effect.target), Operator.EQUAL, effect.literal[0])
            found[effect.target].append(assigned)
    return found, copies


def _copies(found: dict[str, list[Compare]], effects: list[Effect]) -> dict[str, list[str]]:
    """Who is copied to or from whom. Such a variable is added to `found`, with no test."""
    pairs = [(effect.target, effect.copies) for effect in effects if effect.copies]
    copies: dict[str, list[str]] = {}
    names = list(found) if pairs else []
    for name in names:
        for one, other in (*pairs, *(pair[::-1] for pair in pairs)):
            twin = other + name.removeprefix(one)
            if is_part(name, one) and len(twin) < MAX_NAME and len(names) < 10_000:
                copies.setdefault(name, []).append(twin)
                if twin not in found:
                    found[twin] = []
                    names.append(twin)
    return copies


class _Pool(NamedTuple):
    """What is asked of some terms that are compared with each other."""

    tests: list[Compare]
    members: int
    shapes: set[Shape | None]  # of their uses outside guards
    has_size: bool
    labels: list[str]  # the texts that default branches stand for

    @property
    def literals(self) -> list[object]:
        return [test.other for test in self.tests if test.operator not in _OF_ITEMS]

    @property
    def is_only_text(self) -> bool:
        """Else an engine might take a label such as "true" for a value of another type."""
        others = [each for each in self.literals if not isinstance(each, str | None)]
        return not others and Shape.FLAG not in self.shapes

    @property
    def reach(self) -> int:
        return min(self.members, MAX_RELATED)


def _domain(
    own: _Pool, size: _Pool, length: _Pool, shapes: Shapes, name: str
) -> tuple[tuple[Sample, ...], bool]:
    """The plainest values come first. Also says whether they hold every class."""
    items = _unique(test.other for test in own.tests if test.operator in _OF_ITEMS)
    numbers, texts = list(_numbers(own)), _texts(own, length, items)
    values: list[Sample] = [*numbers, *_dates(own), *texts]
    is_list = _is_list(own, size, is_text=bool(texts))
    if is_list:
        values += _lists(items, size, shapes.item(name, OTHER if items else ANY_TEXT))
    if Shape.OBJECT in own.shapes:
        values.append({})
    is_flag = Shape.FLAG in own.shapes or any(isinstance(x, bool) for x in own.literals)
    if is_flag:
        values += [True, False]
    if not values or (Shape.NUMBER in own.shapes and not numbers):
        values += _without_literals(own)
    if texts:  # a text may have to pass for a number or a flag too
        values += [*map(str, numbers), *["true"] * is_flag]
    values += _blanks(own, is_text=bool(texts) or values == [ANY_TEXT])
    is_whole = len(items) <= MAX_ITEMS
    return tuple(_unique(values)), is_whole


def _blanks(pool: _Pool, is_text: bool) -> Iterator[Sample]:
    if _asks(pool, Operator.IS_EMPTY) and is_text:
        yield ""
    if any(map(_can_tell_null, pool.tests)):
        yield None


def _asks(pool: _Pool, operator: Operator) -> bool:
    return any(test.operator is operator for test in pool.tests)


def _can_tell_null(test: Compare) -> bool:
    """A flag that is compared with true and with false may still be null."""
    if test.operator is Operator.IS_EMPTY:
        return test.dialect is not Dialect.STRICT
    return test.operator is Operator.EQUAL and (test.other is None or isinstance(test.other, bool))


def _unique(values: Iterable[T]) -> list[T]:
    return list({repr(value): value for value in values}.values())  # true is not 1


def _without_literals(pool: _Pool) -> list[Sample]:
    if pool.members == 1 and Shape.NUMBER not in pool.shapes:
        return [ANY_TEXT]
    return list(range(1, pool.reach + 1 + (pool.members > 1)))


def _numbers(pool: _Pool) -> Iterator[int | float]:
    """Each number and its neighbours, in steps of the finest decimal place among them."""
    numbers = sorted({Decimal(str(literal)) for literal in pool.literals if is_number(literal)})
    if not numbers:
        if pool.has_size and pool.members > 1:
            yield from range(pool.reach + 1)
        return
    unit, reach = min(map(unit_of, numbers)), pool.reach
    near = {number + unit * offset for number in numbers for offset in range(-reach, reach + 1)}
    for low, high in pairwise(numbers):
        if high - low <= unit * reach:  # too few neighbours lie between them
            parts = [5] if reach == 1 else range(1, reach + 1)
            near.update(low + unit * part / 10 for part in parts)
    for number in sorted(near):
        yield int(number) if number == int(number) else float(number)


def unit_of(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(min(0, int(number.as_tuple().exponent)))


def _dates(pool: _Pool) -> list[date]:
    literals = pool.literals
    days = [macro_step(literal) for literal in literals if isinstance(literal, date)]
    reach = range(-pool.reach, pool.reach + 1)
    found = [day + timedelta(offset) for day in sorted(days) for offset in reach]
    has_clock = Clock.NOW in literals or Clock.TODAY in literals
    if has_clock or (not days and {Shape.DATE, Shape.DATE_TIME} & pool.shapes):
        for day, direction in [(FUTURE, -1), (PAST, 1)] if has_clock else [(FUTURE, -1)]:
            found += [day + timedelta(direction * offset) for offset in range(pool.reach)]
    has_time = any(literal is Clock.NOW or isinstance(literal, datetime) for literal in literals)
    if has_time or (Shape.DATE_TIME in pool.shapes and not days and not has_clock):
        return list(found)
    return [day.date() for day in found] + [TODAY] * (Clock.TODAY in literals)


def _texts(own: _Pool, length: _Pool, items: list[Any]) -> list[str]:
    texts = [literal for literal in own.literals if isinstance(literal, str)]
    settings = [str(EXAMPLES[s]) for s in (Shape.DURATION, Shape.CYCLE) if s in own.shapes]
    is_searched = _asks(own, Operator.CONTAINS) and (
        any(test.dialect is Dialect.FEEL for test in own.tests)
        or any(isinstance(literal, int | float) for literal in own.literals)
    )
    is_measured = length.tests or length.members > 1
    is_used = Shape.TEXT in own.shapes and own.members > 1
    if not (texts or settings or is_searched or is_measured or is_used):
        return []
    other = other_than(texts, items, own.labels if own.is_only_text else [])
    others = [other, *(f"{other} {number}" for number in range(2, own.reach + 1))]
    if _asks(own, Operator.EQUAL_IN_ANY_CASE):
        others += [text.swapcase() for text in texts]
    return [*texts, *_made_of(items, other, _counts(length)), *settings, *others]


def _made_of(items: list[Any], other: str, lengths: list[int]) -> Iterator[str]:
    """Texts with each set of the named parts: alone, with more, and filled up to each length."""
    for some in _combinations(items):
        start = "".join(map(str, some))
        if some:
            yield from (start, f"{start} {other}")
        yield from (start.ljust(length, fill) for length in lengths for fill in "x-")


def _is_list(own: _Pool, size: _Pool, is_text: bool) -> bool:
    if size.tests or size.members > 1 or Shape.LIST in own.shapes:
        return True
    if _asks(own, Operator.HAS) or _asks(own, Operator.HAS_ONLY):
        return True
    # Java's texts and lists both have these methods.
    is_strict = any(t.operator is Operator.IS_EMPTY and not _can_tell_null(t) for t in own.tests)
    return (is_strict or _asks(own, Operator.CONTAINS)) and not is_text


def _lists(items: list[Any], size: _Pool, filler: Datum) -> Iterator[list[Datum]]:
    """Each set of the named items: alone, with another item, and filled up to each size."""
    while filler in items:
        filler = f"{filler} value"
    for some in _combinations(items):
        yield from ([*some], [*some, filler]) if some else ([filler], [])
        for count in _counts(size):
            for more in (filler, *some[:1]):
                yield [*some, *[more] * (count - len(some))]


def _counts(pool: _Pool) -> list[int]:
    return [number for number in _numbers(pool) if isinstance(number, int) and 0 <= number <= 200]


def _combinations(items: list[Any]) -> list[tuple[Any, ...]]:
    sizes = range(len(items) + 1) if len(items) <= MAX_ITEMS else (0, 1, len(items))
    return [some for size in sizes for some in combinations(items, size)]


def ordinary(domain: tuple[Sample, ...]) -> int:
    """The values that a modeller can be expected to provide for: not null, and not 2.5 items."""
    is_whole = len(domain) > 1 and all(type(value) is int for value in domain[:2])
    return sum(
        1 << index
        for index, value in enumerate(domain)
        if value not in (None, UNSET, TODAY) and not (is_whole and isinstance(value, float))
    )


def bits_of(domain: tuple[Sample, ...], value: Sample) -> int:
    """The bit of a value that is in a domain."""
    same = (i for i, v in enumerate(domain) if (v, type(v) is bool) == (value, type(value) is bool))
    return sum(1 << index for index in same)


def first_of(domain: tuple[Sample, ...], bits: int) -> Sample:
    """The first of the allowed values that is ordinary, if any is."""
    bits = bits & ordinary(domain) or bits
    return domain[(bits & -bits).bit_length() - 1]
