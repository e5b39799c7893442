"""What a cell's style says that it is."""

import re
from dataclasses import replace

from ....core.model.execution import TaskType
from ....core.model.geometry import FigureKind
from ....core.model.process import Loop, NodeKind, Trigger
from ...xml import number
from ..chart import Form
from ..drawing.page import Item, Line, Role
from ..drawing.stencils import event, gateway, task

Style = dict[str, str]  # a word that stands alone, such as "rhombus", has the value ""

# By a pattern for the shape's name. A terminator is an end, unless only arrows leave it.
_SHAPES = {
    r"rhombus|flowchart\.decision|bpmn\.gateway.*": Item("", form=Form.DECISION),
    r"startState": Item("", form=Form.START),
    r"endState|flowchart\.(terminator|start_\d)|sysml\.\w+Final": Item("", form=Form.END),
    r"(double|or|sum|line)?[eE]llipse|waypoint|offPageConnector": Item("", form=Form.ROUND),
    r"flowchart\.(or|summing_function|o(n|ff)-page_reference)": Item("", form=Form.ROUND),
    r"line": Item("", form=Form.BAR),
    r"swimlane|pool|table|tableRow|bpmn\.swimlane": Item("", role=Role.LANE),
    r"text|edgeLabel": Item("", role=Role.TEXT),
    r"note2?|callout|flowchart\.annotation_\d|curlyBracket": Item("", role=Role.NOTE),
    r"umlActor|actor|bpmn\.data2?|message": Item("", role=Role.DATA),
    r"datastore|cylinder\d?|flowchart\.database": Item("", role=Role.STORE),
    r"group|umlFrame": Item("", role=Role.GROUP),
}
_FOREIGN = re.compile(
    r"uml(?!Frame|State).*|cloud|actor|component|module|cube|table.*|partialRectangle|"
    r"(aws|azure|gcp|cisco|mscae|kubernetes|ibm|network|rack|veeam|mockup|ios|android|er\.|c4|"
    r"archimate|electrical|floorplan).*"
)
_EVENTS = {"standard": NodeKind.START, "eventInt": NodeKind.START, "eventNonint": NodeKind.START}
_EVENTS |= {"throwing": NodeKind.THROW, "end": NodeKind.END}
_TRIGGERS = {str(trigger): trigger for trigger in Trigger} | {"conditional": Trigger.CONDITION}
_TASKS = {str(work): work for work in TaskType} | {"businessRule": TaskType.RULE}
_LOOPS = {
    "isLoopStandard": Loop.LOOP,
    "isLoopMultiParallel": Loop.PARALLEL,
    "isLoopMultiSeq": Loop.SEQUENTIAL,
}
_NO_HEAD = re.compile(r"|none|dash|oval|circle|diamond.*|ER.*")


def parse_style(text: str) -> Style:
    parts = (part.strip().partition("=") for part in text.split(";"))
    return {key: value for key, _, value in parts if key}


def item_for(style: Style, has_text: bool) -> Item:
    words = [style["shape"]] if "shape" in style else [k for k, v in style.items() if not v]
    names = [word.removeprefix("mxgraph.") for word in words]
    if item := _bpmn("".join(names[:1]), style):
        return item
    return replace(_plain(names, style, has_text), is_foreign=_is_foreign(names, style))


def _plain(names: list[str], style: Style, has_text: bool) -> Item:
    known = (i for name in names for key, i in _SHAPES.items() if re.fullmatch(key, name))
    item = next(known, Item(""))
    is_unseen = style.get("strokeColor") == style.get("fillColor") == "none"
    is_pill = style.get("rounded") == "1" and (number(style.get("arcSize")) or 0) >= 50
    if "text" in style or (is_unseen and not names):
        has_border = style.get("strokeColor", "none").lower() not in ("none", "#ffffff")
        item = Item("", role=Role.STEP if has_border else Role.TEXT)
    elif not names and is_pill and "absoluteArcSize" not in style:
        item = Item("", form=Form.ROUND)
    elif (
        "ellipse" in names and not has_text and style.get("fillColor") in ("#000000", "strokeColor")
    ):
        item = Item("", form=Form.END)
    return item


def _is_foreign(names: list[str], style: Style) -> bool:
    is_class = style.get("childLayout") == "stackLayout" and style.get("horizontalStack") == "0"
    is_class = is_class and style.get("horizontal") != "0"
    is_icon = style.get("image", "").startswith("img/lib/")
    return is_class or is_icon or any(map(_FOREIGN.fullmatch, names))


def _bpmn(name: str, style: Style) -> Item | None:
    outline, symbol = style.get("outline", "none"), style.get("symbol", "")
    if name == "bpmn.gateway2" or (name == "bpmn.shape" and style.get("background") == "gateway"):
        if style.get("gwType") == "parallel" or symbol == "parallelGw":
            return gateway(NodeKind.PARALLEL)
        if style.get("gwType") == "complex" or symbol == "complexGw" or outline == "end":
            return gateway(NodeKind.INCLUSIVE)
        return gateway(NodeKind.EVENT_BASED if symbol == "multiple" else NodeKind.EXCLUSIVE)
    if name in ("bpmn.event", "bpmn.shape"):
        trigger = _TRIGGERS.get(symbol, Trigger.NONE)
        return event(_EVENTS.get(outline, NodeKind.CATCH), trigger, "Nonint" not in outline)
    if name in ("bpmn.task", "bpmn.task2"):
        loop = next((loop for key, loop in _LOOPS.items() if style.get(key) == "1"), Loop.NONE)
        return task(_TASKS.get(style.get("taskMarker", ""), TaskType.NONE), loop)
    return None


def line_for(style: Style) -> tuple[Line, bool]:
    """Return what a line's style makes it, and whether its only head is at its start."""
    start, end = style.get("startArrow", "none"), style.get("endArrow", "classic")
    has_start, has_end = not _NO_HEAD.fullmatch(start), not _NO_HEAD.fullmatch(end)
    is_dashed = style.get("dashed") == "1"
    is_message = is_dashed and "oval" in (start, end)
    line = Line(
        "",
        "",
        is_dashed=is_dashed,
        is_default=start == "dash",
        heads=has_start + has_end,
        kind=FigureKind.MESSAGE_FLOW if is_message else FigureKind.SEQUENCE_FLOW,
        is_foreign=end.startswith(("ER", "diamond")) or start.startswith("ER"),
        is_thick=(number(style.get("strokeWidth")) or 0) >= 3,
    )
    return line, has_start and not has_end
