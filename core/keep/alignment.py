"""Find the run of today's model that is most like a stored test.

This is an alignment, as in conformance checking (Adriansyah, van Dongen and van der Aalst, 2011): a
shortest path in which the run and the test move together for free, and either may move alone at a
cost. The test is a partial order, so that parallel branches may come in any order.

An *anchor* is a node or flow of the stored test that today's model still has. If `a > b > c`
becomes `a > x > c`, the anchors include `a` and `c`. The run passes both and adds `x` for free, as
the edit made it. Skipping an anchor costs, and so does a detour: an old flow that the test did not
take.
"""

from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Container, Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ..model.behaviour import is_choice
from ..model.process import Branching, Flow, NodeKind, Process
from ..model.suite import Test
from ..planning.monitor import Monitor, together
from ..planning.replay import any_walk, search_limit
from ..semantics.reachability import FINISH, START, Arc, Arcs, Walk
from .versions import Versions

# Events and choices make a test what it is, so it gives up its other anchors first.
EVENT_WEIGHT, CHOICE_WEIGHT = 50, 8
# How many anchors a move may skip. Looking far is slow and seldom needed, so a state comes up
# again for the next limit only when nothing cheaper is left (partial expansion: Yoshizumi, Miura
# and Ishida, 2000).
SKIP_LIMITS = (0, 6, 100)
# A search node this many anchors behind the furthest is dropped, so that a long test stays quick.
MAX_LAG = 120
# After so many nodes the search becomes a beam search: of the nodes that have got equally far, only
# the cheapest few are expanded. Its work then grows with the test, and not with the model's states.
EXACT_NODES, BEAM_WIDTH = 2000, 8
MAX_VISITS = 32  # the next anchors of one element that are tried; a loop can give it very many

ElementKey = tuple[bool, str]  # whether it is a flow, and its id: a flow and a node may share one


class Anchor(NamedTuple):
    """A node or a flow that the stored test passes, and that today's model still has."""

    element: ElementKey
    position: int  # the position of its flow in the stored test
    after: tuple[int, ...]  # the anchors from which its token came
    weight: int


class Alignment(NamedTuple):
    """A run of today's model, and the anchors that it passes and skips."""

    walk: Walk
    passed: list[Anchor]
    skipped: list[Anchor]
    cost: int = 0  # of what it skips, and of its detours


class _Done(NamedTuple):
    """The anchors that are passed or skipped: all before `first`, and a bit for each later."""

    first: int = 0
    later: int = 0

    def has(self, number: int) -> bool:
        return number < self.first or bool(self.later >> (number - self.first) & 1)

    def plus(self, numbers: Sequence[int]) -> "_Done":
        """Return the set with these anchors added."""
        later = self.later | sum(1 << (number - self.first) for number in numbers)
        # The bits set in a row at the low end move into `first`.
        ones = (~later & (later + 1)).bit_length() - 1
        return _Done(self.first + ones, later >> ones)


class _Match(NamedTuple):
    """One possibility for the stored test to follow an arc of the run."""

    done: _Done
    cost: int = 0
    passed: tuple[int, ...] = ()


class _Trail(NamedTuple):
    """The arcs so far as a linked list, newest first, each with the anchors that it passed."""

    arc: Arc
    passed: tuple[int, ...]
    before: "_Trail | None"


class _SearchNode(NamedTuple):
    """How far the run and the stored test have come together."""

    rank: tuple[int, int, int]  # the cost, the new flows that cover nothing, and the length
    state: int
    memory: Hashable
    done: _Done
    trail: _Trail | None


def elements_of(process: Process, flow: Flow) -> list[ElementKey]:
    """Return the elements that a test passes by taking a flow: the flow and its target.

    The source counts too if no flow leads to it, as with a start or boundary event.
    """
    if flow.is_message:
        return [(True, flow.id)]
    entry = [] if process.incoming[flow.source] else [(False, flow.source)]
    return [*entry, (True, flow.id), (False, flow.target)]


def is_chosen(process: Process, flow: Flow) -> bool:
    """Return whether a flow is optional: a branch of a choice, or the flow from an event."""
    return _weight(process, flow) > 1


def _weight(process: Process, flow: Flow) -> int:
    """Return the cost of skipping a flow."""
    source = process.node[flow.source]
    if source.attached_to or (source.kind is NodeKind.START and source.trigger):
        return EVENT_WEIGHT
    return CHOICE_WEIGHT if is_choice(process, source) else 1


class Aligner:
    """Aligns one stored test."""

    def __init__(self, versions: Versions, test: Test) -> None:
        self._versions = versions
        self.anchors = _anchors(versions, test)
        self._visits: dict[ElementKey, list[int]] = {}
        for number, anchor in enumerate(self.anchors):
            self._visits.setdefault(anchor.element, []).append(number)

    def nearest(
        self, arcs: Arcs, monitors: Sequence[Monitor], wanted: Container[int] = ()
    ) -> Alignment | None:
        """Find the cheapest alignment by Dijkstra's search, or None if the work runs out.

        Of runs that are equally near, it prefers one whose new flows cover wanted targets.
        """
        monitor, order = together(monitors), count(1)
        start = _SearchNode((0, 0, 0), START, monitor.initial, _Done(), None)
        heap = [(start.rank, 0, start, 0)]  # the last is an index into SKIP_LIMITS
        seen: set[Hashable] = set()
        expanded: Counter[int] = Counter()  # how many nodes, by their progress
        furthest = 0
        while heap and len(seen) < search_limit(len(self.anchors)):
            _, _, at, turn = heappop(heap)
            if at.state == FINISH:
                return self._alignment(at.trail)._replace(cost=at.rank[0])
            progress = at.done.first + at.done.later.bit_count()
            # Nodes that have got equally far count as one, or parallel branches would multiply.
            key = at.state, at.memory, progress
            if (turn == 0 and key in seen) or progress < furthest - MAX_LAG:
                continue
            if turn == 0:
                if len(seen) > EXACT_NODES and expanded[progress] >= BEAM_WIDTH:
                    continue
                expanded[progress] += 1
            seen.add(key)
            furthest = max(furthest, progress)
            for plain in arcs(at.state):
                for memory, arc in monitor.step(at.memory, plain):
                    for later in self._successors(at, memory, arc, SKIP_LIMITS[turn], wanted):
                        heappush(heap, (later.rank, next(order), later, 0))
            if turn + 1 < len(SKIP_LIMITS):
                least = at.rank[0] + SKIP_LIMITS[turn] + 1, 0, 0
                heappush(heap, (least, next(order), at, turn + 1))
        return None

    def in_any_order(self, arcs: Arcs, monitors: Sequence[Monitor]) -> Alignment | None:
        """Find a run with every anchor and no detour, whatever their order.

        Where several tokens pass the same nodes, a test's flows do not show which was whose, and
        the order that `nearest` asks for may be one that no run has.
        """
        versions, everything = self._versions, _Done(len(self.anchors))

        def step(done: _Done, arc: Arc) -> list[tuple[_Done, Arc]]:
            hop = arc.move.transition.hop
            flow = versions.now.flow.get(hop.flow) if hop else None
            elements = elements_of(versions.now, flow) if flow else []
            for element in elements:
                left = [visit for visit in self._visits.get(element, ()) if not done.has(visit)]
                is_flow, name = element
                if not left and is_flow and name in versions.surviving_flows:
                    return []
                done = done.plus(left[:1])
            return [(done, arc)] if arc.target != FINISH or done == everything else []

        monitor = together([Monitor(_Done(), step), *monitors])
        walk = any_walk(arcs, monitor, EXACT_NODES + BEAM_WIDTH * len(self.anchors))
        return Alignment(walk, self.anchors, []) if walk else None

    def _successors(
        self, at: _SearchNode, memory: Hashable, arc: Arc, max_skips: int, wanted: Container[int]
    ) -> Iterator[_SearchNode]:
        """Yield the search nodes that taking an arc leads to."""
        cost, idle, length = at.rank
        is_idle = bool(arc.flow) and not any(target in wanted for target in arc.covers)
        for match in self._matches(at.done, arc, max_skips):
            is_new = len(match.passed) < 2  # the flow or its target is no anchor
            rank = cost + match.cost, idle + (is_idle and is_new), length + arc.cost
            trail = _Trail(arc, match.passed, at.trail)
            yield _SearchNode(rank, arc.target, memory, match.done, trail)

    def _matches(self, done: _Done, arc: Arc, max_skips: int) -> list[_Match]:
        """List how the stored test can follow an arc, skipping up to `max_skips` anchors."""
        matches, hop, now = [_Match(done)], arc.move.transition.hop, self._versions.now
        if hop and hop.flow:
            flow = now.flow[hop.flow]
            for element in elements_of(now, flow):
                # A flow that the edit has made costs nothing. One that the test did without does.
                is_detour = element[0] and flow.id in self._versions.surviving_flows
                unmatched_cost = 1 + is_chosen(now, flow) if is_detour else 0
                earlier, matches = matches, []
                for match in earlier:
                    matches += self._passing(match, element, unmatched_cost, max_skips)
        if arc.target == FINISH:
            return [
                match._replace(cost=match.cost + self._weight_left(match.done)) for match in matches
            ]
        return matches

    def _passing(
        self, match: _Match, element: ElementKey, unmatched_cost: int, max_skips: int
    ) -> Iterator[_Match]:
        """Yield the matches for one more element: with its nearest anchor, or with none."""
        visits = self._visits.get(element, [])
        start = bisect_left(visits, match.done.first)
        best: list[int] = []
        for visit in visits[start : start + MAX_VISITS]:
            is_open = max_skips >= 0 and not match.done.has(visit)
            if is_open and (found := self._up_to(visit, match.done, max_skips)):
                best, max_skips = found, len(found) - 2  # a later visit has to be nearer
        if best:
            cost = sum(self.anchors[number].weight for number in best[1:])
            yield _Match(match.done.plus(best), match.cost + cost, (*match.passed, best[0]))
        if len(best) != 1:
            yield match._replace(cost=match.cost + unmatched_cost)

    def _up_to(self, visit: int, done: _Done, max_skips: int) -> list[int]:
        """Return an anchor and those to skip to get to it, or nothing if those are too many."""
        found = [visit]
        for number in found:
            after = self.anchors[number].after
            found += [other for other in after if not done.has(other) and other not in found]
            if len(found) > max_skips + 1:
                return []
        return found

    def _weight_left(self, done: _Done) -> int:
        """Return the cost of skipping all anchors that are left."""
        left = range(done.first, len(self.anchors))
        return sum(self.anchors[number].weight for number in left if not done.has(number))

    def _alignment(self, trail: _Trail | None) -> Alignment:
        walk, passed = [], set[int]()
        while trail:
            walk.append(trail.arc)
            passed.update(trail.passed)
            trail = trail.before
        skipped = [anchor for number, anchor in enumerate(self.anchors) if number not in passed]
        return Alignment(walk[::-1], [self.anchors[n] for n in sorted(passed)], skipped)


def _anchors(versions: Versions, test: Test) -> list[Anchor]:
    """List a stored test's anchors under today's ids, each with its predecessors."""
    then, tokens = versions.then, _TokenOrigins(versions.then)
    anchors: list[Anchor] = []
    for position, edge in enumerate(test.edges):
        if flow := then.flow.get(edge):
            after = tokens.leave(flow)
            for is_flow, name in elements_of(then, flow):
                if today := (versions.flow if is_flow else versions.node).get(name):
                    weight = _weight(then, flow) if is_flow else 1
                    anchors.append(Anchor((is_flow, today), position, after, weight))
                    after = (len(anchors) - 1,)
            tokens.arrive(flow.target, after)
    return anchors


class _TokenOrigins:
    """Follows a stored test's flows, to find from which anchors each one's token came.

    Where flows alone do not show it, as at the end of a sub-process, the order is left open.
    """

    def __init__(self, process: Process) -> None:
        self._process = process
        self._waiting: dict[str, deque[tuple[int, ...]]] = {}
        self._leaving: dict[str, tuple[tuple[int, ...], set[str]]] = {}  # with the flows so far

    def arrive(self, node: str, after: tuple[int, ...]) -> None:
        """Record a token at a node, with the anchors from which it came."""
        self._waiting.setdefault(node, deque()).append(after)

    def leave(self, flow: Flow) -> tuple[int, ...]:
        """Take the token for a flow, and return the anchors from which it came."""
        node = self._process.node[flow.source]
        if not self._process.incoming[node.id]:
            held = self._waiting.get((*node.attached_to, node.parent)[0])
            if not held:
                return ()
            return held.pop() if node.attached_to and node.interrupting else held[-1]
        after, taken = self._leaving.get(node.id, ((), set()))
        waiting = self._waiting.get(node.id)
        if waiting and (not taken or flow.id in taken or node.split is Branching.XOR):
            number = 1 if node.join is Branching.XOR else len(waiting)
            joined = [anchor for _ in range(number) for anchor in waiting.popleft()]
            after, taken = tuple(dict.fromkeys(joined)), set()
        self._leaving[node.id] = after, taken | {flow.id}
        return after
