"""Flows out of an action that could be a choice or a fork, so that the rest of the diagram decides.

In UML an action offers a token on each of its flows (2.5.1, 16.2.3.2). A sketch often means a
choice by the same drawing.
"""

from dataclasses import replace

from ...core.diagnostics import Hint
from ...core.graphs import components
from ...core.model.naming import known_as
from ...core.model.process import (
    GATEWAYS,
    Branching,
    Flow,
    Node,
    NodeKind,
    Process,
    Trigger,
    diagnostic,
    with_diagnostics,
)
from .routes import ahead, are_joined, edited, gateway_after, implied_flow

_ENDING_ALL = (Trigger.TERMINATE, Trigger.ERROR)


def with_splits_read(process: Process) -> Process:
    loop_of = components(process.node, process.onward)
    for node in process.nodes:
        flows = process.outgoing[node.id]
        is_action = node.kind not in GATEWAYS and node.kind is not NodeKind.OBJECT
        if not is_action or len(flows) < 2 or any(flow.interrupts for flow in flows):
            continue
        if node.split is Branching.XOR:
            process = _with_plain_flows_read(process, node)
        elif any(loop_of[flow.target] == loop_of[node.id] for flow in flows):
            process = _with_repeats_read(process, node)
    return process


def _with_repeats_read(process: Process, node: Node) -> Process:
    """A branch that can only come back is a repeat. As part of a fork, it would never end."""
    flows = process.outgoing[node.id]
    repeats = [flow for flow in flows if _only_comes_back(process, flow)]
    onward = [flow for flow in flows if flow not in repeats]
    if not repeats or not onward or are_joined(process, repeats, onward, node.id):
        return process
    message = (
        f"{known_as(process, repeats[0].id)} can only lead back here, so it is read as a repeat, "
        "instead of going on. To do both at once, draw a fork."
    )
    process = with_diagnostics(process, [diagnostic(Hint.READ_AS, node, message)])
    node = replace(node, split=Branching.XOR)
    if len({flow.target for flow in onward}) == 1:
        return edited(process, [node])
    return _behind_gateway(process, node, onward, Branching.AND)


def _only_comes_back(process: Process, flow: Flow) -> bool:
    passed = ahead(process, [flow.target], stop=flow.source)
    return flow.source in passed and all(process.onward(name) for name in passed)


def _with_plain_flows_read(process: Process, node: Node) -> Process:
    """A flow with no label, beside guarded ones, is taken always or else stands for `else`."""
    flows = process.outgoing[node.id]
    guarded = [flow for flow in flows if flow.guard]
    plain = [flow for flow in flows if not flow.guard]
    if not guarded or not plain or any(flow.name for flow in plain):
        return process
    first = known_as(process, plain[0].id)
    if not _run_together(process, node, guarded, plain):
        message = (
            f"{first} has no guard, and is read as an alternative to the guarded flows. "
            "Label it [else] or, if it is always taken, draw a fork."
        )
        return with_diagnostics(process, [diagnostic(Hint.READ_AS, node, message)])
    message = (
        f"{first} has no guard, so it is always taken, also beside a guarded flow. "
        "If it is an alternative, label it [else]."
    )
    process = with_diagnostics(process, [diagnostic(Hint.READ_AS, node, message)])
    if len(guarded) == 1 and not guarded[0].default:
        return edited(process, [replace(node, split=Branching.OR)])
    return _behind_gateway(process, replace(node, split=Branching.AND), guarded, Branching.XOR)


def _run_together(process: Process, node: Node, guarded: list[Flow], plain: list[Flow]) -> bool:
    """They do if they meet at a join, or if the guarded ones are a side branch that ends alone."""
    if are_joined(process, guarded, plain, node.id):
        return True
    aside = ahead(process, [flow.target for flow in guarded], stop=node.id)
    main = ahead(process, [flow.target for flow in plain], stop=node.id)
    ends_all = any(process.node[name].trigger in _ENDING_ALL for name in aside)
    return not ends_all and aside.keys().isdisjoint(main) and node.id not in aside | main


def _behind_gateway(process: Process, node: Node, flows: list[Flow], split: Branching) -> Process:
    """Make some of a node's flows leave a gateway instead, to which one new flow leads."""
    gateway = gateway_after(node, f"{node.id}.split", split)
    moved = [replace(flow, source=gateway.id) for flow in flows]
    return edited(process, [node, gateway], [*moved, implied_flow(node, gateway)])
