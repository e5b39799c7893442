"""Check that a token waits for the right others before it leaves a node."""

from collections.abc import Callable, Iterator

from ..model.behaviour import open_scopes
from ..model.process import Branching, Flow, Node, NodeKind, Process, Trigger
from ..model.script import Hop, HopKind
from .checks import require
from .interruptions import CancellationRegion, is_in


class Joins:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.open_scopes = open_scopes(process)
        self.upstream: dict[tuple[str, bool], set[str]] = {}

    def check(self, hop: Hop, arrivals: list[Hop], others: Callable[[], list[Hop]]) -> None:
        """Check that `hop` may consume the tokens that `arrivals` brought.

        `others` returns the hops that brought the other tokens of the scope.
        """
        node = self.process.node[hop.source]
        if node.id in self.process.children:
            self.check_sub_process(node, hop, arrivals[0], others())
        arrived = [arrival.flow for arrival in arrivals]
        if not all(arrived):
            return
        incoming = self.process.incoming[node.id]
        if node.join is Branching.AND:
            is_whole = sorted(arrived) == sorted([flow.id for flow in incoming])
            require(is_whole, "a join lacks a branch", hop)
        elif len(incoming) < 2 and node.kind is NodeKind.INCLUSIVE:
            pass  # an engine that waits there for the next round joins the tokens of its one flow
        elif node.join is Branching.XOR or len(incoming) < 2:
            require(len(arrivals) == 1, "a merge joins tokens", hop)
        else:
            self.check_inclusive_join(hop, arrivals, others())

    def check_sub_process(self, scope: Node, hop: Hop, arrival: Hop, others: list[Hop]) -> None:
        """Check that a sub-process is not skipped, and ends only once it is empty."""
        if arrival.kind is not HopKind.LEAVE:
            is_skipped = hop.kind is HopKind.FLOW and has_start(self.process, scope.id)
            require(not is_skipped, "a sub-process is skipped", hop)
            return
        require(hop.kind is not HopKind.ENTER, "a sub-process begins again by itself", hop)
        if scope.id not in self.open_scopes:
            inside = CancellationRegion((scope.id,))
            is_busy = any(is_in(self.process, other, inside) for other in others)
            require(not is_busy, "a sub-process ends with tokens inside", hop)

    def check_inclusive_join(self, hop: Hop, arrivals: list[Hop], others: list[Hop]) -> None:
        """Check that an OR-join does not fire while it should still wait.

        By the BPMN standard, it waits for a token that can reach one of its empty incoming flows,
        and none of those that hold a token.
        """
        if not all(event.interrupting for event in self.process.attached.get(hop.source, ())):
            return  # it joined as its tokens came, and its own events may have added others since
        filled = {arrival.flow for arrival in arrivals}
        for other in others:
            if self.process.node[other.target].join is not Branching.XOR:
                continue  # two joins may wait for each other, and one then goes first
            if other.flow and self.process.flow[other.flow].stops:
                continue  # it has stopped in an endless loop, and goes no further
            incoming = self.process.incoming[hop.source]
            reachable_by = {flow.id for flow in incoming if other.target in self.nodes_before(flow)}
            if reachable_by and reachable_by.isdisjoint(filled):
                around = (self.process.flow[flow] for flow in filled)
                can_reach_filled = any(other.target in self.nodes_before(f, True) for f in around)
                require(can_reach_filled, "a join does not wait for a branch", hop)

    def nodes_before(self, flow: Flow, by_any_hop: bool = False) -> set[str]:
        """Return the nodes from which a token can reach a flow without passing the join at its end.

        By default only plain flows are followed, which may miss nodes. With `by_any_hop`, events,
        links and sub-processes count too, which may add some. The caller uses each on the side that
        cannot refuse a right test.
        """
        if (flow.id, by_any_hop) not in self.upstream:
            is_open = by_any_hop or _is_plain(self.process, flow)
            found = self.upstream[flow.id, by_any_hop] = {flow.source} if is_open else set()
            pending = list(found - {flow.target})
            while pending:
                new = set(_sources(self.process, pending.pop(), by_any_hop)) - found - {flow.target}
                found |= new
                pending += new
        return self.upstream[flow.id, by_any_hop]


def _sources(process: Process, name: str, by_any_hop: bool) -> Iterator[str]:
    """Yield the nodes from which one hop leads to a node."""
    yield from (f.source for f in process.incoming[name] if by_any_hop or _is_plain(process, f))
    if by_any_hop:
        node = process.node[name]
        yield from (*node.attached_to, *(inner.id for inner in process.children.get(name, ())))
        if node.trigger is Trigger.LINK:
            yield from (other.id for other in process.nodes if other.jump == name)


def _is_plain(process: Process, flow: Flow) -> bool:
    """Return whether a token simply moves along a flow, with no event, scope or link involved."""
    source = process.node[flow.source]
    is_special = source.id in process.children or source.trigger or source.jump
    return not (is_special or flow.stops or flow.interrupts)


def has_start(process: Process, scope: str) -> bool:
    """Return whether a scope has a start event that a flow leaves."""
    return any(map(process.is_start, process.children[scope]))
