"""The file of cases, which Camunda Process Test and Web Modeler both read."""

import json
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from ....core.model.execution import TaskType
from ....core.model.process import Node, NodeKind, Process
from ....core.model.suite import Test
from ...narrated_suite import NarratedSuite
from ...settings import NOTICE
from .deployment import RESOURCES
from .instruction import Case

_ELEMENT_TYPES = {
    NodeKind.START: "START_EVENT",
    NodeKind.END: "END_EVENT",
    NodeKind.CALL: "CALL_ACTIVITY",
    NodeKind.SUBPROCESS: "SUB_PROCESS",
    NodeKind.EXCLUSIVE: "EXCLUSIVE_GATEWAY",
    NodeKind.PARALLEL: "PARALLEL_GATEWAY",
    NodeKind.INCLUSIVE: "INCLUSIVE_GATEWAY",
    NodeKind.EVENT_BASED: "EVENT_BASED_GATEWAY",
    NodeKind.CATCH: "INTERMEDIATE_CATCH_EVENT",
    NodeKind.THROW: "INTERMEDIATE_THROW_EVENT",
    NodeKind.BOUNDARY: "BOUNDARY_EVENT",
}
_TASK_TYPES = {TaskType.NONE: "TASK", TaskType.RULE: "BUSINESS_RULE_TASK"}


def path_of(stem: str) -> str:
    return f"{RESOURCES}/test-cases/{stem}.json"


def document(suites: Iterable[tuple[NarratedSuite, Mapping[str, Case]]]) -> str:
    """Each suite comes with its cases, by the tests' ids. CPT reads only "testCases"."""
    found: dict[str, Any] = {"comment": NOTICE, "processId": None, "testCases": []}
    for narrated, cases in suites:
        process = narrated.suite.process
        found["processId"] = found["processId"] or process.id
        for test in narrated.suite.tests:
            key, content = _entry(process, test, cases[test.id])
            name = f"{narrated.titles[test.id]} ({test.reference})"
            found.setdefault(key, []).append({"name": name, **content})
    return as_json(found) + "\n"


def as_json(value: object) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False, default=_iso_8601)


def _iso_8601(value: date) -> str:
    return value.isoformat()


def _entry(process: Process, test: Test, case: Case) -> tuple[str, dict[str, Any]]:
    if case.gaps:
        steps = [each for each in case.instructions if "flow" not in each]
        return "incompleteTestCases", {"description": " ".join(case.gaps), "instructions": steps}
    if case.beyond_json:
        return "javaTestCases", {"description": " ".join(case.beyond_json)}
    return "testCases", {"instructions": case.instructions, "metadata": _coverage(process, test)}


def _coverage(process: Process, test: Test) -> dict[str, Any]:
    """What Web Modeler marks in the diagram."""
    met = [name for hop, _ in test.events for name in (hop.source, hop.target)]
    nodes = [process.node[name] for name in dict.fromkeys(met) if name in process.node]
    return {
        "coveredFlowNodes": [{"flowNodeId": n.id, "elementType": _element_type(n)} for n in nodes],
        "coveredSequenceFlows": list(dict.fromkeys(test.edges)),
    }


def _element_type(node: Node) -> str:
    if node.ad_hoc:
        return "AD_HOC_SUB_PROCESS"
    if node.triggered_by_event:
        return "EVENT_SUB_PROCESS"
    of_task = _TASK_TYPES.get(node.task.type, f"{node.task.type.upper()}_TASK")
    return _ELEMENT_TYPES.get(node.kind, of_task)
