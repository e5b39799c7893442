"""A value for a text that is to be none of those that the guards name."""

from collections.abc import Iterator
from typing import Any

from ...model.conditions import Compare, Operator, Term
from ...model.process import Flow, Process, one_line
from .inferred_types import ANY_TEXT

OTHER = "other"
_OPPOSITES = {"yes": "no", "no": "yes", "true": "false"}  # JUEL would take "true" for a flag
_NO_VALUES = ("else", "otherwise", "default")


def labelled_values(process: Process) -> dict[Term, str]:
    """Where each branch is labelled with its value, so is the default one."""
    found: dict[Term, str] = {}
    for default in (flow for flow in process.flows if flow.default):
        label = one_line(default.name)
        if not label[:1].isalpha() or label.lower() in _NO_VALUES:
            continue
        others = [flow for flow in process.outgoing[default.source] if not flow.default]
        tests = [test for test in map(_test_of_label, others) if test]
        if len(tests) == len(others) and len({test.term for test in tests}) == 1:
            found.setdefault(tests[0].term, _in_case_of(str(tests[0].other), label))
    return found


def _test_of_label(flow: Flow) -> Compare | None:
    """A flow's guard, if that is `answer == "yes"` and the flow is labelled "Yes"."""
    test = flow.condition
    if not isinstance(test, Compare) or not isinstance(test.other, str):
        return None
    is_equality = test.operator in (Operator.EQUAL, Operator.EQUAL_IN_ANY_CASE)
    return test if is_equality and test.other.lower() == one_line(flow.name).lower() else None


def _in_case_of(model: str, text: str) -> str:
    if model.islower():
        return text.lower()
    return text.upper() if model.isupper() else text[:1].upper() + text[1:]


def other_than(texts: list[str], items: list[Any], labels: list[str]) -> str:
    """A text that is none of the texts, and holds none of the items."""
    taken = {text.lower() for text in texts}
    offers = _offers(list(dict.fromkeys(filter(None, texts))), bool(items), labels)
    other = next(offer for offer in offers if offer.lower() not in taken)
    if any(str(item) in other for item in items):
        return "-" * (1 + max(map(len, texts), default=0))
    return other


def _offers(texts: list[str], has_items: bool, labels: list[str]) -> Iterator[str]:
    """Those that say most to a tester come first. They never run out."""
    if not has_items:
        yield from labels
        if not texts:
            yield ANY_TEXT
        elif len(texts) == 1:
            opposite = _OPPOSITES.get(texts[0].lower())
            yield _in_case_of(texts[0], opposite) if opposite else f"not {texts[0]}"
    other = OTHER
    while True:
        yield other
        other += " value"
