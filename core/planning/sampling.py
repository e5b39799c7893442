"""Search for enough runs to cover the targets, where all the runs are too many to list."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

from ..model.process import Process
from ..model.rules import Constraint
from ..semantics.guided_search import Goal, GuidedSearch
from ..semantics.reachability import Walk
from ..semantics.state_space import StateSpace
from .constraints import constraint_monitor
from .length import length_monitor
from .monitor import Monitor, together
from .path_coverage import path_monitor, visited
from .targets import Targets


def most_targets(process: Process) -> int:
    """Return how many targets a suite of sampled runs may cover.

    The suite's length grows with them, and this many can still be written in seconds.
    """
    return 4000 + 5 * len(process.flows)


def sample(
    runs: StateSpace,
    targets: Targets,
    steering: Sequence[Monitor],
    constraints: Sequence[Constraint],
    max_steps: int | None,
    settled: set[int],
) -> list[Walk]:
    """Search for a walk to each target that no earlier walk covers, until the work runs out.

    `steering` is the guards' monitor, if there is one. `settled` targets need no search.
    """
    paths = path_monitor(targets.paths)
    visits = Monitor(None, lambda memory, arc: [(memory, visited(arc, {}, targets.nodes))])
    limits = [constraint_monitor(None, constraint) for constraint in constraints]
    if max_steps is not None:
        limits.append(length_monitor(None, max_steps))
    monitor = together([*steering, *limits, paths, visits])
    explorer = GuidedSearch(runs, monitor.step, monitor.initial)
    left = {number: goal for number, goal in _goals(targets) if number not in settled}
    # How many of the remaining goals pass each element. `+fresh` drops those with none.
    fresh = Counter(name for goal in left.values() for name in goal.through)
    walks = []
    for number in list(left):
        if number not in left or explorer.work <= 0:
            continue
        done = [number]
        if walk := explorer.find(left[number], +fresh):
            walks.append(walk)
            done += _covered(together([paths, visits]), walk)
        for target in done:
            if target in left:
                fresh.subtract(left.pop(target).through)
    return walks


def _goals(targets: Targets) -> Iterator[tuple[int, Goal]]:
    """Yield each target with the elements to pass for it: scenarios, then nodes, then paths."""
    for number, elements in targets.pinned.items():
        yield number, Goal([element.id for element in elements])
    for node, number in targets.nodes.items():
        yield number, Goal([node], number)
    for number, path in enumerate(targets.paths):
        if path:
            yield number, Goal(path, number)


def _covered(monitor: Monitor, walk: Walk) -> Iterator[int]:
    """Yield the targets that a walk covers, according to a deterministic monitor."""
    memory: Hashable = monitor.initial
    for plain in walk:
        [(memory, arc)] = monitor.step(memory, plain)
        yield from arc.covers
