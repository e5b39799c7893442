"""priopath's own JSON. Keys may be added, never removed or changed: see docs/json.md.

Each key is written out here, so that a new field of the model is never published by accident.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from ...core.metrics import metrics
from ...core.model.process import Process
from ...core.model.run import Consequence, Datum, Need, Step
from ...core.model.suite import FORMAT, Changes, Criteria, Exposure, Requirement, Suite
from ...core.results import path_verdicts
from ..narrated_suite import NarratedSuite
from ..output import Settings
from .process import process_entry, without_blanks
from .text import laid_out

SIGNATURE = '"generator": "priopath generate"'
RESULTS_SIGNATURE = '"generator": "priopath coverage"'


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    has_results = any(each.suite.verdicts is not None for each in suites)
    command = "coverage" if has_results else "generate"
    return "".join(_document(command, (_suite(each, settings) for each in suites)))


def render_models(processes: Sequence[Process]) -> str:
    return "".join(_document("convert", map(process_entry, processes)))


def _document(command: str, processes: Iterator[dict[str, Any]]) -> Iterator[str]:
    return laid_out({"format": FORMAT, "generator": f"priopath {command}", "processes": processes})


def _criteria(criteria: Criteria) -> dict[str, Any]:
    return {
        "tdl": criteria.tdl,
        "ptl": criteria.ptl,
        "algorithm": criteria.algorithm,
        "criterion": criteria.criterion,
        "conversion": criteria.conversion,
        "collapse": criteria.collapse,
        "max_steps": criteria.max_steps,
        "ignore_guards": criteria.ignore_guards,
        "conditions": criteria.conditions,
    }


def _requirement(requirement: Requirement) -> dict[str, Any]:
    entry = {"edges": requirement.edges, "priority": requirement.priority}
    return entry | {"node": requirement.node} if requirement.node else entry


def _data(key: str, data: Mapping[str, Datum]) -> dict[str, Any]:
    """JSON has no dates, so they are texts, and a key beside the data lists their paths."""
    dates: list[str] = []
    plain = {name: _without_dates(value, name, dates) for name, value in data.items()}
    return {key: plain, "dates": dates} if dates else {key: plain}


def _without_dates(value: Datum, path: str, dates: list[str]) -> Datum:
    if isinstance(value, date):
        dates.append(path)
        return value.isoformat()
    if isinstance(value, dict):
        return {key: _without_dates(item, f"{path}.{key}", dates) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_dates(item, f"{path}.{at}", dates) for at, item in enumerate(value)]
    return value


def _slips(slips: Exposure) -> dict[str, Any]:
    left = [{"edge": slip.flow, "kind": slip.kind, "guard": slip.guard} for slip in slips.unexposed]
    return {"total": slips.total, "exposed": slips.total - len(left), "unexposed": left}


def _step(step: Step) -> dict[str, Any]:
    entry: dict[str, Any] = {"action": step.action, "element": step.element}
    if step.on:
        entry["on"] = step.on
    if step.held:
        entry["held"] = True
    entry |= _data("data", step.data) if step.data else {"data": {}}
    entry["choices"], entry["then"] = step.choices, list(map(_consequence, step.then))
    entry["waiting"], entry["flows"] = step.waiting, step.flows
    if step.needs:
        entry["needs"] = [_need(need) for need in step.needs]
    return entry


def _consequence(consequence: Consequence) -> dict[str, Any]:
    element, data, fails, entering = consequence
    if not (data or fails or entering):
        return {"element": element}
    return {"element": element} | without_blanks(
        {**_data("data", data), "fails": fails, "entering": entering}
    )


def _need(need: Need) -> dict[str, Any]:
    return {"element": need.element, "what": need.what, "holds": need.holds}


def _tests(narrated: NarratedSuite) -> Iterator[dict[str, Any]]:
    suite = narrated.suite
    for test in suite.tests:
        entry = {
            "id": test.id,
            "title": narrated.titles[test.id],
            "priority": test.priority,
            "edges": test.edges,
            "data": [{"step": data.step, **_data("values", data.values)} for data in test.data],
            "covers": test.covers,
            "script": list(map(_step, test.script)),
            "needs": [_need(need) for need in test.needs],
        } | without_blanks({"tag": test.tag})
        if suite.verdicts:
            entry["verdict"] = suite.verdicts[test.id]
        if (failure := suite.failures.get(test.id)) is not None:
            told = {"step": failure.step, "number": failure.number, "message": failure.message}
            entry["failure"] = without_blanks(told)
        yield entry


def _paths(suite: Suite) -> Iterator[dict[str, Any]]:
    verdicts = {} if suite.verdicts is None else path_verdicts(suite)
    for number, entry in enumerate(map(_requirement, suite.requirements)):
        yield entry | {"verdict": verdicts[number]} if number in verdicts else entry


def _suite(narrated: NarratedSuite, settings: Settings) -> dict[str, Any]:
    suite = narrated.suite
    entry = process_entry(suite.process) | {
        "criteria": _criteria(suite.criteria),
        "wording": settings.wording,
        "language": settings.language.code,
        "tests": _tests(narrated),
        "requirements": {
            "total": len(suite.requirements),
            "covered": len(suite.requirements) - len(suite.uncovered),
            "uncovered": [
                _requirement(lost.requirement)
                | {"reason": lost.reason, "impossible": lost.impossible}
                for lost in suite.uncovered
            ],
            "paths": _paths(suite),
        },
        "slips": _slips(suite.slips),
        "metrics": metrics(suite),
        "optimal": suite.optimal,
        "lower_bound": suite.lower_bound,
    }
    if suite.changes:
        entry["changes"] = _changes(suite.changes)
    return entry | without_blanks({"is_part": suite.is_part})


def _changes(changes: Changes) -> dict[str, Any]:
    edit = changes.edit
    return {
        "kept": changes.kept,
        "repaired": tuple(changes.repaired),
        "added": changes.added,
        "dropped": [
            {"id": t.id, "title": t.title, "reason": reason} for t, reason in changes.dropped
        ],
        "fresh_steps": changes.fresh_steps,
        "repairs": dict(changes.repaired),
        "touched": changes.touched,
        "edit": {"added": edit.added, "changed": edit.changed, "removed": tuple(edit.removed)},
    }
