"""The warnings and hints of a process, each named in words and with its place on the diagram."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.diagnostics import Diagnostic
from ...core.model.geometry import Box
from ...core.model.process import GATEWAYS, Node, NodeKind, Process, label, one_line
from ..narration.phrases import flow_text, name_of


class Finding(NamedTuple):
    diagnostic: Diagnostic
    title: str
    elements: Sequence[str] = ()  # the ids of the nodes and flows that light up
    box: Box | None = None  # an area that is outlined: a lane, or a shape that was left out


def findings_of(process: Process, drawn: Process) -> list[Finding]:
    """`drawn` is the process as its diagram lays it out."""
    # A shape that was left out has no place in an automatic layout.
    is_as_in_file = any(node.box == drawn.node[node.id].box for node in process.nodes)
    return [_finding(drawn, found, is_as_in_file) for found in process.diagnostics]


def _finding(process: Process, found: Diagnostic, is_as_in_file: bool) -> Finding:
    element = found.element
    if left_out := found.left_out:
        ends = [end for end in left_out.ends if end in process.node]
        return Finding(found, left_out.name, ends, left_out.box if is_as_in_file else None)
    if element in process.flow:
        return Finding(found, flow_text(process, process.flow[element]), [element])
    if element in process.node:
        return Finding(found, _node_title(process.node[element]), [element])
    if element == process.id:
        return Finding(found, label(process))
    if lane := process.lane.get(element):
        return Finding(found, one_line(lane.name) or "Unnamed lane", box=lane.box)
    return Finding(found, found.code.replace("-", " ").capitalize())


def _node_title(node: Node) -> str:
    noun = (
        "gateway" if node.kind in GATEWAYS else "node" if node.kind is NodeKind.OBJECT else "event"
    )
    return name_of(node) or f"Unnamed {node.kind} {noun}"
