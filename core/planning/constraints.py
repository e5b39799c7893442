"""A monitor for each part of a rule: never, requires and excludes."""

from collections.abc import Callable, Sequence

from ..model.process import Flow, Node
from ..model.rules import Constraint, Element, visits
from ..semantics.run_graph import FINISH, Arc, ExplosionError, RunGraph, Walk, trimmed
from .monitor import Monitor, product


def _before(graph: RunGraph | None, wanted: Element) -> Callable[[int], bool]:
    """Whether an element may lie ahead of a state. With no graph, it may until the finish."""
    if graph is None:
        return lambda state: state != FINISH
    arcs = [arc for arc in graph.all_arcs() if visits(arc.move.transition.hop, wanted)]
    states = graph.leading_to(arc.source for arc in arcs)
    return lambda state: state in states


_SETTLED, _OPEN, _SAW_FIRST, _SAW_SECOND = range(4)


def constraint_monitor(graph: RunGraph | None, constraint: Constraint) -> Monitor:
    """Remember which of the two elements was seen, until the other can no longer come."""
    first_ahead = _before(graph, constraint.first)
    second_ahead = _before(graph, constraint.second)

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


def runs_like(graph: RunGraph, limits: Sequence[Constraint], walk: Walk) -> RunGraph | None:
    """The runs that satisfy each constraint as one obeying test does: far fewer states."""
    met = [c for c in limits if any(visits(arc.move.transition.hop, c.first) for arc in walk)]
    avoided = [c.first for c in limits if c not in met] + [c.second for c in met if not c.requires]
    flows = {e.id for e in avoided if isinstance(e, Flow)}
    nodes = {e.id for e in avoided if isinstance(e, Node)}

    def is_allowed(arc: Arc) -> bool:
        hop = arc.move.transition.hop
        return not hop or not (hop.flow in flows or hop.target in nodes)

    like = trimmed(RunGraph(graph.tokens, [list(filter(is_allowed, out)) for out in graph.arcs]))
    try:
        for constraint in (c for c in met if c.requires):
            like = product(like, constraint_monitor(like, constraint), 4 * len(graph.arcs))
    except ExplosionError:
        return None
    return like
