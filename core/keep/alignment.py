"""Find the run of today's model that is most like a stored test.

This is an alignment, as in conformance checking (Adriansyah, van Dongen and van der Aalst, 2011):
a shortest path in which the run and the test move together for nothing, and either may move alone
at a price. The test is a partial order, so that parallel branches may come in any order.
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Container, Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ..model.behaviour import is_choice
from ..model.process import Branching, Flow, NodeKind, Process
from ..model.suite import Test
from ..planning.monitor import Monitor, together
from ..planning.replay import MAX_BRANCHING, Arcs, any_walk
from ..semantics.reachability import FINISH, START, Arc, Walk
from .versions import Versions

# Events and choices make a test what it is, so it gives up its other landmarks first.
EVENT_WEIGHT, CHOICE_WEIGHT = 50, 8
# How many landmarks a move may skip. Looking far is slow and seldom needed, so a state comes up
# again for the next reach only when nothing cheaper is left (partial expansion: Yoshizumi, Miura
# and Ishida, 2000).
REACHES = (0, 6, 100)
MAX_LAG = 120  # landmarks: a position so far behind the furthest is given up
MAX_VISITS = 32  # of one element, which a move is tried against

Element = tuple[bool, str]  # whether it is a flow, and its id: a flow and a node may share one


class Landmark(NamedTuple):
    """A node or a flow that the stored test passes, and that today's model still has."""

    element: Element
    step: int  # the position of its flow in the stored test
    after: tuple[int, ...]  # the landmarks from which its token came
    weight: int


class Alignment(NamedTuple):
    walk: Walk
    passed: list[Landmark]
    skipped: list[Landmark]
    price: int = 0  # of what it skips, and of its detours


class _Done(NamedTuple):
    """The landmarks that are passed or skipped: all before `first`, and a bit for each later."""

    first: int = 0
    later: int = 0

    def has(self, number: int) -> bool:
        return number < self.first or bool(self.later >> (number - self.first) & 1)

    def plus(self, numbers: Sequence[int]) -> "_Done":
        later = self.later | sum(1 << (number - self.first) for number in numbers)
        ones = (~later & (later + 1)).bit_length() - 1
        return _Done(self.first + ones, later >> ones)


class _Way(NamedTuple):
    """One way for the stored test to follow a move of the run."""

    done: _Done
    price: int = 0
    passed: tuple[int, ...] = ()


class _Trail(NamedTuple):
    arc: Arc
    passed: tuple[int, ...]
    before: "_Trail | None"


class _Position(NamedTuple):
    """How far the run and the stored test have come together."""

    cost: tuple[int, int, int]  # the price, the new steps that cover nothing, and all steps
    state: int
    memory: Hashable
    done: _Done
    trail: _Trail | None


def elements_of(process: Process, flow: Flow) -> list[Element]:
    """What a step passes. Its source counts only if no flow can have brought the token there."""
    entry = [] if process.incoming[flow.source] else [(False, flow.source)]
    return [*entry, (True, flow.id), (False, flow.target)]


def is_chosen(process: Process, flow: Flow) -> bool:
    """Whether a run that gets this far need not take a flow."""
    return _weight(process, flow) > 1


def _weight(process: Process, flow: Flow) -> int:
    source = process.node[flow.source]
    if source.attached_to or (source.kind is NodeKind.START and source.trigger):
        return EVENT_WEIGHT
    return CHOICE_WEIGHT if is_choice(process, source) else 1


class Aligner:
    """Aligns one stored test."""

    def __init__(self, versions: Versions, test: Test) -> None:
        self._versions = versions
        self.landmarks = _landmarks(versions, test)
        self._visits: dict[Element, list[int]] = {}
        for number, landmark in enumerate(self.landmarks):
            self._visits.setdefault(landmark.element, []).append(number)

    def nearest(
        self, arcs: Arcs, monitors: Sequence[Monitor], wanted: Container[int] = ()
    ) -> Alignment | None:
        """Of the runs that are equally near, it takes one whose new steps cover wanted targets."""
        monitor, order = together(monitors), count(1)
        start = _Position((0, 0, 0), START, monitor.initial, _Done(), None)
        heap = [(start.cost, 0, start, 0)]  # the last is the number of its reach
        seen: set[Hashable] = set()
        furthest = 0
        while heap and len(seen) < MAX_BRANCHING * (len(self.landmarks) + 10):
            _, _, at, turn = heappop(heap)
            if at.state == FINISH:
                return self._alignment(at.trail)._replace(price=at.cost[0])
            progress = at.done.first + at.done.later.bit_count()
            # Ways that have got equally far count as one, or parallel branches would multiply.
            key = at.state, at.memory, progress
            if (turn == 0 and key in seen) or progress < furthest - MAX_LAG:
                continue
            seen.add(key)
            furthest = max(furthest, progress)
            for plain in arcs(at.state):
                for memory, arc in monitor.step(at.memory, plain):
                    for later in self._onward(at, memory, arc, REACHES[turn], wanted):
                        heappush(heap, (later.cost, next(order), later, 0))
            if turn + 1 < len(REACHES):
                least = at.cost[0] + REACHES[turn] + 1, 0, 0
                heappush(heap, (least, next(order), at, turn + 1))
        return None

    def in_any_order(self, arcs: Arcs, monitors: Sequence[Monitor]) -> Alignment | None:
        """A run with every landmark and no detour, whatever their order.

        Where several tokens pass the same nodes, a test's flows do not tell which was whose, and
        the order that `nearest` asks for may be one that no run has.
        """
        versions, everything = self._versions, _Done(len(self.landmarks))

        def step(done: _Done, arc: Arc) -> list[tuple[_Done, Arc]]:
            hop = arc.move.transition.hop
            flow = versions.now.flow.get(hop.flow) if hop else None
            for element in elements_of(versions.now, flow) if flow else ():
                left = [visit for visit in self._visits.get(element, ()) if not done.has(visit)]
                if not left and element[0] and element[1] in versions.familiar:
                    return []
                done = done.plus(left[:1])
            return [(done, arc)] if arc.target != FINISH or done == everything else []

        monitor = together([Monitor(_Done(), step), *monitors])
        walk = any_walk(arcs, monitor, len(self.landmarks))
        return Alignment(walk, self.landmarks, []) if walk else None

    def _onward(
        self, at: _Position, memory: Hashable, arc: Arc, reach: int, wanted: Container[int]
    ) -> Iterator[_Position]:
        price, idle, steps = at.cost
        is_idle = bool(arc.flow) and not any(target in wanted for target in arc.covers)
        for way in self._ways(at.done, arc, reach):
            is_new = len(way.passed) < 2
            cost = price + way.price, idle + (is_idle and is_new), steps + arc.cost
            yield _Position(cost, arc.target, memory, way.done, _Trail(arc, way.passed, at.trail))

    def _ways(self, done: _Done, arc: Arc, reach: int) -> list[_Way]:
        ways, hop, now = [_Way(done)], arc.move.transition.hop, self._versions.now
        if hop and hop.flow:
            flow = now.flow[hop.flow]
            for element in elements_of(now, flow):
                # A flow that the edit has made costs nothing. One that the test did without does.
                is_detour = element[0] and flow.id in self._versions.familiar
                alone = 1 + is_chosen(now, flow) if is_detour else 0
                ways = [on for way in ways for on in self._passing(way, element, alone, reach)]
        if arc.target == FINISH:
            return [way._replace(price=way.price + self._weight_left(way.done)) for way in ways]
        return ways

    def _passing(self, way: _Way, element: Element, alone: int, reach: int) -> Iterator[_Way]:
        """Pass an element as the test's nearest visit to it, or else at the price `alone`."""
        visits = self._visits.get(element, [])
        start = bisect_left(visits, way.done.first)
        best: list[int] = []
        for visit in visits[start : start + MAX_VISITS]:
            is_open = reach >= 0 and not way.done.has(visit)
            if is_open and (found := self._up_to(visit, way.done, reach)):
                best, reach = found, len(found) - 2  # a later visit has to be nearer
        if best:
            price = sum(self.landmarks[number].weight for number in best[1:])
            yield _Way(way.done.plus(best), way.price + price, (*way.passed, best[0]))
        if len(best) != 1:
            yield way._replace(price=way.price + alone)

    def _up_to(self, visit: int, done: _Done, reach: int) -> list[int]:
        """A landmark, and those that must be skipped to get to it. Empty if it is out of reach."""
        found = [visit]
        for number in found:
            after = self.landmarks[number].after
            found += [other for other in after if not done.has(other) and other not in found]
            if len(found) > reach + 1:
                return []
        return found

    def _weight_left(self, done: _Done) -> int:
        left = range(done.first, len(self.landmarks))
        return sum(self.landmarks[number].weight for number in left if not done.has(number))

    def _alignment(self, trail: _Trail | None) -> Alignment:
        walk, passed = [], set[int]()
        while trail:
            walk.append(trail.arc)
            passed.update(trail.passed)
            trail = trail.before
        skipped = [mark for number, mark in enumerate(self.landmarks) if number not in passed]
        return Alignment(walk[::-1], [self.landmarks[n] for n in sorted(passed)], skipped)


def _landmarks(versions: Versions, test: Test) -> list[Landmark]:
    then, tokens = versions.then, _Tokens(versions.then)
    landmarks: list[Landmark] = []
    for step, edge in enumerate(test.edges):
        if flow := then.flow.get(edge):
            after = tokens.leave(flow)
            for is_flow, name in elements_of(then, flow):
                if today := (versions.flow if is_flow else versions.node).get(name):
                    weight = _weight(then, flow) if is_flow else 1
                    landmarks.append(Landmark((is_flow, today), step, after, weight))
                    after = (len(landmarks) - 1,)
            tokens.arrive(flow.target, after)
    return landmarks


class _Tokens:
    """Follows a stored test's flows, and tells for each from which landmarks its token came.

    Where flows alone cannot tell, as at the end of a sub-process, it leaves the order open.
    """

    def __init__(self, process: Process) -> None:
        self._process = process
        self._waiting: dict[str, deque[tuple[int, ...]]] = {}
        self._leaving: dict[str, tuple[tuple[int, ...], set[str]]] = {}  # with the flows so far

    def arrive(self, node: str, after: tuple[int, ...]) -> None:
        self._waiting.setdefault(node, deque()).append(after)

    def leave(self, flow: Flow) -> tuple[int, ...]:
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
            joined = [landmark for _ in range(number) for landmark in waiting.popleft()]
            after, taken = tuple(dict.fromkeys(joined)), set()
        self._leaving[node.id] = after, taken | {flow.id}
        return after
