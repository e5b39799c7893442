"""The type that each variable's use implies, and a value of each type."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime

from ...model.behaviour import is_awaited_at_gateway
from ...model.conditions import is_number
from ...model.data import is_part, nested, owners, root
from ...model.execution import Shape, Use
from ...model.process import Node, NodeKind, Process
from ...model.script import Datum
from ...model.variables import Effect
from .evaluate import Sample

ANY_TEXT = "example"
PAST, FUTURE = datetime(2000, 1, 1, 12, tzinfo=UTC), datetime(2099, 12, 31, 12, tzinfo=UTC)
MAX_NAME = 200  # a variable that is copied to its own property would give ever longer names

EXAMPLES: dict[Shape, Datum] = {
    Shape.ANY: ANY_TEXT,
    Shape.TEXT: ANY_TEXT,
    Shape.NUMBER: 1,
    Shape.FLAG: True,
    Shape.DATE: FUTURE.date(),
    Shape.DATE_TIME: FUTURE,
    Shape.DURATION: "PT1H",
    Shape.CYCLE: "R1/PT1H",
    Shape.LIST: [ANY_TEXT],
    Shape.OBJECT: {},
}


def suits(value: Sample, shape: Shape) -> bool:
    """Whether an engine can use a value where it needs that type."""
    match shape:
        case Shape.ANY:
            return isinstance(value, str | int | float | date | list | dict)
        case Shape.TEXT:
            return value != "" and (isinstance(value, str) or is_number(value))
        case Shape.NUMBER:
            return is_number(value)
        case Shape.DATE | Shape.DATE_TIME:
            return isinstance(value, date)
        case Shape.DURATION | Shape.CYCLE:
            return isinstance(value, str) and value.startswith(str(EXAMPLES[shape])[0])
    return isinstance(value, type(EXAMPLES[shape])) and value != []


class Shapes:
    """What a process reads outside its guards."""

    def __init__(self, process: Process, effects: list[Effect]) -> None:
        self.process = process
        self.uses: dict[str, list[Use]] = {}  # of each node, without its local variables
        self.of: dict[str, Shape] = {}
        self._items: dict[str, dict[str, Shape]] = {}  # of each list's items, which are "item"
        self.collections = {  # of each multi-instance activity that names its item
            node.id: use.variable
            for node in process.nodes
            for use in node.uses
            if node.task.item and use.shape is Shape.LIST and use.variable in node.task.collection
        }
        for node in process.nodes:
            for use in node.uses:
                self._add(node, use)
        self._follow_copies([effect for effect in effects if effect.copies])
        self.note_objects(list(self.of))
        self._arrivals: dict[str, list[tuple[str, Use]]] = {}

    def note_objects(self, names: Iterable[str]) -> None:
        for name in names:
            self.of.update(dict.fromkeys(owners(name), Shape.OBJECT))

    def on_arrival(self, name: str) -> list[tuple[str, Use]]:
        """What is read as a token gets to a node, or to the process "": also for its events."""
        if name not in self._arrivals:
            process = self.process
            nodes = [name, *(event.id for event in process.attached.get(name, ()))]
            for scope in (
                node for node in process.children.get(name, ()) if node.triggered_by_event
            ):
                nodes += [
                    n.id for n in process.children.get(scope.id, ()) if n.kind is NodeKind.START
                ]
            flows = process.outgoing.get(name, ())
            nodes += [flow.target for flow in flows if is_awaited_at_gateway(process, flow)]
            self._arrivals[name] = [
                (node, use)
                for node in nodes
                for use in self.uses.get(node, ())
                if not use.is_output
            ]
        return self._arrivals[name]

    def on_leaving(self, name: str) -> list[tuple[str, Use]]:
        return [(name, use) for use in self.uses.get(name, ()) if use.is_output]

    def _add(self, node: Node, use: Use) -> None:
        for holder in (node, *(self.process.node[s] for s in self.process.scopes(node.id) if s)):
            if use.variable and root(use.variable) == holder.task.item:
                name = "item" + use.variable.removeprefix(holder.task.item)
                whole = self.collections.get(holder.id, "")
                _note(self._items.setdefault(whole, {}), name, use.shape)
                return
        if not _is_own_input(node, use):
            self.uses.setdefault(node.id, []).append(use)
            if use.variable:
                _note(self.of, use.variable, use.shape)

    def _follow_copies(self, copies: list[Effect]) -> None:
        """What is copied to a timer's variable must be a date too."""
        pending = list(self.of) if copies else []
        for name in pending:
            for effect in (effect for effect in copies if is_part(name, effect.target)):
                source = effect.copies + name.removeprefix(effect.target)
                if len(source) < MAX_NAME and _note(self.of, source, self.of[name]):
                    pending.append(source)

    def example(self, name: str) -> Datum:
        shape = self.of.get(name, Shape.ANY)
        return [self.item(name)] if shape is Shape.LIST else EXAMPLES[shape]

    def item(self, name: str, otherwise: Datum = EXAMPLES[Shape.ANY]) -> Datum:
        """An item for a list, with the properties that a multi-instance activity reads."""
        shapes = self._items.get(name, {})
        inner = {owner for part in shapes for owner in owners(part)}
        flat = {part: EXAMPLES[shape] for part, shape in shapes.items() if part not in inner}
        return nested(flat)["item"] if flat else otherwise

    def parts(self, name: str) -> Iterator[str]:
        """All that must have a value for a variable to be read."""
        yield from owners(name)
        yield name
        if self.of.get(name) is Shape.OBJECT:
            yield from (part for part in self.of if part != name and is_part(part, name))


def _note(shapes: dict[str, Shape], name: str, shape: Shape) -> bool:
    """The most telling use counts. Returns whether that is news."""
    order = [None, Shape.ANY, Shape.TEXT]
    known = shapes.get(name)
    is_news = known in order and (shape not in order or order.index(shape) > order.index(known))
    if is_news:
        shapes[name] = shape
    return is_news


def _is_own_input(node: Node, use: Use) -> bool:
    """Whether a node's input mapping makes the variable, unless from one of the same name."""
    inputs = (
        mapping.target
        for mapping in node.mappings
        if not mapping.is_output and root(use.variable) not in mapping.source
    )
    return node.kind is not NodeKind.CALL and any(
        is_part(use.variable, name) for name in inputs if name
    )
