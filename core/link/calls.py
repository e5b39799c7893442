"""Expand call activities in place."""

from collections.abc import Sequence
from dataclasses import replace

from ..diagnostics import Code, Diagnostic
from ..errors import TooLargeError
from ..graphs import reachable
from ..model.execution import MessageEnd, MessageFlow
from ..model.priorities import flow_priorities, inherited
from ..model.process import Flow, Lane, Node, NodeKind, Process, Trigger, diagnostic, place_of
from ..model.traces import keys_in
from .links import Links

MAX_NODES = 200_000
MAX_DEPTH = 100


def expand_calls(process: Process, library: Sequence[Process]) -> Process:
    """Make each call a sub-process that holds a copy of its callee, with ids as `call/flow`."""
    nodes: list[Node] = []
    flows: list[Flow] = []
    lanes: list[Lane] = []
    warnings: list[Diagnostic] = []
    links = Links(library)
    described = list(process.product_requirements)

    def add(part: Process, callers: tuple[Process, ...]) -> None:
        flows.extend(part.flows)
        lanes.extend(part.lanes)
        warnings.extend(part.diagnostics)
        if len(nodes) > MAX_NODES or len(callers) > MAX_DEPTH:
            raise TooLargeError(
                f"{place_of(process)} expands to more than {MAX_NODES:,} nodes or {MAX_DEPTH} "
                "levels. Name fewer files, or leave out --expand-calls."
            )
        for node in part.nodes:
            callees = links.callees(node, callers[-1]) if node.kind is NodeKind.CALL else []
            callee = callees[0] if callees else None
            if callees[1:]:
                warnings.append(_ambiguous(node, callees))
            if callee and not any(callee is caller for caller in callers):
                traces = tuple(dict.fromkeys((*node.traces, *callee.traces)))
                nodes.append(replace(node, kind=NodeKind.SUBPROCESS, traces=traces))
                served = keys_in(callee)
                described.extend(r for r in callee.product_requirements if r.key in served)
                add(_copied(_as_called(callee), node.id, process.id), (*callers, callee))
                continue
            nodes.append(node)
            if callee:
                message = "this call leads back into its caller, so it stays one step."
                warnings.append(diagnostic(Code.RECURSIVE_CALL, node, message))
            elif node.kind is NodeKind.CALL:
                what = (
                    f'"{node.calls}" is in none of the files'
                    if node.calls
                    else "it names no process"
                )
                message = f"{what}, so this call stays one step. Name the called file too."
                warnings.append(diagnostic(Code.CALL_NOT_FOUND, node, message))

    add(process, (process,))
    return replace(
        process,
        nodes=tuple(nodes),
        flows=tuple(flows),
        lanes=tuple(lanes),
        product_requirements=tuple(dict.fromkeys(described)),
        diagnostics=tuple(warnings),
    )


def _ambiguous(call: Node, callees: Sequence[Process]) -> Diagnostic:
    files = " and ".join(dict.fromkeys(callee.source for callee in callees))
    message = (
        f'"{call.calls}" is in {files}, and the first was taken. Name only the file that is meant.'
    )
    return diagnostic(Code.AMBIGUOUS_CALL, call, message)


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
