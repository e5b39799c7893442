"""The net under construction, and the places that several parts of the compiler share."""

from collections.abc import Collection
from functools import cached_property

from ...graphs import components
from ...model.behaviour import is_automatic
from ...model.process import ACTIVITIES, Branching, Node, NodeKind, Process, Trigger
from ..net import ROOT, Net, Place, Transition, Wait
from .channels import Topics
from .engine_profiles import far_sighted_joins, habits_of
from .regions import Zones
from .scopes import Scopes
from .timers import Timers

_CAN_WAIT = ACTIVITIES | {NodeKind.CATCH, NodeKind.EVENT_BASED}


class Builder:
    def __init__(self, process: Process, own_signals: Collection[str]) -> None:
        self.process, self.own_signals = process, own_signals
        self.scopes, self.zones = Scopes(process), Zones(process)
        self.timers, self.topics = Timers(process), Topics(process)
        self.net: Net = [Place("", ROOT)]
        self._stops: dict[int, int] = {}
        self._aborts: dict[tuple[int, bool, Transition], int] = {}
        self.at = {node.id: self.place(node.id) for node in process.nodes}
        self.work = dict(self.at)  # where a node's work begins, past its conditions on entry
        self.exit = {scope: self._exit(scope) for scope in process.children if scope}
        self.inbox: dict[str, int] = {}  # for each flow into a join, where its token waits
        self._inclusive_joins = 0
        self._far_sighted = far_sighted_joins(process)
        for node in process.nodes:
            self._add_inboxes(node)
        self.boundaries = self._boundaries()
        # The parts that are filled in as nodes are compiled:
        self.watches: dict[str, tuple[int, ...]] = {}  # of each scope
        self.watched: dict[int, Node] = {}  # the event of each watch
        self.done: dict[str, int] = {}  # for each compensation handler, its DONE place
        self.undo_waits: dict[str, list[int]] = {}  # and where the throws that run it wait

    def place(self, node: str, wait: Wait = Wait.NOTHING, zones: int = 0) -> int:
        """A new place at a node, in the node's zones unless others are given."""
        zones = zones or self.zones.of(node)
        stop = self.stop(zones)
        self.net.append(Place(node, zones, wait, [], stop))
        return len(self.net) - 1

    def then(self, node: str, transitions: list[Transition], zones: int = 0) -> int:
        """A place for a token that has more to do at a node."""
        place = self.place(node, zones=zones)
        self.net[place].transitions = transitions
        return place

    def stop(self, zones: int) -> int:
        """The one place for all tokens that stop in some zones."""
        if zones not in self._stops:
            number = self._stops[zones] = len(self.net)
            self.net.append(Place("", zones, Wait.STOPPED, [Transition(None)], number))
            scope = self.zones.innermost(zones)
            if scope and not self.process.node[scope].compensates:
                self.net[number].zone = self.zones.border[scope]
                self.net[number].partners = (self.stop(self.zones.of(scope)),)
        return self._stops[zones]

    def abort(
        self, node: str, zone: int, zones: int, release: Transition, is_sudden: bool = False
    ) -> int:
        """Where the winner of a race waits for the losers to stop.

        All winners that go on in the same way share one place, so no state tells who won.
        """
        key = zone, is_sudden, release
        if key not in self._aborts:
            self._aborts[key] = self.place(node, Wait.ABORT, zones)
            place = self.net[self._aborts[key]]
            place.transitions, place.zone, place.is_sudden = [release], zone, is_sudden
        return self._aborts[key]

    @cached_property
    def loop_of(self) -> dict[str, int]:
        """Two nodes have the same number if each leads to the other."""
        return components(self.process.node, self.process.next_nodes)

    def is_automatic(self, node: Node) -> bool:
        return is_automatic(self.process, node)

    def is_scope(self, node: Node) -> bool:
        """Where nothing inside can begin, a sub-process is just a task."""
        return node.id in self.exit and bool(self.scopes.beginnings(node.id)[0])

    def _exit(self, scope: str) -> int:
        place = self.place(scope, Wait.EXIT, self.zones.within(scope))
        self.net[place].zone = self.zones.inside[scope]
        self.net[place].is_patient = scope in self.scopes.side_entered
        return place

    def _add_inboxes(self, node: Node) -> None:
        flows = self.process.incoming[node.id]
        is_far_sighted = node.id in self._far_sighted
        if node.join is Branching.XOR or len(flows) < (1 if is_far_sighted else 2):
            return
        if node.join is Branching.AND:
            places = [self.place(node.id, Wait.ALL) for _ in flows]
            partners = tuple(places)
        else:
            places = [self.place(node.id, Wait.SOME)] * len(flows)
            partners = (self.place(node.id, Wait.LEFT),)
            self.net[places[0]].bit = self.net[partners[0]].bit = 1 << self._inclusive_joins
            self._inclusive_joins += 1
            self.net[places[0]].is_far_sighted = is_far_sighted
            if is_far_sighted and habits_of(self.process).fires_when_full:
                self.net[places[0]].full = len(flows)
        for flow, place in zip(flows, places, strict=True):
            self.inbox[flow.id] = place
            self.net[place].partners = partners
            self.net[place].transitions = [Transition(None, self.at[node.id])]

    def _boundaries(self) -> dict[str, list[Node]]:
        """The events on each node that the tester or a failure fires, and no throw of the model."""
        events: dict[str, list[Node]] = {}
        for node in self.process.nodes:
            if node.trigger is Trigger.COMPENSATION or node.id in self.scopes.thrown_at:
                continue
            hosts = [self.process.node[host] for host in node.attached_to]
            # The event of a region fires where a token can wait, if the region has such a node.
            waiting = [host for host in hosts if host.kind in _CAN_WAIT]
            for host in waiting or [host for host in hosts if not host.trigger]:
                events.setdefault(host.id, []).append(node)
        return events
