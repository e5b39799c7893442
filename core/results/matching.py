"""Which test a result belongs to.

An id hashes only the ids of flows, so another model can have a test with the same one. The rest of
a result's name tells them apart.
"""

from collections.abc import Sequence
from enum import Enum, auto
from pathlib import PureWindowsPath
from typing import NamedTuple

from ..model.process import Process, label
from ..model.suite import Suite, Test
from .names import ids_in, is_wiring, named_in, revision_in, spellings, title_in
from .result import Result

_SHORTEST_CUT = 20  # letters. A method's name holds only the beginning of a long title


class Mismatch(Enum):
    UNKNOWN = auto()  # no test has its id
    FOREIGN = auto()  # it has a test's id, but is for another model
    AMBIGUOUS = auto()  # it fits several tests
    OTHER_REVISION = auto()
    WIRING = auto()  # it is of a generated test that covers no path


class Match(NamedTuple):
    position: int  # of the suite
    test: Test


class Unmatched(NamedTuple):
    result: Result
    why: Mismatch
    nearest: Match | None = None  # a test with its id


class Matcher:
    """The tests of a run, by what results call them."""

    def __init__(self, suites: Sequence[Suite]) -> None:
        self._processes = [_names_of(suite.process) for suite in suites]
        self._any_process = set[str]().union(*self._processes)
        self._tests: dict[str, list[Match]] = {}
        for position, suite in enumerate(suites):
            for test in suite.tests:
                self._tests.setdefault(test.id, []).append(Match(position, test))

    def match(self, result: Result) -> Match | Unmatched:
        ids = [found for found in ids_in(result.name) if found in self._tests]
        if not ids:
            return Unmatched(
                result, Mismatch.WIRING if is_wiring(result.name) else Mismatch.UNKNOWN
            )
        twins = self._tests[ids[-1]]  # a scenario's name ends with its id
        fits = [self._fit(result, twin) for twin in twins]
        best = twins[fits.index(max(fits))]
        if max(fits) < 0:
            return Unmatched(result, Mismatch.FOREIGN, best)
        if fits.count(max(fits)) > 1:
            return Unmatched(result, Mismatch.AMBIGUOUS, best)
        if revision_in(result.name, best.test.id) != best.test.revision:
            return Unmatched(result, Mismatch.OTHER_REVISION, best)
        return best

    def _fit(self, result: Result, match: Match) -> int:
        """How many of a test's title and process a result names, or -1 if it is another's."""
        titles = named_in(title_in(result.name, match.test.id))
        groups = named_in(result.group)
        has_title = _has_title(titles, match.test)
        # A runner may put the feature's name before the scenario's.
        has_process = bool((groups | titles) & self._processes[match.position])
        is_renamed = bool(titles and match.test.title) and not has_title
        if groups and not has_process and (is_renamed or groups & self._any_process):
            return -1
        return has_title + has_process


def _has_title(named: frozenset[str], test: Test) -> bool:
    cut = tuple(name for name in named if len(name) >= _SHORTEST_CUT)
    return any(title in named or title.startswith(cut) for title in spellings(test.title))


def _names_of(process: Process) -> set[str]:
    """Its own names, and those of the files and classes that are written for it."""
    stem = PureWindowsPath(process.source).stem.removesuffix(".bpmn20")  # splits at either slash
    names = (process.id, process.name, label(process), stem, f"{stem} {label(process)}")
    return {spelling for name in names for spelling in spellings(name)}
