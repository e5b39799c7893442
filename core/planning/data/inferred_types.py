"""Infer the type of each variable that an engine reads outside guards, and give example values.

A timer that is set to `${due}` fails unless `due` is a date. No guard mentions `due`, yet a test
that reaches the timer must provide it.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, timedelta
from functools import cached_property

from ...model.behaviour import is_awaited_at_gateway
from ...model.conditions import is_number
from ...model.data import is_part, nested, owners, root
from ...model.execution import Use, ValueType
from ...model.process import Node, NodeKind, Process
from ...model.script import Datum
from ...model.variables import Effect
from .evaluate import InputValue

ANY_TEXT = "example"
# Both lie outside PRESENT_YEARS, so they stay past and future for as long as a test is used.
PAST, FUTURE = datetime(2000, 1, 1, 12, tzinfo=UTC), datetime(2099, 12, 31, 12, tzinfo=UTC)
# A variable that is copied to its own property would give ever longer names: a, a.b, a.b.b, ...
MAX_NAME = 200

EXAMPLES: dict[ValueType, Datum] = {
    ValueType.ANY: ANY_TEXT,
    ValueType.TEXT: ANY_TEXT,
    ValueType.NUMBER: 1,
    ValueType.FLAG: True,
    ValueType.DATE: FUTURE.date(),
    ValueType.DATE_TIME: FUTURE,
    ValueType.DURATION: "PT1H",
    ValueType.CYCLE: "R1/PT1H",
    ValueType.LIST: [ANY_TEXT],
    ValueType.OBJECT: {},
}

_ITEM = "item"  # the name under which the type of a list's items is recorded
_VAGUE_TYPES = (None, ValueType.ANY, ValueType.TEXT)  # each says more than the one before it

NodeUse = tuple[str, Use]  # with the id of the node that has it


def suits(value: InputValue, required: ValueType) -> bool:
    """Return whether an engine can use a value where it requires that type."""
    match required:
        case ValueType.ANY:
            return isinstance(value, str | int | float | date | list | dict)
        case ValueType.TEXT:
            return value != "" and (isinstance(value, str) or is_number(value))
        case ValueType.NUMBER:
            return is_number(value)
        case ValueType.DATE | ValueType.DATE_TIME:
            return isinstance(value, date)
        case ValueType.DURATION:
            return isinstance(value, str) and value.startswith("P")  # as in ISO 8601
        case ValueType.CYCLE:
            return isinstance(value, str) and value.startswith("R")
    return isinstance(value, type(EXAMPLES[required])) and value != []


def any_text(name: str) -> str:
    """Return the text for a variable that may have any."""
    return f"{ANY_TEXT}-{name}"


def _example(name: str, required: ValueType, rank: int) -> Datum:
    """Return a value of a type: a text by the variable's name, and others by its rank."""
    match required:
        case ValueType.ANY | ValueType.TEXT:
            return any_text(name)
        case ValueType.NUMBER:
            return rank + 1
        case ValueType.DATE:
            return (FUTURE - timedelta(days=rank)).date()
        case ValueType.DATE_TIME:
            return FUTURE - timedelta(days=rank)
        case ValueType.DURATION:
            return f"PT{rank + 1}H"
        case ValueType.CYCLE:
            return f"R1/PT{rank + 1}H"
    return EXAMPLES[required]


class InferredTypes:
    """The variables that a process reads outside its guards: where, and as which type."""

    def __init__(self, process: Process, effects: list[Effect]) -> None:
        self.process = process
        self.uses: dict[str, list[Use]] = {}  # by node, without those of its local variables
        self.of: dict[str, ValueType] = {}  # by variable
        self.collections = _collections(process)
        self._item_types: dict[
            str, dict[str, ValueType]
        ] = {}  # by list: of its item and properties
        self._arrivals: dict[str, list[NodeUse]] = {}
        for node in process.nodes:
            for use in node.uses:
                self._add(node, use)
        self._follow_copies([effect for effect in effects if effect.copies])
        self.note_objects(list(self.of))

    def note_objects(self, names: Iterable[str]) -> None:
        """Record that the owners of these properties are objects: `order` for `order.total`."""
        for name in names:
            self.of.update(dict.fromkeys(owners(name), ValueType.OBJECT))

    def on_arrival(self, name: str) -> list[NodeUse]:
        """Return what is read as a token gets to a node or, for "", as the process starts."""
        if name not in self._arrivals:
            uses = self._arrivals[name] = []
            for node in (name, *events_subscribed_at(self.process, name)):
                uses += [(node, use) for use in self.uses.get(node, ()) if not use.is_output]
        return self._arrivals[name]

    def on_leaving(self, name: str) -> list[NodeUse]:
        """Return what a node's output mappings read."""
        return [(name, use) for use in self.uses.get(name, ()) if use.is_output]

    def example(self, name: str) -> Datum:
        """Return a value of a variable's type that no other variable gets, unless it is a flag.

        With one value for all, code that reads the wrong variable would pass.
        """
        inferred = self.of.get(name, ValueType.ANY)
        if inferred is ValueType.LIST:
            return [self.item(name, any_text(name))]
        return _example(name, inferred, self._ranks.get(name, 0))

    @cached_property
    def _ranks(self) -> dict[str, int]:
        """For each variable, how many others of its type come before it.

        A number of instances is always 1, as a script has such an activity once.
        """
        counts: set[str] = set()
        for node in self.process.nodes:
            for setting, text in node.task.expressions:
                if setting in ("loopCardinality", "completionCondition"):
                    counts.update(use.variable for use in node.uses if use.variable in text)
        ranks: dict[str, int] = {}
        seen = Counter({ValueType.NUMBER: 1} if counts & self.of.keys() else {})
        for name, inferred in self.of.items():
            if name not in counts:
                ranks[name] = seen[inferred]
                seen[inferred] += 1
        return ranks

    def item(self, name: str, otherwise: Datum) -> Datum:
        """Return an item for a list, with the properties that a multi-instance activity reads."""
        types = self._item_types.get(name, {})
        objects = {owner for part in types for owner in owners(part)}
        flat: dict[str, Datum] = {}
        for rank, part in enumerate(part for part in types if part not in objects):
            flat[part] = _example(name + part.removeprefix(_ITEM), types[part], rank)
        return nested(flat)[_ITEM] if flat else otherwise

    def parts(self, name: str) -> Iterator[str]:
        """Yield all that must have a value for a variable to be read: owners, it, properties."""
        yield from owners(name)
        yield name
        if self.of.get(name) is ValueType.OBJECT:
            yield from (part for part in self.of if part != name and is_part(part, name))

    def _add(self, node: Node, use: Use) -> None:
        """Record a use. That of a multi-instance activity's item counts for its collection."""
        scopes = [self.process.node[scope] for scope in self.process.scopes(node.id) if scope]
        for holder in (node, *scopes):
            if use.variable and root(use.variable) == holder.task.item:
                name = _ITEM + use.variable.removeprefix(holder.task.item)
                collection = self.collections.get(holder.id, "")
                _refine(self._item_types.setdefault(collection, {}), name, use.type)
                return
        if not _is_own_input(node, use):
            self.uses.setdefault(node.id, []).append(use)
            if use.variable:
                _refine(self.of, use.variable, use.type)

    def _follow_copies(self, copies: list[Effect]) -> None:
        """Propagate types backward through mappings: what is copied to a date must be a date."""
        worklist = list(self.of)
        for name in worklist:
            for effect in copies:
                if not is_part(name, effect.target):
                    continue
                source = effect.copies + name.removeprefix(effect.target)
                if len(source) < MAX_NAME and _refine(self.of, source, self.of[name]):
                    worklist.append(source)


def _collections(process: Process) -> dict[str, str]:
    """Return the list variable of each multi-instance activity that names its item."""
    collections = {}
    for node in process.nodes:
        for use in node.uses:
            if (
                node.task.item
                and use.type is ValueType.LIST
                and use.variable in node.task.collection
            ):
                collections[node.id] = use.variable
    return collections


def events_subscribed_at(process: Process, name: str) -> list[str]:
    """Return the events that begin to wait, and read their settings, as a token gets to a node."""
    events = [event.id for event in process.attached.get(name, ())]
    for child in process.children.get(name, ()):
        if child.triggered_by_event:
            inside = process.children.get(child.id, ())
            events += [node.id for node in inside if node.kind is NodeKind.START]
    flows = process.outgoing.get(name, ())
    return events + [flow.target for flow in flows if is_awaited_at_gateway(process, flow)]


def _refine(types: dict[str, ValueType], name: str, new: ValueType) -> bool:
    """Record a type if it is more specific than the known one, and return whether it is."""
    known = types.get(name)
    if known not in _VAGUE_TYPES:
        return False
    if new in _VAGUE_TYPES and _VAGUE_TYPES.index(new) <= _VAGUE_TYPES.index(known):
        return False
    types[name] = new
    return True


def _is_own_input(node: Node, use: Use) -> bool:
    """Return whether a node's input mapping makes the variable before any input reads it."""
    if node.kind is NodeKind.CALL:
        return False
    for mapping in node.mappings:
        if mapping.is_output:
            continue
        if re.search(rf"\b{re.escape(root(use.variable))}\b", mapping.source):
            return False
        if mapping.target and is_part(use.variable, mapping.target):
            return True
    return False
