"""Tell each element that a test passes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from msgspec import structs

from ....core.graphs import reachable
from ....core.model.behaviour import is_choice
from ....core.model.conditions import Value
from ....core.model.process import (
    ACTIVITIES,
    Branches,
    Flow,
    Kind,
    Node,
    Process,
    Trigger,
    one_line,
)
from ....core.model.run import Action, After, Event, Hop, HopKind
from ....core.model.suite import Test
from ..lines import Keyword, Line, Step
from ..phrases import name_of, says_something
from . import sentences

GIVEN, WHEN, THEN = Keyword
MAX_SIDE_STEPS = 3  # named for each parallel branch
_STEPS = (*ACTIVITIES, Kind.CATCH, Kind.THROW)
_SPLITTING = (HopKind.FLOW, HopKind.ENTER, HopKind.START)


def steps(process: Process, test: Test) -> list[Step]:
    """Each Given or When is an action, and the Thens after it are its expected result."""
    told: list[tuple[Line, list[Line]]] = []
    for line in _lines(process, test):
        if line.keyword is THEN and told:
            told[-1][1].append(line)
        else:
            told.append((line, []))
    return [Step((), [action], seen or [_going_on(process, action)]) for action, seen in told]


def _going_on(process: Process, action: Line) -> Line:
    """What to expect of an action that no Then follows."""
    flow = process.flow.get(action.element)
    onward = [flow] if flow else process.outgoing.get(action.element, [])
    name = name_of(process.node[onward[0].target]) if len(onward) == 1 else ""
    text = f'the process goes on to "{name}"' if name else "the process goes on"
    return structs.replace(_line(THEN, text, ""), is_implied=True)


def _line(keyword: Keyword, text: str, element: str) -> Line:
    """Only our own opening words get a capital: a user's text stays as it is."""
    is_ours = text.startswith(("the ", "a ", "an ", "these "))
    return Line(keyword, text, text[0].upper() + text[1:] if is_ours else text, element)


def _lines(process: Process, test: Test) -> list[Line]:
    lines: list[Line] = []
    data = {entry.step: entry.values for entry in test.data}
    hops = [hop for hop, _ in test.events]
    forks = _side_by_side(process, test.events)
    busy = _busy_at(test)
    handlers = [hop.target for hop in hops if hop.kind is HopKind.UNDO]
    undoing = reachable(handlers, process.onward)
    fired: set[tuple[int, ...]] = set()
    last_action = 0  # the index of the last Given or When that a node told
    step = 0
    for index, (hop, after) in enumerate(test.events):
        if hop.source in undoing:  # the throw names its handlers, and no more is told of them
            step += bool(hop.flow)
            continue
        told: list[Line] = []
        if hop.kind is HopKind.EVENT:
            told = _event(process, hop, (busy.get(hop.target) or [""]).pop(0))
        elif after not in fired:  # the hops out of a split share `after`; its node is told once
            fired.add(after)
            arrival = hops[after[0]] if after else None
            told = _firing(process, hop, arrival, is_last=index == len(test.events) - 1)
        for line in told:
            if line.keyword is not THEN:
                last_action = len(lines)
            lines.append(line)
        if hop.flow:
            if values := data.get(step):
                _add_data(lines, last_action, values, hop.source)
            step += 1
            lines += _flow(process, process.flow[hop.flow])
            if process.flow[hop.flow].stops:
                name = name_of(process.node[hop.target])
                where = f'"{name}"' if name else "a point that it has passed"
                lines.append(_line(THEN, f"the process returns to {where}", hop.target))
        if index in forks:
            lines.append(_line(THEN, forks[index], hop.source))
    return lines


def _busy_at(test: Test) -> dict[str, list[str]]:
    """For each event, the activity during which it fires each time."""
    busy: dict[str, list[str]] = {}
    for step in test.script:
        if step.action is Action.TRIGGER:
            busy.setdefault(step.element, []).append(step.on)
        for entry in step.then:
            if entry.fails:
                busy.setdefault(entry.fails, []).append(entry.element)
    return busy


def _add_data(lines: list[Line], at: int, values: Mapping[str, Value], element: str) -> None:
    """Give data to the action at an index, or to a new one if that has other values already."""
    action = lines[at]
    if all(action.data.get(name, value) == value for name, value in values.items()):
        lines[at] = structs.replace(action, data={**action.data, **values})
    else:
        lines.append(structs.replace(_line(WHEN, "the process goes on", element), data=values))


def _worded(element: Node | Flow, keyword: Keyword, text: str) -> list[Line]:
    """The element's lines: its `step` takes the place of our text, and its `expected` follows."""
    lines = []
    if step := one_line(element.step):
        lines.append(_line(GIVEN if keyword is GIVEN else WHEN, step, element.id))
    elif text:
        lines.append(_line(keyword, text, element.id))
    return lines + _expected(element)


def _expected(element: Node | Flow) -> list[Line]:
    text = one_line(element.expected)
    return [_line(THEN, text, element.id)] if text else []


def _event(process: Process, hop: Hop, on: str) -> list[Line]:
    event = process.node[hop.target]
    host = process.node[hop.source if event.hosts else on or event.id]
    text = sentences.happening(event, name_of(host) if host.kind in ACTIVITIES else "")
    return _worded(event, WHEN, text + ("" if event.interrupting else ", without interrupting"))


def _firing(process: Process, hop: Hop, arrival: Hop | None, is_last: bool) -> list[Line]:
    """What the source of a hop does before the token leaves it."""
    if arrival is None:
        return _start(process.node[hop.target])
    node = process.node[hop.source]
    if hop.kind is HopKind.ENTER:
        text = f'"{name_of(node)}" begins{sentences.marker(node)}{sentences.messages(node)}'
        return _worded(replace(node, expected=""), THEN, text)
    if node.kind is Kind.END and not hop.flow:
        return _end(process, node, hop, is_last)
    lines = _passing(process, node, arrival)
    if hop.kind is HopKind.END and is_last:
        lines.append(_line(THEN, "the process ends", node.id))
    return lines


def _start(node: Node) -> list[Line]:
    if node.kind is not Kind.START:
        return [_line(GIVEN, "the process starts", "")]
    if node.trigger is not Trigger.NONE:
        return _worded(node, GIVEN, f"the process starts when {sentences.happening(node)}")
    text = f'the process starts with "{name_of(node)}"' if node.name else "the process starts"
    return _worded(node, GIVEN, text + sentences.messages(node))


def _passing(process: Process, node: Node, arrival: Hop) -> list[Line]:
    """What a node tells as a token passes it, which depends on how the token came."""
    is_started = arrival.kind in (HopKind.START, HopKind.ENTER) and node.kind is Kind.START
    if is_started and node.parent:
        return _worded(node, WHEN, sentences.happening(node) if node.trigger else "")
    if arrival.kind is HopKind.EVENT or (arrival.kind is HopKind.START and node.kind is Kind.START):
        return []  # `_event` or `_start` has told of it
    if arrival.kind is HopKind.CATCH:
        return _caught(process, node)
    if arrival.kind is HopKind.LEAVE:  # a sub-process's step was told as it began
        return _expected(node)
    return _reached(process, node)


def _caught(process: Process, catcher: Node) -> list[Line]:
    if catcher.hosts:
        where = name_of(process.node[catcher.hosts[0]])
    else:
        where = one_line(process.node[catcher.parent].name)
    text = f'it is caught at "{where}"' if where else "it is caught"
    if catcher.name:
        text += f' by "{name_of(catcher)}"'
    return _worded(catcher, THEN, text)


def _reached(process: Process, node: Node) -> list[Line]:
    if node.kind in ACTIVITIES:
        return _worded(node, WHEN, sentences.doing(process, node))
    if node.kind is Kind.CATCH and node.trigger is not Trigger.LINK:
        return _worded(node, WHEN, sentences.happening(node))
    if node.kind in (Kind.THROW, Kind.END, Kind.OBJECT) and node.trigger is not Trigger.LINK:
        reached = f'the process reaches "{name_of(node)}"' if node.name else ""
        return _worded(node, THEN, sentences.throwing(process, node) or reached)
    return _worded(node, WHEN, "")  # a gateway or a link has only the modeller's words


def _end(process: Process, node: Node, hop: Hop, is_last: bool) -> list[Line]:
    lines = _worded(replace(node, expected=""), THEN, sentences.throwing(process, node))
    scope = process.node.get(hop.target)
    if scope and scope.name:
        subject = f'"{name_of(scope)}"'
    else:
        subject = "the process" if is_last else "a branch"
    if hop.kind is not HopKind.CATCH and (is_last or node.name):
        ending = f' with "{name_of(node)}"' if node.name else ""
        lines.append(_line(THEN, f"{subject} ends{ending}", node.id))
    return lines + _expected(node)


def _flow(process: Process, flow: Flow) -> list[Line]:
    source, text = process.node[flow.source], ""
    if is_choice(process, source):
        # At an event-based gateway the event that comes next is the decision.
        if source.kind is not Kind.EVENT_BASED:
            text = sentences.branch(process, flow)
    elif source.split is not Branches.ALL or len(process.outgoing[source.id]) == 1:
        said = one_line(flow.name or ("" if flow.default else flow.guard))
        if says_something(process, flow, said):
            text = f'the process goes on by "{said}"'
    return _worded(flow, WHEN, text)


def _side_by_side(process: Process, events: Sequence[Event]) -> dict[int, str]:
    """What the branches of each parallel split hold, by the index of the split's last event."""
    hops = [hop for hop, _ in events]
    following: dict[After, list[int]] = {}  # events, by the events that they wait for
    for index, (_, after) in enumerate(events):
        following.setdefault(after, []).append(index)
    forks = {}
    for siblings in following.values():
        split = [index for index in siblings if hops[index].kind in _SPLITTING]
        if len(split) < 2:
            continue
        told = [_in_turn(_branch_steps(process, hops, following, first)) for first in split]
        branches = [text for text in told if text]
        if len(branches) > 1:
            forks[split[-1]] = "these run side by side: " + "; ".join(branches)
    return forks


def _branch_steps(
    process: Process, hops: Sequence[Hop], following: Mapping[After, list[int]], index: int
) -> Iterator[str]:
    """The names of a branch's steps, from the event at an index to the next join or split."""
    while True:
        hop = hops[index]
        node = process.node.get(hop.target)
        onward = following.get((index,), [])  # empty at a join, which waits for several events
        is_step = node is not None and node.kind in _STEPS and hop.kind is not HopKind.LEAVE
        if node and is_step and onward and name_of(node):
            yield name_of(node)
        onward = [later for later in onward if hops[later].kind is not HopKind.EVENT]
        if len(onward) != 1:
            return
        [index] = onward


def _in_turn(names: Iterator[str]) -> str:
    text = " then ".join(f'"{name}"' for name in islice(names, MAX_SIDE_STEPS))
    return f"{text} and more" if next(names, "") else text
