"""What a shape's master, and the shape data of Visio's BPMN stencil, say that it is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from ....core.model.execution import TaskType
from ....core.model.geometry import FigureKind
from ....core.model.process import NodeKind, Trigger
from ..chart import Form
from ..drawing.page import Item, Line, Role
from ..drawing.stencils import event, gateway, task
from .sheets import Sheet

T = TypeVar("T")
_UNTYPED = (
    "the file does not give this gateway's type, so it is read as exclusive. If it is not, export "
    "the diagram as BPMN 2.0."
)

# By a pattern for the master's name. A terminator is an end, unless only arrows leave it.
_SHAPES = {
    r"decision.*|merge.*|diamond|xor|or": Item("", form=Form.DECISION),
    r"gateway": replace(gateway(NodeKind.EXCLUSIVE), doubt=_UNTYPED),
    r"initial (node|state)": Item("", form=Form.START),
    r"start/end|terminator|(flow )?final (node|state)": Item("", form=Form.END),
    r"start( event)?": event(NodeKind.START),
    r"intermediate( event)?": event(NodeKind.CATCH),
    r"end( event)?": event(NodeKind.END),
    r"circle|ellipse|o(n|ff)-page reference": Item("", form=Form.ROUND),
    r"(fork|join)( node)?|transition \((fork|join)\)": Item("", form=Form.BAR),
    r"swimlane( \(vertical\))?|pool / lane|pool|lane|functional band": Item("", role=Role.LANE),
    r"cff container|(swimlane|phase) list|separator.*|group": Item("", role=Role.GROUP),
    r"(text )?annotation|note|.*callout": Item("", role=Role.NOTE),
    r"data object|message": Item("", role=Role.DATA),
    r"data store|database|external data": Item("", role=Role.STORE),
}
_FOREIGN = re.compile(
    r"class|interface|member|package.*|entity|.*lifeline|actor|use case|component|server|"
    r"router|cloud|executive.*|manager.*|position.*|inheritance|composition|aggregation|relationship"
)
# The choices of the BPMN stencil's lists are in the user's language, but always in these orders.
_GATEWAYS = ("exclusive", "event-based", "inclusive", "parallel", "event-based", "inclusive")
_EVENTS = ("start", "start", "catch", "catch", "throw", "end")
_TASKS = ("", "service", "receive", "send", "user", "script", "", "manual", "receive", "rule")
_TRIGGERS = ("", "message", "timer", "error", "cancel", "compensation", "condition", "link")
_TRIGGERS_AFTER = ("signal", "terminate", "", "escalation")
_LINES = (FigureKind.SEQUENCE_FLOW, FigureKind.MESSAGE_FLOW, FigureKind.ASSOCIATION)


def _chosen(sheet: Sheet, name: str, meanings: Sequence[T], among: str = "") -> T | None:
    """Return what a row's value means, by its place in the row's own list, or in another's."""
    rows = sheet.rows("Property")
    value = rows.get(name, {}).get("Value", "").casefold()
    choices = rows.get(among or name, {}).get("Format", "").casefold().split(";")
    return dict(zip(choices, meanings, strict=False)).get(value) if value else None


def item_for(name: str, sheet: Sheet) -> Item:
    if kind := _chosen(sheet, "BpmnGatewayType", _GATEWAYS):
        waits = kind == "exclusive" and _chosen(sheet, "BpmnExclusiveType", (False, True))
        return gateway(NodeKind.EVENT_BASED if waits else NodeKind(kind))
    if kind := _chosen(sheet, "BpmnEventType", _EVENTS):
        triggers = (*_TRIGGERS, *_TRIGGERS_AFTER)
        trigger = _chosen(sheet, "BpmnTriggerOrResult", triggers, "BpmnEventDetailType")
        goes_on = _chosen(sheet, "BpmnEventType", (False, True, False, True))
        return event(NodeKind(kind), Trigger(trigger or ""), not goes_on)
    if (work := _chosen(sheet, "BpmnTaskType", _TASKS)) is not None:
        return task(TaskType(work))
    item = next((item for key, item in _SHAPES.items() if re.fullmatch(key, name)), None)
    if item is None:
        structure = sheet.rows("User").get("msvStructureType", {}).get("Value")
        is_unseen = sheet.cells.get("LinePattern") == sheet.cells.get("FillPattern") == "0"
        role = Role.NOTE if structure == "Callout" else Role.TEXT if is_unseen else Role.STEP
        item = Item(
            "", role=role, form=Form.BOX if name or "BeginX" in sheet.cells else _drawn_form(sheet)
        )
    return replace(item, is_foreign=bool(_FOREIGN.fullmatch(name)))


def _drawn_form(sheet: Sheet) -> Form:
    """A shape that was drawn by hand, or imported, has only its outline."""
    rows = list(sheet.rows("Geometry").values())
    if any(row["T"] == "Ellipse" for row in rows):
        return Form.ROUND
    xs, ys = ({row.get(axis, "")[:5] for row in rows} for axis in "XY")
    return Form.DECISION if len(rows) == 5 and len(xs) == len(ys) == 3 else Form.BOX


def line_for(name: str, sheet: Sheet) -> tuple[Line, bool]:
    """Return what a connector is, and whether its only head is at its beginning.

    A connector gets its head from the theme, unless it says that it has none.
    """
    kind = _chosen(sheet, "BpmnConnectingObjectType", _LINES)
    if kind is None:
        kind = _LINES[1] if name == "message flow" else _LINES[2 if "association" in name else 0]
    is_default = _chosen(sheet, "BpmnConditionType", (False, False, True))
    is_typed = name == "sequence flow" or is_default is not None or kind is not _LINES[0]
    has_start = not is_typed and sheet.number("BeginArrow") > 0
    has_end = sheet.cells.get("EndArrow") != "0" if name else sheet.number("EndArrow") > 0
    line = Line(
        "",
        "",
        is_dashed=sheet.number("LinePattern") > 1,
        is_default=bool(is_default),
        heads=has_start + has_end,
        kind=kind,
        is_thick=sheet.number("LineWeight") >= 0.03,
        is_foreign=bool(_FOREIGN.fullmatch(name)),
    )
    return line, has_start and not has_end
