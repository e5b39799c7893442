"""The errors that stop work. Whatever can be survived is a `Diagnostic` instead."""

from collections.abc import Iterable
from difflib import get_close_matches


class PriopathError(Exception):
    """Input that cannot be used. The message names the file, the place and the cure."""


class ForeignFileError(PriopathError):
    """A sound file that holds no process. Inside a folder it is passed over."""


class BrokenTableError(PriopathError):
    """A table of the wanted kind that cannot be read to its end. It is never passed over."""


class TooLargeError(PriopathError):
    """The work would pass one of the limits in docs/limits.md."""


class VerificationError(Exception):
    """A generated suite failed its own check: a bug in priopath, never in the input."""


def nearest(name: str, names: Iterable[str]) -> str:
    """A sentence that suggests up to three of the names, or "" if none is like the given one."""
    spellings = {other.casefold(): other for other in names}
    wanted = name.casefold()[:200]  # comparing takes quadratic time
    close = get_close_matches(wanted, spellings, n=3, cutoff=0.5)
    if not close:
        return ""
    quoted = " or ".join(f'"{spellings[other]}"' for other in close)
    return f"Did you mean {quoted}?"


def toml_cure(text: str) -> str:
    """What to do about TOML that cannot be parsed. A word processor is the usual cause."""
    if "\xa0" in text:
        return "Replace its no-break spaces with plain ones."
    if not set(text).isdisjoint("“”„‘’«»"):
        return 'Use straight quotes (").'
    return "Correct the TOML."
