"""Replay the tokens of a test: each hop needs one, and none may be left over.

A token is known by the number of the event that produced it, and an event's `after` lists the
tokens that it consumes. In `start > and > a; and > b`, the hops to `a` and to `b` have the same
`after`, so they are one firing of the gateway.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cache, partial
from itertools import takewhile

from msgspec import Struct, field

from ..model.behaviour import is_fork, open_scopes
from ..model.process import Branching, Process
from ..model.script import After, Event, Hop, HopKind
from .checks import refuse, require
from .hops import check_hop
from .interruptions import CancellationRegion, cancelled_region, is_in
from .joins import Joins

# For each sub-process that encloses a token, its instance: named by the tokens that started it.
Instances = dict[str, After]


class NodeFiring(Struct):
    """The hops by which one token, or the tokens that a join unites, leave a node."""

    arrival: Hop | None  # what brought the token; None at the start of the test
    instances: Instances
    hops: list[Hop] = field(default_factory=list)
    interruptions_before: int = 0  # how many the run had before the latest of these hops


class TokenReplay(Struct):
    """The state of the replay of one test, and what the other checks need from it."""

    process: Process
    # Keyed by the `after` that the hops share. Plain hops are left out: see `_is_plain`.
    firings: dict[After, NodeFiring] = field(default_factory=dict)
    interruptions: list[tuple[CancellationRegion, Instances]] = field(default_factory=list)
    # For each event of a region, the tokens that waited for it. All their paths run on through it.
    ended: dict[int, set[int]] = field(default_factory=dict)
    # The tokens that have not moved on, by the event that made each, and their instances.
    live: dict[int, Hop] = field(default_factory=dict)
    instances: list[Instances] = field(default_factory=list)
    # What had brought each token that was there, before some of the events and after the last.
    snapshots: dict[int, list[Hop]] = field(default_factory=dict)

    def is_cut_short(self, firing: NodeFiring) -> bool:
        """Return whether a firing's token was cancelled after its latest hop.

        A split takes its branches one by one, so it may then lack some of them.
        """
        latest = firing.hops[-1]
        is_entering = latest.kind in (HopKind.START, HopKind.ENTER)
        arrival = firing.arrival
        if arrival and arrival.kind is HopKind.LEAVE:  # by now it is out of that sub-process
            arrival = Hop(HopKind.FLOW, arrival.source, arrival.target)
        for region, instances in self.interruptions[firing.interruptions_before :]:
            if not self.is_same_instance(region, latest.source, instances, firing.instances):
                continue
            if is_entering and latest.source in region.scopes:
                return True
            if arrival and is_in(self.process, arrival, region):
                return True
        return False

    def stops_in_handler(self, firing: NodeFiring) -> bool:
        """Return whether a throw still waits for compensation, as the test stops in a loop."""
        latest = firing.hops[-1]
        if latest.kind is not HopKind.COMPENSATE:
            return False
        return any(self.process.flow[hop.flow].stops for hop in self.live.values() if hop.flow)

    def tokens_in(self, region: CancellationRegion, instances: Instances) -> list[int]:
        """Return the live tokens in a region that belong to these sub-process instances."""
        return [
            token
            for token, arrival in self.live.items()
            if is_in(self.process, arrival, region)
            and self.is_same_instance(region, arrival.target, instances, self.instances[token])
        ]

    def is_same_instance(
        self, region: CancellationRegion, node: str, one: Instances, other: Instances
    ) -> bool:
        """Return whether two tokens are in the same instance of a region's sub-processes.

        A sub-process can run twice at once, and the tokens of one instance do not affect the other.
        `node` is where one of the tokens is. A UML region that holds the sub-process holds all its
        instances.
        """
        scopes: Iterable[str] = region.scopes
        if region.nodes and node:
            outermost_first = reversed(list(self.process.scopes(node)))
            scopes = takewhile(lambda scope: scope not in region.nodes, outermost_first)
        return all(one[s] == other[s] for s in scopes if s in one and s in other)


class TokenReplayer:
    """Replays the tests of one process."""

    def __init__(self, process: Process) -> None:
        self.process = process
        self.joins = Joins(process)
        self.open_scopes = open_scopes(process)
        # Tests make the same hops again and again, so what depends on a hop alone is kept.
        self.is_plain: dict[Hop, bool] = {}
        self.cancelled_region = cache(partial(cancelled_region, process))

    def follow(self, events: Sequence[Event], snapshot_at: Collection[int]) -> TokenReplay:
        """Replay a test's events, with a snapshot of the tokens before each of `snapshot_at`."""
        replay = TokenReplay(self.process)
        plain, live, instances = self.is_plain, replay.live, replay.instances
        for index, (hop, after) in enumerate(events):
            if index in snapshot_at:
                replay.snapshots[index] = list(live.values())
            arrival = live.get(after[0]) if len(after) == 1 else None
            if (is_plain := plain.get(hop)) is None:
                is_plain = plain[hop] = _is_plain(self.process, hop)
            if is_plain and arrival and arrival.target == hop.source:
                del live[after[0]]
                instances.append(instances[after[0]])
                live[index] = hop
                continue
            instances.append(self.move(replay, hop, self.tokens_for(replay, index, hop, after)))
            if hop.kind is not HopKind.END:
                live[index] = hop
        replay.snapshots[len(events)] = list(live.values())
        if live and not any(self.process.flow[hop.flow].stops for hop, _ in events if hop.flow):
            refuse(f"tokens are left at {sorted(hop.target for hop in live.values())}")
        return replay

    def tokens_for(self, replay: TokenReplay, index: int, hop: Hop, after: After) -> After:
        """Return the tokens that an event consumes.

        After the event of a UML region, one token stands for all those that it cancelled.
        """
        require(not after or max(after) < index, "no token is there", hop)
        if after and after[0] in replay.ended:
            require(replay.ended[after[0]].issuperset(after[1:]), "no token is there", hop)
            after = after[:1]
        hosts = self.process.node[hop.target].attached_to if hop.kind is HopKind.EVENT else ()
        if len(hosts) > 1:  # the event of a UML region
            waiting = replay.live.items()
            replay.ended[index] = {token for token, arrival in waiting if arrival.target in hosts}
        return after

    def move(self, replay: TokenReplay, hop: Hop, after: After) -> Instances:
        """Consume a hop's tokens, cancel those it interrupts, and return its token's instances."""
        process = self.process
        instances = replay.instances[after[0]] if after else {}
        is_on_scope = hop.kind is HopKind.EVENT and self.fires_on_scope(replay, hop, after)
        is_entering = (is_on_scope or hop.kind is HopKind.ENTER) and hop.source
        if is_entering and not process.node[hop.source].triggered_by_event:
            instances = self.entering(hop.source, after, instances)
        if is_on_scope and not process.node[hop.target].attached_to:
            handler = process.node[hop.target].parent  # it may run several times at once
            instances = self.entering(handler, (len(replay.instances),), instances)
        if is_on_scope:
            is_running = replay.tokens_in(CancellationRegion((hop.source,)), instances)
            require(is_running, "an event fires on a scope that is not running", hop)
            self.interrupt(replay, hop, instances)
        elif hop.kind is HopKind.EVENT and not process.node[hop.target].interrupting:
            _check_tokens(replay.live, hop, after)
        else:
            self.fire(replay, hop, after, instances)
        return instances

    def entering(self, scope: str, tokens: After, instances: Instances) -> Instances:
        """Return the instances of a token that begins a visit. An open scope has only one."""
        return instances if scope in self.open_scopes else instances | {scope: tokens}

    def fires_on_scope(self, replay: TokenReplay, hop: Hop, after: After) -> bool:
        """Return whether an event's host is the process, or a sub-process that has been entered."""
        if hop.source not in self.process.children:
            return False
        arrival = replay.live.get(after[0]) if after else None
        return arrival is None or arrival.target != hop.source

    def fire(self, replay: TokenReplay, hop: Hop, after: After, instances: Instances) -> None:
        """Add a hop to its node's firing. The first hop of a firing consumes the tokens."""
        firing = replay.firings.get(after)
        if firing:
            require(hop.source == firing.hops[0].source, "a branch is not of its split", hop)
            require(not replay.is_cut_short(firing), "an interrupted token moves on", hop)
        elif after:
            _check_tokens(replay.live, hop, after)
            arrivals = [replay.live.pop(token) for token in after]
            self.joins.check(
                hop, arrivals, partial(self.other_tokens, replay, hop, arrivals[0], instances)
            )
            self.interrupt_latecomers(replay, arrivals[0], instances)
            firing = replay.firings[after] = NodeFiring(arrivals[0], instances)
        else:
            require(hop.kind is HopKind.START, "no token is there", hop)
            firing = replay.firings[after] = NodeFiring(None, instances)
        firing.hops.append(hop)
        firing.interruptions_before = len(replay.interruptions)
        is_non_interrupting = firing.hops[0].kind is HopKind.CATCH and hop.kind is not HopKind.CATCH
        if hop.kind is HopKind.COMPENSATE:  # a cancelled transaction stops before its handlers run
            if len(firing.hops) == 1:
                self.interrupt(replay, hop, instances)
                firing.interruptions_before = len(replay.interruptions)
        elif not is_non_interrupting or hop.flow:
            # A throw that a non-interrupting event has caught ends as a plain end does.
            self.interrupt(replay, hop, instances)

    def other_tokens(
        self, replay: TokenReplay, hop: Hop, arrival: Hop, instances: Instances
    ) -> list[Hop]:
        """Return the hops that brought the scope's other tokens, for which a join may wait."""
        is_leaving = arrival.kind is HopKind.LEAVE
        scope = hop.source if is_leaving else self.process.node[hop.source].parent
        return [
            replay.live[token]
            for token in replay.tokens_in(CancellationRegion((scope,)), instances)
        ]

    def interrupt_latecomers(self, replay: TokenReplay, arrival: Hop, instances: Instances) -> None:
        """As a token leaves an event, remove those that have come into its open scope meanwhile."""
        is_event = arrival.kind in (HopKind.EVENT, HopKind.CATCH)
        region = self.cancelled_region(arrival) if is_event else None
        if region and self.open_scopes.intersection(region.scopes):
            self.interrupt(replay, arrival, instances)

    def interrupt(self, replay: TokenReplay, hop: Hop, instances: Instances) -> None:
        """Remove the tokens in the region that a hop cancels, if it cancels any."""
        if region := self.cancelled_region(hop):
            replay.interruptions.append((region, instances))
            for token in replay.tokens_in(region, instances):
                del replay.live[token]


def _check_tokens(live: dict[int, Hop], hop: Hop, tokens: After) -> None:
    """Check that the tokens are distinct, live, and at the hop's source."""
    require(tokens and len(set(tokens)) == len(tokens), "no token is there", hop)
    for token in tokens:
        require(token in live and live[token].target == hop.source, "no token is there", hop)


def _is_plain(process: Process, hop: Hop) -> bool:
    """Return whether a hop only moves one token on, and refuse one that the model does not have.

    Most hops are plain, and need no check but that their token is there.
    """
    check_hop(process, hop)
    if hop.kind is not HopKind.FLOW:
        return False
    flow, node = process.flow[hop.flow], process.node[hop.source]
    is_split = is_fork(process, node)
    is_join = node.join is not Branching.XOR
    is_scope = node.id in process.children
    is_event = node.trigger or node.attached_to
    return not (is_split or is_join or is_scope or is_event or flow.interrupts)
