"""Give a process what its diagram says beside the flow: notes, conditions and data.

Each reader lists these with the ids that they are tied to, and `annotated` finds their places.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple, TypeVar

from ..core.graphs import reachable
from ..core.model.execution import MessageFlow
from ..core.model.process import DataObject, Flow, Lane, Node, NodeKind, Process, Trigger, one_line

Element = TypeVar("Element", Node, Flow, Lane)
_STATE_IN_NAME = re.compile(r"([^\[\]]+)\[([^\[\]]+)\]")


class Kind(StrEnum):
    """Each is named as the field of a node that holds it."""

    NOTE = "notes"
    PRECONDITION = "preconditions"
    POSTCONDITION = "postconditions"


class Annotation(NamedTuple):
    text: str
    targets: tuple[str, ...] = ()  # the ids of what it is attached to
    kind: Kind = Kind.NOTE


class Access(NamedTuple):
    """A node reads or writes a data object."""

    node: str
    data_id: str
    data: DataObject
    writes: bool


def data_object(name: str, state: str = "") -> DataObject:
    """Modellers also write the state into the name, as in "Order [paid]"."""
    name, state = one_line(name), one_line(state).strip("[]")
    if both := _STATE_IN_NAME.fullmatch(name):
        return DataObject(both[1].strip(), state or both[2].strip())
    return DataObject(name, state)


def annotated(
    draft: Process, annotations: Iterable[Annotation], accesses: Iterable[Access] = ()
) -> Process:
    """Return a draft with annotations and data at their elements.

    An annotation that is attached to none of them is about the process as a whole.
    """
    nodes = {node.id for node in draft.nodes}
    used = [each for each in accesses if each.node in nodes and each.data.name]
    known = nodes.union(
        (flow.id for flow in draft.flows),
        (lane.id for lane in draft.lanes),
        (each.data_id for each in used),
    )
    texts: dict[str, dict[Kind, list[str]]] = {}  # by element; "" is the process
    for text, targets, kind in annotations:
        places = [name for name in targets if name in (known if kind is Kind.NOTE else nodes)]
        for place in places or _places_for_whole(draft, kind):
            if text:
                texts.setdefault(place, {}).setdefault(kind, []).append(text)

    def fields(name: str, said: str = "") -> dict[str, tuple[str, ...]]:
        found = texts.get(name, {}).items()
        return {kind: _distinct(own, said) for kind, own in found}

    data: dict[str, dict[str, dict[DataObject, None]]] = {}  # by node, and then by field
    for each in used:
        noted = replace(each.data, notes=fields(each.data_id).get(Kind.NOTE, ()))
        field = "writes" if each.writes else "reads"
        data.setdefault(each.node, {}).setdefault(field, {})[noted] = None

    def completed(element: Element) -> Element:
        own = fields(element.id, element.documentation if isinstance(element, Node) else "")
        if not isinstance(element, Node):
            return replace(element, notes=own[Kind.NOTE]) if Kind.NOTE in own else element
        objects = {field: tuple(found) for field, found in data.get(element.id, {}).items()}
        return replace(element, **own, **objects) if own or objects else element  # type: ignore[arg-type]

    whole = fields("", draft.documentation)
    return replace(
        draft,
        nodes=tuple(map(completed, draft.nodes)),
        flows=tuple(map(completed, draft.flows)),
        lanes=tuple(map(completed, draft.lanes)),
        notes=whole.get(Kind.PRECONDITION, ()) + whole.get(Kind.NOTE, ()),
        postconditions=whole.get(Kind.POSTCONDITION, ()),
    )


def _distinct(texts: Iterable[str], documentation: str) -> tuple[str, ...]:
    """Each text once, unless the element's documentation has it as whole lines."""
    return tuple(
        text for text in dict.fromkeys(texts) if f"\n{text}\n" not in f"\n{documentation}\n"
    )


def _places_for_whole(draft: Process, kind: Kind) -> list[str]:
    """A process's precondition holds at each start, and its postcondition at its only end.

    Of several ends, nothing says which are the successful ones.
    """
    if kind is Kind.NOTE:
        return [""]
    top = [node for node in draft.nodes if not node.parent]
    if kind is Kind.PRECONDITION:
        return [node.id for node in top if node.kind is NodeKind.START] or [""]
    ends = [n.id for n in top if n.kind is NodeKind.END and n.trigger is not Trigger.ERROR]
    return ends if len(ends) == 1 else [""]


def with_conversations(
    nodes: Sequence[Node], names: Mapping[str, str], following: Mapping[str, Sequence[str]]
) -> list[Node]:
    """Name the sender of each unnamed message, and mark the nodes that answer a request.

    `names` and `following` describe the nodes of all pools. A node answers if the other side
    sends before it receives.
    """

    def leads_to(first: str, second: str) -> bool:
        return second in reachable([first], lambda name: following.get(name, ()))

    def is_request(awaited: MessageFlow, sent: MessageFlow) -> bool:
        asker, hearer = awaited.source.node, sent.target.node
        if asker == hearer:  # two nodes talk to each other, and a drawing is read from the left
            return _drawn_at(awaited) < _drawn_at(sent)
        return leads_to(asker, hearer) and not leads_to(hearer, asker)

    def talking(node: Node) -> Node:
        answers = any(is_request(awaited, sent) for awaited in node.awaits for sent in node.sends)
        awaits = [
            each if each.name else replace(each, sender=one_line(names.get(each.source.node, "")))
            for each in node.awaits
        ]
        return replace(node, awaits=tuple(awaits), answers=answers)

    return [talking(node) if node.awaits else node for node in nodes]


def _drawn_at(message: MessageFlow) -> tuple[float, int]:
    """A sort key: from left to right or from top to bottom, and else in the order of the file."""
    ends = (*message.points[:1], *message.points[-1:])
    return sum(x + y for x, y in ends), message.line
