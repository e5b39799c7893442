"""From a view of UML's elements to a Process."""

from collections.abc import Iterator
from dataclasses import replace

from ...core.diagnostics import Code, Diagnostic, Hint, LeftOut, left_out_flow
from ...core.graphs import reachable
from ...core.model.execution import EventDetails, timer_of
from ...core.model.marks import marked
from ...core.model.process import (
    Flow,
    Lane,
    Node,
    NodeKind,
    Notation,
    Process,
    Trigger,
    one_line,
    with_diagnostics,
)
from ..links import with_jumps
from ..normalise import assemble, check_size
from ..properties import process_priority, read_activity_marks, read_marks, read_node_marks
from .annotations import with_annotations
from .branching import with_branching, with_events, with_messages
from .default_names import STOCK_NODE, meaningful
from .elements import STEPS, Diagram, Edge, Model, Role, Shape, first_with_role, in_order, owners
from .handlers import with_failure_flows, with_handlers
from .object_flows import carrying_control, without_pins
from .splits import with_splits_read
from .starts import with_starts_read
from .structured_nodes import with_parts_connected
from .unsupported import with_limits

_BEHAVIOUR = {
    Role.INITIAL: (NodeKind.START, Trigger.NONE),
    Role.FINAL: (NodeKind.END, Trigger.TERMINATE),
    Role.FLOW_FINAL: (NodeKind.END, Trigger.NONE),
    Role.DECISION: (NodeKind.EXCLUSIVE, Trigger.NONE),
    Role.BAR: (NodeKind.PARALLEL, Trigger.NONE),
    Role.SEND: (NodeKind.THROW, Trigger.SIGNAL),
    Role.ACCEPT: (NodeKind.CATCH, Trigger.SIGNAL),
    Role.TIMER: (NodeKind.CATCH, Trigger.TIMER),
    Role.RAISE: (NodeKind.END, Trigger.ERROR),
    Role.OBJECT: (NodeKind.OBJECT, Trigger.NONE),
    Role.PIN: (NodeKind.OBJECT, Trigger.NONE),
}
_CONTROL = (Role.INITIAL, Role.FINAL, Role.FLOW_FINAL, Role.DECISION, Role.BAR)
_GROUPS = (Role.PARTITION, Role.REGION)


def processes(model: Model, path: str) -> list[Process]:
    check_size(max(len(model.edges), len(model.shapes)), path)
    model = with_parts_connected(model)
    callees = {name for view in model.views for name in (view.id, *view.aliases)}
    found = [_process(model, view, path, callees) for view in model.views if view.edges]
    if not found:
        return []
    drawn = {name for view in model.views for name in view.edges}
    home = {node.id: index for index, process in enumerate(found) for node in process.nodes}
    more: dict[int, list[Diagnostic]] = {0: list(model.warnings)}
    for edge in model.edges.values():
        if edge.id not in drawn:
            index = home.get(edge.source, home.get(edge.target, 0))
            more.setdefault(index, []).append(_undrawn(edge, model))
    return [with_diagnostics(process, more.get(index, [])) for index, process in enumerate(found)]


def _undrawn(edge: Edge, model: Model) -> Diagnostic:
    source, target = (
        one_line(model.shapes[end].name) if end in model.shapes else ""
        for end in (edge.source, edge.target)
    )
    message = (
        f'this flow from "{source}" to "{target}" is on no diagram, and was left out. '
        "Draw it, or delete it from the model."
    )
    return _about_flow(Code.UNDRAWN_FLOW, edge, message, model.shapes)


def _about_flow(code: Code, edge: Edge, message: str, shapes: dict[str, Shape]) -> Diagnostic:
    """A warning of a flow that is left out."""
    names = {end: shapes[end].name for end in (edge.source, edge.target) if end in shapes}
    left_out = left_out_flow(edge.source, edge.target, names)
    return Diagnostic(code, edge.id, message, edge.line, left_out)


def _about_shape(code: Code | Hint, shape: Shape, message: str, view: Diagram) -> Diagnostic:
    """A warning or a hint of a shape that is left out."""
    left_out = LeftOut(one_line(shape.name) or "Unnamed step", box=view.boxes.get(shape.id))
    return Diagnostic(code, shape.id, message, shape.line, left_out)


def _process(model: Model, view: Diagram, path: str, callees: set[str]) -> Process:
    warnings = list(view.warnings)
    drawn = [model.edges[name] for name in in_order(view.edges, model.edge_order)]
    edges = without_pins([edge for edge in drawn if not edge.is_message], model.shapes)
    edges = list(_without_stray_loops(edges, model.shapes, warnings))
    ends = {end for edge in edges for end in (edge.source, edge.target)}
    wanted = ends.union(view.shapes)
    shapes = {name: model.shapes[name] for name in in_order(wanted, model.shape_order)}
    scope = _scopes(shapes, edges, model)
    edges = carrying_control(edges, shapes, scope)
    warnings += _marked_but_left_out([e for e in drawn if e.source != e.target], edges, shapes)
    groups = _groups(shapes, view, model)
    is_bpmn = any(shape.bpmn for shape in shapes.values())
    flows = [_flow(edge, shapes, view, groups, warnings) for edge in meaningful(edges, shapes)]

    nodes = []
    others = ({shape.calls for shape in shapes.values()} & callees) - {view.id, *view.aliases}
    for shape in _in_use(shapes, flows, ends, scope, view, warnings):
        lane = first_with_role(groups.get(shape.id, ()), Role.PARTITION, model.shapes)
        nodes.append(_node(shape, scope.get(shape.id, ""), lane, view, others, warnings))
    lanes = _lanes(model, view, groups, warnings)
    nodes, flows = with_failure_flows(nodes, flows, _failures(edges, flows, shapes))
    nodes = with_branching(nodes, flows, edges, is_bpmn)
    nodes = with_messages(nodes, drawn, view.id, model, groups)
    nodes = with_jumps(nodes, warnings)
    nodes = with_events(nodes, flows, groups, model)
    draft = Process(
        id=view.id,
        name=view.name,
        nodes=tuple(nodes),
        flows=tuple(flows),
        lanes=tuple(lanes),
        source=path,
        notation=Notation.BPMN if is_bpmn else Notation.UML,
        aliases=view.aliases,
        package=view.package,
        priority=process_priority(view.properties, view.id, 0, warnings),
        diagnostics=tuple(warnings),
    )
    draft = with_annotations(draft, view, drawn, model)
    process = with_handlers(with_limits(assemble(draft), shapes, edges), shapes)
    if not is_bpmn:
        process = with_splits_read(with_starts_read(process))
    return process if model.is_ordered else _in_flow_order(process)


def _without_stray_loops(
    edges: list[Edge], shapes: dict[str, Shape], warnings: list[Diagnostic]
) -> Iterator[Edge]:
    """A slip of the mouse draws a flow from a node to itself. Only some nodes can repeat."""
    for edge in edges:
        role = shapes[edge.source].role if edge.source in shapes else None
        if edge.source == edge.target and role in _CONTROL and role is not Role.DECISION:
            message = (
                "this flow leads from a start, an end, a fork or a join to itself, so it was "
                "left out. Delete it."
            )
            warnings.append(_about_flow(Code.STRAY_FLOW, edge, message, shapes))
        else:
            yield edge


def _failures(edges: list[Edge], flows: list[Flow], shapes: dict[str, Shape]) -> dict[str, str]:
    """The flows to an exception handler, with its name, and interrupt flows outside any region."""
    interrupts = {edge.id for edge in edges if edge.interrupts is not None}
    handlers = {s.id: s.name for s in shapes.values() if s.metaclass == "ExceptionHandler"}
    return {
        flow.id: handlers.get(flow.target, "")
        for flow in flows
        if not flow.interrupts and (flow.id in interrupts or flow.target in handlers)
    }


def _in_flow_order(process: Process) -> Process:
    """From the start onward, and otherwise in the order given."""
    roots = sorted(
        process.nodes,
        key=lambda n: (bool(n.parent), n.kind is not NodeKind.START, bool(process.incoming[n.id])),
    )
    place: dict[str, int] = {}
    for root in roots:
        for name in reachable([root.id], lambda n: () if n in place else process.onward(n)):
            place.setdefault(name, len(place))
    return replace(
        process,
        nodes=tuple(sorted(process.nodes, key=lambda node: place[node.id])),
        flows=tuple(sorted(process.flows, key=lambda flow: place[flow.source])),
    )


def _in_use(
    shapes: dict[str, Shape],
    flows: list[Flow],
    ends: set[str],
    scope: dict[str, str],
    view: Diagram,
    warnings: list[Diagnostic],
) -> Iterator[Shape]:
    """The shapes that become nodes. `ends` has those of the flows that only carry data too."""
    used = {end for flow in flows for end in (flow.source, flow.target)}
    containers = set(scope.values())
    for name in (used | containers) & shapes.keys():
        used.update(handler.body for handler in shapes[name].handlers)
    frames = {shape.owner for shape in shapes.values() if shape.id in used}
    for shape in shapes.values():
        is_step = shape.role in STEPS and shape.id not in frames
        # A step with no flow at all runs when the structured node around it does.
        runs_with_scope = is_step and shape.id not in ends and bool(scope.get(shape.id))
        if shape.id in used or shape.id in containers or runs_with_scope:
            yield shape
        elif is_step and shape.id in ends:
            message = (
                f'"{one_line(shape.name)}" is read as only passing data, so it is in no test. '
                "To test it, give it a control flow."
            )
            warnings.append(_about_shape(Hint.READ_AS, shape, message, view))
        elif is_step:
            message = (
                f'"{one_line(shape.name)}" has no flow of control, so it is in no test. '
                "Connect it, or remove it."
            )
            warnings.append(_about_shape(Code.UNCONNECTED, shape, message, view))


def _marked_but_left_out(
    drawn: list[Edge], steps: list[Edge], shapes: dict[str, Shape]
) -> Iterator[Diagnostic]:
    kept = {edge.id for edge in steps}
    for edge in drawn:
        if edge.id not in kept and read_marks(edge.properties, edge.id, edge.line, []):
            message = (
                "this flow only carries data or a message, so it is no step. Mark a control flow."
            )
            yield _about_flow(Code.NOT_A_STEP, edge, message, shapes)


def _scopes(shapes: dict[str, Shape], edges: list[Edge], model: Model) -> dict[str, str]:
    """The structured node round each shape. One that no flow touches is only a frame."""
    above = {name: owners(name, model.shapes) for name in shapes}
    containers = {end for edge in edges for end in (edge.source, edge.target)}
    for name, shape in shapes.items():
        if shape.handlers or shape.structure or (shape.bpmn and shape.bpmn.triggered_by_event):
            containers.add(name)
        containers.update(handler.body for handler in shape.handlers)
    for edge in edges:  # a node with a flow to or from its own inside is a frame too
        for outer, inner in ((edge.source, edge.target), (edge.target, edge.source)):
            if outer in above.get(inner, ()):
                containers.discard(outer)
    scope = {}
    for name, shape in shapes.items():
        is_on_border = shape.role is Role.PIN or (shape.bpmn and shape.bpmn.attached_to)
        if not is_on_border:
            around = [owner for owner in above[name] if owner in containers]
            scope[name] = first_with_role(around, Role.ACTION, shapes)
    return scope


def _groups(shapes: dict[str, Shape], view: Diagram, model: Model) -> dict[str, list[str]]:
    """Each shape's partitions and regions, innermost first: as drawn, and then as stated."""

    def is_group(name: str) -> bool:
        return name in model.shapes and model.shapes[name].role in _GROUPS

    boxed = sorted(
        in_order(filter(is_group, view.boxes), model.shape_order),
        key=lambda name: view.boxes[name].width * view.boxes[name].height,
    )

    def of(shape: Shape) -> list[str]:
        own = view.boxes.get(shape.id)
        around = [name for name in boxed if own and view.boxes[name].holds(own.centre)]
        stated = [
            *model.listed_in.get(shape.id, ()),
            *reversed(shape.groups),
            *owners(shape.id, model.shapes),
        ]
        return [name for name in dict.fromkeys(around + stated) if is_group(name)]

    return {shape.id: of(shape) for shape in shapes.values() if shape.role not in _GROUPS}


def _lanes(
    model: Model, view: Diagram, groups: dict[str, list[str]], warnings: list[Diagnostic]
) -> list[Lane]:
    names = dict.fromkeys([*view.shapes, *(name for found in groups.values() for name in found)])
    shapes = [model.shapes[name] for name in names if name in model.shapes]
    partitions = {shape.id: shape for shape in shapes if shape.role is Role.PARTITION}
    lanes = []
    for name, shape in partitions.items():
        parent = shape.owner if shape.owner in partitions else ""
        marks = read_activity_marks(shape.properties, name, shape.line, warnings)
        lanes.append(marked(Lane(name, shape.name, parent, box=view.boxes.get(name)), marks))
    return lanes


def _flow(
    edge: Edge,
    shapes: dict[str, Shape],
    view: Diagram,
    groups: dict[str, list[str]],
    warnings: list[Diagnostic],
) -> Flow:
    region = edge.interrupts
    if region == "":
        region = first_with_role(groups.get(edge.source, ()), Role.REGION, shapes)
    interrupted = [name for name in groups if region in groups[name]] if region else []
    ends = [view.boxes[end].centre for end in (edge.source, edge.target) if end in view.boxes]
    bends = view.bends.get(edge.id, ())
    return Flow(
        edge.id,
        edge.source,
        edge.target,
        edge.name,
        edge.guard,
        interrupts=tuple(interrupted),
        points=(ends[0], *bends, ends[1]) if len(ends) == 2 and bends else (),
        line=edge.line,
        **read_marks(edge.properties, edge.id, edge.line, warnings),
    )


def _node(
    shape: Shape,
    parent: str,
    lane: str,
    view: Diagram,
    callees: set[str],
    warnings: list[Diagnostic],
) -> Node:
    kind, trigger = _BEHAVIOUR.get(shape.role, (NodeKind.TASK, Trigger.NONE))
    node = shape.bpmn or Node(shape.id, kind=kind, trigger=trigger)
    is_call = node.kind is NodeKind.TASK and (shape.calls in callees or "#" in shape.calls)
    has_stock_name = shape.role in _CONTROL and STOCK_NODE.fullmatch(shape.name)
    return replace(
        node,
        kind=NodeKind.CALL if is_call else node.kind,
        calls=shape.calls if is_call else "",
        name="" if has_stock_name else shape.name or shape.detail,
        parent=parent,
        lane=lane,
        event=_event(shape, trigger) if trigger else node.event,
        documentation=shape.documentation,
        box=view.boxes.get(shape.id),
        line=shape.line,
        **read_node_marks(node.kind, shape.properties, shape.id, shape.line, warnings),
    )


def _event(shape: Shape, trigger: Trigger) -> EventDetails:
    if trigger is Trigger.TIMER:
        return EventDetails(timer=timer_of(shape.detail))
    return EventDetails(name=shape.detail)
