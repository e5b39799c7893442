"""The traceability matrix: each of the product's requirements, with its tests and their results."""

from collections import defaultdict
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from ..model.process import ProductRequirement
from ..model.suite import Suite, Test, Verdict
from ..model.traces import elements_passed, in_key_order, keys_in, traced_elements, traces_of


class RequirementState(StrEnum):
    """From the greatest risk to the least."""

    FAILED = "failed"
    NO_TEST = "no test"
    NOT_RUN = "not run"
    INCOMPLETE = "incomplete"  # no test failed and some passed, but more is to be tested
    PASSED = "passed"
    HAS_TESTS = "has tests"  # there are no results yet


class TracedTest(NamedTuple):
    suite: Suite
    test: Test

    @property
    def verdict(self) -> Verdict | None:
        verdicts = self.suite.verdicts
        return None if verdicts is None else verdicts.get(self.test.id, Verdict.NOT_RUN)


class MatrixRow(NamedTuple):
    requirement: ProductRequirement
    tests: tuple[TracedTest, ...]
    state: RequirementState


def matrix(suites: Sequence[Suite]) -> tuple[MatrixRow, ...]:
    """A row for each key, in their order. A key means the same in all the models of a run."""
    described: dict[str, ProductRequirement] = {}
    tests: dict[str, list[TracedTest]] = defaultdict(list)
    keys: set[str] = set()
    with_gaps: set[str] = set()
    for suite in suites:
        for requirement in suite.process.product_requirements:
            described.setdefault(requirement.key, requirement)
        if not (own := keys_in(suite.process)):
            continue
        keys |= own
        with_gaps |= _keys_with_gaps(suite)
        traces = traces_of(suite.process, suite.tests)
        for test in suite.tests:
            for key in traces[test.id]:
                tests[key].append(TracedTest(suite, test))
    is_part = any(suite.is_part for suite in suites)
    return tuple(
        MatrixRow(
            described.get(key, ProductRequirement(key)),
            tuple(tests[key]),
            _state(tests[key], has_gap=is_part or key in with_gaps),
        )
        for key in in_key_order([*keys, *described])
    )


def _keys_with_gaps(suite: Suite) -> set[str]:
    """Those of the elements that are in no test."""
    if not suite.tests:
        return keys_in(suite.process)
    untested = traced_elements(suite.process)
    for test in suite.tests:
        for element in elements_passed(suite.process, test):
            untested.pop(element, None)
    return {key for keys in untested.values() for key in keys}


def _state(tests: Sequence[TracedTest], has_gap: bool) -> RequirementState:
    verdicts = {each.verdict for each in tests}
    if not tests:
        return RequirementState.NO_TEST
    if verdicts == {None}:
        return RequirementState.HAS_TESTS
    if Verdict.FAILED in verdicts:
        return RequirementState.FAILED
    if Verdict.PASSED not in verdicts:
        return RequirementState.NOT_RUN
    is_whole = verdicts == {Verdict.PASSED} and not has_gap
    return RequirementState.PASSED if is_whole else RequirementState.INCOMPLETE
