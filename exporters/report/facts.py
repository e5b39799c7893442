"""The few figures at the top of the report, each with what it means."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.model.suite import Criteria, Criterion, Suite
from ...core.results import RunSummary
from ..metric_labels import LABELS
from ..narration.results import caveats, verdicts_text
from ..narration.summary import (
    counted,
    covered_text,
    criteria_text,
    minimality,
    passed_text,
    required_noun,
    size_facts,
)
from .gaps import GapGroup


class Fact(NamedTuple):
    text: str
    meaning: str
    tab: str = "metrics"  # where to read more
    style: str = ""


def facts_of(suite: Suite, gaps: Sequence[GapGroup], run: RunSummary) -> list[Fact]:
    tests, steps, length = size_facts(suite)
    size = [
        Fact(tests, LABELS["tests"].meaning, "tests"),
        Fact(steps, "Each is one thing that the tester does.", "tests"),
        Fact(length, LABELS["steps"].meaning),
    ]
    noun = required_noun(suite.criteria)
    lacking = [
        Fact(f"{counted(len(found), noun)} {kind.name}", kind.meaning, "gaps", kind.style)
        for kind, found in gaps
    ]
    required = _required(suite.criteria)
    if suite.verdicts is None:
        covered = Fact(covered_text(suite), f"{required} It is covered if some test takes it.")
        return [*size, covered, *lacking, Fact(minimality(suite), _minimality_meaning(suite))]
    meaning = "It has passed if one of its tests has. Impossible and forbidden ones do not count."
    verdicts = Fact(
        f"{tests}: {verdicts_text([suite])}",
        "A flaky test has passed after a failed attempt. A blocked one has not run.",
        "tests",
    )
    beside = [
        Fact(each.text, each.meaning, style="failed" if each.is_failure else "missed")
        for each in caveats(run, suite)
    ]
    return [verdicts, Fact(passed_text([suite], noun), f"{required} {meaning}"), *lacking, *beside]


def _required(criteria: Criteria) -> str:
    unit = "decisions" if criteria.collapse else "flows"
    if criteria.criterion is Criterion.NODES:
        what = "A required node is a task, a gateway or an event"
    elif criteria.criterion is Criterion.PRIME:
        what = "A required path is a longest way through the model that repeats no node"
    elif criteria.depths:
        what = f"A required path is up to as many {unit} in a row as the depth of its first flow"
    elif criteria.tdl == 1:
        what = "A required path is a single flow"
    else:
        what = f"A required path is up to {criteria.tdl} {unit} in a row"
    verb = "made" if criteria.sampled else "asked"
    return f"This suite was {verb} for {criteria_text(criteria)}. {what}."


def _minimality_meaning(suite: Suite) -> str:
    if suite.spending:
        return "The best choice covers most high paths, then medium, then low, in the least time."
    if suite.is_part:
        return "--changed has left out the tests that do not pass through the edit."
    if suite.criteria.sampled:
        return "The paths beyond the sample are not counted, and may be in no test."
    if not suite.optimal:
        return "A shorter suite may exist, but none that takes fewer flows than this."
    if suite.has_kept_tests:
        return "No suite that has the kept tests covers the same in fewer flows."
    return "No suite covers the same in fewer flows."
