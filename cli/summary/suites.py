"""What `generate` prints: each suite in detail, or the run in short."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from ...core.model.process import Priority
from ...core.model.suite import Changes, Suite
from ...core.planning.requirements import why_sampled
from ...core.results import untested_flows
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.phrases import path_text
from ...exporters.narration.summary import (
    counted,
    covered_text,
    criteria_text,
    minimality,
    size_facts,
)
from ...exporters.report.totals import GONE, changes_text, run_facts
from ..console import process_text, say, warning_text
from .budget import print_spending
from .data import data_summary
from .listing import DETAILED, Listing

LONG_TEST = 50  # flows
MAX_PROCESSES = 8  # of which each still gets a line in a short summary
MAX_CODES = 5


def print_suites(
    narrated: Sequence[NarratedSuite], listing: Listing, gone: Sequence[Suite]
) -> None:
    if listing.is_short:
        _print_in_short(narrated, listing, gone)
    else:
        for each in narrated:
            _print_in_detail(each, listing)
        for line in _of_gone(gone):
            say(line)
        if len(narrated) > 1:
            _print_total([each.suite for each in narrated])
    if narrated and (spending := narrated[0].suite.spending):
        print_spending(spending, [each.suite for each in narrated])


def _print_in_detail(narrated: NarratedSuite, listing: Listing) -> None:
    suite = narrated.suite
    say(process_text(suite.process), bold=True)
    say(f"  {_size(suite)} (longest test {_longest(suite)}), {minimality(suite)}")
    say(f"  {covered_text(suite)}: {criteria_text(suite.criteria)}")
    for line in _advice([suite]):
        say(f"  {line}")
    if suite.changes:
        _print_changes(narrated, suite.changes, listing)
    listing.print(_uncovered(suite, is_impossible=False))
    listing.print(_uncovered(suite, is_impossible=True))
    listing.print(_warnings(suite))
    listing.print([warning_text(suite.process, hint) for hint in suite.process.hints], colour=None)


def _print_changes(narrated: NarratedSuite, changes: Changes, listing: Listing) -> None:
    suite, title = narrated.suite, narrated.titles
    say(f"  {changes_text([suite])}; {_saving([suite])}")
    if any(edit := changes.edit):
        say(
            f"  the edit has added {counted(len(edit.added), 'element')}, changed "
            f"{len(edit.changed)} and removed {len(edit.removed)}; "
            f"it touches {counted(len(changes.touched), 'test')}"
        )
    # Each of these needs a tester's attention, so none is left out.
    for line in [*_dropped(suite), *_mended(narrated)]:
        say(f"  {line}")
    lines = [f"added {test_id} {title[test_id]}" for test_id in changes.added]
    lines += [f"kept {test_id} {title[test_id]}" for test_id in changes.kept]
    listing.print(lines, colour=None)


def _print_in_short(
    narrated: Sequence[NarratedSuite], listing: Listing, gone: Sequence[Suite]
) -> None:
    suites = [each.suite for each in narrated]

    def of_all(lines_of: Callable[[Suite], list[str]]) -> list[str]:
        return [f"{process_text(s.process)}: {line}" for s in suites for line in lines_of(s)]

    if len(suites) <= MAX_PROCESSES:
        for suite in suites:
            facts = f"{_size(suite)}, {minimality(suite)}, {covered_text(suite)}"
            say(f"{process_text(suite.process)}: {facts}")
    if gone or any(suite.changes for suite in suites):
        say(f"Tests: {changes_text(suites, gone)}; {_saving(suites)}", bold=True)
        lines = _of_gone(gone) + of_all(_dropped)
        for each in narrated:
            lines += [f"{process_text(each.suite.process)}: {line}" for line in _mended(each)]
        # A second run, with --verbose, may find nothing left to mend.
        listing._replace(limit=DETAILED if listing.page else None).print(lines, colour=None)
    missed = of_all(lambda suite: _uncovered(suite, is_impossible=False))
    impossible = of_all(lambda suite: _uncovered(suite, is_impossible=True))
    if missed or impossible:
        where = counted(sum(map(_has_gaps, suites)), "process")
        blame = f"; the guards make {len(impossible):,} impossible" if impossible else ""
        total = counted(len(missed) + len(impossible), "required path")
        say(f"{total} not covered, in {where}{blame}", bold=True)
        listing.print(missed + impossible)
    if warnings := [line for suite in suites for line in _warnings(suite)]:
        where = counted(sum(bool(suite.process.warnings) for suite in suites), "process")
        say(f"{counted(len(warnings), 'warning')}, in {where}: {_codes(suites)}", bold=True)
        listing.print(warnings)
    if hints := sum(len(suite.process.hints) for suite in suites):
        say(f"{counted(hints, 'hint')}, which the reports and `priopath check` show")
    _print_total(suites)
    for line in _advice(suites):
        say(f"  {line}")


def _has_gaps(suite: Suite) -> bool:
    return any(not lost.is_over_budget for lost in suite.uncovered)


def _print_total(suites: Sequence[Suite]) -> None:
    say(f"In all: {', '.join(run_facts(suites))}", bold=True)


def _size(suite: Suite) -> str:
    return ", ".join(size_facts(suite))


def _longest(suite: Suite) -> int:
    return max((len(test.edges) for test in suite.tests), default=0)


def _advice(suites: Sequence[Suite]) -> Iterator[str]:
    for suite in suites:
        if suite.criteria.sampled:
            yield f"{process_text(suite.process)}: {why_sampled(suite.criteria)}"
    levels = [s.criteria for s in suites if s.criteria.ptl_given]
    partial = [each for each in levels if not all(map(each.depth, Priority))]
    given = dict.fromkeys(f"--tdl {c.tdl_text}" if c.depths else f"--ptl {c.ptl}" for c in partial)
    if given and (untested := sum(len(untested_flows(suite)) for suite in suites)):
        flows = counted(sum(len(suite.process.flows) for suite in suites), "flow")
        yield f"{' or '.join(given)} leaves {untested:,} of {flows} in no test."
    if suites and suites[0].spending:
        return
    yield from data_summary(suites)
    if any(_longest(suite) > LONG_TEST and suite.criteria.max_steps is None for suite in suites):
        yield "Long tests are slow to run by hand; --max-steps N sets a limit."


def _saving(suites: Sequence[Suite]) -> str:
    flows = sum(max(0, s.steps - s.changes.fresh_length) for s in suites if s.changes)
    return f"starting afresh would save {counted(flows, 'flow')}"


def _dropped(suite: Suite) -> list[str]:
    dropped = suite.changes.dropped if suite.changes else ()
    return [f"dropped {test.id} {test.title}: {reason}" for test, reason in dropped]


def _of_gone(gone: Sequence[Suite]) -> list[str]:
    return [
        f"{process_text(suite.process)}: dropped {test.id} {test.title}: {GONE}"
        for suite in gone
        for test in suite.tests
    ]


def _mended(narrated: NarratedSuite) -> list[str]:
    repaired = narrated.suite.changes.repaired if narrated.suite.changes else {}
    return [
        f"mended {test_id} {narrated.titles[test_id]}: {'; '.join(differences)}"
        for test_id, differences in repaired.items()
    ]


def _uncovered(suite: Suite, is_impossible: bool) -> list[str]:
    lines = []
    for path, reason, impossible, _, is_over_budget in suite.uncovered:
        if impossible == is_impossible and not is_over_budget:
            text = path_text(suite.process, path.edges, path.node)
            lines.append(f"{'impossible' if impossible else 'not covered'}: {text}: {reason}")
    return lines


def _warnings(suite: Suite) -> list[str]:
    return [warning_text(suite.process, warning) for warning in suite.process.warnings]


def _codes(suites: Sequence[Suite]) -> str:
    codes = Counter(warning.code for suite in suites for warning in suite.process.warnings)
    usual = ", ".join(f"{count:,} {code}" for code, count in codes.most_common(MAX_CODES))
    return usual + (" and others" if len(codes) > MAX_CODES else "")
