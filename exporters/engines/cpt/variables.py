"""What a test knows of the values that the engine's expressions will have."""

import json
from collections.abc import Mapping

from ....core.model.data import flattened, is_part, root
from ....core.model.process import Node, Process
from ....core.model.scoping import filters_results
from ....core.model.script import Datum
from ....core.model.suite import Test

Data = Mapping[str, Datum]
_HIDDEN = "***"  # in place of a secret


class Variables:
    """Follows one test. A value is None where it is null or not known."""

    def __init__(self, process: Process, test: Test) -> None:
        self._process = process
        self._values: dict[str, Datum] = {}  # by their dotted names
        self._changed = _changed(process, test)
        first = test.script[0]
        kept = {name: value for name, value in first.data.items() if name not in self._changed}
        # Of a start with mappings, only what these name gets into the process.
        self._constants = {} if process.node[first.element].mappings else dict(flattened(kept))

    def give(self, data: Data) -> None:
        for name in data:
            self._values = {n: value for n, value in self._values.items() if not is_part(n, name)}
        self._values |= flattened(data)

    def leave(self, node: Node, handed: Data) -> None:
        """Complete a node with some data, and apply its output mappings."""
        before = dict(self._values)
        self.give(handed)
        outputs = [each for each in node.mappings if each.is_output and each.target]
        results = {each.target: self.value_of(each.source, node) for each in outputs}
        if filters_results(self._process, node):
            self._values = before
        self.give(results)

    def is_set(self, name: str) -> bool:
        return self._values.get(name) is not None

    def value_of(self, setting: str, node: Node) -> Datum:
        """What a node's setting comes to at present, if it is a text, a literal or a variable."""
        return self._value_in(setting, [node, *self._process.around(node.id)], self._values)

    def constant_of(self, setting: str, node: Node | None = None) -> Datum:
        """Likewise, but only if that is the same all through the test."""
        scopes = [node, *self._process.around(node.id)] if node else []
        return self._value_in(setting, scopes, self._constants)

    def _value_in(self, setting: str, scopes: list[Node], values: Data) -> Datum:
        if _HIDDEN in setting:
            return None
        if not setting.startswith("="):
            return setting
        text = setting[1:].strip()
        try:
            literal: Datum = json.loads(text)  # FEEL reads JSON as JSON does
            return literal
        except ValueError:
            pass
        for depth, scope in enumerate(scopes):
            if root(text) == scope.task.item:
                return None
            if scope.id in self._process.children and root(text) in self._changed:
                continue  # the sub-process's own variable has what the test gave, if anything
            for mapping in scope.mappings:
                if not mapping.is_output and root(mapping.target) == root(text):
                    local = self._value_in(mapping.source, scopes[depth + 1 :], values)
                    return dict(flattened({mapping.target: local})).get(text)
        return values.get(text)


def _changed(process: Process, test: Test) -> set[str]:
    """The variables that may get another value once the process has started."""
    changed = {name for step in test.script[1:] for name in step.data}
    changed |= {name for step in test.script for entry in step.then for name in entry.data}
    for node in process.nodes:
        changed |= {root(each.target) for each in node.mappings if each.is_output}
        changed.add(node.task.result)
    return changed | {s.value for s in process.wiring if s.name.endswith("outputCollection")}
