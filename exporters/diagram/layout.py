"""Give every node a box and every flow a line: the modeller's own, Graphviz's or a grid's."""

import math
from collections import Counter
from dataclasses import replace

from ...core.model.geometry import Box, Point
from ...core.model.process import Flow, Process
from .graphviz import Placement, is_installed, lane_key, place
from .grid import in_grid
from .partners import with_partners
from .sizes import drawn_boxes

MAX_GRAPHVIZ_FLOWS = 600  # beyond this dot takes many seconds, and a plain grid has to do
MIN_SHARE_DRAWN = 0.7  # a file that draws fewer of its top-level nodes is laid out afresh


def laid_out(process: Process) -> Process:
    drawn = {node.id for node in process.nodes if node.box}
    top = [node for node in process.nodes if not node.parent]
    if sum(node.id in drawn for node in top) < MIN_SHARE_DRAWN * len(top):
        process, drawn = _undrawn(process), set()
    if len(drawn) < len(process.nodes):
        process = _completed(process, drawn)
    flows = tuple(_routed(process, flow) for flow in process.flows)
    return with_partners(replace(process, flows=flows))


def _undrawn(process: Process) -> Process:
    nodes = [
        replace(n, box=None, label_box=None) if n.box or n.label_box else n for n in process.nodes
    ]
    flows = [
        replace(f, points=(), label_box=None) if f.points or f.label_box else f
        for f in process.flows
    ]
    return replace(
        process,
        nodes=tuple(nodes),
        flows=tuple(flows),
        lanes=tuple(replace(lane, box=None) for lane in process.lanes),
        figures=(),
        neighbours=(),
    )


def _completed(process: Process, drawn: set[str]) -> Process:
    """Lay out the nodes that the file does not draw, below those that it does."""
    placement = _below_the_drawn(process, _placed(process, drawn))
    boxes = _node_boxes(process, placement)
    flows = []
    for flow in process.flows:
        if flow.source in drawn and flow.target in drawn:
            flows.append(flow)
        else:
            points = tuple(placement.lines.get(flow.id, ()))
            flows.append(replace(flow, points=points, label_box=placement.labels.get(flow.id)))
    lanes = [
        replace(lane, box=lane.box or placement.boxes.get(lane_key(lane.id)))
        for lane in process.lanes
    ]
    nodes = [replace(node, box=boxes[node.id]) for node in process.nodes]
    return replace(process, nodes=tuple(nodes), flows=tuple(flows), lanes=tuple(lanes))


def _placed(process: Process, drawn: set[str]) -> Placement:
    """Places for the nodes that are not drawn, except for boundary events."""
    nodes = [node for node in process.nodes if node.id not in drawn and not node.attached_to]
    flows = [flow for flow in process.flows if flow.source not in drawn]
    if max(len(nodes), len(flows)) > MAX_GRAPHVIZ_FLOWS or not is_installed():
        return in_grid(process, nodes)
    return place(process, nodes, with_lanes=not drawn)


def _below_the_drawn(process: Process, placement: Placement) -> Placement:
    drawn = drawn_boxes(process)
    dx = min((box.x for box in drawn), default=0)
    dy = max((box.y + box.height + 60 for box in drawn), default=0)

    def moved(boxes: dict[str, Box]) -> dict[str, Box]:
        return {key: box._replace(x=box.x + dx, y=box.y + dy) for key, box in boxes.items()}

    lines = {key: [(x + dx, y + dy) for x, y in line] for key, line in placement.lines.items()}
    return Placement(moved(placement.boxes), moved(placement.labels), lines)


def _node_boxes(process: Process, placement: Placement) -> dict[str, Box | None]:
    """A boundary event sits where its flow leaves the host, or else on the host's lower edge."""
    boxes = {node.id: node.box or placement.boxes.get(node.id) for node in process.nodes}
    events_on = Counter[str]()
    for node in process.nodes:
        if boxes[node.id]:
            continue
        host = boxes[node.attached_to[0]]
        if not host:
            continue
        events_on[node.attached_to[0]] += 1
        routed = [flow for flow in process.outgoing[node.id] if flow.id in placement.lines]
        if routed:
            x, y = placement.lines[routed[0].id][0]
        else:
            x, y = (
                host.x + host.width - 34 * events_on[node.attached_to[0]] + 12,
                host.y + host.height,
            )
        boxes[node.id] = Box(x - 14, y - 14, 28, 28)
    return boxes


def _routed(process: Process, flow: Flow) -> Flow:
    """Some tools give no line, or one from centre to centre, whose arrow the shape would hide."""
    source, target = process.node[flow.source].box, process.node[flow.target].box
    assert source
    assert target
    points = list(flow.points)
    if len(points) < 2:
        x, _ = source.centre
        loop = [(x - 15, source.y - 25), (x + 15, source.y - 25)] if source == target else []
        points = [source.centre, *loop, target.centre]
    points[0] = _on_border(source, points[0], towards=points[1])
    points[-1] = _on_border(target, points[-1], towards=points[-2])
    return flow if tuple(points) == flow.points else replace(flow, points=tuple(points))


def _on_border(box: Box, end: Point, towards: Point) -> Point:
    """Move the end of a line from the middle of a shape to where the line leaves the shape."""
    x, y = box.centre
    if abs(end[0] - x) >= box.width / 4 or abs(end[1] - y) >= box.height / 4:
        return end
    is_rectangle = abs(box.width - box.height) > 12  # all other shapes count as round
    # A line leaves a rectangle at a right angle if it can.
    if is_rectangle and abs(towards[0] - x) < box.width / 2 - 4:
        x = towards[0]
    elif is_rectangle and abs(towards[1] - y) < box.height / 2 - 4:
        y = towards[1]
    dx, dy = towards[0] - x, towards[1] - y
    across, down = abs(dx) / (box.width / 2), abs(dy) / (box.height / 2)
    radii = max(across, down) if is_rectangle else math.hypot(across, down)
    return (x + dx / radii, y + dy / radii) if radii > 1 else towards
