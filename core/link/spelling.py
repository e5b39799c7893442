"""Which names just miss each other, as a slip of the hand would make them."""

import re
from collections.abc import Iterable

SHORTEST = 5  # among shorter names, one letter more often than not makes another word
LONGEST = 120  # a name has as many keys as letters, so longer ones get none for their letters
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")


def words(name: str) -> list[str]:
    """Return the words of a name: `sendQAReport_2` has send, qa, report and 2."""
    return [word.casefold() for word in _WORD.findall(name)]


def stems(name: str) -> list[str]:
    """Return a name's words without the endings of `orders`, `approved` and `approver`."""
    return [re.sub(r"(?<=e)[dr]$|s$", "", word) for word in words(name)]


def letters(name: str) -> str:
    """Return a name without its letter case and its separators."""
    return "".join(filter(str.isalnum, name.casefold()))


def just_misses(name: str, other: str) -> bool:
    """Return whether two names differ, but only as a slip would make them.

    That is in letter case and separators, in the order of their words, or in one letter that is
    dropped, added, changed or swapped with the next. Names that count or label their things are
    meant to differ: `step1` and `step2`, or `plan_a` and `plan_b`.
    """
    if name == other or re.findall(r"\d+", name) != re.findall(r"\d+", other):
        return False
    if letters(name) == letters(other):
        return bool(letters(name))
    own, others = words(name), words(other)
    if sorted(own) == sorted(others):
        return "to" not in own  # euroToPound is not poundToEuro
    unshared = set(own) ^ set(others)
    is_label = all(len(word) <= 2 for word in unshared) and len(name) == len(other)
    if is_label or all(len(word) == 1 for word in unshared):
        return False
    return _one_edit_apart(letters(name), letters(other))


def _one_edit_apart(one: str, other: str) -> bool:
    """Return whether the Damerau-Levenshtein distance of two different texts is 1."""
    short, long = sorted((one, other), key=len)
    if len(long) < SHORTEST:
        return False
    at = next((at for at, letter in enumerate(short) if letter != long[at]), len(short))
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    swapped = long[at : at + 2][::-1] + long[at + 2 :]
    return short[at + 1 :] == long[at + 1 :] or short[at:] == swapped


class NearNames:
    """Finds the names that another just misses, without comparing it with each.

    Two names that are one edit apart are equal once at most one letter is deleted from each (Mor
    and Fraenkel, "A hash code method for detecting and correcting spelling errors", 1982).
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._by_key: dict[str, list[str]] = {}
        for name in names:
            for key in _keys(name):
                self._by_key.setdefault(key, []).append(name)

    def of(self, name: str) -> list[str]:
        """Return the names that one just misses. Those with its very letters come first."""
        candidates = {other for key in _keys(name) for other in self._by_key.get(key, ())}
        near = [other for other in candidates if just_misses(name, other)]
        return sorted(near, key=lambda other: (letters(other) != letters(name), other))


def _keys(name: str) -> set[str]:
    plain = letters(name)
    keys = {plain, " ".join(sorted(words(name)))}
    if len(plain) <= LONGEST:
        keys |= {plain[:at] + plain[at + 1 :] for at in range(len(plain)) if plain[at].isalpha()}
    return keys
