"""Hold a result against its test's steps: whether all of them ran, and which one failed."""

from collections.abc import Callable, Sequence

from ..model.suite import Failure, Test, Verdict
from .result import Result, Scenario


def compared(result: Result, test: Test, scenario: Callable[[], Scenario] | None) -> Result:
    """A result, with what follows from its test. The `scenario` is worded only if it is needed."""
    if result.verdict is Verdict.FAILED and scenario:
        return result._replace(failure=_located(result, scenario()))
    if result.verdict is not Verdict.PASSED:
        return result
    if result.numbers and not _has_every_number(result.numbers, len(test.script)):
        return _incomplete(result, f"Its result does not have all of its {len(test.script)} steps.")
    if result.steps and scenario and not _is_whole(result.steps, scenario()):
        return _incomplete(result, "It broke off before its last step.")
    return result


def _incomplete(result: Result, reason: str) -> Result:
    remark = result.remark._replace(flaky=False, reason=reason)
    return result._replace(verdict=Verdict.NOT_RUN, remark=remark, was_tried=True)


def _has_every_number(numbers: Sequence[int], last: int) -> bool:
    """A single row, for the last step, stands for the whole test."""
    return set(numbers) == {last} or set(numbers) >= set(range(1, last + 1))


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
        if number != at and 0 < number <= len(scenario):  # a brief line plays several actions
            return Failure(scenario[number - 1].instruction, message, number)
        return Failure(line, message, at)
    # An engine's driver counts the actions of the script.
    return Failure(step, message, number if number <= len(scenario) else 0)
