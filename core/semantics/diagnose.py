"""Warn of the parts of a model that no run reaches, or in which runs get stuck."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..diagnostics import Code, Diagnostic, Hint
from ..graphs import components, reachable
from ..model.behaviour import is_awaited_at_gateway, is_fork
from ..model.engine_profiles import fires_at_once
from ..model.naming import known_as
from ..model.process import Branching, Flow, Node, NodeKind, Notation, Process, Trigger, diagnostic
from ..model.script import HopKind
from .compiler.branches import after_scope
from .compiler.scopes import Scopes
from .exploration import Exploration

TOO_MANY_STATES = "the model has too many states to list its runs, and no sampled one takes this"
MAX_NAMES = 5  # of nodes in one message, so that it stays readable

_CAPPED = (
    "a loop keeps adding tokens here, and tests go round it only a few times. "
    "Join the parallel branches before the loop returns."
)
_STUCK = (
    "some runs wait here for ever, as a branch can end or turn away before it arrives; "
    "no test takes them. Use an inclusive join, or end those branches with a terminate event."
)
_DEADLOCK = (
    "this join waits for branches that never all arrive, so an engine waits here for ever, and no "
    "test passes it. Make it the same kind of gateway as the split before it."
)
_HANGING_ON_BYPASS = (
    "this engine looks at an inclusive join only when a token arrives, so it waits for ever if the "
    "last branch turns away; no test takes such a run. Lead that branch to the join too."
)
_HANGING_ON_BACK_EDGE = (
    "this engine makes an inclusive gateway wait for every token that can get to it, even round "
    "the loop, so it can wait for ever; no test takes such a run. Put the inclusive gateways into "
    "a sub-process of their own."
)


class Gap(NamedTuple):
    """Why no test takes a flow."""

    reason: str
    is_impossible: bool = False  # the model's guards or timers say so
    is_forbidden: bool = False  # it is proved that the user's rules or length limit do


def diagnose(
    exploration: Exploration, dead_joins: Sequence[str]
) -> tuple[list[Diagnostic], dict[str, Gap]]:
    """Return the warnings for a process, and a gap for each flow that no complete run takes.

    A flow gets the most specific reason that applies: an earlier timer, an unreachable part, and
    only then a run that gets stuck or is cut short. `dead_joins` never fire, and were not repaired.
    """
    process, game = exploration.process, exploration.runs.game
    found = [*_no_start(process), *_faulty_ends(exploration)]
    for node in _fed_by_a_loop(process, game.capped):
        found.append(diagnostic(Code.TOKEN_CAP, process.node[node], _CAPPED))
    stuck = exploration.stuck_joins()
    on_bypass, on_back_edge = game.or_joins.hanging_on_bypass, game.or_joins.hanging_on_back_edge
    blocking = (
        ([join for join in stuck if join not in dead_joins], _STUCK),
        (on_bypass, _HANGING_ON_BYPASS),
        (on_back_edge, _HANGING_ON_BACK_EDGE),
    )
    for nodes, message in blocking:
        found += [diagnostic(Code.JOIN_CAN_BLOCK, process.node[node], message) for node in nodes]

    taken = exploration.graph.flows
    gaps: dict[str, Gap] = {}
    if exploration.is_whole:
        found += _past_dates(process, taken, gaps)
        found += _preempted_timers(process, game.scheduler.active.preempted_timers, taken, gaps)
    found += _deadlocks(exploration, dead_joins, gaps)
    found += _unreachable(process, exploration.nodes_reached(), gaps)
    found += _unsupported(exploration, gaps)
    found += _never_taken(exploration, [*(on_back_edge or stuck or on_bypass)], gaps)
    return found, gaps


def _deadlocks(
    exploration: Exploration, joins: Sequence[str], gaps: dict[str, Gap]
) -> Iterator[Diagnostic]:
    """Warn once of each join that never fires, and add gaps for the flows to it and behind it."""
    process, taken = exploration.process, exploration.graph.flows
    stuck = exploration.stuck_joins().keys() if joins and exploration.is_whole else set()
    for join in joins:
        yield diagnostic(Code.JOIN_NEVER_FIRES, process.node[join], _DEADLOCK)
        reason = f"an engine waits for ever at {known_as(process, join)}"
        lost = _flows_behind(process, join) + _flows_before(process, join)
        if stuck == {join}:  # so are the branches beside it
            lost += [flow for flow in process.flows if flow.id in exploration.explored.flows]
        for flow in lost:
            if flow.id not in taken:
                gaps.setdefault(flow.id, Gap(reason))


def _flows_behind(process: Process, node: str) -> list[Flow]:
    """Return the flows that a token can take from a node on, also after the scopes round it."""

    def onward(name: str) -> list[str]:
        return process.onward(name) or after_scope(process, name)

    nodes = [*reachable([node], onward), *(scope.id for scope in process.around(node))]
    return [flow for name in nodes for flow in process.outgoing[name]]


def _flows_before(process: Process, node: str) -> list[Flow]:
    """Return the flows that lead to a node, or to a scope round it."""

    def back(name: str) -> list[str]:
        own = process.node[name]
        sources = [flow.source for flow in process.incoming[name]]
        return sources or [*own.attached_to] or [scope.id for scope in process.around(name)[:1]]

    return [flow for name in reachable([node], back) for flow in process.incoming[name]]


def _unsupported(exploration: Exploration, gaps: dict[str, Gap]) -> Iterator[Diagnostic]:
    """Give a hint for each unsupported node, and add gaps for the flows that are lost with it."""
    process, taken = exploration.process, exploration.graph.flows
    for node in process.nodes:
        if node.unsupported:
            message = f"{node.unsupported}, which priopath does not follow, so no test passes it."
            yield diagnostic(Hint.NOT_SUPPORTED, node, message)

    def add_gaps(node: Node, flows: Iterable[Flow]) -> None:
        reason = f"priopath does not follow {known_as(process, node.id)}: {node.unsupported}"
        for flow in flows:
            if flow.id not in taken:
                gaps.setdefault(flow.id, Gap(reason))

    given_up_at = exploration.given_up_at()
    for node in given_up_at:
        add_gaps(node, process.incoming[node.id] + _flows_behind(process, node.id))
    if given_up_at and exploration.is_whole:  # the rest lie before one of them, or beside it
        for node in given_up_at:
            add_gaps(node, _flows_before(process, node.id))
        add_gaps(given_up_at[0], process.flows)


def double_flows(process: Process) -> Iterator[Diagnostic]:
    """Warn of two flows between the same nodes, which make an unmeant AND-split.

    A modelling tool draws such a pair one on top of the other, so no picture shows it.
    """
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


def _fed_by_a_loop(process: Process, capped: Collection[str]) -> list[str]:
    """Return the capped nodes that lie after a fork in a loop.

    Other nodes are capped because an event adds tokens, which is no fault of the model.
    """
    if not capped:
        return []
    loop_of = components(process.node, process.onward)
    splits = []
    for node in process.nodes:
        is_in_loop = any(loop_of[other] == loop_of[node.id] for other in process.onward(node.id))
        if is_in_loop and is_fork(process, node):
            splits.append(node.id)
    fed = reachable(splits, process.next_nodes)
    return [node for node in capped if node in fed]


def _never_taken(
    exploration: Exploration, stuck_at: list[str], gaps: dict[str, Gap]
) -> Iterator[Diagnostic]:
    """Add a gap for each untaken flow that has none yet, and warn of it unless a limit is why."""
    process, taken = exploration.process, exploration.graph.flows
    capped = [node for node in exploration.runs.game.capped if node]
    for flow in process.flows:
        if flow.id in taken or flow.id in gaps:
            continue
        if not exploration.is_whole:
            reason = TOO_MANY_STATES
        elif capped and not stuck_at:
            at = known_as(process, capped[0])
            reason = f"a run that takes this has more tokens at {at} than priopath follows"
            yield diagnostic(Hint.NOT_SUPPORTED, flow, f"{reason}.")
        else:
            reason = _why_never_taken(process, flow, stuck_at)
            yield diagnostic(Code.NEVER_TAKEN, flow, f"{reason}. Redraw this part.")
        gaps[flow.id] = Gap(reason)


def _why_never_taken(process: Process, flow: Flow, stuck_at: list[str]) -> str:
    """Return why no complete run takes a flow whose source a token does reach."""
    ends = f"{known_as(process, flow.source)} to {known_as(process, flow.target)}"
    if stuck_at:
        names = " or ".join(known_as(process, node) for node in stuck_at[:MAX_NAMES])
        return f"every run from {ends} gets stuck at {names}"
    if flow.source in process.children:
        return f"{known_as(process, flow.source)} never comes to its normal end"
    if any(other.stops for other in process.flows):
        return f"every run ends, or stops in a loop with no way out, before the flow from {ends}"
    return f"an error, a signal or an end always cuts in before the flow from {ends}"


def _past_dates(process: Process, taken: set[str], gaps: dict[str, Gap]) -> Iterator[Diagnostic]:
    """Warn of each timer that ends a wait at once, and add gaps for the flows that it cuts off."""
    for timer in process.nodes:
        if not (timer.interrupting and fires_at_once(process, timer)):
            continue
        awaiting = [
            f.source for f in process.incoming[timer.id] if is_awaited_at_gateway(process, f)
        ]
        if timer.kind is NodeKind.START and timer.parent:
            awaiting = [node.id for node in process.children[process.node[timer.parent].parent]]
        behind = [
            f for name in (*timer.attached_to, *awaiting) for f in _flows_behind(process, name)
        ]
        if lost := [flow for flow in behind if flow.id not in taken]:
            reason = f"the date of {known_as(process, timer.id)} has passed, so it fires at once"
            yield diagnostic(Code.IMPOSSIBLE_FLOW, lost[0], f"{reason}. Correct the date.")
            gaps |= {flow.id: Gap(reason, is_impossible=True) for flow in lost}


def _preempted_timers(
    process: Process, preempted: set[str], taken: set[str], gaps: dict[str, Gap]
) -> Iterator[Diagnostic]:
    """Warn of each timer that an earlier one always beats, and add gaps for the flows after it."""

    def onward(name: str) -> list[str]:
        is_tested = any(flow.id in taken for flow in process.outgoing[name])
        return [] if is_tested else process.onward(name)

    for timer in (node for node in process.nodes if node.id in preempted):
        own = process.outgoing[timer.id] or process.incoming[timer.id]
        if not own or any(flow.id in taken for flow in own):
            continue
        reason = f"{known_as(process, timer.id)} never runs out: an earlier timer always wins"
        yield diagnostic(Code.IMPOSSIBLE_FLOW, own[0], f"{reason}. Correct one of the settings.")
        flows = []
        for name in reachable([timer.id], onward):
            flows += process.outgoing[name]
        for flow in flows + process.incoming[timer.id]:
            if flow.id not in taken:
                gaps[flow.id] = Gap(reason, is_impossible=True)


def _unreachable(process: Process, reached: set[str], gaps: dict[str, Gap]) -> Iterator[Diagnostic]:
    """Warn once for each part that no token gets to, at its first node, and add its gaps."""
    explained = set()  # the nodes that need no further warning
    for name in gaps:
        explained |= {process.flow[name].source, process.flow[name].target}
    around = {process.node[name].parent for name in explained} - {""}
    explained |= {scope for scope in around if process.node[scope].triggered_by_event}
    lost = [node for node in process.nodes if node.id not in reached]

    def onward(name: str) -> list[str]:
        return [n for n in process.onward(name) if n not in reached and n not in explained]

    entered = set()  # a part begins at a node that no other lost one leads to, if it has any
    for node in lost:
        entered.update(onward(node.id))
    for node in sorted(lost, key=lambda node: node.id in entered):
        if node.id in explained:
            continue
        part = reachable([node.id], onward)
        explained.update(part)
        flows = []
        for member in part:
            flows += [flow.id for flow in process.outgoing[member]]
        reason, warning = _why_unreached(process, node, reached, bool(flows))
        gaps |= dict.fromkeys(flows, Gap(reason))
        if warning:
            yield warning


def _why_unreached(
    process: Process, node: Node, reached: set[str], has_flows: bool
) -> tuple[str, Diagnostic | None]:
    """Return the reason for the gaps after an unreachable node, and any warning for it."""
    name = known_as(process, node.id)
    if node.compensates or (node.trigger is Trigger.COMPENSATION and node.attached_to):
        message = "no run of this process compensates here, so no test takes these flows. "
        warning = diagnostic(Code.COMPENSATION, node, message + "Add a compensation throw.")
        reason = f"{name} runs only as compensation, and no run does that"
        return reason, warning if has_flows else None
    if any(flow.source in reached for flow in process.incoming[node.id]):
        return f"no run gets as far as {name}", None  # its flow has the warning
    is_listening = not reached.isdisjoint(node.attached_to) or (
        node.triggered_by_event and node.id in process.children
    )
    if is_listening:
        message = "this event never fires: nothing in its scope can wait for it or raise it."
        warning = diagnostic(Code.UNREACHABLE, node, f"{message} Move or remove it.")
        return f"{name} never fires", warning
    message = "no run reaches this node. Connect it to the process, or remove it."
    warning = diagnostic(Code.UNREACHABLE, node, message)
    return f"no run reaches {name}; connect it or remove it", warning


def _no_start(process: Process) -> Iterator[Diagnostic]:
    """Warn if tests begin anywhere but at a start event."""
    if not process.nodes:
        return
    firsts, branches = Scopes(process).beginnings("")
    if firsts and branches is Branching.AND:
        names = ", ".join(known_as(process, node.id) for node in firsts[:MAX_NAMES])
        if _leaves_out_events(process):
            message = (
                f"there is no start or end event, so tests begin at {names}, and end where no "
                "flow leads on."
            )
            yield diagnostic(Hint.READ_AS, firsts[0], message)
            return
        if any(node.kind is NodeKind.START for node in firsts):
            message = f"no flow leaves a start event, so tests begin at {names}. Connect one."
        elif process.notation is Notation.UML:
            return  # it needs no initial node
        else:
            message = f"there is no start event, so tests begin at {names}. Add one."
        yield diagnostic(Code.NO_START, firsts[0], message)


def _leaves_out_events(process: Process) -> bool:
    """BPMN allows a process with neither a start nor an end event, though engines do not."""
    if process.executable or process.notation is not Notation.BPMN:
        return False
    kinds = {node.kind for node in process.children.get("", ())}
    return kinds.isdisjoint((NodeKind.START, NodeKind.END))


def _faulty_ends(exploration: Exploration) -> Iterator[Diagnostic]:
    """Warn of uncaught errors, and of nodes at which a token ends for lack of a flow."""
    process = exploration.process
    # A sub-process with neither a start nor an end event may leave both out.
    events = [node for node in process.nodes if node.kind in (NodeKind.START, NodeKind.END)]
    needing_ends = {node.parent for node in events}
    if not _leaves_out_events(process):
        needing_ends.add("")
    hops = (arc.move.transition.hop for arc in exploration.explored.all_arcs() if not arc.flow)
    lasts = {hop.source for hop in hops if hop and hop.kind in (HopKind.END, HopKind.LEAVE)}
    for node in (node for node in process.nodes if node.id in lasts):
        if process.notation is Notation.UML and node.kind is not NodeKind.EXCLUSIVE:
            yield from _uml_end(process, node)
        elif node.kind is NodeKind.END:
            yield from _uncaught_error(process, node)
        elif _needs_an_end(process, node) and node.parent in needing_ends:
            message = "no flow leaves this node, so it counts as an end. Add an end event."
            yield diagnostic(Code.DEAD_END, node, message)


def _uncaught_error(process: Process, end: Node) -> Iterator[Diagnostic]:
    """An event sub-process of the process fails as the process does: to whoever called it."""
    is_nested = not all(scope.triggered_by_event for scope in process.around(end.id))
    if end.trigger is Trigger.ERROR and is_nested:
        message = "nothing catches this error, so it ends the test. Add a catching event."
        yield diagnostic(Code.UNCAUGHT_ERROR, end, message)


def _uml_end(process: Process, node: Node) -> Iterator[Diagnostic]:
    """Give at most a hint: UML needs no final node, and a caller may catch an exception."""
    has_final = any(other.kind is NodeKind.END for other in process.children[node.parent])
    if has_final and node.kind not in (NodeKind.END, NodeKind.OBJECT):
        message = "no flow leaves this node, so its branch ends here. If it goes on, add one."
        yield diagnostic(Hint.READ_AS, node, message)


def _needs_an_end(process: Process, last: Node) -> bool:
    """A flowchart may end at any box, though not at a decision."""
    if process.notation is Notation.FLOWCHART:
        return last.kind is NodeKind.EXCLUSIVE
    return not (last.triggered_by_event or last.compensates)
