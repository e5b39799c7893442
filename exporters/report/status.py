"""What the status page says: one page on a test run, however large the project."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from ...core.model.process import RANK, label, one_line
from ...core.model.suite import Failure, Remark, Test, Verdict
from ...core.results import MatrixRow, RequirementState, RunSummary, tally
from ..narrated_suite import NarratedSuite, summary_of
from ..narration.phrases import shortened
from ..narration.results import BLOCKED, FLAKY, caveats, state_of, verdicts_text
from ..narration.summary import counted, criteria_text, passed_text
from .requirements import rows_of, states_text

MAX_LINES, MAX_NAME, MAX_REASON = 5, 50, 120  # of a section, and of the parts of a line


class Section(NamedTuple):
    heading: str
    lines: Sequence[str]


def status_of(narrated: Sequence[NarratedSuite]) -> list[Section]:
    """Of a whole run, or of one suite in it. A section with nothing to say is left out."""
    if not narrated or narrated[0].suite.verdicts is None:
        return []
    run = summary_of(narrated)
    one = narrated[0].suite if len(narrated) < run.processes else None
    rows = rows_of(run, one)
    results = _results(narrated) + ([states_text(rows)] if rows else [])
    if beside := caveats(run, one):
        results.append(f"But: {'; '.join(caveat.text for caveat in beside)}")
    strays = [f"Outside the tests: {_short(text, MAX_REASON)}" for text in run.stray_failures]
    at_risk = [_risk(row) for row in rows if row.state is not RequirementState.PASSED]
    sections = [
        Section("Results", results),
        _section("Failed", [*_tests(narrated, Verdict.FAILED), *strays]),
        _section("Blocked or flaky", [*_tests(narrated, BLOCKED), *_tests(narrated, FLAKY)]),
        _section("Never tested", _never_tested(narrated, run)),
        _section("Requirements at risk", at_risk),
    ]
    return [section for section in sections if section.lines]


def _section(heading: str, lines: list[str]) -> Section:
    if more := len(lines[MAX_LINES:]):
        lines = [*lines[:MAX_LINES], f"and {more:,} more in the report"]
    return Section(heading, lines)


def _short(text: str, limit: int = MAX_NAME) -> str:
    return shortened(one_line(text), limit)


def _names(narrated: Sequence[NarratedSuite]) -> dict[NarratedSuite, str]:
    """That of each process, with its file's where others have the same."""
    names = {each: _short(label(each.suite.process)) for each in narrated}
    uses = Counter(names.values())
    for each, name in names.items():
        if uses[name] > 1:
            names[each] = f"{name} ({_short(PurePath(each.suite.process.source).name)})"
    return names


def _results(narrated: Sequence[NarratedSuite]) -> list[str]:
    suites = [each.suite for each in narrated]
    tests = counted(sum(len(suite.tests) for suite in suites), "test")
    where = f" in {counted(len(suites), 'process')}" if suites[1:] else ""
    levels = [
        f"{level} {paths[Verdict.PASSED]:,} of {paths.total():,}"
        for level, paths in tally(suites).items()
        if paths
    ]
    by_priority = f": {', '.join(levels)}" if levels[1:] else ""
    criteria = "; ".join(dict.fromkeys(criteria_text(suite.criteria) for suite in suites))
    lost = [each for suite in suites for each in suite.uncovered]
    excused = sum(each.impossible or each.forbidden for each in lost)
    basis = f"Required: {_short(criteria, MAX_REASON)}"
    if missed := len(lost) - excused:
        basis += f". Counted as not run: {counted(missed, 'required path')} in no test"
    if excused:
        basis += f". Not counted: {counted(excused, 'impossible or forbidden path')}"
    share = passed_text(suites, "required path") + by_priority
    return [f"{tests}{where}: {verdicts_text(suites)}", share, basis]


def _tests(narrated: Sequence[NarratedSuite], state: str) -> list[str]:
    """A line for each test in a state, by priority."""
    found = [(n, t) for n in narrated for t in n.suite.tests if state_of(n.suite, t) == state]
    found.sort(key=lambda pair: RANK[pair[1].priority])
    names = _names(narrated)
    return [f"{names[each]}: {_test(each, test, state)}" for each, test in found]


def _test(narrated: NarratedSuite, test: Test, state: str) -> str:
    suite = narrated.suite
    failure, remark = suite.failures.get(test.id, Failure()), suite.remarks.get(test.id, Remark())
    name = _short(narrated.titles[test.id])
    parts = [f"{name} ({test.reference}, {test.priority}) {state}"]
    if failure.number:
        parts[0] += f" at step {failure.number}"
    if reason := failure.message or remark.reason or failure.step:
        parts[0] += f": {_short(reason, MAX_REASON)}"
    for word, text in (("Tester", remark.tester), ("Defect", remark.defect)):
        if text:
            parts.append(f"{word}: {_short(text)}")
    return " · ".join(parts)


def _never_tested(narrated: Sequence[NarratedSuite], run: RunSummary) -> list[str]:
    """The models and processes with no test, then those with the most important paths not run."""
    lines = [f"Could not be read: {_short(error, MAX_REASON)}" for error in run.unread]
    waiting = []
    for each, name in _names(narrated).items():
        suite = each.suite
        paths = {level: count[Verdict.NOT_RUN] for level, count in tally([suite]).items()}
        tests = Counter((suite.verdicts or {}).values())[Verdict.NOT_RUN]
        if not suite.tests:
            lines.append(f"{name}: no test")
        elif tests or any(paths.values()):
            line = f"{name}: {tests:,} of {counted(len(suite.tests), 'test')} not run"
            if levels := [f"{count:,} {level}" for level, count in paths.items() if count]:
                line += f"; paths not run: {', '.join(levels)}"
            waiting.append((list(paths.values()), line))
    return lines + [line for _, line in sorted(waiting, key=lambda item: item[0], reverse=True)]


def _risk(row: MatrixRow) -> str:
    name = _short(f"{row.requirement.key} {row.requirement.name}", MAX_REASON)
    if not row.tests:
        return f"{name}: {row.state}"
    verdicts = Counter(each.verdict for each in row.tests)
    counts = ", ".join(f"{verdicts[each]:,} {each}" for each in Verdict if verdicts[each])
    return f"{name}: {row.state} (tests: {counts})"
