"""How a token leaves a node: by one of its flows, by some, or by all."""

from msgspec import structs

from ...graphs import reachable
from ...model.behaviour import in_order_of_trial, is_awaited_at_gateway, is_forced
from ...model.process import ACTIVITIES, THROWING, Branching, Flow, Node, NodeKind, Process, Trigger
from ...model.script import Hop, HopKind
from ..net import NOWHERE, Transition, Wait
from .builder import Builder


def go_on(builder: Builder, node: Node) -> list[Transition]:
    process = builder.process
    flows = process.outgoing[node.id]
    if node.jump:
        return [Transition(Hop(HopKind.JUMP, node.id, node.jump), builder.at[node.jump])]
    if not flows:
        return [finish(builder, node)]
    if len(flows) == 1:
        return [take(builder, flows[0])]
    if node.split is Branching.XOR:
        return [take(builder, flow) for flow in in_order_of_trial(flows)]
    return _split(builder, node, flows)


def finish(builder: Builder, node: Node) -> Transition:
    """A token that ends: at the end of its compensation handler, its sub-process or the process."""
    if node.id in builder.done:
        return Transition(Hop(HopKind.END, node.id, ""), _returning(builder, node))
    if node.parent:
        return Transition(Hop(HopKind.LEAVE, node.id, node.parent), builder.exit[node.parent])
    return Transition(Hop(HopKind.END, node.id, ""))


def _returning(builder: Builder, handler: Node) -> int:
    """A handler reports back to whichever of its throws is waiting."""
    waits = builder.undo_waits.get(handler.id, ())
    return builder.then(handler.id, [Transition(None, wait, needs=wait) for wait in waits])


def take(builder: Builder, flow: Flow) -> Transition:
    hop = Hop(HopKind.FLOW, flow.source, flow.target, flow.id)
    taking = Transition(hop, builder.inbox.get(flow.id) or builder.at[flow.target])
    if flow.stops:
        taking = _last_lap(builder, flow, taking)
    if flow.interrupts:
        # Tokens may still walk into the region, so the flow is taken only once they have stopped.
        return Transition(None, abort_region(builder, flow.source, flow.interrupts, taking))
    return taking


def abort_region(
    builder: Builder,
    node: str,
    members: tuple[str, ...],
    release: Transition,
    is_sudden: bool = False,
) -> int:
    zone = builder.zones.region[frozenset(members)]
    place = builder.abort(node, zone, builder.zones.of(node) | zone, release, is_sudden)
    builder.net[place].is_patient = True
    return place


def _last_lap(builder: Builder, flow: Flow, taking: Transition) -> Transition:
    """The token goes on to its next rest. If the loop has none, it stops at once."""
    process = builder.process
    ahead = reachable([flow.target], process.onward)
    if any(can_rest(builder, process.node[name]) for name in ahead):
        return structs.replace(taking, is_last_lap=True)
    return structs.replace(taking, output=builder.net[taking.output].stop, is_last_lap=True)


def can_rest(builder: Builder, node: Node) -> bool:
    """Whether a token at a node waits for the tester."""
    if node.kind is NodeKind.CATCH:
        return node.trigger is not Trigger.LINK
    if node.kind is NodeKind.EVENT_BASED:
        flows = builder.process.outgoing[node.id]
        return any(is_awaited_at_gateway(builder.process, flow) for flow in flows)
    return node.kind in ACTIVITIES and not builder.is_scope(node) and not builder.is_automatic(node)


def _split(builder: Builder, node: Node, flows: list[Flow]) -> list[Transition]:
    """Branches run in the file's order, but for one that loops back to the split.

    That one goes last, or unfinished splits would pile up. Where the order decides a race it must
    stay, and then the split finishes before the tester acts.
    """
    loop_of = builder.loop_of
    in_order = sorted(flows, key=lambda flow: loop_of[flow.target] == loop_of[node.id])
    is_urgent = in_order != flows and can_race(builder, [flow.target for flow in flows])
    if is_urgent:
        in_order = flows
    takes = [take(builder, flow) for flow in in_order]
    first_place = len(builder.net)
    if node.split is Branching.AND:
        transitions = all_of(builder, node.id, takes)
    else:
        forced = [is_forced(builder.process, flow) for flow in in_order]
        transitions = _with_default(builder, node.id, in_order, takes, forced)
    for place in builder.net[first_place:]:
        place.is_urgent = is_urgent and place.wait is Wait.NOTHING
    return transitions


def can_race(builder: Builder, firsts: list[str]) -> bool:
    """Whether a token at one of some nodes can get to an abrupt end or a signal with no rest."""
    process = builder.process

    def onward(name: str) -> list[str]:
        if can_rest(builder, process.node[name]):
            return []
        return process.onward(name) or after_scope(process, name)

    nodes = (process.node[name] for name in reachable(firsts, onward))
    racing = (Trigger.TERMINATE, Trigger.ERROR, Trigger.ESCALATION, Trigger.CANCEL, Trigger.SIGNAL)
    return any(node.kind in THROWING and node.trigger in racing for node in nodes)


def after_scope(process: Process, last: str) -> list[str]:
    """Where a token goes once the nearest sub-process with a way on has ended."""
    ways = (process.next_nodes(scope) for scope in process.scopes(last) if scope)
    return next(filter(None, ways), [])


def all_of(
    builder: Builder, node: str, takes: list[Transition], zones: int = 0
) -> list[Transition]:
    """Each branch leaves a copy of the token behind, which takes the next."""
    first = takes[-1]
    for taking in reversed(takes[:-1]):
        first = structs.replace(taking, continuation=builder.then(node, [first], zones))
    return [first]


def _with_default(
    builder: Builder, node: str, flows: list[Flow], takes: list[Transition], forced: list[bool]
) -> list[Transition]:
    defaults, branches = [], []
    for flow, taking, is_always in zip(flows, takes, forced, strict=True):
        if flow.default:
            defaults.append(taking)
        else:
            branches.append((taking, "" if is_always else flow.id))
    return some_of(builder, node, branches, defaults)


def some_of(
    builder: Builder,
    node: str,
    branches: list[tuple[Transition, str]],
    defaults: list[Transition],
    zones: int = 0,
) -> list[Transition]:
    """At least one branch, or else a default. Each branch comes with its id if it may be skipped.

    A branch gets two places: one for when an earlier branch was taken, and one for when none was.
    """
    none_yet = defaults  # both chains are built from their ends
    after_one: list[Transition] = []
    for taking, optional in reversed(branches):
        rest = builder.then(node, after_one, zones) if after_one else NOWHERE
        taken = structs.replace(taking, continuation=rest)
        if not optional:
            none_yet = after_one = [taken]
            continue
        skipped = Transition(None, rest, skips=optional)
        after_one = [taken, skipped]
        if none_yet:
            none_yet = [taken, structs.replace(skipped, output=builder.then(node, none_yet, zones))]
        else:
            none_yet = [taken]
    return none_yet
