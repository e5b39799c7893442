"""Subsets of a variable's domain, as bit masks.

Bit i stands for `domain[i]`. In the domain (4, 5, 6), 0b011 is {4, 5}. So `&` intersects two sets,
`|` unites them, and 0 is the empty set.
"""

from collections.abc import Iterable

from ...model.conditions import ValueSet
from .evaluate import TODAY, UNSET, InputValue

# One or more representatives of each equivalence class of a variable, the simplest first.
Domain = tuple[InputValue, ...]

ALL_VALUES: ValueSet = -1  # every bit is set, however long the domain is


def set_of(positions: Iterable[int]) -> ValueSet:
    """Return the set of the values at these distinct positions of a domain."""
    return sum(1 << position for position in positions)


def contains(values: ValueSet, position: int) -> bool:
    """Return whether a set has the value at this position of its domain."""
    return bool(values >> position & 1)


def singleton(domain: Domain, value: InputValue) -> ValueSet:
    """Return the set of just this value. Unlike in Python, true is not 1."""
    is_flag = isinstance(value, bool)
    return set_of(
        position
        for position, other in enumerate(domain)
        if other == value and isinstance(other, bool) == is_flag
    )


def ordinary(domain: Domain) -> ValueSet:
    """Return the values that a modeller can be expected to provide for: not null, not 2.5 items."""
    counts_things = len(domain) > 1 and all(type(value) is int for value in domain[:2])
    return set_of(
        position
        for position, value in enumerate(domain)
        if value not in (None, UNSET, TODAY) and not (counts_things and isinstance(value, float))
    )


def first_of(domain: Domain, values: ValueSet) -> InputValue:
    """Return the first ordinary value of a set or, if it has none, its first value."""
    preferred = (values & ordinary(domain)) or values
    lowest_bit = preferred & -preferred
    return domain[lowest_bit.bit_length() - 1]
