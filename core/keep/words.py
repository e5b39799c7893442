"""The model's words that a test shows. With its script, they are all that a tester goes by."""

from collections.abc import Iterator
from typing import NamedTuple

from ..model.annotations import lanes_of, plain_label
from ..model.behaviour import is_choice
from ..model.conditions import is_understood
from ..model.process import GATEWAYS, DataObject, Flow, Node, NodeKind, Process, Trigger, one_line
from ..model.script import Action
from ..model.suite import Test

NAME, LABEL, TIMER = "name", "label", "timer"  # the kinds of words that titles are made of


class Place(NamedTuple):
    """Where in a model some words stand."""

    is_flow: bool
    element: str
    kind: str  # as a message calls it, such as "expected result"


def words_of(process: Process, test: Test) -> dict[Place, str]:
    """Return the words at each place that a test shows, even where there are none."""
    words: dict[Place, str] = {}

    def add(element: Node | Flow, texts: dict[str, str]) -> None:
        for kind, text in texts.items():
            words[Place(isinstance(element, Flow), element.id, kind)] = one_line(text)

    chosen = {name for step in test.script for name in step.choices}
    flows = [process.flow[edge] for edge in dict.fromkeys(test.edges) if edge in process.flow]
    for flow in flows:
        add(flow, {"step": flow.step, "expected result": flow.expected})
        add(flow, {"note": " ".join(sorted(flow.notes)), "caption": plain_label(process, flow)})
        if flow.id in chosen or is_choice(process, process.node[flow.source]):
            add(flow, _of_branch(process, flow, flow.id in chosen))
            add(process.node[flow.source], {NAME: _name(process.node[flow.source])})
    for node in _passed(process, test, flows):
        add(node, {"step": node.step, "expected result": node.expected})
        for each in (node, *process.around(node.id)):
            add(each, _of_annotations(process, each))
        if node.kind not in GATEWAYS:
            add(node, {NAME: _name(node)} | _of_event(node))
    for action, name in dict.fromkeys((step.action, step.element) for step in test.script):
        if name in process.node:
            add(process.node[name], _of_action(process, process.node[name], action))
    for node in _awaited(process, test):
        add(node, {NAME: _name(node)})
    return words


def _passed(process: Process, test: Test, flows: list[Flow]) -> list[Node]:
    names = [name for flow in flows for name in (flow.source, flow.target)]
    for step in test.script:
        names += [step.element, step.on, *step.choices]
        names += [name for entry in step.then for name in (entry.element, entry.fails)]
    return [process.node[name] for name in dict.fromkeys(names) if name in process.node]


def _awaited(process: Process, test: Test) -> Iterator[Node]:
    """Yield what waits after some step: at an event-based gateway, each of its events."""
    for name in dict.fromkeys(name for step in test.script for name in step.waiting):
        if node := process.node.get(name):
            events = process.next_nodes(name) if node.kind is NodeKind.EVENT_BASED else [name]
            yield from (process.node[event] for event in events)


def _name(node: Node) -> str:
    """Return a node's name, or the setting by which one without a name is known."""
    return node.name or node.detail or node.event.name or node.calls or node.task.job_type


def _of_branch(process: Process, flow: Flow, is_left_to_tester: bool) -> dict[str, str]:
    """A guard is shown where it stands for the label, or where a person must make it true."""
    guard = "" if flow.default else flow.guard
    is_code = process.executable or flow.language or guard.startswith(("${", "#{", "="))
    words = {LABEL: flow.name or ("" if is_code else guard)}
    if is_left_to_tester and not is_understood(flow.condition):
        words["guard"] = guard
    return words


def _of_event(node: Node) -> dict[str, str]:
    ends = [(message, message.target) for message in node.sends]
    ends += [(message, message.source) for message in node.awaits]
    messages = [f"{message.name or message.wording} {end.party}" for message, end in ends]
    return {
        TIMER: node.event.timer.setting if node.event.timer else "",
        "event name": "" if node.trigger is Trigger.LINK else node.event.name,
        "message flow": ", ".join(sorted(map(one_line, messages))),
        "condition": "" if node.condition else node.event.condition,
    }


def _of_annotations(process: Process, node: Node) -> dict[str, str]:
    lane_notes = [note for lane in lanes_of(process, node) for note in lane.notes]
    return {
        "documentation": node.documentation,
        "note": " ".join(sorted(node.notes)),
        "note on the lane": " ".join(sorted(lane_notes)),
        "precondition": "; ".join(sorted(node.preconditions)),
        "postcondition": "; ".join(sorted(node.postconditions)),
        "data input": "; ".join(sorted(map(_of_data, node.reads))),
        "data output": "; ".join(sorted(map(_of_data, node.writes))),
        "message's sender": ", ".join(sorted(each.sender for each in node.awaits if each.sender)),
    }


def _of_data(data: DataObject) -> str:
    return " ".join([data.name, f"[{data.state}]" if data.state else "", *sorted(data.notes)])


def _of_action(process: Process, node: Node, action: Action) -> dict[str, str]:
    around = [node, *process.around(node.id)]
    return {
        "lane": _lane_name(process, around) if action is Action.COMPLETE else "",
        "repetition": next((each.loop for each in around if each.loop), ""),
    }


def _lane_name(process: Process, around: list[Node]) -> str:
    """Return the name of the nearest lane that has one. The pool itself is nobody's."""
    for node in around:
        lane = process.lane.get(node.lane)
        while lane:
            if lane.name and (lane.parent or lane.name != process.name):
                return lane.name
            lane = process.lane.get(lane.parent)
    return ""
