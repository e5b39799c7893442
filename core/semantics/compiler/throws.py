"""What a throw or an end does: errors, escalations, terminate ends, signals and compensation."""

from msgspec import structs

from ...model.process import Node, NodeKind, Trigger
from ...model.script import Hop, HopKind
from ..net import Transition, TransitionKind
from ..roles import Cancellation, CompensationRecord, CompensationThrow, Precedence, Transient
from .branches import after_scope, can_race, finish, leave
from .builder import Builder
from .events import fire


def throw(builder: Builder, node: Node) -> list[Transition]:
    """Return the alternative transitions of a throw event or an end event."""
    if handlers := _handlers_of(builder, node):
        compensating = _compensate(builder, node, handlers, _raise_or_leave(builder, node))
        if node.kind is NodeKind.END and node.trigger is Trigger.CANCEL:
            # The transaction's other tokens end first, and its catcher fires after the handlers.
            return [Transition(None, _cancel_scope(builder, node, node.parent, compensating))]
        return [compensating]
    if signal := builder.channels.signal(node):
        thrown = _add_after_throw(builder, node, builder.channels.events_with_signal_of(node))
        return [Transition(None, thrown, signal=signal)]
    return _raise_or_leave(builder, node)


def _raise_or_leave(builder: Builder, node: Node) -> list[Transition]:
    """Return the transitions that lead to a catcher, cancel a scope, or else just leave a node."""
    if catchers := builder.scopes.catchers.get(node.id):
        return [_throw_to(builder, node, catcher) for catcher in catchers]
    if node.kind is not NodeKind.END:
        return leave(builder, node)
    if node.trigger is Trigger.ERROR or node.event.terminates_all:
        cancelling = _cancel_scope(builder, node, "", Transition(None))
        return [Transition(Hop(HopKind.END, node.id, ""), cancelling)]
    if node.trigger in (Trigger.TERMINATE, Trigger.CANCEL):
        ending = finish(builder, node)
        if node.parent in builder.scopes.open:
            # Tokens may still enter the scope, so the hop is made only once they have stopped.
            return [Transition(None, _cancel_scope(builder, node, node.parent, ending))]
        cancelling = _cancel_scope(builder, node, node.parent, Transition(None, ending.output))
        return [Transition(ending.hop, cancelling)]
    return leave(builder, node)


def _throw_to(builder: Builder, node: Node, catcher: Node) -> Transition:
    """Return the transition from a throw to its catcher. Unless that interrupts, both go on."""
    catching = fire(builder, Hop(HopKind.CATCH, node.id, catcher.id))
    if catcher.interrupting:
        return catching
    return structs.replace(catching, continuation=_add_after_throw(builder, node, [node, catcher]))


def _add_after_throw(builder: Builder, node: Node, events: list[Node]) -> int:
    """Add the place from which a thrower goes on. `events` are the throw and its catchers.

    An engine lets the thrower go on before the branches that it starts, but only a race can show
    that. Elsewhere those go first, so that no marking of the thrower's branch has to hold them.
    """
    process = builder.process
    thrown = builder.add_transient(node.id, leave(builder, node))
    firsts = []
    for event in events:
        firsts += process.next_nodes(event.id) or after_scope(process, event.id)
    if can_race(builder, firsts):
        builder.net[thrown].role = Transient(Precedence.THROWER)
    return thrown


def _cancel_scope(builder: Builder, node: Node, scope: str, afterwards: Transition) -> int:
    """Return the place at which an end event cancels the inside of a scope."""
    regions = builder.regions
    role = Cancellation(regions.inside[scope], has_side_entry=scope in builder.scopes.open)
    return builder.cancellation_place(node.id, role, regions.within(scope), afterwards)


# Compensation


def add_compensation_places(builder: Builder) -> None:
    """Add a waiting place for each compensation throw, and a record for each of its handlers."""
    regions = builder.regions
    for node in builder.process.nodes:
        handlers = _handlers_of(builder, node)
        if not handlers:
            continue
        # A throw inside a handler does not wait for that handler.
        awaited = sum(regions.border[handler.id] for handler in handlers) & ~regions.of(node.id)
        waiting = builder.add_place(node.id, CompensationThrow(awaited))
        for handler in handlers:
            builder.waiting_throws.setdefault(handler.id, []).append(waiting)
            if handler.id not in builder.record:
                builder.record[handler.id] = _add_record(builder, handler)
            record = builder.net[builder.record[handler.id]].role_as(CompensationRecord)
            record.throw_regions |= regions.of(node.id) & regions.of(handler.undoes)


def _add_record(builder: Builder, handler: Node) -> int:
    """Add the place that records the completions of a handler's activity.

    It is in the border of each enclosing scope, but not in the inside. So a record survives a
    terminate end or an event sub-process, but not a boundary event.
    """
    place = builder.add_place(handler.id, CompensationRecord())
    all_borders = sum(builder.regions.border.values())
    builder.net[place].regions = builder.regions.of(handler.undoes) & all_borders
    return place


def _handlers_of(builder: Builder, throw: Node) -> list[Node]:
    """Return the handlers that a throw can run. That of a sub-process hides those inside it."""
    if not throw.handlers:
        return []
    process = builder.process
    named = [process.node[name] for name in throw.handlers if name in process.node]
    handlers = [node for node in named if node.compensates and node.undoes in process.node]
    activities = {handler.undoes for handler in handlers}
    return [node for node in handlers if activities.isdisjoint(process.scopes(node.undoes))]


def _compensate(
    builder: Builder, node: Node, handlers: list[Node], afterwards: list[Transition]
) -> Transition:
    """Return the transition that runs a throw's handlers, and then goes on by one of `afterwards`.

    It makes two tokens. One waits for the handlers to end. The other loops at a dispatching place,
    where it starts a handler for each record, the newest first, and ends when none is left.
    """
    net = builder.net
    throws = builder.waiting_throws[handlers[0].id]
    waiting = next(place for place in throws if net[place].node == node.id)
    net[waiting].transitions = [Transition(None, builder.add_transient(node.id, afterwards))]
    dispatching = builder.add_place(node.id, Transient(is_urgent=True))
    # In the handlers' regions, the dispatching token keeps the throw waiting too.
    net[dispatching].regions |= net[waiting].role_as(CompensationThrow).region
    for handler in handlers:
        starting = Transition(
            Hop(HopKind.COMPENSATE, node.id, handler.id),
            builder.entry[handler.id],
            continuation=dispatching,
            kind=TransitionKind.STARTS_HANDLER,
            needs=builder.record[handler.id],
        )
        net[dispatching].transitions.append(starting)
    net[dispatching].transitions.append(Transition(None))
    return Transition(None, dispatching, extra_outputs=(waiting,))
