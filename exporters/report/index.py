"""The index page: the processes of a run, with links to their reports and other files."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote

from ...core.metrics import percent
from ...core.model.process import RANK, Priority, label
from ...core.model.suite import Suite, Test, Verdict
from ...core.results import all_paths, all_tests, untested_flows
from ..diagram.style import STYLE
from ..narrated_suite import NarratedSuite, summary_of
from ..narration import budget
from ..narration.phrases import path_text
from ..narration.results import BLOCKED, FLAKY, caveats, remark_counts, remark_lines, state_of
from ..narration.summary import counted, criteria_text, failed_step, minimality
from ..settings import NOTICE
from ..templating import template
from .requirements import rows_of, states_text
from .status import status_of
from .totals import change_counts, changes_text, failed_tests, run_facts

INDEX_SIGNATURE = f"{NOTICE} It is an index page."


class Entry(NamedTuple):
    narrated: NarratedSuite
    stem: str  # of its files
    endings: Sequence[str]  # of those beside its report

    @property
    def suite(self) -> Suite:
        return self.narrated.suite

    @property
    def has_files(self) -> bool:
        return not self.suite.is_left_out

    def link(self, ending: str = ".html", place: str = "") -> str:
        return _link(self.stem + ending) + (f"#{_link(place)}" if place else "")


class _Item(NamedTuple):
    """A test that needs attention."""

    entry: Entry
    tag: str
    test: Test
    title: str
    lines: Sequence[str]
    paths: Sequence[str] = ()


def render_index(entries: Sequence[Entry], others: Sequence[str], problems: Sequence[str]) -> str:
    """`others` are the files that belong to no one process; `problems` concern the run's input."""
    suites = [entry.suite for entry in entries]
    has_results = suites[0].verdicts is not None
    has_changes = any(suite.changes for suite in suites)
    narrated = [entry.narrated for entry in entries]
    run, entry_of = summary_of(narrated), {id(entry.suite): entry for entry in entries}
    facts = run_facts(suites)
    stray_failures: Sequence[str] = ()
    if has_results:
        facts += [caveat.text for caveat in caveats(run)]
        problems, stray_failures = [*run.unread, *problems], run.stray_failures
    if has_changes:
        facts.append(changes_text(suites))
    if warnings := sum(len(suite.process.warnings) for suite in suites):
        facts.append(counted(warnings, "warning"))
    return template("report/index.html").render(
        title="Test results" if has_results else "Process tests",
        notice=INDEX_SIGNATURE,
        criteria="; ".join(dict.fromkeys(criteria_text(suite.criteria) for suite in suites)),
        facts=facts,
        budget=budget,
        spending=suites[0].spending,
        problems=problems,
        stray_failures=stray_failures,
        status=status_of(narrated),
        requirements=rows_of(run),
        requirement_states=states_text(run.matrix),
        test_link=lambda suite, test: entry_of[id(suite)].link(place=test.id),
        state_of=state_of,
        failures=_failures(entries),
        doubts=[item for entry in entries for item in _blocked_and_flaky(entry)],
        changes=[item for entry in entries for item in _changes(entry)],
        has_results=has_results,
        has_changes=has_changes,
        rows=[(entry, _figures([entry.suite])) for entry in entries],
        total=_figures(suites),
        others=[(name, _link(name)) for name in others],
        label=label,
        minimality=minimality,
        **STYLE,
    )


def _link(name: str) -> str:
    return quote(name, errors="replace")


def _figures(suites: Sequence[Suite]) -> dict[str, object]:
    """The cells of a row."""
    uncovered = [lost for suite in suites for lost in suite.uncovered]
    required = sum(len(suite.requirements) for suite in suites)
    left_out = sum(lost.is_over_budget for lost in uncovered)
    impossible = sum(lost.impossible for lost in uncovered)
    paths, tests = all_paths(suites), all_tests(suites)
    return {
        "tests": sum(len(suite.tests) for suite in suites),
        "length": sum(suite.steps for suite in suites),
        "required": required,
        "covered": required - len(uncovered),
        "missed": len(uncovered) - impossible - left_out,
        "left_out": left_out,
        "impossible": impossible,
        "warnings": sum(len(suite.process.warnings) for suite in suites),
        "changes": change_counts(suites),
        "verdicts": {verdict: tests[verdict] for verdict in Verdict} | remark_counts(suites),
        "counted": paths.total(),
        "untested": sum(len(untested_flows(suite)) for suite in suites),
        "passed": paths[Verdict.PASSED],
        "share": percent(paths[Verdict.PASSED], paths.total()),
    }


def _failures(entries: Sequence[Entry]) -> list[_Item]:
    """The failed tests of all processes, by priority."""
    items = []
    for entry in entries:
        for suite, test, title, failure, numbers in failed_tests([entry.narrated]):
            lines = [line for line in (failed_step(failure), failure.message) if line]
            lines += remark_lines(suite, test)
            required = [suite.requirements[number] for number in numbers]
            paths = [path_text(suite.process, path.edges, path.node) for path in required]
            items.append(_Item(entry, test.priority, test, title, lines, paths))
    return sorted(items, key=lambda item: RANK[Priority(item.tag)])


def _blocked_and_flaky(entry: Entry) -> Iterator[_Item]:
    for test in entry.suite.tests:
        if (state := state_of(entry.suite, test)) in (BLOCKED, FLAKY):
            title = entry.narrated.titles[test.id]
            yield _Item(entry, state, test, title, remark_lines(entry.suite, test))


def _changes(entry: Entry) -> Iterator[_Item]:
    if not (changes := entry.suite.changes):
        return
    for test, reason in changes.dropped:
        yield _Item(entry, "dropped", test, test.title, [reason])
    title = entry.narrated.titles
    tests = {test.id: test for test in entry.suite.tests}
    for test_id, differences in changes.repaired.items():
        test = tests.get(test_id, Test(test_id, ()))
        yield _Item(entry, "mended", test, title.get(test_id, ""), differences)
