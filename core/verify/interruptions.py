"""Which other tokens a hop ends."""

from msgspec import Struct

from ..model.process import NodeKind, Process, Trigger
from ..model.script import Hop, HopKind

_ABRUPT_ENDS = (Trigger.TERMINATE, Trigger.CANCEL, Trigger.ERROR)


class Area(Struct, frozen=True):
    """A part of a process: all that lies inside some scopes, and some nodes themselves."""

    scopes: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()


def interrupted_area(process: Process, hop: Hop) -> Area | None:
    if hop.kind is HopKind.FLOW:
        region = process.flow[hop.flow].interrupts
        return Area(region, region) if region else None
    if hop.kind in (HopKind.EVENT, HopKind.CATCH):
        return _interrupted_by_event(process, hop)
    if hop.kind is HopKind.UNDO and process.node[hop.source].trigger is Trigger.CANCEL:
        return Area((process.node[hop.source].parent,))
    if hop.kind in (HopKind.END, HopKind.LEAVE):
        end = process.node[hop.source]
        if end.kind is NodeKind.END and end.trigger in _ABRUPT_ENDS:
            return Area((hop.target,))
    return None


def _interrupted_by_event(process: Process, hop: Hop) -> Area | None:
    event = process.node[hop.target]
    if not event.interrupting:
        return None
    if not event.attached_to:  # the start of an event sub-process
        return Area((process.node[event.parent].parent,))
    if len(event.attached_to) > 1:  # the event of an interruptible region
        return Area(event.attached_to, event.attached_to)
    return Area(event.attached_to)  # on a task, that is nothing but the token that the event takes


def is_in(process: Process, arrival: Hop, area: Area) -> bool:
    """Whether the token that a hop brought lies in an area."""
    if arrival.target in area.nodes:
        return True
    if arrival.kind is HopKind.LEAVE and arrival.target in area.scopes:
        return True  # it waits at the scope's end, which is still inside
    return any(scope in area.scopes for scope in process.scopes(arrival.target))
