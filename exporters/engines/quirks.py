"""The constructs that an engine does not run as the standard says, so that tests fail there."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...core.model.behaviour import is_automatic
from ...core.model.execution import TimerKind
from ...core.model.naming import known_as
from ...core.model.process import ACTIVITIES, THROWING, Node, NodeKind, Process, Trigger
from .targets import Target

_MAX_NAMED = 3


class _Quirk(NamedTuple):
    drivers: tuple[str, ...]  # as `Target.sources` names them
    is_at: Callable[[Process, Node], bool]
    effect: str


def quirks(process: Process, target: Target) -> Iterator[str]:
    for quirk in _QUIRKS:
        if target.sources not in quirk.drivers:
            continue
        if nodes := [node for node in process.nodes if quirk.is_at(process, node)]:
            names = ", ".join(known_as(process, node.id) for node in nodes[:_MAX_NAMED])
            yield f"may have failing tests at {names}: {target.title} {quirk.effect}."
    if target.no_cron_year_since and target.release >= target.no_cron_year_since:
        for node in filter(_has_cron_with_year, process.nodes):
            yield (
                f"may have failing tests at {known_as(process, node.id)}: "
                f"version {target.version} of {target.title} refuses a cron of seven fields. "
                "Leave out the last, the year."
            )


def _has_cron_with_year(node: Node) -> bool:
    timer = node.event.timer
    if timer is None or timer.kind is not TimerKind.CYCLE or "{" in timer.setting:
        return False
    return len(timer.setting.split()) == 7


def _starts(process: Process, handler: Node) -> list[Node]:
    members = process.children.get(handler.id, ()) if handler.triggered_by_event else ()
    return [node for node in members if node.kind is NodeKind.START]


def _instantiates(process: Process, node: Node) -> bool:
    return node.instantiates


def _is_silent_end(process: Process, node: Node) -> bool:
    return node.kind is NodeKind.END and node.trigger in (Trigger.SIGNAL, Trigger.COMPENSATION)


def _is_in_endless_scope(process: Process, node: Node) -> bool:
    scope = process.node.get(node.parent) if node.triggered_by_event else None
    return scope is not None and bool(scope.loop or process.attached.get(scope.id))


def _is_interrupting_escalation(process: Process, node: Node) -> bool:
    return any(s.trigger is Trigger.ESCALATION and s.interrupting for s in _starts(process, node))


def _would_catch(process: Process, handler: Node, throw: Node) -> bool:
    if throw.kind not in THROWING:
        return False
    return throw.trigger in (Trigger.ERROR, Trigger.ESCALATION) and any(
        start.trigger is throw.trigger and start.event.code in ("", throw.event.code)
        for start in _starts(process, handler)
    )


def _is_rethrow(process: Process, node: Node) -> bool:
    return any(_would_catch(process, scope, node) for scope in process.around(node.id))


def _is_thrown_at_sibling(process: Process, node: Node) -> bool:
    for handler in process.around(node.id):
        if any(start.interrupting for start in _starts(process, handler)):
            others = (other for other in process.children[handler.parent] if other is not handler)
            if any(_would_catch(process, other, node) for other in others):
                return True
    return False


def _waits_in_compensation(process: Process, node: Node) -> bool:
    is_task = node.kind in ACTIVITIES and node.id not in process.children
    waits = node.kind is NodeKind.CATCH or (is_task and not is_automatic(process, node))
    around = (node, *process.around(node.id))
    return waits and any(each.undoes and not each.unsupported for each in around)


def _is_outrun_by_join(process: Process, node: Node) -> bool:
    return _waits_in_compensation(process, node) and any(
        other.kind is NodeKind.INCLUSIVE and len(process.incoming[other.id]) > 1
        for other in process.nodes
    )


def _is_hidden_handler(process: Process, node: Node) -> bool:
    if not node.undoes:
        return False
    around = {scope.id for scope in process.around(node.id)}
    others = (
        other for other in process.nodes if other is not node and not other.triggered_by_event
    )
    return any(other.undoes in around for other in others)


def _listens_in_compensation(process: Process, node: Node) -> bool:
    return node.triggered_by_event and bool(node.parent) and process.node[node.parent].compensates


def _is_never_cancelled(process: Process, node: Node) -> bool:
    if node.trigger is not Trigger.CANCEL or not node.attached_to:
        return False
    members = process.children.get(node.attached_to[0], ())
    return not any(end.kind is NodeKind.END and end.trigger is Trigger.CANCEL for end in members)


_CAMUNDA, _FLOWABLE = ("camunda",), ("flowable",)
_QUIRKS = (
    _Quirk(
        _CAMUNDA + _FLOWABLE,
        _is_never_cancelled,
        "cancels a transaction only at a cancel end, and this one has none",
    ),
    _Quirk(
        _CAMUNDA + _FLOWABLE,
        _is_thrown_at_sibling,
        "lets one event sub-process catch what another throws, even if that one interrupts",
    ),
    _Quirk(
        _CAMUNDA + _FLOWABLE,
        _is_hidden_handler,
        "runs the compensation handlers inside a sub-process that has one of its own",
    ),
    _Quirk(_CAMUNDA + _FLOWABLE, _instantiates, "starts a process only at a start event"),
    _Quirk(_CAMUNDA, _listens_in_compensation, "fires no event sub-process in a compensation"),
    _Quirk(_CAMUNDA, _is_outrun_by_join, "lets no inclusive join wait for a compensation handler"),
    _Quirk(_FLOWABLE, _is_silent_end, "throws no signal and no compensation at an end event"),
    _Quirk(
        _FLOWABLE,
        _is_in_endless_scope,
        "never completes a sub-process with an event sub-process, "
        "if it also has a boundary event or several instances",
    ),
    _Quirk(_FLOWABLE, _is_rethrow, "lets an event sub-process catch what it throws itself"),
    _Quirk(_FLOWABLE, _is_interrupting_escalation, "lets no escalation start interrupt its scope"),
)
