"""The net under construction, and the places that several parts of the compiler share."""

from collections.abc import Collection
from functools import cached_property

from ...graphs import components
from ...model.behaviour import is_automatic
from ...model.engine_profiles import joins_waiting_across_back_edges, profile_of
from ...model.process import ACTIVITIES, Branching, Node, NodeKind, Process, Trigger
from ..net import PROCESS_REGION, Net, Place, Transition
from ..roles import (
    AndJoinInput,
    Cancellation,
    OrJoin,
    OrJoinBypass,
    Role,
    ScopeExit,
    Stopped,
    Transient,
)
from .channels import Channels
from .regions import Regions
from .scopes import Scopes
from .timers import Timers

_CAN_WAIT = ACTIVITIES | {NodeKind.CATCH, NodeKind.EVENT_BASED}


class Builder:
    """A net, with tables that say which of its places belong to which element of the process.

    It begins with every place that a flow can lead to, so nodes can be compiled in any order.
    """

    def __init__(self, process: Process, own_signals: Collection[str]) -> None:
        self.process, self.own_signals = process, own_signals
        self.scopes, self.regions = Scopes(process), Regions(process)
        self.timers, self.channels = Timers(process), Channels(process)
        self.boundary_events = self._boundary_events()
        self.net: Net = [Place("", PROCESS_REGION, Transient())]
        self._stopped_places: dict[int, int] = {}
        self._cancellations: dict[tuple[int, bool, Transition], int] = {}
        self._or_join_count = 0
        self._waiting_across_back_edges = joins_waiting_across_back_edges(process)

        # For each node: where a token arrives, and where it is once past any conditional events.
        self.entry = {node.id: self.add_place(node.id) for node in process.nodes}
        self.work = dict(self.entry)
        self.exit = {scope: self._add_exit(scope) for scope in process.children if scope}
        self.join_input: dict[str, int] = {}  # for each flow into a join, where its token waits
        for node in process.nodes:
            self._add_join(node)

        # These are filled in as nodes are compiled.
        self.subscriptions: dict[str, tuple[int, ...]] = {}  # the places for each scope's events
        self.subscribed_event: dict[int, Node] = {}  # the event of each such place
        self.record: dict[str, int] = {}  # for each compensation handler, its `CompensationRecord`
        self.waiting_throws: dict[str, list[int]] = {}  # and where the throws that run it wait

    def add_place(self, node: str, role: Role | None = None, regions: int = 0) -> int:
        """Add a place at a node. By default it is transient, and in the node's regions."""
        regions = regions or self.regions.of(node)
        stopped_at = self._stopped_place(regions)
        self.net.append(Place(node, regions, role or Transient(), [], stopped_at))
        return len(self.net) - 1

    def add_transient(self, node: str, transitions: list[Transition], regions: int = 0) -> int:
        """Add a place for a token that has more to do at a node: one of these transitions."""
        place = self.add_place(node, regions=regions)
        self.net[place].transitions = transitions
        return place

    def cancellation_place(
        self, node: str, role: Cancellation, regions: int, afterwards: Transition
    ) -> int:
        """Return the place where the winner of a race waits for the losers to stop.

        All winners that go on by the same transition share one place. A marking then does not
        record which of them won, which keeps the markings few.
        """
        key = role.region, role.is_immediate, afterwards
        if key not in self._cancellations:
            place = self._cancellations[key] = self.add_place(node, role, regions)
            self.net[place].transitions = [afterwards]
        return self._cancellations[key]

    @cached_property
    def loop_of(self) -> dict[str, int]:
        """The strongly connected component of each node, by the flows and links."""
        return components(self.process.node, self.process.next_nodes)

    def is_automatic(self, node: Node) -> bool:
        return is_automatic(self.process, node)

    def is_scope(self, node: Node) -> bool:
        """Return whether tokens enter a node. If nothing inside can begin, it is just a task."""
        return node.id in self.exit and bool(self.scopes.beginnings(node.id)[0])

    def _stopped_place(self, regions: int) -> int:
        """Return the one place for all the tokens that stop in exactly these regions."""
        if regions not in self._stopped_places:
            number = self._stopped_places[regions] = len(self.net)
            role = Stopped()
            # Its one transition ends a test that has stopped in an endless loop.
            self.net.append(Place("", regions, role, [Transition(None)], number))
            scope = self.regions.innermost(regions)
            if scope and not (self.process.node[scope].compensates or scope in self.scopes.open):
                role.scope_region = self.regions.border[scope]
                role.outer = self._stopped_place(self.regions.of(scope))
        return self._stopped_places[regions]

    def _add_exit(self, scope: str) -> int:
        is_open, has_side_entry = scope in self.scopes.open, scope in self.scopes.side_entered
        role = ScopeExit(self.regions.inside[scope], is_open, has_side_entry)
        return self.add_place(scope, role, self.regions.within(scope))

    def _add_join(self, node: Node) -> None:
        """Add the input places of a node, if it synchronises its incoming flows."""
        flows = self.process.incoming[node.id]
        # A join that waits across back edges can block even if it has only one flow.
        fewest_flows = 1 if node.id in self._waiting_across_back_edges else 2
        if node.join is Branching.XOR or len(flows) < fewest_flows:
            return
        if node.join is Branching.AND:
            role = AndJoinInput(())
            inputs = role.inputs = tuple(self.add_place(node.id, role) for _ in flows)
        else:
            inputs = (self._add_or_join(node),) * len(flows)
        for flow, place in zip(flows, inputs, strict=True):
            self.join_input[flow.id] = place
            self.net[place].transitions = [Transition(None, self.entry[node.id])]

    def _add_or_join(self, node: Node) -> int:
        """Add an OR-join's place and its bypass place, and return the first."""
        bit = 1 << self._or_join_count
        self._or_join_count += 1
        place = self.add_place(node.id)
        role = OrJoin(bit, bypass=self.add_place(node.id, OrJoinBypass(bit)))
        if node.id in self._waiting_across_back_edges:
            role.waits_across_back_edges = True
            if profile_of(self.process).fires_when_full:
                role.enough_arrivals = len(self.process.incoming[node.id])
        self.net[place].role = role
        return place

    def _boundary_events(self) -> dict[str, list[Node]]:
        """Return the events on each node that the tester or a failure fires, not a throw."""
        events: dict[str, list[Node]] = {}
        for node in self.process.nodes:
            if node.trigger is Trigger.COMPENSATION or node.id in self.scopes.thrown_at:
                continue
            hosts = [self.process.node[host] for host in node.attached_to]
            # The event of a UML region fires where a token can wait, if it has such a node.
            waiting = [host for host in hosts if host.kind in _CAN_WAIT]
            for host in waiting or [host for host in hosts if not host.trigger]:
                events.setdefault(host.id, []).append(node)
        return events
