"""Put callees in place of their calls: for --expand-calls, and for a run from end to end."""

from collections.abc import Sequence
from dataclasses import replace

from ..diagnostics import Diagnostic, Hint
from ..graphs import reachable
from ..model.execution import MessageEnd, MessageFlow
from ..model.priorities import flow_priorities, inherited
from ..model.process import Flow, Lane, Node, NodeKind, Process, Trigger
from ..model.traces import keys_in
from ..semantics.repair import runnable
from .call_mappings import handed_over
from .call_tree import CallTree, call_trees


def expand_calls(process: Process, library: Sequence[Process]) -> Process:
    """Make each call a sub-process that holds a copy of its callee, with ids as `call/flow`."""
    [tree] = call_trees([process], library)
    return expanded(tree)


def with_callees(tree: CallTree) -> Process:
    """Expand a process for a run from end to end, without losing any flow of its own.

    A callee may give a flow no chance: it never ends well, or it has no task during which the
    call's timer could fire. Such a call stays one step.
    """
    process = expanded(tree, end_to_end=True)
    while tree.callees and (blocking := _blocking_calls(tree, process)):
        for call, flow in blocking.items():
            message = f"no run of its callee leads to the flow {flow}, so this call stays one step."
            tree.keep_one_step(call, Hint.CALL_NOT_RUN, message)
        process = expanded(tree, end_to_end=True)
    return process


def _blocking_calls(tree: CallTree, process: Process) -> dict[str, str]:
    """The first calls after which a flow is lost that the caller has alone, each with that flow."""
    caller, taken = tree.process, runnable(process).graph.flows
    lost = {}
    for call in tree.callees:
        exits = [call, *(event.id for event in caller.attached.get(call, ()))]
        lost[call] = [f.id for name in exits for f in caller.outgoing[name] if f.id not in taken]
    if not any(lost.values()):
        return {}
    alone = runnable(caller).graph.flows
    found = {call: flow for call, flows in lost.items() for flow in flows if flow in alone}
    entered = {
        process.flow[flow].source.partition("/")[0] for flow in taken if flow in process.flow
    }
    return {call: flow for call, flow in found.items() if call in entered} or found


def expanded(tree: CallTree, end_to_end: bool = False) -> Process:
    """Copy the callees of a tree into its process. From end to end, each node gets a `process`."""
    process = tree.process
    nodes: list[Node] = []
    flows: list[Flow] = []
    lanes: list[Lane] = []
    warnings: list[Diagnostic] = []
    described = list(process.product_requirements)
    is_marked = end_to_end and bool(tree.callees)

    def add(part: Process, own: CallTree, prefix: str) -> None:
        flows.extend(part.flows)
        lanes.extend(part.lanes)
        warnings.extend(part.diagnostics)
        for each in own.diagnostics:
            if not prefix:
                warnings.append(each)
            elif prefix + each.element in part.node:
                warnings.append(replace(each, element=prefix + each.element, line=0))
        for node in part.nodes:
            node = replace(node, process=node.process or part.id) if is_marked else node
            inner = own.callees.get(node.id.removeprefix(prefix))
            if inner is None:
                nodes.append(node)
                continue
            callee = inner.process
            traces = tuple(dict.fromkeys((*node.traces, *callee.traces)))
            node = replace(node, kind=NodeKind.SUBPROCESS, traces=traces)
            if end_to_end:
                node = replace(node, mappings=handed_over(node), callee_source=callee.source)
            nodes.append(node)
            served = keys_in(callee)
            described.extend(r for r in callee.product_requirements if r.key in served)
            add(_copied(_as_called(callee), node.id, process.id), inner, f"{node.id}/")

    add(process, tree, "")
    return replace(
        process,
        nodes=tuple(nodes),
        flows=tuple(flows),
        lanes=tuple(lanes),
        product_requirements=tuple(dict.fromkeys(described)),
        diagnostics=tuple(warnings),
    )


def _as_called(callee: Process) -> Process:
    """A call begins at the plain start: drop what only a message or a timer start leads to."""
    starts = [node for node in callee.children[""] if node.kind is NodeKind.START]
    others = [node.id for node in starts if node.trigger is not Trigger.NONE]
    if not others or len(others) == len(starts):
        return callee

    plain = [node.id for node in starts if node.trigger is Trigger.NONE]
    gone = reachable(others, callee.onward).keys() - reachable(plain, callee.onward).keys()
    gone |= {node.id for node in callee.nodes if node.undoes in gone}
    gone |= {node.id for node in callee.nodes if not gone.isdisjoint(callee.scopes(node.id))}

    def without_references(node: Node) -> Node:
        handlers = tuple(name for name in node.handlers if name not in gone)
        return replace(node, jump="" if node.jump in gone else node.jump, handlers=handlers)

    return replace(
        callee,
        nodes=tuple(without_references(node) for node in callee.nodes if node.id not in gone),
        flows=tuple(f for f in callee.flows if f.source not in gone and f.target not in gone),
    )


def _copied(callee: Process, call: str, process: str) -> Process:
    """The callee as the inside of a call, in the process that is being expanded."""

    def own(name: str) -> str:
        return f"{call}/{name}" if name else ""

    def end(old: MessageEnd) -> MessageEnd:
        is_inside = old.process == callee.id and old.node in callee.node
        return replace(old, process=process, node=own(old.node)) if is_inside else old

    def message(old: MessageFlow) -> MessageFlow:
        return replace(old, source=end(old.source), target=end(old.target))

    def copy(node: Node) -> Node:
        undoes_callee = node.compensates and node.triggered_by_event and not node.parent
        return replace(
            node,
            id=own(node.id),
            parent=own(node.parent) or call,
            lane=own(node.lane),
            attached_to=tuple(map(own, node.attached_to)),
            jump=own(node.jump),
            handlers=tuple(own(name) if name in callee.node else name for name in node.handlers),
            undoes=call if undoes_callee else own(node.undoes),
            event=replace(node.event, activity=own(node.event.activity)),
            sends=tuple(map(message, node.sends)),
            awaits=tuple(map(message, node.awaits)),
            box=None,
            label_box=None,
            line=0,
        )

    # Its own mark would be lost with it, so the flows for which it counts take it.
    in_force, nearer = flow_priorities(callee), inherited(replace(callee, priority=None))
    takes_mark = {
        name for name in in_force if callee.priority and nearer.get(name) is not in_force[name]
    }
    nodes = [copy(node) for node in callee.nodes]
    flows = [
        replace(
            flow,
            id=own(flow.id),
            source=own(flow.source),
            target=own(flow.target),
            interrupts=tuple(map(own, flow.interrupts)),
            priority=in_force[flow.id] if flow.id in takes_mark else flow.priority,
            points=(),
            label_box=None,
            line=0,
        )
        for flow in callee.flows
    ]
    lanes = [replace(x, id=own(x.id), parent=own(x.parent), box=None) for x in callee.lanes]
    warnings = [replace(w, element=own(w.element), line=0) for w in callee.diagnostics]
    return replace(
        callee,
        nodes=tuple(nodes),
        flows=tuple(flows),
        lanes=tuple(lanes),
        diagnostics=tuple(warnings),
    )
