"""A subgraph is a frame and no scope. An arrow to or from one is led to the nodes inside."""

from collections import defaultdict
from dataclasses import replace
from itertools import product

from ....core.diagnostics import Diagnostic, Hint
from ....core.errors import TooLargeError
from ....core.graphs import reachable
from ....core.model.process import one_line
from ...properties import mark_key
from ..chart import Arrow, Chart, Form, Shape, Swimlane, ends_of
from .marks import LANE

MAX_ARROWS = 2_000  # Mermaid itself draws 500, unless it is told otherwise


def check_arrows(count: int, path: str) -> None:
    if count > MAX_ARROWS:
        raise TooLargeError(f"{path}: a flowchart has more than {MAX_ARROWS:,} arrows. Split it.")


def with_subgraphs_resolved(chart: Chart, path: str) -> Chart:
    """The chart's lanes are its subgraphs, with each inner one before the one around it."""
    shapes = {shape.id: shape for shape in chart.shapes}
    arrows, found = list(chart.arrows), list(chart.diagnostics)
    members = defaultdict(list)
    for name, owner in [(s.id, s.lane) for s in chart.shapes] + [
        (lane.id, lane.parent) for lane in chart.lanes
    ]:
        members[owner].append(name)
    touched = ends_of(arrows)
    for lane in chart.lanes:
        own = shapes.pop(lane.id, None)  # to name a subgraph also makes a node of it
        if own is None or lane.id not in touched:
            continue
        held = set(reachable([lane.id], members.__getitem__))
        inside = [name for name in shapes if name in held]
        is_parent = any(arrow.source == lane.id and arrow.target in held for arrow in arrows)
        if touched.isdisjoint(inside):  # one step, and what it holds says more about it
            notes = tuple(filter(None, (shapes.pop(name).text for name in inside)))
            shapes[lane.id] = replace(own, text=lane.text, form=Form.BOX, notes=notes)
        elif is_parent:  # a step before what it holds
            shapes[lane.id] = replace(own, text=lane.text, form=Form.BOX)
        else:
            arrows = _led_inside(arrows, lane.id, [n for n in inside if n in touched], path)
            message = (
                f'an arrow to "{one_line(lane.text)}" enters its first nodes, and one from it '
                "leaves its last. To say otherwise, draw it to a node."
            )
            found.append(Diagnostic(Hint.READ_AS, lane.id, message, own.line))
    in_order = tuple(shapes[shape.id] for shape in chart.shapes if shape.id in shapes)
    chart = replace(chart, shapes=in_order, arrows=tuple(arrows), diagnostics=tuple(found))
    return _with_marked_lanes(chart)


def _with_marked_lanes(chart: Chart) -> Chart:
    """Most subgraphs are phases, and do nothing. Those only hand their priority to their nodes."""
    frames = {frame.id: frame for frame in chart.lanes}
    lanes = {name: frame for name, frame in frames.items() if LANE in frame.properties}

    def around(innermost: str) -> list[Swimlane]:
        names = reachable([innermost], lambda name: [frames[name].parent] if name else [])
        return [frames[name] for name in names if name]

    def lane_at(innermost: str) -> str:
        return next((frame.id for frame in around(innermost) if frame.id in lanes), "")

    def placed(shape: Shape) -> Shape:
        marks = [mark for frame in around(shape.lane) for mark in frame.properties]
        inherited = tuple(mark for mark in marks if mark_key(mark[0]) == "priority")
        return replace(shape, lane=lane_at(shape.lane), properties=shape.properties + inherited)

    kept = tuple(replace(lane, parent=lane_at(lane.parent)) for lane in lanes.values())
    return replace(chart, shapes=tuple(map(placed, chart.shapes)), lanes=kept)


def _first_and_last(arrows: list[Arrow], inside: list[str]) -> tuple[list[str], list[str]]:
    held = set(inside)
    inner = [a for a in arrows if a.source in held and a.target in held and a.source != a.target]
    inner = [arrow for arrow in inner if not arrow.is_dashed] or inner
    linked = ends_of(inner)
    steps = [name for name in inside if name in linked] or inside
    first = _free(steps, {a.target for a in inner}, {a.target for a in arrows})
    last = _free(steps, {a.source for a in inner}, {a.source for a in arrows})
    # A loop is entered where its first arrow begins, and left where its last one turns back.
    return first or [inner[0].source], last or [inner[-1].source]


def _led_inside(arrows: list[Arrow], frame: str, inside: list[str], path: str) -> list[Arrow]:
    first, last = _first_and_last(arrows, inside)
    led: list[Arrow] = []
    for arrow in arrows:
        sources = last if arrow.source == frame else [arrow.source]
        targets = first if arrow.target == frame else [arrow.target]
        check_arrows(len(led) + len(sources) * len(targets), path)
        name = arrow.id if len(sources) == len(targets) == 1 else ""
        if frame in (arrow.source, arrow.target):
            led += [
                replace(arrow, source=s, target=t, id=name) for s, t in product(sources, targets)
            ]
        else:
            led.append(arrow)
    return led


def _free(steps: list[str], taken_inside: set[str], taken: set[str]) -> list[str]:
    """The steps that have no arrow on one side, or else none there that stays in the frame."""
    return [s for s in steps if s not in taken] or [s for s in steps if s not in taken_inside]
