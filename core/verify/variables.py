"""The variables of a running test, as an engine keeps them: the process's own, and local ones."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..model.data import FIRST_ITEM, flattened, root
from ..model.process import Node
from ..model.scoping import Scoping
from ..model.script import Datum
from ..model.variables import Effect, parts
from .conditions import Values


class Variables:
    def __init__(self, scoping: Scoping, fixed: Collection[str]) -> None:
        self._scoping, self._fixed = scoping, fixed
        self._held: dict[str, dict[str, Any]] = defaultdict(dict)  # by node; "" for the process

    def _holder(self, name: str, within: str) -> str:
        return "" if name in self._fixed else self._scoping.holder(within, name)

    def _beside(self, name: str, within: str) -> dict[str, Any]:
        """Return the values among which a name is found from within a node."""
        return self._held[self._holder(name, within)]

    def seen_in(self, scope: str, names: Iterable[str]) -> Values:
        """Return the values that a condition in a scope reads under some names."""
        seen = {}
        for name in names:
            values = self._beside(name, scope)
            if name in values:
                seen[name] = values[name]
        return seen

    def assign(self, data: Mapping[str, Datum], within: str) -> None:
        """Assign variables. Each is replaced whole: an object keeps none of its properties."""
        firsts = {n + FIRST_ITEM: v[0] for n, v in data.items() if isinstance(v, list) and v}
        data = {**data, **firsts}
        for name, value in data.items():
            values = self._beside(name, within)
            if isinstance(value, dict) or isinstance(values.get(name), dict):
                for part in parts(name, list(values)):
                    del values[part]
        for name, value in flattened(data):
            self._beside(name, within)[name] = value

    def set_null(self, names: Iterable[str], start: Node) -> None:
        """Make null the variables that a start event's output mappings do not let in."""
        mapped = {root(mapping.target) for mapping in start.mappings}
        for name in names:
            if root(name) not in mapped and name not in self._fixed:
                self._held[""][name] = None

    def cross(self, effects: list[Effect], call: Node, is_entering: bool) -> None:
        """Hand variables to a new instance of a callee, or take them back from it."""
        here, there = (call.parent, call.id) if is_entering else (call.id, call.parent)
        if is_entering:
            self._held[call.id] = {}
        for effect in effects:
            if effect.target in self._fixed:
                continue
            target = self._beside(effect.target, there)
            for name in _held_parts(effect.target, target):
                if name not in self._fixed:
                    del target[name]
            if effect.literal:
                target[effect.target] = effect.literal[0]
            elif effect.copies:
                source = self._beside(effect.copies, here)
                for name in _held_parts(effect.copies, source):
                    target[effect.target + name.removeprefix(effect.copies)] = source[name]

    def apply(self, effect: Effect, node: Node, is_entering: bool) -> None:
        """Apply one mapping. One that sets no literal and copies nothing keeps the test's value."""
        if effect.target in self._fixed or effect.copies in self._fixed:
            return
        target = self._beside(effect.target, node.id if is_entering else node.parent)
        if effect.literal:
            target[effect.target] = effect.literal[0]
            return
        original = effect.copies or effect.given_as or effect.target
        is_outside = effect.copies and not effect.is_from_inside
        source = self._beside(original, node.parent if is_outside else node.id)
        for name in parts(original, list(source)):
            copy = effect.target + name.removeprefix(original)
            if name not in self._fixed and copy not in self._fixed:
                target[copy] = source[name]


def _held_parts(name: str, values: Values) -> list[str]:
    """Return those of a variable and its properties that have values."""
    if name not in values:
        return []
    return parts(name, list(values)) if isinstance(values[name], dict) else [name]
