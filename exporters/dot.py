"""Graphviz DOT, in the shapes of the model's notation: priority by colour and line weight."""

import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pydot

from ..core.model.priorities import flow_priorities
from ..core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    Flow,
    Node,
    NodeKind,
    Notation,
    Priority,
    Process,
    Trigger,
    label,
    one_line,
)
from ..core.model.suite import Suite, Verdict
from .diagram.style import (
    COLOURS,
    FAINT,
    STATE_COLOURS,
    TESTED,
    UNTESTED,
    WEIGHTS,
    flow_label,
    flow_states,
)
from .narrated_suite import NarratedSuite
from .narration.phrases import shortened
from .settings import NOTICE, Settings

Looks = dict[str, Any]  # Graphviz's attributes, each as it is written
Element = pydot.Node | pydot.Subgraph

INK, BOX, FAILED_BOX = '"#39414d"', '"#f4f6f9"', '"#fbd9e6"'
FAILED_INK = f'"{STATE_COLOURS[Verdict.FAILED]}"'
FAILED_WEIGHT = 6  # heavier than any priority, so that it stands out in grey too
_SIGNS = {
    NodeKind.EXCLUSIVE: "X",
    NodeKind.PARALLEL: "+",
    NodeKind.INCLUSIVE: "O",
    NodeKind.EVENT_BASED: "?",
}
_DASHED = (UNTESTED, Verdict.NOT_RUN)


class _Picture(NamedTuple):
    process: Process
    names: Mapping[str, str]  # by a node's id, as one like "node" or "a:b" means something in DOT
    failing: Collection[str]  # the nodes at which a test has failed


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    graphs = [_graph(n.suite.process, flow_states(n.suite), _failing(n.suite)) for n in suites]
    return f"// {NOTICE}\n" + "".join(graphs)


def render_models(processes: Sequence[Process]) -> str:
    return "".join(_graph(each, dict.fromkeys(each.flow, TESTED), ()) for each in processes)


def _failing(suite: Suite) -> set[str]:
    found = set()
    for test in suite.tests:
        failure = suite.failures.get(test.id)
        if failure and 0 < failure.number <= len(test.script):
            found.add(test.script[failure.number - 1].element)
    return found


def _graph(process: Process, states: Mapping[str, str], failing: Collection[str]) -> str:
    names = {node.id: f"n{number}" for number, node in enumerate(process.nodes)}
    picture, priority = _Picture(process, names, failing), flow_priorities(process)
    direction = "LR" if process.notation is Notation.BPMN else "TB"
    legend = _legend({(priority[flow], state) for flow, state in states.items()})
    title: Looks = {"label": _quoted(label(process), 80), "fontsize": 17, "color": "white"}
    graph = pydot.Dot("process", rankdir=direction, newrank="true", nodesep=0.3, ranksep=0.35)
    font = {"fontname": "Helvetica", "fontsize": 11}
    graph.set_graph_defaults(**font, labelloc="b", labeljust="l", label=legend)
    graph.set_node_defaults(**font, color=INK, style="filled", fillcolor="white")
    graph.set_edge_defaults(**font | {"fontsize": 10}, color=INK, arrowsize=0.7)
    # dot breaks a loop where it first comes upon it, so it must begin at the start.
    for node in filter(process.is_start, process.nodes):
        graph.add_node(pydot.Node(names[node.id]))
    graph.add_subgraph(_cluster("process", title | {"labelloc": "t"}, _lane_content(picture, "")))
    for node in process.nodes:
        for source, target, looks in _ties(process, node):
            graph.add_edge(pydot.Edge(names[source], names[target], **looks))
    for flow in process.flows:
        looks = _flow_looks(process, flow, priority[flow.id], states[flow.id])
        graph.add_edge(pydot.Edge(names[flow.source], names[flow.target], **looks))
    return graph.to_string(indent=2)


def _quoted(text: str, width: int = 24, indent: str = "") -> str:
    """Quote a user's text, so that Graphviz reads no backslash or entity in it."""
    text = shortened(one_line(text), 2000)
    if len(text) > width:
        text = textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + indent + text.replace("\n", f"\\n{indent}") + '"'


def _cluster(name: str, looks: Looks, content: Iterable[Element]) -> pydot.Subgraph:
    cluster = pydot.Subgraph(f"cluster_{name}", **looks)
    for element in content:
        if isinstance(element, pydot.Node):
            cluster.add_node(element)
        else:
            cluster.add_subgraph(element)
    return cluster


def _lane_content(picture: _Picture, lane_id: str) -> Iterator[Element]:
    """A lane's own lanes as clusters, and its nodes. With "", those of the process."""
    process = picture.process
    for number, lane in enumerate(process.lanes):
        parent = lane.parent if lane.parent in process.lane else ""
        if parent == lane_id and (inner := list(_lane_content(picture, lane.id))):
            name = "" if lane.name == process.name else lane.name  # the title has it
            looks: Looks = {"label": _quoted(name, 60), "fontsize": 13, "color": f'"{FAINT}"'}
            yield _cluster(f"lane{number}", looks, inner)
    own = [node for node in process.children.get("", ()) if _lane_of(process, node) == lane_id]
    yield from _nodes(picture, own)


def _lane_of(process: Process, node: Node) -> str:
    """A boundary event stays with its task, whichever lane lists it."""
    lane = process.node[node.attached_to[0]].lane if node.attached_to else node.lane
    return lane if lane in process.lane else ""


def _nodes(picture: _Picture, nodes: Iterable[Node]) -> Iterator[Element]:
    """A sub-process becomes a cluster, which holds the sub-process's own node and its content."""
    process = picture.process
    for node in nodes:
        name = picture.names[node.id]
        looks: Looks = {"id": _quoted(node.id, 2000), **_shape(process, node)}
        if node.id in picture.failing:
            looks |= {"color": FAILED_INK, "fillcolor": FAILED_BOX, "penwidth": 4}
        own = pydot.Node(name, **looks)
        if inner := process.children.get(node.id):
            style = '"rounded,dashed"' if node.triggered_by_event else "rounded"
            frame: Looks = {"label": '""', "style": style, "color": INK}
            yield _cluster(name, frame, [own, *_nodes(picture, inner)])
        else:
            yield own


def _shape(process: Process, node: Node) -> Looks:
    if node.kind in ACTIVITIES:
        kind = "compensation" if node.compensates else node.task.type
        looks: Looks = {"shape": "box", "style": '"rounded,filled"', "fillcolor": BOX}
        weight: Looks = {"penwidth": 2.5} if node.kind is NodeKind.CALL else {}
        return looks | weight | {"label": _caption(kind, node.name)}
    if node.kind is NodeKind.OBJECT:
        return {"shape": "box", "label": _quoted(node.name)}
    if node.kind is NodeKind.EXCLUSIVE and node.name:  # beside it, its branches would cross it
        return {"shape": "diamond", "margin": 0, "label": _quoted(node.name, 18)}
    if process.notation is Notation.BPMN:
        return _bpmn_shape(node)
    if node.kind in (NodeKind.CATCH, NodeKind.THROW, NodeKind.BOUNDARY):
        return _uml_event(node)
    if process.notation is Notation.FLOWCHART and node.name and node.kind not in GATEWAYS:
        return {"shape": "ellipse", "label": _quoted(node.name)}  # a terminator
    return _uml_control_node(process, node)


def _caption(kind: str, name: str, width: int = 24) -> str:
    """The type of a task or an event is a word above its name: no font is sure to have an icon."""
    if not kind:
        return _quoted(name, width)
    return f'"«{kind}»\\n{_quoted(name, width)[1:]}' if name else f'"«{kind}»"'


def _small(shape: str, size: float, text: str = '""') -> Looks:
    """A shape that keeps its size, however large its text."""
    return {"shape": shape, "width": size, "height": size, "fixedsize": "shape", "label": text}


def _with_caption_below(sign: str, caption: str) -> str:
    """A label with `sign` in its middle line, so that the caption falls below a small shape.

    Graphviz's own xlabel gets no room in the layout, and so lands on other things.
    """
    if caption == '""':
        return f'"{sign}"'
    above = " \\n" * (caption.count("\\n") + 2)
    return f'"{above} {sign} \\n \\n{caption[1:]}'


def _bpmn_shape(node: Node) -> Looks:
    text = _with_caption_below(_SIGNS.get(node.kind, ""), _caption(node.trigger, node.name, 18))
    if node.kind in GATEWAYS:
        return _small("diamond", 0.45, text)
    if node.kind is NodeKind.END:
        return _small("circle", 0.36, text) | {"penwidth": 3}
    is_start = node.kind is NodeKind.START
    looks = _small("circle", 0.38, text) if is_start else _small("doublecircle", 0.28, text)
    return looks if node.interrupting else looks | {"style": "dashed"}


def _uml_event(node: Node) -> Looks:
    if node.kind is NodeKind.THROW:
        return {"shape": "cds", "margin": '"0.2,0.15"', "label": _quoted(node.name)}
    kind = {Trigger.TIMER: "time", Trigger.ERROR: "exception"}.get(node.trigger, "accept")
    return {"shape": "box", "label": _caption(kind, node.name)}


def _uml_control_node(process: Process, node: Node) -> Looks:
    name = _quoted(node.name)
    if node.kind is NodeKind.END:
        if node.trigger is Trigger.TERMINATE or process.notation is Notation.FLOWCHART:
            bullseye = _small("doublecircle", 0.2, _with_caption_below("", name))
            return bullseye | {"fillcolor": INK}  # an activity final
        return _small("circle", 0.25, _with_caption_below("X", name))  # a flow final
    beside: Looks = {"xlabel": name} if node.name else {}  # below, its flows would cross it
    if node.kind is NodeKind.PARALLEL:
        bar: Looks = {"width": 1.2, "fillcolor": INK, "fixedsize": "true"}
        return _small("box", 0.07) | bar | beside
    if node.kind in GATEWAYS:
        return _small("diamond", 0.4) | beside
    return _small("circle", 0.25) | {"fillcolor": INK} | beside


def _ties(process: Process, node: Node) -> Iterator[tuple[str, str, Looks]]:
    """Connections that are not flows, each with its source and its target."""
    dotted: Looks = {"style": "dotted", "arrowhead": "vee"}
    for host in node.attached_to:
        yield host, node.id, {"dir": "back", "arrowtail": "dot", "weight": 20}
    if node.undoes in process.node and not node.triggered_by_event:
        events = process.attached.get(node.undoes, ())
        own = [event.id for event in events if event.trigger is Trigger.COMPENSATION]
        source = own[0] if own else node.undoes
        yield source, node.id, dotted | {"label": '"undone by"', "weight": 5}
    if node.parent and node.kind is NodeKind.START:
        yield node.parent, node.id, dotted
    if node.jump:
        yield node.id, node.jump, dotted


def _colour(priority: Priority, state: str) -> str:
    return {TESTED: COLOURS[priority], UNTESTED: FAINT, **STATE_COLOURS}[state]


def _flow_looks(process: Process, flow: Flow, priority: Priority, state: str) -> Looks:
    text = flow_label(flow)
    looks: Looks = {"id": _quoted(flow.id, 2000), "color": f'"{_colour(priority, state)}"'}
    looks |= {"penwidth": WEIGHTS[priority], "style": "dashed" if state in _DASHED else "solid"}
    if state == Verdict.FAILED:
        text = f"FAILED: {text}" if text else "FAILED"
        looks |= {"penwidth": FAILED_WEIGHT, "fontcolor": FAILED_INK, "fontsize": 12}
    if text:
        looks["label"] = _quoted(text, indent="  ")  # or a heavy line would touch it
    if flow.is_message:
        looks |= {"style": "dashed", "dir": "both", "arrowtail": "odot", "arrowhead": "empty"}
    if flow.default and process.notation is Notation.BPMN:
        looks |= {"dir": "both", "arrowtail": "nonetee"}  # the nearest to BPMN's slash
    return looks


def _legend(drawn: Collection[tuple[Priority, str]]) -> str:
    """A row of the lines that are drawn, as an HTML-like label. It holds no text of the user's."""
    states = {state for _, state in drawn}
    cells = []
    for priority in Priority:
        if (priority, TESTED) in drawn:
            cells.append(_key(f"{priority} priority", COLOURS[priority], WEIGHTS[priority]))
    for state, text in [*((each, each) for each in Verdict), (UNTESTED, "in no test")]:
        if state in states:
            weight = FAILED_WEIGHT if state == Verdict.FAILED else 2
            cells.append(_key(text, _colour(Priority.LOW, state), weight, state in _DASHED))
    if states.intersection(Verdict) and len({priority for priority, _ in drawn}) > 1:
        cells.append("<td>a heavier line has a higher priority</td>")
    return f'<<table border="0"><tr>{"".join(cells)}</tr></table>>' if cells else '""'


def _key(text: str, colour: str, weight: float, is_dashed: bool = False) -> str:
    fills = [colour, "white", colour, "white", colour] if is_dashed else [colour]
    size = f'width="{30 // len(fills)}" height="{round(weight)}" fixedsize="true"'
    line = "".join(f'<td bgcolor="{fill}" {size}></td>' for fill in fills)
    table = f'border="0" cellspacing="0" cellpadding="0" width="30" height="{round(weight)}"'
    return f'<td><table {table} fixedsize="true"><tr>{line}</tr></table></td><td>{text}   </td>'
