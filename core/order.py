"""The order of a suite's tests, so that a team that runs out of time has done the best part."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from .model.process import RANK
from .model.suite import Test


def by_value(tests: list[Test]) -> Iterator[Test]:
    """Yield the tests: high priority first, then by the most newly covered paths for each flow.

    This is the "additional" greedy strategy of test case prioritisation, evaluated lazily.
    """
    done: set[int] = set()
    new = [test.covers for test in tests]

    def key(index: int) -> tuple[int, float, int]:
        test = tests[index]
        new[index] = tuple(target for target in new[index] if target not in done)
        return RANK[test.priority], -len(new[index]) / max(1, len(test.edges)), index

    heap = [key(index) for index in range(len(tests))]
    heapify(heap)
    while heap:  # values only fall, so one that is still as it was is the best
        stale = heappop(heap)
        if (current := key(stale[2])) != stale:
            heappush(heap, current)
        else:
            done.update(new[stale[2]])
            yield tests[stale[2]]
