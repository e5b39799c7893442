"""Give each node's place its transitions."""

from dataclasses import replace

from msgspec import structs

from ...model.behaviour import is_awaited_at_gateway, is_fork
from ...model.process import ACTIVITIES, THROWING, Branching, Node, NodeKind, Process, Trigger
from ...model.script import Hop, HopKind
from ...model.variables import on_entering, on_leaving
from ..net import Act, Transition, Wait
from .branches import all_of, can_rest, go_on, some_of, take
from .builder import Builder
from .events import fire, watches_of
from .throws import add_compensation_places, throw
from .wait_states import Rest


def program_nodes(builder: Builder) -> None:
    process = builder.process
    if not process.nodes:
        return
    add_compensation_places(builder)
    notes = _compensation_notes(builder)
    has_leaks = _has_leaks(process)
    starts = _begin(builder, "", HopKind.START, watches_of(builder, ""))
    builder.net[0].transitions = [structs.replace(start, act=Act.ACTION) for start in starts]
    for node in process.nodes:
        leaving = _leaving(builder, node, notes.get(node.id, ()))
        if node.id in builder.exit:
            builder.net[builder.exit[node.id]].transitions = leaving
        if builder.is_scope(node):
            _program_scope(builder, node, has_leaks)
        elif can_rest(builder, node):
            _program_rest(builder, node, leaving)
        else:
            _program_passage(builder, node, leaving)


def _leaving(builder: Builder, node: Node, notes: tuple[int, ...]) -> list[Transition]:
    if node.kind in THROWING:
        builder.net[builder.at[node.id]].topics |= builder.topics.sending(node)
        transitions = throw(builder, node)
    else:
        transitions = go_on(builder, node)
    if notes:
        transitions = [
            structs.replace(way, extra_outputs=way.extra_outputs + notes) for way in transitions
        ]
    is_work = bool(on_leaving(builder.process, node))
    return [structs.replace(way, completes=node.id, is_work=is_work) for way in transitions]


def _compensation_notes(builder: Builder) -> dict[str, tuple[int, ...]]:
    """The DONE places that get a token when an activity completes."""
    notes: dict[str, tuple[int, ...]] = {}
    for handler, place in builder.done.items():
        activity = builder.process.node[handler].undoes
        notes[activity] = (*notes.get(activity, ()), place)
    return notes


def _program_rest(builder: Builder, node: Node, leaving: list[Transition]) -> None:
    ways_out: list[Transition] = []
    awaited: list[tuple[Node, Transition]] = []
    if node.kind is NodeKind.CATCH:
        # A signal has one way to wake the token, so the choice of a flow comes afterwards.
        is_plain = len(leaving) == 1 and not builder.topics.signal(node)
        passing = leaving[0] if is_plain else Transition(None, builder.then(node.id, leaving))
        awaited.append((replace(node, interrupting=True), passing))
    elif node.kind is NodeKind.EVENT_BASED:
        for flow in builder.process.outgoing[node.id]:
            taking = structs.replace(take(builder, flow), completes=node.id)
            if is_awaited_at_gateway(builder.process, flow) and taking.hop and not flow.stops:
                event = builder.process.node[flow.target]
                passed = builder.then(event.id, _leaving(builder, event, ()))
                passing = structs.replace(taking, output=passed)
                awaited.append((replace(event, interrupting=True), passing))
            else:
                ways_out.append(structs.replace(taking, act=Act.ACTION))
    else:
        ways_out = [structs.replace(way, act=Act.ACTION) for way in leaving]
    boundaries = builder.boundaries.get(node.id, [])
    rest = Rest(builder, node, ways_out, awaited, boundaries)
    rest.first(_past_conditions(builder, node, rest.heard))


def _past_conditions(builder: Builder, node: Node, events: list[tuple[Node, Transition]]) -> int:
    """A conditional event fires as the token arrives, if its condition holds by then."""
    for event, firing in events:
        if event.condition:
            entry, work = builder.work[node.id], builder.place(node.id)
            firing = structs.replace(firing, asks=(event.id, True))
            if not event.interrupting:
                firing = structs.replace(firing, continuation=work)
            builder.net[entry].transitions = [
                Transition(None, work, asks=(event.id, False)),
                firing,
            ]
            builder.work[node.id] = work
    return builder.work[node.id]


def _program_passage(builder: Builder, node: Node, leaving: list[Transition]) -> None:
    """A node that a token passes by itself. It fails, or is held, only for a boundary event."""
    events = builder.boundaries.get(node.id, [])
    subscription_firings = [
        (event, fire(builder, Hop(HopKind.EVENT, node.id, event.id))) for event in events
    ]
    place = builder.net[_past_conditions(builder, node, subscription_firings)]
    place.transitions = list(leaving)
    errors = [event for event in events if is_failure(event) and node.kind in ACTIVITIES]
    place.transitions += [
        structs.replace(way, completes=node.id, is_work=True)
        for event, way in subscription_firings
        if event in errors
    ]
    if others := [event for event in events if event not in errors]:
        first = builder.place(node.id)
        held(builder, node, leaving, others).first(first)
        place.transitions.append(Transition(None, first))


def is_failure(event: Node) -> bool:
    return event.trigger is Trigger.ERROR and event.interrupting


def held(builder: Builder, node: Node, leaving: list[Transition], events: list[Node]) -> Rest:
    completing = [structs.replace(way, act=Act.ACTION) for way in leaving]
    return Rest(builder, node, completing, [], events, is_held=True)


def _program_scope(builder: Builder, node: Node, has_leaks: bool) -> None:
    place = builder.net[builder.at[node.id]]
    opens = watches_of(builder, node.id)
    # Tokens gather at the scope's end. If one waits there from the start, no state has to tell
    # whether a branch has already ended, which would double the states at each level of nesting.
    if _has_extra_tokens(builder.process, node) and not has_leaks:
        opens += (builder.exit[node.id],)
    place.wait, place.zone = Wait.ENTRY, builder.zones.inside[node.id]
    place.transitions = _begin(builder, node.id, HopKind.ENTER, opens)


def _begin(builder: Builder, scope: str, kind: HopKind, opens: tuple[int, ...]) -> list[Transition]:
    nodes, branches = builder.scopes.beginnings(scope)
    takes = [Transition(Hop(kind, scope, node.id), builder.at[node.id]) for node in nodes]
    zones = builder.zones.within(scope)
    if takes and branches is Branching.AND:
        takes = all_of(builder, scope, takes, zones)
    elif branches is Branching.OR:
        chains = [(taking, node.id) for taking, node in zip(takes, nodes, strict=True)]
        takes = some_of(builder, scope, chains, [], zones)
    is_work = bool(scope and on_entering(builder.process.node[scope]))
    return [
        structs.replace(taking, extra_outputs=opens, enters=scope, is_work=is_work)
        for taking in takes
    ]


def _has_extra_tokens(process: Process, scope: Node) -> bool:
    for node in process.children[scope.id]:
        if is_fork(process, node) or node.triggered_by_event or not node.interrupting:
            return True
    return scope.ad_hoc


def _has_leaks(process: Process) -> bool:
    """Whether a token can get out of a scope without passing its end, as UML allows."""
    node = process.node
    for each in process.nodes:
        if len(each.attached_to) > 1 or (each.jump and node[each.jump].parent != each.parent):
            return True
    return any(
        flow.interrupts or node[flow.source].parent != node[flow.target].parent
        for flow in process.flows
    )
