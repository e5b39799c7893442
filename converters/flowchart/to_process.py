"""From boxes and arrows to a process: its starts, ends, choices and forks.

Each arrow becomes one flow, and no node or flow is added, so a drawing keeps its picture. Each
guess has a hint.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.diagnostics import Diagnostic, Hint
from ...core.graphs import reachable
from ...core.model.marks import marked
from ...core.model.process import (
    Branching,
    Flow,
    Lane,
    Node,
    NodeKind,
    Origin,
    Process,
    diagnostic,
    label,
    one_line,
    usual_branching,
    with_diagnostics,
)
from ..normalise import assemble, check_size
from ..properties import process_priority, read_activity_marks, read_marks, read_node_marks
from .chart import Arrow, Chart, Form, Shape

_START = re.compile(r"(?i)start|begin|beginn|anfang|in[ií]cio|début|начало|开始|開始|시작")
_END = re.compile(r"(?i)end|stop|finish(ed)?|done|ende|fi[nm]|fine|конец|结束|結束|終了|종료|끝")
_KINDS = {Form.DECISION: NodeKind.EXCLUSIVE, Form.BAR: NodeKind.PARALLEL}
_SPLITS = {"fork": Branching.AND, "choice": Branching.XOR}  # the values of the mark `split`
MAX_LISTED = 3


def process_of(chart: Chart, path: str) -> Process:
    """Return a chart as a process. It has no flows if the chart has no arrows."""
    check_size(max(len(chart.shapes), len(chart.arrows)), path)
    found = list(chart.diagnostics)
    shapes, arrows = _with_remarks_as_notes(chart, found)
    arrows = _without_repeats(arrows, found)
    ins, outs = Counter(a.target for a in arrows), Counter(a.source for a in arrows)
    answered = {arrow.source for arrow in arrows if arrow.text}
    shapes = [_as_meant(shape, outs[shape.id], shape.id in answered) for shape in shapes]
    hosts = {host for shape in shapes if shape.bpmn for host in shape.bpmn.attached_to}
    hosts |= {shape.bpmn.parent for shape in shapes if shape.bpmn}
    used = {
        shape.id: shape for shape in shapes if ins[shape.id] + outs[shape.id] or shape.id in hosts
    }
    found += _left_out(chart, [shape for shape in shapes if shape.id not in used])
    draft = Process(
        id=chart.id,
        name=chart.name,
        nodes=tuple(_node(shape, ins[name], outs[name], found) for name, shape in used.items()),
        flows=tuple(_flows(arrows, found)),
        lanes=tuple(_lanes(chart, found)),
        source=path,
        notation=chart.notation,
        priority=process_priority([chart.properties], chart.id, chart.line, found),
        figures=chart.figures,
        notes=chart.notes,
        line=chart.line,
    )
    process = _with_entries(assemble(replace(draft, diagnostics=tuple(found))))
    process = with_diagnostics(process, list(_guessed_choices(process, used)))
    is_process = not chart.is_other_kind and _looks_like_a_process(process, used)
    return process if is_process else replace(process, origin=Origin.SKETCH)


def _with_remarks_as_notes(
    chart: Chart, found: list[Diagnostic]
) -> tuple[list[Shape], list[Arrow]]:
    """A box that hangs on a step by one dashed arrow is a remark or data, and no step.

    That holds only if the step has a solid arrow on the same side, and is no decision.
    """
    shapes = {shape.id: shape for shape in chart.shapes}
    degree = Counter(end for arrow in chart.arrows for end in (arrow.source, arrow.target))
    solid = [arrow for arrow in chart.arrows if not arrow.is_dashed]
    left, entered = {a.source for a in solid}, {a.target for a in solid}
    arrows = []
    for arrow in chart.arrows:
        ends = (arrow.target, arrow.source, left), (arrow.source, arrow.target, entered)
        for leaf, step, with_solid in ends if arrow.is_dashed else ():
            if (
                degree[leaf] == 1
                and step in with_solid
                and _can_be_remark(shapes[leaf], shapes[step])
            ):
                text = ": ".join(filter(None, map(one_line, (arrow.text, shapes.pop(leaf).text))))
                shapes[step] = replace(shapes[step], notes=(*shapes[step].notes, text))
                message = f'"{text}" is read as a note. If it is a step, make its arrow solid.'
                found.append(Diagnostic(Hint.READ_AS, step, message, arrow.line))
                break
        else:
            arrows.append(arrow)
    return list(shapes.values()), arrows


def _can_be_remark(leaf: Shape, step: Shape) -> bool:
    is_plain = leaf.form is Form.BOX and not (leaf.bpmn or leaf.properties)
    return is_plain and bool(leaf.text.strip()) and step.form is not Form.DECISION


def _without_repeats(arrows: list[Arrow], found: list[Diagnostic]) -> list[Arrow]:
    """A text may say the same arrow twice. One with an id of its own is meant as another."""
    seen, kept = set(), []
    for arrow in arrows:
        key = arrow.id, arrow.source, arrow.target, one_line(arrow.text)
        if key in seen and not arrow.id:
            message = f'its arrow to "{arrow.target}" is there twice, and was read once.'
            found.append(Diagnostic(Hint.READ_AS, arrow.source, message, arrow.line))
        else:
            kept.append(arrow)
        seen.add(key)
    return kept


def _as_meant(shape: Shape, outs: int, is_answered: bool) -> Shape:
    """A box that asks and branches is a decision. A diamond that decides nothing is a step, or
    its text would be in no test."""
    text = shape.text.strip()
    asks = text.endswith(("?", "？"))
    if shape.bpmn or _marked_split(shape):
        return shape
    if shape.form is Form.BOX and asks and outs > 1:
        return replace(shape, form=Form.DECISION)
    is_step = len(text) > 1 and outs < 2 and not (asks and is_answered)
    return replace(shape, form=Form.BOX) if shape.form is Form.DECISION and is_step else shape


def _left_out(chart: Chart, shapes: Sequence[Shape]) -> Iterator[Diagnostic]:
    texts = [f'"{one_line(shape.text)}"' for shape in shapes if shape.text.strip()]
    if texts:
        more = f" and {len(texts) - MAX_LISTED} more" if texts[MAX_LISTED:] else ""
        message = f"no arrow touches {', '.join(texts[:MAX_LISTED])}{more}, so no test has that."
        yield Diagnostic(Hint.READ_AS, chart.id, message, chart.line)


def _node(shape: Shape, ins: int, outs: int, found: list[Diagnostic]) -> Node:
    kind = _kind(shape, ins, outs)
    usual = usual_branching(kind)
    node = shape.bpmn or Node(shape.id, kind=kind, split=usual, join=usual)
    return replace(
        node,
        id=shape.id,
        name=shape.text,
        lane=shape.lane,
        split=_marked_split(shape) or node.split,
        box=shape.box,
        notes=shape.notes,
        line=shape.line,
        **read_node_marks(node.kind, shape.properties, shape.id, shape.line, found),
    )


def _kind(shape: Shape, ins: int, outs: int) -> NodeKind:
    """A round shape is what its arrows make it, and so is a box that says "Start" or "End"."""
    if shape.form in _KINDS:
        return _KINDS[shape.form]
    is_round, text = shape.form is not Form.BOX, shape.text.strip(" \n.!")
    if outs and (shape.form is Form.START or _START.fullmatch(text) or (is_round and not ins)):
        return NodeKind.START
    if not outs and (is_round or _END.fullmatch(text)):
        return NodeKind.END
    is_connector = is_round and len(text) < 2
    return NodeKind.EXCLUSIVE if is_connector else NodeKind.TASK


def _marked_split(shape: Shape) -> Branching | None:
    values = (value.strip().lower() for key, value in shape.properties if key.lower() == "split")
    return _SPLITS.get(next(values, ""))


def _flows(arrows: Sequence[Arrow], found: list[Diagnostic]) -> Iterator[Flow]:
    """An arrow without an id goes by its ends, and by its text too if another has those ends."""
    between = Counter((arrow.source, arrow.target) for arrow in arrows if not arrow.id)
    for arrow in arrows:
        name = arrow.id or f"{arrow.source}>{arrow.target}"
        if not arrow.id and arrow.text and between[arrow.source, arrow.target] > 1:
            name += f":{one_line(arrow.text)}"
        yield Flow(
            name,
            arrow.source,
            arrow.target,
            arrow.text,
            default=arrow.is_default,
            points=arrow.points,
            line=arrow.line,
            **read_marks(arrow.properties, name, arrow.line, found),
        )


def _lanes(chart: Chart, found: list[Diagnostic]) -> Iterator[Lane]:
    for lane in chart.lanes:
        marks = read_activity_marks(lane.properties, lane.id, 0, found)
        yield marked(Lane(lane.id, lane.text, lane.parent, box=lane.box), marks)


def _with_entries(process: Process) -> Process:
    """Let tests begin at each node that nothing enters, and at the first of any loop still left."""
    top = [n for n in process.children.get("", ()) if process.outgoing[n.id] and not n.attached_to]
    top = [node for node in top if not node.triggered_by_event]
    top.sort(key=lambda node: (not process.is_start(node), bool(process.incoming[node.id])))
    reached: set[str] = set()
    entries = set()
    for node in top:
        if node.id not in reached:
            reached.update(
                reachable([node.id], lambda n: () if n in reached else process.onward(n))
            )
            if not process.is_start(node):
                entries.add(node.id)
    nodes = tuple(replace(n, instantiates=True) if n.id in entries else n for n in process.nodes)
    hints = []
    for node in (node for node in process.nodes if node.id in entries):
        why = "it is the first of a loop" if process.incoming[node.id] else "nothing enters it"
        message = f"{why}, so tests begin here. To say otherwise, draw a start."
        hints.append(diagnostic(Hint.READ_AS, node, message))
    return with_diagnostics(replace(process, nodes=nodes), hints)


def _guessed_choices(process: Process, shapes: dict[str, Shape]) -> Iterator[Diagnostic]:
    """A choice is the safe reading of plain arrows from one box, as each gets its test."""
    for node in process.nodes:
        flows, shape = process.outgoing[node.id], shapes[node.id]
        is_open = shape.form not in _KINDS and not (shape.bpmn or _marked_split(shape))
        if is_open and len(flows) > 1 and not any(flow.name for flow in flows):
            message = (
                f'each test takes one of the {len(flows)} arrows from "{label(node)}". If all '
                "are meant, mark it with split=fork, and else label them."
            )
            yield diagnostic(Hint.READ_AS, node, message)


def _looks_like_a_process(process: Process, shapes: dict[str, Shape]) -> bool:
    """A sketch of an architecture has neither a decision, a fork, nor a proper start or end."""

    def is_telling(node: Node) -> bool:
        shape, text = shapes[node.id], node.name.strip(" \n.!")
        if shape.form in _KINDS:
            return len(process.outgoing[node.id]) > 1
        is_named = _START.fullmatch(text) or _END.fullmatch(text)
        is_drawn = shape.form in (Form.START, Form.END) or shape.bpmn
        return node.kind in (NodeKind.START, NodeKind.END) and bool(is_named or is_drawn)

    return len(process.flows) >= 2 and any(map(is_telling, process.nodes))
