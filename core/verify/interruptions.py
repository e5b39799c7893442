"""Which other tokens a hop cancels."""

from msgspec import Struct

from ..model.process import NodeKind, Process, Trigger
from ..model.script import Hop, HopKind

_ABRUPT_ENDS = (Trigger.TERMINATE, Trigger.CANCEL, Trigger.ERROR)


class CancellationRegion(Struct, frozen=True):
    """A part of a process: all that lies inside some scopes, and some nodes themselves."""

    scopes: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()


def cancelled_region(process: Process, hop: Hop) -> CancellationRegion | None:
    """Return the region whose tokens a hop cancels, or None if it interrupts nothing."""
    if hop.kind is HopKind.FLOW:
        members = process.flow[hop.flow].interrupts
        return CancellationRegion(members, members) if members else None
    if hop.kind in (HopKind.EVENT, HopKind.CATCH):
        return _cancelled_by_event(process, hop)
    if hop.kind is HopKind.COMPENSATE and process.node[hop.source].trigger is Trigger.CANCEL:
        return CancellationRegion((process.node[hop.source].parent,))
    if hop.kind in (HopKind.END, HopKind.LEAVE):
        end = process.node[hop.source]
        if end.kind is NodeKind.END and end.trigger in _ABRUPT_ENDS:
            return CancellationRegion((hop.target,))
    return None


def _cancelled_by_event(process: Process, hop: Hop) -> CancellationRegion | None:
    event = process.node[hop.target]
    if not event.interrupting:
        return None
    if not event.attached_to:  # the start of an event sub-process
        return CancellationRegion((process.node[event.parent].parent,))
    if len(event.attached_to) > 1:  # the event of an interruptible region
        return CancellationRegion(event.attached_to, event.attached_to)
    # On a task, this holds nothing: the event itself takes the task's one token.
    return CancellationRegion(event.attached_to)


def is_in(process: Process, arrival: Hop, region: CancellationRegion) -> bool:
    """Return whether the token that the hop `arrival` brought lies in a region."""
    if arrival.target in region.nodes:
        return True
    if arrival.kind is HopKind.LEAVE and arrival.target in region.scopes:
        return True  # it waits at the scope's end, which is still inside
    return any(scope in region.scopes for scope in process.scopes(arrival.target))
