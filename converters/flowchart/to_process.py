"""From boxes and arrows to a process: its starts, ends, choices and forks.

Each arrow becomes one flow, and no node or flow is added, so a drawing keeps its picture. Each
guess has a hint.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.diagnostics import Diagnostic, Hint
from ...core.graphs import reachable
from ...core.model.marks import marked
from ...core.model.naming import listed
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
from ..secrets.process import without_secrets
from .chart import Arrow, Chart, Form, Shape, degrees
from .conventions import as_meant
from .words import is_answer, names_a_process, says_end, says_start

_KINDS = {Form.DECISION: NodeKind.EXCLUSIVE, Form.BAR: NodeKind.PARALLEL}
_SPLITS = {"fork": Branching.AND, "choice": Branching.XOR}  # the values of the mark `split`
MAX_LISTED = 3


def process_of(chart: Chart, path: str) -> Process:
    """Return a chart as a process. It has no flows if the chart has no arrows."""
    check_size(max(len(chart.shapes), len(chart.arrows)), path)
    found = list(chart.diagnostics)
    shapes, arrows = as_meant(chart, found)
    ins, outs = degrees(arrows)
    hosts = {host for shape in shapes if shape.bpmn for host in shape.bpmn.attached_to}
    hosts |= {shape.parent for shape in shapes}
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
    process = with_entries(assemble(replace(draft, diagnostics=tuple(found))))
    process = _with_joins(process, used)
    process = with_diagnostics(process, list(_guessed_choices(process, used)))
    is_process = not chart.is_other_kind and _looks_like_a_process(process, used)
    return process if is_process else replace(process, origin=Origin.SKETCH)


def _left_out(chart: Chart, shapes: Sequence[Shape]) -> Iterator[Diagnostic]:
    texts = [f'"{one_line(shape.text)}"' for shape in shapes if shape.text.strip()]
    if texts:
        message = f"no arrow touches {listed(texts, MAX_LISTED)}, so no test has that."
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
        parent=shape.parent,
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
    is_round, text = shape.form is not Form.BOX, shape.text.strip()
    if outs and (shape.form is Form.START or says_start(text) or (is_round and not ins)):
        return NodeKind.START
    if not outs and (is_round or says_end(text)):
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
            name += f":{without_secrets(one_line(arrow.text))}"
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


def with_entries(process: Process) -> Process:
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


def _with_joins(process: Process, shapes: dict[str, Shape]) -> Process:
    """Where the branches of a box that is marked as a fork meet, a node waits for all that come."""
    meetings = set()
    for fork in (name for name, shape in shapes.items() if _marked_split(shape) is Branching.AND):
        branches: Counter[str] = Counter()
        for first in process.next_nodes(fork):
            branches.update(list(_reached_before(process, first, fork)))
        meetings |= {name for name, count in branches.items() if count > 1 and name != fork}
    joins = {name for name in meetings if len(process.incoming[name]) > 1}
    nodes = [
        replace(n, join=Branching.OR) if n.id in joins and n.join is Branching.XOR else n
        for n in process.nodes
    ]
    return replace(process, nodes=tuple(nodes))


def _reached_before(process: Process, first: str, last: str) -> dict[str, None]:
    return reachable([first], lambda name: () if name == last else process.next_nodes(name))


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
    """A sketch of an architecture has neither a decision, a fork, nor a proper start or end.

    Nor has a plain sequence of steps, which counts if its title calls it a process.
    """

    def is_telling(node: Node) -> bool:
        shape, flows = shapes[node.id], process.outgoing[node.id]
        if shape.form in _KINDS or any(is_answer(flow.name) for flow in flows):
            return len(flows) > 1
        is_named = says_start(node.name) or says_end(node.name)
        is_drawn = shape.form in (Form.START, Form.END) or shape.bpmn
        return node.kind in (NodeKind.START, NodeKind.END) and bool(is_named or is_drawn)

    fans = sum(len(flows) > 1 and not flows[0].name for flows in process.outgoing.values())
    is_sequence = sum(map(process.is_start, process.nodes)) == 1 and fans <= 1
    if is_sequence and len(process.flows) >= 3 and names_a_process(process.name):
        return True
    return len(process.flows) >= 2 and any(map(is_telling, process.nodes))
