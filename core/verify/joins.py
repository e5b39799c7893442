"""Check that a token waits for the right others before it leaves a node."""

from collections.abc import Callable, Iterator

from ..model.process import Branching, Flow, Node, NodeKind, Process, Trigger
from ..model.script import Hop, HopKind
from .interruptions import Area, is_in
from .require import require


class Joins:
    def __init__(self, process: Process) -> None:
        self.process = process
        self.crossed = crossed_scopes(process)
        self.upstream: dict[tuple[str, bool], set[str]] = {}

    def check(self, hop: Hop, arrivals: list[Hop], others: Callable[[], list[Hop]]) -> None:
        """`hop` takes the tokens that `arrivals` brought, and `others` tells of those that stay."""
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
        elif node.join is Branching.XOR or len(incoming) < 2:
            require(len(arrivals) == 1, "a merge joins tokens", hop)
        else:
            self.check_inclusive_join(hop, arrivals, others())

    def check_sub_process(self, scope: Node, hop: Hop, arrival: Hop, others: list[Hop]) -> None:
        if arrival.kind is not HopKind.LEAVE:
            is_skipped = hop.kind is HopKind.FLOW and has_start(self.process, scope.id)
            require(not is_skipped, "a sub-process is skipped", hop)
            return
        require(hop.kind is not HopKind.ENTER, "a sub-process begins again by itself", hop)
        if scope.id not in self.crossed:
            inside = Area((scope.id,))
            is_busy = any(is_in(self.process, other, inside) for other in others)
            require(not is_busy, "a sub-process ends with tokens inside", hop)

    def check_inclusive_join(self, hop: Hop, arrivals: list[Hop], others: list[Hop]) -> None:
        """As in the BPMN standard, it waits for a token that can come only by an empty flow."""
        if not all(event.interrupting for event in self.process.attached.get(hop.source, ())):
            return  # it joined as its tokens came, and its own events may have added others since
        filled = {arrival.flow for arrival in arrivals}
        for other in others:
            if self.process.node[other.target].join is not Branching.XOR:
                continue  # two joins may wait for each other, and one then goes first
            if other.flow and self.process.flow[other.flow].stops:
                continue  # it has been round its endless loop, and goes no further
            incoming = self.process.incoming[hop.source]
            ways = {flow.id for flow in incoming if other.target in self.nodes_before(flow)}
            if ways and ways.isdisjoint(filled):
                around = (self.process.flow[flow] for flow in filled)
                is_same_way = any(other.target in self.nodes_before(f, True) for f in around)
                require(is_same_way, "a join does not wait for a branch", hop)

    def nodes_before(self, flow: Flow, by_any_way: bool = False) -> set[str]:
        """The nodes from which a token can get to a flow, without passing the join at its end."""
        if (flow.id, by_any_way) not in self.upstream:
            is_open = by_any_way or _is_plain(self.process, flow)
            found = self.upstream[flow.id, by_any_way] = {flow.source} if is_open else set()
            pending = list(found - {flow.target})
            while pending:
                new = set(_sources(self.process, pending.pop(), by_any_way)) - found - {flow.target}
                found |= new
                pending += new
        return self.upstream[flow.id, by_any_way]


def _sources(process: Process, name: str, by_any_way: bool) -> Iterator[str]:
    yield from (f.source for f in process.incoming[name] if by_any_way or _is_plain(process, f))
    if by_any_way:
        node = process.node[name]
        yield from (*node.attached_to, *(inner.id for inner in process.children.get(name, ())))
        if node.trigger is Trigger.LINK:
            yield from (other.id for other in process.nodes if other.jump == name)


def _is_plain(process: Process, flow: Flow) -> bool:
    source = process.node[flow.source]
    is_special = source.id in process.children or source.trigger or source.jump
    return not (is_special or flow.stops or flow.interrupts)


def has_start(process: Process, scope: str) -> bool:
    nodes = process.children[scope]
    return any(node.kind is NodeKind.START and process.outgoing[node.id] for node in nodes)


def crossed_scopes(process: Process) -> set[str]:
    """The scopes whose border a flow crosses, as UML allows. Tokens come and go there freely."""
    crossed: set[str] = set()
    for flow in process.flows:
        if process.node[flow.source].parent != process.node[flow.target].parent:
            crossed |= set(process.scopes(flow.source)) ^ set(process.scopes(flow.target))
    return crossed
