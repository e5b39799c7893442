"""Find the loops that no token can leave by itself.

No run of `start > a > b > a` ever ends. repair.py marks the flow from `b` to `a`, which closes the
loop. A token that takes it begins its *final iteration*: it stops at its next wait state, so the
test completes `a` and `b`, and ends while `a` waits again.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..graphs import components
from ..model.process import Process
from .net import Net, Place
from .roles import NOWHERE, CompensationThrow, Subscription


class _Alternative(NamedTuple):
    """One thing that can become of a token: the flow that it takes, and up to two tokens."""

    flow: str
    output: int
    continuation: int


def endless_loops(process: Process, net: Net) -> set[str]:
    """Return a flow that closes each endless loop, where a test can stop after one round."""
    endless = _never_ending(net)
    if not endless:
        return set()

    def endless_after(place: int) -> list[int]:
        return [target for _, target in _edges(net, place) if target in endless]

    def nesting(flow: str) -> int:
        return len(process.around(process.flow[flow].target))

    loop_of = components(endless, endless_after)
    # A loop that leads on to another endless one is left by going there.
    leading_on = set()
    for place in endless:
        if any(loop_of[target] != loop_of[place] for target in endless_after(place)):
            leading_on.add(loop_of[place])
    closing = set()
    for source, target, flows in _back_edges(net):
        if source in endless and target in endless and loop_of[source] not in leading_on:
            unmarked = [name for name in flows if name and not process.flow[name].stops]
            if unmarked:
                closing.add(min(unmarked, key=nesting))  # the last of the outermost
    return closing


def _back_edges(net: Net) -> Iterator[tuple[int, int, list[str]]]:
    """Yield each back edge of a depth-first search: its ends, and its loop's flows, last first."""
    seen = {0}
    depth_of = {0: 0}  # of the places on the stack
    stack = [(0, "", _edges(net, 0))]  # a place, the flow that led to it, and its untried edges
    while stack:
        place, _, untried = stack[-1]
        for flow, target in untried:
            if target not in seen:
                seen.add(target)
                depth_of[target] = len(stack)
                stack.append((target, flow, _edges(net, target)))
                break
            if target in depth_of:
                in_loop = [led_here for _, led_here, _ in stack[depth_of[target] + 1 :]]
                yield place, target, [flow, *reversed(in_loop)]
        else:
            stack.pop()
            del depth_of[place]


def _edges(net: Net, number: int) -> Iterator[tuple[str, int]]:
    """Yield each place that a place leads to, after the flow that leads there or ""."""
    for flow, output, continuation in _alternatives(net, net[number]):
        if output != NOWHERE:
            yield flow, output
        if continuation != NOWHERE:
            yield "", continuation
    for transition in net[number].transitions:
        for place in transition.extra_outputs:
            if isinstance(net[place].role, Subscription):
                yield "", place


def _alternatives(net: Net, place: Place) -> Iterator[_Alternative]:
    """Yield what can become of a token at a place, by a transition or by a signal."""
    for transition in place.transitions:
        if transition.earlier_timers & place.timers:  # a timer that can never fire first
            continue
        flow = transition.hop.flow if transition.hop else ""
        output = NOWHERE if transition.starts_final_iteration else transition.output
        # A compensation throw goes on from the place at which it waits for its handlers.
        throws = [p for p in transition.extra_outputs if isinstance(net[p].role, CompensationThrow)]
        yield _Alternative(flow, output, throws[0] if throws else transition.continuation)
    for woken in place.on_signal.values():
        yield _Alternative("", woken, NOWHERE)


def _never_ending(net: Net) -> dict[int, None]:
    """Return the places whose token can never end, as an ordered set.

    A token can end if, for one of its alternatives, both the output and the continuation can. That
    is worked out backward from NOWHERE, which stands for a token that has ended.
    """
    # For each place: those with an alternative that leads to it, and that one's other token.
    needed_by: dict[int, list[tuple[int, int]]] = {}
    for number, place in enumerate(net):
        for _, output, continuation in _alternatives(net, place):
            needed_by.setdefault(output, []).append((number, continuation))
            if continuation != NOWHERE:
                needed_by.setdefault(continuation, []).append((number, output))
    can_end, queue = {NOWHERE}, [NOWHERE]
    for ending in queue:
        for number, other in needed_by.get(ending, ()):
            if other in can_end and number not in can_end:
                can_end.add(number)
                queue.append(number)
    return {number: None for number in range(len(net)) if number not in can_end}
