"""List the test requirements of a coverage criterion: paths of flows, or nodes.

With a test depth level (TDL) of n, a requirement is a path of n flows. In `start > a > xor > end1;
xor > end2`, TDL 2 asks for three: through `a`, and through `xor` to each end.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import takewhile

from ..errors import TooLargeError
from ..graphs import reachable
from ..model.callees import in_callees
from ..model.priorities import highest
from ..model.process import RANK, Priority, Process, Trigger, place_of
from ..model.script import HopKind
from ..model.suite import Criteria, Criterion, Requirement
from ..semantics.net import Net, Transition, TransitionKind
from ..semantics.roles import NOWHERE, CompensationThrow, Subscription

Path = tuple[str, ...]  # the ids of consecutive flows
Successors = Mapping[str, tuple[str, ...]]  # the flows that can follow each flow

# Paths multiply with each decision, so to list them is bounded twice. Both bounds grow with the
# size of the model, which may be large and still simple.
MAX_PATHS = 50_000  # each is a constraint for the solver
MAX_PATH_STEPS = 3_000_000  # the work, in flows copied, which stops a few very long paths too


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
) -> list[Requirement]:
    """Return the requirements of a criterion that are important enough for its priority level.

    Under the default level, each other flow is one too, so that a mark leaves nothing untested.
    """
    if criteria.criterion is Criterion.NODES:
        return _node_requirements(process, priority, criteria)
    paths = _path_requirements(process, after, priority, criteria)
    if adds_other_flows(criteria):
        others = [flow for flow in priority if RANK[priority[flow]] > RANK[criteria.ptl]]
        paths += [Requirement((flow,), priority[flow]) for flow in others]
    return paths


def _path_requirements(
    process: Process, after: Successors, priority: Mapping[str, Priority], criteria: Criteria
) -> list[Requirement]:
    if criteria.criterion is Criterion.PRIME:
        primes = [
            Requirement(path, highest(priority[flow] for flow in path))
            for path in _prime_paths(process, after)
        ]
        return [prime for prime in primes if RANK[prime.priority] <= RANK[criteria.ptl]]
    paths = _depth_paths(process, after, priority, criteria)
    return _without_suffixes({path: priority[path[0]] for path in paths}, criteria)


def _depth_paths(
    process: Process, after: Successors, priority: Mapping[str, Priority], criteria: Criteria
) -> list[Path]:
    """Return the paths that begin with each flow, to the depth that its priority has.

    These are algorithms 2 and 3 of Bures, Ahmed and Zamli, but a path that an end cuts short is
    kept.
    """
    cure = "Lower --tdl, or give fewer flows a priority."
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
        return _grow_paths(process, chosen, cure, by_flows)
    # A path that begins in the middle of a chosen chain would only be a suffix of another. It is
    # needed only if it is deeper, or has a higher priority to hand on.
    inner = set()
    for flow in chosen:
        if len(after[flow]) == 1:
            [following] = after[flow]
            is_deeper = depth[following] > depth[flow]
            if not is_deeper and RANK[priority[following]] >= RANK[priority[flow]]:
                inner.add(following)
    return _grow_paths(process, [flow for flow in chosen if flow not in inner], cure, by_choices)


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


def _prime_paths(process: Process, after: Successors) -> list[Path]:
    """Return the simple paths that lie in no other: Ammann and Offutt (2008)."""
    flow = process.flow
    before: dict[str, list[str]] = {name: [] for name in after}
    for name, following in after.items():
        for other in following:
            before[other].append(name)

    def is_cycle(path: Path) -> bool:
        return flow[path[0]].source == flow[path[-1]].target

    def onward(path: Path) -> list[str]:
        if is_cycle(path):
            return []
        seen = {flow[name].target for name in path}
        return [name for name in after[path[-1]] if flow[name].target not in seen]

    def extends_back(path: Path) -> bool:
        seen = {flow[name].source for name in path}
        return not is_cycle(path) and any(flow[n].source not in seen for n in before[path[0]])

    cure = "Use --criterion depth: prime paths multiply with every decision."
    return [path for path in _grow_paths(process, after, cure, onward) if not extends_back(path)]


def priority_sequences(process: Process, after: Successors, chosen: Collection[str]) -> list[Path]:
    """Return each longest path of chosen flows that takes none twice.

    This is the sequence conversion of Bures, Ahmed and Zamli.
    """
    paths = _grow_paths(
        process,
        [flow for flow in after if flow in chosen],
        "Use --conversion atomic, or give fewer flows a priority.",
        lambda path: [flow for flow in after[path[-1]] if flow in chosen and flow not in path],
    )
    suffixes = {path[1:] for path in paths}
    return [path for path in paths if path not in suffixes]


def _grow_paths(
    process: Process, firsts: Iterable[str], cure: str, onward: Callable[[Path], Sequence[str]]
) -> list[Path]:
    """Return all the paths that grow from some first flows, until `onward` offers no next flow.

    If they are too many, raise an error that ends with the `cure`.
    """
    limit = MAX_PATHS + 5 * len(process.flows)
    most_work = MAX_PATH_STEPS + 100 * len(process.flows)
    paths: list[Path] = []
    stack: list[Path] = [(flow,) for flow in reversed(list(firsts))]
    work = 0
    while stack:
        path = stack.pop()
        if following := onward(path):
            stack += [(*path, flow) for flow in reversed(following)]
        else:
            paths.append(path)
        work += len(path)
        if len(paths) > limit or work > most_work:
            raise TooLargeError(
                f"{place_of(process)} has too many required paths, or too long ones "
                f"(the limit is {limit:,}). {cure}"
            )
    return paths
