"""What a shape or a line is by its size and its neighbours, where its stencil does not say."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....core.model.geometry import Box, FigureKind, enclosing
from ..chart import Form, ends_of
from .page import Item, Items, Line, Page, Role, holders

FIGURES = {
    Role.NOTE: FigureKind.ANNOTATION,
    Role.DATA: FigureKind.DATA_OBJECT,
    Role.STORE: FigureKind.DATA_STORE,
}
_OPERATORS = {"XOR": Form.DECISION, "OR": Form.DECISION, "AND": Form.BAR, "+": Form.BAR}
MAX_FOREIGN = 0.3  # the share of a process's shapes or lines that may be from other stencils
BAR, NAMED_BAR = 16, 10  # the greatest thickness, in pixels


def with_roles(page: Page) -> dict[str, Item]:
    """A thin box is a bar. A lane with an arrow and no step is a box with a title."""
    ends = ends_of(line for line in page.lines if not line.is_dashed)
    ends |= {row.owner for row in page.items if row.role is Role.TEXT and row.id in ends}
    steps = [item for item in page.items if item.role is Role.STEP]
    items = {item.id: _with_role(item, item.id in ends, steps) for item in page.items}
    return items | {bar.id: bar for bar in _thick_lines(page.lines)}


def _with_role(item: Item, is_joined: bool, steps: Sequence[Item]) -> Item:
    thin, long = sorted(item.box[2:])
    if item.is_box and thin <= (NAMED_BAR if item.text else BAR) and long >= 4 * thin:
        is_on_lifeline = any(holder.is_foreign for holder in holders(item, steps))
        return replace(item, form=Form.BAR, is_foreign=is_on_lifeline)
    if item.form in (Form.ROUND, Form.DECISION) and item.text in _OPERATORS and not item.bpmn:
        return replace(item, form=_OPERATORS[item.text], text="")
    is_titled = item.role in (Role.LANE, Role.GROUP) and item.text and is_joined
    if is_titled and not any(step.text and holders(step, [item]) for step in steps):
        return replace(item, role=Role.STEP)
    return item


def _thick_lines(lines: Sequence[Line]) -> Iterator[Item]:
    """A thick, straight line with no head and no glue is a bar."""
    for line in lines:
        if line.is_thick and not (line.heads or line.source or line.target or line.is_dashed):
            x, y, width, height = enclosing((), line.points)
            if min(width, height) < 4:
                yield Item(line.id, form=Form.BAR, box=Box(x - 2, y - 2, width + 4, height + 4))


def with_kinds(lines: Sequence[Line], items: Items, is_bpmn: bool) -> list[Line]:
    """Tell flows from messages, and from the lines that tie a note or data to a step."""
    solid = [line for line in lines if line.heads and not line.is_dashed]
    asides = {item.id for item in items.values() if _is_aside(item, solid, items)}
    lanes = [item for item in items.values() if item.role is Role.LANE]
    found = []
    for line in lines:
        ends = items[line.source], items[line.target]
        kind = line.kind
        if any(end.id in asides for end in ends) or (line.is_dashed and not line.heads):
            kind = FigureKind.DIRECTED_ASSOCIATION if line.heads else FigureKind.ASSOCIATION
        elif any(end.role in (Role.LANE, Role.GROUP) for end in ends) or (
            is_bpmn and line.is_dashed and _pool(ends[0], lanes) != _pool(ends[1], lanes)
        ):
            kind = FigureKind.MESSAGE_FLOW
        found.append(replace(line, kind=kind))
    return found


def _is_aside(item: Item, solid: Sequence[Line], items: Items) -> bool:
    """A text or data is a step only if it is some step's one way on or in, or a branch."""
    if item.role not in (*FIGURES, Role.TEXT):
        return False
    sources = {line.source for line in solid if line.target == item.id}
    targets = {line.target for line in solid if line.source == item.id}
    if any(items[name].form in (Form.DECISION, Form.BAR) for name in sources):
        return False
    if sources and targets and item.role in (Role.TEXT, Role.NOTE):
        return False
    others = [line for line in solid if item.id not in (line.source, line.target)]
    needed = sources - {line.source for line in others}
    if item.role is not Role.NOTE or sources:
        needed |= targets - {line.target for line in others}
    return not needed


def _pool(item: Item, lanes: Sequence[Item]) -> list[Item]:
    return holders(item, lanes)[-1:]


def is_other_kind(items: Items, lines: Sequence[Line]) -> bool:
    """Whether the lines mostly have no direction, or much is from stencils for other diagrams."""
    ends = ends_of(lines)
    heads = Counter(line.heads == 1 for line in lines if not line.is_dashed)
    return (
        heads[False] > heads[True]
        or sum(items[end].is_foreign for end in ends) > MAX_FOREIGN * len(ends)
        or sum(line.is_foreign for line in lines) > MAX_FOREIGN * len(lines)
    )
