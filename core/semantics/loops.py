"""Find the loops that no token can leave by itself."""

from collections.abc import Iterator

from ..graphs import components
from ..model.process import Process
from .net import NOWHERE, Net, Place, Wait


def endless_loops(process: Process, net: Net) -> set[str]:
    """A flow that closes each such loop, where a test can stop after one round."""
    doomed = _never_ending(net)
    if not doomed:
        return set()
    loop_of = components(doomed, lambda p: [q for _, q in _steps(net, p) if q in doomed])
    # A loop that leads on to another endless one is left by going there.
    passing = {
        loop_of[place]
        for place in doomed
        for _, target in _steps(net, place)
        if target in doomed and loop_of[target] != loop_of[place]
    }

    def nesting(flow: str) -> int:
        return len(list(process.scopes(process.flow[flow].target)))

    closing = set()
    for source, target, flows in _loops(net):
        if source in doomed and target in doomed and loop_of[source] not in passing:
            open_flows = [name for name in flows if name and not process.flow[name].stops]
            closing.update(sorted(open_flows, key=nesting)[:1])
    return closing


def _loops(net: Net) -> Iterator[tuple[int, int, list[str]]]:
    """Each step back to a place on the way from the start, with the loop's flows, last first."""
    seen, depth_of = {0}, {0: 0}
    stack = [(0, "", _steps(net, 0))]
    while stack:
        place, _, untried = stack[-1]
        for flow, target in untried:
            if target not in seen:
                seen.add(target)
                depth_of[target] = len(stack)
                stack.append((target, flow, _steps(net, target)))
                break
            if target in depth_of:
                yield place, target, [flow, *(entry[1] for entry in stack[: depth_of[target] : -1])]
        else:
            del depth_of[stack.pop()[0]]


def _steps(net: Net, number: int) -> Iterator[tuple[str, int]]:
    for flow, goes, stays in _ways(net, net[number]):
        if goes != NOWHERE:
            yield flow, goes
        if stays != NOWHERE:
            yield "", stays
    for way in net[number].transitions:
        yield from (("", place) for place in way.extra_outputs if net[place].wait is Wait.WATCH)


def _ways(net: Net, place: Place) -> Iterator[tuple[str, int, int]]:
    """The flow of each way on from a place, and the two tokens that it leaves."""
    for way in place.transitions:
        if way.after & place.timers:  # a timer that can never win
            continue
        waits = [opened for opened in way.extra_outputs if net[opened].wait is Wait.UNDO]
        goes = NOWHERE if way.is_last_lap else way.output
        yield way.hop.flow if way.hop else "", goes, waits[0] if waits else way.continuation
    for woken in (place.hears or {}).values():
        yield "", woken, NOWHERE


def _never_ending(net: Net) -> dict[int, None]:
    """A place can end if, for one of its ways on, both the token that goes and its copy can."""
    can_end = [False] * len(net) + [True]  # the extra entry is read at NOWHERE
    needed_by: list[list[tuple[int, int]]] = [[] for _ in can_end]
    for number, place in enumerate(net):
        for _, goes, stays in _ways(net, place):
            needed_by[goes].append((number, stays))
            if stays != NOWHERE:
                needed_by[stays].append((number, goes))
    queue = [NOWHERE]
    for done in queue:
        for number, other in needed_by[done]:
            if can_end[other] and not can_end[number]:
                can_end[number] = True
                queue.append(number)
    return {number: None for number, is_free in enumerate(can_end) if not is_free}
