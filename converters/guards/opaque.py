"""Name the parts of guards that are not understood, so that a repeated one is recognised.

Each becomes a predicate over an unknown: `a + b > 3` is `u > 3`, and `a + b <= 3` its negation.
"""

from hashlib import sha256

from ...core.model.conditions import (
    DOUBTFUL,
    OPAQUE,
    STABLE,
    Clock,
    Compare,
    Condition,
    Junction,
    Not,
    Opaque,
    Operator,
    Term,
    variables_of,
)
from ..text import PLACEHOLDER

_NAMELESS = "\0"  # an expression with such a part is like no other


def unknown(*parts: object, is_stable: bool = True) -> Opaque:
    """Return the opaque flag that is made of these parts. Equal parts give the same unknown."""
    text = _spelling(parts)
    if _NAMELESS in text:
        return OPAQUE
    may_vary = any(mark in text for mark in (DOUBTFUL, PLACEHOLDER, *map(repr, Clock)))
    prefix = STABLE if is_stable and not may_vary else DOUBTFUL
    name = prefix + sha256(text.encode(errors="replace")).hexdigest()[:16]
    return Opaque(Compare(Term(name), Operator.IS_TRUE, True))


def _spelling(part: object) -> str:
    if isinstance(part, Opaque):
        if part.predicate is None:
            return _NAMELESS
        return "".join(variables_of(part.predicate)) + repr(part.predicate)
    if isinstance(part, tuple):
        return f"{type(part).__name__}({', '.join(map(_spelling, part))})"
    return repr(part)


def unknown_of(operand: object) -> Term | None:
    """Return the unknown that stands for the value of an opaque operand, as for `a + b`."""
    test = operand.predicate if isinstance(operand, Opaque) else None
    return test.term if isinstance(test, Compare) and test.operator is Operator.IS_TRUE else None


def named(condition: Condition, *parts: object, is_stable: bool) -> Condition:
    """Name a condition by its parts, if it is an opaque part without a name or its negation."""
    if isinstance(condition, Not):
        return Not(named(condition.operand, *parts, is_stable=is_stable))
    if isinstance(condition, Compare | Junction) or condition.predicate:
        return condition
    return unknown(*parts, is_stable=is_stable)
