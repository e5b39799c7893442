"""What a suite has to cover."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import takewhile

from ..errors import TooLargeError
from ..graphs import reachable
from ..model.priorities import highest
from ..model.process import RANK, Priority, Process, Trigger, place_of
from ..model.script import HopKind
from ..model.suite import Criteria, Criterion, Requirement
from ..semantics.net import NOWHERE, Net, Transition, Wait

Path = tuple[str, ...]
Successors = Mapping[str, tuple[str, ...]]
MAX_PATH_STEPS = 3_000_000  # the work of listing paths, in flows copied


def successors(process: Process, net: Net) -> Successors:
    """The flows that can follow each flow, through any hops that cost no step."""

    def silently(place: int) -> list[int]:
        hears = net[place].hears
        places = list(hears.values()) if hears else []
        for way in net[place].transitions:
            if way.extra_outputs:
                places += [p for p in way.extra_outputs if net[p].wait in (Wait.WATCH, Wait.UNDO)]
            if way.continuation != NOWHERE:
                places.append(way.continuation)
            if way.output != NOWHERE and _carries_on(process, way):
                places.append(way.output)
        return places

    def flows_from(place: int) -> tuple[str, ...]:
        flows: dict[str, None] = {}
        for other in reachable([place], silently):
            for way in net[other].transitions:
                if way.hop and way.hop.flow:
                    flows[way.hop.flow] = None
        return tuple(flows)

    ways = (way for place in net for way in place.transitions if not way.is_last_lap)
    arrival = {way.hop.flow: way.output for way in ways if way.hop and way.hop.flow}
    after = {place: flows_from(place) for place in set(arrival.values())}
    return {flow: after[arrival[flow]] if flow in arrival else () for flow in process.flow}


def _carries_on(process: Process, way: Transition) -> bool:
    """Whether a path runs on through a move at no cost. A handler of any kind starts afresh."""
    if way.needs != NOWHERE or (way.hop and way.hop.flow):
        return False
    if way.hop and way.hop.kind is HopKind.EVENT:
        return bool(process.node[way.hop.target].attached_to)
    return True


def requirements(
    process: Process, after: Successors, priority: Mapping[str, Priority], criteria: Criteria
) -> list[Requirement]:
    chosen = [flow for flow in priority if RANK[priority[flow]] <= RANK[criteria.ptl]]
    if criteria.criterion is Criterion.NODES:
        return _nodes(process, priority, criteria.ptl)
    if criteria.criterion is Criterion.PRIME:
        primes = [
            Requirement(path, highest(priority[flow] for flow in path))
            for path in _prime_paths(process, after)
        ]
        return [prime for prime in primes if RANK[prime.priority] <= RANK[criteria.ptl]]
    paths = _depth_paths(process, after, chosen, criteria)
    return _without_tails({path: priority[path[0]] for path in paths}, after, criteria)


def _depth_paths(
    process: Process, after: Successors, chosen: list[str], criteria: Criteria
) -> list[Path]:
    """Algorithms 2 and 3 of Bures, Ahmed and Zamli, keeping the paths that an end cuts short."""
    cure = "Lower --tdl, or give fewer flows a priority."

    def by_flows(path: Path) -> tuple[str, ...]:
        return after[path[-1]] if len(path) < criteria.tdl else ()

    def by_choices(path: Path) -> tuple[str, ...]:
        """With --collapse, a chain of flows without a choice counts as one flow."""
        following = after[path[-1]]
        if len(following) == 1:
            chain = takewhile(lambda flow: len(after[flow]) == 1, reversed(path))
            closes_endless_loop = following[0] in path and following[0] in chain
            return () if closes_endless_loop else following
        choices = sum(len(after[flow]) > 1 for flow in path)
        return following if choices < criteria.tdl else ()

    if not criteria.collapse:
        return _grown(process, chosen, cure, by_flows)
    # A path that begins in the middle of a chosen chain would only be a tail.
    inner = {after[flow][0] for flow in chosen if len(after[flow]) == 1}
    return _grown(process, [flow for flow in chosen if flow not in inner], cure, by_choices)


def _without_tails(
    paths: dict[Path, Priority], after: Successors, criteria: Criteria
) -> list[Requirement]:
    """Drop each path that is the tail of another, which takes over its priority if higher."""
    # A path of the full depth is too long to be a tail.
    short = {path for path in paths if criteria.collapse or len(path) < criteria.tdl}
    firsts = {path[0] for path in short}
    tails = set()
    for path in paths:
        for start in range(1, len(path)):
            if path[start] in firsts and path[start:] in short:
                tails.add(path[start:])
                paths[path] = highest((paths[path], paths[path[start:]]))
    return [Requirement(path, priority) for path, priority in paths.items() if path not in tails]


def _nodes(process: Process, priority: Mapping[str, Priority], ptl: Priority) -> list[Requirement]:
    """A node matters as much as its own mark says, or else its most important flow."""
    found = []
    for node in process.nodes:
        flows = process.incoming[node.id] + process.outgoing[node.id]
        level = node.priority or highest(priority[flow.id] for flow in flows)
        is_compensation = node.compensates or (node.trigger is Trigger.COMPENSATION and not flows)
        if RANK[level] <= RANK[ptl] and not is_compensation:
            found.append(Requirement((), level, node.id))
    return found


def _prime_paths(process: Process, after: Successors) -> list[Path]:
    """The simple paths that lie in no other: Ammann and Offutt (2008)."""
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
    return [path for path in _grown(process, after, cure, onward) if not extends_back(path)]


def priority_sequences(process: Process, after: Successors, chosen: Collection[str]) -> list[Path]:
    """The paper's sequence conversion: each longest path of chosen flows, none taken twice."""
    paths = _grown(
        process,
        [flow for flow in after if flow in chosen],
        "Use --conversion atomic, or give fewer flows a priority.",
        lambda path: [flow for flow in after[path[-1]] if flow in chosen and flow not in path],
    )
    tails = {path[1:] for path in paths}
    return [path for path in paths if path not in tails]


def _grown(
    process: Process, firsts: Iterable[str], cure: str, onward: Callable[[Path], Sequence[str]]
) -> list[Path]:
    """Grow a path from each first flow in every way, until `onward` offers nothing."""
    limit, most_work = 50_000 + 5 * len(process.flows), MAX_PATH_STEPS + 100 * len(process.flows)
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
