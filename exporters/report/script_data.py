"""What the report's scripts know of a suite, beyond the markup."""

from collections.abc import Sequence
from typing import Any

from ...core.model.priorities import flow_priorities
from ...core.model.process import Process
from ...core.model.suite import Suite, Test
from ..narration.phrases import name_of
from ..priority_sheet import PRIORITY_SHEET, Rows, match_rows, priority_rows
from .gaps import GapGroup
from .steps import StepPool


def script_data(
    suite: Suite, pool: StepPool, groups: Sequence[GapGroup], marks: Rows
) -> dict[str, Any]:
    """A large model has many nodes and flows, so each is a list, which diagram.js unpacks."""
    process, priority = suite.process, flow_priorities(suite.process)
    paths = [gap.requirement for group in groups for gap in group.gaps]
    return {
        "process": process.id,
        "nodes": [[node.id, name_of(node), node.parent] for node in process.nodes],
        "flows": [
            [flow.id, flow.name or flow.guard, flow.source, flow.target, priority[flow.id]]
            for flow in process.flows
        ],
        "tests": {
            test.id: {"path": _path(test), "steps": pool.positions[test.id]} for test in suite.tests
        },
        "gaps": [{"flows": path.edges, "nodes": [path.node]} for path in paths],
        "source": process.source,
        "sheet": _sheet(process, marks),
    }


def _sheet(process: Process, marks: Rows) -> dict[str, Any]:
    """The priority sheet: a row for each element of the process, and the run's other marks."""
    own = dict.fromkeys(map(tuple, priority_rows(process)))
    others = dict.fromkeys([*marks, *map(tuple, match_rows(process))])
    return {
        "columns": PRIORITY_SHEET,
        "own": list(own),
        "others": [row for row in others if row not in own],
    }


def _path(test: Test) -> dict[str, list[str]]:
    """Its flows, and the nodes that it reaches in another way."""
    nodes = [hop.target for hop, _ in test.events if not hop.flow]
    return {"flows": list(dict.fromkeys(test.edges)), "nodes": list(dict.fromkeys(nodes))}
