"""A drawing as SVG elements. A template would take several times as long on a large diagram.

Numbers are written to a tenth of a pixel. Each text of the model passes through `escape`.
"""

import math
from collections.abc import Iterator, Sequence
from html import escape
from weakref import WeakKeyDictionary

from ...core.model.execution import TaskType
from ...core.model.geometry import Box, Figure, FigureKind, Point
from ...core.model.process import ACTIVITIES, GATEWAYS, THROWING, NodeKind, Trigger
from . import icons
from .badges import EDITED, LEGEND
from .drawing import Arrow, Drawing, Prop, Shape
from .labels import NO_TEXT, TITLE_BAND, Text
from .style import EDIT_COLOURS
from .text_fit import LEADING

_BOXES = frozenset({*ACTIVITIES, NodeKind.OBJECT})
_written: WeakKeyDictionary[Drawing, str] = WeakKeyDictionary()


def diagram(drawing: Drawing) -> str:
    """The picture and the report hold the same elements, so they are written once."""
    if drawing not in _written:
        layers = [_below(drawing), *map(_arrow, drawing.flows), _above(drawing)]
        _written[drawing] = "\n".join(layers)
    return _written[drawing]


def _below(drawing: Drawing) -> str:
    elements = list(map(_prop, drawing.lanes))
    if drawing.neighbours:
        elements += ['<g class="neighbours">', *map(_outline, drawing.neighbours), "</g>"]
    if drawing.scenery:
        elements += ['<g class="scenery">', *map(_prop, drawing.scenery), "</g>"]
    return "\n".join(elements + list(map(_shape, drawing.containers)))


def _above(drawing: Drawing) -> str:
    elements = list(map(_shape, drawing.nodes))
    for arrow in drawing.flows:
        if arrow.text.lines:
            label = _lettering(arrow.text, halo=True)
            elements.append(f'<g class="label" data-id="{escape(arrow.flow.id)}">{label}</g>')
    elements += [_badge(*badge) for badge in drawing.badges]
    return "\n".join(elements)


def key(style: str) -> str:
    """The sample beside an entry of the legend."""
    if style in LEGEND:
        return _badge(style, (26, 0))
    if style == FigureKind.MESSAGE_FLOW:
        return _prop(Prop(Figure(FigureKind.MESSAGE_FLOW, points=((1, 0), (37, 0))), NO_TEXT))
    if style in EDIT_COLOURS:
        paint = f'<path class="edit edit-{style}" d="M7 0H29"/>'
        return paint + (_badge(EDITED, (18, 0)) if style == "changed" else "")
    line = f'<g class="{style}"><path class="line" d="M0 0H36"/></g>'
    return line + (_badge("failure", (18, 0)) if "failed" in style else "")


def _lettering(text: Text, halo: bool = False) -> str:
    if not text.lines:
        return ""
    top = text.y - (len(text.lines) - 1) / 2 * text.size * LEADING + text.size * 0.35
    spans = ""
    for number, line in enumerate(text.lines):
        y = top + number * text.size * LEADING
        spans += f'<tspan x="{text.x:.1f}" y="{y:.1f}">{escape(line)}</tspan>'
    turn = "" if text.upright else f' transform="rotate(-90 {text.x:.1f} {text.y:.1f})"'
    rest = f'font-size="{text.size:g}" text-anchor="{text.anchor}"{turn}>{spans}</text>'
    return (f'<text class="halo" aria-hidden="true" {rest}' if halo else "") + f"<text {rest}"


def _arrow(arrow: Arrow) -> str:
    line = arrow.flow.points
    points, ends = _headed(line, "head", icons.HEAD)
    style = f"{arrow.style} message" if arrow.flow.is_message else arrow.style
    if arrow.flow.is_message:
        ends += _at_start(line, "shape", icons.RING)
    elif arrow.tail == "default":
        ends += _at_start(line, "line tail", icons.SLASH)
    elif arrow.tail:
        ends += _at_start(line, "shape", icons.DIAMOND)
    edit = f'<polyline class="edit edit-{arrow.edit}" points="{points}"/>' if arrow.edit else ""
    return (
        f'<g class="flow {style}" data-id="{escape(arrow.flow.id)}">'
        f"<title>{escape(arrow.description)}</title>"
        f'{edit}<polyline class="line" points="{points}"/>{ends}</g>'
    )


def _headed(points: Sequence[Point], style: str, head: str) -> tuple[str, str]:
    """The points of a line up to its head, and the head."""
    *line, tip = points
    while len(line) > 1 and math.dist(line[-1], tip) < 9:  # these points lie under the head
        line.pop()
    angle = math.atan2(tip[1] - line[-1][1], tip[0] - line[-1][0])
    line.append((tip[0] - 7 * math.cos(angle), tip[1] - 7 * math.sin(angle)))
    return _listed(line), _turned(style, head, tip, angle)


def _at_start(points: Sequence[Point], style: str, sign: str) -> str:
    x, y = start = points[0]
    to_x, to_y = next((point for point in points if math.dist(point, start) > 9), points[-1])
    return _turned(style, sign, start, math.atan2(to_y - y, to_x - x))


def _turned(style: str, path: str, point: Point, angle: float) -> str:
    place = f"translate({point[0]:.1f} {point[1]:.1f}) rotate({math.degrees(angle):.1f})"
    return f'<path class="{style}" d="{path}" transform="{place}"/>'


def _listed(points: Sequence[Point]) -> str:
    return " ".join([f"{x:.1f},{y:.1f}" for x, y in points])


def _prop(prop: Prop) -> str:
    kind, _, box, points, _ = prop.figure
    drawn = _figure(kind, box, prop.has_band) if box else _connection(kind, points)
    return f'<g class="{kind}-figure">{drawn}{_lettering(prop.text, halo=not box)}</g>'


def _connection(kind: FigureKind, line: Sequence[Point]) -> str:
    if kind is FigureKind.MESSAGE_FLOW:
        points, ends = _headed(line, "shape", icons.HEAD)
        ends += _at_start(line, "shape", icons.RING)
    elif kind is FigureKind.SEQUENCE_FLOW:
        points, ends = _headed(line, "ink", icons.HEAD)
    elif kind is FigureKind.DIRECTED_ASSOCIATION:
        points, ends = _headed(line, "sign", icons.OPEN_HEAD)
    else:
        points, ends = _listed(line), ""
    return f'<polyline class="sign" points="{points}"/>{ends}'


def _figure(kind: FigureKind, box: Box, has_band: bool) -> str:
    x, y, width, height = box
    start = f"M{x:.1f} {y:.1f}"
    if kind is FigureKind.ANNOTATION:
        return f'<path class="sign" d="{start}m10 0h-10v{height:.1f}h10"/>'
    if kind is FigureKind.DATA_OBJECT:  # a sheet with a folded corner
        sheet = f"{start}v{height:.1f}h{width:.1f}v{10 - height:.1f}l-10-10Z"
        return f'<path class="shape" d="{sheet}m{width - 10:.1f} 0v10h10"/>'
    if kind is FigureKind.DATA_STORE:  # a drum
        arc, side = f"a{width / 2:.1f} 6 0 0 0", height - 12
        drum = f"{start}m0 6v{side:.1f}{arc} {width:.1f} 0v{-side:.1f}{arc} {-width:.1f} 0Z"
        rims = "".join(f"{start}m0 {down}{arc} {width:.1f} 0" for down in (6, 11))
        return f'<path class="shape" d="{drum}"/><path class="sign" d="{rims}"/>'
    if kind is FigureKind.GROUP:
        return _rectangle("sign", *box, corner=9)
    band = f"m{TITLE_BAND} 0v{height:.1f}" if width > height else f"m0 {TITLE_BAND}h{width:.1f}"
    divider = f'<path class="lane" d="{start}{band}"/>' if has_band else ""
    return _rectangle("lane", *box, corner=0) + divider


def _badge(kind: str, point: Point, text: str = "", element: str = "") -> str:
    back = '<path class="back" d="M0-10L10 7H-10Z"/>'
    if kind != "warning":
        back = '<circle class="back" r="7.5"/>'
    owner = f' data-id="{escape(element)}"' if element else ""
    return (
        f'<g class="badge {kind}"{owner} transform="translate({point[0]:.1f} {point[1]:.1f})">'
        f'<title>{escape(text)}</title>{back}<path class="mark" d="{icons.BADGES[kind]}"/></g>'
    )


def _shape(shape: Shape) -> str:
    node, box = shape.node, shape.box
    parts = [f'<g class="node" data-id="{escape(node.id)}">']
    parts.append(f"<title>{escape(node.name or node.kind)}</title>")
    if shape.edit:
        corner = 9 if node.kind in ACTIVITIES else min(box.width, box.height) / 2
        parts.append(_rectangle(f"edit edit-{shape.edit}", *box, corner=corner))
    return "".join(parts) + _outline(shape) + "</g>"


def _outline(shape: Shape) -> str:
    node = shape.node
    if node.kind in _BOXES:
        parts = "".join(_box(shape))
    elif shape.is_signal:
        parts = _signal(shape)
    elif node.kind in GATEWAYS:
        parts = "".join(_gateway(shape))
    else:
        parts = "".join(_event(shape))
    return parts + _lettering(shape.text, halo=shape.has_name_outside)


def _box(shape: Shape) -> Iterator[str]:
    node, box = shape.node, shape.box
    style = "shape open" if shape.is_open else "shape activity"
    style += " thick" if (node.calls or node.kind is NodeKind.CALL) and not shape.is_uml else ""
    style += " broken" if node.triggered_by_event else ""
    yield _rectangle(
        style, *box, corner=0 if node.kind is NodeKind.OBJECT else 14 if shape.is_uml else 9
    )
    if node.task.type and not shape.is_uml:
        style = "icon solid" if node.task.type is TaskType.SEND else "icon"
        yield _sign(icons.ICONS[node.task.type], box.x + 12.5, box.y + 11.5, style)
    y = box.y + box.height - 9
    for number, marker in enumerate(shape.markers):
        if shape.is_uml and marker == "collapsed":
            yield _sign(icons.RAKE, box.x + box.width - 13, y)
        elif marker in icons.MARKERS:
            x = box.centre[0] + 16 * number - 8 * (len(shape.markers) - 1)
            yield _sign(icons.MARKERS[marker], x, y)


def _signal(shape: Shape) -> str:
    """UML's box for a signal: pointed where it is sent, notched where it is awaited."""
    left, top, width, height = shape.box
    right, bottom, middle = left + width, top + height, top + height / 2
    if shape.node.kind is NodeKind.THROW:
        corners = [(right - 12, top), (right, middle), (right - 12, bottom), (left, bottom)]
    else:
        corners = [(right, top), (right, bottom), (left, bottom), (left + 12, middle)]
    return _polygon("shape activity", (left, top), *corners)


def _gateway(shape: Shape) -> Iterator[str]:
    kind, box, (x, y) = shape.node.kind, shape.box, shape.box.centre
    if shape.is_uml and kind is NodeKind.PARALLEL:
        yield _rectangle("ink", *box, corner=2)
        return
    yield _polygon("shape", (x, box.y), (box.x + box.width, y), (x, box.y + box.height), (box.x, y))
    if not shape.is_uml:
        style = "" if kind is NodeKind.EVENT_BASED else "strong"
        yield _sign(icons.SIGNS[kind], x, y, style, min(box.width, box.height) / 36)


def _event(shape: Shape) -> Iterator[str]:
    node, (x, y) = shape.node, shape.box.centre
    radius = min(shape.box.width, shape.box.height) / 2

    def circle(style: str, share: float = 1) -> str:
        return f'<circle class="{style}" cx="{x:.1f}" cy="{y:.1f}" r="{radius * share:.1f}"/>'

    is_filled = shape.text.lines and not shape.has_name_outside
    if shape.is_flowchart and (is_filled or shape.box.width > 3 * radius):  # a terminator
        yield _rectangle("shape", *shape.box, corner=round(radius, 1))
    elif shape.is_uml and node.kind is NodeKind.START:
        yield circle("ink")
    elif shape.is_uml and node.kind is NodeKind.END:
        arm = f"{radius * 0.7:.1f}"
        cross = _sign(f"M-{arm}-{arm}L{arm} {arm}M{arm}-{arm}L-{arm} {arm}", x, y)
        yield circle("shape")
        is_final = node.trigger is Trigger.TERMINATE or shape.is_flowchart
        yield circle("ink", 0.62) if is_final else cross
    else:
        style = "shape thick" if node.kind is NodeKind.END else "shape"
        style += "" if node.interrupting else " broken"
        yield circle(style)
        if node.kind not in (NodeKind.START, NodeKind.END):
            yield circle(style, 0.83)
        if node.trigger:
            style = "solid" if node.kind in THROWING else ""
            yield _sign(icons.SIGNS[node.trigger], x, y, style, radius / 18)


def _rectangle(style: str, x: float, y: float, width: float, height: float, corner: float) -> str:
    size = f'width="{width:.1f}" height="{height:.1f}"'
    return f'<rect class="{style}" x="{x:.1f}" y="{y:.1f}" {size} rx="{corner:g}"/>'


def _polygon(style: str, *corners: Point) -> str:
    path = "L".join([f"{x:.1f} {y:.1f}" for x, y in corners])
    return f'<path class="{style}" d="M{path}Z"/>'


def _sign(path: str, x: float, y: float, style: str = "", scale: float = 1) -> str:
    place = f"translate({x:.1f} {y:.1f})" + (f" scale({scale:.2f})" if scale != 1 else "")
    sign = f'<path class="sign {style}" d="{path}" transform="{place}"/>'
    if "solid" in style and icons.FLAP in path:  # it would not show on a filled envelope
        sign += f'<path class="halo flap" d="{icons.FLAP}" transform="{place}"/>'
    return sign
