"""Warn of the parts of a model that no run reaches, or in which runs get stuck."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ..diagnostics import Code, Diagnostic
from ..graphs import components, reachable
from ..model.behaviour import is_fork
from ..model.naming import known_as
from ..model.process import Branching, Flow, Node, NodeKind, Process, Trigger, diagnostic
from ..model.script import HopKind
from .compiler.engine_profiles import habits_of
from .compiler.scopes import Scopes
from .net import Net, Wait, following
from .reachability import ReachabilityGraph, Walk
from .state_space import StateSpace

TOO_MANY_STATES = "the model has too many states to list its runs, and no sampled one takes this"

_CAPPED = (
    "a loop keeps adding tokens here, and tests go round it only a few times. "
    "Join the parallel branches before the loop returns."
)
_STUCK = (
    "some runs wait here for ever, as a branch can end or turn away before it arrives; "
    "no test takes them. Use an inclusive join, or end those branches with a terminate event."
)
_HANGING = (
    "this engine looks at an inclusive join only when a token arrives, so it waits for ever if the "
    "last branch turns away; no test takes such a run. Lead that branch to the join too."
)
_FAR_SIGHTED = (
    "this engine makes an inclusive gateway wait for every token that can get to it, even round "
    "the loop, so it can wait for ever; no test takes such a run. Put the inclusive gateways into "
    "a sub-process of their own."
)


class Gap(NamedTuple):
    """Why no test takes a flow."""

    reason: str
    is_impossible: bool = False  # the model's guards or timers say so


class Unfolding(NamedTuple):
    process: Process
    runs: StateSpace
    played: ReachabilityGraph  # all that the game has seen, with the runs that get stuck
    graph: ReachabilityGraph  # the complete runs
    is_whole: bool
    found: Sequence[Walk] = ()  # if not, the runs that a search has found

    @property
    def net(self) -> Net:
        return self.runs.game.net

    def nodes_reached(self) -> set[str]:
        """If the game was only searched, all that the net's shape lets a token get to."""
        net = self.net
        if self.is_whole:
            places = self.played.places
        else:
            places = set(reachable([0], lambda place: following(net[place])))
        nodes = {net[place].node for place in places if net[place].wait < Wait.ABORT}
        scopes = {self.process.node[node].parent for node in nodes if node}
        return nodes.union(scopes, *map(self.process.scopes, scopes))

    def stuck_joins(self) -> dict[str, None]:
        """The joins at which tokens are left, in runs in which none has chosen to stop."""
        net = self.net
        joins: dict[str, None] = {}
        for tokens in self.runs.dead_ends():
            is_waiting = all(net[t.place].wait not in (Wait.NOTHING, Wait.STOPPED) for t in tokens)
            if is_waiting:
                joins |= {net[t.place].node: None for t in tokens if net[t.place].wait is Wait.ALL}
        return joins


def diagnose(unfolding: Unfolding) -> tuple[list[Diagnostic], dict[str, Gap]]:
    process, game = unfolding.process, unfolding.runs.game
    reached, stuck = unfolding.nodes_reached(), unfolding.stuck_joins()
    found = [*_no_start(process), *_odd_ends(unfolding), *_unawaited_handlers(unfolding)]
    found += [
        diagnostic(Code.TOKEN_CAP, process.node[n], _CAPPED) for n in _bred(process, game.capped)
    ]
    hanging, far_sighted = game.joins.hanging, game.joins.far_sighted
    blocking = (stuck, _STUCK), (hanging, _HANGING), (far_sighted, _FAR_SIGHTED)
    for nodes, message in blocking:
        found += [diagnostic(Code.JOIN_CAN_BLOCK, process.node[node], message) for node in nodes]
    taken = unfolding.graph.flows
    gaps: dict[str, Gap] = {}
    if unfolding.is_whole:
        found += _outrun_timers(process, game.scheduler.outrun, taken, gaps)
    found += _unreachable(process, reached, gaps)
    jam = [node for node in far_sighted or stuck or hanging or game.capped if node]
    for flow in process.flows:
        if flow.id in taken or flow.id in gaps:
            continue
        if not unfolding.is_whole:
            gaps[flow.id] = Gap(TOO_MANY_STATES)
            continue
        gaps[flow.id] = Gap(_never_taken(process, flow, jam))
        found.append(
            diagnostic(Code.NEVER_TAKEN, flow, gaps[flow.id].reason + ". Redraw this part.")
        )
    return found, gaps


def double_flows(process: Process) -> Iterator[Diagnostic]:
    """A modeller draws such a pair one on top of the other, so no picture shows it."""
    seen = set()
    for flow in process.flows:
        source, target = process.node[flow.source], process.node[flow.target]
        is_unmeant = source.split is Branching.AND and source.kind is not NodeKind.PARALLEL
        if is_unmeant and target.join is Branching.XOR:
            if (source.id, target.id) in seen and target.kind is not NodeKind.END:
                message = (
                    f"another flow also leads from {known_as(process, source.id)} to "
                    f"{known_as(process, target.id)}, so all that follows runs twice. Remove one."
                )
                yield diagnostic(Code.DOUBLE_FLOW, flow, message)
            seen.add((source.id, target.id))


def _bred(process: Process, capped: Collection[str]) -> list[str]:
    """The capped nodes that a split in a loop feeds. An event may add tokens with no fault."""
    if not capped:
        return []
    loop_of = components(process.node, process.onward)
    splits = [
        node.id
        for node in process.nodes
        if is_fork(process, node)
        if any(loop_of[other] == loop_of[node.id] for other in process.onward(node.id))
    ]
    fed = reachable(splits, process.next_nodes)
    return [node for node in capped if node in fed]


def _never_taken(process: Process, flow: Flow, jam: list[str]) -> str:
    ends = f"{known_as(process, flow.source)} to {known_as(process, flow.target)}"
    if jam:
        return f"every run from {ends} gets stuck at " + " or ".join(
            known_as(process, node) for node in jam[:5]
        )
    if flow.source in process.children:
        return f"{known_as(process, flow.source)} never comes to its normal end"
    if any(other.stops for other in process.flows):
        return f"every run ends, or stops in a loop with no way out, before the flow from {ends}"
    return f"an error, a signal or an end always cuts in before the flow from {ends}"


def _outrun_timers(
    process: Process, outrun: set[str], taken: set[str], gaps: dict[str, Gap]
) -> Iterator[Diagnostic]:
    for timer in (node for node in process.nodes if node.id in outrun):
        own = process.outgoing[timer.id] or process.incoming[timer.id]
        if not own or any(flow.id in taken for flow in own):
            continue
        gap = Gap(
            f"{known_as(process, timer.id)} never runs out: an earlier timer always wins", True
        )
        yield diagnostic(
            Code.IMPOSSIBLE_FLOW, own[0], f"{gap.reason}. Correct one of the settings."
        )

        def onward(name: str) -> list[str]:
            is_tested = any(flow.id in taken for flow in process.outgoing[name])
            return [] if is_tested else process.onward(name)

        part = reachable([timer.id], onward)
        flows = [flow for name in part for flow in process.outgoing[name]]
        gaps |= {f.id: gap for f in flows + process.incoming[timer.id] if f.id not in taken}


def _unreachable(process: Process, reached: set[str], gaps: dict[str, Gap]) -> Iterator[Diagnostic]:
    """Warn once for each part that no token gets to, at its first node."""
    explained = {
        end for name in gaps for end in (process.flow[name].source, process.flow[name].target)
    }
    around = {process.node[name].parent for name in explained} - {""}
    explained |= {scope for scope in around if process.node[scope].triggered_by_event}
    lost = [node for node in process.nodes if node.id not in reached]

    def onward(name: str) -> list[str]:
        return [n for n in process.onward(name) if n not in reached and n not in explained]

    entered = {other for node in lost for other in onward(node.id)}
    for node in sorted(lost, key=lambda node: node.id in entered):
        if node.id in explained:
            continue
        part = reachable([node.id], onward)
        explained.update(part)
        flows = [flow.id for member in part for flow in process.outgoing[member]]
        reason, warning = _why_unreached(process, node, reached, bool(flows))
        gaps |= dict.fromkeys(flows, Gap(reason))
        if warning:
            yield warning


def _why_unreached(
    process: Process, node: Node, reached: set[str], has_flows: bool
) -> tuple[str, Diagnostic | None]:
    name = known_as(process, node.id)
    if node.compensates or (node.trigger is Trigger.COMPENSATION and node.attached_to):
        message = "no run of this process compensates here, so no test takes these flows. "
        warning = diagnostic(Code.COMPENSATION, node, message + "Add a compensation throw.")
        return (
            f"{name} runs only as compensation, and no run does that",
            warning if has_flows else None,
        )
    if any(flow.source in reached for flow in process.incoming[node.id]):
        return f"no run gets as far as {name}", None  # its flow has the warning
    is_listening = not reached.isdisjoint(node.attached_to) or (
        node.triggered_by_event and node.id in process.children
    )
    if is_listening:
        message = "this event never fires: nothing in its scope can wait for it or raise it."
        return f"{name} never fires", diagnostic(
            Code.UNREACHABLE, node, f"{message} Move or remove it."
        )
    message = "no run reaches this node. Connect it to the process, or remove it."
    return f"no run reaches {name}; connect it or remove it", diagnostic(
        Code.UNREACHABLE, node, message
    )


def _unawaited_handlers(unfolding: Unfolding) -> Iterator[Diagnostic]:
    process = unfolding.process
    if habits_of(process).waits_for_handlers:
        return
    rests = {place.node for place in unfolding.net if place.is_wait_state and not place.is_held}
    waiting = rests.union(*map(process.scopes, rests))
    message = (
        "this engine does not wait for a compensation handler that waits, so tests through this "
        "one fail there. Make the handler automatic."
    )
    for node in process.nodes:
        if node.compensates and node.id in waiting:
            yield diagnostic(Code.COMPENSATION, node, message)


def _no_start(process: Process) -> Iterator[Diagnostic]:
    firsts, branches = Scopes(process).beginnings("") if process.nodes else ([], Branching.XOR)
    if firsts and branches is Branching.AND:
        names = ", ".join(known_as(process, node.id) for node in firsts[:5])
        if any(node.kind is NodeKind.START for node in firsts):
            message = f"no flow leaves a start event, so tests begin at {names}. Connect one."
        else:
            message = f"there is no start event, so tests begin at {names}. Add one."
        yield diagnostic(Code.NO_START, firsts[0], message)


def _odd_ends(unfolding: Unfolding) -> Iterator[Diagnostic]:
    process = unfolding.process
    drawn_whole = {""} | {
        n.parent for n in process.nodes if n.kind in (NodeKind.START, NodeKind.END)
    }
    hops = (arc.move.transition.hop for arc in unfolding.played.all_arcs() if not arc.flow)
    lasts = {hop.source for hop in hops if hop and hop.kind in (HopKind.END, HopKind.LEAVE)}
    for node in (node for node in process.nodes if node.id in lasts):
        if node.kind is NodeKind.END:
            if node.trigger is Trigger.ERROR and node.parent:
                message = "nothing catches this error, so it ends the test. Add a catching event."
                yield diagnostic(Code.UNCAUGHT_ERROR, node, message)
        elif not (node.triggered_by_event or node.compensates) and node.parent in drawn_whole:
            message = "no flow leaves this node, so it counts as an end. Add an end event."
            yield diagnostic(Code.DEAD_END, node, message)
