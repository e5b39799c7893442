"""The variables that a process names: which of its elements read them, and which set them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..model.conditions import variables_of
from ..model.process import Flow, Node, NodeKind, Process

_IDENTIFIER = re.compile(r"[^\W\d]\w*")
_FORM_FIELD = "formField "
_SETTINGS_THAT_SET = ("errorCodeVariable", "errorMessageVariable", "escalationCodeVariable")


class Access(NamedTuple):
    variable: str  # a property has a dotted name
    element: Node | Flow


def tested(element: Node | Flow) -> list[str]:
    """Return the variables in a flow's guard, or in the condition of an event."""
    return sorted(variables_of(element.condition)) if element.condition else []


def read_by(element: Node | Flow) -> list[str]:
    """Return the variables of its own process that an element reads as a token arrives."""
    if isinstance(element, Flow):
        return tested(element)
    used = [use.variable for use in element.uses if not use.is_output]
    used += [mapping.copies for mapping in element.mappings if not mapping.is_output]
    return [*tested(element), *filter(None, used)]


def reads(process: Process) -> Iterator[Access]:
    elements: list[Node | Flow] = [*process.nodes, *process.flows]
    for element in elements:
        yield from (Access(variable, element) for variable in read_by(element))


def writes(process: Process) -> Iterator[Access]:
    """Yield the results, output mappings and form fields. What code sets is not in the model."""
    for node in process.nodes:
        outputs = [mapping.target for mapping in node.mappings if mapping.is_output]
        yield from (Access(name, node) for name in (node.task.result, *outputs) if name)
    for setting in process.wiring:
        if setting.element not in process.node:
            continue
        if setting.name.startswith(_FORM_FIELD) and setting.targets:
            yield Access(setting.targets[0], process.node[setting.element])
        elif setting.name in _SETTINGS_THAT_SET:
            yield Access(setting.value, process.node[setting.element])


def inputs(process: Process) -> Iterator[Access]:
    """Yield the variables that a node makes for its own inside, or for its callee."""
    for node in process.nodes:
        targets = [mapping.target for mapping in node.mappings if not mapping.is_output]
        yield from (Access(name, node) for name in (node.task.item, *targets) if name)


def taken_from_callees(process: Process) -> Iterator[Access]:
    for node in process.nodes:
        if node.kind is NodeKind.CALL:
            yield from (Access(m.copies, node) for m in node.mappings if m.is_output and m.copies)


def identifiers_in_settings(process: Process) -> set[str]:
    """Return all that may be a variable outside the guards, as in `${crm.find("region")}`."""
    texts = [setting.value for setting in process.wiring if "${" in setting.value]
    for node in process.nodes:
        texts += [mapping.source for mapping in node.mappings]
    return set(_IDENTIFIER.findall(" ".join(texts)))
