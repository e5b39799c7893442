"""Find single runs by searching the token game directly, where its markings are too many to list.

The search is greedy best-first (Doran and Michie, 1966). Distances in the net guide it: first to
the elements that the run must pass, and then to the end.
"""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from .net import Net, Place, next_places
from .reachability import FAR, FINISH, START, Arc, Walk
from .roles import NOWHERE, AndJoinInput
from .state_space import StateSpace
from .token_game.marking import Marking

# Work is the moves that are tried, weighted by the tokens of their markings. It is counted, not
# timed, so that each machine gives the same result. A large net gets more than these amounts.
TOTAL_WORK = 90_000  # for all the searches of one `GuidedSearch`; it bounds the user's wait
WORK_WITHOUT_PROGRESS = 1500  # a search then gives up, so that a hopeless goal starves no other
# A search first tries to take untested flows in passing. Each failure of that costs a second
# search, so after this many the later searches head straight for their goals.
MAX_FAILED_DETOURS = 4

Rank = tuple[int, ...]  # lower for a more promising node
_WORST: Rank = (FAR,)
_BEST: Rank = (-1,)
MonitorStep = Callable[[Any, Arc], Iterable[tuple[Hashable, Arc]]]


class Goal(NamedTuple):
    """What a run must do before it ends."""

    through: Sequence[str]  # the flows or nodes to head for, in order
    requirement: int | None = None  # what an arc must cover; None if to pass them is enough

    @property
    def met(self) -> int:
        """The progress of a run that has met the goal: one more than the number of elements."""
        return len(self.through) + 1


class _Node(NamedTuple):
    """A node of the search tree: a walk from the start, by its last arc."""

    state: int
    memory: Hashable  # the monitor's
    progress: int = 0  # how many of the goal's elements it has passed, or `Goal.met`
    untested: int = 0  # the untested flows that it takes, as a bit set
    parent: "_Node | None" = None
    arc: Arc | None = None
    is_unchecked: bool = False  # the monitor has yet to see the arc; the memory is the parent's


def full_work(net: Net) -> int:
    """Return the work that all the searches in a net may do together."""
    return TOTAL_WORK + 10 * len(net)


def _allow_all(memory: None, arc: Arc) -> list[tuple[None, Arc]]:
    return [(memory, arc)]


class GuidedSearch:
    """Searches one state space for several goals, with one budget: `work` is what is left.

    `step` and `initial` are those of a monitor, which says what arcs cover and may refuse them.
    """

    def __init__(
        self,
        runs: StateSpace,
        step: MonitorStep = _allow_all,
        initial: Hashable = None,
        work: int | None = None,
    ) -> None:
        self.runs, self.step, self.initial = runs, step, initial
        self.work = full_work(runs.game.net) if work is None else work
        self._distances = _Distances(runs.game.net)
        self._to_end: dict[int, int] = {}  # by state
        self._failed_detours = 0

    def find(self, goal: Goal, untested: Collection[str]) -> Walk | None:
        """Return a run that meets a goal and, if that comes easily, takes many untested flows."""
        if self._failed_detours < MAX_FAILED_DETOURS:
            flow_bits = {flow: 1 << index for index, flow in enumerate(untested)}
            if walk := self._search(goal, flow_bits):
                return walk
            self._failed_detours += 1
        return self._search(goal, {})

    def _search(self, goal: Goal, flow_bits: dict[str, int]) -> Walk | None:
        """Return the first complete run that meets a goal, or None once its work is used up.

        Most nodes are never looked at again. So a node is queued unchecked, and the monitor sees it
        only when it is the best.
        """
        newest_first = count(-1, -1)  # breaks ties
        heap = [(_WORST, 0, _Node(START, self.initial))]
        expanded = set()
        best = _WORST
        allowance = WORK_WITHOUT_PROGRESS + 2 * len(self.runs.game.net)
        give_up_at = max(0, self.work - allowance)
        reserve = min(give_up_at, self.work * 3 // 4)  # for other goals, however well this one goes
        while heap and self.work > give_up_at:
            rank, _, node = heappop(heap)
            # Progress renews the allowance, but not on a detour, which could improve for ever.
            if rank < best and not (node.is_unchecked or flow_bits):
                best, give_up_at = rank, max(reserve, self.work - allowance)
            if node.is_unchecked:
                children = self._checked(node, goal)
            elif node.state == FINISH and node.progress == goal.met:
                return _walk_to(node)
            elif (key := (node.state, node.memory, node.progress)) not in expanded:
                expanded.add(key)
                children = self._unchecked_children(node, goal, flow_bits)
            else:
                continue
            for child in children:
                if child_rank := self._rank(child, goal):
                    heappush(heap, (child_rank, next(newest_first), child))
        return None

    def _unchecked_children(
        self, node: _Node, goal: Goal, flow_bits: dict[str, int]
    ) -> Iterator[_Node]:
        """Yield a node for each move, as if the monitor allowed it and let it cover the goal."""
        arcs, tokens = self.runs.arcs(node.state), len(self.runs.markings[node.state])
        self.work -= 1 + (len(arcs) + 2) * (4 + tokens) // 8  # each move copies all the tokens
        for arc in arcs:
            untested = node.untested | flow_bits.get(arc.flow, 0)
            progress = _progress_after(node.progress, goal, arc)
            yield _Node(arc.target, node.memory, progress, untested, node, arc, is_unchecked=True)

    def _checked(self, node: _Node, goal: Goal) -> Iterator[_Node]:
        """Yield what the monitor makes of a node: none, one, or several with other memories."""
        assert node.parent
        assert node.arc
        for memory, arc in self.step(node.memory, node.arc):
            progress = node.progress
            if goal.requirement in arc.covers:
                progress = goal.met
            elif goal.requirement is not None and node.parent.progress < progress == goal.met:
                progress = 0  # it passed the elements, but with unrelated tokens, so begins again
            yield node._replace(memory=memory, progress=progress, is_unchecked=False)

    def _rank(self, node: _Node, goal: Goal) -> Rank | None:
        """Return the priority of a node, or None if no token can reach the goal's next element."""
        marking = self.runs.markings[node.state]
        to_goal = 0
        if node.progress < len(goal.through):
            to_goal = self._distances.to_element(marking, goal.through[node.progress])
        if to_goal >= FAR:
            return None
        if node.state == FINISH:
            return _BEST
        if node.state not in self._to_end:
            self._to_end[node.state] = self._distances.to_end(marking)
        to_end = self._to_end[node.state]
        seems_endless = to_end >= FAR
        return seems_endless, -node.progress, to_goal, -node.untested.bit_count(), to_end


def _progress_after(progress: int, goal: Goal, arc: Arc) -> int:
    """Return the progress after an arc, which may pass both a flow and the node after it."""
    if hop := arc.move.transition.hop:
        for name in (hop.flow, hop.target):
            if progress < len(goal.through) and goal.through[progress] == name:
                progress += 1
    return progress if progress < len(goal.through) else goal.met


def _walk_to(last: _Node) -> Walk:
    """Return the arcs from the root of the search tree to a node."""
    walk = []
    node: _Node | None = last
    while node and node.arc:
        walk.append(node.arc)
        node = node.parent
    return walk[::-1]


class _Distances:
    """The heuristic of the search: distances in the net, in moves."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.sources: list[list[int]] = [[] for _ in net]  # the places that lead to each place
        self.before: dict[str, list[int]] = {}  # the places from which a move passes an element
        for number, place in enumerate(net):
            for target in next_places(place):
                self.sources[target].append(number)
            for transition in place.transitions:
                if hop := transition.hop:
                    self.before.setdefault(hop.flow, []).append(number)
                    self.before.setdefault(hop.target, []).append(number)
        self._tables: dict[str | int, dict[int, int]] = {}

    def to_element(self, marking: Marking, element: str) -> int:
        """Return the fewest moves until some token is about to pass a flow or a node."""
        return self._nearest(marking, element, self.before.get(element, []))

    def to_end(self, marking: Marking) -> int:
        """Estimate the moves to end each token, and to fill the empty inputs of waiting joins."""
        total = 0
        inputs: set[int] = set()  # of the AND-joins at which some token waits
        for token in marking:
            role = self.net[token.place].role
            if not role.is_marker:
                total += self._moves_to_end[token.place]
            if isinstance(role, AndJoinInput):
                inputs.update(role.inputs)
        # These moves count double, so that a token prefers a waiting join to a nearer end.
        for empty in inputs - {token.place for token in marking}:
            total += 2 * self._nearest(marking, empty, [empty])
        return total

    def _nearest(self, marking: Marking, key: str | int, places: list[int]) -> int:
        """Return the distance from the nearest token to some places. `key` names them."""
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
        return min((table.get(token.place, FAR) for token in marking), default=FAR)

    @cached_property
    def _moves_to_end(self) -> dict[int, int]:
        """For each place, the fewest moves to end its token and the copies that it makes."""
        moves = dict.fromkeys(range(len(self.net)), FAR) | {NOWHERE: 0}
        queue = deque(reversed(range(len(self.net))))
        while queue:
            number = queue.popleft()
            outcomes = _outcomes(number, self.net[number])
            least = min((1 + moves[one] + moves[other] for one, other in outcomes), default=FAR)
            if least < moves[number]:
                moves[number] = least
                queue += self.sources[number]
        return moves


def _outcomes(number: int, place: Place) -> Iterator[tuple[int, int]]:
    """Yield the output and the continuation of each move from a place. NOWHERE is no token."""
    for transition in place.transitions:
        if transition.starts_final_iteration:
            yield NOWHERE, NOWHERE
        else:
            yield transition.output, transition.continuation
    for woken in place.on_signal.values():
        yield woken, NOWHERE
    if isinstance(place.role, AndJoinInput) and number != place.role.inputs[0]:
        yield NOWHERE, NOWHERE  # only one of a join's tokens goes on
