"""Have Graphviz's dot place nodes and route flows.

Graphviz gets sizes and numbers, never text, so that the result depends on no font.
"""

from dataclasses import dataclass, field
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

from ...core.model.geometry import Box, Point
from ...core.model.process import GATEWAYS, Flow, Node, Notation, Process
from .sizes import Size, label_size, node_size
from .style import flow_label

POINTS_PER_INCH = 72
SEGMENTS_PER_CURVE = 8


@dataclass(frozen=True)
class Placement:
    boxes: dict[str, Box]  # by node id, and by `lane_key`
    labels: dict[str, Box] = field(default_factory=dict)  # by flow id
    lines: dict[str, list[Point]] = field(default_factory=dict)  # by flow id


def is_installed() -> bool:
    """pygraphviz comes with priopath only on the platforms for which it has a wheel."""
    return find_spec("pygraphviz") is not None


def lane_key(lane: str) -> str:
    return f"lane {lane}"


def place(process: Process, nodes: list[Node], with_lanes: bool) -> Placement:
    """Place these nodes of the process, and the flows between them."""
    graph = _Graph(process, nodes, with_lanes)
    for node in nodes:
        graph.add_node(node)
    for number, flow in enumerate(process.flows):
        graph.add_flow(flow, key=f"e{number}")
    graph.dot.layout("dot")
    return _read_placement(graph)


class _Graph:
    """A Graphviz graph under construction. Lanes and sub-processes become clusters."""

    def __init__(self, process: Process, nodes: list[Node], with_lanes: bool) -> None:
        import pygraphviz

        self.process = process
        self.with_lanes = with_lanes
        self.names = {node.id: f"n{number}" for number, node in enumerate(nodes)}
        self.clusters: dict[str, Any] = {}
        self.edges: dict[str, tuple[str, str, str]] = {}  # tail, head and key, by flow id
        self.dot = pygraphviz.AGraph(
            strict=False,
            directed=True,
            compound="true",
            newrank="true",
            ranksep="0.4",
            nodesep="0.45",
        )
        self.dot.graph_attr.update(rankdir="TB" if process.notation is not Notation.BPMN else "LR")
        self.dot.node_attr.update(shape="box", fixedsize="true", label="")
        self.dot.edge_attr.update(arrowhead="none")

    def members(self, node_id: str) -> list[str]:
        """The nodes to place inside a sub-process. A node that has some is a cluster."""
        children = self.process.children.get(node_id, ())
        return [
            child.id
            for child in children
            if child.id in self.names and not child.triggered_by_event
        ]

    def add_node(self, node: Node) -> None:
        if self.members(node.id):
            return
        name = self.names[node.id]
        width, height = node_size(self.process, node)
        shape = "box"
        if width == height:
            shape = "diamond" if node.kind in GATEWAYS else "ellipse"
        self._graph_around(node).add_node(
            name, width=width / POINTS_PER_INCH, height=height / POINTS_PER_INCH, shape=shape
        )
        if node.name and node.kind in GATEWAYS and self.process.notation is not Notation.BPMN:
            # A decision's name is drawn to its right. A labelled loop makes dot leave room there.
            self.dot.add_edge(name, name, label=_blank_label(node.name))

    def add_flow(self, flow: Flow, key: str) -> None:
        hosts = self.process.node[flow.source].attached_to
        source = hosts[0] if hosts else flow.source  # a boundary event is put on its host later
        target = flow.target
        if source not in self.names or target not in self.names:
            return
        settings = {}
        if self._ends_at_border(source, target):
            settings["ltail"] = self.clusters[source].name
        if self._ends_at_border(target, source):
            settings["lhead"] = self.clusters[target].name
        if settings or hosts:  # room for the border, or for the event on it
            settings["minlen"] = "2"
        if text := flow_label(flow):
            settings["label"] = _blank_label(text)
        tail, head = self._anchor(source, is_tail=True), self._anchor(target, is_tail=False)
        self.dot.add_edge(tail, head, key=key, **settings)
        self.edges[flow.id] = tail, head, key

    def _ends_at_border(self, end: str, other: str) -> bool:
        """Whether `end` is a cluster, and neither end of the flow lies inside the other."""
        scopes = {*self.process.scopes(end), *self.process.scopes(other)}
        return bool(self.members(end)) and end != other and not {end, other} & scopes

    def _anchor(self, node_id: str, is_tail: bool) -> str:
        """An edge cannot end at a cluster, so it aims at the first or last node inside."""
        flows = self.process.outgoing if is_tail else self.process.incoming
        while members := self.members(node_id):
            node_id = min(members, key=lambda member: bool(flows[member]))
        return self.names[node_id]

    def _graph_around(self, node: Node) -> Any:
        if node.parent in self.names:
            return self._cluster(node.parent, self._graph_around(self.process.node[node.parent]))
        if node.parent:  # the file draws the sub-process, but not its content
            return self._cluster(f"inside {node.parent}", self.dot)
        if self.with_lanes and node.lane in self.process.lane:
            return self._cluster(lane_key(node.lane), self.dot)
        return self.dot

    def _cluster(self, key: str, parent: Any) -> Any:
        if key not in self.clusters:
            name = f"cluster{len(self.clusters)}"
            margin = (
                "30" if self.process.notation is not Notation.BPMN else "44"
            )  # a pool has a title band
            self.clusters[key] = parent.add_subgraph(name=name, margin=margin)
        return self.clusters[key]


def _blank_label(text: str) -> str:
    """An empty Graphviz label of the text's size."""
    width, height = label_size(text)
    cell = f'<td fixedsize="true" width="{width:.0f}" height="{height:.0f}"></td>'
    return f'<<table border="0" cellpadding="0"><tr>{cell}</tr></table>>'


def _read_placement(graph: _Graph) -> Placement:
    """In Graphviz y grows upward, and in a drawing downward."""
    process, placement = graph.process, Placement({})
    top = _numbers(graph.dot.graph_attr["bb"])[3]

    def box_around(centre: str, size: Size) -> Box:
        x, y = _numbers(centre)
        return Box(x - size[0] / 2, top - y - size[1] / 2, *size)

    for node_id, name in graph.names.items():
        if not graph.members(node_id):
            size = node_size(process, process.node[node_id])
            placement.boxes[node_id] = box_around(graph.dot.get_node(name).attr["pos"], size)
    for key, cluster in graph.clusters.items():
        left, low, right, high = _numbers(cluster.graph_attr["bb"] or "0,0,1,1")
        placement.boxes[key] = Box(left, top - high, right - left, high - low)
    for flow_id, edge in graph.edges.items():
        found = graph.dot.get_edge(*edge).attr
        line = _straightened([(x, top - y) for x, y in _control_points(found["pos"] or "")])
        if len(line) > 1:
            placement.lines[flow_id] = line
        if found["lp"]:
            size = label_size(flow_label(process.flow[flow_id]))
            placement.labels[flow_id] = box_around(found["lp"], size)
    return placement


def _numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def _control_points(splines: str) -> list[list[float]]:
    """Those of an edge's first spline, without the arrow tips, which begin with "s" or "e"."""
    points = splines.split(";")[0].split()
    return [_numbers(point) for point in points if point[0] not in "se"]


def _straightened(controls: list[Point]) -> list[Point]:
    """A cubic spline as short straight lines."""
    points = controls[:1]
    for first in range(0, len(controls) - 3, 3):
        for step in range(1, SEGMENTS_PER_CURVE + 1):
            points.append(_on_curve(controls[first : first + 4], step / SEGMENTS_PER_CURVE))
    return points


def _on_curve(controls: list[Point], share: float) -> Point:
    """A point of a Bézier curve, by de Casteljau's construction."""
    while len(controls) > 1:
        controls = [
            (x + (u - x) * share, y + (v - y) * share) for (x, y), (u, v) in pairwise(controls)
        ]
    return controls[0]
