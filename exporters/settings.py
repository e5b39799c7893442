"""What every renderer is given, and what a format of several files gives back."""

from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from ..core.model.execution import Engine
from ..core.model.suite import Suite
from .narration.language import Language, english

# A run replaces a file only if it finds the format's signature near the top. This one serves
# every format that can hold a comment.
SIGNATURE = "Written by priopath"
NOTICE = f"{SIGNATURE}. The next run replaces this file."


class Wording(StrEnum):
    SCRIPT = "script"  # what the tester does, and what can then be seen
    BRIEF = "brief"  # what sets a test apart, one action, and what came of it


def wording_of(suite: Suite) -> Wording:
    """The one in which a stored suite was written."""
    return Wording.BRIEF if suite.wording == Wording.BRIEF else Wording.SCRIPT


@dataclass(frozen=True)
class Settings:
    wording: Wording = Wording.SCRIPT
    language: Language = field(default_factory=english)
    folder: Path | None = None  # where the files will lie; None for text that has no place
    engine: Engine | None = None  # None for the one that the models were drawn for
    unread: tuple[str, ...] = ()  # the error for each model of the run that could not be used
    marks: tuple[tuple[str, ...], ...] = ()  # if the run has priority sheets: see `marked_rows`
    index: str = ""  # the file name of the run's index page, if it has one


class Part(NamedTuple):
    """One file of a format that writes several. Unless it is the team's, it begins with NOTICE."""

    path: str  # under the output folder
    text: str
    is_teams: bool = False  # the team edits it, so it is written only where there is none


def split_stem(stem: str) -> tuple[str, str]:
    """The stem of a whole suite, and the word for a part of it or "": see `Suite.part`."""
    whole, _, part = stem.rpartition(".")
    return (whole, part) if part in ("changed", "budget") else (stem, "")
