"""Check a test of joined pools: it is made of a run of each, and they agree on the messages.

Each of those runs is verified as a test of its pool. Here only the test's own events and script are
read, so nothing is taken on trust from the product that found it.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from ..model.messages import Messages
from ..model.process import NodeKind, Process
from ..model.script import Action, Event, Hop, HopKind, ScriptStep
from ..model.suite import Test
from .checks import require
from .script import parts_of


def received(events: Sequence[Event]) -> dict[int, int]:
    """Map each event that sends a message to the first hop after its receipt, if it has one."""
    found: dict[int, int] = {}
    for number, (hop, after) in enumerate(events):
        for cause in after:
            if hop.kind is not HopKind.MESSAGE and events[cause][0].kind is HopKind.MESSAGE:
                require(cause < number, "a message is received before it is sent", hop)
                require(cause not in found, "a message is received twice", hop)
                found[cause] = number
    return found


def unreceived(events: Sequence[Event]) -> set[int]:
    """Return the events that send a message which nothing receives."""
    sent = {at for at, (hop, _) in enumerate(events) if hop.kind is HopKind.MESSAGE}
    return sent - received(events).keys() if sent else sent


def check_parts(test: Test, parts: Iterable[Test]) -> None:
    """Check that a test has the hops of its parts and no others, and that its script has those."""
    own = Counter(hop for hop, _ in test.events if hop.kind is not HopKind.MESSAGE)
    require(
        own == Counter(h for part in parts for h, _ in part.events), "it is no run of its pools"
    )
    for step, events in parts_of(test):
        flows = tuple(hop.flow for hop, _ in events if hop.flow)
        require(flows == step.flows, "its script has other flows than its run")


def check_messages(process: Process, test: Test) -> None:
    """Check that each receiver has had its message, and that none is left lying before one."""
    messages, receipts = Messages(process), received(test.events)
    has_stops = any(process.flow[edge].stops for edge in test.edges)
    buffer: dict[int, str] = {}  # the receiver of each message, by the event that sent it
    number = 0
    for step, events in parts_of(test):
        got: Counter[str] = Counter()
        for hop, after in events:
            if hop.kind is HopKind.MESSAGE:
                _check_sender(process, hop, [test.events[cause][0] for cause in after])
                buffer[number] = process.flow[hop.flow].target
            for cause in after:
                if receipts.get(cause) == number:
                    receiver = buffer.pop(cause)
                    require(receiver in (hop.source, hop.target), "it takes another's message", hop)
                    got[receiver] += 1
            number += 1
        _check_receivers(messages, step, got)
        listening = {node for each in step.waiting for node in messages.listeners(each)}
        left = sorted(listening.intersection(buffer.values()))
        require(has_stops or not left, f"{left} wait for a message that has come")


def _check_sender(process: Process, hop: Hop, arrivals: Sequence[Hop]) -> None:
    flow = process.flow.get(hop.flow)
    require(flow and flow.is_message and flow.source == hop.source, "no such message is", hop)
    is_there = any(arrival.target == hop.source for arrival in arrivals)
    require(is_there, "a message is sent by a node that has no token", hop)


def _check_receivers(messages: Messages, step: ScriptStep, got: Counter[str]) -> None:
    process = messages.process
    passed = Counter(each.element for each in step.then if not (each.fails or each.entering))
    for node in list(passed):
        if not messages.receives_by_itself(node):
            del passed[node]
    only_begins = (
        step.action is Action.START and process.node[step.element].kind is not NodeKind.START
    )
    if not (step.remaining or only_begins):
        passed[step.element] += 1
    for node, count in passed.items():
        if messages.needs_a_message(node):
            require(got[node] >= min(count, 1), f"{node} goes on before its message is sent")
