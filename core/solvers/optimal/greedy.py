"""Fill a budget with whole tests, the best value for its effort first.

This is the greedy rule for budgeted maximum coverage (Khuller, Moss and Naor, 1999), evaluated
lazily. It proves nothing: it gives the exact method its first answers.
"""

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple


class Candidate(NamedTuple):
    """A whole test."""

    chains: tuple[int, ...]
    effort: int
    covers: frozenset[int]


def greedy(
    candidates: Sequence[Candidate], level: Sequence[int], covered: set[int], room: int
) -> Iterator[Candidate]:
    """Yield the tests to add within the `room` that is left, and add their targets to `covered`.

    A target of a lower `level` counts for more than any number of the others.
    """
    levels = 1 + max(level, default=0)

    def key(number: int) -> tuple[list[float], int]:
        test, gains = candidates[number], [0.0] * levels
        for target in test.covers - covered:
            gains[level[target]] -= 1
        return [gain / test.effort for gain in gains], number

    heap = [key(number) for number, test in enumerate(candidates) if test.effort <= room]
    heapify(heap)
    while heap:  # gains only fall, so one that is still as it was is the best
        stale = heappop(heap)
        test = candidates[stale[1]]
        if test.effort > room or test.covers <= covered:
            continue
        if (current := key(stale[1])) != stale:
            heappush(heap, current)
        else:
            room -= test.effort
            covered.update(test.covers)
            yield test
