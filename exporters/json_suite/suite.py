"""The entry of a suite: its process, with the tests and what they cover."""

from collections.abc import Mapping
from datetime import date

import msgspec

from ...core import json_format as entries
from ...core.json_format import copy_as, copy_each
from ...core.metrics import metrics
from ...core.model.effort import MINUTES, Spending
from ...core.model.script import Consequence, Datum, ScriptStep
from ...core.model.suite import Changes, Criteria, Data, MutationScore, Remark, Suite, Test
from ...core.results import path_verdicts, untested_flows
from ..narrated_suite import NarratedSuite
from ..settings import Settings
from .process import process_entry


def suite_entry(narrated: NarratedSuite, settings: Settings) -> entries.SuiteEntry:
    suite = narrated.suite
    return copy_as(
        entries.SuiteEntry,
        suite,
        **msgspec.structs.asdict(process_entry(suite.process)),
        criteria=_criteria(suite.criteria),
        inputs=copy_as(entries.InputsEntry, suite.inputs) if any(suite.inputs) else None,
        automation=suite.automation and copy_as(entries.AutomationEntry, suite.automation),
        retired=copy_each(entries.RetiredEntry, suite.retired),
        # The default is left out only if it is the very same object.
        minutes=MINUTES if suite.minutes == MINUTES else suite.minutes,
        wording=settings.wording,
        language=settings.language.code,
        tests=tuple(_test(narrated, test) for test in suite.tests),
        requirements=_requirements(suite),
        mutants=_mutation_score(suite.mutants),
        metrics=metrics(suite),
        changes=suite.changes and _changes(suite.changes),
        budget=suite.spending and _budget(suite.spending),
        untested_edges=None if suite.verdicts is None else untested_flows(suite),
    )


def _criteria(criteria: Criteria) -> entries.CriteriaEntry:
    depths, sampled = dict(criteria.depths), criteria.sampled or msgspec.UNSET
    return copy_as(entries.CriteriaEntry, criteria, depths=depths, sampled=sampled)


def _test(narrated: NarratedSuite, test: Test) -> entries.TestEntry:
    suite, title = narrated.suite, narrated.titles[test.id]
    failure, remark = suite.failures.get(test.id), suite.remarks.get(test.id, Remark())
    return copy_as(
        entries.TestEntry,
        test,
        title=title,
        traces=narrated.traces[test.id] or None,
        data=tuple(map(_data, test.data)),
        script=tuple(map(_step, test.script)),
        needs=copy_each(entries.NeedEntry, test.needs),
        verdict=suite.verdicts[test.id] if suite.verdicts else None,
        failure=failure and copy_as(entries.FailureEntry, failure),
        **{key: value for key, value in remark._asdict().items() if value},
    )


def _data(data: Data) -> entries.DataEntry:
    return entries.DataEntry(data.step, *_values_and_dates(data.values))


def _step(step: ScriptStep) -> entries.StepEntry:
    """Steps and their consequences are most of the file, so they do without the slower copy_as."""
    data, dates = _values_and_dates(step.data)
    return entries.StepEntry(
        action=step.action,
        element=step.element,
        process=step.process,
        instance=step.instance,
        on=step.on,
        held=step.held,
        remaining=step.remaining,
        instance_counts=dict(step.instance_counts) or None,
        correlation_key=step.correlation_key,
        data=data,
        dates=dates,
        choices=step.choices,
        then=tuple(map(_consequence, step.then)),
        waiting=step.waiting,
        flows=step.flows,
        needs=copy_each(entries.NeedEntry, step.needs),
    )


def _consequence(consequence: Consequence) -> entries.ConsequenceEntry:
    element, data, fails, entering = consequence
    return entries.ConsequenceEntry(element, *_values_and_dates(data), fails, entering)


def _values_and_dates(data: Mapping[str, Datum]) -> tuple[dict[str, Datum], tuple[str, ...]]:
    """The values with each date as text, and the paths of those dates."""
    if not data:
        return {}, ()
    dates: list[str] = []
    values = {name: _without_dates(value, name, dates) for name, value in data.items()}
    return values, tuple(dates)


def _without_dates(value: Datum, path: str, dates: list[str]) -> Datum:
    if isinstance(value, date):
        dates.append(path)
        return value.isoformat()
    if isinstance(value, dict):
        return {key: _without_dates(item, f"{path}.{key}", dates) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_dates(item, f"{path}.{at}", dates) for at, item in enumerate(value)]
    return value


def _requirements(suite: Suite) -> entries.RequirementsEntry:
    verdicts = {} if suite.verdicts is None else path_verdicts(suite)
    return entries.RequirementsEntry(
        total=len(suite.requirements),
        covered=len(suite.requirements) - len(suite.uncovered),
        uncovered=tuple(
            copy_as(entries.UncoveredEntry, lost, **lost.requirement._asdict())
            for lost in suite.uncovered
        ),
        paths=tuple(
            copy_as(entries.PathEntry, path, verdict=verdicts.get(number))
            for number, path in enumerate(suite.requirements)
        ),
    )


def _budget(spending: Spending) -> entries.BudgetEntry:
    return copy_as(
        entries.BudgetEntry,
        spending,
        limit=spending.budget.limit,
        unit="seconds" if spending.budget.is_time else "actions",
        chosen=copy_as(entries.CoverageEntry, spending.chosen),
        bound=copy_as(entries.CoverageEntry, spending.bound),
        further=copy_each(entries.CoverageEntry, spending.further),
    )


def _mutation_score(score: MutationScore) -> entries.MutationScoreEntry:
    unexposed = copy_each(entries.MutantEntry, score.surviving)
    return entries.MutationScoreEntry(score.total, score.total - len(unexposed), unexposed)


def _changes(changes: Changes) -> entries.ChangesEntry:
    added, changed, removed = changes.edit
    return copy_as(
        entries.ChangesEntry,
        changes,
        repaired=tuple(changes.repaired),
        dropped=tuple(copy_as(entries.DroppedEntry, t, reason=why) for t, why in changes.dropped),
        repairs=dict(changes.repaired),
        edit=entries.EditEntry(added, changed, tuple(removed)),
        removed_names=tuple(removed.values()),
        changed_values=copy_each(entries.ChangedValueEntry, changes.changed_values),
    )
