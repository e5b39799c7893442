"""How a token leaves a node: by one of its flows, by some, or by all."""

from msgspec import structs

from ...graphs import reachable
from ...model.behaviour import in_evaluation_order, is_awaited_at_gateway, is_forced
from ...model.process import ACTIVITIES, THROWING, Branching, Flow, Node, NodeKind, Process, Trigger
from ...model.script import Hop, HopKind
from ..net import Transition, TransitionKind
from ..roles import NOWHERE, Cancellation, Transient
from .builder import Builder

# The throws that can end or wake another branch.
_RACING = (Trigger.TERMINATE, Trigger.ERROR, Trigger.ESCALATION, Trigger.CANCEL, Trigger.SIGNAL)


def leave(builder: Builder, node: Node) -> list[Transition]:
    """Return the alternative transitions by which a token leaves a node."""
    flows = builder.process.outgoing[node.id]
    if node.jump:
        return [Transition(Hop(HopKind.JUMP, node.id, node.jump), builder.entry[node.jump])]
    if not flows:
        return [finish(builder, node)]
    if len(flows) == 1:
        return [take(builder, flows[0])]
    if node.split is Branching.XOR:
        return [take(builder, flow) for flow in in_evaluation_order(flows)]
    return _fork(builder, node, flows)


def finish(builder: Builder, node: Node) -> Transition:
    """Return the transition at the end of a compensation handler, a sub-process or the process."""
    if node.id in builder.record:
        return Transition(Hop(HopKind.END, node.id, ""), _add_handler_return(builder, node))
    if node.parent:
        return Transition(Hop(HopKind.LEAVE, node.id, node.parent), builder.exit[node.parent])
    return Transition(Hop(HopKind.END, node.id, ""))


def _add_handler_return(builder: Builder, handler: Node) -> int:
    """Add the place from which a handler's token returns to whichever of its throws is waiting."""
    returns = [
        Transition(None, throw, kind=TransitionKind.HANDLER_RETURNS, needs=throw)
        for throw in builder.waiting_throws.get(handler.id, ())
    ]
    return builder.add_transient(handler.id, returns)


def take(builder: Builder, flow: Flow) -> Transition:
    """Return the transition that takes a flow."""
    hop = Hop(HopKind.FLOW, flow.source, flow.target, flow.id)
    taking = Transition(hop, builder.join_input.get(flow.id, builder.entry[flow.target]))
    if flow.stops:
        taking = _as_final_iteration(builder, flow, taking)
    if flow.interrupts:
        # Tokens may still enter the region, so the flow is taken only once they have stopped.
        return Transition(None, cancel_uml_region(builder, flow.source, flow.interrupts, taking))
    return taking


def cancel_uml_region(
    builder: Builder,
    node: str,
    members: tuple[str, ...],
    afterwards: Transition,
    is_immediate: bool = False,
) -> int:
    """Return the place at which a token cancels the interruptible region with these members."""
    region = builder.regions.interruptible[frozenset(members)]
    role = Cancellation(region, is_immediate, has_side_entry=True)
    return builder.cancellation_place(node, role, builder.regions.of(node) | region, afterwards)


def _as_final_iteration(builder: Builder, flow: Flow, taking: Transition) -> Transition:
    """Make a token stop at its next wait state after a flow, or at once if it would find none."""
    process = builder.process
    taking = structs.replace(taking, starts_final_iteration=True)
    ahead = reachable([flow.target], process.onward)
    if any(is_wait_state(builder, process.node[name]) for name in ahead):
        return taking
    return structs.replace(taking, output=builder.net[taking.output].stopped_at)


def is_wait_state(builder: Builder, node: Node) -> bool:
    """Return whether a token at a node waits for the tester."""
    if node.kind is NodeKind.CATCH:
        return node.trigger is not Trigger.LINK
    if node.kind is NodeKind.EVENT_BASED:
        flows = builder.process.outgoing[node.id]
        return any(is_awaited_at_gateway(builder.process, flow) for flow in flows)
    return node.kind in ACTIVITIES and not builder.is_scope(node) and not builder.is_automatic(node)


def _fork(builder: Builder, node: Node, flows: list[Flow]) -> list[Transition]:
    """Return the first transitions of an AND-split or an OR-split.

    Branches start in the file's order, but one that loops back to the split goes last. Otherwise
    each round would leave an unfinished split behind. Where the order decides a race, it must stay
    as it is. The split is then made urgent, so that it finishes before the tester acts.
    """
    loop_of = builder.loop_of
    in_order = sorted(flows, key=lambda flow: loop_of[flow.target] == loop_of[node.id])
    is_urgent = in_order != flows and can_race(builder, [flow.target for flow in flows])
    if is_urgent:
        in_order = flows
    takes = [take(builder, flow) for flow in in_order]
    first_new_place = len(builder.net)
    if node.split is Branching.AND:
        transitions = and_split(builder, node.id, takes)
    else:
        transitions = _or_split_of_flows(builder, node.id, in_order, takes)
    for place in builder.net[first_new_place:]:
        if isinstance(place.role, Transient):
            place.role.is_urgent = is_urgent
    return transitions


def can_race(builder: Builder, firsts: list[str]) -> bool:
    """Return whether a token at one of some nodes can end or wake another branch, unaided.

    That is, it can reach a throw such as a terminate end or a signal, and pass no wait state.
    """
    process = builder.process

    def onward(name: str) -> list[str]:
        if is_wait_state(builder, process.node[name]):
            return []
        return process.onward(name) or after_scope(process, name)

    nodes = (process.node[name] for name in reachable(firsts, onward))
    return any(node.kind in THROWING and node.trigger in _RACING for node in nodes)


def after_scope(process: Process, last: str) -> list[str]:
    """Return the nodes after the nearest sub-process round a node that has any after it."""
    for scope in process.around(last):
        if following := process.next_nodes(scope.id):
            return following
    return []


def and_split(
    builder: Builder, node: str, branches: list[Transition], regions: int = 0
) -> list[Transition]:
    """Chain some branches so that all are taken, and return the first transition in a list.

    Each branch leaves a copy of the token behind, which takes the next.
    """
    first = branches[-1]
    for branch in reversed(branches[:-1]):
        first = structs.replace(branch, continuation=builder.add_transient(node, [first], regions))
    return [first]


def _or_split_of_flows(
    builder: Builder, node: str, flows: list[Flow], takes: list[Transition]
) -> list[Transition]:
    """Sort some flows into default, forced and optional ones, and chain them with `or_split`."""
    defaults, branches = [], []
    for flow, taking in zip(flows, takes, strict=True):
        if flow.default:
            defaults.append(taking)
        else:
            branches.append((taking, "" if is_forced(builder.process, flow) else flow.id))
    return or_split(builder, node, branches, defaults)


def or_split(
    builder: Builder,
    node: str,
    branches: list[tuple[Transition, str]],
    defaults: list[Transition],
    regions: int = 0,
) -> list[Transition]:
    """Chain some branches so that at least one is taken, or else a default. Return the first step.

    Each branch comes with its id if it may be skipped, and else with "". There are two chains of
    places: one for when an earlier branch was taken, and one for when none was. Only the second
    ends in the defaults. If there are none, it cannot skip the last branch.
    """
    # Both chains are built from their ends. Each list has the choices at the chain's head so far.
    if_none_taken = defaults
    if_one_taken: list[Transition] = []
    for taking, optional_id in reversed(branches):
        remainder = builder.add_transient(node, if_one_taken, regions) if if_one_taken else NOWHERE
        taken = structs.replace(taking, continuation=remainder)
        if not optional_id:
            if_none_taken = if_one_taken = [taken]
            continue
        if_one_taken = [taken, Transition(None, remainder, skips=optional_id)]
        if if_none_taken:
            still_none = builder.add_transient(node, if_none_taken, regions)
            if_none_taken = [taken, Transition(None, still_none, skips=optional_id)]
        else:
            if_none_taken = [taken]
    return if_none_taken
