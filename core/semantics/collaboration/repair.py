"""Find the runs of joined pools, and stop following the messages that would cost a flow.

Drawings are careless: a pool ends without the reply for which another waits, or each waits for the
other. No complete run would then take the flows on that way. The message in the way is therefore
only mentioned, as it is when each pool is tested alone.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...diagnostics import Code, Diagnostic, Hint
from ...graphs import reachable
from ...model.geometry import Figure, FigureKind
from ...model.messages import pool_of
from ...model.naming import known_as
from ...model.process import Flow, Process, diagnostic, with_diagnostics
from ..reachability import Arcs, ExplosionError, ReachabilityGraph, reached, trimmed
from ..repair import Runnable, runnable, state_limit
from .moves import PoolMove
from .pools import pools_of, with_repairs
from .product import Product


class Collaboration(NamedTuple):
    """Joined pools that can run, with their runs."""

    process: Process  # repaired, and without the message flows that are only mentioned
    pools: list[Runnable]
    graph: ReachabilityGraph  # every complete run
    is_optional: bool  # a test need not start every pool
    arcs: Arcs  # of all runs in all orders, in which a stored test is sure to be found

    def product(
        self, graphs: Sequence[ReachabilityGraph], targets: Mapping[str, int], limit: int
    ) -> ReachabilityGraph:
        """Return the complete runs, where each pool has one of these graphs in place of its own."""
        pools = [(graph, run.net) for graph, run in zip(graphs, self.pools, strict=True)]
        product = Product(self.process, pools, self.is_optional, targets)
        return reached(trimmed(product.graph(limit)))


class _Trial(NamedTuple):
    """The runs that follow only some of the messages."""

    graph: ReachabilityGraph
    is_optional: bool
    lost: int  # how many of the pools' own flows no complete run takes
    awaited: set[str]  # the messages for which a run waits for ever


Runs = Runnable | Collaboration


def runs_of(process: Process) -> Runs:
    """Return any process with its runs, after the repairs that it needs."""
    return _runnable_pools(process) if process.pools else runnable(process)


def _runnable_pools(process: Process) -> Collaboration:
    while True:
        pools = [runnable(pool) for pool in pools_of(process)]
        repaired = with_repairs(process, [run.process for run in pools])
        trial = _trial(repaired, pools, ())
        if trial is None:
            reasons = _too_many(repaired)
        elif trial.lost:
            reasons = _in_the_way(repaired, pools, trial)
        else:
            reasons = _never_received(repaired, trial.graph)
        if not reasons:
            assert trial, "pools that exchange no message run one after another"
            graphs = [(run.graph, run.net) for run in pools]
            every = Product(repaired, graphs, is_optional=True, is_reduced=False)
            return Collaboration(repaired, pools, trial.graph, trial.is_optional, every.arcs)
        process = with_diagnostics(_without(process, reasons), list(reasons.values()))


def _without(process: Process, messages: Collection[str]) -> Process:
    """Return a process that has some of its message flows only in its picture."""
    gone = [flow for flow in process.messages if flow.id in messages and flow.points]
    drawn = [Figure(FigureKind.MESSAGE_FLOW, f.name, None, f.points, f.label_box) for f in gone]
    flows = tuple(flow for flow in process.flows if flow.id not in messages)
    return replace(process, flows=flows, figures=(*process.figures, *drawn))


def _product(process: Process, pools: Sequence[Runnable], is_optional: bool) -> Product:
    return Product(process, [(run.graph, run.net) for run in pools], is_optional)


def _limit(pools: Sequence[Runnable]) -> int:
    return state_limit(sum(len(run.graph.arcs) for run in pools))


def _trial(process: Process, pools: Sequence[Runnable], ignored: Collection[str]) -> _Trial | None:
    """Return None if the runs are too many. Pools stay unstarted only if that saves a flow."""
    own = set[str]().union(*(run.graph.flows for run in pools))
    best = None
    for is_optional in (False, True):
        product = _product(_without(process, ignored), pools, is_optional)
        try:
            graph = reached(trimmed(product.graph(_limit(pools))))
        except ExplosionError:
            break
        waiting = (each for state in product.stuck for each in state.running)
        awaited = {flow.id for each in set(waiting) for flow in product.awaited(each)}
        trial = _Trial(graph, is_optional, len(own - graph.flows), awaited)
        if best is None or trial.lost < best.lost:
            best = trial
        if not best.lost:
            break
    return best


def _in_the_way(
    process: Process, pools: Sequence[Runnable], first: _Trial
) -> dict[str, Diagnostic]:
    """Choose few messages without which no flow is lost: greedily, and then each that must go."""
    ignored: list[str] = []
    trial, blocking = first, set(first.awaited)

    def lost_without(messages: Collection[str]) -> int:
        found = _trial(process, pools, messages)
        return found.lost if found else len(process.flows)

    while trial.lost and len(ignored) < len(process.messages):
        left = [flow.id for flow in process.messages if flow.id not in ignored]
        suspects = [name for name in left if name in trial.awaited] or left
        ignored.append(min(suspects, key=lambda name: lost_without([*ignored, name])))
        trial = _trial(process, pools, ignored) or trial
        blocking |= trial.awaited
    for name in list(ignored):
        if lost_without([other for other in ignored if other != name]) <= trial.lost:
            ignored.remove(name)
    is_stillborn = not first.graph.flows  # as when each pool is started by the other
    return {
        name: _reason(process, process.flow[name], is_stillborn or name in blocking)
        for name in ignored
    }


def _reason(process: Process, message: Flow, blocks: bool) -> Diagnostic:
    receiver, sender = known_as(process, message.target), known_as(process, message.source)
    if blocks:
        text = (
            f"the pools can block at {receiver}, as {sender} does not always send this message "
            "before. The tests only mention it. Send it on every way there, or add a timer."
        )
        return diagnostic(Code.MESSAGE_BLOCKS, message, text)
    text = (
        f"if the tests followed this message from {sender} to {receiver}, some flows would be in "
        "none of them. So they only mention it."
    )
    return diagnostic(Hint.MESSAGE_MENTIONED, message, text)


def _never_received(process: Process, graph: ReachabilityGraph) -> dict[str, Diagnostic]:
    received = {arc.move.receives for arc in graph.all_arcs() if isinstance(arc.move, PoolMove)}
    found = {}
    for message in process.messages:
        if message.id not in received:
            receiver = known_as(process, message.target)
            text = f"in no run does {receiver} receive this message, so the tests only mention it."
            found[message.id] = diagnostic(Hint.MESSAGE_MENTIONED, message, text)
    return found


def with_fewer_messages(process: Process) -> Process:
    """Return a joined process for which the runs are fewer."""
    reasons = _too_many(process)
    return with_diagnostics(_without(process, reasons), list(reasons.values()))


def _too_many(process: Process) -> dict[str, Diagnostic]:
    """Give up the later half of the messages."""
    text = "the pools have too many runs to follow this message, so the tests only mention it."
    later = process.messages[len(process.messages) // 2 :]
    return {message.id: diagnostic(Hint.MESSAGE_MENTIONED, message, text) for message in later}


def deadlocks(process: Process) -> list[Diagnostic]:
    """Warn of the pools of a joined process that can wait for each other for ever."""
    pools = [runnable(pool) for pool in pools_of(process)]
    product = _product(process, pools, is_optional=False)
    try:
        product.graph(_limit(pools))
    except ExplosionError:
        return []
    found: dict[frozenset[str], Diagnostic] = {}
    for state in product.stuck:
        for cycle in _cycles(process, [m for each in state.running for m in product.awaited(each)]):
            found.setdefault(
                frozenset(pool_of(process, m.target) for m in cycle), _deadlock(process, cycle)
            )
    return list(found.values())


def _cycles(process: Process, awaited: Sequence[Flow]) -> Iterator[list[Flow]]:
    """Yield the awaited messages whose senders are, in the end, waiting for their receivers.

    A sender counts only if its pool could still get to it.
    """
    waiting = {pool_of(process, message.target): message.target for message in awaited}
    held_up: dict[str, list[Flow]] = {}
    for message in awaited:
        at = waiting.get(pool_of(process, message.source))
        if at and message.source in reachable([at], process.onward):
            held_up.setdefault(pool_of(process, message.target), []).append(message)

    def senders(pool: str) -> list[str]:
        return [pool_of(process, message.source) for message in held_up.get(pool, ())]

    if pools := [pool for pool in held_up if pool in reachable(senders(pool), senders)]:
        yield [held_up[pool][0] for pool in pools]


def _deadlock(process: Process, cycle: Sequence[Flow]) -> Diagnostic:
    def place(node: str) -> str:
        return f'"{process.lane[pool_of(process, node)].name}" at {known_as(process, node)}'

    places = " and ".join(place(message.target) for message in cycle)
    text = f"these pools can wait for each other for ever: {places}. Let one of them send first."
    return diagnostic(Code.POOLS_DEADLOCK, process.node[cycle[0].target], text)
