"""Find what a line joins where it only touches a shape, or ends on another line."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..chart import Form
from .page import Item, Items, Line, Role, area, distance_to_box, holders, nearest_on

# In pixels: how far an end may be from a shape that it touches, a line, and a shape that it means.
TOUCHING, NEAR_LINE, NEAR_SHAPE = 4, 12, 20
MAX_CHAIN = 4  # lines that each end on the next


def turned(line: Line) -> Line:
    return replace(line, source=line.target, target=line.source, points=line.points[::-1])


def glued(lines: Sequence[Line], items: Items) -> list[Line]:
    """Return the lines with an item at each end, or "" where there is none."""
    solid = [item for item in items.values() if item.role not in (Role.LANE, Role.GROUP)]
    steps = [item for item in solid if item.role is Role.STEP and item.text]
    frames = {holder.id for step in steps for holder in holders(step, solid)}
    shapes = [item for item in solid if item.role is not Role.TEXT]
    found = _at_both_ends(lines, lambda line, _: _to_member(line, items, frames))
    backdrop = {"", *(item.id for item in items.values() if item.role is Role.LANE)}

    def to_touched(line: Line, _: object) -> Line:
        """An end that misses its step by a hair is often glued to the lane behind it."""
        return _to_shape(line, shapes, frames, TOUCHING) if line.target in backdrop else line

    def to_near(line: Line, _: object) -> Line:
        if line.target in items:
            return line
        line = replace(line, target="")
        return _to_shape(line, shapes, frames, NEAR_SHAPE) if line.heads else line

    found = _at_both_ends(found, to_touched)
    for _ in range(MAX_CHAIN):
        found = _at_both_ends(found, lambda line, others: _to_line(line, others, items))
    return _at_both_ends(found, to_near)


def _at_both_ends(
    lines: Sequence[Line], mend_target: Callable[[Line, Sequence[Line]], Line]
) -> list[Line]:
    """Mend the targets, and then the sources, as the targets of the lines turned round."""
    backward = [turned(line) for line in lines]
    return [turned(mend_target(turned(mend_target(line, lines)), backward)) for line in lines]


def _to_member(line: Line, items: Items, frames: set[str]) -> Line:
    """A line to a group means its main shape, and one to a text or a pin the shape that has it."""
    end = items.get(line.target)
    if not end:
        return line
    meant = []
    if end.role is Role.GROUP:
        meant = _main_shape(end, items)
    elif end.role is Role.TEXT:
        meant = [i for i in holders(end, items.values())[:1] if i.id not in frames]
    if not meant and (owner := items.get(end.owner)) and owner.id not in frames:
        is_pin = area(end) < area(owner) / 4 and not end.text and end.form is Form.BOX
        meant = [owner] if is_pin or end.role is Role.TEXT else []
    if meant and meant[-1].role is Role.STEP and meant[-1].id != line.source:
        return replace(line, target=meant[-1].id)
    return line


def _main_shape(group: Item, items: Items) -> list[Item]:
    """Return a group's only named step, or else its largest. With several names, it has none."""
    members = [item for item in items.values() if item.owner == group.id and item.role is Role.STEP]
    named = [member for member in members if member.text]
    return sorted(named or members, key=area)[-1:] if len(named) < 2 else []


def _to_shape(line: Line, shapes: Sequence[Item], frames: set[str], reach: float) -> Line:
    """Of a shape that holds others, only the border counts."""
    end, near = line.points[-1], []
    for shape in shapes:
        distance = distance_to_box(end, shape.box)
        if distance <= reach and shape.id != line.source:
            x, y, width, height = shape.box
            depth = min(end[0] - x, x + width - end[0], end[1] - y, y + height - end[1])
            if shape.id not in frames or (depth <= TOUCHING and line.heads):
                near.append((shape.id in frames, distance, area(shape), shape.id))
    return replace(line, target=min(near)[-1]) if near else line


def _to_line(line: Line, lines: Sequence[Line], items: Items) -> Line:
    """A line goes on to the target of another that it ends on, or that branches off from it."""
    if line.target in items:
        return line
    near = []
    for other in lines:
        is_alike = other.kind is line.kind and (other.heads or line.heads)
        if not is_alike or other.target not in items or other.target == line.source:
            continue
        distance, index, spot = nearest_on(other.points, line.points[-1])
        if other.id == line.target or (distance <= NEAR_LINE and not line.target):
            near.append((distance, other.target, (spot, *other.points[index + 1 :])))
        elif not (other.source or line.target):
            distance, index, _ = nearest_on(line.points, other.points[0])
            if distance <= NEAR_LINE:
                near.append((NEAR_LINE, other.target, line.points[:index:-1] + other.points))
    if not near:
        return line
    _, target, rest = min(near)
    return replace(line, target=target, points=line.points[:-1] + rest)
