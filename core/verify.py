"""Check a test against the Process alone, with none of the code that found it.

A test's events say which token went where. The checker follows them: each hop must exist in the
model, each join and split must take the right flows, and every token must be accounted for.
"""

from collections.abc import Iterator, Sequence

from .conditions import Value, holds
from .errors import VerificationError
from .graphs import reachable
from .model import Branches, Flow, Kind, Node, Process, Trigger
from .net import Hop, Way
from .rules import Constraint, visits
from .suite import Event, Requirement, Test


def _require(is_true: object, problem: str, hop: Hop | None = None) -> None:
    if not is_true:
        raise VerificationError(f"{problem} at {hop.flow or hop.source}" if hop else problem)


def verify_run(process: Process, test: Test) -> None:
    flows = tuple([event.hop.flow for event in test.events if event.hop.flow])
    _require(flows == test.edges, "its steps are not the flows of its run")
    events = test.events
    resting: dict[int, str] = {}  # the tokens that have arrived and not moved on, by event
    firings: dict[tuple[int, ...], list[Hop]] = {}  # the hops that each arrival gave
    ended: set[tuple[int, ...]] = set()  # the firings that were cut short
    unfinished: dict[tuple[int, ...], None] = {}
    for index, (hop, after) in enumerate(events):
        _require(_exists(process, hop), "it makes a move that the model does not have", hop)
        _require(after not in ended, "a token moves on after it was ended", hop)
        if after not in firings:
            for token in after:
                _require(resting.pop(token, None) == hop.source, "no token is there", hop)
            _require(after or index == 0, "it starts twice", hop)
            if hop.source and (
                resting
                or len(after) > 1
                or hop.source in process.children
                or process.node[hop.source].join is Branches.ALL
            ):
                _check_join(process, hop, [events[token].hop for token in after], events, resting)
            firings[after] = []
        firings[after].append(hop)
        unfinished[after] = None
        if _is_finished(process, firings[after]):
            del unfinished[after]
        if area := _interrupted(process, hop):
            for token in [t for t in resting if _is_in(process, events[t].hop, area)]:
                del resting[token]
            for other in [k for k in unfinished if k and _is_in(process, events[k[0]].hop, area)]:
                ended.add(other)
                del unfinished[other]
        if hop.way is not Way.END:
            resting[index] = hop.target
    _require(not resting, f"tokens are left at {sorted(resting.values())}")
    for after in unfinished:
        _require(False, "a split does not take the right branches", firings[after][0])


def _exists(process: Process, hop: Hop) -> bool:
    if hop.way is Way.FLOW:
        flow = process.flow[hop.flow]
        return flow.source == hop.source and flow.target == hop.target
    if hop.way in (Way.START, Way.ENTER):
        return process.node[hop.target].parent == hop.source
    source = process.node[hop.source]
    if hop.way in (Way.END, Way.LEAVE):
        is_uncaught = source.trigger is Trigger.ERROR and hop.way is Way.END
        is_stop = any(flow.stops for flow in process.incoming[source.id])
        is_last = source.kind is Kind.END or is_stop or not process.outgoing[source.id]
        return is_last and (source.parent == hop.target or is_uncaught)
    if hop.way is Way.JUMP:
        return source.jump == hop.target
    event = process.node[hop.target]
    if not (event.hosts or (event.parent and process.node[event.parent].on_event)):
        return False
    watched = event.hosts or (process.node[event.parent].parent,)
    is_near = not {source.id, *process.scopes(source.id)}.isdisjoint(watched)
    matches = source.trigger is event.trigger and (
        source.code == event.code or not source.code or not event.code
    )
    return is_near and (hop.way is Way.EVENT or matches)


def _check_join(
    process: Process, hop: Hop, arrived: list[Hop], events: Sequence[Event], resting: dict[int, str]
) -> None:
    node = process.node[hop.source]
    incoming = process.incoming[node.id]
    if arrived[0].way is Way.LEAVE or hop.way is Way.ENTER:
        is_busy = any(_is_in(process, events[token].hop, (node.id,), True) for token in resting)
        _require(hop.way is Way.ENTER or not is_busy, "a sub-process ends with tokens inside", hop)
    if arrived[0].way is not Way.FLOW or process.flow[arrived[0].flow].stops:
        return
    if node.join is Branches.ALL:
        expected = sorted(flow.id for flow in incoming)
        _require(sorted(h.flow for h in arrived) == expected, "a join lacks a branch", hop)
    elif node.join is Branches.ONE or len(incoming) < 2:
        is_abrupt = node.kind in (Kind.END, Kind.THROW) and node.trigger
        _require(len(arrived) == 1 or is_abrupt, "a merge joins tokens", hop)
    else:
        coming = reachable([node.id], lambda other: _plainly_before(process, other))
        late = [
            token
            for token, at in resting.items()
            if at in coming and at != node.id and process.node[at].join is Branches.ONE
            if not any(flow.stops for flow in process.incoming[at])
        ]
        _require(not late, "a join does not wait for a branch", hop)


def _plainly_before(process: Process, node: str) -> Iterator[str]:
    for flow in process.incoming[node]:
        source = process.node[flow.source]
        is_plain = source.id not in process.children and source.trigger is Trigger.NONE
        if is_plain and not flow.stops and not flow.interrupts:
            yield source.id


def _is_finished(process: Process, hops: list[Hop]) -> bool:
    """Whether these hops are all that one token at their source has to give."""
    if len(hops) == 1 and hops[0].flow and process.node[hops[0].source].split is Branches.ONE:
        return True
    own = [
        h
        for h in hops
        if h.way not in (Way.EVENT, Way.CATCH) or process.node[h.target].interrupting
    ]
    if not own:
        return False
    if own[0].way in (Way.START, Way.ENTER):
        starts = [hop for hop in own if process.node[hop.target].kind is Kind.START]
        is_ad_hoc = own[0].source and process.node[own[0].source].ad_hoc
        return (
            bool(is_ad_hoc) or len(own) == 1 or not any(process.outgoing[h.target] for h in starts)
        )
    node = process.node[own[0].source]
    if own[0].way is not Way.FLOW or node.split is Branches.ONE:
        return len(own) == 1
    taken = {hop.flow for hop in own}
    outgoing = process.outgoing[node.id]
    if len(taken) < len(own) or "" in taken:
        return False
    if node.split is Branches.ALL:
        return len(taken) == len(outgoing)
    return len(taken) == 1 or not any(process.flow[flow].default for flow in taken)


def _interrupted(process: Process, hop: Hop) -> tuple[str, ...]:
    """The nodes and scopes whose other tokens a hop ends."""
    if hop.way is Way.FLOW:
        return process.flow[hop.flow].interrupts
    if hop.way in (Way.EVENT, Way.CATCH) and process.node[hop.target].interrupting:
        event = process.node[hop.target]
        if not event.hosts:
            return ("inside " + process.node[event.parent].parent,)
        if len(event.hosts) > 1:
            return event.hosts
        return ("inside " + event.hosts[0],) if hop.way is Way.CATCH else ()
    if hop.way in (Way.END, Way.LEAVE):
        source = process.node[hop.source]
        is_abrupt = source.trigger in (Trigger.TERMINATE, Trigger.CANCEL, Trigger.ERROR)
        return ("inside " + hop.target,) if source.kind is Kind.END and is_abrupt else ()
    return ()


def _is_in(process: Process, arrival: Hop, area: tuple[str, ...], strictly: bool = False) -> bool:
    """Whether the token that a hop brought is at one of these nodes or inside one of these scopes."""
    scopes = [
        *process.scopes(arrival.target),
        *([arrival.target] if arrival.way is Way.LEAVE else []),
    ]
    if arrival.target in area and not strictly:
        return True
    return any(scope in area or "inside " + scope in area for scope in scopes)


class Coverage:
    """Which requirements a test covers: those that a token and its descendants travel."""

    def __init__(self, requirements: Sequence[Requirement]) -> None:
        self.nodes = {r.node: number for number, r in enumerate(requirements) if r.node}
        self.prefix: dict[tuple[int, str], int] = {}
        self.whole: dict[int, int] = {}
        for number, requirement in enumerate(requirements):
            prefix = 0
            for edge in requirement.edges:
                prefix = self.prefix.setdefault((prefix, edge), len(self.prefix) + 1)
            self.whole[prefix] = number

    def of(self, events: Sequence[Event]) -> tuple[int, ...]:
        begun: list[list[int]] = []
        prefix = self.prefix
        for hop, after in events:
            before = (
                begun[after[0]] if len(after) == 1 else list({p for a in after for p in begun[a]})
            )
            if hop.flow:
                before = [p for old in (0, *before) if (p := prefix.get((old, hop.flow)))]
            begun.append(before)
        found = {self.whole[p] for prefixes in begun for p in prefixes if p in self.whole}
        if self.nodes:
            found.update(self.nodes[hop.target] for hop, _ in events if hop.target in self.nodes)
        return tuple(sorted(found))


def verify_data(process: Process, test: Test) -> None:
    """No guard may say no to the values that are in force when its flow is decided."""
    changes = {data.step: data.values for data in test.data}
    values: dict[str, Value] = {}
    step = 0
    for hop, _ in test.events:
        if hop.flow:
            values |= changes.get(step, {})
            step += 1
            node, flow = process.node[hop.source], process.flow[hop.flow]
            for other, wanted in _deciding(node, flow, process.outgoing[node.id]):
                if other.condition is not None:
                    result = holds(other.condition, values)
                    _require(result in (wanted, None), f"its data contradicts {other.id}", hop)


def _deciding(node: Node, taken: Flow, flows: list[Flow]) -> Iterator[tuple[Flow, bool]]:
    for flow in flows if node.split is not Branches.ALL else ():
        if flow is taken and not flow.default:
            yield flow, True
            return
        if not flow.default and (taken.default or node.split is Branches.ONE):
            yield flow, False


def verify_rules(test: Test, constraints: Sequence[Constraint], max_steps: int | None) -> None:
    _require(max_steps is None or len(test.edges) <= max_steps, "it is too long")
    for constraint in constraints:
        first, second = (
            any(visits(hop, element) for hop, _ in test.events) for element in constraint[:2]
        )
        _require(not first or second == constraint.requires, f"it breaks the rule {constraint}")
