"""What a bare word is in a guard of plain text: a variable, a text, or just a branch's label."""

from collections.abc import Mapping

from ...core.model.conditions import (
    OPAQUE,
    Compare,
    Condition,
    Dialect,
    Not,
    Opaque,
    Operator,
    Term,
    comparisons,
    is_understood,
    mapped,
    terms,
    variables_of,
)
from ...core.model.process import Flow
from .opaque import unknown

# These answer the question on the decision. Two decisions do not share them as a variable.
_YES = frozenset("yes y ok okay true ja oui si sí sim tak ano да".split())
_NO = frozenset("no n nok ko false nein nee non não nie ne нет".split())
_ANSWERS = _YES | _NO

Conditions = Mapping[str, Condition | None]  # by flow


def without_prose(condition: Condition) -> Condition:
    """`yes` and `the customer agrees` are no flags, and neither is a word beside them."""
    tests = comparisons(condition)
    prose = [test for test in tests if _is_flag(test) and _is_prose(test.term.variable)]
    is_doubtful = prose or not is_understood(condition)
    if not tests:
        return condition if not is_understood(condition) else OPAQUE
    if is_doubtful and all(map(_is_flag, tests)):
        return OPAQUE

    def settled(leaf: Compare | Opaque) -> Condition:
        is_prose = isinstance(leaf, Compare) and leaf in prose
        return unknown(leaf, is_stable=False) if is_prose else leaf

    return mapped(condition, settled)


def in_words(answer: str, question: str) -> Condition | None:
    """Return an answer as an opaque part, which is the same only under the same question.

    `no` is the negation of `yes`, and `not paid` of `paid`. Without a question, `yes` says nothing.
    """
    words, asked = answer.casefold().split(), question.casefold().split()
    if words[:1] == ["not"]:
        opposite = in_words(" ".join(words[1:]), question) if "not" not in words[1:] else None
        return opposite and Not(opposite)
    text = " ".join(words)
    if text not in _ANSWERS:
        return unknown(text, asked, is_stable=False) if text else None
    if not asked:
        return None
    yes = unknown(asked, is_stable=False)
    return yes if text in _YES else Not(yes)


def _is_prose(words: str) -> bool:
    return words.lower() in _ANSWERS or " " in words


def _is_flag(test: Compare) -> bool:
    return test.operator is Operator.IS_TRUE


def with_plain_words(flows: list[Flow], conditions: Conditions) -> Conditions:
    """Settle, by all the guards of a process, what one guard alone cannot tell."""
    tests = [test for found in conditions.values() if found for test in comparisons(found)]
    if not any(test.dialect is Dialect.PLAIN for test in tests):
        return conditions
    relating = _compared_with_variables(tests)
    settled = {
        flow: condition and with_texts(condition, relating)
        for flow, condition in conditions.items()
    }
    return settled | dict.fromkeys(_labels(flows, settled))


def with_texts(condition: Condition, relating: frozenset[str] = frozenset()) -> Condition:
    """In `status = approved` the word is a text, unless `status` is one of `relating`."""

    def settled(test: Compare | Opaque) -> Condition:
        if isinstance(test, Opaque):
            return test
        word = _bare_word(test)
        return test._replace(other=word) if word and test.term.variable not in relating else test

    return mapped(condition, settled)


def _bare_word(test: Compare) -> str:
    """The word that a plain guard equates a variable with."""
    if test.dialect is not Dialect.PLAIN or test.operator is not Operator.EQUAL:
        return ""
    if not isinstance(test.other, Term) or test.other.measure or test.term.measure:
        return ""
    return "" if "." in test.other.variable else test.other.variable


def _compared_with_variables(tests: list[Compare]) -> frozenset[str]:
    """Beside `y > 0`, `x = y` shows that x is compared with variables: also in `x = z`."""
    variables: set[str] = set()
    for test in tests:
        if not _is_flag(test):
            own = [test.term] if _bare_word(test) else terms(test)
            variables.update(term.variable for term in own)
    return frozenset(test.term.variable for test in tests if _bare_word(test) in variables)


def _labels(flows: list[Flow], conditions: Conditions) -> list[str]:
    """[approved] beside [rejected] is a label; beside [else] or [not approved], it is a flag."""
    words: dict[str, str] = {}  # of the flows whose guard is one plain word
    variables: set[str] = set()  # of all other guards
    for flow, condition in conditions.items():
        is_plain = isinstance(condition, Compare) and condition.dialect is Dialect.PLAIN
        if is_plain and isinstance(condition, Compare) and _is_flag(condition):
            words[flow] = condition.term.variable
        elif condition is not None:
            variables |= variables_of(condition)
    with_else = {flow.source for flow in flows if flow.default}
    candidates = [flow.id for flow in flows if flow.id in words and flow.source not in with_else]
    return [name for name in candidates if words[name] not in variables]
