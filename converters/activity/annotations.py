"""The notes of one UML diagram, and the data that its steps read and write."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ...core.graphs import reachable
from ...core.model.behaviour import is_choice
from ...core.model.process import Process
from ..annotations import Access, Annotation, annotated, data_object
from .elements import STEPS, Diagram, Edge, Model, Role, Shape

# What tools, and UML itself, call a pin that its author did not name.
_STOCK_PIN = re.compile(
    r"((action|expansion|in|out|input|output|object|parameter|"
    r"pin|node|result|return|value|target|argument|list)[\W_]*)+\d*",
    re.I,
)


def with_annotations(draft: Process, view: Diagram, drawn: list[Edge], model: Model) -> Process:
    """`drawn` has all edges of the diagram, also those that only carry data."""
    shapes, edges = model.shapes, {edge.id: edge for edge in drawn}
    nodes, flows = {node.id for node in draft.nodes}, {flow.id for flow in draft.flows}

    def stand_ins(name: str) -> list[str]:
        """A pin's note goes to its action, and that of a flow of data to the flow's ends."""
        if name in edges and name not in flows:
            return [_action(end, shapes) for end in (edges[name].source, edges[name].target)]
        return [_action(name, shapes)]

    ends = [end for edge in drawn for end in (edge.source, edge.target)]
    described = [
        Annotation(shapes[name].documentation, (name,))
        for name in dict.fromkeys([*view.shapes, *ends, *(lane.id for lane in draft.lanes)])
        if name in shapes and name not in nodes
        if shapes[name].role in (Role.OBJECT, Role.PIN, Role.PARTITION, Role.REGION)
    ]
    annotations = [
        each._replace(targets=tuple(other for name in each.targets for other in stand_ins(name)))
        for each in (*view.annotations, *described)
    ]
    draft = replace(draft, documentation=view.documentation)
    return annotated(draft, annotations, _accesses(draft, drawn, shapes))


def _action(name: str, shapes: dict[str, Shape]) -> str:
    return shapes[name].owner if _role(name, shapes) is Role.PIN else name


def _role(name: str, shapes: dict[str, Shape]) -> Role:
    return shapes[name].role if name in shapes else Role.OTHER


def _accesses(draft: Process, drawn: list[Edge], shapes: dict[str, Shape]) -> Iterator[Access]:
    edges = [e for e in drawn if not e.is_message and e.source in shapes and e.target in shapes]
    before: dict[str, list[str]] = {}
    after: dict[str, list[str]] = {}
    for edge in edges:
        after.setdefault(edge.source, []).append(edge.target)
        before.setdefault(edge.target, []).append(edge.source)
    flows = tuple(
        flow for flow in draft.flows if flow.source in draft.node and flow.target in draft.node
    )
    connected = replace(draft, flows=flows)

    def steps(name: str, onward: dict[str, list[str]]) -> list[str]:
        """The step at the end of an edge, or those beyond a fork or a join."""
        found = reachable(
            [name], lambda n: onward.get(n, ()) if _role(n, shapes) is Role.BAR else ()
        )
        return [step for n in found if _role(step := _action(n, shapes), shapes) in STEPS]

    for edge in edges:
        source, target = shapes[edge.source], shapes[edge.target]
        if source.role is Role.OBJECT:
            yield from (_access(step, source, False) for step in steps(target.id, after))
        if target.role is Role.OBJECT:
            flow = connected.flow.get(edge.id)
            if flow and is_choice(connected, connected.node[flow.source]):
                yield _access(target.id, target, True)  # only a run that comes this way has it
            elif source.role is Role.DECISION:
                yield _access(target.id, target, True)
            else:
                yield from (_access(step, target, True) for step in steps(source.id, before))
        elif source.role is Role.PIN and _action(target.id, shapes) != source.owner:
            yield _access(source.owner, source, True)


def _access(node: str, shape: Shape, writes: bool) -> Access:
    """Data without a name of its own goes by its type."""
    is_stock = shape.role is Role.PIN and _STOCK_PIN.fullmatch(shape.name)
    name = ("" if is_stock else shape.name) or shape.data_type
    return Access(node, shape.id, data_object(name, shape.state), writes)
