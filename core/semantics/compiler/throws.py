"""What a throw or an end does: errors, escalations, terminate ends, signals and compensation."""

from msgspec import structs

from ...model.process import Node, NodeKind, Trigger
from ...model.script import Hop, HopKind
from ..net import NOWHERE, Transition, Turn, Wait
from .branches import after_scope, can_race, finish, go_on
from .builder import Builder
from .events import fire


def add_compensation_places(builder: Builder) -> None:
    """A DONE place for each handler that some throw can run, and a place for that throw to wait."""
    process, zones = builder.process, builder.zones
    borders = sum(zones.border.values())
    for throw in (node for node in process.nodes if node.handlers):
        handlers = _handlers_of(builder, throw)
        if not handlers:
            continue
        wait = builder.place(throw.id, Wait.UNDO)
        builder.net[wait].zone = sum(zones.border[h.id] for h in handlers) & ~zones.of(throw.id)
        for handler in handlers:
            builder.undo_waits.setdefault(handler.id, []).append(wait)
            if handler.id not in builder.done:
                # The note outlives the inside of each scope, but not an interruption of the whole.
                note = builder.done[handler.id] = builder.place(handler.id, Wait.DONE)
                builder.net[note].zones = zones.of(handler.undoes) & borders
            shared = zones.of(throw.id) & zones.of(handler.undoes)
            builder.net[builder.done[handler.id]].zone |= shared


def _handlers_of(builder: Builder, throw: Node) -> list[Node]:
    """A sub-process with a handler of its own hides the handlers inside it."""
    process = builder.process
    named = [process.node[name] for name in throw.handlers if name in process.node]
    handlers = [node for node in named if node.compensates and node.undoes in process.node]
    undone = {handler.undoes for handler in handlers}
    return [handler for handler in handlers if undone.isdisjoint(process.scopes(handler.undoes))]


def throw(builder: Builder, node: Node) -> list[Transition]:
    if handlers := _handlers_of(builder, node):
        undoing = _compensating(builder, node, handlers, _thrown(builder, node))
        if node.kind is NodeKind.END and node.trigger is Trigger.CANCEL:
            # The transaction's other tokens end first, and its catcher fires after the handlers.
            return [Transition(None, _abort_scope(builder, node, node.parent, undoing))]
        return [undoing]
    if signal := builder.topics.signal(node):
        thrown = builder.then(node.id, go_on(builder, node))
        _settle_turn(builder, thrown, builder.topics.events_like(node))
        return [Transition(None, thrown, signal=signal)]
    return _thrown(builder, node)


def _thrown(builder: Builder, node: Node) -> list[Transition]:
    if catchers := builder.scopes.catchers.get(node.id):
        return [_caught(builder, node, catcher) for catcher in catchers]
    if node.kind is not NodeKind.END:
        return go_on(builder, node)
    if node.trigger is Trigger.ERROR or node.event.terminates_all:
        ending = _abort_scope(builder, node, "", Transition(None))
        return [Transition(Hop(HopKind.END, node.id, ""), ending)]
    if node.trigger in (Trigger.TERMINATE, Trigger.CANCEL):
        last = finish(builder, node)
        hop, goes = last.hop, last.output
        if node.parent in builder.scopes.side_entered:  # tokens may yet walk in: see `take`
            ending = _abort_scope(builder, node, node.parent, Transition(hop, goes))
            return [Transition(None, ending)]
        return [Transition(hop, _abort_scope(builder, node, node.parent, Transition(None, goes)))]
    return go_on(builder, node)


def _caught(builder: Builder, node: Node, catcher: Node) -> Transition:
    catching = fire(builder, Hop(HopKind.CATCH, node.id, catcher.id))
    if catcher.interrupting:
        return catching
    thrown = builder.then(node.id, go_on(builder, node))
    _settle_turn(builder, thrown, [node, catcher])
    return structs.replace(catching, continuation=thrown)


def _settle_turn(builder: Builder, thrown: int, events: list[Node]) -> None:
    """An engine lets a thrower go on before its catchers, but only a race can show that.

    Elsewhere the catchers go first, so that no state of the thrower's branch has to hold them.
    """
    process, firsts = builder.process, []
    for event in events:
        firsts += process.next_nodes(event.id) or after_scope(process, event.id)
    if can_race(builder, firsts):
        builder.net[thrown].turn = Turn.THROWER


def _abort_scope(builder: Builder, node: Node, scope: str, release: Transition) -> int:
    zones = builder.zones
    place = builder.abort(node.id, zones.inside[scope], zones.within(scope), release)
    builder.net[place].is_patient = scope in builder.scopes.side_entered
    return place


def _compensating(
    builder: Builder, node: Node, handlers: list[Node], afterwards: list[Transition]
) -> Transition:
    """Start a handler for each DONE note, the newest first, and wait for them all."""
    waits = builder.undo_waits[handlers[0].id]
    wait = next(place for place in waits if builder.net[place].node == node.id)
    builder.net[wait].transitions = [Transition(None, builder.then(node.id, afterwards))]
    undoing = builder.place(node.id)
    builder.net[undoing].is_urgent = True
    builder.net[undoing].zones |= builder.net[wait].zone  # so the throw waits for it too
    for handler in handlers:
        hop = Hop(HopKind.UNDO, node.id, handler.id)
        starting = Transition(hop, builder.at[handler.id], undoing, needs=builder.done[handler.id])
        builder.net[undoing].transitions.append(starting)
    builder.net[undoing].transitions.append(Transition(None, NOWHERE))
    return Transition(None, undoing, extra_outputs=(wait,))
