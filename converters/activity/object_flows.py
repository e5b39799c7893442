"""Which object flows carry control, and which only carry data."""

from collections.abc import Container, Iterator
from dataclasses import replace

from ...core.graphs import reachable
from .data_order import with_inputs_awaited
from .elements import Edge, Role, Shape, owners


def without_pins(edges: list[Edge], shapes: dict[str, Shape]) -> list[Edge]:
    """A flow at a pin is a flow at its action."""

    def owner(name: str) -> str:
        shape = shapes.get(name)
        return shape.owner if shape and shape.role is Role.PIN and shape.owner in shapes else name

    found = []
    for edge in edges:
        source, target = owner(edge.source), owner(edge.target)
        if (source, target) == (edge.source, edge.target):
            found.append(edge)
        elif not _only_passes_border(source, target, shapes):
            is_optional = edge.target in shapes and shapes[edge.target].is_optional
            found.append(replace(edge, source=source, target=target, is_optional=is_optional))
    return found


def _only_passes_border(source: str, target: str, shapes: dict[str, Shape]) -> bool:
    return source == target or target in owners(source, shapes) or source in owners(target, shapes)


def carrying_control(
    edges: list[Edge], shapes: dict[str, Shape], scope: dict[str, str]
) -> list[Edge]:
    """All control flows, and the object flows that order steps which nothing else does."""
    if not any(edge.carries_objects for edge in edges):
        return edges
    graph = _Graph([edge for edge in edges if not edge.is_data], shapes)
    live = graph.after(graph.beginnings(scope))
    queue = list(live)
    kept: set[str] = set()
    for source in queue:
        for chain in graph.needed_chains(source, live):
            kept.update(edge.id for edge in chain)
            reached = [name for name in graph.after([chain[-1].target]) if name not in live]
            live |= dict.fromkeys(reached)
            queue += reached
    needed = [edge for edge in edges if not edge.carries_objects or edge.id in kept]
    return with_inputs_awaited(needed, edges, shapes)


class _Graph:
    """An activity's control flows, and its chains: object flows from a step through stores."""

    def __init__(self, edges: list[Edge], shapes: dict[str, Shape]) -> None:
        self.shapes = shapes
        self.control: dict[str, list[str]] = {}
        self.data: dict[str, list[Edge]] = {}
        for edge in edges:
            if edge.carries_objects:
                self.data.setdefault(edge.source, []).append(edge)
            else:
                self.control.setdefault(edge.source, []).append(edge.target)
        self.controlled = {edge.target for edge in edges if not edge.carries_objects}
        steps = [name for name in self.data if not self.is_store(name)]
        self.chains = {name: list(self._chains(name)) for name in steps}

    def is_store(self, name: str) -> bool:
        """An object that no control flow leaves."""
        is_object = name in self.shapes and self.shapes[name].role in (Role.OBJECT, Role.PIN)
        return is_object and name not in self.control

    def after(self, names: list[str]) -> dict[str, None]:
        """These, and all that control flows lead to from them."""
        return reachable(names, lambda name: self.control.get(name, ()))

    def _chains(self, source: str) -> Iterator[list[Edge]]:
        """To each step that reads the objects, or to the store in which they end."""
        queue = [[edge] for edge in self.data[source]]
        seen = set()
        for chain in queue:
            end = chain[-1].target
            if not (self.is_store(end) and end in self.data):
                yield chain
            elif end not in seen:
                seen.add(end)
                queue += [[*chain, edge] for edge in self.data[end]]

    def beginnings(self, scope: dict[str, str]) -> list[str]:
        """The shapes that get a token without a flow."""
        entered = set(self.controlled)
        for name, chains in self.chains.items():
            entered.update(chain[-1].target for chain in chains if chain[-1].target != name)
        shapes = self.shapes
        with_initial = {scope.get(name) for name in shapes if shapes[name].role is Role.INITIAL}

        def begins(name: str) -> bool:
            if shapes[name].role is Role.INITIAL:
                return True
            if name in entered or self.is_store(name):
                return False
            if name in self.control:
                return True
            if all(chain[-1].target in self.controlled for chain in self.chains.get(name, ())):
                return False  # it only supplies data to steps that run without it
            is_event = shapes[name].role in (Role.ACCEPT, Role.TIMER)
            return is_event or scope.get(name) not in with_initial

        return [name for name in shapes if begins(name)]

    def needed_chains(self, source: str, live: Container[str]) -> list[list[Edge]]:
        """The chains from a step that carry control. `live` has the steps that a token reaches."""
        chains = self.chains.get(source, [])
        if source in self.shapes and self.shapes[source].role is Role.DECISION:
            return chains
        return [chain for chain in chains if self._orders(source, chain, live)]

    def _orders(self, source: str, chain: list[Edge], live: Container[str]) -> bool:
        target = chain[-1].target
        if self.is_store(target) or target in self.after([source]):
            return False
        if len(chain) > 1 and self._is_only_updated(chain[0].target, source):
            return False
        if target in live and source in self.after([target]) and len(chain) > 1:
            return False  # a late step stores what an early one reads
        return target not in self.controlled or target not in live or source not in self.control

    def _is_only_updated(self, store: str, step: str) -> bool:
        """Whether a step reads a store, and all its readers write back to it. That is no loop."""
        readers = [edge.target for edge in self.data[store]]
        return step in readers and all(
            any(edge.target == store for edge in self.data.get(name, ())) for name in readers
        )
