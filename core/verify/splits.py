"""Check that a token leaves a node by the right branches."""

from ..model.behaviour import is_forced
from ..model.process import Branching, Flow, NodeKind, Process
from ..model.script import Hop, HopKind
from .checks import require
from .joins import has_start


def check_split(process: Process, all_hops: tuple[Hop, ...]) -> bool:
    """Refuse a firing that takes too many branches. Return whether it takes all that it must."""
    hops = [hop for hop in all_hops if not _spawns_a_token(process, hop)]
    require(not _are_too_many(process, hops), "a split takes too many branches", all_hops[0])
    return not _are_too_few(process, hops)


def _spawns_a_token(process: Process, hop: Hop) -> bool:
    """Return whether a hop makes a new token, and leaves the old one where it is.

    A non-interrupting catcher and a compensation handler each get a new token.
    """
    is_non_interrupting = hop.kind is HopKind.CATCH and not process.node[hop.target].interrupting
    return is_non_interrupting or hop.kind is HopKind.COMPENSATE


def _are_too_many(process: Process, hops: list[Hop]) -> bool:
    if len(hops) < 2:
        return False
    if len(set(hops)) < len(hops) or any(hop.kind is not hops[0].kind for hop in hops):
        return True
    if hops[0].kind in (HopKind.START, HopKind.ENTER):
        return not _may_begin_together(process, hops)
    split = process.node[hops[0].source].split
    if hops[0].kind is not HopKind.FLOW or split is Branching.XOR:
        return True
    return split is Branching.OR and any(process.flow[hop.flow].default for hop in hops)


def _may_begin_together(process: Process, hops: list[Hop]) -> bool:
    """Return whether a scope may begin at all these nodes at once.

    Start events are alternatives. An ad-hoc scope, or one with no start event, begins at many
    nodes.
    """
    scope = hops[0].source
    if scope and process.node[scope].ad_hoc:
        return True
    return not any(process.is_start(process.node[hop.target]) for hop in hops)


def _are_too_few(process: Process, hops: list[Hop]) -> bool:
    if not hops:
        return True
    if hops[0].kind in (HopKind.START, HopKind.ENTER):
        return not _forced_first_nodes(process, hops[0].source) <= {hop.target for hop in hops}
    if hops[0].kind is not HopKind.FLOW:
        return False
    taken = {hop.flow for hop in hops}
    return any(flow.id not in taken for flow in _forced_flows(process, hops[0].source))


def _forced_first_nodes(process: Process, scope: str) -> set[str]:
    """Return the tasks that no flow enters: a scope with no start event begins at them all."""
    if has_start(process, scope) or (scope and process.node[scope].ad_hoc):
        return set()
    tasks = [node for node in process.children[scope] if node.kind is NodeKind.TASK]
    free = {node.id for node in tasks if not (node.compensates or process.incoming[node.id])}
    return free - {node.jump for node in process.nodes} if free else free


def _forced_flows(process: Process, node: str) -> list[Flow]:
    """Return the flows that a split takes whatever the data. data.py checks the guarded ones."""
    split, flows = process.node[node].split, process.outgoing[node]
    if split is Branching.AND:
        return flows
    return [] if split is Branching.XOR else [flow for flow in flows if is_forced(process, flow)]
