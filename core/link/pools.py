"""Join the pools that exchange messages into one process, for a run from end to end.

Each pool becomes a lane that holds its own lanes, and each message flow between two of their nodes
a flow. `collaboration/` then runs the pools side by side.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations

from ..diagnostics import Diagnostic, Hint
from ..graphs import reachable
from ..model.execution import MessageFlow, Vendor
from ..model.geometry import Box, Figure, FigureKind, enclosing
from ..model.messages import can_receive
from ..model.process import Flow, Lane, Node, Process, diagnostic, label, with_diagnostics


def joined(processes: Sequence[Process]) -> list[Process]:
    """Return some processes, with each collaboration as one, in the place of its first pool."""
    return [join([processes[at] for at in group]) for group in collaborations(processes)]


def collaborations(processes: Sequence[Process]) -> list[list[int]]:
    """Group the positions of processes by the message flows between their nodes.

    A process that is to run on an engine stays alone, as a test there starts only one.
    """
    position = {(p.source, p.id): at for at, p in enumerate(processes) if not p.engine}
    partners: dict[int, list[int]] = {at: [] for at in range(len(processes))}
    for at in position.values():
        for message in (m for node in processes[at].nodes for m in node.sends):
            other = position.get((processes[at].source, message.target.process), at)
            if other != at and _is_between(message, processes[at], processes[other]):
                partners[at].append(other)
                partners[other].append(at)
    groups: list[list[int]] = []
    grouped: set[int] = set()
    for at in partners:
        if at not in grouped:
            group = sorted(reachable([at], partners.__getitem__))
            grouped.update(group)
            is_distinct = _have_distinct_ids([processes[each] for each in group])
            groups += [group] if is_distinct else [[each] for each in group]
    return sorted(groups)


def _is_between(message: MessageFlow, sender: Process, receiver: Process) -> bool:
    """Whether both ends of a message flow are nodes that know of it."""
    target = receiver.node.get(message.target.node)
    if target is None or message.source.node not in sender.node:
        return False
    return any((m.source, m.target) == (message.source, message.target) for m in target.awaits)


def _have_distinct_ids(pools: Sequence[Process]) -> bool:
    if len(pools) == 1:
        return True
    ids = [name for pool in pools for name in {pool.id, *pool.node, *pool.flow, *pool.lane}]
    return len(ids) == len(set(ids))


def join(pools: Sequence[Process]) -> Process:
    """Return one process for the pools of a collaboration. A single pool stays as it is."""
    first, *others = pools
    if not others:
        return _with_hint_if_apart(first)
    messages, hints = _message_flows(pools)
    names = [label(pool) for pool in pools]
    process = replace(
        first,
        id="+".join(pool.id for pool in pools),
        name=f"{', '.join(names[:-1])} and {names[-1]}",
        title="",
        aliases=(),
        pools=tuple(pool.id for pool in pools),
        nodes=tuple(_in_pool(node, pool) for pool in pools for node in pool.nodes),
        flows=(*(flow for pool in pools for flow in pool.flows), *messages),
        lanes=tuple(chain.from_iterable(map(_lanes, pools))),
        documentation="\n\n".join(dict.fromkeys(p.documentation for p in pools if p.documentation)),
        executable=all(pool.executable for pool in pools),
        priority=None,
        traces=(),
        wiring=(),
        **{
            name: tuple(dict.fromkeys(each for pool in pools for each in getattr(pool, name)))
            for name in ("diagnostics", "notes", "product_requirements", "match_rows")
        },  # type: ignore[arg-type]
    )
    return with_diagnostics(_with_picture(process, pools), hints)


def _with_hint_if_apart(pool: Process) -> Process:
    ends = [m.target for node in pool.nodes for m in node.sends]
    if pool.engine is Vendor.NONE or not any(end.node and end.process != pool.id for end in ends):
        return pool
    message = "on an engine, each pool is tested by itself, and the test sends its messages."
    return with_diagnostics(pool, [Diagnostic(Hint.NOT_SUPPORTED, pool.id, message)])


def _in_pool(node: Node, pool: Process) -> Node:
    lane = node.lane or ("" if node.parent else pool.id)
    return replace(node, process=node.process or pool.id, lane=lane)


def _lanes(pool: Process) -> Iterator[Lane]:
    """The pool as a lane, which takes over its marks, and then its own lanes."""
    frames = [each for each in pool.figures if each.kind is FigureKind.POOL and each.box]
    centres = [node.box.centre for node in pool.children.get("", ()) if node.box][:1]
    around = [f.box for f in frames if f.box and any(map(f.box.holds, centres))]
    box = around[0] if around else None
    yield Lane(pool.id, label(pool), priority=pool.priority, box=box, traces=pool.traces)
    yield from (replace(lane, parent=lane.parent or pool.id) for lane in pool.lanes)


def _message_flows(pools: Sequence[Process]) -> tuple[list[Flow], list[Diagnostic]]:
    """Return a flow for each message that tests can follow, and a hint for each other one."""
    taken = {name for pool in pools for name in (*pool.node, *pool.flow)}
    flows, hints = [], []
    for message, receiver in _between_nodes(pools):
        source, target = message.source.node, receiver.node[message.target.node]
        if not can_receive(receiver, target):
            text = (
                "a message is followed only to a task or to an event that waits for it, "
                "so the tests just mention the one that comes here."
            )
            hints.append(diagnostic(Hint.NOT_SUPPORTED, target, text))
            continue
        name = message.id or f"{source}>{target.id}"
        while name in taken:
            name += "'"
        taken.add(name)
        flow = Flow(name, source, target.id, message.name, is_message=True, line=message.line)
        flows.append(replace(flow, points=message.points, label_box=message.label_box))
    return flows, hints


def _between_nodes(pools: Sequence[Process]) -> Iterator[tuple[MessageFlow, Process]]:
    """Yield each message from a node of one pool to a node of another, with that other pool."""
    by_id = {pool.id: pool for pool in pools}
    for pool in pools:
        for message in (each for node in pool.nodes for each in node.sends):
            other = by_id.get(message.target.process, pool)
            if other is not pool and _is_between(message, pool, other):
                yield message, other


def _with_picture(process: Process, pools: Sequence[Process]) -> Process:
    """Keep only the figures that the process has no element for.

    Pools from several drawings would lie on top of each other, so those lose their layout.
    """
    outlines = [_outline(pool) for pool in pools]
    if any(a and b and a.overlaps(b) for a, b in combinations(outlines, 2)):
        return replace(
            process,
            nodes=tuple(replace(node, box=None, label_box=None) for node in process.nodes),
            flows=tuple(replace(flow, points=(), label_box=None) for flow in process.flows),
            lanes=tuple(replace(lane, box=None) for lane in process.lanes),
            figures=(),
            neighbours=(),
        )
    own = {lane.box for lane in process.lanes} | {flow.points for flow in process.flows}

    def is_own(figure: Figure) -> bool:
        return (figure.box or figure.points) in own

    figures = dict.fromkeys(f for pool in pools for f in pool.figures if not is_own(f))
    neighbours = {n.id: n for pool in pools for n in pool.neighbours if n.id not in process.node}
    return replace(process, figures=tuple(figures), neighbours=tuple(neighbours.values()))


def _outline(pool: Process) -> Box | None:
    boxes = [node.box for node in pool.children.get("", ()) if node.box]
    return enclosing(boxes) if boxes else None
