"""Values that a caller reads, and that its call leaves behind in the callee."""

from collections.abc import Iterator

from ..diagnostics import Code
from ..graphs import reachable
from ..model.data import root
from ..model.execution import Vendor
from ..model.process import GATEWAYS, Flow, Node, Process, diagnostic
from .findings import Finding, where
from .links import Links
from .variable_names import Access, inputs, read_by, reads, writes

_CURES = {
    Vendor.CAMUNDA_7: "Add an out mapping for it.",
    Vendor.OPERATON: "Add an out mapping for it.",
    Vendor.FLOWABLE: "Add an out parameter for it.",
    Vendor.CAMUNDA_8: "Add an output mapping for it, or map none and propagate all.",
}


def values_not_returned(links: Links) -> Iterator[Finding]:
    """Find the calls whose callee sets a variable that is read next, and is not handed back.

    It is no fault if the caller may have a variable of that name of its own.
    """
    set_by = {id(p): {root(name): node for name, node in writes(p)} for p in links.processes}
    given: dict[int, set[str]] = {id(process): set() for process in links.processes}
    for caller, call in links.calls():
        for callee in links.callees(call, caller):
            given[id(callee)] |= {root(m.target) for m in call.mappings if not m.is_output}
    for caller, call in links.calls():
        callees = links.callees(call, caller)
        if not callees or caller.vendor not in _CURES or _may_return_anything(caller, call):
            continue
        for name, reader in _read_next(caller, call).items():
            if not all(name in set_by[id(callee)] for callee in callees):
                continue
            if name not in given[id(caller)] and not _has_own(caller, name, call, reader):
                message = (
                    f'{where(caller, reader)} reads "{name}" after this call. The callee sets it '
                    f"({where(callees[0], set_by[id(callees[0])][name])}), but the call does not "
                    f"hand it back. {_CURES[caller.vendor]}"
                )
                yield Finding(caller, diagnostic(Code.VALUE_NOT_RETURNED, call, message))


def _may_return_anything(caller: Process, call: Node) -> bool:
    """Return whether a call takes back all variables, or has code that may take some."""
    if call.listeners or any(m.is_output and not m.target for m in call.mappings):
        return True
    own = (setting for setting in caller.wiring if setting.element == call.id)
    return any(setting.name.startswith("variableMapping") for setting in own)


def _read_next(caller: Process, call: Node) -> dict[str, Node | Flow]:
    """Return the variables that are read after a call before other work could set them."""

    def flows_from(node: str) -> list[Flow]:
        here = caller.node[node]
        passes = here is call or (here.kind in GATEWAYS and not here.listeners)
        return [flow for flow in caller.outgoing[node] if not flow.listeners] if passes else []

    found: dict[str, Node | Flow] = {}
    for node in reachable([call.id], lambda node: [flow.target for flow in flows_from(node)]):
        for flow in flows_from(node):
            for element in (flow, caller.node[flow.target]):
                for variable in read_by(element):
                    found.setdefault(root(variable), element)
    return found


def _has_own(caller: Process, name: str, call: Node, reader: Node | Flow) -> bool:
    """Return whether the caller sets a variable before the reader, or reads it before the call."""

    def nodes(accesses: list[Access]) -> set[str]:
        return {_node_of(element) for variable, element in accesses if root(variable) == name}

    # The input of another call belongs to its callee.
    local = [access for access in inputs(caller) if access.element.id in caller.children]
    if _node_of(reader) in reachable(nodes([*writes(caller), *local]), caller.onward):
        return True
    starts = [node.id for node in caller.children[""] if caller.is_start(node)]
    before = reachable(starts, lambda node: [] if node == call.id else caller.onward(node))
    earlier = [access for access in reads(caller) if _node_of(access.element) in before]
    leaving = caller.outgoing[call.id]
    return call.id in reachable(
        nodes([a for a in earlier if a.element not in leaving]), caller.onward
    )


def _node_of(element: Node | Flow) -> str:
    return element.source if isinstance(element, Flow) else element.id
