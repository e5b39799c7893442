"""What a test run proved: from a runner's results to the required paths that passed.

When in doubt, nothing passed. `matching` finds each result's test, `steps` checks that all of it
ran, `attempts` chooses among several results, and `totals` adds up.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from ..model.suite import Remark, Suite, Verdict
from .attempts import counting
from .matching import Matcher, Mismatch, Unmatched
from .matrix import MatrixRow, RequirementState
from .result import Result, Scenario, WordedStep
from .steps import compared
from .totals import (
    RunSummary,
    all_paths,
    all_tests,
    failed_paths,
    path_verdicts,
    summarise,
    tally,
    untested_flows,
)

__all__ = [
    "MatrixRow",
    "Mismatch",
    "RequirementState",
    "Result",
    "RunSummary",
    "Scenario",
    "Unmatched",
    "WordedStep",
    "all_paths",
    "all_tests",
    "failed_paths",
    "path_verdicts",
    "stray_failures",
    "summarise",
    "tally",
    "untested_flows",
    "with_results",
]

Scenarios = Callable[[int, str], Scenario]  # by a suite's position and a test's id

_OUTDATED = Remark(reason="Its result is for another revision.")


def with_results(
    suites: Sequence[Suite], results: Iterable[Result], scenarios: Scenarios | None = None
) -> tuple[list[Suite], list[Unmatched]]:
    """The suites with verdicts, failures and remarks, and the results that count for no test."""
    matcher = Matcher(suites)
    reported: list[dict[str, list[Result]]] = [{} for _ in suites]
    unmatched = []
    for result in results:
        found = matcher.match(result)
        if isinstance(found, Unmatched):
            unmatched.append(found)
            continue
        position, test = found
        scenario = partial(scenarios, position, test.id) if scenarios else None
        reported[position].setdefault(test.id, []).append(compared(result, test, scenario))
    for result, why, nearest in unmatched:
        if nearest and why is Mismatch.OTHER_REVISION:
            outdated = result._replace(verdict=Verdict.NOT_RUN, remark=_OUTDATED)
            reported[nearest.position].setdefault(nearest.test.id, [outdated])
    return list(map(_with_verdicts, suites, reported)), unmatched


def _with_verdicts(suite: Suite, reported: dict[str, list[Result]]) -> Suite:
    verdicts = {test.id: Verdict.NOT_RUN for test in suite.tests}
    failures, remarks = {}, {}
    for test in suite.tests:
        if test.id not in reported:
            continue
        result = counting(reported[test.id])
        verdicts[test.id] = result.verdict
        if result.verdict is Verdict.FAILED:
            failures[test.id] = result.failure
        if any(result.remark):
            remarks[test.id] = result.remark
    return replace(suite, verdicts=verdicts, failures=failures, remarks=remarks)


def stray_failures(unmatched: Iterable[Unmatched]) -> list[Result]:
    """The failures that belong to no test, such as that of a hook for the whole run."""
    by_name: dict[tuple[str, str], list[Result]] = {}
    for result, why, _ in unmatched:
        if why is not Mismatch.OTHER_REVISION:
            by_name.setdefault((result.group, result.name), []).append(result)
    latest = [counting(by_name[name]) for name in sorted(by_name)]
    return [result for result in latest if result.verdict is Verdict.FAILED]
