"""List all the paths of some kind or, if they are too many, draw a sample of them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from hashlib import blake2b
from itertools import count, islice
from typing import NamedTuple

Path = tuple[str, ...]  # the ids of consecutive flows

# Paths multiply with each decision, so to list them is bounded twice. Both bounds grow with the
# size of the model, which may be large and still simple.
MAX_PATHS = 50_000  # each is a constraint for the solver
MAX_PATH_STEPS = 3_000_000  # the work, in flows copied, which stops a few very long paths too
# A long path may need a test of its own. A sample of this size still makes a suite in seconds.
SAMPLE_PATHS, SAMPLE_FLOWS = 1000, 30_000


class Growth(NamedTuple):
    """A kind of path, by the flows that can make one longer. It is whole when there are none."""

    onward: Callable[[Path], Sequence[str]]
    backward: Callable[[Path], Sequence[str]] = lambda _: ()


def all_paths(growth: Growth, firsts: Sequence[str], model_size: int) -> list[Path] | None:
    """Return the whole paths that begin with some flows, or None if they are too many or too long.

    `model_size` is the number of the model's flows.
    """
    limit = MAX_PATHS + 5 * model_size
    work = MAX_PATH_STEPS + 100 * model_size
    paths: list[Path] = []
    stack: list[Path] = [(flow,) for flow in reversed(firsts)]
    while stack:
        path = stack.pop()
        if following := growth.onward(path):
            stack += [(*path, flow) for flow in reversed(following)]
        else:
            paths.append(path)
        work -= len(path)
        if len(paths) > limit or work < 0:
            return None
    return [path for path in paths if not growth.backward(path)]


def some_paths(growth: Growth, seeds: Sequence[str]) -> list[Path]:
    """Return a sample of the whole paths, by growing one from each of some flows in turn.

    A hash of the ids makes each choice. Unlike with a stream of random numbers, an edit of the
    model then changes only the paths that pass through it, so a kept suite needs few new tests.
    """
    paths: dict[Path, None] = {}
    room, work = SAMPLE_FLOWS, 3 * MAX_PATH_STEPS
    for seed, salt in islice(_draws(seeds), 4 * SAMPLE_PATHS):
        path: Path = ()
        for path in _growing(growth, seed, salt):
            work -= len(path)
            if work < 0:
                return list(paths)
        if path not in paths:
            paths[path] = None
            room -= len(path)
        if room <= 0 or len(paths) == SAMPLE_PATHS:
            break
    return list(paths)


def _draws(seeds: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Yield the seeds round after round, in a shuffled order, each time with a new salt."""
    shuffled = sorted(seeds, key=_hash)
    for number in count() if seeds else ():
        for seed in shuffled:
            yield seed, f"{number} {seed}"


def _growing(growth: Growth, seed: str, salt: str) -> Iterator[Path]:
    """Yield a path after each flow that it gains, first at its end and then at its beginning."""
    taken: Counter[str] = Counter()

    def one_of(flows: Sequence[str]) -> str:
        flow = min(flows, key=lambda flow: _hash(f"{salt} {flow} {taken[flow]}"))
        taken[flow] += 1
        return flow

    path: Path = (seed,)
    yield path
    while following := growth.onward(path):
        yield (path := (*path, one_of(following)))
    while preceding := growth.backward(path):
        yield (path := (one_of(preceding), *path))


def _hash(text: str) -> bytes:
    return blake2b(text.encode(errors="replace"), digest_size=8).digest()
