"""Split a circulation into tests of even length.

By flow decomposition, a circulation falls apart into paths from the start to the finish, one for
each test, and loops. Any test that touches a loop can take it, and two tests that meet twice can
swap what lies between, without a change in what the suite costs or covers.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from msgspec import Struct

from ...semantics.reachability import FINISH, START
from .network import Chain

BALANCE_WORK = 200_000  # chains looked at; even lengths are only a nicety, so this may stop early
MAX_MEETINGS = 60  # sampled for two tests; few, because every pair of them is tried

Tour = list[int]  # chains, by number


class _Meeting(Struct, frozen=True):
    """A vertex that a long and a short test both pass."""

    in_long: int  # how many chains the long test has taken by then
    in_short: int
    lead: int  # how many more flows the long test has taken by then


def split(chains: Sequence[Chain], counts: Sequence[int]) -> list[Tour]:
    """Return tests that together take each chain as often as `counts` says."""
    paths, loops = _paths_and_loops(chains, counts)
    tours = [_euler_path(chains, bag) for bag in _distribute_loops(chains, paths, loops)]
    _balance_lengths(chains, tours)
    return tours


def _paths_and_loops(
    chains: Sequence[Chain], counts: Sequence[int]
) -> tuple[list[Tour], list[Tour]]:
    """Decompose the counts into simple paths from the start to the finish, and simple loops."""
    unused: dict[int, list[int]] = {}  # the chains out of each vertex, each as often as it counts
    for number in reversed(range(len(chains))):
        if counts[number]:
            unused.setdefault(chains[number].source, []).extend([number] * counts[number])
    paths, loops = [], []
    for origin in sorted(unused):
        while unused[origin]:
            tour: Tour = []
            position = {origin: 0}  # how many chains the tour had taken at each of its vertices
            vertex = origin
            while vertex != FINISH and unused[vertex]:
                tour.append(unused[vertex].pop())
                vertex = chains[tour[-1]].target
                first_visit = position.setdefault(vertex, len(tour))
                if first_visit < len(tour):  # the tour has closed a loop: take that out
                    loops.append(tour[first_visit:])
                    for number in tour[first_visit:-1]:
                        del position[chains[number].target]
                    del tour[first_visit:]
            if tour:
                paths.append(tour)
    return paths, loops


def _length(chains: Sequence[Chain], tour: Tour) -> int:
    return sum([chains[number].length for number in tour])


def _distribute_loops(chains: Sequence[Chain], paths: list[Tour], loops: list[Tour]) -> list[Tour]:
    """Give each loop, longest first, to the shortest test that touches it.

    The result is a bag of chains for each test, not yet in order. A loop that touches only other
    loops waits until one of those has been given away.
    """
    if not loops:
        return paths
    bags = [list(path) for path in paths]
    lengths = [_length(chains, path) for path in paths]
    touching: dict[int, set[int]] = {}  # the tests that pass each vertex
    for test, path in enumerate(paths):
        for number in path:
            touching.setdefault(chains[number].target, set()).add(test)
    queue = sorted(loops, key=lambda loop: -_length(chains, loop))
    waiting: dict[int, list[Tour]] = {}
    for loop in queue:
        vertices = [chains[number].target for number in loop]
        tests = set().union(*(touching.get(vertex, ()) for vertex in vertices))
        if not tests:
            for vertex in vertices:
                waiting.setdefault(vertex, []).append(loop)
            continue
        test = min(tests, key=lambda test: (lengths[test], test))
        bags[test] += loop
        lengths[test] += _length(chains, loop)
        loop.clear()  # it may have waited at several vertices, and must be given only once
        for vertex in vertices:
            touching.setdefault(vertex, set()).add(test)
            queue += waiting.pop(vertex, ())
    return bags


def _euler_path(chains: Sequence[Chain], bag: Tour) -> Tour:
    """Put one test's chains in order, by Hierholzer's algorithm (1873)."""
    left: dict[int, list[int]] = {FINISH: []}
    for number in bag:
        left.setdefault(chains[number].source, []).append(number)
    stack, tour = [left[START].pop()], []
    while stack:
        onward = left[chains[stack[-1]].target]
        if onward:
            stack.append(onward.pop())
        else:
            tour.append(stack.pop())
    return tour[::-1]


def _balance_lengths(chains: Sequence[Chain], tours: list[Tour]) -> None:
    """Let long and short tests swap segments, in place, until no swap evens them out further."""
    chain_lengths = [chain.length for chain in chains]
    targets = [chain.target for chain in chains]
    lengths = [_length(chains, tour) for tour in tours]
    versions = [0] * len(tours)  # so that a pair is tried again only after one of them has changed
    tried = set()
    work, improved = 0, True
    while improved:
        improved = False
        order = sorted(range(len(tours)), key=lambda tour: lengths[tour])
        for long in reversed(order):
            for short in order:
                work += 1
                if work > BALANCE_WORK:
                    return
                pair = long, short, versions[long], versions[short]
                # A gap of 1 cannot shrink, and one of half a percent is not worth the work.
                is_even = lengths[long] - lengths[short] < 2 + lengths[long] // 200
                if is_even or pair in tried:
                    continue
                tried.add(pair)
                work += len(tours[long]) + len(tours[short]) + 2 * MAX_MEETINGS
                gap = lengths[long] - lengths[short]
                if moved := _swap(chain_lengths, targets, tours[long], tours[short], gap):
                    improved = True
                    lengths[long] -= moved
                    lengths[short] += moved
                    versions[long] += 1
                    versions[short] += 1
                    break


def _swap(lengths: list[int], targets: list[int], long: Tour, short: Tour, gap: int) -> int:
    """Make the swap that brings two tests closest in length. Return the length that it moves."""
    meetings = _meetings(lengths, targets, long, short)
    # Between two meetings, the long test gains the difference of their leads on the short one.
    new_gap, best = gap, None
    for index, begin in enumerate(meetings):
        for end in meetings[index:]:
            gap_after = abs(gap - 2 * (end.lead - begin.lead))
            if gap_after < new_gap and end.in_short >= begin.in_short:
                new_gap, best = gap_after, (begin, end)
        if new_gap <= 1:  # a swap changes the gap by an even number, so none can do better
            break
    if best is None:
        return 0
    begin, end = best
    of_long, of_short = slice(begin.in_long, end.in_long), slice(begin.in_short, end.in_short)
    long[of_long], short[of_short] = short[of_short], long[of_long]
    return end.lead - begin.lead


def _meetings(lengths: list[int], targets: list[int], long: Tour, short: Tour) -> list[_Meeting]:
    """Return an even sample of the meetings, in the long test's order."""
    long_length = [0, *accumulate(lengths[chain] for chain in long)]
    short_length = [0, *accumulate(lengths[chain] for chain in short)]
    visits: dict[int, list[int]] = {}
    for in_short, chain in enumerate(short, 1):
        vertex = targets[chain]
        if vertex not in visits:
            visits[vertex] = [in_short]
        elif len(visits[vertex]) < MAX_MEETINGS:
            visits[vertex].append(in_short)
    # After each chain of the long test: where the short one is there too, and the meetings before.
    matches = [[0], *(visits.get(targets[chain], []) for chain in long)]
    earlier = [0, *accumulate(map(len, matches))]
    sample = []
    for number in range(0, earlier[-1], 1 + earlier[-1] // MAX_MEETINGS):
        in_long = bisect_right(earlier, number) - 1
        in_short = matches[in_long][number - earlier[in_long]]
        sample.append(_Meeting(in_long, in_short, long_length[in_long] - short_length[in_short]))
    return sample
