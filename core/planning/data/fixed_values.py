"""Choose values for the fixed variables, where a monitor cannot remember all that they may be.

The guard monitor keeps the values that each fixed variable can still have. Over hundreds of
decisions those sets multiply beyond any limit. But once each variable has one value, there is
nothing to remember: the runs are just the walks whose arcs allow those values. So a few
*assignments* of values are chosen that together cover the targets, as in a set cover.

Thousands are tried at once, with a bit for each, as in parallel-pattern fault simulation
(Waicukauski and others, 1985). If they are all that matter, what none covers is impossible.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from heapq import heappop, heappush
from itertools import product
from math import prod
from random import Random

from ...graphs import postorder
from ...model.conditions import Clause, ValueSet
from ...semantics.reachability import FINISH, START, Arc, ReachabilityGraph, reached, trimmed
from ..length import within
from ..monitor import Monitor
from .changes import with_fewest_changes
from .dnf import intersect
from .guards import Guards
from .value_sets import contains

MAX_TRIED = 20_000  # the assignments that are tried at once
MAX_VALUES = 400_000  # in all of those, so that many variables get fewer
MAX_ROUNDS = 8  # of random assignments, where they are too many to try all

Goal = int | str  # a target by its number, or a flow by its id
Assignment = tuple[int, ...]  # for each variable, the position of its value in its domain
_Options = tuple[tuple[int, ...], ...]  # for each variable, the positions that it may have
_Bits = int  # a set of assignments, or of one variable's values
_ByLength = dict[int, _Bits]  # by a number of flows, in rising order


def fixed_monitor(guards: Guards) -> Monitor:
    """Return a monitor that refuses the steered walks for which a fixed variable would change."""

    def step(known: Clause, arc: Arc) -> list[tuple[Clause, Arc]]:
        after = intersect(known, _on_fixed(guards, arc))
        return [] if after is None else [(after, arc)]

    return Monitor((), step)


def _on_fixed(guards: Guards, arc: Arc) -> Clause:
    """Return what an arc asks of the fixed variables."""
    clause = arc.steering.clause if arc.steering else ()
    return tuple(pair for pair in clause if pair[0] in guards.fixed)


class FixedValues:
    """Searches a graph whose arcs are steered, but whose walks may need a fixed value to change."""

    def __init__(
        self,
        guards: Guards,
        graph: ReachabilityGraph,
        flows: Collection[str],
        max_steps: int | None,
    ) -> None:
        """The goals are the graph's targets and the `flows`, each in a run within `max_steps`."""
        self._graph, self._max_steps = graph, max_steps
        self._asks = {arc: asks for arc in graph.all_arcs() if (asks := _on_fixed(guards, arc))}
        sets: dict[str, set[ValueSet]] = {}
        for clause in self._asks.values():
            for name, allowed in clause:
                sets.setdefault(name, set()).add(allowed)
        self.names = sorted(sets)
        self._all = tuple(_distinct(len(guards.domains[n]), sets[n]) for n in self.names)
        self._arcs_of: dict[Goal, list[Arc]] = dict(graph.covering.items())
        for arc in graph.all_arcs():
            if arc.flow in flows:
                self._arcs_of.setdefault(arc.flow, []).append(arc)
        self.left = dict.fromkeys(self._arcs_of)  # the goals that may yet be covered
        self.impossible: set[Goal] = set()

    def assignments(self) -> Iterator[Assignment]:
        """Yield assignments that cover goals which are `left`. The caller takes those out of it."""
        rng, options = Random(0), self._options()
        room = min(MAX_TRIED, MAX_VALUES // max(1, len(self.names)))
        if self._max_steps:  # a state then has bits for each of many lengths
            room = max(1, room // 8)
        for _ in range(MAX_ROUNDS):
            if not self.left:
                return
            wanted = [self._all] if _size(self._all) <= room else [options[g] for g in self.left]
            tried, exhausted = _drawn(list(dict.fromkeys(wanted)), room, rng)
            covering = self._covering(tried)
            for goal, bits in covering.items():
                if not bits and (self._all in exhausted or options[goal] in exhausted):
                    self.impossible.add(goal)
                    del self.left[goal]
            rarest_first = sorted(covering, key=lambda goal: covering[goal].bit_count())
            for first in rarest_first:
                if common := first in self.left and covering[first]:
                    for goal in rarest_first:
                        if goal in self.left:
                            common = (common & covering[goal]) or common
                    yield tried[(common & -common).bit_length() - 1]
            if self._all in exhausted:
                return

    def runs_with(self, assignment: Assignment) -> ReachabilityGraph:
        """Return the graph of the complete runs that an assignment allows."""
        value = dict(zip(self.names, assignment, strict=True))
        refused = set()
        for arc, clause in self._asks.items():
            if not all(contains(allowed, value[name]) for name, allowed in clause):
                refused.add(arc)
        arcs = [[arc for arc in leaving if arc not in refused] for leaving in self._graph.arcs]
        graph = trimmed(reached(ReachabilityGraph(self._graph.markings, arcs)))
        # A run with fewer changes of value may be too long.
        return within(graph, self._max_steps) if self._max_steps else with_fewest_changes(graph)

    def _options(self) -> dict[Goal, _Options]:
        """Return the values that each variable may have for a goal, whatever the others are.

        Each value of each variable has a bit here. An arc clears those of the values that it rules
        out, and leaves the bits of other variables alone.
        """
        bit: dict[str, dict[int, _Bits]] = {}
        count = 0
        for name, positions in zip(self.names, self._all, strict=True):
            bit[name] = {position: 1 << (count + at) for at, position in enumerate(positions)}
            count += len(positions)
        passing = self._passing(bit, (1 << count) - 1)
        found = {}
        for bits in set(passing.values()):
            found[bits] = tuple(tuple(p for p in own if bits & own[p]) for own in bit.values())
        return {goal: found[bits] for goal, bits in passing.items()}

    def _covering(self, tried: Sequence[Assignment]) -> dict[Goal, _Bits]:
        """Return, for each goal that is left, the assignments under which some run covers it."""
        having: dict[str, dict[int, _Bits]] = {name: {} for name in self.names}
        for number, assignment in enumerate(tried):
            bit = 1 << number
            for own, position in zip(having.values(), assignment, strict=True):
                own[position] = own.get(position, 0) | bit
        return self._passing(having, (1 << len(tried)) - 1)

    def _passing(self, having: dict[str, dict[int, _Bits]], every: _Bits) -> dict[Goal, _Bits]:
        """Return the bits that get from the start through each goal that is left to the finish.

        `having` has the bits of each value of each variable. An arc stops those that it rules out.
        """
        through: dict[Clause, _Bits] = {(): every}
        for clause in set(self._asks.values()):
            through[clause] = every
            for name, allowed in clause:
                for position, bits in having[name].items():
                    if not contains(allowed, position):
                        through[clause] &= ~bits

        def allows(arc: Arc) -> _Bits:
            return through[self._asks.get(arc, ())]

        limit = self._max_steps or 0
        before = _spread(self._graph, START, every, allows, limit)
        after = _spread(self._graph, FINISH, every, allows, limit)
        passing = dict.fromkeys(self.left, 0)
        for goal in passing:
            for arc in self._arcs_of[goal]:
                room = limit and limit - arc.cost
                passing[goal] |= _joined(before[arc.source], after[arc.target], room) & allows(arc)
        return passing


def _distinct(size: int, sets: Collection[ValueSet]) -> tuple[int, ...]:
    """Return one position of a domain for each group of values that no set tells apart."""
    first: dict[tuple[bool, ...], int] = {}
    for position in range(size):
        first.setdefault(tuple(contains(each, position) for each in sets), position)
    return tuple(first.values())


def _size(options: _Options) -> int:
    return prod(map(len, options))


def _drawn(
    wanted: Sequence[_Options], room: int, rng: Random
) -> tuple[list[Assignment], set[_Options]]:
    """Return assignments from each of some options, and the options of which they are all."""
    share = max(1, room // len(wanted))
    tried: list[Assignment] = []
    exhausted = set()
    for options in wanted:
        if _size(options) <= share:
            tried += product(*options)
            exhausted.add(options)
        else:
            tried += zip(*(rng.choices(own, k=share) for own in options), strict=True)
    return tried, exhausted


def _spread(
    graph: ReachabilityGraph, root: int, every: _Bits, allows: Callable[[Arc], _Bits], limit: int
) -> list[_ByLength]:
    """Return, for each state, the bits that get there from START, or from there to FINISH.

    With a `limit`, each bit is listed under the fewest flows that it needs, and otherwise under 0.
    """
    is_forward = root == START
    around = graph.arcs if is_forward else graph.into

    def beyond(arc: Arc) -> int:
        return arc.target if is_forward else arc.source

    # In reverse postorder, a state comes again for one length only because of a loop.
    order = postorder(root, lambda state: map(beyond, around[state]))
    found: list[_ByLength] = [{} for _ in graph.arcs]
    seen = [0] * len(graph.arcs)
    heap, arriving = [(0, 0, root)], {(0, root): every}
    while heap:
        length, _, state = heappop(heap)
        new = arriving.pop((length, state)) & ~seen[state]
        if not new:
            continue
        seen[state] |= new
        found[state][length] = found[state].get(length, 0) | new
        for arc in around[state]:
            key = longer, other = limit and length + arc.cost, beyond(arc)
            if longer <= limit and (bits := new & allows(arc)):
                if key not in arriving:
                    heappush(heap, (longer, -order[other], other))
                arriving[key] = arriving.get(key, 0) | bits
    return found


def _joined(before: _ByLength, after: _ByLength, room: int) -> _Bits:
    """Return the bits that both have, with lengths that come to no more than `room`."""
    joined, fitting = 0, 0
    rest = list(reversed(after.items()))  # the shortest is last
    for length, bits in reversed(before.items()):
        while rest and length + rest[-1][0] <= room:
            fitting |= rest.pop()[1]
        joined |= bits & fitting
    return joined
