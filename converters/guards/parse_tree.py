"""What each rule of the grammar stands for. Whatever is not understood becomes an opaque part."""

import re
from typing import NamedTuple

from lark import Token, Transformer, v_args

from ...core.model.conditions import (
    Compare,
    Condition,
    Dialect,
    Junction,
    Measure,
    Opaque,
    Operator,
    Term,
    negated,
)
from . import calls
from .operands import Items, Literal, Operand, as_condition, comparison, membership, tested

MAX_PROPERTIES = 10  # in a row, as in a.b.c

_SPELLINGS = {
    Operator.EQUAL: "== === = eq",
    Operator.LESS: "< lt",
    Operator.AT_MOST: "<= ≤ le",
    Operator.MORE: "> gt",
    Operator.AT_LEAST: ">= ≥ ge",
}
_OPERATORS = {word: operator for operator, words in _SPELLINGS.items() for word in words.split()}
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_NUMBER = re.compile(r"-?\d{1,15}(\.\d{1,9})?")


class _Range(NamedTuple):
    above: str  # ">" or ">="
    low: Operand
    below: str
    high: Operand


def as_guard(operand: Operand, dialect: Dialect) -> Condition:
    """An engine coerces the operands of a guard, but not its result."""
    is_code = dialect in (Dialect.JUEL, Dialect.SCRIPT)
    return as_condition(operand, Dialect.STRICT if is_code else dialect)


@v_args(inline=True)
class Meaning(Transformer[Token, Operand]):
    def __init__(self, dialect: Dialect) -> None:
        super().__init__()
        self.dialect = dialect

    def opaque(self, *_: object) -> Operand:
        return Opaque.PART

    def any(self, *operands: Operand) -> Operand:
        return Junction("or", tuple(as_condition(part, self.dialect) for part in operands))

    def all(self, *operands: Operand) -> Operand:
        return Junction("and", tuple(as_condition(part, self.dialect) for part in operands))

    def negation(self, operand: Operand) -> Operand:
        return negated(as_condition(operand, self.dialect))

    def empty(self, operand: Operand) -> Operand:
        return tested(operand, Operator.IS_EMPTY, None, self.dialect)

    def compared(self, left: Operand, spelling: str, right: Operand) -> Operand:
        if spelling in _OPERATORS:
            return comparison(left, _OPERATORS[spelling], right, self.dialect)
        return negated(comparison(left, Operator.EQUAL, right, self.dialect))

    def chained(
        self, low: Operand, first: str, mid: Operand, second: str, high: Operand
    ) -> Operand:
        return self.all(self.compared(low, first, mid), self.compared(mid, second, high))

    def between(self, operand: Operand, low: Operand, high: Operand) -> Operand:
        return self.chained(low, "<=", operand, "<=", high)

    def among(self, operand: Operand, choices: Operand | _Range) -> Operand:
        if isinstance(choices, _Range):
            above = self.compared(operand, choices.above, choices.low)
            return self.all(above, self.compared(operand, choices.below, choices.high))
        if isinstance(choices, Literal):
            if self.dialect is Dialect.PLAIN:  # prose, as `timeout in "Pay"`, or Python's substring
                return Opaque.PART
            choices = Items((choices,))
        return membership(operand, choices, Operator.HAS, self.dialect)

    def not_among(self, operand: Operand, choices: Operand | _Range) -> Operand:
        return self.negation(self.among(operand, choices))

    def range(self, text: str) -> _Range:
        low, _, high = (part.strip() for part in text[1:-1].partition(".."))
        above, below = ">=" if text[0] == "[" else ">", "<=" if text[-1] == "]" else "<"
        return _Range(above, self._bound(low), below, self._bound(high))

    def _bound(self, text: str) -> Operand:
        return Term(text) if text.isidentifier() else self.number(text)

    def quantified(self, quantifier: str, item: Term, whole: Operand, test: Operand) -> Operand:
        """Understood where it only asks whether the items are one literal."""
        if not isinstance(test, Compare) or (test.term, test.operator) != (item, Operator.EQUAL):
            return Opaque.PART
        if not isinstance(test.other, str | int | float):
            return Opaque.PART
        operator = Operator.HAS if quantifier == "some" else Operator.HAS_ONLY
        return tested(whole, operator, test.other, self.dialect)

    def function(self, name: Term, arguments: Items) -> Operand:
        return calls.function(name.variable, arguments.items, self.dialect)

    def method(self, owner: Operand, name: Token, arguments: Items) -> Operand:
        return calls.method(owner, str(name), arguments.items, self.dialect)

    def member(self, owner: Operand, word: str) -> Operand:
        if not isinstance(owner, Term) or owner.measure or owner.variable == "execution":
            return Opaque.PART
        if owner.variable.count(".") >= MAX_PROPERTIES:
            return Opaque.PART
        if word == "length" and self.dialect is Dialect.SCRIPT:
            return Term(owner.variable, Measure.SIZE)
        return Term(f"{owner.variable}.{word.strip('`')}")

    def indexed(self, owner: Operand, index: Operand) -> Operand:
        key = index.value if isinstance(index, Literal) else None
        is_property = isinstance(key, str) and key.isidentifier()
        if is_property and self.dialect is not Dialect.FEEL:
            return self.member(owner, str(key))
        return Opaque.PART

    def arguments(self, *operands: Operand) -> Items:
        return Items(operands)

    tuple = arguments

    def listed(self, items: Items) -> Items:
        return items

    def name(self, *words: str) -> Operand:
        return Term(" ".join(word.strip("`") for word in words))

    def string(self, token: str) -> Operand:
        escapes = {} if self.dialect in (Dialect.JUEL, Dialect.PLAIN) else _ESCAPES

        def unescaped(match: re.Match[str]) -> str:
            return match[1] if match[1] in "\\\"'" else escapes.get(match[1], match[0])

        return Literal(re.sub(r"\\(.)", unescaped, token[1:-1]))

    def number(self, token: str) -> Operand:
        if not _NUMBER.fullmatch(token):
            return Opaque.PART
        return Literal(float(token) if "." in token else int(token))

    def negative(self, token: str) -> Operand:
        return self.number("-" + token)

    def true(self) -> Operand:
        return Literal(True)

    def false(self) -> Operand:
        return Literal(False)

    def null(self) -> Operand:
        return Literal(None)
