"""Give tests their ids, no two alike in a run."""

import hashlib
from collections.abc import Container, Iterable, Sequence
from itertools import count
from pathlib import PureWindowsPath

from .model.process import Process


def id_of(lines: Sequence[str], *taken: Container[str]) -> str:
    """A hash of a test's flows, and of its ordinal if other tests have the same flows.

    It has lower-case letters and digits only: nothing else survives every runner's result file.
    """
    for ordinal in count(1):
        text = "\n".join([*lines, str(ordinal)] if ordinal > 1 else lines)
        name = "t" + hashlib.sha256(text.encode()).hexdigest()[:7]
        if not any(name in ids for ids in taken):
            break
    return name


class Ids:
    """Hands out the ids of one process.

    `others` has those of the other processes. `stored` has those of its own stored tests: no new
    test gets the id of a dropped one, whose recorded results are not its own.
    """

    def __init__(self, process: Process, others: Container[str], stored: Iterable[str]) -> None:
        # The rest of a path depends on the working directory.
        self._place = process.id, PureWindowsPath(process.source).name
        self._others, self._stored = others, set(stored)
        self._given: set[str] = set()

    def take(self, edges: Sequence[str], earlier: str = "") -> str:
        """Return a test's id: its `earlier` one, unless another test has that."""
        name = earlier
        if not name or name in self._given:
            name = id_of(edges, self._given, self._stored)
        if name in self._others:
            name = id_of([*self._place, *edges], self._given, self._stored, self._others)
        self._given.add(name)
        return name
