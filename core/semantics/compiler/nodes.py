"""Give the places of each node their roles and transitions."""

from dataclasses import replace

from msgspec import structs

from ...model.behaviour import is_awaited_at_gateway, is_fork
from ...model.process import ACTIVITIES, THROWING, Branching, Node, NodeKind, Process
from ...model.script import Hop, HopKind
from ...model.variables import on_entering, on_leaving
from ..net import Transition
from ..roles import ScopeEntry
from .branches import and_split, is_wait_state, leave, or_split, take
from .builder import Builder
from .events import Catch, catch_at, is_failure, subscriptions_of
from .throws import add_compensation_places, throw
from .wait_states import WaitStages, as_actions, held_task


def compile_nodes(builder: Builder) -> None:
    """Compile the start of the process, and each node as a scope, a wait state or neither."""
    process = builder.process
    if not process.nodes:
        return
    add_compensation_places(builder)
    records = _records_by_activity(builder)
    has_side_exits = _has_side_exits(process)
    starts = _begin(builder, "", HopKind.START, subscriptions_of(builder, ""))
    builder.net[0].transitions = as_actions(starts)
    for node in process.nodes:
        leaving = _completions(builder, node, records.get(node.id, ()))
        if node.id in builder.exit:
            builder.net[builder.exit[node.id]].transitions = leaving
        if builder.is_scope(node):
            _compile_scope(builder, node, has_side_exits)
        elif is_wait_state(builder, node):
            _compile_wait_state(builder, node, leaving)
        else:
            _compile_automatic(builder, node, leaving)


def _completions(builder: Builder, node: Node, records: tuple[int, ...]) -> list[Transition]:
    """Return the transitions that complete a node. Each also puts a token on the `records`."""
    if node.kind in THROWING:
        builder.net[builder.entry[node.id]].channels |= builder.channels.message(node)
        transitions = throw(builder, node)
    else:
        transitions = leave(builder, node)
    is_work = bool(on_leaving(builder.process, node))
    return [
        structs.replace(
            transition,
            completes=node.id,
            is_work=is_work,
            extra_outputs=transition.extra_outputs + records,
        )
        for transition in transitions
    ]


def _records_by_activity(builder: Builder) -> dict[str, tuple[int, ...]]:
    """Return the `CompensationRecord` places that get a token when each activity completes."""
    records: dict[str, tuple[int, ...]] = {}
    for handler, place in builder.record.items():
        activity = builder.process.node[handler].undoes
        records[activity] = (*records.get(activity, ()), place)
    return records


def _compile_wait_state(builder: Builder, node: Node, leaving: list[Transition]) -> None:
    """Compile a catch event, an event-based gateway, or a task that the tester completes."""
    actions: list[Transition] = []
    awaited: list[Catch] = []
    if node.kind is NodeKind.CATCH:
        if len(leaving) == 1 and not builder.channels.signal(node):
            firing = leaving[0]
        else:  # an event fires by one transition, so the choice of a flow comes afterwards
            firing = Transition(None, builder.add_transient(node.id, leaving))
        awaited.append(_ending_the_wait(node, firing))
    elif node.kind is NodeKind.EVENT_BASED:
        for flow in builder.process.outgoing[node.id]:
            taking = structs.replace(take(builder, flow), completes=node.id)
            if is_awaited_at_gateway(builder.process, flow) and taking.hop and not flow.stops:
                # The token has waited at the gateway, so it does not wait again at the event.
                event = builder.process.node[flow.target]
                fired = builder.add_transient(event.id, _completions(builder, event, ()))
                awaited.append(_ending_the_wait(event, structs.replace(taking, output=fired)))
            else:
                actions.append(taking)
    else:
        actions = leaving
    boundary_events = builder.boundary_events.get(node.id, [])
    stages = WaitStages(builder, node, as_actions(actions), awaited, boundary_events)
    stages.begin_at(_add_entry_checks(builder, node, stages.catches))


def _ending_the_wait(event: Node, firing: Transition) -> Catch:
    """Return an awaited event as one that interrupts, whatever the file says of it."""
    return Catch(replace(event, interrupting=True), firing)


def _add_entry_checks(builder: Builder, node: Node, catches: list[Catch]) -> int:
    """Put a check for each conditional event before a node, and return the place after them all.

    Such an event fires as the token arrives, if its condition holds by then.
    """
    for event, firing in catches:
        if not event.condition:
            continue
        check, passed = builder.work[node.id], builder.add_place(node.id)
        if_false = Transition(None, passed, condition=(event.id, False))
        if_true = structs.replace(firing, condition=(event.id, True))
        if not event.interrupting:
            if_true = structs.replace(if_true, continuation=passed)
        builder.net[check].transitions = [if_false, if_true]
        builder.work[node.id] = passed
    return builder.work[node.id]


def _compile_automatic(builder: Builder, node: Node, leaving: list[Transition]) -> None:
    """Compile a node that a token passes by itself, such as a gateway or an automatic task.

    Boundary events add alternatives: the task fails with an error, or is held for another event.
    """
    events = builder.boundary_events.get(node.id, [])
    catches = [catch_at(builder, node.id, event) for event in events]
    place = builder.net[_add_entry_checks(builder, node, catches)]
    place.transitions = list(leaving)
    held_for = []
    for event, firing in catches:
        if is_failure(event) and node.kind in ACTIVITIES:
            place.transitions.append(structs.replace(firing, completes=node.id, is_work=True))
        else:
            held_for.append(event)
    if held_for:
        held = builder.add_place(node.id)
        held_task(builder, node, leaving, held_for).begin_at(held)
        place.transitions.append(Transition(None, held))


def _compile_scope(builder: Builder, node: Node, has_side_exits: bool) -> None:
    """Compile the entry of a sub-process."""
    place = builder.net[builder.entry[node.id]]
    extra_outputs = subscriptions_of(builder, node.id)
    # Tokens merge at the scope's exit. If one waits there from the start, no marking has to record
    # whether a branch has already ended, which would double the markings at each level of nesting.
    if _can_hold_several_tokens(builder.process, node) and not has_side_exits:
        extra_outputs += (builder.exit[node.id],)
    if node.id not in builder.scopes.open:  # there a token joins the visit that is running
        place.role = ScopeEntry(builder.regions.inside[node.id])
    place.transitions = _begin(builder, node.id, HopKind.ENTER, extra_outputs)


def _begin(
    builder: Builder, scope: str, kind: HopKind, extra_outputs: tuple[int, ...]
) -> list[Transition]:
    """Return the alternative transitions that begin a sub-process, or the process for ""."""
    nodes, branching = builder.scopes.beginnings(scope)
    transitions = [Transition(Hop(kind, scope, node.id), builder.entry[node.id]) for node in nodes]
    regions = builder.regions.within(scope)
    if transitions and branching is Branching.AND:
        transitions = and_split(builder, scope, transitions, regions)
    elif branching is Branching.OR:
        optional = [(first, node.id) for first, node in zip(transitions, nodes, strict=True)]
        transitions = or_split(builder, scope, optional, [], regions)
    is_work = bool(scope and on_entering(builder.process, builder.process.node[scope]))
    return [
        structs.replace(transition, extra_outputs=extra_outputs, enters=scope, is_work=is_work)
        for transition in transitions
    ]


def _can_hold_several_tokens(process: Process, scope: Node) -> bool:
    for node in process.children[scope.id]:
        if is_fork(process, node) or node.triggered_by_event or not node.interrupting:
            return True
    return scope.ad_hoc


def _has_side_exits(process: Process) -> bool:
    """Return whether a token can get out of some scope without passing its end, as UML allows."""
    node = process.node
    for each in process.nodes:
        if len(each.attached_to) > 1 or (each.jump and node[each.jump].parent != each.parent):
            return True
    return any(
        flow.interrupts or node[flow.source].parent != node[flow.target].parent
        for flow in process.flows
    )
