"""Check that compensation undoes just what a test has completed, and the last first."""

from collections.abc import Sequence

from ..model.process import Node, Process
from ..model.script import Event, Hop, HopKind
from .checks import require

_COMPLETING = (HopKind.FLOW, HopKind.LEAVE, HopKind.END, HopKind.JUMP)


def check_compensation(process: Process, handlers: Sequence[Node], events: Sequence[Event]) -> None:
    """Check that each throw runs the handlers of all completed activities, newest first."""
    if not handlers:
        return
    completed: list[str] = []  # for each completion that is yet to be undone, its handler
    owed: dict[tuple[int, ...], list[str]] = {}  # by each throw, from when its token arrives
    fired = set()
    for hop, after in events:
        if hop.source and process.node[hop.source].handlers and after not in owed:
            owed[after] = [name for name in completed if _must_run(process, hop.source, name)]
        if hop.kind is HopKind.COMPENSATE:
            del completed[_position(process, completed, hop)]
            if hop.target in owed[after]:
                owed[after].remove(hop.target)
        elif hop.kind in _COMPLETING and after not in fired:
            require(not owed.get(after), "it leaves out a compensation", hop)
            fired.add(after)
            completed += [handler.id for handler in handlers if handler.undoes == hop.source]


def _must_run(process: Process, throw: str, handler: str) -> bool:
    """Return whether a throw must run the handler of a completed activity.

    One inside a sub-process need not run, because that may have been interrupted.
    """
    return handler in process.node[throw].handlers and not process.node[handler].parent


def _position(process: Process, completed: list[str], hop: Hop) -> int:
    """Return where in `completed` the activity is that a hop compensates, and check the order."""
    require(hop.target in completed, "it compensates what it has not completed", hop)
    newest = len(completed) - 1 - completed[::-1].index(hop.target)
    scope = process.node[hop.target].parent
    later = [name for name in completed[newest + 1 :] if process.node[name].parent == scope]
    is_last = set(later).isdisjoint(process.node[hop.source].handlers)
    require(is_last, "it compensates in the wrong order", hop)
    return newest
