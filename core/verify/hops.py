"""Check that the model has each hop that a test makes."""

from collections.abc import Callable

from ..model.process import Node, NodeKind, Process, Trigger
from ..model.script import Hop, HopKind
from .checks import require
from .joins import has_start


def check_hop(process: Process, hop: Hop) -> None:
    require(_EXISTS[hop.kind](process, hop), "it makes a move that the model does not have", hop)


def _is_flow(process: Process, hop: Hop) -> bool:
    flow = process.flow.get(hop.flow)
    return flow is not None and (flow.source, flow.target) == (hop.source, hop.target)


def _enters_its_scope(process: Process, hop: Hop) -> bool:
    first = process.node[hop.target]
    is_ad_hoc = bool(hop.source) and process.node[hop.source].ad_hoc
    if first.parent != hop.source:
        return False
    is_start = first.kind is NodeKind.START or first.instantiates
    return is_start or is_ad_hoc or not has_start(process, hop.source)


def _leaves_its_scope(process: Process, hop: Hop) -> bool:
    source = process.node[hop.source]
    return _is_last(process, source) and source.parent == hop.target


def _ends_the_process(process: Process, hop: Hop) -> bool:
    """Return whether the process can end at the hop's source.

    An error ends it from any depth; catchers.py checks that nothing catches the error.
    """
    source = process.node[hop.source]
    is_far = source.trigger is Trigger.ERROR or source.event.terminates_all or source.compensates
    return _is_last(process, source) and (not source.parent or is_far)


def _is_last(process: Process, node: Node) -> bool:
    return node.kind is NodeKind.END or not process.outgoing[node.id]


def _is_its_handler(process: Process, hop: Hop) -> bool:
    return hop.target in process.node[hop.source].handlers


def _is_link(process: Process, hop: Hop) -> bool:
    return process.node[hop.source].jump == hop.target


def _is_subscribed(process: Process, hop: Hop) -> bool:
    """Return whether the event that fires listens on the hop's source, or an enclosing scope."""
    event = process.node[hop.target]
    hosts = event.attached_to
    if not hosts and event.parent and process.node[event.parent].triggered_by_event:
        hosts = (process.node[event.parent].parent,)
    return not {hop.source, *process.scopes(hop.source)}.isdisjoint(hosts)


_EXISTS: dict[HopKind, Callable[[Process, Hop], bool]] = {
    HopKind.FLOW: _is_flow,
    HopKind.START: _enters_its_scope,
    HopKind.ENTER: _enters_its_scope,
    HopKind.LEAVE: _leaves_its_scope,
    HopKind.END: _ends_the_process,
    HopKind.JUMP: _is_link,
    HopKind.COMPENSATE: _is_its_handler,
    HopKind.EVENT: _is_subscribed,
    HopKind.CATCH: _is_subscribed,
}
