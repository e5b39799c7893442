"""The keys and words in which teams write a priority."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple

from ..core.model.process import Priority

_LISTS = {
    Priority.HIGH: (
        "high h highest veryhigh blocker critical must musthave p0 p1 "
        "hoch sehrhoch höchste hoechste kritisch muss"
    ),
    Priority.MEDIUM: "medium m normal moderate major should shouldhave p2 mittel soll sollte",
    Priority.LOW: (
        "low l lowest verylow minor trivial could couldhave wont wonthave p3 p4 "
        "niedrig sehrniedrig niedrigste gering sehrgering kann"
    ),
}
_WORDS = {word: level for level, words in _LISTS.items() for word in words.split()}
_RANKS = {"1": Priority.HIGH, "2": Priority.MEDIUM, "3": Priority.LOW, "4": Priority.LOW}
_SCORES = {"1": Priority.LOW, "2": Priority.MEDIUM, "3": Priority.HIGH}
_POINTS = {level: int(score) for score, level in _SCORES.items()}

# Each key, with what a bare number means under it. Of several on one element, the first counts.
# A risk of 1 is the greatest in some teams and the least in others, so it is not guessed.
_KEYS: dict[str, Mapping[str, Priority]] = {
    "priority": _RANKS,
    "prio": _RANKS,
    "priorität": _RANKS,
    "risk": {},
    "risiko": {},
    "criticality": {},
    "kritikalität": {},
}
FACTORS = ("likelihood", "impact")


class Vocabulary(NamedTuple):
    """A team's own keys and words, each in its `plain_spelling`. They come before ours."""

    keys: Sequence[str]
    words: Mapping[str, Priority]


_OWN: ContextVar[Vocabulary | None] = ContextVar("vocabulary", default=None)


@contextmanager
def using(vocabulary: Vocabulary) -> Iterator[None]:
    """Read every model and sheet within the block with a team's own keys and words."""
    token = _OWN.set(vocabulary)
    try:
        yield
    finally:
        _OWN.reset(token)


@lru_cache(1024)
def plain_spelling(text: str) -> str:
    """A key or a word as it is compared: "Must-have" is "musthave"."""
    return re.sub(r"[\s_'’-]", "", unicodedata.normalize("NFC", text)).lower()


def priority_keys() -> tuple[str, ...]:
    """The keys that bear on a priority, in the order in which they count."""
    own = _OWN.get()
    return tuple(dict.fromkeys(("priority", *own.keys, *_KEYS, *FACTORS))) if own else _USUAL_KEYS


_USUAL_KEYS = (*_KEYS, *FACTORS)


def parse_priority(text: str, key: str = "priority") -> Priority | None:
    """The level that a value names. In "3 - High" and "High (3)", the word decides."""
    own = _OWN.get()
    numbers = _SCORES if key in FACTORS else _KEYS.get(key, _RANKS)
    words = {**_WORDS, **numbers, **(own.words if own else {})}
    text = re.sub(r"(?<=\d)[.,]0+$", "", text.strip())  # a spreadsheet may save 1 as 1.0 or 1,00
    if re.fullmatch(r"-\d+", text):
        return None
    if level := words.get(plain_spelling(text)):
        return level
    numbered = re.fullmatch(r"p?\d[\s.:=()–-]+(\D+?)\)?|(\D+?) ?\(p?\d\)", text, re.I)
    return words.get(plain_spelling(numbered[1] or numbered[2])) if numbered else None


def risk_level(likelihood: Priority, impact: Priority) -> Priority:
    """The usual risk matrix of three by three."""
    product = _POINTS[likelihood] * _POINTS[impact]
    return Priority.HIGH if product >= 6 else Priority.MEDIUM if product >= 3 else Priority.LOW
