"""Name an element of either version of a model so that nobody takes it for another.

Two unnamed decisions in a row are both 'the decision after "Check"', and two tasks may share a
name. If an edit removes one, such a name would seem to speak of the one that is still there.
"""

from collections.abc import Mapping
from functools import cached_property

from ..model.naming import flow_known_as, known_as
from ..model.process import GATEWAYS, Process, one_line

_Identity = tuple[bool, str]  # whether a node is in today's model, and its id there or else before


class Names:
    def __init__(self, then: Process, now: Process, pairs: Mapping[str, str]) -> None:
        """`pairs` gives today's id of each earlier node that is still there."""
        self._then, self._now, self._pairs = then, now, pairs

    def then(self, element: str) -> str:
        return self._name(self._then, element, is_today=False)

    def now(self, element: str) -> str:
        return self._name(self._now, element, is_today=True)

    def _name(self, process: Process, element: str, is_today: bool) -> str:
        if element not in process.node:
            flow = process.flow[element]
            ends = (self._name(process, end, is_today) for end in (flow.source, flow.target))
            return flow_known_as(flow, *ends)
        own = (name for name in _descriptions(process, element) if len(self._bearers[name]) == 1)
        return next(own, f"{known_as(process, element)} ({element})")

    @cached_property
    def _bearers(self) -> dict[str, set[_Identity]]:
        """The nodes that each description fits, in either version."""
        nodes = [(self._now, node.id, (True, node.id)) for node in self._now.nodes]
        for node in self._then.nodes:
            identity = node.id in self._pairs, self._pairs.get(node.id, node.id)
            nodes.append((self._then, node.id, identity))
        found: dict[str, set[_Identity]] = {}
        for process, node_id, identity in nodes:
            for name in _descriptions(process, node_id):
                found.setdefault(name, set()).add(identity)
        return found


def _descriptions(process: Process, node_id: str) -> list[str]:
    """Return the ways to speak of a node, the plainest first."""
    node, leaving = process.node[node_id], process.outgoing[node_id]
    clues = [("with the branch", flow.name) for flow in leaving if node.kind in GATEWAYS]
    if node.name:  # else its plain name says what it comes after
        clues += [("after", process.node[flow.source].name) for flow in process.incoming[node_id]]
    clues += [("before", process.node[flow.target].name) for flow in leaving]
    plain = known_as(process, node_id)
    return [plain, *(f'{plain} ({words} "{one_line(name)}")' for words, name in clues if name)]
