"""Wrap text for a drawing, from estimated widths: the reader's font is not known."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

FONT = 12.0
LEADING = 1.2  # a line's height, in font sizes
_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[_./(=-])")


def width_of(text: str, size: float = FONT) -> float:
    return size * _ems(text)


@lru_cache(20_000)
def _ems(text: str) -> float:
    return sum(map(_em, text))


@cache
def _em(letter: str) -> float:
    if letter in " iljtfr.,:;'|!I()[]":
        return 0.31
    if letter in "mwMW@%":
        return 0.86
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.68 if letter.isupper() else 0.56


def wrapped(text: str, width: float, size: float = FONT, most: int = 6) -> list[str]:
    text = " ".join(text[:600].split())
    if width_of(text, size) <= width:
        return [text] if text else []
    lines, used = [""], 0.0
    for piece in _pieces(text, width, size):
        if used and used + size * _ems(piece.rstrip()) > width:
            lines.append("")
            used = 0
        lines[-1] += piece
        used += size * _ems(piece)
    lines = [line.strip() for line in lines if line.strip()]
    if len(lines) > most:
        return [*lines[: most - 1], lines[most - 1][:-1] + "…"]
    return lines


def _pieces(text: str, width: float, size: float) -> Iterator[str]:
    """Words. One that is too wide breaks at capitals and punctuation, or else at any letter."""

    for word in text.split():
        if size * _ems(word) <= width:
            yield word + " "
            continue
        for part in _BREAK.split(word + " "):
            yield from [part] if size * _ems(part.rstrip()) <= width else list(part)


def fitted(text: str, width: float, height: float) -> tuple[list[str], float]:
    """The lines, at the largest size at which they fit a box with no word broken."""
    longest = max(map(_ems, text[:600].split()), default=0)
    for size in (FONT, 11, 10, 9):
        lines = wrapped(text, width, size, most=100)
        if len(lines) * size * LEADING > height:
            continue
        if longest * size <= width or (size <= 10 and is_whole(text, lines)):
            return lines, size
    return wrapped(text, width, size, most=max(1, int(height / (size * LEADING)))), size


def is_whole(text: str, lines: Sequence[str]) -> bool:
    """Whether lines hold all of a text, and break its words only at capitals and punctuation.

    Chinese and Japanese may break at any letter.
    """
    parts = [part for word in text.split() for part in _BREAK.split(word)]
    unbreakable = [part for part in parts if all(_em(letter) < 1 for letter in part)]
    written = "\n".join(lines)
    return not written.endswith("…") and all(part in written for part in unbreakable)
