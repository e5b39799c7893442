"""From a page to a chart: which shapes are steps, which lines are flows, and who does what."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from ....core.diagnostics import Code, Diagnostic, Hint
from ....core.errors import ForeignFileError
from ....core.model.geometry import Box, Figure, FigureKind, enclosing
from ....core.model.process import NodeKind, Notation, Process, one_line
from ..chart import Chart, Form, Swimlane
from ..to_process import process_of
from .gluing import glued
from .labels import with_free_texts, with_texts_between
from .page import Item, Line, Page, Role, holders
from .stencils import is_event_subprocess, with_behaviour

_DEFAULT_NAME = re.compile(
    r"(?i)|(page|seite|p[aá]gina|zeichenblatt|strona|страница|第|页|頁|ページ|페이지)"
    r"[ -]*\d+ ?[页頁]?"
)
_FIGURES = {
    Role.NOTE: FigureKind.ANNOTATION,
    Role.DATA: FigureKind.DATA_OBJECT,
    Role.STORE: FigureKind.DATA_STORE,
}
_OPERATORS = {"XOR": Form.DECISION, "OR": Form.DECISION, "AND": Form.BAR, "+": Form.BAR}
MAX_FOREIGN = 0.3  # the share of a process's shapes or lines that may be from other stencils
BAR, NAMED_BAR = 16, 10  # the greatest thickness, in pixels
Items = Mapping[str, Item]


def processes_of(pages: Iterable[Page], path: str) -> list[Process]:
    """Return a process for each page with an arrow. One with a default name goes by its file."""
    stem = re.sub(r"(?i)\.drawio$", "", PurePath(path).stem)
    found: dict[str, Process] = {}
    for page in pages:
        name = one_line(page.name)
        if _DEFAULT_NAME.fullmatch(name):
            name = f"{stem} {name}".strip() if stem in found else stem
            key = wanted = name
        else:
            key = wanted = f"{stem} {name}"
        for number in range(2, len(found) + 2):
            key = f"{wanted} {number}" if key in found else key
        chart = chart_of(page, re.sub(r"\s+", "-", key), name)
        if chart.arrows:
            found[key] = process_of(chart, path)
    if not found:
        raise ForeignFileError(
            f"{path}: no arrow in this drawing joins two shapes, so there is nothing to test. "
            "Connect its shapes."
        )
    return list(found.values())


def chart_of(page: Page, key: str, name: str) -> Chart:
    items = _with_roles(page)
    lines = with_texts_between(glued([x for x in page.lines if x.id not in items], items), items)
    joined = [line for line in lines if line.source and line.target]
    # A plain activity diagram often borrows BPMN's end.
    is_bpmn = any((n := items[end].bpmn) and n.kind is not NodeKind.END for end in _ends(joined))
    joined = _with_kinds(joined, items, is_bpmn)
    flows = [line for line in joined if line.kind is FigureKind.SEQUENCE_FLOW]
    items, flows = with_free_texts(items, flows, _ends(joined))
    flows = _without_pieces(flows, page.lines)
    steps = _steps(items, flows, joined)
    rest = [item for item in items.values() if item.id not in steps]
    holding = {holder.id for step in steps.values() for holder in holders(step, rest)}
    lanes = [item for item in rest if item.role is Role.LANE and item.text and item.id in holding]
    shapes = with_behaviour(steps, flows)
    shapes += [item for item in rest if item.role is Role.STEP and item.id not in holding]
    shapes.sort(key=lambda shape: (shape.box.y + shape.box.x, shape.id))
    return Chart(
        key,
        name,
        tuple(replace(shape, lane=_lane(shape, lanes)) for shape in shapes),
        tuple(flows),
        tuple(Swimlane(x.id, x.text, _lane(x, lanes), x.box, x.properties) for x in lanes),
        tuple(_figures([item for item in rest if item not in lanes], holding, joined)),
        properties=page.properties,
        diagnostics=tuple(_remarks(page, lines, flows, steps, key)),
        notation=Notation.BPMN if is_bpmn else Notation.FLOWCHART,
        is_other_kind=not is_bpmn and _is_other_kind(items, joined),
    )


def _ends(lines: Iterable[Line]) -> set[str]:
    return {end for line in lines for end in (line.source, line.target)}


def _with_roles(page: Page) -> dict[str, Item]:
    """A thin box or a thick line is a bar. A lane with an arrow and no step is a titled box."""
    ends = _ends(line for line in page.lines if not line.is_dashed)
    steps = [item for item in page.items if item.role is Role.STEP]
    items = {}
    for item in page.items:
        thin, long = sorted(item.box[2:])
        is_box = item.role is Role.STEP and item.form is Form.BOX
        if is_box and thin <= (NAMED_BAR if item.text else BAR) and long >= 4 * thin:
            is_on_lifeline = any(holder.is_foreign for holder in holders(item, steps))
            item = replace(item, form=Form.BAR, is_foreign=is_on_lifeline)
        elif item.form in (Form.ROUND, Form.DECISION) and item.text in _OPERATORS and not item.bpmn:
            item = replace(item, form=_OPERATORS[item.text], text="")
        elif item.role in (Role.LANE, Role.GROUP) and item.text:
            rows = (row.id for row in page.items if row.owner == item.id and row.role is Role.TEXT)
            is_joined = item.id in ends or not ends.isdisjoint(rows)
            if is_joined and not any(step.text and holders(step, [item]) for step in steps):
                item = replace(item, role=Role.STEP)
        items[item.id] = item
    for line in page.lines:
        if line.is_thick and not (line.heads or line.source or line.target or line.is_dashed):
            x, y, width, height = enclosing((), line.points)
            if min(width, height) < 4:
                items[line.id] = Item(
                    line.id, form=Form.BAR, box=Box(x - 2, y - 2, width + 4, height + 4)
                )
    return items


def _with_kinds(lines: Sequence[Line], items: Items, is_bpmn: bool) -> list[Line]:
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
    if item.role not in (*_FIGURES, Role.TEXT):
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


def _without_pieces(flows: Sequence[Line], drawn: Sequence[Line]) -> list[Line]:
    """An arrow that is drawn in pieces, each ending on the next, is one flow."""
    whole = {line.id for line in drawn if line.source and line.target}
    kept: dict[tuple[str, str], list[Line]] = {}
    for flow in sorted(flows, key=lambda f: (f.id not in whole, not f.text, not f.heads)):
        twins = kept.setdefault((flow.source, flow.target), [])
        if flow.id in whole or not any(flow.text in ("", twin.text) for twin in twins):
            twins.append(flow)
    names = {flow.id for twins in kept.values() for flow in twins}
    return [flow for flow in flows if flow.id in names]


def _steps(items: Items, flows: Sequence[Line], lines: Sequence[Line]) -> dict[str, Item]:
    """Return the items that a flow touches, each with the texts that are tied to it."""
    steps = {end: items[end] for flow in flows for end in (flow.source, flow.target)}
    joined = list(steps.values())
    steps |= {n: i for n, i in items.items() if n not in steps and is_event_subprocess(i, joined)}
    for line in lines:
        for step, other in (line.source, line.target), (line.target, line.source):
            is_tied = line.kind is not FigureKind.MESSAGE_FLOW and other not in steps
            if step in steps and is_tied and items[other].text:
                notes = dict.fromkeys((*steps[step].notes, items[other].text))
                steps[step] = replace(steps[step], notes=tuple(notes))
    return steps


def _lane(item: Item, lanes: Sequence[Item]) -> str:
    return next((lane.id for lane in holders(item, lanes)), "")


def _pool(item: Item, lanes: Sequence[Item]) -> list[Item]:
    return holders(item, lanes)[-1:]


def _figures(rest: Sequence[Item], holding: set[str], lines: Sequence[Line]) -> Iterator[Figure]:
    others = [line for line in lines if line.kind is not FigureKind.SEQUENCE_FLOW]
    tied = _ends(others)
    for item in rest:
        if item.role is Role.STEP and item.id in holding:
            yield Figure(FigureKind.GROUP, item.text, item.box)
        elif item.role is Role.LANE and item.id in tied:
            yield Figure(FigureKind.POOL, item.text, item.box)
        elif item.role in _FIGURES or item.id in tied:
            yield Figure(_FIGURES.get(item.role, FigureKind.ANNOTATION), item.text, item.box)
    yield from (Figure(x.kind, x.text, points=x.points) for x in others if x.points[1:])


def _remarks(
    page: Page, lines: Sequence[Line], flows: Sequence[Line], steps: Items, key: str
) -> Iterator[Diagnostic]:
    """Say which arrows were left out, and where an end or a direction is a guess."""
    names = {name: one_line(step.text) or name for name, step in steps.items()}
    used = {flow.id for flow in flows}
    for line in lines:
        is_flow = line.kind is FigureKind.SEQUENCE_FLOW and not line.is_dashed
        if line.id in used and line.heads != 1:
            message = (
                f"this line has {'two heads' if line.heads else 'no head'}, and is read as leading "
                f'from "{names[line.source]}" to "{names[line.target]}". Give it one head.'
            )
            yield Diagnostic(Hint.READ_AS, line.id, message, line.line)
        elif is_flow and (line.source in steps) != (line.target in steps):
            way, step, end = ("from", line.source, line.target)
            if step not in steps:
                way, step, end = "to", end, step
            message = (
                f'a line {way} "{names[step]}" has no step at its other end, so it is no flow. '
                "If it is meant as one, glue it to a box."
            )
            code = Hint.READ_AS if end or way == "to" or not line.heads else Code.DANGLING_FLOW
            yield Diagnostic(code, step, message, line.line)
    yield from (Diagnostic(Hint.READ_AS, s.id, s.doubt) for s in steps.values() if s.doubt)
    if loose := sum(x.id in used and not (x.source and x.target) for x in page.lines):
        message = f"{loose} arrow(s) are not glued, and are read as joining what they touch."
        yield Diagnostic(Hint.READ_AS, key, message)


def _is_other_kind(items: Items, lines: Sequence[Line]) -> bool:
    ends = _ends(lines)
    heads = Counter(line.heads == 1 for line in lines if not line.is_dashed)
    return (
        heads[False] > heads[True]
        or sum(items[end].is_foreign for end in ends) > MAX_FOREIGN * len(ends)
        or sum(line.is_foreign for line in lines) > MAX_FOREIGN * len(lines)
    )
