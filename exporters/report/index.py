"""The index page: the processes of a run, with links to their reports and other files."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple
from urllib.parse import quote

from ...core.metrics import percent
from ...core.model.process import RANK, Priority, Process, label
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
from .totals import GONE, change_counts, failed_tests, run_facts

INDEX_SIGNATURE = f"{NOTICE} It is an index page."
_FILTERS = {  # of the table: only the processes with ...
    "failed": "failed tests",
    "not-run": "tests that have not run",
    "changed": "mended, added or dropped tests",
    "uncovered": "paths in no test",
    "missed": "paths not covered, though possible",
    "untested": "flows in no test",
    "warnings": "warnings",
    "unproven": "no proof that they are minimal",
}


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

    process: Process
    link: str  # "" where it has no report
    tag: str
    test: Test
    title: str
    lines: Sequence[str]
    paths: Sequence[str] = ()


def render_index(
    entries: Sequence[Entry], others: Sequence[str], problems: Sequence[str], gone: Sequence[Suite]
) -> str:
    """`others` are the files that belong to no one process, and `problems` concern the run's input.

    `gone` are the stored suites whose processes are no longer there.
    """
    suites = [entry.suite for entry in entries]
    has_results = suites[0].verdicts is not None
    has_changes = bool(gone) or any(suite.changes for suite in suites)
    narrated = [entry.narrated for entry in entries]
    run, entry_of = summary_of(narrated), {id(entry.suite): entry for entry in entries}
    rows = [(entry, _figures([entry.suite])) for entry in entries]
    filters = Counter(name for _, figures in rows for name in figures["has"])
    changes = [*_of_gone(gone), *(item for entry in entries for item in _changes(entry))]
    stray_failures: Sequence[str] = ()
    if has_results:
        problems, stray_failures = [*run.unread, *problems], run.stray_failures
    return template("report/index.html").render(
        title="Test results" if has_results else "Process tests",
        notice=INDEX_SIGNATURE,
        criteria="; ".join(dict.fromkeys(criteria_text(suite.criteria) for suite in suites)),
        facts=_facts(narrated, gone, filters),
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
        changes=changes,
        has_results=has_results,
        has_changes=has_changes,
        rows=rows,
        filters=[(name, text, filters[name]) for name, text in _FILTERS.items() if filters[name]],
        folder=_common_folder(suites),
        total=_figures(suites) | {"changes": _change_totals(suites, gone)},
        others=[(name, _link(name)) for name in others],
        label=label,
        minimality=minimality,
        **STYLE,
    )


def _facts(
    narrated: Sequence[NarratedSuite], gone: Sequence[Suite], filters: Counter[str]
) -> list[tuple[str, str]]:
    """The figures at the top, each with the place on the page that explains it."""
    suites = [each.suite for each in narrated]
    has_results = suites[0].verdicts is not None
    facts = list(zip(run_facts(suites), _views(has_results, filters), strict=True))
    if has_results:
        for caveat in caveats(summary_of(narrated)):
            is_gap = caveat.text.endswith("in no test")
            facts.append((caveat.text, _view(filters, "untested") if is_gap else "problems"))
    if gone or any(suite.changes for suite in suites):
        counts = _change_totals(suites, gone).items()
        text = ", ".join(f"{count:,} {word}" for word, count in counts if count or word != "mended")
        facts.append((text, "changes" if gone else _view(filters, "changed")))
    if warnings := sum(len(suite.process.warnings) for suite in suites):
        facts.append((counted(warnings, "warning"), "only=warnings"))
    return facts


def _change_totals(suites: Sequence[Suite], gone: Sequence[Suite]) -> dict[str, int]:
    """A suite that is as it was may report no changes, and then the kept tests have no total."""
    counts = change_counts(suites, gone)
    if not all(suite.changes for suite in suites):
        del counts["kept"]
    return counts


def _views(has_results: bool, filters: Counter[str]) -> list[str]:
    """For each of `run_facts`, the view of the table that explains it: see index.js."""
    if has_results:
        worst = _view(filters, "failed", "not-run")
        return ["processes", worst, "sort=share&order=ascending"]
    sizes = [f"sort={column}&order=descending" for column in ("tests", "steps", "length")]
    return ["processes", *sizes, _view(filters, "uncovered"), _view(filters, "unproven")]


def _view(filters: Counter[str], *names: str) -> str:
    """The table under the first of these filters that leaves a row, or else all of it."""
    return next((f"only={name}" for name in names if filters[name]), "processes")


def _common_folder(suites: Sequence[Suite]) -> str:
    """That of all the models, with its last slash. The page names it once."""
    folders = [suite.process.source.split("/")[:-1] for suite in suites]
    shared = takewhile(lambda names: len(set(names)) == 1, zip(*folders, strict=False))
    return "".join(f"{names[0]}/" for names in shared)


def _link(name: str) -> str:
    return quote(name, errors="replace")


def _figures(suites: Sequence[Suite]) -> dict[str, Any]:
    """The cells of a row, and under "has" the filters that it passes."""
    uncovered = [lost for suite in suites for lost in suite.uncovered]
    required = sum(len(suite.requirements) for suite in suites)
    left_out = sum(lost.is_over_budget for lost in uncovered)
    impossible = sum(lost.impossible for lost in uncovered)
    paths, tests = all_paths(suites), all_tests(suites)
    changes = change_counts(suites)
    untested = sum(len(untested_flows(suite)) for suite in suites)
    warnings = sum(len(suite.process.warnings) for suite in suites)
    has = {
        "failed": tests[Verdict.FAILED],
        "not-run": tests[Verdict.NOT_RUN] and suites[0].verdicts is not None,
        "changed": changes["mended"] + changes["added"] + changes["dropped"],
        "uncovered": len(uncovered),
        "missed": len(uncovered) - impossible - left_out,
        "untested": untested and suites[0].verdicts is not None,
        "warnings": warnings,
        "unproven": any(not (suite.optimal or suite.is_part) for suite in suites),
    }
    return {
        "has": [name for name, count in has.items() if count],
        "steps": sum(len(test.script) for suite in suites for test in suite.tests),
        "tests": sum(len(suite.tests) for suite in suites),
        "length": sum(suite.steps for suite in suites),
        "required": required,
        "covered": required - len(uncovered),
        "missed": has["missed"],
        "left_out": left_out,
        "impossible": impossible,
        "warnings": warnings,
        "changes": changes,
        "verdicts": {verdict: tests[verdict] for verdict in Verdict} | remark_counts(suites),
        "counted": paths.total(),
        "untested": untested,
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
            items.append(
                _Item(
                    suite.process,
                    entry.link(place=test.id),
                    test.priority,
                    test,
                    title,
                    lines,
                    paths,
                )
            )
    return sorted(items, key=lambda item: RANK[Priority(item.tag)])


def _blocked_and_flaky(entry: Entry) -> Iterator[_Item]:
    for test in entry.suite.tests:
        if (state := state_of(entry.suite, test)) in (BLOCKED, FLAKY):
            title = entry.narrated.titles[test.id]
            link, lines = entry.link(place=test.id), remark_lines(entry.suite, test)
            yield _Item(entry.suite.process, link, state, test, title, lines)


def _changes(entry: Entry) -> Iterator[_Item]:
    if not (changes := entry.suite.changes):
        return
    process = entry.suite.process
    for test, reason in changes.dropped:
        yield _Item(process, entry.link(), "dropped", test, test.title, [reason])
    title = entry.narrated.titles
    tests = {test.id: test for test in entry.suite.tests}
    for test_id, differences in changes.repaired.items():
        test = tests.get(test_id, Test(test_id, ()))
        link = entry.link(place=test_id)
        yield _Item(process, link, "mended", test, title.get(test_id, ""), differences)


def _of_gone(gone: Sequence[Suite]) -> Iterator[_Item]:
    for suite in gone:
        for test in suite.tests:
            yield _Item(suite.process, "", "dropped", test, test.title, [GONE])
