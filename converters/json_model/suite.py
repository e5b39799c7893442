"""A stored suite from its entry: see docs/json.md."""

import re
from dataclasses import replace
from typing import Any

from ...core import json_format as entries
from ...core.diagnostics import Diagnostic, LeftOut
from ...core.json_format import copy_as, copy_each
from ...core.keep.migration import is_from_earlier_release
from ...core.model.effort import Budget, Coverage, Spending
from ...core.model.geometry import Box
from ...core.model.process import Priority
from ...core.model.script import Consequence, ManualPrecondition, ScriptStep
from ...core.model.suite import (
    NO_INPUTS,
    Automation,
    ChangedValue,
    Changes,
    Criteria,
    Data,
    Edit,
    Inputs,
    Mutant,
    MutationScore,
    Requirement,
    Retired,
    Suite,
    Test,
    Uncovered,
)
from ..rich_text import plain_text
from ..secrets.process import without_secrets
from .data import data_of
from .process import read_process
from .shapes import ShapeError, read_each

# Releases 0.1 and 0.2 say only in its reason that the user's own limits forbid a path.
_FORBIDDEN = re.compile(r"the rules forbid it|the shortest test for it .* --max-steps is")


def read_suite(entry: entries.SuiteEntry) -> Suite:
    score = entry.mutants or entries.MutationScoreEntry()
    suite = copy_as(
        Suite,
        entry,
        process=replace(
            read_process(entry),
            diagnostics=tuple(map(_diagnostic, (*entry.warnings, *(entry.hints or ())))),
        ),
        criteria=_criteria(entry.criteria),
        inputs=copy_as(Inputs, entry.inputs) if entry.inputs else NO_INPUTS,
        changes=entry.changes and _changes(entry.changes),
        automation=entry.automation and copy_as(Automation, entry.automation),
        spending=entry.budget and _spending(entry.budget, entry.minutes),
        retired=copy_each(Retired, entry.retired),
        tests=read_each("tests", entry.tests, _test),
        requirements=copy_each(Requirement, entry.requirements.paths),
        uncovered=tuple(map(_uncovered, entry.requirements.uncovered)),
        mutants=copy_as(MutationScore, score, surviving=copy_each(Mutant, score.surviving)),
    )
    _check_references(suite)
    return _in_plain_text(suite) if is_from_earlier_release(suite) else suite


def _diagnostic(entry: entries.WarningEntry) -> Diagnostic:
    left_out = None
    if known := entry.left_out:
        left_out = copy_as(LeftOut, known, box=known.box and Box(*known.box))
    return copy_as(Diagnostic, entry, left_out=left_out)


def _criteria(entry: entries.CriteriaEntry) -> Criteria:
    given = entry.depths or {}
    depths = tuple((level, given[level]) for level in Priority if level in given)
    sampled = entry.sampled is True
    return copy_as(Criteria, entry, ptl_given=entry.ptl_given, depths=depths, sampled=sampled)


def _in_plain_text(suite: Suite) -> Suite:
    """Releases 0.1 and 0.2 stored documentation with its markup."""
    process = suite.process
    nodes = [replace(node, documentation=_plain(node.documentation)) for node in process.nodes]
    process = replace(process, nodes=tuple(nodes), documentation=_plain(process.documentation))
    return replace(suite, process=process)


def _plain(text: str) -> str:
    return text and without_secrets(plain_text(text))


def _check_references(suite: Suite) -> None:
    for path in (*suite.requirements, *(lost.requirement for lost in suite.uncovered)):
        for edge in path.edges:
            if edge not in suite.process.flow:
                raise ShapeError(f'a required path has the flow "{edge}", which is not in "edges"')
    paths = len(suite.requirements)
    if any(not 0 <= number < paths for test in suite.tests for number in test.covers):
        raise ShapeError('a test "covers" a path that is not in "paths"')


def _changes(entry: entries.ChangesEntry) -> Changes:
    edit = entry.edit
    removed = dict(zip(edit.removed, entry.removed_names or edit.removed, strict=False))
    return copy_as(
        Changes,
        entry,
        repaired={name: entry.repairs.get(name, ()) for name in entry.repaired},
        dropped=tuple((Test(each.id, (), title=each.title), each.reason) for each in entry.dropped),
        edit=Edit(edit.added, edit.changed, removed),
        changed_values=copy_each(ChangedValue, entry.changed_values),
    )


def _spending(entry: entries.BudgetEntry, minutes: float) -> Spending:
    return copy_as(
        Spending,
        entry,
        budget=Budget(entry.limit, entry.unit == "seconds", minutes),
        chosen=copy_as(Coverage, entry.chosen),
        bound=copy_as(Coverage, entry.bound),
        further=copy_each(Coverage, entry.further),
    )


def _uncovered(entry: entries.UncoveredEntry) -> Uncovered:
    forbidden = entry.forbidden or bool(_FORBIDDEN.match(entry.reason))
    return copy_as(Uncovered, entry, requirement=copy_as(Requirement, entry), forbidden=forbidden)


def _test(entry: entries.TestEntry) -> Test:
    return copy_as(
        Test,
        entry,
        data=read_each("data", entry.data, _data),
        script=read_each("script", entry.script, _step),
        needs=copy_each(ManualPrecondition, entry.needs or ()),
    )


def _data(entry: entries.DataEntry) -> Data:
    values: dict[str, Any] = data_of(entry.values, entry.dates)
    if any(isinstance(value, dict | list) for value in values.values()):
        raise ShapeError('"values" must map variables to plain values')
    return Data(entry.step, values)


def _step(entry: entries.StepEntry) -> ScriptStep:
    return copy_as(
        ScriptStep,
        entry,
        data=data_of(entry.data or {}, entry.dates),
        then=read_each("then", entry.then, _consequence),
        needs=copy_each(ManualPrecondition, entry.needs),
    )


def _consequence(entry: entries.ConsequenceEntry) -> Consequence:
    data = data_of(entry.data, entry.dates)
    return Consequence(entry.element, data, entry.fails, entry.entering)
