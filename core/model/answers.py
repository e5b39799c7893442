"""The labels on a decision's flows that answer its question, and their opposites."""

from .process import Flow, one_line

_PAIRS = (
    ("yes", "no"),
    ("true", "false"),
    ("y", "n"),
    ("ja", "nein"),
    ("wahr", "falsch"),
    ("oui", "non"),
    ("sí", "no"),
    ("si", "no"),
    ("sim", "não"),
    ("да", "нет"),
    ("是", "否"),
)
# In reverse, so that the first pair with a word wins.
_OPPOSITE = {word: other for pair in _PAIRS[::-1] for word, other in (pair, pair[::-1])}
_NEGATIONS = ("not ", "no ", "nicht ", "kein ", "keine ")


def label_of(flow: Flow) -> str:
    return one_line(flow.name or flow.guard)


def opposite(answer: str) -> str:
    """Return "No" for "Yes", "ja" for "nein", and "" for what is more than a yes or a no."""
    other = _OPPOSITE.get(_bare(answer), "")
    return other.capitalize() if answer[:1].isupper() else other


def is_yes(answer: str) -> bool:
    return any(_bare(answer) == yes for yes, _ in _PAIRS)


def is_no(answer: str) -> bool:
    return any(_bare(answer) == no for _, no in _PAIRS)


def contradict(first: str, second: str) -> bool:
    """Whether two labels are a yes and a no, or such as "paid" and "not paid"."""
    first, second = sorted((_bare(first), _bare(second)), key=len)
    is_pair = (first, second) in _PAIRS or (second, first) in _PAIRS
    return is_pair or any(second == negation + first for negation in _NEGATIONS)


def _bare(answer: str) -> str:
    return answer.strip("[] .!").casefold()
