"""A monitor for each part of a rule: never, requires and excludes."""

from collections.abc import Callable

from ..model.rules import Constraint, Element, visits
from ..semantics.reachability import FINISH, Arc, ReachabilityGraph
from .monitor import Monitor


def _may_come(graph: ReachabilityGraph | None, wanted: Element) -> Callable[[int], bool]:
    """Return a test of whether an element may still be visited after a state.

    With no graph to look ahead in, it may until the finish.
    """
    if graph is None:
        return lambda state: state != FINISH
    arcs = [arc for arc in graph.all_arcs() if visits(arc.move.transition.hop, wanted)]
    states = graph.leading_to(arc.source for arc in arcs)
    return lambda state: state in states


# The memory: the constraint can no longer be broken; neither element was seen; one of them was.
_SETTLED, _OPEN, _SAW_FIRST, _SAW_SECOND = range(4)


def constraint_monitor(graph: ReachabilityGraph | None, constraint: Constraint) -> Monitor:
    """Build a monitor that refuses the runs which break a constraint.

    It remembers which of the two elements was seen, and forgets that once the constraint can no
    longer be broken, so that the product stays small.
    """
    first_ahead = _may_come(graph, constraint.first)
    second_ahead = _may_come(graph, constraint.second)

    def requires(memory: int, arc: Arc) -> list[tuple[int, Arc]]:
        if memory == _SETTLED or visits(arc.move.transition.hop, constraint.second):
            return [(_SETTLED, arc)]
        if memory == _SAW_FIRST or visits(arc.move.transition.hop, constraint.first):
            return [(_SAW_FIRST, arc)] if second_ahead(arc.target) else []
        return [(_OPEN if first_ahead(arc.target) else _SETTLED, arc)]

    def excludes(memory: int, arc: Arc) -> list[tuple[int, Arc]]:
        if memory == _SETTLED:
            return [(_SETTLED, arc)]
        first = memory == _SAW_FIRST or visits(arc.move.transition.hop, constraint.first)
        second = memory == _SAW_SECOND or visits(arc.move.transition.hop, constraint.second)
        if first and second:
            return []
        if not (first or first_ahead(arc.target)) or not (second or second_ahead(arc.target)):
            return [(_SETTLED, arc)]
        return [(_SAW_FIRST if first else _SAW_SECOND if second else _OPEN, arc)]

    return Monitor(_OPEN, requires if constraint.requires else excludes)
