"""What a test run proved: from a runner's results to the required paths that passed."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PureWindowsPath
from typing import NamedTuple

from .model.process import Priority, label
from .model.suite import Failure, Suite, Verdict

# A lookahead, so that matches may overlap and no id hides behind a false one.
_TEST_ID = re.compile("(?=(t[0-9a-f]{7}))")


class Result(NamedTuple):
    name: str
    group: str  # the feature, class or file
    verdict: Verdict
    source: str
    steps: tuple[str, ...] = ()  # those that ran, from a runner that does not list the others
    failure: Failure = Failure()
    passed: int | None = None  # how many lines of the scenario came before the failure


class WordedStep(NamedTuple):
    """An action of a test in words."""

    instruction: str  # as a manual tester reads it
    lines: Sequence[str]  # as the feature file has it, with their keywords


Scenario = Sequence[WordedStep]
Scenarios = Callable[[int, str], Scenario]  # by a suite's position and a test's id


def with_results(
    suites: Sequence[Suite], results: Iterable[Result], scenarios: Scenarios | None = None
) -> tuple[list[Suite], list[Result]]:
    """The suites with verdicts and failures, and the results that match no test."""
    owners: dict[str, list[int]] = {}  # the positions of the suites that have each test id
    for index, suite in enumerate(suites):
        for test in suite.tests:
            owners.setdefault(test.id, []).append(index)
    reported: list[dict[str, list[Result]]] = [{} for _ in suites]
    unmatched = []
    for result in results:
        name = result.name.lower()  # Reqnroll puts a capital after each digit
        ids = [found for found in _TEST_ID.findall(name) if found in owners]
        if not ids:
            unmatched.append(result)
            continue
        test_id = ids[-1]  # a scenario's name ends with its id
        # Processes with the same flow ids have the same test ids; the rest of the name decides.
        clues = {index: _count_clues(suites[index], test_id, result) for index in owners[test_id]}
        for index, count in clues.items():
            if count == max(clues.values()):
                own = _compared(result, partial(scenarios, index, test_id)) if scenarios else result
                reported[index].setdefault(test_id, []).append(own)
    return list(map(_with_verdicts, suites, reported)), unmatched


def _compared(result: Result, scenario: Callable[[], Scenario]) -> Result:
    """A result, with what follows from holding it against the test's scenario."""
    if result.verdict is Verdict.FAILED:
        return result._replace(failure=_located(result, scenario()))
    if result.verdict is Verdict.PASSED and result.steps:
        is_whole = _is_whole(result.steps, scenario())
        return result if is_whole else result._replace(verdict=Verdict.NOT_RUN)
    return result


def _is_whole(ran: Sequence[str], scenario: Scenario) -> bool:
    """A scenario whose steps all passed has still not run if it broke off before its last one."""
    steps = [line for worded in scenario for line in worded.lines]
    return len(ran) >= len(steps) or ran.count(steps[-1]) >= steps.count(steps[-1])


def _located(result: Result, scenario: Scenario) -> Failure:
    """A result gives a step's words or its number, and the scenario the other."""
    step, message, number = result.failure
    if not step:
        if 0 < number <= len(scenario):
            return Failure(scenario[number - 1].instruction, message, number)
        return Failure(f"step {number}" if number else "", message)
    lines = [(at, line) for at, worded in enumerate(scenario, 1) for line in worded.lines]
    # Cucumber's messages give a step without its keyword.
    same = {index: found for index, found in enumerate(lines) if found[1].endswith(step)}
    if result.passed in same:
        same = {result.passed: same[result.passed]}
    if len(set(same.values())) == 1:
        [(at, line)] = set(same.values())
        return Failure(line, message, at)
    # An engine's driver counts the actions of the script.
    return Failure(step, message, number if number <= len(scenario) else 0)


def _with_verdicts(suite: Suite, reported: dict[str, list[Result]]) -> Suite:
    """A test that was run more than once has failed if it failed once."""
    verdicts, failures = {}, {}
    for test in suite.tests:
        results = reported.get(test.id, [])
        if failed := [each.failure for each in results if each.verdict is Verdict.FAILED]:
            verdicts[test.id] = Verdict.FAILED
            failures[test.id] = max(failed, key=lambda failure: sum(map(bool, failure)))
        elif any(each.verdict is Verdict.PASSED for each in results):
            verdicts[test.id] = Verdict.PASSED
        else:
            verdicts[test.id] = Verdict.NOT_RUN
    return replace(suite, verdicts=verdicts, failures=failures)


def _count_clues(suite: Suite, test_id: str, result: Result) -> int:
    """How many of the test's title, its process's name and its file's name a result mentions."""
    title = next(test.title for test in suite.tests if test.id == test_id)
    file_name = PureWindowsPath(suite.process.source).stem  # splits at both kinds of slash
    mentioned = _letters_and_digits(result.group + result.name)
    clues = (title, label(suite.process), file_name)
    return sum(_letters_and_digits(clue) in mentioned for clue in clues)


def _letters_and_digits(text: str) -> str:
    """What is left of a name after any runner has rewritten it."""
    return re.sub(r"[\W_]", "", text).lower()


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
    """How the required paths that tests cover fared, by priority."""
    counts: dict[Priority, Counter[Verdict]] = {priority: Counter() for priority in Priority}
    for suite in suites:
        for number, verdict in path_verdicts(suite).items():
            counts[suite.requirements[number].priority][verdict] += 1
    return counts


def all_paths(suites: Iterable[Suite]) -> Counter[Verdict]:
    return sum(tally(suites).values(), Counter[Verdict]())


def all_tests(suites: Iterable[Suite]) -> Counter[Verdict]:
    return Counter(verdict for suite in suites for verdict in (suite.verdicts or {}).values())
