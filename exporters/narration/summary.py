"""The few sentences that describe a suite, wherever it is shown."""

from collections.abc import Sequence

from ...core.metrics import percent
from ...core.model.process import Priority, one_line
from ...core.model.suite import Criteria, Criterion, Failure, Suite, Verdict
from ...core.planning.requirements import adds_other_flows
from ...core.results import all_paths
from .budget import proof_text

_LEVELS = {
    Priority.HIGH: "high-priority ",
    Priority.MEDIUM: "high- and medium-priority ",
    Priority.LOW: "",
}


def counted(number: int, noun: str) -> str:
    plural = "es" if noun.endswith("s") else "s"
    return f"{number:,} {noun}{'' if number == 1 else plural}"


def criteria_text(criteria: Criteria) -> str:
    return ("only a sample of " if criteria.sampled else "") + _asked_for(criteria)


def _asked_for(criteria: Criteria) -> str:
    level = _LEVELS[criteria.ptl]
    if criteria.criterion is Criterion.NODES:
        return "all nodes" if adds_other_flows(criteria) else f"all {level}nodes"
    rest = ", and every other flow" if adds_other_flows(criteria) else ""
    if criteria.criterion is Criterion.PRIME:
        return f"the prime paths through all {level}flows{rest}"
    unit = ", counted in decisions" if criteria.collapse else ""
    if criteria.depths:
        parts = [f"{each}-priority flows to depth {depth}" for each, depth in criteria.depths]
        return f"all {', '.join(parts)}{unit}"
    return f"all {level}flows to depth {criteria.tdl}{unit}{rest}"


def size_facts(*suites: Suite) -> list[str]:
    """The tests, their steps for the tester, and their length: the flows that they take."""
    tests = [test for suite in suites for test in suite.tests]
    steps, length = sum(len(test.script) for test in tests), sum(len(test.edges) for test in tests)
    return [counted(len(tests), "test"), counted(steps, "step"), f"{counted(length, 'flow')} long"]


def minimality(suite: Suite) -> str:
    if suite.spending:
        return proof_text(suite.spending)
    if suite.is_part:
        return "only those that the edit touches"
    if suite.criteria.sampled:
        return "incomplete, as the required paths are too many to list"
    if not suite.optimal:
        return f"not proven minimal (at least {counted(suite.lower_bound, 'flow')})"
    if suite.has_kept_tests:
        return "proven minimal beside the kept tests"
    return "proven minimal"


def failed_step(failure: Failure) -> str:
    """Nothing if the result does not tell."""
    number = f"Step {failure.number}" if failure.number else ""
    return ", ".join(filter(None, (number, one_line(failure.step))))


def required_noun(criteria: Criteria) -> str:
    return "node" if criteria.criterion is Criterion.NODES else "path"


def covered_text(*suites: Suite) -> str:
    total = sum(len(suite.requirements) for suite in suites)
    covered = total - sum(len(suite.uncovered) for suite in suites)
    kind = "listed" if any(suite.criteria.sampled for suite in suites) else "required"
    noun = f"{kind} {required_noun(suites[0].criteria)}"
    return f"{covered:,} of {counted(total, noun)} covered"


def passed_text(suites: Sequence[Suite], noun: str) -> str:
    paths = all_paths(suites)
    passed, total = paths[Verdict.PASSED], paths.total()
    is_sample = any(suite.criteria.sampled for suite in suites)
    share = "only a sample of all" if is_sample else f"{percent(passed, total):g}%"
    return f"{passed:,} of {counted(total, noun)} passed ({share})"
