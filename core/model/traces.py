"""Which of the product's requirements a test traces to."""

import re
from collections.abc import Iterable

from .annotations import lanes_of
from .process import Flow, Lane, Node, Process
from .suite import Test


def in_key_order(keys: Iterable[str]) -> tuple[str, ...]:
    """Each key once, with REQ-9 before REQ-10."""

    def padded(key: str) -> tuple[str, str]:
        return re.sub(r"\d+", lambda number: number[0].zfill(12), key.casefold()), key

    return tuple(sorted(set(keys), key=padded))


def traced_elements(process: Process) -> dict[str, tuple[str, ...]]:
    """The keys of each node and flow that serves a requirement. A node has its lanes' too."""
    found = {flow.id: flow.traces for flow in process.flows if flow.traces}
    has_lanes = any(lane.traces for lane in process.lanes)
    for node in process.nodes:
        lanes = lanes_of(process, node) if has_lanes else ()
        if keys := (*node.traces, *(key for lane in lanes for key in lane.traces)):
            found[node.id] = (*found.get(node.id, ()), *keys)
    return found


def elements_passed(process: Process, test: Test) -> set[str]:
    """The flows and nodes of a test, with the sub-processes around them."""
    flows = [process.flow[name] for name in test.edges if name in process.flow]
    nodes = {end for flow in flows for end in (flow.source, flow.target)}
    for step in test.script:  # a compensation handler, for one, has no flow
        nodes.update([step.element, *(each.element for each in step.then)])
    scopes = {scope for node in nodes if node in process.node for scope in process.scopes(node)}
    return nodes | scopes | set(test.edges)


def traces_of(process: Process, tests: Iterable[Test]) -> dict[str, tuple[str, ...]]:
    """By each test's id, the keys of its process and of all that it passes."""
    traced = traced_elements(process)
    found = {}
    for test in tests:
        passed = elements_passed(process, test) if traced else ()
        keys = [key for element in passed for key in traced.get(element, ())]
        found[test.id] = in_key_order([*process.traces, *keys])
    return found


def keys_in(process: Process) -> set[str]:
    """The keys of all the requirements that a process or a part of it serves."""
    parts: tuple[Node | Flow | Lane, ...] = (*process.nodes, *process.flows, *process.lanes)
    return {*process.traces, *(key for part in parts for key in part.traces)}
