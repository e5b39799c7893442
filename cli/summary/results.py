"""What `coverage` prints about the results of a test run."""

from collections import Counter
from collections.abc import Sequence

from ...core.diagnostics import Code
from ...core.metrics import percent
from ...core.model.process import RANK, one_line
from ...core.model.suite import Suite, Verdict
from ...core.results import Mismatch, Result, RunSummary, Unmatched, all_paths, path_verdicts, tally
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.phrases import path_text, shortened
from ...exporters.narration.results import caveats, remark_lines, state_of, verdicts_text
from ...exporters.narration.summary import counted, failed_step
from ...exporters.report.totals import FailedTest, failed_tests
from ..console import process_text, say, show_table
from .listing import Listing

MAX_FAILURES, MAX_PATHS, MAX_MESSAGE = 5, 3, 300


def unmatched_text(unmatched: Unmatched) -> str:
    result, why, nearest = unmatched
    subject = f'{result.source}: the result "{result.name or result.group}"'
    if nearest is None:
        return f"warning: {subject} matches no test."
    if why is Mismatch.OTHER_REVISION:
        return (
            f"warning [{Code.OTHER_REVISION}]: {subject} is not for {nearest.test.reference}, the "
            "revision in this suite, and counts as not run. Run that test, under that name."
        )
    if why is Mismatch.FOREIGN:
        return (
            f"warning: {subject} matches no test. It has the id {nearest.test.id}, but is of "
            f'"{result.group}". If it is that test, give it its title or its process again.'
        )
    return (
        f"warning: {subject} matches no test, as several processes have the id "
        f"{nearest.test.id}. Name its process, or generate the suite again."
    )


def stray_failure_text(result: Result) -> str:
    names = [one_line(name) for name in (result.group, result.name) if name]
    return ": ".join(filter(None, (result.source, *names, one_line(result.failure.message))))


def print_results(narrated: Sequence[NarratedSuite], run: RunSummary, listing: Listing) -> None:
    suites = [each.suite for each in narrated]
    failed, some = failed_tests(narrated), listing.up_to(MAX_FAILURES)
    for each in failed[: some.limit]:
        _print_failure(each, listing)
    if some.limit and failed[some.limit :]:
        say(f"{counted(len(failed) - some.limit, 'more test')} failed: {some.where()}", "red")
    if run.stray_failures:
        say("Failed outside the tests", "red", bold=True)
        listing.print(run.stray_failures, "red")
    if remarks := _remarks(narrated):
        say("Flaky, blocked or not run", bold=True)
        listing.print(remarks)
    if waiting := _paths_not_run(suites):
        say(f"{counted(len(waiting), 'path')} not run", bold=True)
        (listing.up_to(MAX_PATHS) if failed else listing).print(waiting)
    rows = [_row(level, count) for level, count in tally(suites).items() if count]
    rows.append(_row("all", all_paths(suites)))
    show_table(["priority", "paths", *Verdict, "coverage"], rows, err=True)
    tests = counted(sum(len(suite.tests) for suite in suites), "test")
    where = f" in {counted(len(suites), 'process')}" if len(suites) > 1 else ""
    say(f"{tests}{where}: {verdicts_text(suites)}")
    _print_beside(suites, run, listing)


def _print_beside(suites: Sequence[Suite], run: RunSummary, listing: Listing) -> None:
    """What the percentage does not show."""
    lost = [each for suite in suites for each in suite.uncovered]
    excused = sum(each.impossible or each.forbidden for each in lost)
    if missed := len(lost) - excused:
        say(f"Counted as not run: {counted(missed, 'required path')} in no test.", "yellow")
    if excused:
        say(f"Not counted: {counted(excused, 'impossible or forbidden path')}.")
    if beside := caveats(run):
        say(f"But: {'; '.join(caveat.text for caveat in beside)}.", "yellow", bold=True)
    listing.print([*(f"no test: {name}" for name in run.untested_processes), *run.unread])


def _remarks(narrated: Sequence[NarratedSuite]) -> list[str]:
    """A line for each test that has not failed, but whose result has more to say."""
    lines = []
    for each in narrated:
        suite = each.suite
        for test in suite.tests:
            remark = suite.remarks.get(test.id)
            if remark and (remark.flaky or remark.blocked or remark.reason):
                said = (shortened(one_line(x), MAX_MESSAGE) for x in remark_lines(suite, test))
                heading = f"{state_of(suite, test)} {test.reference} {each.titles[test.id]}"
                lines.append(" · ".join([heading, *said]))
    return lines


def _print_failure(failed: FailedTest, listing: Listing) -> None:
    suite, test, title, failure, paths = failed
    say(f"{process_text(suite.process)}: failed {test.reference} {title}", "red", bold=True)
    if step := failed_step(failure):
        say(f"  {step}")
    if message := one_line(failure.message):
        say(f"  {shortened(message, MAX_MESSAGE) if listing.limit else message}")
    for line in remark_lines(suite, test):
        say(f"  {line}")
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
