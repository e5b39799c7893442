"""Remember the tests that leave a suite, so that an old result never proves another test.

A revision goes up when a test differs from the last one with its id. What tells that depends on
what is left of the old test: its script (change_report.py), its fingerprint (here), or only its
text in the output files (cli/output/unstored.py).
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..model.process import Process
from ..model.suite import Retired, Suite, Test
from .words import words_of


def fingerprint(process: Process, test: Test) -> str:
    """Return a hash of a test's script, and of the model's words in it."""
    words = sorted(entry for entry in words_of(process, test).items() if entry[1])
    steps = [[getattr(step, part) for part in _PARTS] for step in test.script]
    text = json.dumps([steps, words], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


# Stored fingerprints depend on these, so one that is added must count only where it is not empty.
_PARTS = "action", "element", "on", "held", "data", "choices", "then", "waiting", "flows", "needs"


def revisions_in(suite: Suite) -> dict[str, int]:
    """Return the last revision of each id that a suite has, or once had."""
    return {each.id: each.revision for each in suite.retired} | {
        test.id: test.revision for test in suite.tests
    }


def with_history(suite: Suite, stored: Suite | None, elsewhere: Mapping[str, int]) -> Suite:
    """Retire the stored tests that a suite lacks, and give each id that comes back its revision.

    `elsewhere` has the last revision of each id in any stored suite of the run: a test that
    inherits an id from another process is always another test.
    """
    changes = suite.changes
    stayed = {*changes.kept, *changes.repaired} if changes else set()
    gone: dict[str, Retired] = {}
    if stored:
        left = tuple(test for test in stored.tests if test.id not in stayed)
        gone = {each.id: each for each in retired_with(replace(stored, tests=left))}
    tests = []
    for test in suite.tests:
        earlier = gone.pop(test.id, None)
        if test.id in stayed:
            revision = test.revision
        elif earlier:
            revision = _revision_after(earlier, suite.process, test)
        else:
            revision = elsewhere.get(test.id, 0) + 1
        tests.append(replace(test, revision=revision))
    return replace(suite, tests=tuple(tests), retired=tuple(sorted(gone.values())))


def retired_with(suite: Suite) -> list[Retired]:
    """Return all that must be remembered of a suite's ids if the suite itself goes."""
    tests = [Retired(t.id, t.revision, fingerprint(suite.process, t)) for t in suite.tests]
    return [*suite.retired, *tests]


def beyond(suite: Suite, used: Iterable[Retired]) -> Suite:
    """Raise the revisions of new and repaired tests past those that have been used elsewhere.

    Two edits of one stored suite would otherwise both make a revision 2, with different scripts.
    """
    kept = set(suite.changes.kept) if suite.changes else set()
    latest = {each.id: each for each in sorted(used) if each.id not in kept}
    tests = []
    for test in suite.tests:
        other = latest.get(test.id)
        if other and other.revision >= test.revision:
            test = replace(test, revision=_revision_after(other, suite.process, test))
        tests.append(test)
    return replace(suite, tests=tuple(tests))


def _revision_after(earlier: Retired, process: Process, test: Test) -> int:
    """Return the revision of a test whose id an earlier one had: the next, if the two differ."""
    return earlier.revision + (earlier.fingerprint != fingerprint(process, test))
