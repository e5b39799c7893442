"""Exception handlers (UML 2.5.1, 15.5.3), as error events on the nodes that they protect."""

from dataclasses import replace

from ...core.model.execution import EventDetails
from ...core.model.process import ACTIVITIES, Branching, Flow, Node, NodeKind, Process, Trigger
from .elements import Handler, Role, Shape
from .routes import edited, gateway_after, implied_flow


def with_failure_flows(
    nodes: list[Node], flows: list[Flow], failures: dict[str, str]
) -> tuple[list[Node], list[Flow]]:
    """Make each of some flows leave an error event on its action, if that has another way on.

    `failures` has the exception of each such flow, for where it has no label.
    """
    by_id = {node.id: node for node in nodes}
    going_on = {flow.source for flow in flows if flow.id not in failures}
    events, found = [], []
    for flow in flows:
        source = by_id.get(flow.source)
        if flow.id in failures and source and source.kind in ACTIVITIES and source.id in going_on:
            exception = flow.name or flow.guard or failures[flow.id]
            events.append(_error_event(flow.id + ".event", source, exception))
            flow = replace(flow, source=events[-1].id)
        found.append(flow)
    return nodes + events, found


def with_handlers(process: Process, shapes: dict[str, Shape]) -> Process:
    """With the handlers that the shapes state."""
    handlers = {}
    for name in process.node.keys() & shapes.keys():
        handlers[name] = [each for each in shapes[name].handlers if each.body in process.node]
    for node in process.nodes:
        for handler in handlers.get(node.id, ()):
            process = _with_handler(process, process.node[node.id], handler, shapes)
    return _with_types_matched(process, handlers, shapes)


def _error_event(name: str, host: Node, exception: str) -> Node:
    return Node(
        name,
        kind=NodeKind.BOUNDARY,
        split=Branching.AND,
        trigger=Trigger.ERROR,
        event=EventDetails(name=exception),
        attached_to=(host.id,),
        parent=host.parent,
    )


def _with_handler(
    process: Process, node: Node, handler: Handler, shapes: dict[str, Shape]
) -> Process:
    event = _error_event(handler.id, node, handler.exception)
    if process.outgoing[handler.body]:
        return edited(process, [replace(event, jump=handler.body)])
    # With no flow anywhere, nothing would require the handler: its arrow is then the flow.
    event = replace(event, id=handler.id + ".event")
    flow = Flow(handler.id, event.id, handler.body, line=node.line)
    process = _with_way_on(process, node, process.node[handler.body])
    if shapes[node.id].role is Role.RAISE:  # it catches what it raises itself
        raising = replace(node, kind=NodeKind.TASK, trigger=Trigger.NONE, split=Branching.XOR)
        return edited(process, [replace(raising, jump="")], [replace(flow, source=node.id)])
    return edited(process, [event], [flow])


def _with_way_on(process: Process, node: Node, body: Node) -> Process:
    """After its body, a handler goes on by the flows of the node that it protects."""
    flows = process.outgoing[node.id]
    gateway = gateway_after(node, f"{node.id}.done", node.split)
    if gateway.id in process.node:
        return edited(process, [replace(body, jump=gateway.id)])
    if not flows or body.id == node.id:
        return process
    target = process.node[flows[0].target]
    waits = target.join is not Branching.XOR and len(process.incoming[target.id]) > 1
    if len(flows) == 1 and not waits and not _always_raises(process, node):
        return edited(process, [replace(body, jump=target.id)])
    nodes = [gateway, replace(body, jump=gateway.id)]
    moved = [replace(flow, source=gateway.id) for flow in flows]
    if _always_raises(process, node):  # a flow from it would be one that no test can take
        return edited(process, [*nodes, replace(node, jump=gateway.id)], moved)
    return edited(process, nodes, [*moved, implied_flow(node, gateway)])


def _always_raises(process: Process, node: Node) -> bool:
    inside = process.children.get(node.id, [])
    if any(
        inner.split is Branching.XOR and len(process.outgoing[inner.id]) > 1 for inner in inside
    ):
        return False
    is_raise = node.kind is NodeKind.END and node.trigger is Trigger.ERROR
    return is_raise or any(_always_raises(process, inner) for inner in inside)


def _with_types_matched(
    process: Process, handlers: dict[str, list[Handler]], shapes: dict[str, Shape]
) -> Process:
    """If an exception's type makes it pass its nearest handler, error codes say where each goes."""
    codes: dict[str, str] = {}
    passes_nearest = False
    for node in process.nodes:
        around = [each for scope in process.scopes(node.id) for each in handlers.get(scope, ())]
        if node.kind is NodeKind.END and node.trigger is Trigger.ERROR and around:
            raised = shapes[node.id].raises
            fitting = (each for each in around if _catches(each, raised))
            catcher = next(fitting, around[0])  # the exception may be of a subtype
            passes_nearest |= catcher != around[0]
            codes[node.id] = catcher.exception
            for each in around:
                codes[each.id] = codes[each.id + ".event"] = each.exception
    if not passes_nearest:
        return process
    coded = [node for node in process.nodes if node.id in codes]
    return edited(process, [replace(n, event=replace(n.event, code=codes[n.id])) for n in coded])


def _catches(handler: Handler, raised: tuple[str, ...]) -> bool:
    return not handler.types or not raised or any(name in raised for name in handler.types)
