"""Give a bit to each cancellation region: a part of a model that can be cancelled as a whole."""

from itertools import count

from ...model.process import Process
from ..net import PROCESS_REGION


class Regions:
    """The cancellation regions of a process.

    A sub-process has two. A terminate end or an event sub-process cancels only its `inside`, so its
    boundary events stay subscribed. A boundary event cancels its `border`, which includes them.
    A compensation handler has a border too, by which its throw sees whether it still runs.
    """

    def __init__(self, process: Process) -> None:
        self.process = process
        unused_bits = (PROCESS_REGION << shift for shift in count(1))
        scopes = [scope for scope in process.children if scope]
        handlers = [node.id for node in process.nodes if node.compensates]
        self.inside = {"": PROCESS_REGION} | {scope: next(unused_bits) for scope in scopes}
        self.border = {node: next(unused_bits) for node in dict.fromkeys(scopes + handlers)}

        # An interruptible region of UML is known only by its members.
        groups = [flow.interrupts for flow in process.flows if flow.interrupts]
        groups += [node.attached_to for node in process.nodes if len(node.attached_to) > 1]
        distinct = dict.fromkeys(frozenset(members) for members in groups)
        self.interruptible = {members: next(unused_bits) for members in distinct}
        self._interruptible_of: dict[str, int] = {}
        for members, bit in self.interruptible.items():
            for member in members:
                self._interruptible_of[member] = self._interruptible_of.get(member, 0) | bit
        self._within = {"": PROCESS_REGION}

    def of(self, name: str) -> int:
        """Return the regions that a token at a node is in."""
        node = self.process.node[name]
        regions = self.within(node.parent) | self._interruptible_of.get(name, 0)
        if node.compensates:
            regions |= self.border[name]
        return regions

    def within(self, scope: str) -> int:
        """Return the regions that every token inside a scope is in."""
        if scope not in self._within:
            self._within[scope] = self.of(scope) | self.border[scope] | self.inside[scope]
        return self._within[scope]

    def innermost(self, regions: int) -> str:
        """Return the deepest sub-process or handler whose border is among some regions, or ""."""
        around = [node for node, bit in self.border.items() if bit & regions]
        return max(around, key=lambda node: len(self.process.around(node)), default="")
