"""What is left of a reference, a title or a process's name after a runner has rewritten it."""

import re
import unicodedata
from functools import lru_cache

UNCLEAR = 0  # a revision that no test has

# A lookahead, so that matches may overlap and no id hides behind a false one.
_TEST_ID = re.compile("(?=(t[0-9a-f]{7}))")
# pytest-bdd drops the dot. In "_2ndTry" the digit begins a title, and is no revision.
_REVISION = r"(?:\.?(\d{1,9})|_(\d{1,9})(?![^\W_])|[-, ](\d{1,9})\)?$)?"
_SEPARATOR = re.compile(r"[./\\>:$#|()\[\]]| [-–] ")
_MAX_PARTS = 24
# The words that runners, and teams, put around a name.
_FILLER = (
    "priopath|tests?|features?|scenarios?|process(?:es)?|prozess|suite|changed|cucumber|bdd|pytest"
)
_LEADING = re.compile(f"(?:{_FILLER}|run)*")
_TRAILING = re.compile(f"(?:{_FILLER}|steps|spec|it|cpt){{1,4}}$")


def is_wiring(name: str) -> bool:
    """Whether it is the JUnit test that pins a process's settings, and so has no id."""
    return bool(re.search(r"(?:^|[.#])wiring(?:\(\))?$", name))


def ids_in(name: str) -> list[str]:
    return _TEST_ID.findall(name.lower())  # Reqnroll puts a capital after each digit


def revision_in(name: str, test_id: str) -> int:
    """The revision that a name gives a test: 2 in `t0a1b2c3.2`, `t0a1b2c3_2` and `t0a1b2c32`.

    A bare id is revision 1. In `t0a1b2c3-2` the number may be a revision or anything else.
    """
    stated = set()
    for dotted, underscored, loose in re.findall(test_id + _REVISION, name.lower()):
        if dotted or underscored:
            stated.add(int(dotted or underscored))
        elif loose and int(loose) != 1:
            stated.add(UNCLEAR)
    return UNCLEAR if len(stated) > 1 else next(iter(stated), 1)


def title_in(name: str, test_id: str) -> str:
    """A name without the reference, and without the parameters that a runner appends."""
    bare = re.sub(r"(\[[^][]*\]|\(\))+$", "", name.lower())
    return re.sub(test_id + _REVISION, "|", bare)


def essence(name: str) -> str:
    """Its letters and digits, without filler: `PayOutTest` and `test_pay_out` give `payout`."""
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name.casefold()))
    return _TRAILING.sub("", _LEADING.sub("", letters, count=1))


def spellings(name: str) -> set[str]:
    """The essence of a name, also as an identifier in ASCII would have it."""
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    return {essence(name), essence(plain)} - {""}


@lru_cache(maxsize=1024)
def named_in(text: str) -> frozenset[str]:
    """The essence of all that a qualified name may name, such as `shop.PayOutTest`.

    A name can hold separators itself, so every run of neighbouring parts counts.
    """
    parts = [part for part in _SEPARATOR.split(text) if part.strip()][-_MAX_PARTS:]
    found = {essence(text)}
    for start in range(len(parts)):
        found.update(essence("".join(parts[start:end])) for end in range(start + 1, len(parts) + 1))
    return frozenset(found - {""})
