"""A process's pool and lanes, and which lane each node is in."""

from typing import NamedTuple

from ...core.diagnostics import Diagnostic
from ...core.model.geometry import Box
from ...core.model.marks import marked
from ...core.model.process import Lane
from ..properties import read_activity_marks
from ..text import tidy
from ..xml import Element, children, line_of
from .elements import Member, id_of
from .extensions import property_values


class Lanes(NamedTuple):
    lanes: list[Lane]  # the outer before the inner
    listed: dict[str, str]  # the innermost lane that lists each node

    def at(self, box: Box | None) -> str:
        """Some tools list no members for a lane, and leave it to the drawing."""
        for lane in reversed(self.lanes):
            if box and lane.box and lane.box.holds(box.centre):
                return lane.id
        first_holds_all = len(self.lanes) == 1 or any(lane.parent for lane in self.lanes)
        return self.lanes[0].id if first_holds_all else ""


def read_lanes(
    pool: Element | None, members: list[Member], boxes: dict[str, Box], warnings: list[Diagnostic]
) -> Lanes:
    """The pool is the outermost lane."""
    queue = [] if pool is None else [(pool, "")]
    top = "" if pool is None else id_of(pool)
    for member in members:
        if member.tag == "laneSet":
            queue += [(lane, top) for lane in children(member.element, "lane")]
    found = Lanes([], {})
    for element, parent in queue:
        name = id_of(element)
        marks = read_activity_marks(property_values(element), name, line_of(element), warnings)
        lane = Lane(name, tidy(element.get("name")), parent, box=boxes.get(name))
        found.lanes.append(marked(lane, marks))
        for node in children(element, "flowNodeRef"):
            found.listed[tidy(node.text)] = name
        queue += [(inner, name) for inner in children(element, "childLaneSet", "lane")]
    return found
