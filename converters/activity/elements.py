"""What the readers of UML have in common: UML's own elements, before they are given behaviour."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from ...core.diagnostics import Diagnostic
from ...core.graphs import reachable
from ...core.model.geometry import Box, Point
from ...core.model.process import Node
from ..annotations import Annotation
from ..properties import Properties


class Role(Enum):
    ACTION = auto()  # with shapes inside it, a structured node
    INITIAL = auto()
    FINAL = auto()
    FLOW_FINAL = auto()
    DECISION = auto()  # or merge
    BAR = auto()  # fork or join
    SEND = auto()
    ACCEPT = auto()
    TIMER = auto()
    RAISE = auto()
    OBJECT = auto()
    PIN = auto()
    PARTITION = auto()
    REGION = auto()
    OTHER = auto()  # a note, a state, a class: no part of an activity


STEPS = (Role.ACTION, Role.SEND, Role.ACCEPT, Role.TIMER, Role.RAISE)


class Handler(NamedTuple):
    """An exception handler."""

    id: str
    body: str  # the action that it runs
    exception: str
    types: tuple[str, ...] = ()  # the names of all the types that it catches


Part = tuple[str, ...]  # the actions in one part of a structured node


class Sequence(NamedTuple):
    steps: Part


class Clause(NamedTuple):
    test: Part
    body: Part


class Conditional(NamedTuple):
    clauses: tuple[Clause, ...]  # in the order in which they are tried
    is_assured: bool  # one of the tests succeeds


class Loop(NamedTuple):
    setup: Part
    test: Part
    body: Part
    is_tested_first: bool


@dataclass(frozen=True)
class Shape:
    id: str
    role: Role
    name: str = ""
    owner: str = ""
    members: tuple[str, ...] = ()  # of a partition or a region
    groups: tuple[str, ...] = ()  # the partitions and regions that it says it is in
    calls: str = ""
    detail: str = ""  # the signal that it sends or awaits, or its time
    handlers: tuple[Handler, ...] = ()
    properties: Properties = ()
    documentation: str = ""
    bpmn: Node | None = None  # its behaviour, where a BPMN profile gives it
    metaclass: str = ""  # UML's name for its kind, where the file gives one
    structure: Sequence | Conditional | Loop | None = None
    join_spec: str = ""
    raises: tuple[str, ...] = ()  # the type of its exception, and that type's supertypes
    has_alternative_outputs: bool = False
    is_optional: bool = False  # a pin for which its action does not wait
    unsupported: str = ""  # as for a Node
    line: int = 0
    data_type: str = ""  # of an object or a pin
    state: str = ""  # in which that object is


@dataclass(frozen=True)
class Edge:
    id: str
    source: str
    target: str
    name: str = ""
    guard: str = ""
    carries_objects: bool = False
    is_data: bool = False  # it never carries control, as a decision's input does not
    is_optional: bool = False  # its target does not wait for it
    weight: str = ""
    is_message: bool = False
    interrupts: str | None = None  # a region; "" for the one around the source
    container: str = ""
    properties: Properties = ()
    line: int = 0


@dataclass(frozen=True)
class Diagram:
    """What becomes one process: a diagram, or an activity where the file has no diagrams."""

    id: str
    name: str
    edges: tuple[str, ...]
    shapes: tuple[str, ...] = ()  # besides the ends of its edges
    aliases: tuple[str, ...] = ()
    boxes: dict[str, Box] = field(default_factory=dict)
    bends: dict[str, tuple[Point, ...]] = field(default_factory=dict)
    warnings: tuple[Diagnostic, ...] = ()
    package: tuple[str, ...] = ()
    documentation: str = ""
    annotations: tuple[Annotation, ...] = ()
    properties: tuple[Properties, ...] = ()  # its own, then those of each element that owns it


@dataclass(frozen=True)
class Model:
    shapes: dict[str, Shape]
    edges: dict[str, Edge]
    views: list[Diagram]
    warnings: tuple[Diagnostic, ...] = ()
    is_ordered: bool = True  # False where the order of shapes and edges is an accident of the file
    annotations: tuple[Annotation, ...] = ()  # those that no diagram has been given yet

    # These are made once, so that the work for a diagram does not grow with the whole model.

    @cached_property
    def shape_order(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.shapes)}

    @cached_property
    def edge_order(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.edges)}

    @cached_property
    def listed_in(self) -> dict[str, list[str]]:
        """The partitions and regions that name each shape as a member, the last first."""
        groups: dict[str, list[str]] = {}
        for group in reversed(self.shapes.values()):
            for member in group.members:
                groups.setdefault(member, []).append(group.id)
        return groups


def in_order(names: Iterable[str], order: dict[str, int]) -> list[str]:
    """Each name that the order has, once."""
    return sorted({name for name in names if name in order}, key=lambda name: order[name])


def owners(name: str, shapes: dict[str, Shape]) -> list[str]:
    """The shapes around a shape, innermost first."""
    chain = reachable([name], lambda inner: [shapes[inner].owner] if inner in shapes else [])
    return [owner for owner in chain if owner in shapes and owner != name]


def first_with_role(names: Iterable[str], role: Role, shapes: dict[str, Shape]) -> str:
    return next((name for name in names if name in shapes and shapes[name].role is role), "")


def by_container(
    edges: Iterable[Edge], shapes: dict[str, Shape], names: dict[str, str]
) -> list[Diagram]:
    """A view for each container. Those that share one graph go together."""
    edges = list(edges)
    ties: dict[str, list[str]] = {}
    for edge in edges:
        for end in filter(None, (edge.source, edge.target)):
            ties.setdefault("node " + end, []).append(edge.container)
            ties.setdefault(edge.container, []).append("node " + end)
    first: dict[str, str] = {}
    held: dict[str, list[str]] = {}
    for edge in edges:
        if edge.container not in first:
            first |= dict.fromkeys(
                reachable([edge.container], lambda n: ties.get(n, ())), edge.container
            )
        held.setdefault(first[edge.container], []).append(edge.id)
    owned: dict[str, list[str]] = {}
    for shape in shapes.values():
        owned.setdefault(shape.owner, []).append(shape.id)
    views = []
    for name, own_edges in held.items():
        _, *inside = reachable([name], lambda owner: owned.get(owner, ()))
        views.append(Diagram(name, names.get(name, ""), tuple(own_edges), tuple(inside)))
    return views
