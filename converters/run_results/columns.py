"""What the columns and the statuses of a table of results mean, whoever wrote it."""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from ...core.model.suite import Verdict
from ..table import cell_text

# A test's id, with its revision if it has one.
REFERENCE = re.compile(r"(?<![^\W_])t[0-9a-f]{7}(?:[._]\d{1,9})?(?![^\W_])", re.IGNORECASE)
TESTRAIL_ID = re.compile(r"T\d+")
STATUS_WORD = re.compile("status|result|outcome|verdict|ergebnis")


class Column(Enum):
    """Each with its headings, the most telling first."""

    STATUS = (
        "test run status, execution status, run status, test status, current status, status, "
        "test result, result, outcome, verdict, ergebnis"
    )
    KEY = (
        "references, reference, refs, labels, test labels, test case labels, id, test id, "
        "test case id, case id, key, test key, issue key, issue id"
    )
    TITLE = (
        "title, test summary, summary, test, test case, test name, name, scenario, titel, testfall"
    )
    GROUP = "section, section hierarchy, test repo, test repository path, process, model, prozess"
    SETTING = (
        "run configuration, configuration, test environments, test environment, environment, env, "
        "browser, platform, device, os, umgebung"
    )
    DATE = "tested on, finished on, finish date, finished, executed on, execution date, date, datum"
    STEP = (
        "step number, step no, step #, step index, step, test step, failed step, schritt, "
        "steps (step), action, step action, step description, steps, testschritt, aktion"
    )
    STEP_STATUS = "steps (status), step status, step result"
    STEP_MESSAGE = "steps (actual result), steps (actual), actual result, actual, step comment"
    MESSAGE = (
        "comment, comments, test run comment, message, reason, note, notes, kommentar, bemerkung, "
        "grund"
    )
    TESTER = "tested by, executed by, tester, run by, getestet von"
    DEFECT = "defects, defect, defect id, test run defects, bugs, bug, bug id, ticket"


_BLOCKED = "blocked, blockiert"
_UNTOUCHED = "not run, untested, to do, not executed, not tested, open, offen"
_LEFT_OUT = "skipped, n/a"
_STATUSES = {
    Verdict.PASSED: "passed, pass, ok, success, successful, bestanden, erfolgreich, ✓, ✔, ✅",
    Verdict.FAILED: (
        "failed, fail, failure, error, nok, not ok, fehlgeschlagen, nicht bestanden, ✗, ✘, ❌"
    ),
    Verdict.NOT_RUN: (
        f"{_BLOCKED}, {_UNTOUCHED}, {_LEFT_OUT}, retest, executing, aborted, pending, in progress"
    ),
}
# More words take a pass into doubt, but not these: "Failed (BUG-9)".
_WITH_MORE = re.compile(r"(failed|fail|fehlgeschlagen|blocked|blockiert)\b", re.IGNORECASE)


@lru_cache(maxsize=1024)
def _folded(text: str) -> str:
    plain = unicodedata.normalize("NFKC", cell_text(text))
    return re.sub(r"[\s_().\ufe0f-]", "", plain).casefold()


def _listed(words: str) -> list[str]:
    return [_folded(word) for word in words.split(",")]


_VERDICTS = {word: verdict for verdict, words in _STATUSES.items() for word in _listed(words)}
_HEADINGS = {column: _listed(column.value) for column in Column}


def _word(status: str) -> str:
    begun = _WITH_MORE.match(status)
    return _folded(begun[1] if begun else status)


def verdict_of(status: str) -> Verdict | None:
    return _VERDICTS.get(_word(status))


def is_blocked(status: str) -> bool:
    return _word(status) in _listed(_BLOCKED)


def is_untouched(status: str) -> bool:
    """Whether it is what a test manager shows until a tester sets a status."""
    return not status or _word(status) in _listed(_UNTOUCHED)


def is_attempt(status: str) -> bool:
    return not is_untouched(status) and _word(status) not in _listed(_LEFT_OUT)


def statuses_in(cell: str) -> list[str]:
    """TestRail may put the statuses of all steps into one cell."""
    return re.split(r"\s+\d+\.\s|\n", re.sub(r"^1\.\s", "", cell))


def headings(header: Sequence[str]) -> list[str]:
    """A header as it is compared. Whatever holds an expected result is called "expected"."""
    # Jira wraps the name of an add-on's field.
    names = [_folded(heading).removeprefix("customfield") for heading in header]
    # Beside an action, Xray's "Result" is the expected one.
    expected = "expect|erwart|^soll" + ("|^result$" if "action" in names else "")
    return ["expected" if re.search(expected, name) else name for name in names]


def positions(header: Sequence[str]) -> dict[Column, list[int]]:
    """Where each kind of column stands, the most telling first."""
    names = headings(header)
    return {
        column: [at for heading in known for at, name in enumerate(names) if name == heading]
        for column, known in _HEADINGS.items()
    }


class Row(NamedTuple):
    number: int
    cells: list[str]
    columns: dict[Column, list[int]]

    def every(self, column: Column) -> list[str]:
        return [self.cells[at] for at in self.columns[column] if self.cells[at]]

    def first(self, column: Column) -> str:
        return next(iter(self.every(column)), "")

    @property
    def status(self) -> str:
        return self.first(Column.STATUS if self.columns[Column.STATUS] else Column.STEP_STATUS)

    @property
    def comments(self) -> list[str]:
        return self.every(Column.STEP_MESSAGE) + self.every(Column.MESSAGE)
