"""What a process asks of the world around it, setting by setting, for an engine test to pin.

`<serviceTask id="a" camunda:topic="print"/>` has the setting "topic" with the value "print". One
inside an extension is named by the way to it, as in "input size" or "in amount source".

The test reads the model again, by the same rules: keep exporters/engines/java/common/Model.java
in step with this module, and java/cpt/CptWiring.java with its part for Camunda 8.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator

from ...core.model.execution import Setting
from ..secrets.texts import may_hold_secret
from ..text import PLACEHOLDER
from ..xml import Element, attributes, local, namespace
from .elements import Member, Shared, id_of

_ATTRIBUTES = frozenset(
    "type topic class delegateExpression expression resultVariable resultVariableName "
    "decisionRef decisionRefBinding decisionRefVersion mapDecisionResult scriptFormat resource "
    "assignee owner candidateUsers candidateGroups candidateStarterUsers candidateStarterGroups "
    "dueDate followUpDate formKey formRef calledElement calledElementBinding calledElementVersion "
    "businessKey variableMappingClass variableMappingDelegateExpression source sourceExpression "
    "variables stringValue collection elementVariable events messageExpression signalName "
    "signalExpression skipExpression decisionRefTenantId decisionRefVersionTag "
    "calledElementTenantId calledElementVersionTag calledElementType errorCodeVariable "
    "errorMessageVariable escalationCodeVariable elementIndexVariable defaultValue".split()
)
_FLAGS = frozenset("isSequential inheritVariables inheritBusinessKey local".split())
# For each reference: the setting's name, and the attribute that it takes from what is referred to.
_REFERENCES = {
    "messageRef": ("message", "name"),
    "signalRef": ("signal", "name"),
    "errorRef": ("error", "errorCode"),
    "escalationRef": ("escalation", "escalationCode"),
}
# The elements that only hold settings, and those that also give them a part of their name.
_HOLDERS = frozenset(
    "extensionElements inputOutput multiInstanceLoopCharacteristics list map "
    "resourceAssignmentExpression messageEventDefinition signalEventDefinition "
    "timerEventDefinition errorEventDefinition escalationEventDefinition formData".split()
)
_NAMED = frozenset(
    "inputParameter outputParameter in out field string expression entry value script connector "
    "connectorId executionListener taskListener eventListener timeDate timeDuration timeCycle "
    "loopCardinality completionCondition loopDataInputRef potentialOwner humanPerformer "
    "formalExpression formField".split()
)
_QUALIFIERS = "name", "target", "key", "event"
_ZEEBE = "http://camunda.org/schema/zeebe/1.0"
# Of Camunda 8's extensions, these are notes for tools, a form's layout, and one that is read above.
_ZEEBE_UNPINNED = ("properties", "userTaskForm", "script")
_ZEEBE_HOLDERS = ("extensionElements", "multiInstanceLoopCharacteristics", "messageEventDefinition")
_DIGEST_LENGTH = 8  # hexadecimal digits: one edit in four billion goes unseen


def read_wiring(process: Element, inside: list[Member], shared: Shared) -> tuple[Setting, ...]:
    """The settings of a process and its elements. Those with one name are numbered from #2 on."""
    found = []
    for owner, element in [(id_of(process), process), *((m.id, m.element) for m in inside)]:
        seen: Counter[str] = Counter()
        own = [*_settings(element, Setting(owner, "", ""), shared)]
        for setting in [*own, *_zeebe_settings(element, owner, shared)]:
            seen[setting.name] += 1
            number = f" #{seen[setting.name]}" if seen[setting.name] > 1 else ""
            found.append(setting._replace(name=setting.name + number))
    return tuple(found)


def _settings(element: Element, outer: Setting, shared: Shared) -> Iterator[Setting]:
    given = _given(element)
    for name, value in sorted(given.items()):
        if name in _REFERENCES:
            word, attribute = _REFERENCES[name]
            referred = shared.get(local(value))
            known = value if referred is None else referred.get(attribute, "")
            yield _within(outer, word)._replace(value=known)
        elif name == "expression":
            results = given.get("resultVariable", ""), given.get("resultVariableName", "")
            yield _within(outer, name)._replace(value=value, targets=outer.targets + results)
        elif name in _ATTRIBUTES or (name in _FLAGS and value != "false"):
            yield _within(outer, name.replace("stringValue", "string"))._replace(value=value)
    for part in element:
        if local(part.tag) in _HOLDERS:
            yield from _settings(part, outer, shared)
        elif local(part.tag) in _NAMED:
            yield from _named(part, outer, shared)


def _named(element: Element, outer: Setting, shared: Shared) -> Iterator[Setting]:
    tag, given = local(element.tag), _given(element)
    keys = ("id",) if tag == "formField" else _QUALIFIERS
    qualifier = next((given[name] for name in keys if name in given), "")
    own = _within(outer, f"{tag.removesuffix('Parameter')} {qualifier}")
    own = own._replace(targets=(*outer.targets, qualifier))
    inner = list(_settings(element, own, shared))
    text = "".join([element.text or "", *(part.tail or "" for part in element)]).strip(" \t\r\n")
    if text or not inner:
        yield own._replace(value=_digest(text) if text and tag == "script" else text)
    yield from inner


def _zeebe_settings(element: Element, owner: str, shared: Shared) -> Iterator[Setting]:
    """Each attribute of Camunda 8's extensions, as in "zeebe:input size source"."""
    if namespace(element.tag) == _ZEEBE:
        given = _given(element)
        qualifier = given.pop("target", "") or given.pop("key", "")
        for name, value in sorted(given.items()):
            words = filter(None, (f"zeebe:{local(element.tag)}", qualifier, name))
            yield Setting(owner, " ".join(words), value, (qualifier,))
    message = shared.get(local(element.get("messageRef", "").strip()))
    if "messageRef" in element.attrib and message is not None and local(message.tag) == "message":
        yield from _zeebe_settings(message, owner, {})
    for part in element.iterchildren("{*}*"):
        tag = local(part.tag)
        if tag not in _ZEEBE_UNPINNED if namespace(part.tag) == _ZEEBE else tag in _ZEEBE_HOLDERS:
            yield from _zeebe_settings(part, owner, shared)


def _digest(script: str) -> str:
    """Return what stands for a script, which is never quoted: no rule could find all its secrets.

    One that may hold a secret is only said to be there, so that the secret is free to change.
    """
    if may_hold_secret(script):
        return PLACEHOLDER
    words = re.sub(r"[ \t\r\n]+", " ", script)
    return f"digest {hashlib.sha256(words.encode()).hexdigest()[:_DIGEST_LENGTH]}"


def _given(element: Element) -> dict[str, str]:
    """The attributes that are not empty, by their local names. `xsi:type` is no setting."""
    return {
        local(name): value.strip(" \t\r\n")
        for name, value in attributes(element).items()
        if value.strip(" \t\r\n") and not namespace(name).endswith("XMLSchema-instance")
    }


def _within(outer: Setting, words: str) -> Setting:
    return outer._replace(name=f"{outer.name} {words}".strip(" "))
