"""How much room a shape or a label gets where the modeller drew none, and a drawing as a whole."""

from ...core.model.geometry import Box
from ...core.model.process import ACTIVITIES, GATEWAYS, Node, NodeKind, Notation, Process
from .text_fit import FONT, LEADING, width_of, wrapped

LABEL_WIDTH = 110
Size = tuple[float, float]  # width and height


def label_size(text: str) -> Size:
    lines = wrapped(text, LABEL_WIDTH)
    return max(map(width_of, lines), default=0) + 6, len(lines) * FONT * LEADING + 2


def node_size(process: Process, node: Node) -> Size:
    is_uml = process.notation is not Notation.BPMN
    is_signal = is_uml and node.kind in (NodeKind.CATCH, NodeKind.THROW)
    if node.kind in ACTIVITIES or node.kind is NodeKind.OBJECT or is_signal:
        return 130, max(44 if is_uml else 64, label_size(node.name)[1] + 18)
    if node.kind is NodeKind.PARALLEL and is_uml:  # a bar
        return 90, 7
    if node.kind in GATEWAYS:
        return 44, 44
    return (26, 26) if is_uml else (34, 34)


def drawn_boxes(process: Process) -> list[Box]:
    boxes = [item.box for item in process.nodes + process.neighbours + process.lanes]
    return [box for box in boxes + [figure.box for figure in process.figures] if box]
