"""Sequence, conditional and loop nodes (UML 2.5.1, 16.11), as the flows that their parts imply."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ...core.graphs import reachable
from .elements import STEPS, Conditional, Edge, Loop, Model, Part, Role, Sequence, Shape, owners

Link = tuple[str, str, str]  # a flow's source, its target and its name


def with_parts_connected(model: Model) -> Model:
    for name, shape in model.shapes.items():
        if shape.structure:
            model = _connected(model, model.shapes[name])
    return model


def _connected(model: Model, node: Shape) -> Model:
    parts = _Parts(model, node)
    match node.structure:
        case Sequence(steps):
            links = [(a, b, "") for a, b in pairwise(s for s in steps if s in parts.inside)]
        case Conditional() as conditional:
            links = list(_conditional(parts, conditional))
        case Loop() as loop:
            links = list(_loop(parts, loop))
        case _:
            links = []
    if not parts.part_of and not links:
        return model
    crossing = [edge for edge in model.edges.values() if parts.is_crossed_by(edge)]
    if any(not edge.carries_objects for edge in crossing):
        limited = replace(node, unsupported="a control flow leads from one of its parts to another")
        return replace(model, shapes=model.shapes | {node.id: limited})

    drawn = {
        (edge.source, edge.target) for edge in model.edges.values() if not edge.carries_objects
    }
    new = {}
    for source, target, name in links:
        if (source, target) not in drawn:
            edge = Edge(f"{source}.to.{target}", source, target, name, line=node.line)
            new[edge.id] = edge
    edges = model.edges | new | {edge.id: replace(edge, is_data=True) for edge in crossing}
    views = [
        replace(view, edges=(*view.edges, *new)) if node.id in view.shapes else view
        for view in model.views
    ]
    return replace(model, shapes=model.shapes | parts.shapes, edges=edges, views=views)


class _Parts:
    """Makes one shape of each part of a structured node."""

    def __init__(self, model: Model, node: Shape) -> None:
        self.model, self.node = model, node
        self.inside = {n: s for n, s in model.shapes.items() if s.owner == node.id}
        self.shapes: dict[str, Shape] = {}  # the new and the changed ones
        self.part_of: dict[str, str] = {}
        self.neighbours: dict[str, list[str]] = {}
        for edge in model.edges.values():
            source, target = self.holder(edge.source), self.holder(edge.target)
            if source and target:
                self.neighbours.setdefault(source, []).append(target)
                self.neighbours.setdefault(target, []).append(source)

    def holder(self, name: str) -> str:
        """What holds a shape directly inside the node."""
        around = [name, *owners(name, self.model.shapes)]
        return next((n for n in around if n in self.inside and not self._has(n, Role.PIN)), "")

    def _has(self, name: str, *roles: Role) -> bool:
        return self.inside[name].role in roles

    def add(self, key: str, role: Role) -> str:
        name = f"{self.node.id}.{key}"
        self.shapes[name] = Shape(name, role, owner=self.node.id, line=self.node.line)
        return name

    def shape_of(self, part: Part, key: str) -> str:
        """The part's only action, or a structured node round it all. An empty part gives "".

        A part lists only its actions. The control nodes that they lead to belong to it too.
        """

        def control_nodes(name: str) -> list[str]:
            return [n for n in self.neighbours.get(name, ()) if not self._has(n, *STEPS)]

        found = reachable((name for name in part if name in self.inside), control_nodes)
        members = [name for name in found if name not in self.part_of]
        self.part_of |= dict.fromkeys(members, key)
        if len(members) < 2:
            return "".join(members)
        around = self.add(key, Role.ACTION)
        self.shapes |= {name: replace(self.inside[name], owner=around) for name in members}
        return around

    def rest(self) -> str:
        """The actions that are in no part. They run first."""
        left = (n for n in self.inside if n not in self.part_of and self._has(n, *STEPS))
        return self.shape_of(tuple(left), "first")

    def is_crossed_by(self, edge: Edge) -> bool:
        source, target = (self.part_of.get(self.holder(n)) for n in (edge.source, edge.target))
        return bool(source and target and source != target)


def _chain(*shapes: str, name: str = "") -> Iterator[Link]:
    """Flows through those of some shapes that exist. The first one has the name."""
    for source, target in pairwise(filter(None, shapes)):
        yield source, target, name
        name = ""


def _conditional(parts: _Parts, conditional: Conditional) -> Iterator[Link]:
    """Each test leads to its body, or to the next test. An assured node's last test never fails."""
    tests, bodies = [], []
    for number, clause in enumerate(conditional.clauses, 1):
        test = parts.shape_of(clause.test, f"test{number}")
        tests.append(test or parts.add(f"test{number}", Role.DECISION))
        bodies.append(parts.shape_of(clause.body, f"body{number}"))
    start, end = parts.add("start", Role.INITIAL), parts.add("end", Role.FLOW_FINAL)
    yield from _chain(start, parts.rest(), tests[0])
    for test, body, otherwise in zip(tests, bodies, [*tests[1:], end], strict=True):
        is_certain = otherwise == end and (conditional.is_assured or not body)
        yield from _chain(test, body, end, name="" if is_certain else "yes")
        if not is_certain:
            yield test, otherwise, "no"


def _loop(parts: _Parts, loop: Loop) -> Iterator[Link]:
    setup = parts.shape_of(loop.setup, "setup")
    test = parts.shape_of(loop.test, "test") or parts.add("test", Role.DECISION)
    body = parts.shape_of(loop.body, "body")
    start, end = parts.add("start", Role.INITIAL), parts.add("end", Role.FLOW_FINAL)
    yield from _chain(start, parts.rest(), setup, test if loop.is_tested_first else body or test)
    yield from _chain(test, body, test, name="yes")
    yield test, end, "no"
