"""What is said of a whole run, on its index page and on the terminal alike."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.model.process import RANK
from ...core.model.suite import Failure, Suite, Test
from ...core.results import failed_paths
from ..narrated_suite import NarratedSuite
from ..narration.results import verdicts_text
from ..narration.summary import counted, covered_text, minimality, passed_text, size_facts

GONE = "its process is gone"  # why a test is dropped


class FailedTest(NamedTuple):
    suite: Suite
    test: Test
    title: str
    failure: Failure
    paths: Sequence[int]  # those that no other test has passed, by priority


def run_facts(suites: Sequence[Suite]) -> list[str]:
    models = counted(len({suite.process.source for suite in suites}), "model")
    tests = counted(sum(len(suite.tests) for suite in suites), "test")
    facts = [f"{counted(len(suites), 'process')} of {models}"]
    if any(suite.verdicts is not None for suite in suites):
        share = passed_text(suites, "path")
        return [*facts, f"{tests}: {verdicts_text(suites)}", share]
    return [*facts, *size_facts(*suites), covered_text(*suites), _minimality(suites)]


def _minimality(suites: Sequence[Suite]) -> str:
    if suites[0].is_part:
        return minimality(suites[0])
    if unproven := sum(not suite.optimal for suite in suites):
        return f"{counted(unproven, 'process')} not proven minimal"
    has_kept = any(suite.has_kept_tests for suite in suites)
    return "all proven minimal" + (" beside the kept tests" if has_kept else "")


def change_counts(suites: Sequence[Suite], gone: Sequence[Suite] = ()) -> dict[str, int]:
    """The tests of the stored suites whose processes are `gone` count as dropped."""
    changes = [suite.changes for suite in suites if suite.changes]
    return {
        "kept": sum(len(each.kept) for each in changes),
        "mended": sum(len(each.repaired) for each in changes),
        "added": sum(len(each.added) for each in changes),
        "dropped": sum(len(each.dropped) for each in changes) + sum(len(s.tests) for s in gone),
    }


def changes_text(suites: Sequence[Suite], gone: Sequence[Suite] = ()) -> str:
    counts = change_counts(suites, gone).items()
    return ", ".join(f"{count:,} {word}" for word, count in counts if count or word != "mended")


def failed_tests(suites: Sequence[NarratedSuite]) -> list[FailedTest]:
    """By priority."""
    found = []
    for narrated in suites:
        suite = narrated.suite
        if not suite.failures:
            continue
        title, paths = narrated.titles, failed_paths(suite)
        for test in suite.tests:
            if test.id in suite.failures:
                own = sorted(paths[test.id], key=lambda n: RANK[suite.requirements[n].priority])
                found.append(FailedTest(suite, test, title[test.id], suite.failures[test.id], own))
    return sorted(found, key=lambda failed: RANK[failed.test.priority])
