"""How a boundary event, or the start of an event sub-process, fires."""

from typing import NamedTuple

from msgspec import structs

from ...model.process import Node, Trigger
from ...model.script import Hop, HopKind
from ..net import Act, Transition
from ..roles import Cancellation, Catching, Precedence, Subscription, Transient
from .branches import cancel_uml_region
from .builder import Builder


class Catch(NamedTuple):
    """An event that a token can receive, and the transition by which it then fires."""

    event: Node
    firing: Transition


def catch_at(builder: Builder, node: str, event: Node) -> Catch:
    """Return how an event fires that comes from outside, on a task or a scope."""
    return Catch(event, fire(builder, Hop(HopKind.EVENT, node, event.id)))


def fire(builder: Builder, hop: Hop) -> Transition:
    """Return the transition for a hop to an event, through any cancellation that the event causes.

    An event that the tester triggers on a scope cancels it immediately. After a throw, the
    cancellation may be deferred: the tester could have acted on other branches first.
    """
    process, regions = builder.process, builder.regions
    event = process.node[hop.target]
    starts_sub_process = not event.attached_to
    is_from_outside = hop.kind is HopKind.EVENT
    arrival = Transition(None, builder.entry[event.id])
    if starts_sub_process:
        arrival = structs.replace(arrival, extra_outputs=subscriptions_of(builder, event.parent))
    if not event.interrupting:
        return structs.replace(arrival, hop=hop)
    if len(event.attached_to) > 1:
        is_immediate = is_from_outside and builder.is_scope(process.node[hop.source])
        place = cancel_uml_region(builder, event.id, event.attached_to, arrival, is_immediate)
        return Transition(hop, place)
    if starts_sub_process:
        scope = process.node[event.parent].parent
        region = regions.inside[scope]
    elif hop.kind is HopKind.CATCH or builder.is_scope(process.node[event.attached_to[0]]):
        scope = event.attached_to[0]
        region = regions.border[scope]
    else:  # a task has only the one token, so there is nothing else to cancel
        return structs.replace(arrival, hop=hop)
    role = Cancellation(region, is_from_outside, scope in builder.scopes.open)
    place = builder.cancellation_place(event.id, role, regions.within(scope), arrival)
    return Transition(hop, place)


def triggered(builder: Builder, event: Node, firing: Transition) -> Transition:
    """Return an event's transition as an action by the tester."""
    return structs.replace(
        firing,
        act=Act.ACTION if event.interrupting else Act.NON_INTERRUPTING,
        fires=event.id,
        condition=(event.id, True) if event.condition else None,
        signal=builder.channels.signal(event),
        earlier_timers=builder.timers.before(event),
    )


def is_failure(event: Node) -> bool:
    """Return whether an event catches the error with which an activity fails."""
    return event.trigger is Trigger.ERROR and event.interrupting


def listen_for_signals(builder: Builder, number: int, catches: list[Catch]) -> None:
    """Let a broadcast wake the token at a place, for each signal event among `catches`.

    Several events may catch one signal. They then fire in a chain: each non-interrupting one leaves
    a copy of the token for the next, and an interrupting one comes last. If none interrupts, the
    last copy returns to the place.
    """
    place = builder.net[number]
    role = place.role_as(Catching)
    by_signal: dict[int, list[Catch]] = {}
    for catch in catches:
        if signal := builder.channels.signal(catch.event):
            by_signal.setdefault(signal, []).append(catch)
    for signal, catchers in by_signal.items():
        head = number  # of the chain, which is built from its end
        for event, firing in sorted(catchers, key=lambda catch: not catch.event.interrupting):
            if not event.interrupting:
                firing = structs.replace(firing, continuation=head)
            head = builder.add_place(place.node, Transient(Precedence.CATCHER), place.regions)
            builder.net[head].transitions = [firing]
        role.on_signal = {**role.on_signal, signal: head}
        place.channels |= signal


def subscriptions_of(builder: Builder, scope: str) -> tuple[int, ...]:
    """Return the places that get a token when a scope is entered: one for each event on it.

    A conditional event has a second one, for the check on entry. The places get their transitions
    later, in subscriptions.py.
    """
    if scope not in builder.subscriptions:
        starts = builder.scopes.event_starts[scope]
        starts = [start for start in starts if start.id not in builder.scopes.thrown_at]
        events = builder.boundary_events.get(scope, []) + starts
        conditional = [event for event in events if event.condition]
        places = [_add_subscription(builder, scope, event, on_entry=True) for event in conditional]
        places += [_add_subscription(builder, scope, event, on_entry=False) for event in events]
        builder.subscriptions[scope] = tuple(places)
    return builder.subscriptions[scope]


def _add_subscription(builder: Builder, scope: str, event: Node, on_entry: bool) -> int:
    """Add a `Subscription` place for an event, or for the check of its condition on entry."""
    inside, regions = builder.regions.inside[scope], builder.regions.within(scope)
    if event.attached_to:
        # A boundary event outlives an event sub-process that cancels the inside of the scope.
        regions &= ~inside
    bit = 1 << len(builder.subscribed_event)
    role = Subscription(bit, inside, fires_automatically=on_entry)
    number = builder.add_place(scope, role, regions)
    builder.subscribed_event[number] = event
    return number
