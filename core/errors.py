"""The errors that stop work. Whatever can be survived is a `Diagnostic` instead."""

import re
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class PriopathError(Exception):
    """Input that cannot be used. The message names the file, the place and the cure."""


class ForeignFileError(PriopathError):
    """A sound file that holds no process. Inside a folder it is passed over."""


class OtherFormatError(ForeignFileError):
    """A model in a format that is known and not read. Inside a folder it gets a note."""


class BrokenTableError(PriopathError):
    """A table of the wanted kind that cannot be read to its end. It is never passed over."""


class TooLargeError(PriopathError):
    """The work would pass one of the limits in docs/limits.md."""


class VerificationError(Exception):
    """A generated suite failed its own check: a bug in priopath, never in the input."""


ProcessError = PriopathError | VerificationError  # what leaves one process without tests


@contextmanager
def isolated(place: str, errors: dict[int, ProcessError], position: int) -> Iterator[None]:
    """Put the error of some work on one process among the `errors`, so that it stops no other.

    A crash counts as a failed check, and says where in the code it happened.
    """
    try:
        yield
    except (PriopathError, VerificationError) as error:
        errors[position] = error
    except (MemoryError, OSError):  # these are of the machine, and not of the process
        raise
    except Exception as crash:
        last = traceback.extract_tb(crash.__traceback__)[-1]
        errors[position] = VerificationError(
            f"{place}: {crash!r} in {last.name}, line {last.lineno}"
        )
        errors[position].__cause__ = crash


def line_named_in(message: str) -> int:
    """The line that an error's message names, or 0."""
    line = re.search(r"\bline (\d+):", message)
    return int(line[1]) if line else 0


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
