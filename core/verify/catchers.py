"""Check that a thrown error, escalation or cancellation goes to the right catcher."""

from collections.abc import Iterator

from ..model.execution import is_expression
from ..model.process import THROWING, Node, NodeKind, Process, Trigger
from ..model.script import Hop, HopKind
from .checks import require

_THROWN = (Trigger.ERROR, Trigger.ESCALATION, Trigger.CANCEL)


class Catchers:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.nearest = {  # for each throw, the events that may catch it
            node.id: _nearest_catchers(process, node)
            for node in process.nodes
            if node.kind in THROWING and node.trigger in _THROWN
        }

    def check(self, hops: tuple[Hop, ...]) -> None:
        """Check that a throw is caught once, by the right event, if anything can catch it."""
        first = hops[0]
        catches = [hop for hop in hops if hop.kind is HopKind.CATCH]
        for hop in catches:
            require(self.is_right(hop), "a throw goes to the wrong catcher", hop)
        require(len(catches) < 2, "a throw is caught twice", first)
        if not catches and self.nearest.get(first.source):
            is_taken_away = hops[-1].kind in (HopKind.EVENT, HopKind.COMPENSATE)
            require(is_taken_away, "a throw passes its catcher by", first)

    def is_right(self, hop: Hop) -> bool:
        """Return whether a hop from a throw leads to an event that may catch it."""
        if hop.source not in self.nearest:
            return False
        if hop.target in self.nearest[hop.source]:
            return True
        # An event sub-process that lacks a proper start begins where it can, which may catch.
        throw, event = self.process.node[hop.source], self.process.node[hop.target]
        return (
            not event.attached_to
            and not _starts(self.process, event.parent)
            and _fits(event, throw)
        )


def _nearest_catchers(process: Process, throw: Node) -> set[str]:
    """Return the innermost events that match a throw. One with a code beats a catch-all.

    A code that is an expression may have a value that only an event further out matches.
    """
    found: set[str] = set()
    for events in _candidates_by_scope(process, throw):
        fitting = [event for event in events if _fits(event, throw)]
        with_code = [event for event in fitting if event.event.code]
        if fitting and not is_expression(throw.event.code):
            return {event.id for event in with_code or fitting}
        found.update(event.id for event in fitting)
        if len(with_code) < len(fitting):
            break
    return found


def _candidates_by_scope(process: Process, throw: Node) -> Iterator[list[Node]]:
    """Yield, from the innermost scope outward, its event sub-processes and boundary events."""
    inner = throw
    for scope in process.scopes(throw.id):
        own = _starts(process, inner.id) if inner.triggered_by_event else []
        runs_beside = bool(own) and not any(start.interrupting for start in own)
        if runs_beside or not inner.triggered_by_event:
            yield [start for start in _handler_starts(process, scope) if start not in own]
        if scope:
            yield process.attached.get(scope, [])
            inner = process.node[scope]


def _handler_starts(process: Process, scope: str) -> list[Node]:
    """Return the start events of a scope's event sub-processes."""
    starts = []
    for node in process.children[scope]:
        if node.triggered_by_event and not node.compensates:
            starts += _starts(process, node.id)
    return starts


def _starts(process: Process, handler: str) -> list[Node]:
    if process.node[handler].ad_hoc:
        return []
    nodes = process.children.get(handler, [])
    return [node for node in nodes if node.kind is NodeKind.START and process.outgoing[node.id]]


def _fits(event: Node, throw: Node) -> bool:
    """Return whether an event matches a throw's trigger and code. With no code it matches any."""
    caught, thrown = event.event.code, throw.event.code
    is_same_code = caught == thrown or is_expression(caught) or is_expression(thrown)
    return event.trigger is throw.trigger and (not caught or bool(thrown and is_same_code))
