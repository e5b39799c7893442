"""Follow the tokens of a test: each hop needs one, and none may be left over."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache, partial
from itertools import takewhile

from msgspec import Struct, field

from ..model.behaviour import is_fork
from ..model.process import Branching, Process
from ..model.script import After, Event, Hop, HopKind
from .hops import check_hop
from .interruptions import Area, interrupted_area, is_in
from .joins import Joins
from .require import refuse, require

Visits = dict[str, After]  # for each sub-process round a token, the arrival that began this visit


class Departure(Struct):
    """The hops by which one token, or the tokens that a join unites, leave a node."""

    arrival: Hop | None  # what brought the token; None at the start of the test
    visits: Visits
    hops: list[Hop] = field(default_factory=list)
    interruptions_before: int = 0  # how many the run had before the latest of these hops


class Run(Struct):
    """What following a test's tokens has shown."""

    process: Process
    # Keyed by the `after` that the hops share. Plain hops are left out: see `_is_plain`.
    departures: dict[After, Departure] = field(default_factory=dict)
    interruptions: list[tuple[Area, Visits]] = field(default_factory=list)
    # For each event of a region, the tokens that waited for it. All their paths run on through it.
    ended: dict[int, set[int]] = field(default_factory=dict)
    # The tokens that have not moved on, by the event that made each, and their visits.
    resting: dict[int, Hop] = field(default_factory=dict)
    visits: list[Visits] = field(default_factory=list)
    # What had brought each token that was there, before some of the events and after the last.
    snapshots: dict[int, list[Hop]] = field(default_factory=dict)

    def is_cut_short(self, departure: Departure) -> bool:
        """Whether an interruption has ended the token since its latest hop.

        A split gives its branches one by one, so it may then lack some of them.
        """
        latest = departure.hops[-1]
        is_entering = latest.kind in (HopKind.START, HopKind.ENTER)
        for area, visits in self.interruptions[departure.interruptions_before :]:
            if not self.is_same_visit(area, latest.source, visits, departure.visits):
                continue
            if is_entering and latest.source in area.scopes:
                return True
            if departure.arrival and is_in(self.process, departure.arrival, area):
                return True
        return False

    def tokens_in(self, area: Area, visits: Visits) -> list[int]:
        return [
            token
            for token, arrival in self.resting.items()
            if is_in(self.process, arrival, area)
            and self.is_same_visit(area, arrival.target, visits, self.visits[token])
        ]

    def is_same_visit(self, area: Area, node: str, one: Visits, other: Visits) -> bool:
        """Two tokens may each be in a visit of their own to a sub-process, and do not meet there.

        `node` is where one of them is. A region that holds the sub-process holds all its visits.
        """
        scopes: Iterable[str] = area.scopes
        if area.nodes and node:
            outermost_first = reversed(list(self.process.scopes(node)))
            scopes = takewhile(lambda scope: scope not in area.nodes, outermost_first)
        return all(one[s] == other[s] for s in scopes if s in one and s in other)


class Tokens:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.joins = Joins(process)
        # Tests make the same hops again and again, so what depends on a hop alone is kept.
        self.is_plain: dict[Hop, bool] = {}
        self.interrupted_area = cache(partial(interrupted_area, process))

    def follow(self, events: Sequence[Event], pauses: Collection[int]) -> Run:
        """`pauses` are the events before which to take a snapshot."""
        run = Run(self.process)
        plain, resting, visits = self.is_plain, run.resting, run.visits
        for index, (hop, after) in enumerate(events):
            if index in pauses:
                run.snapshots[index] = list(resting.values())
            arrival = resting.get(after[0]) if len(after) == 1 else None
            if (is_plain := plain.get(hop)) is None:
                is_plain = plain[hop] = _is_plain(self.process, hop)
            if is_plain and arrival and arrival.target == hop.source:
                del resting[after[0]]
                visits.append(visits[after[0]])
                resting[index] = hop
                continue
            visits.append(self.move(run, hop, self.tokens_for(run, index, hop, after)))
            if hop.kind is not HopKind.END:
                resting[index] = hop
        run.snapshots[len(events)] = list(resting.values())
        if resting and not any(self.process.flow[hop.flow].stops for hop, _ in events if hop.flow):
            refuse(f"tokens are left at {sorted(hop.target for hop in resting.values())}")
        return run

    def tokens_for(self, run: Run, index: int, hop: Hop, after: After) -> After:
        """The tokens that an event takes. After a region's event, one stands for all it ended."""
        require(not after or max(after) < index, "no token is there", hop)
        if after and after[0] in run.ended:
            require(run.ended[after[0]].issuperset(after[1:]), "no token is there", hop)
            after = after[:1]
        if (
            hop.kind is HopKind.EVENT
            and len(hosts := self.process.node[hop.target].attached_to) > 1
        ):
            waiting = run.resting.items()
            run.ended[index] = {token for token, arrival in waiting if arrival.target in hosts}
        return after

    def move(self, run: Run, hop: Hop, after: After) -> Visits:
        """Take the tokens that a hop needs, end those that it interrupts, and give its visits."""
        process = self.process
        visits = run.visits[after[0]] if after else {}
        is_on_scope = hop.kind is HopKind.EVENT and self.is_inside(run, hop, after)
        if (is_on_scope or hop.kind is HopKind.ENTER) and hop.source:
            visits = (
                visits
                if process.node[hop.source].triggered_by_event
                else visits | {hop.source: after}
            )
        if is_on_scope:
            is_running = run.tokens_in(Area((hop.source,)), visits)
            require(is_running, "an event fires on a scope that is not running", hop)
            self.interrupt(run, hop, visits)
        elif hop.kind is HopKind.EVENT and not process.node[hop.target].interrupting:
            _check_tokens(run.resting, hop, after)
        else:
            self.depart(run, hop, after, visits)
        # A token that walks into a sub-process from the side joins whichever visit is running.
        walked_into = _walked_into(process, hop) if visits else ()
        return {s: v for s, v in visits.items() if s not in walked_into} if walked_into else visits

    def is_inside(self, run: Run, hop: Hop, after: After) -> bool:
        """Whether an event's host is the process, or a sub-process that its token has entered."""
        if hop.source not in self.process.children:
            return False
        return not (
            after and after[0] in run.resting and run.resting[after[0]].target == hop.source
        )

    def depart(self, run: Run, hop: Hop, after: After, visits: Visits) -> None:
        """Add a hop to its departure. The first hop of a departure takes the tokens."""
        departure = run.departures.get(after)
        if departure:
            require(hop.source == departure.hops[0].source, "a branch is not of its split", hop)
            require(not run.is_cut_short(departure), "an interrupted token moves on", hop)
        elif after:
            _check_tokens(run.resting, hop, after)
            arrivals = [run.resting.pop(token) for token in after]
            self.joins.check(hop, arrivals, partial(self.others, run, hop, arrivals[0], visits))
            departure = run.departures[after] = Departure(arrivals[0], visits)
        else:
            require(hop.kind is HopKind.START, "no token is there", hop)
            departure = run.departures[after] = Departure(None, visits)
        departure.hops.append(hop)
        departure.interruptions_before = len(run.interruptions)
        is_caught_aside = departure.hops[0].kind is HopKind.CATCH and hop.kind is not HopKind.CATCH
        if hop.kind is HopKind.UNDO:  # a cancelled transaction stops before its handlers run
            if len(departure.hops) == 1:
                self.interrupt(run, hop, visits)
                departure.interruptions_before = len(run.interruptions)
        elif not is_caught_aside or hop.flow:  # what was caught aside ends as a plain end does
            self.interrupt(run, hop, visits)

    def others(self, run: Run, hop: Hop, arrival: Hop, visits: Visits) -> list[Hop]:
        """What brought the other tokens of its scope, for which a departure may have to wait."""
        is_leaving = arrival.kind is HopKind.LEAVE
        scope = hop.source if is_leaving else self.process.node[hop.source].parent
        return [run.resting[token] for token in run.tokens_in(Area((scope,)), visits)]

    def interrupt(self, run: Run, hop: Hop, visits: Visits) -> None:
        if area := self.interrupted_area(hop):
            run.interruptions.append((area, visits))
            for token in run.tokens_in(area, visits):
                del run.resting[token]


def _check_tokens(resting: dict[int, Hop], hop: Hop, tokens: After) -> None:
    require(tokens and len(set(tokens)) == len(tokens), "no token is there", hop)
    for token in tokens:
        require(token in resting and resting[token].target == hop.source, "no token is there", hop)


def _walked_into(process: Process, hop: Hop) -> set[str]:
    if not hop.source or not (hop.flow or hop.kind is HopKind.EVENT):
        return set()
    if process.node[hop.source].parent == process.node[hop.target].parent:
        return set()
    # From a sub-process into its own inside, a token goes on with its visit.
    return set(process.scopes(hop.target)) - {hop.source, *process.scopes(hop.source)}


def _is_plain(process: Process, hop: Hop) -> bool:
    """Whether a hop only moves one token on. Most do, and need no check but that it is there.

    A hop that the model does not have is refused.
    """
    check_hop(process, hop)
    if hop.kind is not HopKind.FLOW or _walked_into(process, hop):
        return False
    flow, node = process.flow[hop.flow], process.node[hop.source]
    is_split = is_fork(process, node)
    is_join = node.join is not Branching.XOR
    is_scope = node.id in process.children
    return not (is_split or is_join or is_scope or node.trigger or flow.interrupts)
