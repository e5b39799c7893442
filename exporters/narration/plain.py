"""Tell a modeller's words from code and from generated ids, and put settings into words."""

import re

from ...core.model.durations import parse_duration
from ...core.model.process import one_line
from .language import Texts

QUESTION_MARKS = "?\uff1f\u061f"  # the usual one, the full-width one and the Arabic one

_CODE = re.compile(r"[$#]\{|^=|[=!]=|&&|\|\||\w\(\)|\w\.\w+\(|;$")
# Such as Message_0x9k2qa, or anything with a UUID.
_GENERATED = re.compile(r"[a-z]*_(?=[a-z]*\d)[a-z\d]{6,}|.*[\da-f]{8}[-_][\da-f]{4}[-_].*", re.I)
# What a tool calls a gateway until its modeller names it.
_STOCK = re.compile(r"((ex|in)clusive |parallel )?gateway ?\d*", re.I)
_VARIABLE = re.compile(r"[$#]\{\s*([\w.]+)\s*\}|=\s*([\w.]+)")


def is_code(text: str) -> bool:
    return bool(_CODE.search(text))


def is_generated(text: str) -> bool:
    return bool(_GENERATED.fullmatch(text))


def is_words(text: str) -> bool:
    """Neither code nor an id."""
    return text.replace(" ", "").isalnum() or not (is_code(text) or is_generated(text))


def is_stock_name(text: str) -> bool:
    return bool(_STOCK.fullmatch(text))


def without_code(text: str) -> str:
    """Plain text as it is, the variable of `${deadline}`, and "" for any other expression."""
    text = one_line(text)
    if variable := _VARIABLE.fullmatch(text):
        return variable[1] or variable[2]
    return "" if is_code(text) else text


def as_question(text: str) -> str:
    return text if text.endswith(tuple(QUESTION_MARKS)) else f"{text.rstrip(' .:')}?"


def duration_text(setting: str, words: Texts) -> str:
    """An ISO 8601 duration or cycle in words: "P1DT2H" is "1 day 2 hours". Otherwise ""."""
    duration = parse_duration(setting.strip().removeprefix("=").strip(' "'))
    if not duration:
        return ""
    parts = []
    for unit, number in duration.amounts.items():
        if number.strip("0"):
            parts.append(words[unit] if number == "1" else words[f"{unit}s"].format(number=number))
    text = " ".join(parts) or words["seconds"].format(number=0)
    return words["every"].format(duration=text) if duration.is_cycle else text


def clipped(text: str, limit: int) -> str:
    """The first clause or the first words of a text that is too long."""
    if "..." in text or "…" in text:
        text = re.sub(r"\s*(\.{3,}|…)", "", text)
    if len(text) <= limit:
        return text
    head = text[: limit + 1]
    clause = re.match(r"(.{12,}?)(?:[,;:.?] | [-\u2013(])", head)
    # A short last word is mostly one that needs the next, such as "of" or "the".
    words = re.sub(r"( \S{1,3})+$", "", head.rpartition(" ")[0])
    kept = clause[1] if clause else words.rstrip(" ,;:") or text[:limit]
    if kept.count('"') % 2:  # the cut left a quote open
        kept = re.sub(r'"(?=[^"]*$)', "", kept)
    return re.sub(r"\((?![^(]*\))", "", kept)  # or a bracket
