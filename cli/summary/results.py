"""What `coverage` prints about the results of a test run."""

from collections import Counter
from collections.abc import Sequence

from ...core.metrics import percent
from ...core.model.process import RANK, one_line
from ...core.model.suite import Suite, Verdict
from ...core.results import all_paths, all_tests, path_verdicts, tally
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.phrases import path_text, shortened
from ...exporters.narration.summary import counted, failed_step
from ...exporters.report.totals import FailedTest, failed_tests, verdicts_text
from ..console import process_text, say, show_table
from .listing import Listing

MAX_FAILURES, MAX_PATHS, MAX_MESSAGE = 5, 3, 300


def print_results(narrated: Sequence[NarratedSuite], listing: Listing) -> None:
    suites = [each.suite for each in narrated]
    failed, some = failed_tests(narrated), listing.up_to(MAX_FAILURES)
    for each in failed[: some.limit]:
        _print_failure(each, listing)
    if some.limit and failed[some.limit :]:
        say(f"{counted(len(failed) - some.limit, 'more test')} failed: {some.where()}", "red")
    if waiting := _paths_not_run(suites):
        say(f"{counted(len(waiting), 'path')} not run", bold=True)
        (listing.up_to(MAX_PATHS) if failed else listing).print(waiting)
    rows = [_row(level, count) for level, count in tally(suites).items() if count]
    rows.append(_row("all", all_paths(suites)))
    show_table(["priority", "paths", *Verdict, "coverage"], rows, err=True)
    tests = all_tests(suites)
    where = f" in {counted(len(suites), 'process')}" if len(suites) > 1 else ""
    say(f"{counted(tests.total(), 'test')}{where}: {verdicts_text(tests)}")
    if lost := sum(len(suite.uncovered) for suite in suites):
        say(f"Not counted: {counted(lost, 'required path')} that no test can cover.")


def _print_failure(failed: FailedTest, listing: Listing) -> None:
    suite, test, title, failure, paths = failed
    say(f"{process_text(suite.process)}: failed {test.id} {title}", "red", bold=True)
    if step := failed_step(failure):
        say(f"  {step}")
    if message := one_line(failure.message):
        say(f"  {shortened(message, MAX_MESSAGE) if listing.limit else message}")
    lines = [_path(suite, number, Verdict.FAILED) for number in paths]
    if listing.is_short and lines[1:]:
        lines = [f"{lines[0]}, and {counted(len(lines) - 1, 'more path')}"]
    listing.up_to(MAX_PATHS).print(lines)


def _paths_not_run(suites: Sequence[Suite]) -> list[str]:
    """By priority."""
    found = []
    for suite in suites:
        owner = f"{process_text(suite.process)}: " if len(suites) > 1 else ""
        for number, verdict in sorted(path_verdicts(suite).items()):
            if verdict is Verdict.NOT_RUN:
                rank = RANK[suite.requirements[number].priority]
                found.append((rank, owner + _path(suite, number, verdict)))
    return [line for _, line in sorted(found, key=lambda item: item[0])]


def _path(suite: Suite, number: int, verdict: Verdict) -> str:
    path = suite.requirements[number]
    return f"{verdict} ({path.priority}): {path_text(suite.process, path.edges, path.node)}"


def _row(name: str, paths: Counter[Verdict]) -> list[object]:
    passed = percent(paths[Verdict.PASSED], paths.total())
    return [name, paths.total(), *(paths[verdict] for verdict in Verdict), f"{passed:g}%"]
