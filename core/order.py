"""The order and priority of tests, so that a team that stops early has done the best part."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush

from .model.priorities import highest
from .model.process import Priority
from .model.suite import Requirement, Test

Target = int | str  # a requirement by its position, or a flow or a node by its id


def by_value(
    tests: Sequence[Test], requirements: Sequence[Requirement], elements: Mapping[str, Priority]
) -> list[Test]:
    """Order the tests, and give each the priority of the best target that it is the first to cover.

    The happy path comes first. Then come tests that cover the high targets, with none to spare,
    then those for the medium ones, and then the rest. `elements` are the flows and nodes that are
    targets though no required path has them.
    """
    priority: dict[Target, Priority] = {at: each.priority for at, each in enumerate(requirements)}
    priority.update(elements.items())
    covers = {test.id: _targets_of(test, elements) for test in tests}
    ordered = []
    done: set[Target] = set()

    def append(group: Sequence[Test]) -> None:
        for test in _greedily(group, {test.id: covers[test.id] - done for test in group}):
            new = covers.pop(test.id) - done
            ordered.append(replace(test, priority=highest(priority[target] for target in new)))
            done.update(new)

    append([test for test in tests if test.smoke])
    for level in (Priority.HIGH, Priority.MEDIUM):
        wanted = {target for target in priority if priority[target] is level} - done
        left = [test for test in tests if test.id in covers]
        append(_just_enough(left, {test.id: covers[test.id] & wanted for test in left}))
    append([test for test in tests if test.id in covers])
    return ordered


def _targets_of(test: Test, elements: Mapping[str, Priority]) -> set[Target]:
    passed = (name for hop, _ in test.events for name in (hop.flow, hop.target))
    return {*test.covers, *(elements.keys() & passed if elements else ())}


def _just_enough(tests: Sequence[Test], covers: Mapping[str, set[Target]]) -> list[Test]:
    """Return some of the tests that cover as much as all, and of which none is needless.

    Ties go by id, not by position, so that a kept suite gets the same answer in its stored order.
    """
    useful = sorted((test for test in tests if covers[test.id]), key=lambda test: test.id)
    count = Counter(target for test in useful for target in covers[test.id])
    needed = set()
    for test in reversed(list(_greedily(useful, covers))):
        if all(count[target] > 1 for target in covers[test.id]):
            count.subtract(covers[test.id])
        else:
            needed.add(test.id)
    return [test for test in tests if test.id in needed]


def _greedily(tests: Sequence[Test], covers: Mapping[str, set[Target]]) -> Iterator[Test]:
    """Yield the tests by the most newly covered targets for each flow.

    This is the "additional" greedy strategy of test case prioritisation, evaluated lazily.
    """
    done: set[Target] = set()
    new = [covers[test.id] for test in tests]

    def key(index: int) -> tuple[float, int]:
        new[index] = new[index] - done
        return -len(new[index]) / max(1, len(tests[index].edges)), index

    heap = [key(index) for index in range(len(tests))]
    heapify(heap)
    while heap:  # values only fall, so one that is still as it was is the best
        stale = heappop(heap)
        if (current := key(stale[1])) != stale:
            heappush(heap, current)
        else:
            done.update(new[stale[1]])
            yield tests[stale[1]]
