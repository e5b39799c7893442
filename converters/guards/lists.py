"""Understand what a model for Camunda 8 asks about the items of a list.

`some x in limits satisfies x < total` is opaque in general. But a test may give a list of one item,
and the instances that fill an output collection are all alike. Such a guard is then one on the
first item: `limits[1] < total`.
"""

import re
from dataclasses import replace

from ...core.model.conditions import is_understood, variables_of
from ...core.model.data import FIRST_ITEM, root
from ...core.model.engine_profiles import profile_of
from ...core.model.process import Branching, Flow, Process
from .dialects import MAX_LENGTH, STRING, parse_guard

_LIST = r"(?P<list>[^\W\d]\w*)"
_FILTER = rf"{_LIST}\[(?P<test>[^][]*\bitem\b[^][]*)\]"
_QUANTIFIED = rf"(?P<item>\w+)\s+in\s+{_LIST}\s+satisfies\s(?P<test>.*)"
# Each form of a whole guard, and whether it says that some item passes its test.
_FORMS = {
    rf"some\s+{_QUANTIFIED}": True,
    rf"{_FILTER}\s*!=\s*\[\s*\]": True,
    rf"count\(\s*{_FILTER}\s*\)\s*>\s*0": True,
    rf"list contains\(\s*{_LIST}\s*,(?P<value>[^()]*)\)": True,
    rf"every\s+{_QUANTIFIED}": False,
}


def literal_length(expression: str) -> int | None:
    """Return the number of items in a FEEL list that is written out."""
    if not re.match(r"=\s*\[", expression) or len(expression) > MAX_LENGTH:
        return None
    from .feel import list_length  # building a parser takes a tenth of a second

    return list_length(expression[1:])


def with_guards_on_items(process: Process) -> Process:
    """Read each guard on a list as one on its first item, where that loses no branch."""
    if not profile_of(process).maps_results:
        return process
    collections = {node.task.output_collection for node in process.nodes}
    on_items: dict[str, list[tuple[Flow, bool]]] = {}  # by list
    for flow in process.flows:
        if found := _on_first_item(flow):
            name, rewritten, is_some = found
            if name in collections or (flow.condition is None and not _is_used(process, name)):
                on_items.setdefault(name, []).append((rewritten, is_some))
    flows = dict(process.flow)
    for name, guards in on_items.items():
        if _one_item_will_do(process, name, guards):
            flows |= {flow.id: flow for flow, _ in guards}
    return replace(process, flows=tuple(flows.values()))


def _on_first_item(flow: Flow) -> tuple[str, Flow, bool] | None:
    """Return a guard's list, the flow with a condition on its item, and whether one suffices."""
    if flow.default or not flow.guard.startswith("=") or len(flow.guard) > MAX_LENGTH:
        return None
    for form, is_some in _FORMS.items():
        if match := re.fullmatch(form, flow.guard[1:].strip(), re.S):
            parts = match.groupdict()
            item, first = parts.get("item", "item"), f"`{parts['list']}{FIRST_ITEM}`"
            test = parts.get("test") or f"item = {parts['value']}"
            pieces = re.split(f"({STRING})", test)  # every second one is a text
            pieces[::2] = [re.sub(rf"(?<![\w.]){item}\b", first, each) for each in pieces[::2]]
            condition = parse_guard("=" + "".join(pieces))
            if is_understood(condition):
                return parts["list"], replace(flow, condition=condition, opaque=None), is_some
    return None


def _is_used(process: Process, name: str) -> bool:
    """Return whether anything but a flow's guard reads or sets a variable."""
    for node in process.nodes:
        names = [use.variable for use in node.uses] + [each.target for each in node.mappings]
        names += [node.task.result, *(variables_of(node.condition) if node.condition else ())]
        if name in map(root, names):
            return True
    return False


def _one_item_will_do(process: Process, name: str, guards: list[tuple[Flow, bool]]) -> bool:
    """Return whether no path needs a list with items that differ.

    At an exclusive choice that only asks for some item, the one that takes a branch does so alone.
    """
    readers = [flow for flow in process.flows if re.search(rf"\b{name}\b", flow.guard)]
    if len(readers) != len(guards) or len({flow.source for flow in readers}) > 1:
        return False
    is_exclusive = process.node[readers[0].source].split is Branching.XOR
    return len(guards) == 1 or (is_exclusive and all(is_some for _, is_some in guards))
