"""Hide the secrets of a process, and keep its tests from relying on the placeholder."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from ...core.diagnostics import Diagnostic
from ...core.graphs import reachable
from ...core.model.conditions import (
    OPAQUE,
    Compare,
    Condition,
    Junction,
    Not,
    Operator,
    leaves,
    terms,
)
from ...core.model.execution import (
    EventDetails,
    Expression,
    Listener,
    MessageFlow,
    Setting,
    TaskDetails,
    Timer,
    VariableMapping,
)
from ...core.model.geometry import Figure
from ...core.model.process import DataObject, Flow, Lane, Node, Process, ProductRequirement
from ..text import PLACEHOLDER
from .texts import Redactor, is_secret_name

T = TypeVar("T")
Element = TypeVar("Element", Node, Flow)

# The fields that may hold a secret. Ids, and the names by which an engine is called, must stay.
_FIELDS: dict[type, list[str]] = {
    Process: (
        "name documentation notes postconditions nodes flows lanes diagnostics figures neighbours "
        "wiring product_requirements"
    ).split(),
    Node: (
        "name step expected documentation task event mappings listeners sends awaits notes "
        "preconditions postconditions reads writes"
    ).split(),
    Flow: ["name", "step", "expected", "listeners", "notes"],
    ProductRequirement: ["name", "text"],
    Lane: ["name", "notes"],
    DataObject: ["name", "state", "notes"],
    TaskDetails: ["collection", "expressions", "output_element"],
    EventDetails: ["correlation_key", "timer"],
    Timer: ["setting"],
    Expression: ["text"],
    MessageFlow: ["name", "wording", "sender"],
    Figure: ["name"],
    Diagnostic: ["message"],
}


_COPY = re.compile(r"(?:=|[$#]\{)\s*(?!(?:true|false|null)\b)([^\W\d][\w.]*)\s*\}?")


def redactor_for(mappings: Iterable[VariableMapping]) -> Redactor:
    """Return a redactor that also knows the variables which are copied to or from a secret."""
    linked: dict[str, list[str]] = {}
    for mapping in mappings:
        copy = _COPY.fullmatch(mapping.source)
        if copy or mapping.source_is_name:
            source = copy[1] if copy else mapping.source
            linked.setdefault(source, []).append(mapping.target)
            linked.setdefault(mapping.target, []).append(source)
    return Redactor(reachable(filter(is_secret_name, linked), linked.__getitem__))


def without_secrets(part: T, redactor: Redactor | None = None) -> T:
    """Return a process whose guards are not yet parsed, or a part of one, with secrets hidden."""
    hidden: T = _hidden(part, redactor or Redactor())
    return hidden


def _hidden(part: Any, redactor: Redactor) -> Any:
    if isinstance(part, str):
        return redactor.text(part)
    if type(part) is tuple:
        return tuple(_hidden(item, redactor) for item in part)
    fields = _code_of(part, redactor)
    for name in _FIELDS.get(type(part), ()):
        if value := getattr(part, name):
            fields[name] = _hidden(value, redactor)
    if all(value == getattr(part, name) for name, value in fields.items()):
        return part
    return part._replace(**fields) if hasattr(part, "_replace") else replace(part, **fields)


def _code_of(part: object, redactor: Redactor) -> dict[str, Any]:
    """The fields of a part that hold code, each hidden as its kind of code needs."""
    match part:
        case Flow(guard=guard) if guard:
            return {"guard": redactor.guard(guard, part.language)}
        case EventDetails(condition=condition) if condition:
            return {"condition": redactor.guard(condition, part.language)}
        case TaskDetails(script=script) if script and redactor.is_secret(part.result):
            return {"script": redactor.secret(script)}
        case TaskDetails(script=script) if script:
            return {"script": redactor.text(script)}
        case Listener():
            return {"implementation": redactor.listener(part.implementation)}
        case VariableMapping(source_is_name=False):
            hide = redactor.secret if redactor.is_secret(part.target) else redactor.text
            return {"source": hide(part.source)}
        case Setting():
            return {"value": _setting_value(part, redactor)}
    return {}


def _setting_value(setting: Setting, redactor: Redactor) -> str:
    names_variable = re.fullmatch(r"(in|out) .*source( #\d+)?", setting.name)
    is_name = names_variable and "{" not in setting.value
    if any(map(redactor.is_secret, setting.targets)) and not is_name:
        return redactor.secret(setting.value)
    value = redactor.text(setting.value)
    return redactor.listener(value) if re.match(r"\w+Listener ", setting.name) else value


def with_opaque_secrets(process: Process) -> Process:
    """Make opaque each comparison whose outcome depends on a hidden value.

    An engine runs the model itself, where `password == "***"` is false for the data "***". A test
    steers an opaque guard instead, and tells a person what must hold.
    """
    hidden = _hidden_variables(process)

    def checked(element: Element) -> Element:
        if element.condition is None:
            return element
        condition = _opaque_where_hidden(element.condition, hidden)
        if condition == element.condition:
            return element
        is_opaque = set(leaves(condition)) == {OPAQUE}
        return replace(element, condition=None if is_opaque else condition)

    nodes, flows = tuple(map(checked, process.nodes)), tuple(map(checked, process.flows))
    return replace(process, nodes=nodes, flows=flows)


def _hidden_variables(process: Process) -> set[str]:
    """The variables that a mapping gives a hidden literal, or a copy of one."""
    given: list[str] = []
    copies: dict[str, list[str]] = {}
    for node in process.nodes:
        for mapping in filter(None, (*node.mappings, node.script)):
            if mapping.literal and PLACEHOLDER in mapping.source:
                given.append(mapping.target)
            elif mapping.copies:
                copies.setdefault(mapping.copies, []).append(mapping.target)
    return set(reachable(given, lambda name: copies.get(name, ())))


def _opaque_where_hidden(condition: Condition, hidden: set[str]) -> Condition:
    match condition:
        case Not(operand):
            return Not(_opaque_where_hidden(operand, hidden))
        case Junction(operator, operands):
            return Junction(operator, tuple(_opaque_where_hidden(o, hidden) for o in operands))
        case Compare(other=str(literal)) if PLACEHOLDER in literal:
            return OPAQUE
        case Compare() if any(term.variable in hidden for term in terms(condition)):
            # The placeholder is as good as the secret for asking whether there is one.
            asks_if_set = (
                condition.other in (None, "") and condition.operator is not Operator.IS_TRUE
            )
            return condition if asks_if_set else OPAQUE
    return condition
