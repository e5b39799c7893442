"""How a boundary event, or the start of an event sub-process, fires."""

from msgspec import structs

from ...graphs import reachable
from ...model.process import Node
from ...model.script import Hop, HopKind
from ..net import Act, Transition, Turn, Wait
from .branches import abort_region
from .builder import Builder


def fire(builder: Builder, hop: Hop) -> Transition:
    """The transition for a hop to an event, with the abort that the event brings about."""
    process, zones = builder.process, builder.zones
    event = process.node[hop.target]
    arrival = Transition(None, builder.at[event.id])
    if not event.attached_to:
        arrival = structs.replace(arrival, extra_outputs=watches_of(builder, event.parent))
    if not event.interrupting:
        return structs.replace(arrival, hop=hop)
    if len(event.attached_to) > 1:
        is_on_scope = hop.kind is HopKind.EVENT and builder.is_scope(process.node[hop.source])
        return Transition(
            hop, abort_region(builder, event.id, event.attached_to, arrival, is_on_scope)
        )
    if not event.attached_to:
        scope = process.node[event.parent].parent
        zone = zones.inside[scope]
    elif hop.kind is HopKind.CATCH or builder.is_scope(process.node[event.attached_to[0]]):
        scope = event.attached_to[0]
        zone = zones.border[scope]
    else:  # a task has only the one token
        return structs.replace(arrival, hop=hop)
    is_sudden = hop.kind is HopKind.EVENT
    place = builder.abort(event.id, zone, zones.within(scope), arrival, is_sudden)
    builder.net[place].is_patient = scope in builder.scopes.side_entered
    return Transition(hop, place)


def triggered(builder: Builder, event: Node, firing: Transition) -> Transition:
    """The same transition as an action by the tester."""
    return structs.replace(
        firing,
        act=Act.ACTION if event.interrupting else Act.ASIDE,
        fires=event.id,
        asks=(event.id, True) if event.condition else None,
        signal=builder.topics.signal(event),
        after=builder.timers.before(event),
    )


def count_asides(builder: Builder) -> None:
    process = builder.process
    if all(node.interrupting for node in process.nodes):
        return
    asides: dict[str, int] = {}

    def without_events(name: str) -> list[str]:
        onward = (other for other in process.onward(name) if other not in asides)
        return [other for other in onward if process.node[other].interrupting]

    firsts = [node.id for node in builder.scopes.beginnings("")[0]]
    firsts += [node.id for node in process.children[""] if node.triggered_by_event]
    level = 0
    while firsts:
        part = reachable(firsts, without_events)
        asides |= dict.fromkeys(part, level)
        firsts = [other for name in part for other in process.onward(name) if other not in asides]
        level += 1
    for place in builder.net:
        place.asides = asides.get(place.node, 0)


def listen(builder: Builder, place: int, heard: list[tuple[Node, Transition]]) -> None:
    """Let a broadcast wake the token at a place. Each event comes with the way that it fires."""
    for signal in dict.fromkeys(builder.topics.signal(event) for event, _ in heard):
        if not signal:
            continue
        own = builder.net[place]
        woken = place
        catchers = [pair for pair in heard if builder.topics.signal(pair[0]) == signal]
        # The chain is built from its end: non-interrupting events fire before an interrupting one.
        for event, firing in sorted(catchers, key=lambda pair: not pair[0].interrupting):
            if not event.interrupting:
                firing = structs.replace(firing, continuation=woken)
            woken = builder.then(own.node, [firing], own.zones)
            builder.net[woken].turn = Turn.WOKEN
        own.hears = {**(own.hears or {}), signal: woken}
        own.topics |= signal


def watches_of(builder: Builder, scope: str) -> tuple[int, ...]:
    """A watch for each event on a scope. Entering the scope puts a token on each.

    They get their transitions later, in watches.py.
    """
    if scope not in builder.watches:
        starts = builder.scopes.event_starts[scope]
        starts = [start for start in starts if start.id not in builder.scopes.thrown_at]
        events = builder.boundaries.get(scope, []) + starts
        on_entry = [_watch(builder, scope, event) for event in events if event.condition]
        for place in on_entry:
            builder.net[place].is_unbidden = True
        builder.watches[scope] = (*on_entry, *(_watch(builder, scope, event) for event in events))
    return builder.watches[scope]


def _watch(builder: Builder, scope: str, event: Node) -> int:
    inside, zones = builder.zones.inside[scope], builder.zones.within(scope)
    # A boundary event still watches once an event sub-process has replaced the inside.
    number = builder.place(scope, Wait.WATCH, zones & ~inside if event.attached_to else zones)
    builder.net[number].zone, builder.net[number].bit = inside, 1 << len(builder.watched)
    builder.watched[number] = event
    return number
