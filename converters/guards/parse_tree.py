"""What each rule of the grammar stands for. Whatever is not understood becomes an opaque part."""

import re
from collections.abc import Callable
from typing import NamedTuple

from lark import LarkError, Token, Transformer, v_args

from ...core.model.conditions import (
    OPAQUE,
    Compare,
    Condition,
    Dialect,
    Junction,
    Measure,
    Operator,
    Term,
    negated,
)
from . import calls
from .dialects import MAX_PROPERTIES
from .opaque import named
from .operands import Items, Literal, Operand, as_condition, comparison, membership, tested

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


def _naming(rule: Callable[..., object], name: str, children: list[object], _: object) -> object:
    """Apply a rule of `Meaning`. If its result is opaque, name that by the rule and its parts."""
    result = rule(*children)
    if not isinstance(result, Condition):
        return result
    return named(result, str(name), *children, is_stable=name not in ("function", "method"))


@v_args(wrapper=_naming)
class Meaning(Transformer[Token, Operand]):
    """`has_long_names` says whether a variable's name may have several words."""

    def __init__(self, dialect: Dialect, has_long_names: bool) -> None:
        super().__init__()
        self.dialect, self.has_long_names = dialect, has_long_names

    def opaque(self, *_: object) -> Operand:
        return OPAQUE

    loop = definition = context = entry = opaque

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
                return OPAQUE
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

    def iteration(self, *parts: Operand) -> Items:
        return Items(parts)

    iterations = iteration

    def quantified_over(self, quantifier: str, iterations: Items, test: Operand) -> Operand:
        match iterations:
            case Items((Items((Term() as item, whole)),)):
                return self.quantified(quantifier, item, whole, test)
        return OPAQUE

    def quantified(self, quantifier: str, item: Term, whole: Operand, test: Operand) -> Operand:
        """Understood where it only asks whether the items are one literal."""
        if not isinstance(test, Compare) or (test.term, test.operator) != (item, Operator.EQUAL):
            return OPAQUE
        if not isinstance(test.other, str | int | float) or isinstance(test.other, bool):
            return OPAQUE
        operator = Operator.HAS if quantifier == "some" else Operator.HAS_ONLY
        return tested(whole, operator, test.other, self.dialect)

    def function(self, name: Term, arguments: Items) -> Operand:
        return calls.function(name.variable, arguments.items, self.dialect)

    def method(self, owner: Operand, name: Token, arguments: Items) -> Operand:
        return calls.method(owner, str(name), arguments.items, self.dialect)

    def member(self, owner: Operand, word: str) -> Operand:
        if not isinstance(owner, Term) or owner.measure or owner.variable == "execution":
            return OPAQUE
        if owner.variable.count(".") >= MAX_PROPERTIES:
            return OPAQUE
        if word == "length" and self.dialect is Dialect.SCRIPT:
            return Term(owner.variable, Measure.SIZE)
        return OPAQUE if "." in word else Term(f"{owner.variable}.{word.strip('`')}")

    def indexed(self, owner: Operand, index: Operand) -> Operand:
        key = index.value if isinstance(index, Literal) else None
        is_property = isinstance(key, str) and key.isidentifier()
        if is_property and self.dialect is not Dialect.FEEL:
            return self.member(owner, str(key))
        return OPAQUE

    def arguments(self, *operands: Operand) -> Items:
        return Items(operands)

    def tuple(self, *operands: Operand) -> Items:
        """In FEEL's `x in (a, b)`, a variable may be a list or a test, and not just a value."""
        if self.dialect is not Dialect.FEEL:
            return Items(operands)
        return Items((*(each if isinstance(each, Literal) else OPAQUE for each in operands),))

    def listed(self, items: Items) -> Items:
        return items

    def name(self, *words: str) -> Operand:
        return Term(" ".join(word.strip("`") for word in words))

    def variable(self, name: Term) -> Operand:
        if " " in name.variable and not self.has_long_names:
            raise LarkError  # the engine refuses the whole expression
        return name

    def quoted(self, token: str) -> Operand:
        """With a dot it is one variable, which we could not tell from an object's property."""
        return OPAQUE if "." in token else Term(token.strip("`"))

    def signed(self, _: Token, operand: Operand) -> Operand:
        value = operand.value if isinstance(operand, Literal) else None
        return Literal(-value) if type(value) is int or type(value) is float else OPAQUE

    def string(self, token: str) -> Operand:
        escapes = {} if self.dialect in (Dialect.JUEL, Dialect.PLAIN) else _ESCAPES
        if escapes and not set(re.findall(r"\\(.)", token)) <= {*escapes, *"\\\"'"}:
            return OPAQUE  # languages and their versions differ on the other escapes

        def unescaped(match: re.Match[str]) -> str:
            return match[1] if match[1] in "\\\"'" else escapes.get(match[1], match[0])

        return Literal(re.sub(r"\\(.)", unescaped, token[1:-1]))

    def number(self, token: str) -> Operand:
        if not _NUMBER.fullmatch(token):
            return OPAQUE
        return Literal(float(token) if "." in token else int(token))

    def negative(self, token: str) -> Operand:
        return self.number("-" + token)

    def true(self) -> Operand:
        return Literal(True)

    def false(self) -> Operand:
        return Literal(False)

    def null(self) -> Operand:
        return Literal(None)
