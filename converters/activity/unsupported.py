"""Join specifications, and the constructs of UML that priopath does not follow."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ...core.diagnostics import Hint
from ...core.model.process import (
    Branching,
    Node,
    NodeKind,
    Process,
    diagnostic,
    one_line,
    with_diagnostics,
)
from .elements import Edge, Shape
from .routes import edited

_ANY_BRANCH = (
    "by its specification this join lets each branch pass, so what follows runs once for each. "
    "To drop the slower branch, put both into an interruptible region."
)


def with_limits(process: Process, shapes: dict[str, Shape], edges: list[Edge]) -> Process:
    by_id = {edge.id: edge for edge in edges}
    nodes, hints = [], []
    for node in process.nodes:
        if shape := shapes.get(node.id):
            join = _join_of(shape.join_spec, len(process.incoming[node.id]))
            reasons = list(_reasons(process, node, shape, by_id))
            if join is None:
                reasons.append(f'its join specification is "{one_line(shape.join_spec)}"')
            if reasons:
                nodes.append(replace(node, unsupported=reasons[0]))
            elif join is Branching.XOR:
                nodes.append(replace(node, join=join))
                hints.append(diagnostic(Hint.READ_AS, node, _ANY_BRANCH))
    return with_diagnostics(edited(process, nodes), hints)


def _join_of(specification: str, inputs: int) -> Branching | None:
    """`and`, alone or between all the flows, is the usual join. With `or`, each token passes."""
    text = specification.strip("{} ").lower().removeprefix("joinspec").lstrip(" =")
    if inputs < 2 or text in ("", "true"):
        return Branching.AND
    operator = r"\band\b|\bor\b|&&|\|\|"
    operators, names = set(re.findall(operator, text)), re.split(operator, text)
    is_bare = text in operators
    has_all_flows = len(set(names)) == inputs and all(re.fullmatch(r"[\w\s]+", n) for n in names)
    if not (is_bare or has_all_flows) or re.search(r"\b(not|xor)\b", text):
        return None
    if operators <= {"and", "&&"}:
        return Branching.AND
    return Branching.XOR if operators <= {"or", "||"} else None


def _reasons(process: Process, node: Node, shape: Shape, edges: dict[str, Edge]) -> Iterator[str]:
    if shape.unsupported and node.id in process.children:
        yield shape.unsupported
    for flow in process.incoming[node.id]:
        if flow.id in edges and _needs_several_tokens(weight := edges[flow.id].weight):
            yield f"a flow into it has the weight {one_line(weight)}"
    leaving = [edges[flow.id] for flow in process.outgoing[node.id] if flow.id in edges]
    has_outputs = node.split is Branching.AND and any(edge.carries_objects for edge in leaving)
    if shape.has_alternative_outputs and has_outputs and len(leaving) > 1:
        yield "its outputs are alternatives, by a parameter set or an exception parameter"
    needs_order = shape.metaclass in ("ConditionalNode", "LoopNode", "SequenceNode")
    if needs_order and not shape.structure and _begins_at_several(process, node):
        yield "the order of its parts is not drawn as flows"


def _begins_at_several(process: Process, scope: Node) -> bool:
    inside = process.children.get(scope.id, [])
    firsts = [node for node in inside if not process.incoming[node.id] and not node.attached_to]
    return len(firsts) > 1 and all(first.kind is not NodeKind.START for first in firsts)


def _needs_several_tokens(weight: str) -> bool:
    """`*` takes as many as there are. Tools write 0 for none, and a fraction for a probability."""
    return not re.fullmatch(r"|\*|-1|0?[.,]\d+|[01]([.,]0*)?", weight.strip())
