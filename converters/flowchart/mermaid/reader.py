"""Fill a `Chart` from the statements of a flowchart."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import product
from typing import Any

from lark import Token

from ....core.errors import TooLargeError
from ....core.model.process import Process, one_line
from ...rich_text import plain_text
from ..blocks import Block, id_from
from ..chart import Arrow, Chart, Form, Shape, Swimlane
from ..to_process import process_of
from .grammar import Parts, parts_of, statements, syntax_error
from .marks import with_marks
from .subgraphs import check_arrows, with_subgraphs_resolved

MAX_CHARACTERS = 200_000  # Mermaid itself draws 50,000, unless it is told otherwise
MAX_DEPTH = 50
_HEADER = re.compile(r"(flowchart(-elk)?|graph) *(T[BD]|B[TR]|RL|LR|[<>^v])? *[;\n]")
_TITLE = re.compile(r"(?m)^ *title:(.*)")
_FIELD = re.compile(r"""\b(shape|label) *: *(?:"([^"]*)"|'([^']*)'|([^,}\n]*))|"[^"]*\"""")
_NAMED_FORMS = {
    Form.ROUND: "stadium terminal pill circle circ dbl-circ double-circle f-circ junction",
    Form.START: "start sm-circ small-circle",
    Form.END: "stop fr-circ framed-circle",
    Form.DECISION: "diam diamond decision question",
    Form.BAR: "fork join",
}
_FORMS = {name: form for form, names in _NAMED_FORMS.items() for name in names.split()}
_FORMS |= {"ROUND": Form.ROUND, "DIAMOND": Form.DECISION}  # the grammar's terminals


@dataclass
class Graph:
    """What the statements have said so far."""

    shapes: dict[str, Shape] = field(default_factory=dict)
    arrows: list[Arrow] = field(default_factory=list)
    subgraphs: dict[str, Swimlane] = field(default_factory=dict)
    owners: dict[str, str] = field(default_factory=dict)  # the subgraph of a node or a subgraph
    classes: list[tuple[str, str]] = field(default_factory=list)  # an id, and a class of it
    notes: list[str] = field(default_factory=list)


def read_mermaid(block: Block, path: str) -> list[Process]:
    parts = parts_of(block.text, block.line)
    if not _is_flowchart(parts.body, block.language):
        return []
    if len(parts.body) > MAX_CHARACTERS:
        raise TooLargeError(f"{path}: line {parts.line}: this flowchart is too long. Split it.")
    graph = graph_of(parts, path)
    if parts.body.startswith("swimlane"):
        graph.classes += [(name, "lane") for name in graph.subgraphs if name not in graph.owners]
    title = _TITLE.search(parts.front_matter)
    name = (title and one_line(_text(title[1].strip().strip("'")))) or block.name
    shapes = [replace(s, lane=graph.owners.get(s.id, "")) for s in graph.shapes.values()]
    lanes = [replace(s, parent=graph.owners.get(s.id, "")) for s in graph.subgraphs.values()]
    chart = Chart(
        id_from(name),
        name,
        tuple(shapes),
        tuple(graph.arrows),
        tuple(lanes),
        notes=tuple(graph.notes),
        line=parts.line,
    )
    chart = with_marks(chart, graph.classes, parts.comments)
    return [process_of(with_subgraphs_resolved(chart, path), path)]


def _is_flowchart(body: str, language: str) -> bool:
    """In Mermaid, a header that is misspelt or missing is an error, and no other diagram's."""
    if language != "mermaid":
        return not language and bool(_HEADER.match(body))
    first = body[:200].partition("\n")[0]
    word = re.split(r"\W", first.lower())[0]
    headers = ["flowchart", "graph", "swimlane"]
    return bool(get_close_matches(word, headers, cutoff=0.8)) or "-->" in first


def graph_of(parts: Parts, path: str) -> Graph:
    """The nodes, arrows and subgraphs, as Mermaid itself has them."""
    graph = Graph()
    opened: list[tuple[Swimlane, int, list[str]]] = []  # each with its line and its members
    for statement in statements(parts, path):
        children: list[Any] = statement.children
        named: list[str] = []
        if statement.data == "chain":
            named = _add_chain(graph, children, parts.line - 1, path)
        elif statement.data == "classes":
            graph.classes += [(name, children[1]) for name in children[0].split(",")]
        elif statement.data == "description":
            graph.notes.append(_text(re.split("[:{]", children[0], maxsplit=1)[1].rstrip("}")))
        elif statement.data == "subgraph":
            keyword, title, box = children
            name = (title or "").strip().strip('"') or f"subgraph-{len(graph.subgraphs)}"
            lane = Swimlane(name, _label(box) if box else _text(title or ""))
            opened.append((lane, parts.line - 1 + keyword.line, []))
            if len(opened) > MAX_DEPTH:
                raise syntax_error(path, opened[-1][1], "subgraphs are nested too deep. End some.")
        elif not opened:
            message = 'this "end" closes no subgraph. If it is a node, write "End".'
            raise syntax_error(path, parts.line - 1 + children[0].line, message)
        else:
            lane, _, members = opened.pop()
            graph.subgraphs.setdefault(lane.id, lane)
            for member in members:  # a node is in the first subgraph to end that names it
                if member != lane.id:
                    graph.owners.setdefault(member, lane.id)
            named = [lane.id]
        if opened:
            opened[-1][2].extend(named)
    if opened:
        raise syntax_error(path, opened[-1][1], 'this subgraph is never closed. Add its "end".')
    return graph


def _add_chain(graph: Graph, chain: list[Any], offset: int, path: str) -> list[str]:
    """Add such as `A & B --> C --> D`, and return the ids of its nodes."""
    groups = [[_add_node(graph, n.children, offset) for n in each.children] for each in chain[::2]]
    for sources, link, targets in zip(groups, chain[1::2], groups[1:], strict=False):
        check_arrows(len(graph.arrows) + len(sources) * len(targets), path)
        graph.arrows += _arrows(sources, link.children, targets, offset)
    return [name for group in groups for name in group]


def _add_node(graph: Graph, node: list[Any], offset: int) -> str:
    """A node's last text counts. Without any, it shows its id."""
    token, brackets, style, data = node
    name, line = str(token), offset + token.line
    if data and any(arrow.id == name for arrow in graph.arrows):
        return name  # the data only styles that arrow
    shape = graph.shapes.get(name) or Shape(name, name, line=line)
    if brackets:
        form = _FORMS.get(brackets.type, Form.BOX)
        shape = replace(shape, text=_label(brackets), form=form, line=line)
    fields = {key: "".join(values) for key, *values in _FIELD.findall(data or "")}
    if "shape" in fields:
        shape = replace(shape, form=_FORMS.get(fields["shape"].strip(), Form.BOX))
    if "label" in fields:
        shape = replace(shape, text=_text(fields["label"]), line=line)
    if style:
        graph.classes.append((name, style.removeprefix(":::")))
    graph.shapes[name] = shape
    return name


def _arrows(
    sources: list[str], link: list[Any], targets: list[str], offset: int
) -> Iterator[Arrow]:
    own_id, token, *piped = link
    drawn = token.strip()
    if drawn.startswith("~"):  # it is invisible, and only for the layout
        return
    stem = drawn.lstrip("xo<")
    text = piped[0][1:-1] if any(piped) else ""
    if token.type == "LABELLED":
        text = stem[2:-1].rstrip("-" if stem[1] == "." else stem[0]).rstrip(stem[1])
    line = offset + token.line + token[: token.index(drawn)].count("\n")
    for source, target in dict.fromkeys(product(sources, targets)):
        has_id = own_id and (source, target) == (sources[-1], targets[0])
        arrow = Arrow(source, target, _text(text), is_dashed="." in stem[:2], line=line)
        yield replace(arrow, id=own_id[:-1]) if has_id else arrow
        if drawn[0] + drawn[-1] == "<>" and source != target:
            yield replace(arrow, source=target, target=source)


def _label(brackets: Token) -> str:
    if brackets.startswith(("[/", "[\\")):
        return _text(brackets[2:-2])
    return _text(brackets.removeprefix(">").strip("()[]{}"))


def _text(label: str) -> str:
    """A label as it is shown: without quotes, Markdown, HTML and icons."""
    text = re.sub(r'^"([^"]*)"', r"\1", label.strip())
    if len(text) > 1 and text[0] == text[-1] == "`":
        text = re.sub(r"(?<!\w)([*_]{1,3})([^*_]+)\1(?!\w)", r"\2", text[1:-1])
    text = re.sub(r"\bfa[bklrs]?:fa-[\w-]+", "", text)
    text = re.sub(r"&?#(\d+;)|(?<!&)#(\w+;)", lambda m: f"&#{m[1]}" if m[1] else f"&{m[2]}", text)
    text = plain_text(re.sub(r"\\n|\n|</br>", "<br>", text))
    return "\n".join(filter(None, map(one_line, text.split("\n"))))
