"""Graphviz DOT: priority by colour and line weight, untested flows faint."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..core.model.priorities import flow_priorities
from ..core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    Node,
    NodeKind,
    Priority,
    Process,
    label,
    one_line,
)
from ..core.model.suite import Verdict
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

if TYPE_CHECKING:
    import pydot  # slow to import, so each function that needs it does that

_SIGNS = {
    NodeKind.EXCLUSIVE: "X",
    NodeKind.PARALLEL: "+",
    NodeKind.INCLUSIVE: "O",
    NodeKind.EVENT_BASED: "?",
}
_LINE_STYLES = {UNTESTED: "dashed", Verdict.NOT_RUN: "dashed", Verdict.FAILED: "dotted"}


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    graphs = [_graph(each.suite.process, flow_states(each.suite)) for each in suites]
    return f"// {NOTICE}\n" + "".join(graphs)


def render_models(processes: Sequence[Process]) -> str:
    return "".join(_graph(process, dict.fromkeys(process.flow, TESTED)) for process in processes)


def _quoted(text: str, width: int = 24) -> str:
    """Quote a user's text. pydot would leave backslashes and entities for Graphviz to read."""
    text = shortened(one_line(text), 2000)
    if len(text) > width:
        text = textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + text.replace("\n", "\\n") + '"'


def _shape(node: Node) -> dict[str, Any]:
    if node.kind in ACTIVITIES or node.kind is NodeKind.OBJECT:
        return {
            "shape": "box",
            "style": "solid" if node.kind is NodeKind.OBJECT else "rounded",
            "label": _caption(node.task.type, node.name),
        }
    outside = {"xlabel": _quoted(node.name)} if node.name else {}
    if node.kind in GATEWAYS:
        return {
            "shape": "diamond",
            "label": _quoted(_SIGNS[node.kind]),
            "width": "0.5",
            "fixedsize": "true",
        } | outside
    shape = "circle" if node.kind in (NodeKind.START, NodeKind.END) else "doublecircle"
    weight = "3" if node.kind is NodeKind.END else "1"
    border = {"penwidth": weight} | ({} if node.interrupting else {"style": "dashed"})
    inside = {"label": _quoted(node.trigger), "margin": "0"}
    return {"shape": shape, "width": "0.35", "fontsize": "9"} | inside | border | outside


def _caption(kind: str, name: str) -> str:
    """The type of a task is a word above its name: no font is sure to have an icon."""
    if not kind:
        return _quoted(name)
    return f'"«{kind}»\\n{_quoted(name)[1:]}' if name else f'"«{kind}»"'


def _stroke(priority: Priority, state: str) -> dict[str, Any]:
    colour = {TESTED: COLOURS[priority], UNTESTED: FAINT, **STATE_COLOURS}[state]
    style = _LINE_STYLES.get(state, "solid")
    return {"color": f'"{colour}"', "penwidth": str(WEIGHTS[priority]), "style": style}


def _graph(process: Process, states: Mapping[str, str]) -> str:
    import pydot

    title = _quoted(label(process), 80)
    graph = pydot.Dot("process", label=title, labelloc="t", rankdir="LR", fontname="Helvetica")
    graph.set_node_defaults(fontname="Helvetica", fontsize="11")
    graph.set_edge_defaults(fontname="Helvetica", fontsize="10")
    # Numbered, since an id such as "node" or "a:b" means something else in DOT.
    name = {node.id: f"n{number}" for number, node in enumerate(process.nodes)}
    _add_nodes(graph, process, "", name)
    for node in process.nodes:
        for source, target in _ties(node):
            graph.add_edge(pydot.Edge(name[source], name[target], style="dotted", arrowhead="none"))
    priority = flow_priorities(process)
    for flow in process.flows:
        looks: dict[str, Any] = {"id": _quoted(flow.id, 2000), "label": _quoted(flow_label(flow))}
        looks |= _stroke(priority[flow.id], states[flow.id])
        if flow.is_message:
            looks |= {"style": "dashed", "dir": "both", "arrowtail": "odot", "arrowhead": "empty"}
        if flow.default:  # the nearest that Graphviz has to BPMN's slash
            looks |= {"dir": "both", "arrowtail": "nonetee"}
        graph.add_edge(pydot.Edge(name[flow.source], name[flow.target], **looks))
    graph.add_subgraph(_legend(set(states.values())))
    return graph.to_string(indent="  ")


def _add_nodes(graph: "pydot.Graph", process: Process, scope: str, name: Mapping[str, str]) -> None:
    """A sub-process becomes a cluster, which holds the sub-process's own node and its content."""
    import pydot

    for node in process.children.get(scope, ()):
        drawn = pydot.Node(name[node.id], id=_quoted(node.id, 2000), **_shape(node))
        if node.id in process.children:
            cluster = pydot.Subgraph(
                f"cluster_{name[node.id]}", label='""', style="rounded", color=f'"{FAINT}"'
            )
            graph.add_subgraph(cluster)
            cluster.add_node(drawn)
            _add_nodes(cluster, process, node.id, name)
        else:
            graph.add_node(drawn)


def _ties(node: Node) -> list[tuple[str, str]]:
    """Connections that are not flows: to a boundary event, into a sub-process, along a link."""
    ties = [(host, node.id) for host in node.attached_to]
    if node.parent and node.kind is NodeKind.START:
        ties.append((node.parent, node.id))
    if node.jump:
        ties.append((node.id, node.jump))
    return ties


def _legend(states: set[str]) -> "pydot.Subgraph":
    import pydot

    legend = pydot.Subgraph("cluster_legend", label="Legend", fontsize="11", color=f'"{FAINT}"')
    entries = [(f"{priority} priority", priority, TESTED) for priority in Priority]
    entries += [(str(state), Priority.MEDIUM, state) for state in Verdict if state in states]
    if UNTESTED in states:
        entries.append(("in no test", Priority.LOW, UNTESTED))
    for number, (text, priority, state) in enumerate(entries):
        source, target = f"from{number}", f"to{number}"
        legend.add_node(pydot.Node(source, shape="point", style="invis"))
        legend.add_node(pydot.Node(target, shape="plaintext", label=_quoted(text), height="0.2"))
        legend.add_edge(pydot.Edge(source, target, **_stroke(priority, state)))
    return legend
