"""Pools and message flows for a model that has the messages, but no drawing of them."""

from dataclasses import replace

from ...core.model.execution import MessageEnd
from ...core.model.geometry import Box, Figure, FigureKind, Point, enclosing
from ...core.model.process import Process
from .sizes import drawn_boxes

HEIGHT, GAP = 50, 70  # of a pool, and between two


def with_partners(process: Process) -> Process:
    """Each other party becomes an empty pool, below and above the process in turn."""
    if any(figure.kind is FigureKind.MESSAGE_FLOW for figure in process.figures):
        return process
    pools = {lane.name: lane.box for lane in process.lanes if lane.box}
    pools |= {f.name: f.box for f in process.figures if f.box and f.kind is FigureKind.POOL}
    added: list[Figure] = []

    def box_of(end: MessageEnd) -> Box | None:
        if end.process in (process.id, *process.pools) and end.node in process.node:
            return process.node[end.node].box
        if end.party and end.party not in pools:
            pools[end.party] = _pool(enclosing(drawn_boxes(process)), len(added))
            added.append(Figure(FigureKind.POOL, end.party, pools[end.party]))
        return pools.get(end.party) if end.party else None

    lines = []
    messages = (m for node in process.nodes for m in node.sends + node.awaits)
    drawn = {(flow.source, flow.target) for flow in process.messages}
    for message in dict.fromkeys(replace(m, sender="") for m in messages):
        if (message.source.node, message.target.node) in drawn:
            continue
        source, target = box_of(message.source), box_of(message.target)
        if source and target:
            points = _between(source, target)
            lines.append(Figure(FigureKind.MESSAGE_FLOW, message.name, points=points))
    return replace(process, figures=(*process.figures, *added, *lines)) if lines else process


def _between(source: Box, target: Box) -> tuple[Point, Point]:
    """Down or up. A reply gets a line of its own, beside the message."""
    is_down = target.centre[1] > source.centre[1]
    shift = -6 if is_down else 6
    from_x, to_x = source.centre[0] + shift, target.centre[0] + shift
    if target.x < from_x < target.x + target.width and target.width > source.width:
        to_x = from_x
    elif source.x < to_x < source.x + source.width:
        from_x = to_x
    if is_down:
        return (from_x, source.y + source.height), (to_x, target.y)
    return (from_x, source.y), (to_x, target.y + target.height)


def _pool(drawing: Box, number: int) -> Box:
    distance = GAP + number // 2 * (HEIGHT + GAP)
    top = drawing.y - distance - HEIGHT if number % 2 else drawing.y + drawing.height + distance
    return Box(drawing.x, top, drawing.width, HEIGHT)
