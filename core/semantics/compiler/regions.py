"""Give a bit to each part of a model that can be aborted as a whole."""

from itertools import count

from ...model.process import Process
from ..net import ROOT


class Zones:
    def __init__(self, process: Process) -> None:
        self.process = process
        bits = (ROOT << shift for shift in count(1))
        scopes = [scope for scope in process.children if scope]
        handlers = [node.id for node in process.nodes if node.compensates]
        self.inside = {"": ROOT} | {scope: next(bits) for scope in scopes}
        self.border = {node: next(bits) for node in dict.fromkeys(scopes + handlers)}
        regions = [flow.interrupts for flow in process.flows if flow.interrupts]
        regions += [node.attached_to for node in process.nodes if len(node.attached_to) > 1]
        self.region = {members: next(bits) for members in dict.fromkeys(map(frozenset, regions))}
        self._regions_of: dict[str, int] = {}
        for members, bit in self.region.items():
            for member in members:
                self._regions_of[member] = self._regions_of.get(member, 0) | bit
        self._within = {"": ROOT}

    def of(self, name: str) -> int:
        """The zones that a token at a node is in."""
        node = self.process.node[name]
        zones = self.within(node.parent) | self._regions_of.get(name, 0)
        return zones | self.border[name] if node.compensates else zones

    def within(self, scope: str) -> int:
        """The zones that every token inside a scope is in."""
        if scope not in self._within:
            self._within[scope] = self.of(scope) | self.border[scope] | self.inside[scope]
        return self._within[scope]

    def innermost(self, zones: int) -> str:
        """The deepest sub-process or handler whose border is among some zones."""
        around = [node for node, bit in self.border.items() if bit & zones]
        return max(around, key=lambda node: len(list(self.process.scopes(node))), default="")
