"""Object flows between parallel branches: an action waits for its inputs (UML 2.5.1, 16.2.3.4)."""

from ...core.graphs import reachable
from .default_names import meaningful
from .elements import STEPS, Edge, Role, Shape


def with_inputs_awaited(
    kept: list[Edge], edges: list[Edge], shapes: dict[str, Shape]
) -> list[Edge]:
    """`kept` with the object flows that lead from one branch of a fork to another.

    Such a flow can carry a token only if both its ends always run. In any case the branch that
    makes the object goes first.
    """
    kept_ids = {edge.id for edge in kept}
    left_out = [edge for edge in edges if edge.id not in kept_ids]
    if not left_out:
        return kept
    control = _Control(list(meaningful(kept, shapes)), shapes)
    awaited: dict[str, Edge] = {}
    order = [edge.id for edge in edges]
    for chain in _chains(left_out, shapes):
        source, target = chain[0].source, chain[-1].target
        if not (branches := control.parallel_branches(source, target)):
            continue
        making, using = branches
        always_run = control.is_certain(making, source) and control.is_certain(using, target)
        if always_run and not control.is_choice(source) and _is_plain(chain, edges, shapes):
            for edge in chain:
                awaited[edge.id] = edge
                control.add(edge)
        if order.index(making.id) > order.index(using.id):
            order.remove(making.id)
            order.insert(order.index(using.id), making.id)
    by_id = {edge.id: edge for edge in kept} | awaited
    return [by_id[name] for name in order if name in by_id]


def _is_plain(chain: list[Edge], edges: list[Edge], shapes: dict[str, Shape]) -> bool:
    """Whether each object that enters a chain gets to its end, and no other does."""
    if any(edge.is_data or edge.guard for edge in meaningful(chain, shapes)):
        return False
    between = {edge.target for edge in chain[:-1]}
    return all(edge in chain for edge in edges if between & {edge.source, edge.target})


def _chains(edges: list[Edge], shapes: dict[str, Shape]) -> list[list[Edge]]:
    """From an action to another node, directly or through one object node.

    A data store keeps what was put there before, and an optional pin does not block its action.
    """
    known = [e for e in edges if e.source in shapes and e.target in shapes and not e.is_optional]
    leaving: dict[str, list[Edge]] = {}
    for edge in known:
        leaving.setdefault(edge.source, []).append(edge)
    chains = []
    for edge in (edge for edge in known if shapes[edge.source].role in STEPS):
        target = shapes[edge.target]
        if target.role is not Role.OBJECT:
            chains.append([edge])
        elif target.metaclass != "DataStoreNode":
            chains += [[edge, onward] for onward in leaving.get(target.id, ())]
    return chains


class _Control:
    """The flows that carry control."""

    def __init__(self, edges: list[Edge], shapes: dict[str, Shape]) -> None:
        self.shapes = shapes
        self.leaving: dict[str, list[Edge]] = {}
        for edge in edges:
            if edge.source in shapes and edge.target in shapes:
                self.add(edge)
        self.forks = [
            n for n, own in self.leaving.items() if len(own) > 1 and not self.is_choice(n)
        ]

    def add(self, edge: Edge) -> None:
        self.leaving.setdefault(edge.source, []).append(edge)

    def is_choice(self, name: str) -> bool:
        """Whether a node takes only some of its flows, or would if it had one more."""
        if self.shapes[name].role is Role.BAR:
            return False
        return self.shapes[name].role in (Role.DECISION, Role.OBJECT) or any(
            edge.guard
            or edge.interrupts is not None
            or (edge.name and not edge.carries_objects)
            or self.shapes[edge.target].role is Role.FINAL
            for edge in self.leaving.get(name, ())
        )

    def after(self, first: str, *stops: str) -> dict[str, None]:
        def onward(name: str) -> list[str]:
            return [] if name in stops else [edge.target for edge in self.leaving.get(name, ())]

        return reachable([first], onward)

    def parallel_branches(self, one: str, other: str) -> tuple[Edge, Edge] | None:
        """The flows out of a fork that lead to each of two nodes, if nothing else orders those."""
        for fork in self.forks:
            if fork in (one, other):
                continue
            ahead = {edge: self.after(edge.target, fork) for edge in self.leaving[fork]}
            to_one = [edge for edge, found in ahead.items() if one in found and other not in found]
            to_other = [
                edge for edge, found in ahead.items() if other in found and one not in found
            ]
            if to_one and to_other:
                return to_one[0], to_other[0]
        return None

    def is_certain(self, branch: Edge, name: str) -> bool:
        """Whether a branch of a fork passes a node exactly once."""
        fork = branch.source
        if branch.guard or any(name in self.after(e.target, fork) for e in self._out(name)):
            return False
        for passed in self.after(branch.target, fork, name).keys() - {fork, name}:
            ways = [name in self.after(edge.target, fork) for edge in self._out(passed)]
            may_turn = self.is_choice(passed) or any(edge.guard for edge in self._out(passed))
            if may_turn and any(ways) and not all(ways):
                return False
        return True

    def _out(self, name: str) -> list[Edge]:
        return self.leaving.get(name, [])
