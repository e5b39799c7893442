"""Make a broken model runnable, and say what was wrong with it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from .compiler import beginnings, compile_net
from .errors import TooLargeError
from .game import Unfolding, unfold
from .graphs import components, reachable
from .model import Branches, Finding, Kind, Process, Trigger, finding, label, place_of
from .net import NOWHERE, Net, Wait, Way, following
from .runs import FINISH, ExplosionError, RunGraph, flows_taken, trimmed

TOKEN_CAPS = (2, 4, 16)


class Runnable(NamedTuple):
    process: Process  # repaired, with a warning for each repair
    net: Net
    graph: RunGraph
    unrunnable: dict[str, str]  # why, for each flow that no test can take


def state_limit(size: int) -> int:
    return 30_000 + 10 * size


def runnable(process: Process) -> Runnable:
    limit = state_limit(len(process.flows) + len(process.nodes))
    while True:
        net = compile_net(process)
        if stops := _endless_loops(process, net):
            process = _with_stops(process, stops)
            continue
        try:
            unfolding = _capped(net, limit)
        except ExplosionError as error:
            cure = "Move some of its branches into a called process, and test that on its own."
            raise too_many_states(process, net, error, limit, cure) from None
        graph = trimmed(unfolding.graph)
        if joins := _dead_joins(net, unfolding.graph, graph):
            process = _with_merges(process, joins)
            continue
        found, unrunnable = _diagnose(process, net, unfolding, graph)
        return Runnable(warned(process, found), net, graph, unrunnable)


def _capped(net: Net, limit: int) -> Unfolding:
    """Allow more tokens at one place only for as long as that lets tests take more flows."""
    best = unfold(net, limit, 1)
    for cap in TOKEN_CAPS:
        if not best.capped:
            break
        try:
            wider = unfold(net, min(limit, 3000 + 2 * len(best.graph.arcs)), cap)
        except ExplosionError:
            break
        gains = flows_taken(trimmed(wider.graph)) > flows_taken(trimmed(best.graph))
        if gains or not wider.capped or len(wider.graph.arcs) < 60:
            best = wider
    return best


def warned(process: Process, found: list[Finding]) -> Process:
    if not found:
        return process
    return replace(process, warnings=tuple(dict.fromkeys((*process.warnings, *found))))


def too_many_states(
    process: Process, net: Net, error: ExplosionError, limit: int, cure: str
) -> TooLargeError:
    """Blame the node at which most tokens wait; with single tokens, the busiest gateway."""
    places = [place for tokens in error.tokens for place in tokens[:-1] or tokens]
    busy = Counter(net[place].node for place in places if net[place].node)
    node = process.node[
        max(busy, key=lambda n: (len(process.incoming[n] + process.outgoing[n]) > 2, busy[n]))
    ]
    return TooLargeError(
        f"{place_of(process)} has more than {limit:,} states, most of them made at "
        f'"{label(node)}" ({node.id}). {cure}'
    )


def _endless_loops(process: Process, net: Net) -> set[str]:
    """The flows that close a loop which no token can leave for good."""
    doomed = _never_ending(net)
    if not doomed:
        return set()
    component = components(doomed, lambda p: [q for q in following(net[p]) if q in doomed])
    leaky = {
        component[place]
        for place in doomed
        for target in following(net[place])
        if target in doomed and component[target] != component[place]
    }

    def nesting(flow: str) -> int:
        return len([*process.scopes(process.flow[flow].target)])

    stops, seen, on_path = set(), {0}, {0: 0}
    stack = [(0, "", _steps_from(net, 0))]
    while stack:  # depth first from the start: a back edge returns to a point already passed
        place, _, rest = stack[-1]
        for flow, target in rest:
            if target not in seen:
                seen.add(target)
                on_path[target] = len(stack)
                stack.append((target, flow, _steps_from(net, target)))
                break
            is_back = target in on_path and place in doomed and target in doomed
            if is_back and component[place] not in leaky:
                # A token that stops inside a sub-process would go on from there.
                loop = [flow, *(entry[1] for entry in stack[: on_path[target] : -1])]
                open_flows = [name for name in loop if name and not process.flow[name].stops]
                stops.update(sorted(open_flows, key=nesting)[:1])
        else:
            del on_path[stack.pop()[0]]
    return stops


def _steps_from(net: Net, place: int) -> Iterator[tuple[str, int]]:
    for option in net[place].options:
        if option.goes != NOWHERE:
            yield option.hop.flow if option.hop else "", option.goes
        if option.stays != NOWHERE:
            yield "", option.stays


def _never_ending(net: Net) -> dict[int, None]:
    """A place can end if, for one of its options, both the token that goes and its copy can."""
    ending = [False] * len(net) + [True]  # the extra entry is read at NOWHERE
    needs: list[list[tuple[int, int]]] = [[] for _ in ending]
    for number, place in enumerate(net):
        for option in place.options:
            needs[option.goes].append((number, option.stays))
            if option.stays != NOWHERE:
                needs[option.stays].append((number, option.goes))
    queue = [NOWHERE]
    for done in queue:
        for number, other in needs[done]:
            if ending[other] and not ending[number]:
                ending[number] = True
                queue.append(number)
    return {number: None for number, can_end in enumerate(ending) if not can_end}


def _with_stops(process: Process, stops: set[str]) -> Process:
    found = [
        finding(
            "never-ends",
            flow,
            "this loop has no way out, so tests stop where this flow returns to "
            f'"{label(process.node[flow.target])}". Add one, unless another branch is to end it.',
        )
        for flow in process.flows
        if flow.id in stops
    ]
    flows = tuple(replace(flow, stops=True) if flow.id in stops else flow for flow in process.flows)
    return warned(replace(process, flows=flows), found)


def _fired(net: Net, graph: RunGraph) -> set[str]:
    return {
        net[graph.tokens[arc.source][arc.move.taken[0]]].node
        for arc in graph.all_arcs()
        if len(arc.move.taken) > 1
    }


def _dead_joins(net: Net, played: RunGraph, finished: RunGraph) -> set[str]:
    """The first of the joins that tokens reach but that fire in no complete run."""
    reached = {p for tokens in played.tokens for p in tokens if net[p].wait is Wait.ALL}
    if not reached:
        return set()
    for fired in (_fired(net, played), _fired(net, finished)):
        if dead := sorted(place for place in reached if net[place].node not in fired):
            # A join may starve only because an earlier one does.
            order = components([0], lambda place: following(net[place]))
            first = max(dead, key=lambda place: order[net[place].options[0].goes])
            return {net[first].node}
    return set()


def _with_merges(process: Process, joins: set[str]) -> Process:
    message = (
        "this join waits for branches that never all arrive, so it is treated as a merge. "
        "Make it the same kind of gateway as the split before it."
    )
    found = [finding("join-never-fires", n, message) for n in process.nodes if n.id in joins]
    nodes = tuple(replace(n, join=Branches.ONE) if n.id in joins else n for n in process.nodes)
    return warned(replace(process, nodes=nodes), found)


def _diagnose(
    process: Process, net: Net, unfolding: Unfolding, graph: RunGraph
) -> tuple[list[Finding], dict[str, str]]:
    played = unfolding.graph
    reached = {net[place].node for tokens in played.tokens for place in tokens}
    found = [*_odd_ends(process, net, reached)]
    message = (
        "a loop keeps adding tokens here, and tests go round it only a few times. "
        "Join the parallel branches before the loop returns."
    )
    found += [finding("token-cap", process.node[node], message) for node in unfolding.capped]
    stuck = dict.fromkeys(
        net[place].node
        for state, tokens in enumerate(played.tokens)
        if state != FINISH and not played.arcs[state] and net[tokens[-1]].wait is not Wait.NOTHING
        for place in tokens
        if net[place].wait is Wait.ALL
    )
    message = (
        "some runs wait here for ever, as a branch can end or turn away before it arrives; "
        "no test takes them. Use an inclusive join, or end those branches with a terminate event."
    )
    found += [finding("join-can-block", process.node[node], message) for node in stuck]

    taken = flows_taken(graph)
    left = [flow for flow in process.flows if flow.id not in taken]
    unrunnable = _unreachable(process, reached, found)
    jam = " or ".join(f'"{label(process.node[n])}" ({n})' for n in stuck or unfolding.capped)
    for flow in left:
        if flow.id not in unrunnable:
            ends = " to ".join(
                f'"{label(process.node[end])}"' for end in (flow.source, flow.target)
            )
            unrunnable[flow.id] = (
                f"every run from {ends} gets stuck at {jam}"
                if jam
                else f"an error, an escalation or an end always cuts in before the flow from {ends}"
            )
            found.append(finding("never-taken", flow, unrunnable[flow.id] + ". Redraw this part."))
    return found, unrunnable


def _unreachable(process: Process, reached: set[str], found: list[Finding]) -> dict[str, str]:
    """Warn once for each part that no token gets to, at its first node."""
    lost = [node for node in process.nodes if node.id not in reached]
    attached: dict[str, list[str]] = {}
    for node in lost:
        for owner in (*node.hosts, node.parent):
            attached.setdefault(owner, []).append(node.id)
    explained: set[str] = set()

    def onward(node: str) -> list[str]:
        nodes = [flow.target for flow in process.outgoing[node]] + attached.get(node, [])
        nodes += filter(None, [process.node[node].jump])
        return [other for other in nodes if other not in reached and other not in explained]

    entered = {other for node in lost for other in onward(node.id)}
    reasons = {}
    for node in sorted(lost, key=lambda node: node.id in entered):
        if node.id in explained:
            continue
        part = reachable([node.id], onward)
        explained.update(part)
        flows = [flow.id for member in part for flow in process.outgoing[member]]
        if node.compensates or (node.trigger is Trigger.COMPENSATION and node.hosts):
            reason = f'"{label(node)}" ({node.id}) runs only as compensation, which is one step'
            if flows:
                message = "its flows run only as compensation, so no test lists them. "
                found.append(finding("compensation", node, message + "Test it as its own process."))
        else:
            reason = f'no run reaches "{label(node)}" ({node.id}); connect it or remove it'
            message = "no run reaches this node. Connect it to the process, or remove it."
            if any(flow.source in reached for flow in process.incoming[node.id]):
                reason = (
                    f'no run gets as far as "{label(node)}" ({node.id})'  # its flow has the warning
                )
            else:
                found.append(finding("unreachable", node, message))
        reasons.update(dict.fromkeys(flows, reason))
    return reasons


def _odd_ends(process: Process, net: Net, reached: set[str]) -> Iterator[Finding]:
    explicit = {node.parent for node in process.nodes if node.kind in (Kind.START, Kind.END)}
    if process.nodes and (first := beginnings(process, ""))[1] is Branches.ALL and first[0]:
        names = ", ".join(f'"{label(node)}"' for node in first[0][:5])
        message = f"there is no start event, so tests begin at {names}. Add one."
        yield finding("no-start", first[0][0], message)
    stopped = {flow.target for flow in process.flows if flow.stops}
    for hop in dict.fromkeys(o.hop for place in net for o in place.options if o.hop):
        if hop.way not in (Way.END, Way.LEAVE) or hop.source not in reached:
            continue
        node = process.node[hop.source]
        if node.kind is Kind.END:
            if node.trigger is Trigger.ERROR and node.parent:
                message = "nothing catches this error, so it ends the test. Add a catching event."
                yield finding("uncaught-error", node, message)
        elif not (node.on_event or node.id in stopped) and node.parent in explicit | {""}:
            message = "no flow leaves this node, so it counts as an end. Add an end event."
            yield finding("dead-end", node, message)
