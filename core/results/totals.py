"""From the verdicts of tests to those of required paths, and to the figures of a run."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..model.callees import in_callees
from ..model.process import Priority, label
from ..model.suite import Suite, Verdict
from .matrix import MatrixRow, matrix


class RunSummary(NamedTuple):
    """How many required paths passed, with all that this share does not show."""

    passed: int
    required: int  # without the impossible and the forbidden ones
    flows: int
    untested_flows: int  # in no test
    processes: int
    untested_processes: tuple[str, ...]
    unread: tuple[str, ...]  # the error for each model that could not be used
    stray_failures: tuple[str, ...]  # those that belong to no test, in words
    is_part: bool
    matrix: tuple[MatrixRow, ...] = ()
    is_sample: bool = False  # some process has more required paths than are listed


def summarise(
    suites: Sequence[Suite], unread: Sequence[str] = (), stray_failures: Sequence[str] = ()
) -> RunSummary:
    paths = all_paths(suites)
    return RunSummary(
        passed=paths[Verdict.PASSED],
        required=paths.total(),
        flows=sum(len(suite.process.flows) for suite in suites),
        untested_flows=sum(len(untested_flows(suite)) for suite in suites),
        processes=len(suites),
        untested_processes=tuple(label(suite.process) for suite in suites if not suite.tests),
        matrix=matrix(suites),
        unread=tuple(unread),
        stray_failures=tuple(stray_failures),
        is_part=any(suite.is_part for suite in suites),
        is_sample=any(suite.criteria.sampled for suite in suites),
    )


def untested_flows(suite: Suite) -> tuple[str, ...]:
    """Those of a callee belong to its own suite."""
    taken = {flow for test in suite.tests for flow in test.edges} | in_callees(suite.process)
    return tuple(flow.id for flow in suite.process.flows if flow.id not in taken)


def path_verdicts(suite: Suite) -> dict[int, Verdict]:
    """A covered path passed if one of its tests did; else it failed if one of them did."""
    of_test = suite.verdicts or {}
    of_path: dict[int, Verdict] = {}
    for verdict in (Verdict.NOT_RUN, Verdict.FAILED, Verdict.PASSED):  # the later overwrites
        for test in suite.tests:
            if of_test.get(test.id, Verdict.NOT_RUN) is verdict:
                of_path |= dict.fromkeys(test.covers, verdict)
    return of_path


def failed_paths(suite: Suite) -> dict[str, list[int]]:
    """By the id of each failed test, those of its paths that no other test has passed."""
    verdicts = path_verdicts(suite)
    return {
        test.id: [number for number in test.covers if verdicts[number] is Verdict.FAILED]
        for test in suite.tests
        if test.id in suite.failures
    }


def tally(suites: Iterable[Suite]) -> dict[Priority, Counter[Verdict]]:
    """How the required paths fared, by priority.

    One that is in no test has not run, and is left out only if it is impossible or forbidden.
    """
    counts: dict[Priority, Counter[Verdict]] = {priority: Counter() for priority in Priority}
    for suite in suites:
        verdicts = path_verdicts(suite)
        excused = {
            lost.requirement for lost in suite.uncovered if lost.impossible or lost.forbidden
        }
        for number, path in enumerate(suite.requirements):
            if number in verdicts or path not in excused:
                counts[path.priority][verdicts.get(number, Verdict.NOT_RUN)] += 1
    return counts


def all_paths(suites: Iterable[Suite]) -> Counter[Verdict]:
    return sum(tally(suites).values(), Counter[Verdict]())


def all_tests(suites: Iterable[Suite]) -> Counter[Verdict]:
    return Counter(verdict for suite in suites for verdict in (suite.verdicts or {}).values())
