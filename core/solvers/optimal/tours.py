"""Split a circulation into tests of even length.

A *tour* is a sequence of links. The circulation falls apart into tours from the start to the
finish, one for each test, and loops. Any test that touches a loop can take it, and two tests that
meet twice can swap what lies between, without a change in what the suite costs or covers.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from msgspec import Struct

from ...semantics.reachability import FINISH, START
from .network import Link

BALANCE_WORK = 200_000  # links looked at while evening out
MAX_MEETINGS = 60  # points that two tests share, of which each pair is tried

Tour = list[int]  # links, by number


class _Meeting(Struct, frozen=True):
    """A junction that a long and a short test both pass."""

    in_long: int  # how many links the long test has taken by then
    in_short: int
    lead: int  # how many more steps the long test has taken by then


def split(links: Sequence[Link], counts: Sequence[int]) -> list[Tour]:
    paths, loops = _paths_and_loops(links, counts)
    tours = [_in_order(links, bag) for bag in _shared_out(links, paths, loops)]
    _even_out(links, tours)
    return tours


def _paths_and_loops(links: Sequence[Link], counts: Sequence[int]) -> tuple[list[Tour], list[Tour]]:
    """Use up the counts in paths from the start to the finish and loops, none crossing itself."""
    unused: dict[int, list[int]] = {}  # the links out of each junction, each as often as it counts
    for number in reversed(range(len(links))):
        if counts[number]:
            unused.setdefault(links[number].source, []).extend([number] * counts[number])
    paths, loops = [], []
    for origin in sorted(unused):
        while unused[origin]:
            tour: Tour = []
            position = {origin: 0}  # how many links the tour had taken at each of its junctions
            junction = origin
            while junction != FINISH and unused[junction]:
                tour.append(unused[junction].pop())
                junction = links[tour[-1]].target
                first_visit = position.setdefault(junction, len(tour))
                if first_visit < len(tour):  # the tour has closed a loop: take that out
                    loops.append(tour[first_visit:])
                    for number in tour[first_visit:-1]:
                        del position[links[number].target]
                    del tour[first_visit:]
            if tour:
                paths.append(tour)
    return paths, loops


def _length(links: Sequence[Link], tour: Tour) -> int:
    return sum([links[number].cost for number in tour])


def _shared_out(links: Sequence[Link], paths: list[Tour], loops: list[Tour]) -> list[Tour]:
    """Give each loop, longest first, to the shortest test that touches it.

    The result is a bag of links for each test, not yet in order. A loop that touches only other
    loops waits until one of those has been given away.
    """
    if not loops:
        return paths
    bags = [list(path) for path in paths]
    lengths = [_length(links, path) for path in paths]
    touching: dict[int, set[int]] = {}  # the tests that pass each junction
    for test, path in enumerate(paths):
        for number in path:
            touching.setdefault(links[number].target, set()).add(test)
    queue = sorted(loops, key=lambda loop: -_length(links, loop))
    waiting: dict[int, list[Tour]] = {}
    for loop in queue:
        junctions = [links[number].target for number in loop]
        tests = set().union(*(touching.get(junction, ()) for junction in junctions))
        if not tests:
            for junction in junctions:
                waiting.setdefault(junction, []).append(loop)
            continue
        test = min(tests, key=lambda test: (lengths[test], test))
        bags[test] += loop
        lengths[test] += _length(links, loop)
        loop.clear()  # it may have waited at several junctions, and must be given only once
        for junction in junctions:
            touching.setdefault(junction, set()).add(test)
            queue += waiting.pop(junction, ())
    return bags


def _in_order(links: Sequence[Link], bag: Tour) -> Tour:
    """Order one test's links: Hierholzer's algorithm (1873)."""
    left: dict[int, list[int]] = {FINISH: []}
    for number in bag:
        left.setdefault(links[number].source, []).append(number)
    stack, tour = [left[START].pop()], []
    while stack:
        onward = left[links[stack[-1]].target]
        if onward:
            stack.append(onward.pop())
        else:
            tour.append(stack.pop())
    return tour[::-1]


def _even_out(links: Sequence[Link], tours: list[Tour]) -> None:
    """Let a long and a short test swap a stretch between two points that they share."""
    costs, targets = [link.cost for link in links], [link.target for link in links]
    lengths = [_length(links, tour) for tour in tours]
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
                is_even = lengths[long] - lengths[short] < 2 + lengths[long] // 200
                if is_even or pair in tried:
                    continue
                tried.add(pair)
                work += len(tours[long]) + len(tours[short]) + 2 * MAX_MEETINGS
                gap = lengths[long] - lengths[short]
                if moved := _swap(costs, targets, tours[long], tours[short], gap):
                    improved = True
                    lengths[long] -= moved
                    lengths[short] += moved
                    versions[long] += 1
                    versions[short] += 1
                    break


def _swap(costs: list[int], targets: list[int], long: Tour, short: Tour, gap: int) -> int:
    """Make the swap that brings two tests closest in length, and give the steps that it moves."""
    meetings = _meetings(costs, targets, long, short)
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


def _meetings(costs: list[int], targets: list[int], long: Tour, short: Tour) -> list[_Meeting]:
    """An even sample of the meetings, in the long test's order."""
    long_steps = [0, *accumulate(costs[link] for link in long)]
    short_steps = [0, *accumulate(costs[link] for link in short)]
    visits: dict[int, list[int]] = {}
    for in_short, link in enumerate(short, 1):
        junction = targets[link]
        if junction not in visits:
            visits[junction] = [in_short]
        elif len(visits[junction]) < MAX_MEETINGS:
            visits[junction].append(in_short)
    # After each link of the long test: where the short one is there too, and the meetings before.
    matches = [[0], *(visits.get(targets[link], []) for link in long)]
    earlier = [0, *accumulate(map(len, matches))]
    sample = []
    for number in range(0, earlier[-1], 1 + earlier[-1] // MAX_MEETINGS):
        in_long = bisect_right(earlier, number) - 1
        in_short = matches[in_long][number - earlier[in_long]]
        sample.append(_Meeting(in_long, in_short, long_steps[in_long] - short_steps[in_short]))
    return sample
