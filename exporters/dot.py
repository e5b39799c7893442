"""Graphviz DOT: priority by colour and line weight, untested flows faint."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from ..core.model.priorities import flow_priorities
from ..core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    Kind,
    Node,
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
from .output import NOTICE, Settings

_SIGNS = {Kind.EXCLUSIVE: "X", Kind.PARALLEL: "+", Kind.INCLUSIVE: "O", Kind.EVENT_BASED: "?"}
_LINE_STYLES = {UNTESTED: "dashed", Verdict.NOT_RUN: "dashed", Verdict.FAILED: "dotted"}


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    graphs = [_graph(each.suite.process, flow_states(each.suite)) for each in suites]
    return f"// {NOTICE}\n" + "".join(graphs)


def render_models(processes: Sequence[Process]) -> str:
    return "".join(_graph(process, dict.fromkeys(process.flow, TESTED)) for process in processes)


def _quoted(text: str, width: int = 24) -> str:
    """Graphviz reads backslashes and entities in a quoted string."""
    text = shortened(one_line(text), 2000)
    if len(text) > width:
        text = textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + text.replace("\n", "\\n") + '"'


def _statement(subject: str, **attributes: str) -> str:
    """A node or an edge. Whatever holds a user's text must have been `_quoted`."""
    listed = ", ".join([f"{name}={value}" for name, value in attributes.items()])
    return f"{subject} [{listed}];"


def _shape(node: Node) -> dict[str, str]:
    if node.kind in ACTIVITIES or node.kind is Kind.OBJECT:
        return {
            "shape": "box",
            "style": "solid" if node.kind is Kind.OBJECT else "rounded",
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
    shape = "circle" if node.kind in (Kind.START, Kind.END) else "doublecircle"
    weight = "3" if node.kind is Kind.END else "1"
    border = {"penwidth": weight} | ({} if node.interrupting else {"style": "dashed"})
    inside = {"label": _quoted(node.trigger), "margin": "0"}
    return {"shape": shape, "width": "0.35", "fontsize": "9"} | inside | border | outside


def _caption(kind: str, name: str) -> str:
    """The type of a task is a word above its name: no font is sure to have an icon."""
    if not kind:
        return _quoted(name)
    return f'"«{kind}»\\n{_quoted(name)[1:]}' if name else f'"«{kind}»"'


def _stroke(priority: Priority, state: str) -> dict[str, str]:
    colour = {TESTED: COLOURS[priority], UNTESTED: FAINT, **STATE_COLOURS}[state]
    style = _LINE_STYLES.get(state, "solid")
    return {"color": f'"{colour}"', "penwidth": str(WEIGHTS[priority]), "style": style}


def _graph(process: Process, states: Mapping[str, str]) -> str:
    lines = [
        "digraph process {",
        f"label={_quoted(label(process), 80)};",
        "labelloc=t;\nrankdir=LR;\nfontname=Helvetica;",
        _statement("node", fontname="Helvetica", fontsize="11"),
        _statement("edge", fontname="Helvetica", fontsize="10"),
    ]
    # Numbered, since an id such as "node" or "a:b" means something else in DOT.
    name = {node.id: f"n{number}" for number, node in enumerate(process.nodes)}
    lines += _nodes(process, "", name)
    for node in process.nodes:
        for source, target in _ties(node):
            edge = f"{name[source]} -> {name[target]}"
            lines.append(_statement(edge, style="dotted", arrowhead="none"))
    priority = flow_priorities(process)
    for flow in process.flows:
        edge, text = f"{name[flow.source]} -> {name[flow.target]}", _quoted(flow_label(flow))
        stroke = _stroke(priority[flow.id], states[flow.id])
        if flow.default:  # the nearest that Graphviz has to BPMN's slash
            stroke |= {"dir": "both", "arrowtail": "nonetee"}
        lines.append(_statement(edge, id=_quoted(flow.id, 2000), label=text, **stroke))
    return "\n".join([*lines, *_legend(set(states.values())), "}\n"])


def _nodes(process: Process, scope: str, name: Mapping[str, str]) -> Iterator[str]:
    """A sub-process becomes a cluster, which holds the sub-process's own node and its content."""
    for node in process.children.get(scope, ()):
        drawn = _statement(name[node.id], id=_quoted(node.id, 2000), **_shape(node))
        if node.id in process.children:
            yield f"subgraph cluster_{name[node.id]} {{"
            yield f'label="";\nstyle=rounded;\ncolor="{FAINT}";'
            yield drawn
            yield from _nodes(process, node.id, name)
            yield "}"
        else:
            yield drawn


def _ties(node: Node) -> list[tuple[str, str]]:
    """Connections that are not flows: to a boundary event, into a sub-process, along a link."""
    ties = [(host, node.id) for host in node.hosts]
    if node.parent and node.kind is Kind.START:
        ties.append((node.parent, node.id))
    if node.jump:
        ties.append((node.id, node.jump))
    return ties


def _legend(states: set[str]) -> Iterator[str]:
    yield f'subgraph cluster_legend {{\nlabel=Legend;\nfontsize=11;\ncolor="{FAINT}";'
    entries = [(f"{priority} priority", priority, TESTED) for priority in Priority]
    entries += [(str(state), Priority.MEDIUM, state) for state in Verdict if state in states]
    if UNTESTED in states:
        entries.append(("in no test", Priority.LOW, UNTESTED))
    for number, (text, priority, state) in enumerate(entries):
        yield _statement(f"from{number}", shape="point", style="invis")
        yield _statement(f"to{number}", shape="plaintext", label=_quoted(text), height="0.2")
        yield _statement(f"from{number} -> to{number}", **_stroke(priority, state))
    yield "}"
