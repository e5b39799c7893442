"""The behaviour of BPMN's shapes, and what only their places say: boundaries, insides and links."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ....core.model.execution import TaskDetails, TaskType
from ....core.model.process import (
    ACTIVITIES,
    Branching,
    Loop,
    Node,
    NodeKind,
    Trigger,
    one_line,
    usual_branching,
)
from ..chart import Form, degrees
from .page import Item, Items, Line, area, distance_to_box, holders

_FORMS = {NodeKind.START: Form.START, NodeKind.END: Form.END, NodeKind.PARALLEL: Form.BAR}


def event(kind: NodeKind, trigger: Trigger = Trigger.NONE, interrupting: bool = True) -> Item:
    node = Node("", kind=kind, trigger=trigger, interrupting=interrupting)
    return Item("", form=_FORMS.get(kind, Form.ROUND), bpmn=node)


def gateway(kind: NodeKind) -> Item:
    usual = usual_branching(kind)
    node = Node("", kind=kind, split=usual, join=usual)
    return Item("", form=_FORMS.get(kind, Form.DECISION), bpmn=node)


def task(work: TaskType = TaskType.NONE, loop: Loop = Loop.NONE) -> Item:
    return Item("", bpmn=Node("", task=TaskDetails(work), loop=loop))


def with_behaviour(steps: Items, flows: Sequence[Line]) -> list[Item]:
    """Return the steps, of which some only hold others or carry an event."""
    ins, outs = degrees(flows)
    hosts = {s.id: host for s in steps.values() if not ins[s.id] and (host := _host(s, steps))}
    parents = _parents(steps, flows, hosts)
    jumps = _jumps(steps, ins, outs)
    found = []
    for name, step in steps.items():
        node = step.bpmn
        if node and name in hosts:
            node = replace(node, kind=NodeKind.BOUNDARY, attached_to=(hosts[name],))
        elif name in jumps or name in jumps.values():
            kind = NodeKind.THROW if name in jumps else NodeKind.CATCH
            node = Node("", kind=kind, trigger=Trigger.LINK, jump=jumps.get(name, ""))
        elif name in parents.values():
            is_event = not ins[name] + outs[name]
            node = replace(node or Node(""), kind=NodeKind.SUBPROCESS, triggered_by_event=is_event)
        elif node and step.form in (Form.ROUND, Form.START, Form.END):
            node = _by_arrows(node, ins[name], outs[name])
        found.append(replace(step, bpmn=node, parent=parents.get(name, "")))
    return _with_forks(found, flows)


def _with_forks(steps: Sequence[Item], flows: Sequence[Line]) -> list[Item]:
    """In BPMN, an activity or a start event takes all of its flows, unless they are labelled."""
    labelled = {flow.source for flow in flows if flow.text or flow.is_default}
    found = []
    for step in steps:
        if (
            step.bpmn
            and step.bpmn.kind in (*ACTIVITIES, NodeKind.START)
            and step.id not in labelled
        ):
            step = replace(step, bpmn=replace(step.bpmn, split=Branching.AND))
        found.append(step)
    return found


def _by_arrows(node: Node, ins: int, outs: int) -> Node:
    """Nothing checks a drawing, so an event's ring is often the wrong one."""
    kind = NodeKind.END if not outs else NodeKind.START if not ins else NodeKind.CATCH
    if ins and outs and node.kind in (NodeKind.THROW, NodeKind.END):
        kind = NodeKind.THROW
    is_lost = node.trigger is Trigger.LINK or (outs and node.trigger is Trigger.TERMINATE)
    return replace(node, kind=kind, trigger=Trigger.NONE if is_lost else node.trigger)


def _host(step: Item, steps: Items) -> str:
    """Return the activity on whose border a catching event lies."""
    if not step.bpmn or step.bpmn.kind is not NodeKind.CATCH:
        return ""
    centre, radius = step.box.centre, step.box.width / 2
    for box in sorted((each for each in steps.values() if each.form is Form.BOX), key=area):
        if distance_to_box(centre, box.box) < radius and not _is_within(step, box):
            return box.id
    return ""


def _is_within(inner: Item, outer: Item) -> bool:
    x, y, width, height = inner.box
    return outer.box.holds((x, y)) and outer.box.holds((x + width, y + height))


def _parents(steps: Items, flows: Sequence[Line], hosts: Mapping[str, str]) -> dict[str, str]:
    """A step is a sub-process if it holds others, and no arrow crosses its border."""
    boxes = [step for step in steps.values() if step.form is Form.BOX]
    around = {}
    for name in steps:
        step = steps[hosts.get(name, name)]
        around[name] = [box.id for box in holders(step, boxes) if _is_within(step, box)]
    crossed: set[str] = set()
    for flow in flows:
        crossed |= set(around[flow.source]) ^ set(around[flow.target])
    closed = {name: [box for box in found if box not in crossed] for name, found in around.items()}
    return {name: found[0] for name, found in closed.items() if found}


def _jumps(steps: Items, ins: Counter[str], outs: Counter[str]) -> dict[str, str]:
    """Pair link events, and the circles with one letter or number that stand for a long arrow."""
    links: dict[str, list[str]] = {}
    for name, step in steps.items():
        is_lettered = step.form in (Form.ROUND, Form.END) and 0 < len(step.text) <= 2
        if step.bpmn.trigger is Trigger.LINK if step.bpmn else is_lettered:
            links.setdefault(one_line(step.text), []).append(name)
    jumps: dict[str, str] = {}
    for names in links.values():
        catches = [name for name in names if outs[name]]
        if len(catches) == 1 and not ins[catches[0]]:
            jumps |= {name: catches[0] for name in names if not outs[name]}
    return jumps


def is_event_subprocess(item: Item, steps: Sequence[Item]) -> bool:
    """Whether an activity that no arrow touches holds a start event with a trigger."""
    if not (item.bpmn and item.is_box):
        return False
    starts = (s for s in steps if s.bpmn and s.bpmn.kind is NodeKind.START and s.bpmn.trigger)
    return any(_is_within(start, item) for start in starts)
