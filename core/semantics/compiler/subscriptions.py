"""When an event on a sub-process, or an event sub-process, fires.

Entering a scope puts a token on a watch for each such event. At the first place that offers it the
chance, the watch fires or lets it pass. Were it free to fire at any time, the shortest suite would
break off tests wherever that saved a step. So it stays on, at an optional watch, only where some
later moment is needed.
"""

from collections.abc import Iterator

from msgspec import structs

from ...graphs import reachable, spread
from ...model.execution import TaskType
from ...model.process import ACTIVITIES, Node, Trigger
from ...model.script import Hop, HopKind
from ..net import ANYWHERE, NOWHERE, Place, Transition, Wait, outputs_of
from .branches import can_rest
from .builder import Builder
from .events import fire, listen, triggered
from .nodes import held, is_failure
from .scopes import may_match

_FROM_ACTIVITIES = (Trigger.ERROR, Trigger.ESCALATION, Trigger.CANCEL)


def offer_watches(builder: Builder) -> None:
    if not builder.watched:
        return
    exits = _zones_that_can_be_left(builder)
    stations: dict[str, list[int]] = {}  # the places of each node at which a token may be caught
    for number, place in enumerate(builder.net):
        if place.is_wait_state and not place.is_held:
            stations.setdefault(place.node, []).append(number)
    for node in builder.process.nodes:
        if builder.is_automatic(node) and not builder.is_scope(node):
            stations[node.id] = [builder.work[node.id]]
    programmed = 0
    while programmed < len(builder.watched):  # an event sub-process may bring watches of its own
        waiting = list(builder.watched.items())[programmed:]
        programmed += len(waiting)
        for number, event in waiting:
            if builder.net[number].is_unbidden:
                _program_on_entry(builder, number, event)
                continue
            nodes = _moments(builder, builder.net[number].node, event)
            places = [place for node in nodes for place in stations.get(node.id, ())]
            _program(builder, number, event, places, exits)


def _program(
    builder: Builder, number: int, event: Node, places: list[int], exits: list[int]
) -> None:
    net, watch = builder.net, builder.net[number]
    firing = fire(builder, Hop(HopKind.EVENT, watch.node, event.id))
    watch.is_unbidden, watch.timers = is_failure(event), builder.timers.bit(event)
    if event.id in builder.own_signals:
        listen(builder, number, [(event, firing)])
        return
    for place in places:
        net[place].offers |= watch.bit
        if not net[place].is_wait_state and not watch.is_unbidden:
            _add_hold(builder, net[place])
    endless = [place for place in places if not exits[place] & watch.zone]
    late = endless + _after_compensable_work(builder, event, places)
    later = NOWHERE
    if late or builder.topics.signal(event) or _outruns_a_timer(builder, watch):
        later = _add_optional_watch(builder, watch, late)
        net[later].transitions = [triggered(builder, event, firing)] if late else []
        listen(builder, later, [(event, firing)])
        listen(builder, number, [(event, firing)])
    for place in endless:  # the other branches have their turn before the event ends the loop
        net[place].yields_to |= ANYWHERE
    watch.transitions = [Transition(None, later), triggered(builder, event, firing)]


def _program_on_entry(builder: Builder, number: int, event: Node) -> None:
    """A conditional event fires at the very beginning of its scope if its condition holds then."""
    watch = builder.net[number]
    firing = triggered(builder, event, fire(builder, Hop(HopKind.EVENT, watch.node, event.id)))
    watch.transitions = [Transition(None, asks=(event.id, False)), firing]
    for node in builder.scopes.beginnings(watch.node)[0]:
        builder.net[builder.at[node.id]].offers |= watch.bit


def _add_optional_watch(builder: Builder, watch: Place, moments: list[int]) -> int:
    # The bits of optional watches lie above those of all others, whose number is not known yet.
    bit = watch.bit << len(builder.process.nodes)
    builder.net.append(structs.replace(watch, bit=bit, is_optional=True))
    for place in moments:
        builder.net[place].offers |= bit
    return len(builder.net) - 1


def _add_hold(builder: Builder, place: Place) -> None:
    if place.hold == NOWHERE:
        node = builder.process.node[place.node]
        completing = [way for way in place.transitions if way.completes and not _fails(way)]
        place.hold = held(builder, node, completing, []).after_event()


def _fails(transition: Transition) -> bool:
    return transition.hop is not None and transition.hop.kind is HopKind.EVENT


def _moments(builder: Builder, scope: str, event: Node) -> list[Node]:
    """The nodes in a scope at which its event can fire."""
    # While a scope's own event sub-process runs, some engines heed only errors at its border.
    with_handlers = bool(event.attached_to) and event.trigger in _FROM_ACTIVITIES
    inside = list(_inside(builder, scope, with_handlers))
    activities = [node for node in inside if node.kind in ACTIVITIES and not builder.is_scope(node)]
    automatic = [node for node in activities if builder.is_automatic(node)]
    rests = [node for node in inside if can_rest(builder, node)]
    if event.trigger in _FROM_ACTIVITIES:
        working = [node for node in activities if node.task.type is not TaskType.RECEIVE]
        working = [node for node in working if not _is_caught_sooner(builder, node, event)]
        waiting = [node for node in working if not builder.is_automatic(node)]
        return working if is_failure(event) else waiting or working
    return rests if _has_a_rest(builder, scope) else automatic


def _inside(builder: Builder, scope: str, with_handlers: bool) -> Iterator[Node]:
    for node in builder.process.children.get(scope, ()):
        if with_handlers or not node.triggered_by_event:
            yield node
            yield from _inside(builder, node.id, with_handlers=True)


def _has_a_rest(builder: Builder, scope: str) -> bool:
    """Whether any way through a scope has a rest, with no event sub-process to bring it about."""
    process = builder.process

    def onward(name: str) -> list[str]:
        return [
            other for other in process.onward(name) if not process.node[other].triggered_by_event
        ]

    firsts = [node.id for node in builder.scopes.beginnings(scope)[0]]
    nodes = (process.node[name] for name in reachable(firsts, onward))
    return any(can_rest(builder, node) and scope in process.scopes(node.id) for node in nodes)


def _is_caught_sooner(builder: Builder, activity: Node, event: Node) -> bool:
    """Whether an engine would give an activity's error to a nearer catcher than an event."""
    if not builder.process.executable:
        return False
    own = builder.process.attached.get(activity.id, [])
    for events in (own, *builder.scopes.listeners(activity)):
        if event in events:
            return False
        for other in events:
            is_match = not other.event.code or may_match(event.event.code, other.event.code)
            if other.trigger is event.trigger and is_match:
                return True
    return True


def _after_compensable_work(builder: Builder, event: Node, places: list[int]) -> list[int]:
    """An event that leads to compensation also fires where there is something to undo."""
    process = builder.process
    ahead = reachable([event.id], process.onward) if builder.done else {}
    handlers = {handler for name in ahead for handler in process.node[name].handlers}
    work = [process.node[handler].undoes for handler in builder.done if handler in handlers]
    later = reachable([node for name in work for node in process.next_nodes(name)], process.onward)
    return [place for place in places if builder.net[place].node in later]


def _outruns_a_timer(builder: Builder, watch: Place) -> bool:
    """A timer that was passed over still runs, so no later one in its scope can fire."""
    if not watch.timers:
        return False
    events = [*_inside(builder, watch.node, True), *builder.process.attached.get(watch.node, ())]
    return any(builder.timers.before(event) & watch.timers for event in events)


def _zones_that_can_be_left(builder: Builder) -> list[int]:
    """For each place, the zones that its token can get out of with no event on a scope."""
    net = builder.net
    own, onward = [], []
    for place in net:
        ways = [way for way in place.transitions if not way.skips and way.needs == NOWHERE]
        kept = (0 if way.output == NOWHERE else net[way.output].zones for way in ways)
        left = 0
        for zones in kept:
            left |= place.zones & ~zones
        own.append(left)
        ahead = [target for way in place.transitions for target in outputs_of(way)]
        ahead += (place.hears or {}).values()
        onward.append([target for target in ahead if net[target].wait is not Wait.WATCH])
    return spread(own, onward)
