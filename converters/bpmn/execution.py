"""What an engine runs at an element: its work, its variable mappings and its listeners.

Camunda 7, Operaton, CIB seven, Flowable and Activiti descend from one engine, and give the same
local names to their extensions. Camunda 8 (Zeebe) and jBPM have their own.
"""

import re
from collections.abc import Iterator

from ...core.model.execution import (
    Expression,
    Listener,
    TaskDetails,
    TaskType,
    VariableMapping,
    Vendor,
    is_expression,
)
from ..guards.lists import literal_length
from ..text import tidy, tidy_code
from ..xml import Element, child, children, local, text_of
from .elements import TASK_TYPES, is_true, reference, settings
from .vendors import engine_of

# The attributes that an engine evaluates as a token arrives, on a task or one of its extensions.
_EVALUATED = (
    "assignee candidateUsers candidateGroups owner dueDate followUpDate priority formKey "
    "businessKey calledElement processId decisionRef decisionId topic type retries"
).split()
_LITERAL_COUNT = re.compile(r"=?\s*([0-9]{1,9})|[$#]\{\s*([0-9]{1,9})\s*\}")
_JBPM_SCRIPTS = {"onEntry-script": "start", "onExit-script": "end"}


def read_task(element: Element) -> TaskDetails:
    own = settings(child(element, "messageEventDefinition")) | settings(element)
    loop = child(element, "multiInstanceLoopCharacteristics")
    collection, item = ("", "") if loop is None else _collection(loop)
    gathering = {} if loop is None else _extension(loop, "loopCharacteristics")
    return TaskDetails(
        type=TASK_TYPES.get(local(element.tag), TaskType.NONE),
        job_type=_extension(element, "taskDefinition").get("type") or own.get("topic", ""),
        decision=_extension(element, "calledDecision").get("decisionId", ""),
        is_managed=child(element, "extensionElements", "userTask") is not None,
        result=_result(element, own),
        collection=collection,
        item=item,
        instances=None if loop is None else _instances(loop, collection),
        script=tidy_code(_extension(element, "script").get("expression")),
        output_collection=gathering.get("outputCollection", ""),
        output_element=gathering.get("outputElement", ""),
        expressions=tuple(
            dict.fromkeys(e for e in _evaluated(element, loop) if is_expression(e.text))
        ),
    )


def _extension(element: Element, name: str) -> dict[str, str]:
    return settings(child(element, "extensionElements", name))


def _result(element: Element, own: dict[str, str]) -> str:
    given = own | _extension(element, "calledDecision") | _extension(element, "script")
    return given.get("resultVariable") or given.get("resultVariableName", "")


def _collection(loop: Element) -> tuple[str, str]:
    """What a multi-instance activity runs over, and the variable for each item."""
    given = settings(loop) | _extension(loop, "loopCharacteristics")
    collection = given.get("inputCollection") or given.get("collection")
    item = given.get("inputElement") or given.get("elementVariable")
    return (
        collection or reference(loop, "loopDataInputRef"),
        item or settings(child(loop, "inputDataItem")).get("name", ""),
    )


def _instances(loop: Element, collection: str) -> int | None:
    """A literal cardinality or list, unless a completion condition may end the activity sooner."""
    count = None
    if collection:
        count = literal_length(collection)
    elif literal := _LITERAL_COUNT.fullmatch(tidy(text_of(child(loop, "loopCardinality")))):
        count = int(literal[1] or literal[2])
    return None if count and tidy(text_of(child(loop, "completionCondition"))) else count


def _evaluated(element: Element, loop: Element | None) -> Iterator[Expression]:
    for holder in (element, *_extensions(element)):
        given = settings(holder)
        yield from (Expression(name, given[name]) for name in _EVALUATED if name in given)
    for holder in [element] if loop is None else [element, loop]:
        for part in holder.iterchildren("{*}loopCardinality", "{*}completionCondition"):
            yield Expression(local(part.tag), tidy(text_of(part)))


def _extensions(element: Element) -> Iterator[Element]:
    """The extensions of engines. Modelling tools keep their own data in the same place."""
    for holder in children(element, "extensionElements"):
        yield from (extension for extension in holder if engine_of(extension.tag))


def read_mappings(element: Element, vendor: Vendor) -> tuple[VariableMapping, ...]:
    found: list[VariableMapping] = []
    if is_true(settings(element).get("inheritVariables")):
        found.append(VariableMapping("", "", is_output=False))
    for extension in _extensions(element):
        match local(extension.tag):
            case "inputOutput" | "connector":
                found += _parameters(extension)
            case "in" | "out":
                found += _handed_over(extension)
            case "ioMapping":
                found += _zeebe_mappings(extension)
            case "calledElement":
                found += _zeebe_propagation(extension, element)
    if vendor is Vendor.JBPM:  # elsewhere a data association is only an arrow in the drawing
        found += _data_associations(element)
    return tuple(found)


def _parameters(holder: Element) -> Iterator[VariableMapping]:
    for parameter in holder.iter("{*}inputParameter", "{*}outputParameter"):
        is_structured = child(parameter, "*") is not None
        yield VariableMapping(
            tidy(parameter.get("name")),
            "" if is_structured else tidy_code(text_of(parameter)),
            is_output=local(parameter.tag) == "outputParameter",
            is_parameter=True,
        )


def _handed_over(element: Element) -> Iterator[VariableMapping]:
    """What a call passes to its callee, or takes back."""
    given, is_output = settings(element), local(element.tag) == "out"
    target, variable = given.get("target", ""), given.get("source", "")
    if given.get("variables") == "all":
        yield VariableMapping("", "", is_output)
    elif target:
        source = variable or given.get("sourceExpression", "")
        is_name = bool(variable) and not is_expression(variable)
        yield VariableMapping(target, source, is_output, source_is_name=is_name)


def _zeebe_mappings(holder: Element) -> Iterator[VariableMapping]:
    for mapping in holder.iterchildren("{*}input", "{*}output"):
        target, source = tidy(mapping.get("target")), tidy_code(mapping.get("source"))
        if target:
            yield VariableMapping(target, source, is_output=local(mapping.tag) == "output")


def _zeebe_propagation(called: Element, call: Element) -> Iterator[VariableMapping]:
    """By default a call hands over all variables, and takes all back unless it maps some."""
    if is_true(called.get("propagateAllParentVariables"), default=True):
        yield VariableMapping("", "", is_output=False)
    maps_outputs = child(call, "extensionElements", "ioMapping", "output") is not None
    if is_true(called.get("propagateAllChildVariables"), default=True) and not maps_outputs:
        yield VariableMapping("", "", is_output=True)


def _data_associations(element: Element) -> Iterator[VariableMapping]:
    """jBPM ties a task's inputs and outputs to variables, whose ids are their names."""
    inputs = [*children(element, "ioSpecification", "dataInput"), *children(element, "dataInput")]
    names = {tidy(item.get("id")): tidy(item.get("name")) for item in inputs}
    for association in children(element, "dataInputAssociation"):
        target, variable = reference(association, "targetRef"), reference(association, "sourceRef")
        source = variable or tidy(text_of(child(association, "assignment", "from")))
        if target:
            target = names.get(target) or target
            yield VariableMapping(target, source, is_output=False, source_is_name=bool(variable))
    for association in children(element, "dataOutputAssociation"):
        if target := reference(association, "targetRef"):
            yield VariableMapping(target, "", is_output=True)


def read_listeners(element: Element) -> tuple[Listener, ...]:
    found = []
    for extension in _extensions(element):
        tag = local(extension.tag)
        if tag in ("executionListener", "taskListener"):
            found.append(_listener(extension))
        elif tag in ("executionListeners", "taskListeners"):  # Camunda 8
            found += map(_listener, children(extension, "*"))
        elif tag in _JBPM_SCRIPTS and text_of(extension).strip():
            found.append(Listener(_JBPM_SCRIPTS[tag], tidy(extension.get("scriptFormat"))))
    return tuple(found)


def _listener(element: Element) -> Listener:
    given = settings(child(element, "script")) | settings(element)
    ways = ("class", "delegateExpression", "expression", "scriptFormat", "language", "type")
    implementation = next((given[way] for way in ways if given.get(way)), "")
    return Listener(given.get("event") or given.get("eventType", ""), implementation)


def read_rank(flow: Element) -> int | None:
    """jBPM tries a gateway's flows in the order of their `priority`."""
    for name, value in flow.items():
        if local(name) == "priority" and engine_of(name) is Vendor.JBPM:
            try:
                return int(value)
            except ValueError:
                return None
    return None
