"""Test cases for Camunda Process Test (CPT), which runs them on Camunda 8.9 or later."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from html import escape
from typing import Any
from urllib.parse import quote

from ...core.errors import PriopathError
from ...core.model.callees import runs_callee
from ...core.model.execution import Vendor
from ...core.model.process import NodeKind, Process, label
from ..narrated_suite import NarratedSuite
from ..narration.summary import counted
from ..settings import NOTICE, Part, Settings
from .cpt_instructions import STAND_IN_JOB, instructions
from .targets import why_not_deployable

_RESOURCES = "src/test/resources"
_STAND_IN = """\
<?xml version="1.0" encoding="UTF-8"?>
<!-- {notice} -->
<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"
    xmlns:zeebe="http://camunda.org/schema/zeebe/1.0" targetNamespace="urn:priopath">
  <process id="{process}" isExecutable="true">
    <startEvent id="priopath-start"/>
    <serviceTask id="priopath-work">
      <extensionElements><zeebe:taskDefinition type="{job}"/></extensionElements>
    </serviceTask>
    <endEvent id="priopath-end"/>
    <sequenceFlow id="priopath-begin" sourceRef="priopath-start" targetRef="priopath-work"/>
    <sequenceFlow id="priopath-finish" sourceRef="priopath-work" targetRef="priopath-end"/>
  </process>
</definitions>
"""


def render_parts(suites: Mapping[str, NarratedSuite], settings: Settings) -> Iterator[Part]:
    """A file of cases for each process, and a stand-in for each process that it calls."""
    callees = set()
    for stem, narrated in suites.items():
        process = narrated.suite.process
        if not _obstacle(process):
            yield Part(own_parts(stem)[0], render([narrated], settings))
            calls = [node.calls for node in process.nodes if node.kind is NodeKind.CALL]
            callees |= {name for name in calls if name and not name.startswith("=")}
    for name in sorted(callees):
        text = _STAND_IN.format(notice=NOTICE, process=escape(name), job=STAND_IN_JOB)
        yield Part(f"{_RESOURCES}/stand-ins/{quote(name, safe='')}.bpmn", text)


def own_parts(stem: str) -> list[str]:
    return [f"{_RESOURCES}/test-cases/{stem}.json"]


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """CPT passes over the cases that it cannot run, as they stand under a key of their own."""
    fit = [each for each in suites if not _obstacle(each.suite.process)]
    if not fit:
        raise PriopathError(" ".join(notes(suites, settings)))
    first = fit[0].suite.process
    document: dict[str, Any] = {"comment": NOTICE, "processId": first.id, "testCases": []}
    for narrated in fit:
        for test in narrated.suite.tests:
            steps, gaps = instructions(narrated.suite.process, test)
            case = {"name": f"{narrated.titles[test.id]} ({test.reference})"} | (
                {"description": " ".join(gaps)} if gaps else {}
            )
            key = "incompleteTestCases" if gaps else "testCases"
            document.setdefault(key, []).append(case | {"instructions": steps})
    return json.dumps(document, indent=2, ensure_ascii=False, default=_iso_8601) + "\n"


def notes(suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    for narrated in suites:
        suite, process = narrated.suite, narrated.suite.process
        place = f'{process.source}: "{label(process)}"'
        if reason := _obstacle(process):
            yield f"{place} gets no tests for Camunda 8: {reason}"
            continue
        gaps = [found for test in suite.tests if (found := instructions(process, test).gaps)]
        if gaps:
            yield (
                f'{place} has {counted(len(gaps), "test")} under "incompleteTestCases", which CPT '
                f"does not run. Each says why, for example: {gaps[0][0]}"
            )


def _obstacle(process: Process) -> str:
    if process.vendor not in (Vendor.NONE, Vendor.CAMUNDA_8):
        return "it was drawn for another engine. Use --format junit."
    if any(map(runs_callee, process.nodes)):
        return "its cases stand in for each call. Leave out --end-to-end."
    return why_not_deployable(process)


def _iso_8601(value: date) -> str:
    return value.isoformat()
