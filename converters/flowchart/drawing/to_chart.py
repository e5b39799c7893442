"""From a page to a chart: which shapes are steps, which lines are flows, and who does what."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from ....core.diagnostics import Code, Diagnostic, Hint
from ....core.errors import ForeignFileError
from ....core.model.geometry import Figure, FigureKind
from ....core.model.process import NodeKind, Notation, Process, one_line
from ..chart import Chart, Swimlane, ends_of
from ..to_process import process_of
from .gluing import glued
from .labels import with_free_texts, with_texts_between
from .page import Item, Items, Line, Page, Role, holders
from .roles import FIGURES, is_other_kind, with_kinds, with_roles
from .stencils import is_event_subprocess, with_behaviour

_DEFAULT_NAME = re.compile(
    r"(?i)|(page|seite|p[aá]gina|zeichenblatt|strona|страница|第|页|頁|ページ|페이지)"
    r"[ -]*\d+ ?[页頁]?"
)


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
    items = with_roles(page)
    lines = with_texts_between(glued([x for x in page.lines if x.id not in items], items), items)
    joined = [line for line in lines if line.source and line.target]
    # A plain activity diagram often borrows BPMN's end.
    is_bpmn = any((n := items[end].bpmn) and n.kind is not NodeKind.END for end in ends_of(joined))
    joined = with_kinds(joined, items, is_bpmn)
    flows = [line for line in joined if line.kind is FigureKind.SEQUENCE_FLOW]
    items, flows = with_free_texts(items, flows, ends_of(joined))
    flows = _without_pieces(flows, page.lines)
    shapes, lanes, figures = _shapes_and_lanes(items, flows, joined)
    return Chart(
        key,
        name,
        tuple(replace(shape, lane=_lane(shape, lanes)) for shape in shapes),
        tuple(flows),
        tuple(Swimlane(x.id, x.text, _lane(x, lanes), x.box, x.properties) for x in lanes),
        tuple(figures),
        properties=page.properties,
        diagnostics=tuple(_remarks(page, lines, flows, items, key)),
        notation=Notation.BPMN if is_bpmn else Notation.FLOWCHART,
        is_other_kind=not is_bpmn and is_other_kind(items, joined),
    )


def _shapes_and_lanes(
    items: Items, flows: Sequence[Line], lines: Sequence[Line]
) -> tuple[list[Item], list[Item], list[Figure]]:
    """Part the items into shapes in reading order, lanes, and what only the picture needs."""
    steps = _steps(items, flows, lines)
    rest = [item for item in items.values() if item.id not in steps]
    holding = {holder.id for step in steps.values() for holder in holders(step, rest)}
    lanes = [item for item in rest if item.role is Role.LANE and item.text and item.id in holding]
    shapes = with_behaviour(steps, flows)
    shapes += [item for item in rest if item.role is Role.STEP and item.id not in holding]
    shapes.sort(key=lambda shape: (shape.box.y + shape.box.x, shape.id))
    return shapes, lanes, list(_figures([i for i in rest if i not in lanes], holding, lines))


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


def _figures(rest: Sequence[Item], holding: set[str], lines: Sequence[Line]) -> Iterator[Figure]:
    others = [line for line in lines if line.kind is not FigureKind.SEQUENCE_FLOW]
    tied = ends_of(others)
    for item in rest:
        if item.role is Role.STEP and item.id in holding:
            yield Figure(FigureKind.GROUP, item.text, item.box)
        elif item.role is Role.LANE and item.id in tied:
            yield Figure(FigureKind.POOL, item.text, item.box)
        elif item.role in FIGURES or item.id in tied:
            yield Figure(FIGURES.get(item.role, FigureKind.ANNOTATION), item.text, item.box)
    yield from (Figure(x.kind, x.text, points=x.points) for x in others if x.points[1:])


def _remarks(
    page: Page, lines: Sequence[Line], flows: Sequence[Line], items: Items, key: str
) -> Iterator[Diagnostic]:
    """Say which arrows were left out, and where an end or a direction is a guess."""
    names = {name: one_line(items[name].text) or name for name in sorted(ends_of(flows))}
    used = {flow.id for flow in flows}
    for line in lines:
        is_flow = line.kind is FigureKind.SEQUENCE_FLOW and not line.is_dashed
        if line.id in used and line.heads != 1:
            message = (
                f"this line has {'two heads' if line.heads else 'no head'}, and is read as leading "
                f'from "{names[line.source]}" to "{names[line.target]}". Give it one head.'
            )
            yield Diagnostic(Hint.READ_AS, line.id, message, line.line)
        elif is_flow and (line.source in names) != (line.target in names):
            yield _stray(line, names)
    yield from (Diagnostic(Hint.READ_AS, n, items[n].doubt) for n in names if items[n].doubt)
    if loose := sum(x.id in used and not (x.source and x.target) for x in page.lines):
        message = f"{loose} arrow(s) are not glued, and are read as joining what they touch."
        yield Diagnostic(Hint.READ_AS, key, message)


def _stray(line: Line, names: Mapping[str, str]) -> Diagnostic:
    """An arrow from a step into nothing is a fault. One out of nothing often marks the start."""
    way, step = ("from", line.source) if line.source in names else ("to", line.target)
    message = (
        f'a line {way} "{names[step]}" has no step at its other end, so it is no flow. '
        "If it is meant as one, glue it to a box."
    )
    code = Code.DANGLING_FLOW if line.heads and not line.target else Hint.READ_AS
    return Diagnostic(code, step, message, line.line)
