"""List the test requirements of a coverage criterion: paths of flows, or nodes.

With a test depth level (TDL) of n, a requirement is a path of n flows. In `start > a > xor > end1;
xor > end2`, TDL 2 asks for three: through `a`, and through `xor` to each end.

Where the paths are too many to list, a sample of them is required instead, and with it the paths of
depth 2, so that to ask for more never gives less than the default.
"""

from collections.abc import Collection, Mapping
from itertools import takewhile

from ..graphs import components, reachable
from ..model.callees import in_callees
from ..model.priorities import highest
from ..model.process import RANK, Priority, Process, Trigger
from ..model.script import HopKind
from ..model.suite import Criteria, Criterion, Requirement
from ..semantics.net import Net, Transition, TransitionKind
from ..semantics.roles import NOWHERE, CompensationThrow, Subscription
from .paths import Growth, Path, all_paths, some_paths

Successors = Mapping[str, tuple[str, ...]]  # the flows that can follow each flow


def successors(process: Process, net: Net) -> Successors:
    """Return the flows that can follow each flow, through any hops that take no flow.

    The net has the answer, so a path can lead into a sub-process, or from a throw to its catcher.
    """

    def without_a_flow(number: int) -> list[int]:
        """Return the places to which a path leads on from a place, with no flow in between."""
        places = list(net[number].on_signal.values())
        for transition in net[number].transitions:
            for place in transition.extra_outputs:
                if isinstance(net[place].role, (Subscription, CompensationThrow)):
                    places.append(place)
            if transition.continuation != NOWHERE:
                places.append(transition.continuation)
            if transition.output != NOWHERE and _continues_a_path(process, transition):
                places.append(transition.output)
        return places

    def flows_from(number: int) -> tuple[str, ...]:
        """Return the flows that a path can take next from a place."""
        flows: dict[str, None] = {}
        for other in reachable([number], without_a_flow):
            for transition in net[other].transitions:
                if transition.hop and transition.hop.flow:
                    flows[transition.hop.flow] = None
        return tuple(flows)

    arrival: dict[str, int] = {}  # the place to which each flow leads
    for place in net:
        for transition in place.transitions:
            if transition.hop and transition.hop.flow and not transition.starts_final_iteration:
                arrival[transition.hop.flow] = transition.output
    after = {number: flows_from(number) for number in set(arrival.values())}
    return {flow: after[arrival[flow]] if flow in arrival else () for flow in process.flow}


def without_flows(after: Successors, others: Collection[str]) -> Successors:
    """Return the successors among the remaining flows. A path ends before any of the others."""
    return {
        flow: tuple(each for each in following if each not in others)
        for flow, following in after.items()
        if flow not in others
    }


def _continues_a_path(process: Process, transition: Transition) -> bool:
    """Return whether a path runs on through a transition, with no flow added to it.

    A compensation handler begins paths of its own. So does an event sub-process, unless it catches
    an error or an escalation from a throw.
    """
    hop = transition.hop
    if transition.kind is not TransitionKind.ORDINARY or (hop and hop.flow):
        return False
    if hop and hop.kind is HopKind.EVENT:
        return bool(process.node[hop.target].attached_to)
    return True


def adds_other_flows(criteria: Criteria) -> bool:
    """Return whether what lies below the priority level is required too, each flow by itself."""
    return criteria.ptl_given is False and criteria.ptl is not Priority.LOW


def is_required(priority: Priority, criteria: Criteria) -> bool:
    """Return whether an element of some priority must be in a test."""
    return adds_other_flows(criteria) or criteria.depth(priority) > 0


def why_nothing_is_required(criteria: Criteria) -> tuple[str, str]:
    """Return the cause and the cure, for a process that has no requirement."""
    if criteria.depths:
        levels = " or ".join(level for level, _ in criteria.depths)
        return f"no flow has priority {levels}", "Name more priorities in --tdl"
    return f"no flow has priority {criteria.ptl} or higher", "Lower --ptl"


def requirements(
    process: Process, after: Successors, priority: Mapping[str, Priority], criteria: Criteria
) -> list[Requirement] | None:
    """Return the requirements of a criterion that are important enough for its priority level.

    Under the default level, each other flow is one too, so that a mark leaves nothing untested.
    Returns None if they are too many to list, unless the criteria ask for a sample.
    """
    if criteria.criterion is Criterion.NODES:
        return _node_requirements(process, priority, criteria)
    paths = _path_requirements(process, after, priority, criteria)
    if paths is not None and adds_other_flows(criteria):
        others = [flow for flow in priority if RANK[priority[flow]] > RANK[criteria.ptl]]
        paths += [Requirement((flow,), priority[flow]) for flow in others]
    return paths


def why_sampled(criteria: Criteria) -> str:
    """Return the message for a process of whose required paths only a sample is listed."""
    paths, cure = "prime paths", "Use --criterion depth"
    if criteria.criterion is Criterion.DEPTH:
        paths, cure = f"paths of --tdl {criteria.tdl_text}", "Lower --tdl"
    return (
        f"its {paths} are too many or too long to list. The suite is made for a sample of them "
        "and for short paths through each required flow; the rest are not counted, and may be in "
        f"no test. {cure} for a suite that is complete."
    )


def _path_requirements(
    process: Process, after: Successors, priority: Mapping[str, Priority], criteria: Criteria
) -> list[Requirement] | None:
    is_prime = criteria.criterion is Criterion.PRIME
    if is_prime:
        growth, firsts = _prime_growth(process, after), _prime_beginnings(process, after)
    else:
        growth, firsts = _depth_growth(after, priority, criteria)
    paths: list[Path] | None
    if criteria.sampled:
        chosen = [flow for flow in priority if criteria.depth(priority[flow])]
        paths = some_paths(growth, chosen if is_prime else firsts)
    else:
        paths = all_paths(growth, firsts, len(process.flows))
    if paths is None:
        return None
    if is_prime:
        # A path that has grown backward may enter a sub-process twice.
        paths = [path for path in paths if _is_simple(process, path)]
        primes = [Requirement(path, highest(priority[flow] for flow in path)) for path in paths]
        found = [prime for prime in primes if RANK[prime.priority] <= RANK[criteria.ptl]]
    else:
        found = _without_suffixes({path: priority[path[0]] for path in paths}, criteria)
    if criteria.sampled:
        drawn = {each.edges for each in found}
        short = _short_paths(process, after, priority, criteria)
        found += [each for each in short if each.edges not in drawn]
    return found


def _short_paths(
    process: Process, after: Successors, priority: Mapping[str, Priority], criteria: Criteria
) -> list[Requirement]:
    """Return the paths of depth 2 or, if even those are too many, the single flows."""
    depths = tuple((level, min(depth, 2)) for level, depth in criteria.depths)
    tdl = 2 if criteria.criterion is Criterion.PRIME else min(criteria.tdl, 2)
    pairs = Criteria(tdl, criteria.ptl, depths=depths)
    return _path_requirements(process, after, priority, pairs) or [
        Requirement((flow,), level) for flow, level in priority.items() if criteria.depth(level)
    ]


def _depth_growth(
    after: Successors, priority: Mapping[str, Priority], criteria: Criteria
) -> tuple[Growth, list[str]]:
    """Return how a path grows to the depth of its first flow's priority, and the first flows.

    These are algorithms 2 and 3 of Bures, Ahmed and Zamli, but a path that an end cuts short is
    kept.
    """
    depth = {flow: criteria.depth(level) for flow, level in priority.items()}
    chosen = [flow for flow in depth if depth[flow]]

    def by_flows(path: Path) -> tuple[str, ...]:
        return after[path[-1]] if len(path) < depth[path[0]] else ()

    def by_choices(path: Path) -> tuple[str, ...]:
        """Extend a path for --collapse, where a chain of flows with no choice counts as one."""
        following = after[path[-1]]
        if len(following) == 1:
            chain = takewhile(lambda flow: len(after[flow]) == 1, reversed(path))
            closes_endless_loop = following[0] in path and following[0] in chain
            return () if closes_endless_loop else following
        choices = sum(len(after[flow]) > 1 for flow in path)
        return following if choices < depth[path[0]] else ()

    if not criteria.collapse:
        return Growth(by_flows), chosen
    # A path that begins in the middle of a chosen chain would only be a suffix of another. It is
    # needed only if it is deeper, or has a higher priority to hand on.
    inner = set()
    for flow in chosen:
        if len(after[flow]) == 1:
            [following] = after[flow]
            is_deeper = depth[following] > depth[flow]
            if not is_deeper and RANK[priority[following]] >= RANK[priority[flow]]:
                inner.add(following)
    return Growth(by_choices), [flow for flow in chosen if flow not in inner]


def _without_suffixes(paths: dict[Path, Priority], criteria: Criteria) -> list[Requirement]:
    """Drop each path that is a suffix of another, which takes over its priority if higher."""
    # A path of its full depth stays: a deeper one that ends with it may be impossible.
    short = {path for path in paths if criteria.collapse or len(path) < criteria.depth(paths[path])}
    firsts = {path[0] for path in short}
    suffixes = set()
    for path in paths:
        for start in range(1, len(path)):
            if path[start] in firsts and path[start:] in short:
                suffixes.add(path[start:])
                paths[path] = highest((paths[path], paths[path[start:]]))
    return [Requirement(path, priority) for path, priority in paths.items() if path not in suffixes]


def _node_requirements(
    process: Process, priority: Mapping[str, Priority], criteria: Criteria
) -> list[Requirement]:
    """Return a requirement for each node, with its own priority or else its flows' highest."""
    found = []
    foreign = in_callees(process)
    for node in process.nodes:
        if node.id in foreign:
            continue
        flows = process.incoming[node.id] + process.outgoing[node.id]
        level = node.priority or highest(priority[flow.id] for flow in flows)
        is_compensation = node.compensates or (node.trigger is Trigger.COMPENSATION and not flows)
        if is_required(level, criteria) and not is_compensation:
            found.append(Requirement((), level, node.id))
    return found


def _is_simple(process: Process, path: Path) -> bool:
    return len({process.flow[flow].target for flow in path}) == len(path)


def _predecessors(after: Successors) -> dict[str, list[str]]:
    before: dict[str, list[str]] = {name: [] for name in after}
    for name, following in after.items():
        for other in following:
            before[other].append(name)
    return before


def _prime_growth(process: Process, after: Successors) -> Growth:
    """Return how a simple path grows until it lies in no other: Ammann and Offutt (2008)."""
    source = {flow.id: flow.source for flow in process.flow.values()}
    target = {flow.id: flow.target for flow in process.flow.values()}
    before = _predecessors(after)

    def is_cycle(path: Path) -> bool:
        return source[path[0]] == target[path[-1]]

    def onward(path: Path) -> list[str]:
        if is_cycle(path):
            return []
        seen = set(map(target.get, path))
        return [name for name in after[path[-1]] if target[name] not in seen]

    def backward(path: Path) -> list[str]:
        if is_cycle(path):
            return []
        seen = set(map(source.get, path))
        return [name for name in before[path[0]] if source[name] not in seen]

    return Growth(onward, backward)


def _prime_beginnings(process: Process, after: Successors) -> list[str]:
    """Return the flows that can begin a prime path: those that none leads to, or in a loop."""
    flow, before = process.flow, _predecessors(after)
    next_nodes: dict[str, list[str]] = {}
    for name, following in after.items():
        ahead = [flow[name].target, *(flow[other].source for other in following)]
        next_nodes.setdefault(flow[name].source, []).extend(ahead)
    loop = components(next_nodes, lambda node: next_nodes.get(node, ()))

    def can_begin(name: str) -> bool:
        own = loop[flow[name].source]
        may_be_cycle = loop[flow[name].target] == own
        return may_be_cycle or all(loop[flow[other].source] == own for other in before[name])

    return list(filter(can_begin, after))


def priority_sequences(
    process: Process, after: Successors, chosen: Collection[str]
) -> list[Path] | None:
    """Return each longest path of chosen flows that takes none twice, or None if too many.

    This is the sequence conversion of Bures, Ahmed and Zamli.
    """
    growth = Growth(lambda path: [f for f in after[path[-1]] if f in chosen and f not in path])
    paths = all_paths(growth, [flow for flow in after if flow in chosen], len(process.flows))
    if paths is None:
        return None
    suffixes = {path[1:] for path in paths}
    return [path for path in paths if path not in suffixes]
