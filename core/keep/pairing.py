"""Which stored suite belongs to which process.

Neither ids nor file names are enough: many tools call every process `Process_1`, and many teams
call every file `process.bpmn`.
"""

from collections.abc import Hashable, Sequence
from functools import cache
from pathlib import PureWindowsPath

from ..model.process import Process, one_line


def earlier_versions(processes: Sequence[Process], stored: Sequence[Process]) -> dict[int, int]:
    """Map the position of each process to that of its stored version, most similar pairs first."""
    is_alone = len(processes) == len(stored) == 1
    free = {(process.id, process.source): index for index, process in enumerate(stored)}
    pairs = {}
    for position, process in enumerate(processes):  # most are where they were
        if (process.id, process.source) in free:
            pairs[position] = free.pop((process.id, process.source))
    taken = set(pairs.values())
    contents = {index: _content(old) for index, old in enumerate(stored) if index not in taken}
    candidates = []
    for position, process in enumerate(processes):
        if position in pairs:
            continue
        own = _content(process)
        for index, content in contents.items():
            if likeness := _likeness(stored[index], process, _share(own, content), is_alone):
                candidates.append((-likeness, position, index))
    for _, position, index in sorted(candidates):
        if position not in pairs and index not in taken:
            pairs[position] = index
            taken.add(index)
    return pairs


def is_version_of(one: Process, other: Process) -> bool:
    """Return whether two processes are so alike that one must have been made from the other."""
    return one.id == other.id and _share(_content(one), _content(other)) > 0.4


def _share(one: set[Hashable], other: set[Hashable]) -> float:
    """Return the size of two sets' intersection, as a share of the larger set."""
    return len(one & other) / max(1, len(one), len(other))


def _content(process: Process) -> set[Hashable]:
    """Return the node names and the flows by which processes are compared."""
    names = {one_line(node.name) for node in process.nodes if node.name}
    return {*names, *((flow.id, flow.source, flow.target) for flow in process.flows)}


@cache
def _parts(path: str) -> tuple[str, ...]:
    return PureWindowsPath(path).parts  # it splits at both kinds of slash


def _likeness(earlier: Process, process: Process, shared: float, is_alone: bool) -> float:
    """Score how likely `process` is a version of `earlier`: 0 if they are unrelated.

    `shared` is the share of their names and flows that they have in common. The fewer signs (id,
    path, name) agree, the more they must share. Where a user names one model and one suite, a
    weaker sign will do.
    """
    then, now = _parts(earlier.source), _parts(process.source)
    same_id, same_path, same_file = earlier.id == process.id, then == now, then[-1:] == now[-1:]
    same_name = bool(process.name) and one_line(earlier.name) == one_line(process.name)
    signs = same_id + same_path + same_name + (same_file and shared > 0.2)
    is_related = signs > 1 or (signs == 1 and shared > 0.4) or shared > 0.8
    is_related |= is_alone and (same_path or (signs > 0 and shared > 0) or shared > 0.4)
    return 2 * (same_id + same_path) + same_name + same_file + shared if is_related else 0
