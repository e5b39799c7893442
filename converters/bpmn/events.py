"""What an event throws or awaits."""

from ...core.model.execution import NO_EVENT, EventDetails, Timer, TimerKind
from ...core.model.process import THROWING, Trigger
from ..text import printable, tidy
from ..xml import Element, child, children, local, text_of
from .elements import KINDS, Member, Shared, condition, id_of, is_true, settings

_TRIGGERS = {f"{trigger}EventDefinition": trigger for trigger in Trigger if trigger} | {
    "conditionalEventDefinition": Trigger.CONDITION,
    "compensateEventDefinition": Trigger.COMPENSATION,
}
_TIMERS = {
    "timeDate": TimerKind.DATE,
    "timeDuration": TimerKind.DURATION,
    "timeCycle": TimerKind.CYCLE,
}


def read_event(element: Element, shared: Shared, language: str) -> tuple[Trigger, EventDetails]:
    """A send or receive task has no trigger, but it has its message."""
    if local(element.tag) in ("sendTask", "receiveTask"):
        return Trigger.NONE, _referred_to(element, Trigger.MESSAGE, shared)
    definitions = _definitions(element, shared)
    return _read(definitions[0], shared, language) if definitions else (Trigger.NONE, NO_EVENT)


def further_events(element: Element, shared: Shared) -> list[tuple[Trigger, EventDetails]]:
    """What a multiple event throws or awaits beside that which `read_event` gives."""
    return [_read(definition, shared, "") for definition in _definitions(element, shared)[1:]]


def link_targets(inside: list[Member], shared: Shared) -> dict[str, str]:
    """The catch of each link throw, where either names the other. It is "" in another diagram."""
    throws: dict[str, tuple[str, Element]] = {}  # by the id of the event, and of its definition
    catches: dict[str, tuple[str, Element]] = {}
    for member in inside:
        for definition in _definitions(member.element, shared):
            if _TRIGGERS[local(definition.tag)] is Trigger.LINK:
                links = throws if KINDS.get(member.tag) in THROWING else catches
                links[member.id] = links[id_of(definition)] = member.id, definition
    targets = {}
    for catch, definition in catches.values():
        for source in children(definition, "source"):
            if throw := throws.get(local(tidy(source.text))):
                targets[throw[0]] = catch
    for name, definition in throws.values():
        target = local(tidy(text_of(child(definition, "target"))))
        if target in catches:
            targets[name] = catches[target][0]
        elif target:
            targets.setdefault(name, "")
    return targets


def _read(definition: Element, shared: Shared, language: str) -> tuple[Trigger, EventDetails]:
    trigger = _TRIGGERS[local(definition.tag)]
    match trigger:
        case Trigger.LINK:
            details = EventDetails(name=tidy(definition.get("name")))
        case Trigger.COMPENSATION:
            details = EventDetails(activity=local(definition.get("activityRef")))
        case Trigger.TIMER:
            details = EventDetails(timer=_timer(definition))
        case Trigger.CONDITION:
            text, language = condition(child(definition, "condition"), language)
            details = EventDetails(condition=text, language=language)
        case Trigger.TERMINATE:
            details = EventDetails(terminates_all=is_true(settings(definition).get("terminateAll")))
        case _:
            details = _referred_to(definition, trigger, shared)
    return trigger, details


def _definitions(event: Element, shared: Shared) -> list[Element]:
    """An event's definitions. One that changes the course of the run matters most, so is first."""
    candidates = list(event)
    for reference in children(event, "eventDefinitionRef"):
        name = local(tidy(reference.text))
        if name in shared:
            candidates.append(shared[name])

    def only_informs(definition: Element) -> bool:
        return _TRIGGERS[local(definition.tag)] in (Trigger.MESSAGE, Trigger.SIGNAL)

    definitions = [element for element in candidates if local(element.tag) in _TRIGGERS]
    return sorted(definitions, key=only_informs)


def _timer(definition: Element) -> Timer | None:
    for element in definition:
        kind = _TIMERS.get(local(element.tag))
        if kind and (setting := tidy(text_of(element))):
            return Timer(kind, setting)
    return None


def _referred_to(element: Element, trigger: Trigger, shared: Shared) -> EventDetails:
    """The message, signal, error or escalation that an element names."""
    reference = local(element.get(f"{trigger}Ref"))
    if reference not in shared:
        # Engines take the reference to an error that is not declared for its code.
        return EventDetails(code=reference if trigger is Trigger.ERROR else "", reference=reference)
    target = shared[reference]
    subscription = settings(child(target, "extensionElements", "subscription"))
    return EventDetails(
        name=printable(target.get("name", "")),  # an engine matches it with its spaces
        code=tidy(target.get(f"{trigger}Code")),
        reference=reference,
        correlation_key=subscription.get("correlationKey", ""),
    )
