"""Find single runs by searching the game directly, where its states are too many to list.

The search is greedy best-first (Doran and Michie, 1966). Distances in the net guide it.
"""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from .net import NOTES, NOWHERE, Net, Wait, following
from .reachability import FAR, FINISH, START, Arc, Walk
from .state_space import StateSpace
from .token_game.marking import Marking

# Work is the moves that are tried, weighted by the tokens of their states. A large net gets more.
TOTAL_WORK = 90_000  # of all the searches of one explorer
PATIENCE = 1500  # of one search, since it last came closer
MAX_DETOURS = 4  # after so many searches that got lost among fresh flows, the rest go straight

Rank = tuple[int, ...]
_UNRANKED: Rank = (FAR,)
MonitorStep = Callable[[Any, Arc], Iterable[tuple[Hashable, Arc]]]


class Goal(NamedTuple):
    through: Sequence[str]  # the flows or nodes to head for, in order
    target: int | None = None  # what an arc must credit; None if passing them is enough


class _Node(NamedTuple):
    state: int
    memory: Hashable
    passed: int = 0  # how many of the goal's elements; one more than all once it is reached
    fresh: int = 0  # the flows of the walk so far that are worth taking, as bits
    parent: "_Node | None" = None
    arc: Arc | None = None
    is_guess: bool = False  # the monitor has yet to see the arc, and the memory is the parent's


def full_work(net: Net) -> int:
    return TOTAL_WORK + 10 * len(net)


def unwatched(memory: None, arc: Arc) -> list[tuple[None, Arc]]:
    return [(memory, arc)]


class GuidedSearch:
    """`step` and `initial` are those of a monitor, which credits arcs and may refuse them."""

    def __init__(
        self,
        runs: StateSpace,
        step: MonitorStep = unwatched,
        initial: Hashable = None,
        work: int | None = None,
    ) -> None:
        self.runs, self.step, self.initial = runs, step, initial
        self.compass = _Compass(runs.game.net)
        self.to_end: dict[int, int] = {}  # by state
        self.detours = MAX_DETOURS
        self.work = full_work(runs.game.net) if work is None else work

    def find(self, goal: Goal, fresh: Collection[str]) -> Walk | None:
        """A run that reaches a goal and, if that comes easily, takes many of the fresh flows."""
        if self.detours > 0:
            bits = {flow: 1 << index for index, flow in enumerate(fresh)}
            if walk := self._search(goal, bits):
                return walk
            self.detours -= 1
        return self._search(goal, {})

    def _search(self, goal: Goal, bits: dict[str, int]) -> Walk | None:
        """Most nodes are never looked at again, so the monitor sees a node only once it is next."""
        newest_first = count(-1, -1)
        heap = [(_UNRANKED, 0, _Node(START, self.initial))]
        seen = set()
        patience = PATIENCE + 2 * len(self.runs.game.net)
        best, floor = _UNRANKED, max(0, self.work - patience)
        reserve = min(floor, self.work * 3 // 4)  # for other goals, however well this one goes
        while heap and self.work > floor:
            rank, _, node = heappop(heap)
            if rank < best and not (node.is_guess or bits):  # a detour could improve for ever
                best, floor = rank, max(reserve, self.work - patience)
            if node.is_guess:
                following = self._checked(node, goal)
            elif node.state == FINISH and node.passed > len(goal.through):
                return _walk_to(node)
            elif (key := (node.state, node.memory, node.passed)) not in seen:
                seen.add(key)
                following = self._guesses(node, goal, bits)
            else:
                continue
            for other in following:
                if rank := self._rank(other, goal):
                    heappush(heap, (rank, next(newest_first), other))
        return None

    def _guesses(self, node: _Node, goal: Goal, bits: dict[str, int]) -> Iterator[_Node]:
        """A node for each move, as if the monitor allowed it and credited the goal."""
        arcs, width = self.runs.arcs(node.state), len(self.runs.tokens[node.state])
        self.work -= 1 + (len(arcs) + 2) * (4 + width) // 8
        for arc in arcs:
            hop = arc.move.transition.hop
            fresh = node.fresh | bits.get(hop.flow, 0) if hop else node.fresh
            passed = _passed(node.passed, goal, arc)
            yield _Node(arc.target, node.memory, passed, fresh, node, arc, is_guess=True)

    def _checked(self, guess: _Node, goal: Goal) -> Iterator[_Node]:
        """What the monitor makes of a guess: no node, one, or several with other memories."""
        assert guess.parent
        assert guess.arc
        reached = len(goal.through) + 1
        for memory, arc in self.step(guess.memory, guess.arc):
            passed = guess.passed
            if goal.target in arc.covers:
                passed = reached
            elif goal.target is not None and guess.parent.passed < passed == reached:
                passed = 0  # it passed the elements, but with tokens that are not related
            yield guess._replace(memory=memory, passed=passed, is_guess=False)

    def _rank(self, node: _Node, goal: Goal) -> Rank:
        """Lower for a more promising node, and empty for a hopeless one."""
        tokens = self.runs.tokens[node.state]
        to_goal = 0
        if node.passed < len(goal.through):
            to_goal = self.compass.to_element(tokens, goal.through[node.passed])
        if to_goal >= FAR:
            return ()
        if node.state == FINISH:
            return (-1,)
        if node.state not in self.to_end:
            self.to_end[node.state] = self.compass.to_end(tokens)
        to_end = self.to_end[node.state]
        return to_end >= FAR, -node.passed, to_goal, -node.fresh.bit_count(), to_end


def _passed(passed: int, goal: Goal, arc: Arc) -> int:
    hop, length = arc.move.transition.hop, len(goal.through)
    for name in (hop.flow, hop.target) if hop else ():
        if passed < length and goal.through[passed] == name:
            passed += 1
    return passed if passed < length else length + 1


def _walk_to(last: _Node) -> Walk:
    walk = []
    node: _Node | None = last
    while node and node.arc:
        walk.append(node.arc)
        node = node.parent
    return walk[::-1]


class _Compass:
    """Distances in the net, in moves."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.sources: list[list[int]] = [[] for _ in net]
        self.before: dict[str, list[int]] = {}  # the places from which a move passes an element
        for number, place in enumerate(net):
            for target in following(place):
                self.sources[target].append(number)
            for hop in filter(None, (way.hop for way in place.transitions)):
                self.before.setdefault(hop.flow, []).append(number)
                self.before.setdefault(hop.target, []).append(number)
        self._tables: dict[str | int, dict[int, int]] = {}

    def to_element(self, tokens: Marking, element: str) -> int:
        return self._nearest(tokens, element, self.before.get(element, []))

    def to_end(self, tokens: Marking) -> int:
        """The moves to end each token, and to bring one to each inbox that a join lacks."""
        net, places = self.net, {token.place for token in tokens}
        total = sum(self._ending[token.place] for token in tokens if net[token.place].wait < NOTES)
        joins = {net[place].partners for place in places if net[place].wait is Wait.ALL}
        for inbox in (inbox for partners in joins for inbox in partners if inbox not in places):
            total += 2 * self._nearest(tokens, inbox, [inbox])
        return total

    def _nearest(self, tokens: Marking, key: str | int, places: list[int]) -> int:
        if key not in self._tables:
            table = self._tables[key] = dict.fromkeys(places, 0)
            queue = deque(table)
            while queue:
                place = queue.popleft()
                for source in self.sources[place]:
                    if source not in table:
                        table[source] = table[place] + 1
                        queue.append(source)
        table = self._tables[key]
        return min((table.get(token.place, FAR) for token in tokens), default=FAR)

    @cached_property
    def _ending(self) -> list[int]:
        """The fewest moves to end a token and its copies. At a join, only one token goes on."""
        net = self.net
        moves = [FAR] * len(net) + [0]  # the extra entry is read at NOWHERE
        queue = deque(reversed(range(len(net))))
        while queue:
            number = queue.popleft()
            place = net[number]
            ways = [
                (way.output, way.continuation) for way in place.transitions if not way.is_last_lap
            ]
            ways += [(woken, NOWHERE) for woken in (place.hears or {}).values()]
            is_absorbed = place.wait is Wait.ALL and number != place.partners[0]
            if is_absorbed or any(way.is_last_lap for way in place.transitions):
                ways.append((NOWHERE, NOWHERE))
            least = min((1 + moves[goes] + moves[stays] for goes, stays in ways), default=FAR)
            if least < moves[number]:
                moves[number] = least
                queue += self.sources[number]
        return moves
