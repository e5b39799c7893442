"""The marks for a warning, a path that is missed or impossible, a failure, and an edit."""

from typing import NamedTuple

from ...core.model.geometry import Box, Point
from ...core.model.process import Process
from ...core.model.suite import Suite, Verdict
from ..narration.phrases import path_text
from . import labels
from .spatial_index import SpatialIndex
from .style import UNTESTED, broken_flows

BADGE = 18  # its width
# A failure is explained with the colour of its flow.
LEGEND = {"missed": "missed path", "impossible": "impossible path", "warning": "warning"}
EDITED = "old-and-new"  # explained with the paint round its element


class Badge(NamedTuple):
    kind: str  # "failure", EDITED, or one in LEGEND
    point: Point
    text: str
    element: str


def badges_of(
    suite: Suite, process: Process, states: dict[str, str], room: SpatialIndex
) -> list[Badge]:
    """An element gets at most one badge of each kind, with the last text."""
    texts: dict[tuple[str, str], str] = {}
    for warning in process.warnings:
        texts["warning", warning.element] = f"{warning.code}: {warning.message}"
    texts |= _of_gaps(suite, process, states)
    texts |= _of_edit(suite)
    for flow_id, state in states.items():
        if state == Verdict.FAILED:
            texts["failure", flow_id] = "Failed"
    for test in suite.tests:
        if test.id in suite.failures and test.script:
            flows = broken_flows(suite, test)
            if all(states.get(flow) != Verdict.FAILED for flow in flows):
                # Passing tests took all of these flows, so only a node can show the failure.
                number = min(suite.failures[test.id].number, len(test.script))
                texts["failure", test.script[number - 1].element] = f"Failed: {test.reference}"
    badges = []
    for (kind, element), text in texts.items():
        places = [
            Box(x - BADGE / 2, y - BADGE / 2, BADGE, BADGE)
            for x, y in _badge_points(process, element)
        ]
        if places:  # all lie on a line, so a little cover does not count
            place = min(places, key=lambda place: room.covered_by(place) // 50)
            room.take(place)
            badges.append(Badge(kind, place.centre, text, element))
    return badges


def _badge_points(process: Process, element: str) -> list[Point]:
    """Along a flow, or at the right corners of a node."""
    if element in process.flow:
        points = process.flow[element].points
        return [labels.along(points, share)[0] for share in (0.5, 0.3, 0.7, 0.15, 0.85)]
    box = process.node[element].box if element in process.node else None
    return [(box.x + box.width - 3, box.y + y) for y in (3, box.height - 3)] if box else []


def _of_edit(suite: Suite) -> dict[tuple[str, str], str]:
    """By kind and element, the old and the new values of each element that an edit changed."""
    lines: dict[str, list[str]] = {}
    for element, attribute, old, new in suite.changes.changed_values if suite.changes else ():
        own = lines.setdefault(element, [])
        own += [f"Old {attribute}: {old or '(none)'}", f"New {attribute}: {new or '(none)'}"]
    return {(EDITED, element): "\n".join(own) for element, own in lines.items()}


def _of_gaps(suite: Suite, process: Process, states: dict[str, str]) -> dict[tuple[str, str], str]:
    """By kind and element, the text for each uncovered path that no budget has left out."""
    texts = {}
    for lost in (each for each in suite.uncovered if not each.is_over_budget):
        edges = lost.requirement.edges
        # A mark on a flow that tests take would blame it for the one that none does.
        suspects = [edge for edge in edges if states.get(edge) == UNTESTED] or edges
        element = lost.requirement.node or (suspects[-1] if suspects else "")
        kind = "impossible" if lost.impossible else "missed"
        path = path_text(process, edges, lost.requirement.node)
        texts[kind, element] = f"{kind.capitalize()}: {path}: {lost.reason}"
    return texts
