"""The one signature that every algorithm has."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ..model.process import Process
from ..planning.paths import Path
from ..semantics.reachability import ReachabilityGraph, Walk


class Problem(NamedTuple):
    process: Process
    graph: ReachabilityGraph
    # What to cover, by the numbers in `Arc.covers`. Some test can cover each of them.
    targets: Mapping[int, Path]  # the path is empty for a node or a scenario
    needed: Collection[int]  # those that the user asked for; the algorithm added the others
    priority_flows: Collection[str]  # those at or above the priority level


class Solution(NamedTuple):
    walks: list[Walk]
    optimal: bool = False  # proven: no suite has fewer flows, or as many in fewer tests
    lower_bound: int = 0  # no suite has fewer flows


class RefusalError(Exception):
    """The algorithm cannot finish on this model. The message says why."""
