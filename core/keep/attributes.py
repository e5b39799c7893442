"""The attributes of nodes and flows in which an edit counts, and their values as text."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace

from ..model.execution import EventDetails, Listener, TaskDetails, Timer
from ..model.process import Flow, Node, Process, one_line

Attributes = Mapping[str, object]  # by the name that a report gives each


def node_attributes(process: Process, node: Node) -> Attributes:
    """Return what a tester can see of a node, and its settings for an engine.

    Its priority and its place on the page are no part of that.
    """
    lane = process.lane.get(node.lane)
    return {
        "id": node.id,
        "name": one_line(node.name),
        "step": one_line(node.step),
        "expected result": one_line(node.expected),
        "lane": one_line(lane.name) if lane else "",
        "kind": node.kind,
        "trigger": node.trigger,
        "interrupting": node.interrupting,
        "repetition": node.loop,
        "called process": node.calls,
        "ad hoc": node.ad_hoc,
        # A suite may have been stored without these three, so they do not count as an edit.
        "task": replace(node.task, script="", output_collection="", output_element=""),
        "event": replace(node.event, reference="", activity=""),  # these are ids, which may be new
        "inputs": tuple((m.target, m.source) for m in node.mappings if not m.is_output),
        "outputs": tuple((m.target, m.source) for m in node.mappings if m.is_output),
        "listeners": node.listeners,
        "automatic": node.automatic,
        "flows that it takes": node.split,
        "flows that it waits for": node.join,
    }


def flow_attributes(flow: Flow) -> Attributes:
    return {
        "id": flow.id,
        "name": one_line(flow.name),
        "guard": one_line(flow.guard),
        "default": flow.default,
        "step": one_line(flow.step),
        "expected result": one_line(flow.expected),
        "rank of the guard": flow.rank,
        "listeners": flow.listeners,
    }


def differing(old: Attributes, new: Attributes) -> Iterator[tuple[str, str, str]]:
    """Yield each attribute that differs, with its old and its new value as text."""
    for name, before in old.items():
        after = new[name]
        if before == after:
            continue
        if isinstance(before, TaskDetails | EventDetails):
            yield from differing(_parts(name, before), _parts(name, after))
        else:
            yield name, _text(before), _text(after)


def _parts(name: str, details: object) -> Attributes:
    """Return the fields of a task or an event, under names such as "task job type"."""
    assert isinstance(details, TaskDetails | EventDetails)
    return {f"{name} {f.name.replace('_', ' ')}": getattr(details, f.name) for f in fields(details)}


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case Timer():
            return f"{value.kind} {value.setting}".strip()
        case Listener():
            return f"{value.event}: {value.implementation}"
        case (str() as name, str() as setting):
            return one_line(f"{name} = {setting}")
        case tuple():
            return "; ".join(map(_text, value))
    return one_line(str(value))
