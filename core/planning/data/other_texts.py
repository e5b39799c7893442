"""Find a readable text that is none of those that the guards name.

Any text would take the default branch beside `answer == "yes"`, but "no" says most to a tester.
"""

from collections.abc import Iterator
from typing import Any

from ...model.conditions import Compare, Operator, Term
from ...model.process import Flow, Process, one_line

OTHER = "other"
_OPPOSITES = {"yes": "no", "no": "yes", "true": "false"}  # JUEL would take "true" for a flag
_LABELS_THAT_ARE_NO_VALUES = ("else", "otherwise", "default")


def labelled_values(process: Process) -> dict[Term, str]:
    """Return the values that the labels of default flows suggest.

    If the flow "Gold" has the guard `tier == "gold"`, and the default beside it is labelled
    "Silver", then "silver" is the value of `tier` for that default.
    """
    values: dict[Term, str] = {}
    for default in process.flows:
        if not default.default:
            continue
        label = one_line(default.name)
        if not label[:1].isalpha() or label.lower() in _LABELS_THAT_ARE_NO_VALUES:
            continue
        others = [flow for flow in process.outgoing[default.source] if not flow.default]
        guards = [guard for guard in map(_guard_matching_label, others) if guard]
        if len(guards) == len(others) and len({guard.term for guard in guards}) == 1:
            values.setdefault(guards[0].term, _capitalised_like(str(guards[0].other), label))
    return values


def _guard_matching_label(flow: Flow) -> Compare | None:
    """Return a flow's guard if it is like `answer == "yes"` on a flow that is labelled "Yes"."""
    guard = flow.condition
    if not isinstance(guard, Compare) or not isinstance(guard.other, str):
        return None
    is_equality = guard.operator in (Operator.EQUAL, Operator.EQUAL_IN_ANY_CASE)
    return guard if is_equality and guard.other.lower() == one_line(flow.name).lower() else None


def _capitalised_like(model: str, text: str) -> str:
    if model.islower():
        return text.lower()
    return text.upper() if model.isupper() else text[:1].upper() + text[1:]


def other_than(texts: list[str], items: list[Any], labels: list[str], example: str) -> str:
    """Return a text that is none of `texts` and contains none of `items`: a label, if one fits.

    It is the `example` where the guards name no text but the empty one.
    """
    taken = {text.lower() for text in texts}
    named = [text for text in dict.fromkeys(texts) if text]
    suggestions = _suggestions(named, bool(items), labels, example)
    other = next(text for text in suggestions if text.lower() not in taken)
    if any(str(item) in other for item in items):
        return "-" * (1 + max(map(len, texts), default=0))
    return other


def _suggestions(
    texts: list[str], has_items: bool, labels: list[str], example: str
) -> Iterator[str]:
    """Yield texts without end, first those that say most to a tester."""
    if not has_items:
        yield from labels
        if not texts:
            yield example
        elif len(texts) == 1:
            opposite = _OPPOSITES.get(texts[0].lower())
            yield _capitalised_like(texts[0], opposite) if opposite else f"not {texts[0]}"
    other = OTHER
    while True:
        yield other
        other += " value"
