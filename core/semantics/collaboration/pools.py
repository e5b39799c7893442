"""The pools of a joined process, each as the token game plays it."""

from collections.abc import Sequence
from dataclasses import replace

from ...model.messages import Messages, pool_of
from ...model.process import ACTIVITIES, Node, Process


def without_messages(process: Process) -> Process:
    """Return all pools with no message flow. A task that receives one waits, as for the tester."""
    receivers = Messages(process).received_at

    def waiting(node: Node) -> Node:
        is_receiving_task = node.id in receivers and node.kind in ACTIVITIES
        return replace(node, automatic=False) if is_receiving_task else node

    return replace(
        process,
        nodes=tuple(map(waiting, process.nodes)),
        flows=tuple(flow for flow in process.flows if not flow.is_message),
        pools=(),
    )


def pools_of(process: Process) -> list[Process]:
    """Return each pool as a process of its own, with no diagnostics."""
    whole, pools = without_messages(process), []
    for name in process.pools:
        nodes = {node.id: node for node in whole.nodes if pool_of(whole, node.id) == name}
        pool = replace(
            whole,
            id=name,
            nodes=tuple(nodes.values()),
            flows=tuple(flow for flow in whole.flows if flow.source in nodes),
            diagnostics=(),
            receivers=frozenset(flow.target for flow in process.messages if flow.target in nodes),
        )
        pools.append(pool)
    return pools


def with_repairs(process: Process, pools: Sequence[Process]) -> Process:
    """Return a joined process with the repairs and diagnostics that its pools have got."""
    nodes = {node.id: node for pool in pools for node in pool.nodes}
    flows = {flow.id: flow for pool in pools for flow in pool.flows}
    flows |= {flow.id: flow for flow in process.messages}
    found = (*process.diagnostics, *(each for pool in pools for each in pool.diagnostics))
    return replace(
        process,
        nodes=tuple(replace(nodes[n.id], automatic=n.automatic) for n in process.nodes),
        flows=tuple(flows[flow.id] for flow in process.flows if flow.id in flows),
        diagnostics=tuple(dict.fromkeys(found)),
    )
