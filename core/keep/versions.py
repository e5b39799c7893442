"""Two versions of a model: which elements are the same ones, and what an edit has changed."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from ..model.conditions import variables_of
from ..model.process import Flow, Node, Process, one_line
from ..model.suite import ChangedValue, Criteria, Edit, Suite
from .attributes import differing, flow_attributes, node_attributes
from .migration import is_from_earlier_release
from .names import Names

Pairs = dict[str, str]  # from an earlier element's id to the id that it has now


class Versions:
    """The model of a stored suite, and today's.

    A modeller who draws an element again gives it a new id, and one who puts a task on a flow
    leaves the flow's id on one half. So ids alone do not show what is the same.
    """

    def __init__(self, stored: Suite, now: Process) -> None:
        self.tests, self.then, self.now = stored.tests, stored.process, now
        self.is_from_earlier_release = is_from_earlier_release(stored)
        self.node = _paired_nodes(self.then, now)
        self.flow = _paired_flows(self.then, now, self.node)
        self.names = Names(self.then, now, self.node)

    def has_same_ends(self, old: Flow) -> bool:
        """Return whether an earlier flow is still there between the same nodes, under any id."""
        new = self.now.flow.get(self.flow.get(old.id, ""))
        ends = self.node.get(old.source), self.node.get(old.target)
        return new is not None and (new.source, new.target) == ends

    def is_intact(self, edge: str) -> bool:
        """Return whether an earlier flow is still there with its id, between the same nodes."""
        return self.flow.get(edge) == edge and self.has_same_ends(self.then.flow[edge])

    @cached_property
    def then_as_run(self) -> Process:
        """The earlier model, in which an unchanged guard is opaque if it is so today.

        Planning makes those of a split opaque if a branch returns to it at once. A file does not
        say so, and they are understood again when it is read.
        """
        opaque = {(flow.id, flow.guard) for flow in self.now.flows if flow.condition is None}
        flows = [
            replace(flow, condition=None)
            if flow.condition and (flow.id, flow.guard) in opaque
            else flow
            for flow in self.then.flows
        ]
        return replace(self.then, flows=tuple(flows))

    @cached_property
    def surviving_flows(self) -> set[str]:
        """Today's flows that the earlier model had too, if perhaps under another id."""
        return {self.flow[old.id] for old in self.then.flows if self.has_same_ends(old)}

    @cached_property
    def edit(self) -> Edit:
        """The elements that were added, changed or removed."""
        then, now = self.then, self.now
        nodes, flows = set(self.node.values()), set(self.flow.values())
        added = [node.id for node in now.nodes if node.id not in nodes]
        added += [flow.id for flow in now.flows if flow.id not in flows]
        changed = dict.fromkeys(value.element for value in self.changed_values)
        gone = [node.id for node in then.nodes if node.id not in self.node]
        for flow in then.flows:  # a flow that went with its node needs no word
            if flow.id not in self.flow and flow.source in self.node and flow.target in self.node:
                gone.append(flow.id)
        removed = {name: self.names.then(name) for name in gone}
        return Edit(tuple(added), tuple(changed), removed)

    @cached_property
    def nodes_with_new_guards(self) -> set[str]:
        """Today's nodes whose flows have other guards than they had."""

        def guards(process: Process, node: str) -> list[str]:
            return sorted(one_line(flow.guard) for flow in process.outgoing[node] if flow.guard)

        pairs = self.node.items()
        return {new for old, new in pairs if guards(self.then, old) != guards(self.now, new)}

    @cached_property
    def rewritten(self) -> dict[str, set[str]]:
        """Today's flows and events whose conditions were rewritten, each with its variables."""
        pairs: list[tuple[Flow | Node, Flow | Node]] = []
        pairs += [(self.then.flow[old], self.now.flow[new]) for old, new in self.flow.items()]
        pairs += [(self.then.node[old], self.now.node[new]) for old, new in self.node.items()]
        return {
            new.id: variables_of(new.condition)
            for old, new in pairs
            if old.condition and new.condition and old.condition != new.condition
        }

    @cached_property
    def changed_values(self) -> tuple[ChangedValue, ...]:
        """The old and the new value of all that differs in an element of both versions."""
        found = []
        for pairs, differences in ((self.node, self._of_node), (self.flow, self._of_flow)):
            for old, new in pairs.items():
                found += [ChangedValue(new, *each) for each in differences(old, new)]
        return tuple(found)

    def _of_node(self, old_id: str, new_id: str) -> Iterator[tuple[str, str, str]]:
        old, new = self.then.node[old_id], self.now.node[new_id]
        yield from differing(node_attributes(self.then, old), node_attributes(self.now, new))
        yield from self._moved("sub-process", [old.parent], [new.parent])
        yield from self._moved("attached to", old.attached_to, new.attached_to)

    def _of_flow(self, old_id: str, new_id: str) -> Iterator[tuple[str, str, str]]:
        old, new = self.then.flow[old_id], self.now.flow[new_id]
        yield from differing(flow_attributes(old), flow_attributes(new))
        yield from self._moved("source", [old.source], [new.source])
        yield from self._moved("target", [old.target], [new.target])

    def _moved(
        self, attribute: str, old: Iterable[str], new: Iterable[str]
    ) -> Iterator[tuple[str, str, str]]:
        """Yield an attribute that refers to nodes, if those are no longer the same ones."""
        before, after = list(filter(None, old)), list(filter(None, new))
        if [self.node.get(name) for name in before] != after:
            names = map(self.names.then, before), map(self.names.now, after)
            yield attribute, ", ".join(names[0]), ", ".join(names[1])


def _label(flow: Flow) -> tuple[str, str, bool]:
    return one_line(flow.name), one_line(flow.guard), flow.default


def empty_suite(process: Process) -> Suite:
    """Return a stand-in for a new process's stored suite, so that all of it counts as added."""
    return Suite(replace(process, nodes=(), flows=()), Criteria(), (), (), (), True, 0)


def _signature(node: Node) -> Hashable:
    return one_line(node.name), node.kind, node.trigger


def _unique_by_signature(nodes: Iterable[Node]) -> dict[Hashable, str]:
    """Map each signature that only one of these nodes has to that node's id."""
    groups: dict[Hashable, set[str]] = {}
    for node in nodes:
        groups.setdefault(_signature(node), set()).add(node.id)
    return {signature: min(ids) for signature, ids in groups.items() if len(ids) == 1}


def _paired_nodes(then: Process, now: Process) -> Pairs:
    """Pair the nodes of two versions.

    They are paired by a name that only one node has, else by id, else by name, kind and trigger
    among the neighbours of a pair already made.
    """
    pairs: Pairs = {}
    taken: set[str] = set()
    unexplored: deque[tuple[str, str]] = deque()

    def pair(old: str, new: str) -> None:
        if old not in pairs and new not in taken:
            pairs[old] = new
            taken.add(new)
            unexplored.append((old, new))

    def pair_alike(old: Iterable[Node], new: Iterable[Node]) -> None:
        free = _unique_by_signature(node for node in new if node.id not in taken)
        for signature, name in _unique_by_signature(
            node for node in old if node.id not in pairs
        ).items():
            if signature in free:
                pair(name, free[signature])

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
    """Pair the flows of two versions, by each key of `_SAME_FLOW` in turn."""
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
