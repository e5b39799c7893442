"""A node at which a token waits for the tester, with the events that can fire meanwhile."""

from msgspec import structs

from ...graphs import reachable
from ...model.engine_profiles import fires_at_once
from ...model.process import Node
from ..net import Act, Transition, lowest_bit
from ..roles import WaitState
from .builder import Builder
from .events import Catch, catch_at, listen_for_signals, triggered


class WaitStages:
    """Compiles one waiting node into a chain of `WaitState` places, its stages.

    There is a stage for each non-interrupting event, at which it fires or is passed over. At the
    last stage the wait ends, by an action or an interrupting event. So each event fires at most
    once in a visit, and the events fire in one order only, the earliest timer first.

    A stage also knows the earliest timer that was passed over, as no later one can fire then. Say
    that a task has a non-interrupting timer of one day and an interrupting one of three. A run
    that passes over the first can only complete the task.
    """

    def __init__(
        self,
        builder: Builder,
        node: Node,
        actions: list[Transition],
        awaited: list[Catch],
        boundary_events: list[Node],
        is_held: bool = False,
    ) -> None:
        """`actions` complete the node. `awaited` are the events that the node itself waits for."""
        self.builder, self.node, self.actions = builder, node, actions
        self.awaited, self.is_held = awaited, is_held
        self.catches = awaited + [catch_at(builder, node.id, event) for event in boundary_events]
        by_tester = [catch for catch in self.catches if catch.event.id not in builder.own_signals]
        self.interrupting = [catch for catch in by_tester if catch.event.interrupting]
        self.non_interrupting = [catch for catch in by_tester if not catch.event.interrupting]
        self.non_interrupting.sort(key=lambda catch: builder.timers.bit(catch.event))
        # A timer whose date has passed leaves no time for anything else.
        if due := [c for c in self.interrupting if fires_at_once(builder.process, c.event)]:
            self.actions = []
            self.interrupting = [min(due, key=lambda catch: builder.timers.bit(catch.event))]
            self.non_interrupting = [
                c for c in self.non_interrupting if fires_at_once(builder.process, c.event)
            ]
        self._stages: dict[tuple[int, int, bool], int] = {}

    def begin_at(self, place: int) -> None:
        """Make an existing place the first stage, and add the others."""
        self._compile_stage(place, index=0, passed_over=0, has_fired=False)

    def stage_after_event(self) -> int:
        """Return the last stage of a held task, for when an event has fired."""
        return self._stage(len(self.non_interrupting), passed_over=0, has_fired=True)

    def _stage(self, index: int, passed_over: int, has_fired: bool) -> int:
        """Return the place of a stage, which is added if it is new.

        `index` counts the non-interrupting events that are decided, and `passed_over` has the
        timers among them that did not fire. Whether any did fire matters only to a held task.
        """
        key = index, lowest_bit(passed_over), has_fired and self.is_held
        if key not in self._stages:
            self._stages[key] = self.builder.add_place(self.node.id)
            self._compile_stage(self._stages[key], *key)
        return self._stages[key]

    def _compile_stage(self, number: int, index: int, passed_over: int, has_fired: bool) -> None:
        """Make a place the wait state for one stage. The other arguments are as in `_stage`."""
        builder, place = self.builder, self.builder.net[number]
        role = place.role = WaitState(is_held=self.is_held, timers=passed_over)
        for event, _ in self.non_interrupting[index:] + self.interrupting:
            role.timers |= builder.timers.bit(event)
        if index < len(self.non_interrupting):
            event, firing = self.non_interrupting[index]
            if_passed = self._stage(index + 1, passed_over | builder.timers.bit(event), has_fired)
            if_fired = self._stage(index + 1, passed_over, has_fired=True)
            firing = structs.replace(firing, continuation=if_fired)
            place.transitions = [Transition(None, if_passed), triggered(builder, event, firing)]
            if fires_at_once(builder.process, event):
                del place.transitions[0]
        else:
            # A task is held only for an event, so it completes or stops only after one.
            role.may_stop = has_fired or not self.is_held
            place.transitions = list(self.actions) if role.may_stop else []
            for event, firing in self.interrupting:
                place.transitions.append(triggered(builder, event, firing))
        for event, _ in self.awaited:
            role.yields_to |= builder.channels.message(event)
        listen_for_signals(builder, number, self.catches)


def held_task(
    builder: Builder, node: Node, completions: list[Transition], events: list[Node]
) -> WaitStages:
    """Return the stages of an automatic task that is held, and that the tester then completes."""
    return WaitStages(builder, node, as_actions(completions), [], events, is_held=True)


def as_actions(transitions: list[Transition]) -> list[Transition]:
    """Return the same transitions as actions by the tester."""
    return [structs.replace(transition, act=Act.ACTION) for transition in transitions]


def set_event_depths(builder: Builder) -> None:
    """Give each wait state the fewest non-interrupting events on a path from the start to it.

    The search goes level by level: all that needs no such event, then all that needs one, and so
    on. The scheduler finishes the deepest branches first.
    """
    process = builder.process
    if all(node.interrupting for node in process.nodes):
        return
    depth_of: dict[str, int] = {}

    def unvisited_after(name: str) -> list[str]:
        return [other for other in process.onward(name) if other not in depth_of]

    def at_same_depth(name: str) -> list[str]:
        return [other for other in unvisited_after(name) if process.node[other].interrupting]

    firsts = [node.id for node in builder.scopes.beginnings("")[0]]
    firsts += [node.id for node in process.children[""] if node.triggered_by_event]
    depth = 0
    while firsts:
        level = reachable(firsts, at_same_depth)
        depth_of |= dict.fromkeys(level, depth)
        firsts = []
        for name in level:
            firsts += unvisited_after(name)
        depth += 1
    for place in builder.net:
        if isinstance(place.role, WaitState):
            place.role.event_depth = depth_of.get(place.node, 0)
