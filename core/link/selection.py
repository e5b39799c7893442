"""Which processes --process means."""

import re
from collections.abc import Callable, Sequence

from ..diagnostics import ABOUT_THE_FILE
from ..errors import PriopathError, nearest
from ..model.matching import folded
from ..model.process import Process, label, with_diagnostics

MAX_LISTED = 10


def selected(processes: Sequence[Process], wanted: str) -> dict[int, Process]:
    """By position: those with that id, or else with that name, or else in that package."""
    text = _folded(wanted)
    tests: tuple[Callable[[Process], bool], ...] = (
        lambda process: process.id == wanted,
        lambda process: text in (_folded(process.name), _folded(process.title) or None),
        lambda process: bool(process.package) and f"/{text.strip('/')}/" in _path(process),
    )
    for test in tests:
        if found := {index: process for index, process in enumerate(processes) if test(process)}:
            return _with_file_warnings(found, processes)
    raise _not_found(processes, wanted)


def _folded(text: str) -> str:
    return re.sub(" ?/ ?", "/", folded(text))


def _path(process: Process) -> str:
    return _folded("/".join(("", *process.package, process.name, "")))


def _with_file_warnings(found: dict[int, Process], every: Sequence[Process]) -> dict[int, Process]:
    """What is wrong with a file is reported with its first process, which may not be chosen."""
    firsts = {process.source: process for process in reversed(every)}
    reported = {}
    for index, process in found.items():
        first = firsts.pop(process.source, None)
        warnings = first.diagnostics if first else ()
        reported[index] = with_diagnostics(
            process, [w for w in warnings if w.code in ABOUT_THE_FILE]
        )
    return reported


def _not_found(processes: Sequence[Process], wanted: str) -> PriopathError:
    packages = [name for process in processes for name in process.package]
    names = [text for process in processes for text in (label(process), process.id)]
    listed = ", ".join(f'"{label(process)}" ({process.id})' for process in processes[:MAX_LISTED])
    if len(processes) > MAX_LISTED:
        listed += f", and {len(processes) - MAX_LISTED:,} more that `priopath check` lists"
    sources = ", ".join(list(dict.fromkeys(process.source for process in processes))[:3])
    what = "process or package" if packages else "process"
    return PriopathError(
        f'{sources}: no {what} is called "{wanted}". {nearest(wanted, names + packages)} '
        f"There are: {listed}."
    )
