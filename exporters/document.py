"""priopath's own JSON. Keys may be added, never removed or changed: see docs/json.md."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from operator import attrgetter
from typing import Any

from ..core.execution import path_verdicts
from ..core.metrics import metrics
from ..core.model import Flow, Lane, Node, Process, usual_branches
from ..core.priorities import flow_priorities
from ..core.suite import FORMAT, Requirement, Suite
from .titles import titles

SIGNATURE = '"generator": "priopath generate"'
RESULTS_SIGNATURE = '"generator": "priopath coverage"'
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def render(suites: Sequence[Suite]) -> str:
    command = "coverage" if any(suite.verdicts is not None for suite in suites) else "generate"
    return _document(command, [_suite(suite) for suite in suites])


def render_models(processes: Sequence[Process]) -> str:
    return _document("convert", [_process(process) for process in processes])


def _document(command: str, processes: list[dict[str, Any]]) -> str:
    document = {"format": FORMAT, "generator": f"priopath {command}", "processes": processes}
    return "".join(_lines(document, 0)) + "\n"


def _lines(value: Any, depth: int) -> Iterator[str]:
    """A line for each node, flow, path and test: short to write, and to compare between runs."""
    indent = "\n" + "  " * (depth + 1)
    if isinstance(value, dict) and value:
        for index, (key, item) in enumerate(value.items()):
            yield f"{',' if index else '{'}{indent}{_encode(key)}: "
            yield from _lines(item, depth + 1)
        yield indent[:-2] + "}"
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        items = (
            ("".join(_lines(item, depth + 1)) for item in value)
            if depth == 1
            else map(_encode, value)
        )
        yield f"[{indent}{f',{indent}'.join(items)}{indent[:-2]}]"
    else:
        yield _encode(value)


def _defaults(kind: type) -> tuple[tuple[str, ...], tuple[Any, ...], Any]:
    names, defaults = zip(
        *((f.name, f.default) for f in fields(kind) if f.name not in ("condition", "line")),
        strict=True,
    )
    return names, defaults, attrgetter(*names)


_DEFAULTS = {kind: _defaults(kind) for kind in (Node, Flow, Lane)}


def _set_fields(item: Node | Flow | Lane) -> dict[str, Any]:
    names, defaults, values = _DEFAULTS[type(item)]
    return {
        n: value
        for n, default, value in zip(names, defaults, values(item), strict=True)
        if value != default
    }


def _node(node: Node) -> dict[str, Any]:
    entry = {"id": node.id, "name": node.name, "kind": node.kind} | _set_fields(node)
    usual = usual_branches(node.kind)
    for key, value in (("split", node.split), ("join", node.join)):
        entry.pop(key, None)
        if value is not usual:
            entry[key] = value
    return entry


def _process(process: Process) -> dict[str, Any]:
    priority = flow_priorities(process)
    return {
        "id": process.id,
        "name": process.name,
        "source": process.source,
        "notation": process.notation,
        **({"aliases": process.aliases} if process.aliases else {}),
        **({"documentation": process.documentation} if process.documentation else {}),
        "nodes": [_node(node) for node in process.nodes],
        "edges": [
            {
                "id": f.id,
                "source": f.source,
                "target": f.target,
                "priority": priority[f.id],
                "name": f.name,
                "guard": None,
            }
            | _set_fields(f)
            for f in process.flows
        ],
        "lanes": [_set_fields(lane) for lane in process.lanes],
        "warnings": [asdict(warning) for warning in process.warnings],
    }


def _requirement(requirement: Requirement) -> dict[str, Any]:
    entry = {"edges": requirement.edges, "priority": requirement.priority}
    return entry | {"node": requirement.node} if requirement.node else entry


def _suite(suite: Suite) -> dict[str, Any]:
    paths = [_requirement(requirement) for requirement in suite.requirements]
    for number, verdict in path_verdicts(suite).items() if suite.verdicts is not None else ():
        paths[number]["verdict"] = verdict
    entry = _process(suite.process) | {
        "criteria": asdict(suite.criteria),
        "tests": [
            {
                "id": test.id,
                "title": title,
                "priority": test.priority,
                "edges": test.edges,
                "data": [data._asdict() for data in test.data],
                "covers": test.covers,
            }
            | ({"verdict": suite.verdicts[test.id]} if suite.verdicts else {})
            for test, title in zip(suite.tests, titles(suite), strict=True)
        ],
        "requirements": {
            "total": len(paths),
            "covered": len(paths) - len(suite.uncovered),
            "uncovered": [
                _requirement(lost.requirement)
                | {"reason": lost.reason, "impossible": lost.impossible}
                for lost in suite.uncovered
            ],
            "paths": paths,
        },
        "metrics": metrics(suite),
        "optimal": suite.optimal,
        "lower_bound": suite.lower_bound,
    }
    if changes := suite.changes:
        entry["changes"] = {
            "kept": changes.kept,
            "added": changes.added,
            "dropped": [
                {"id": t.id, "title": t.title, "reason": reason} for t, reason in changes.dropped
            ],
            "fresh_steps": changes.fresh_steps,
        }
    return entry
