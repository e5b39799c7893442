"""How reports, sheets and messages name a model's elements and paths."""

import re

from ...core.model.execution import MessageFlow
from ...core.model.process import ACTIVITIES, Flow, Node, NodeKind, Process, label, one_line

_UNNAMED = {NodeKind.TASK: "task", NodeKind.CALL: "call", NodeKind.SUBPROCESS: "sub-process"}
_STOCK_NAME = re.compile(r"((sequence)?[\W_]*flow)?[\W_\d]*", re.I)


def name_of(node: Node) -> str:
    """An id is the last resort, for an activity that has nothing else."""
    name = one_line(node.name) or one_line(node.detail) or one_line(node.calls.rpartition("#")[2])
    return name or (
        f"unnamed {_UNNAMED[node.kind]} {one_line(node.id)}" if node.kind in ACTIVITIES else ""
    )


def shortened(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1].rstrip() + "…"


def actor(process: Process, node: Node) -> str:
    for name in (node.id, *process.scopes(node.id)):
        lane = process.lane.get(process.node[name].lane) if name else None
        while lane:
            if lane.name and (lane.parent or lane.name != process.name):  # not the pool itself
                return one_line(lane.name)
            lane = process.lane.get(lane.parent)
    return ""


def sent(node: Node) -> list[str]:
    return list(dict.fromkeys(_message(flow, "to", flow.target.party) for flow in node.sends))


def awaited(node: Node) -> list[str]:
    return list(dict.fromkeys(_message(flow, "from", flow.source.party) for flow in node.awaits))


def _message(flow: MessageFlow, direction: str, party: str) -> str:
    what = f'"{flow.name}"' if flow.name else "a message"
    return flow.wording or (f"{what} {direction} {party}" if party else what)


def handler_names(process: Process, throw: Node) -> list[str]:
    return [label(process.node[name]) if name in process.node else name for name in throw.handlers]


def flow_name(flow: Flow) -> str:
    """Without the brackets in which UML writes a guard."""
    name = one_line(flow.name)
    return name[1:-1].strip() if name.startswith("[") and name.endswith("]") else name


def flow_answer(flow: Flow) -> str:
    guard = "" if flow.default else one_line(flow.guard)
    return flow_name(flow) or guard or ("otherwise" if flow.default else "")


def says_something(process: Process, flow: Flow, text: str) -> bool:
    """Not a serial number, the flow's id, or where it leads, all of which tools put in as names."""
    is_stock = _STOCK_NAME.fullmatch(text)
    return not is_stock and text not in (flow.id, f"to {name_of(process.node[flow.target])}")


def flow_text(process: Process, flow: Flow) -> str:
    """A flow for someone who does not know its id."""
    return path_text(process, (flow.id,))


def path_text(process: Process, edges: tuple[str, ...], node: str = "") -> str:
    def named(name: str) -> str:
        return name_of(process.node[name]) or f"({process.node[name].kind})"

    if node:
        return label(process.node[node]) if node in process.node else node
    text, at = "", None
    for edge in edges:
        flow = process.flow[edge]
        if flow.source != at:  # the path begins here, or passed a border or a link
            text += f" → {named(flow.source)}"
        answer = shortened(flow_answer(flow), 60)
        text += (f" [{answer}]" if answer else "") + f" → {named(flow.target)}"
        at = flow.target
    return text.removeprefix(" → ")
