"""Two versions of a model: which elements are the same ones, and what an edit has changed."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from ..model.naming import known_as
from ..model.process import Flow, Node, Process, one_line
from ..model.suite import Criteria, Edit, Suite

Pairs = dict[str, str]  # from an earlier element's id to the id that it has now


class Versions:
    """The model of a stored suite, and today's.

    A modeller who draws an element again gives it a new id, and one who puts a task on a flow
    leaves the flow's id on one half. So ids alone do not tell what is the same.
    """

    def __init__(self, stored: Suite, now: Process) -> None:
        self.tests, self.then, self.now = stored.tests, stored.process, now
        self.node = _paired_nodes(self.then, now)
        self.flow = _paired_flows(self.then, now, self.node)

    def has_same_ends(self, old: Flow) -> bool:
        new = self.now.flow.get(self.flow.get(old.id, ""))
        ends = self.node.get(old.source), self.node.get(old.target)
        return new is not None and (new.source, new.target) == ends

    def is_intact(self, edge: str) -> bool:
        """Whether an earlier flow is still there, under its id and between the same nodes."""
        return self.flow.get(edge) == edge and self.has_same_ends(self.then.flow[edge])

    @cached_property
    def familiar(self) -> set[str]:
        """Today's flows that the earlier model had too, if perhaps under another id."""
        return {self.flow[old.id] for old in self.then.flows if self.has_same_ends(old)}

    @cached_property
    def edit(self) -> Edit:
        then, now = self.then, self.now
        nodes, flows = set(self.node.values()), set(self.flow.values())
        added = [node.id for node in now.nodes if node.id not in nodes]
        added += [flow.id for flow in now.flows if flow.id not in flows]
        changed = [new for old, new in self.node.items() if self._node_differs(old, new)]
        changed += [new for old, new in self.flow.items() if self._flow_differs(old, new)]
        gone = [node.id for node in then.nodes if node.id not in self.node]
        for flow in then.flows:  # a flow that went with its node needs no word
            if flow.id not in self.flow and flow.source in self.node and flow.target in self.node:
                gone.append(flow.id)
        removed = {name: known_as(then, name) for name in gone}
        return Edit(tuple(added), tuple(changed), removed)

    @cached_property
    def reguarded(self) -> set[str]:
        """Today's nodes whose flows have other guards than they had."""

        def guards(process: Process, node: str) -> list[str]:
            return sorted(one_line(flow.guard) for flow in process.outgoing[node] if flow.guard)

        pairs = self.node.items()
        return {new for old, new in pairs if guards(self.then, old) != guards(self.now, new)}

    def _node_differs(self, old_id: str, new_id: str) -> bool:
        old, new = self.then.node[old_id], self.now.node[new_id]
        hosts = tuple(self.node.get(host) for host in old.attached_to)
        if (old.id, self.node.get(old.parent, old.parent), hosts) != (
            new.id,
            new.parent,
            new.attached_to,
        ):
            return True
        if _told(self.then, old) != _told(self.now, new):
            return True
        return _facts(old) != _facts(new)

    def _flow_differs(self, old_id: str, new_id: str) -> bool:
        old, new = self.then.flow[old_id], self.now.flow[new_id]
        if not self.is_intact(old_id) or _label(old) != _label(new):
            return True
        if (old.step, old.expected) != (new.step, new.expected):
            return True
        return (old.rank, old.listeners) != (new.rank, new.listeners)


def _told(process: Process, node: Node) -> Hashable:
    """What a tester can see of a node, but for its priority and its place on the page."""
    lane = process.lane.get(node.lane)
    words = node.name, node.detail, node.step, node.expected, lane.name if lane else ""
    behaviour = node.kind, node.trigger, node.interrupting, node.loop, node.calls, node.ad_hoc
    return *map(one_line, words), *behaviour


def _facts(node: Node) -> Hashable:
    event = replace(node.event, reference="", activity="")  # these are ids, which may be new
    mappings = tuple((m.target, m.source, m.is_output) for m in node.mappings)
    return node.task, event, mappings, node.listeners, node.automatic, node.split, node.join


def _label(flow: Flow) -> tuple[str, str, bool]:
    return one_line(flow.name), one_line(flow.guard), flow.default


def empty_suite(process: Process) -> Suite:
    """Stands for the stored suite of a process that is new, so that all of it counts as added."""
    return Suite(replace(process, nodes=(), flows=()), Criteria(), (), (), (), True, 0)


def _looks(node: Node) -> Hashable:
    return one_line(node.name), node.kind, node.trigger


def _alone(nodes: Iterable[Node]) -> dict[Hashable, str]:
    """By its looks, each node that no other of these looks like."""
    groups: dict[Hashable, set[str]] = {}
    for node in nodes:
        groups.setdefault(_looks(node), set()).add(node.id)
    return {looks: min(ids) for looks, ids in groups.items() if len(ids) == 1}


def _paired_nodes(then: Process, now: Process) -> Pairs:
    """By a name that only one node has, else by id, else by looks among a pair's neighbours."""
    pairs: Pairs = {}
    taken: set[str] = set()
    unexplored: deque[tuple[str, str]] = deque()

    def pair(old: str, new: str) -> None:
        if old not in pairs and new not in taken:
            pairs[old] = new
            taken.add(new)
            unexplored.append((old, new))

    def pair_alike(old: Iterable[Node], new: Iterable[Node]) -> None:
        free = _alone(node for node in new if node.id not in taken)
        for looks, name in _alone(node for node in old if node.id not in pairs).items():
            if looks in free:
                pair(name, free[looks])

    pair_alike((n for n in then.nodes if n.name), (n for n in now.nodes if n.name))
    for node in then.nodes:
        if node.id in now.node:
            pair(node.id, node.id)
    pair_alike(then.children.get("", ()), now.children[""])
    while unexplored:
        old, new = unexplored.popleft()
        for around in zip(_neighbours(then, old), _neighbours(now, new), strict=True):
            pair_alike(*around)
    return {node.id: pairs[node.id] for node in then.nodes if node.id in pairs}


def _neighbours(process: Process, node: str) -> Iterator[list[Node]]:
    yield [process.node[name] for name in process.onward(node)]
    yield [process.node[flow.source] for flow in process.incoming[node]]


# What makes two flows the same one, surest first. None is for a flow of which it says nothing.
_SAME_FLOW: tuple[Callable[[Flow, str, str], Hashable], ...] = (
    lambda flow, source, target: (flow.id, source, target),
    lambda flow, source, target: (source, target, _label(flow)),
    lambda flow, source, _: (flow.id, source),
    lambda flow, source, _: (source, _label(flow)) if any(_label(flow)) else None,
    lambda _, source, target: (source, target),
    lambda flow, _, target: (flow.id, target),
)


def _paired_flows(then: Process, now: Process, nodes: Pairs) -> Pairs:
    pairs: Pairs = {}
    for key in _SAME_FLOW:
        taken = set(pairs.values())
        free: dict[Hashable, deque[str]] = {}
        for flow in now.flows:
            if flow.id not in taken:
                free.setdefault(key(flow, flow.source, flow.target), deque()).append(flow.id)
        free.pop(None, None)
        for flow in then.flows:
            if flow.id not in pairs:
                ends = nodes.get(flow.source, ""), nodes.get(flow.target, "")
                if same := free.get(key(flow, *ends)):
                    pairs[flow.id] = same.popleft()
    return {flow.id: pairs[flow.id] for flow in then.flows if flow.id in pairs}
