"""Find the walk that a stored test stands for."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial

from ..model.process import ACTIVITIES, Branching, Flow, Process, Trigger
from ..model.script import Action, HopKind
from ..model.suite import Test
from ..semantics.net import Transition
from ..semantics.reachability import FINISH, START, Arc, Arcs, Walk
from .monitor import Monitor, together
from .same_steps import same_steps, same_turns

# The states that a replay may look at for each of the test's flows. Without a bound, a test that
# no longer runs would be tried in every order of its parallel branches.
MAX_BRANCHING = 200

Progress = tuple[int, frozenset[int]]  # the first flow still to take, and the later ones taken


def replay(
    process: Process, arcs: Arcs, test: Test, monitors: Sequence[Monitor] = ()
) -> Walk | None:
    """Find a walk that takes just the test's flows and obeys the monitors, or return None.

    Best is one with the stored steps. If no run has even the stored order, flows of parallel
    branches may come in another.
    """
    if any(edge not in process.flow for edge in test.edges):
        return None
    flows = [process.flow[edge] for edge in test.edges]
    actions, limit = same_actions(process, test), search_limit(len(flows))
    if test.script and tuple(flow for step in test.script for flow in step.flows) == test.edges:
        steps = same_turns(process, test, True) if process.pools else same_steps(process, test)
        exact = together([steps, *actions, *monitors])
        if walk := any_walk(arcs, exact, limit):
            return walk
    # A flow must not come from a later round of a loop, unless two tokens pass a node in turn.
    strict, loose = (
        partial(_take_flow, process, flows, True),
        partial(_take_flow, process, flows, False),
    )

    def in_order(memory: Progress, arc: Arc) -> Iterator[tuple[Progress, Arc]]:
        for (first, later), _ in strict(memory, arc):
            if not later:
                yield (first, later), arc

    attempts = [actions, []] if actions else [[]]  # with the same actions, if any run has them
    for action_monitors in attempts:
        for step in (in_order, strict, loose):
            own = Monitor((0, frozenset()), step)
            if walk := any_walk(arcs, together([own, *action_monitors, *monitors]), limit):
                return walk
    return None


def longest_prefix(process: Process, arcs: Arcs, test: Test) -> int:
    """Return how many of a test's first flows some run takes, with no flow that the test lacks."""
    flows = [process.flow[edge] for edge in test.edges]
    longest = 0

    def step(memory: Progress, arc: Arc) -> Iterator[tuple[Progress, Arc]]:
        nonlocal longest
        for progress, _ in _take_flow(process, flows, False, memory, arc):
            longest = max(longest, progress[0])
            yield progress, arc

    any_walk(arcs, Monitor((0, frozenset()), step), search_limit(len(flows)))
    return longest


def _take_flow(
    process: Process, flows: list[Flow], is_strict: bool, memory: Progress, arc: Arc
) -> Iterator[tuple[Progress, Arc]]:
    """Tick off an arc's flow among the stored ones. Refuse any other flow, and an early finish."""
    first, taken = memory
    if arc.flow:
        index = _position(process, flows, is_strict, memory, arc)
        if index is None:
            return
        taken |= {index}
        while first in taken:
            first, taken = first + 1, taken - {first}
    if arc.target != FINISH or first == len(flows):
        yield (first, taken), arc


def _position(
    process: Process, flows: list[Flow], is_strict: bool, memory: Progress, arc: Arc
) -> int | None:
    """Return which of the stored flows an arc takes, or None if it may take none now.

    If `is_strict`, it may not overtake another branch of its choice, or a flow into its source.
    """
    (first, taken), hop = memory, arc.move.transition.hop
    assert hop
    source = process.node[hop.source]
    for index in range(first, len(flows)):
        if index in taken:
            continue
        if flows[index].id == hop.flow:
            return index
        if flows[index].is_message or hop.kind is HopKind.MESSAGE:
            continue
        is_rival = source.split is Branching.XOR and flows[index].source == source.id
        is_next_visit = flows[index].target in (source.id, *source.attached_to)
        if is_strict and (is_rival or is_next_visit):
            return None
    return None


def same_actions(process: Process, test: Test) -> list[Monitor]:
    """Build monitors that allow only the runs in which the tester acts as in the stored test.

    Two runs may have the same flows and still differ in that. They may run other activities of an
    ad-hoc sub-process, a conditional event may fire on entry or by a later action, and a task that
    no flow leaves may be completed or cancelled.
    """
    ad_hoc = {node.id for node in process.nodes if node.ad_hoc}
    chains = {node.id for scope in ad_hoc for node in process.children.get(scope, ())}
    conditional = {node.id for node in process.nodes if node.trigger is Trigger.CONDITION}
    monitors = (
        [same_turns(process, test, with_flows=False)] if process.pools and test.script else []
    )
    if chosen := [name for step in test.script for name in step.choices if name in chains]:
        scopes = {process.node[name].parent for name in chosen}  # the others leave no choice

        def entered(transition: Transition) -> str:
            hop = transition.hop
            return hop.target if hop and hop.kind is HopKind.ENTER and hop.source in scopes else ""

        monitors.append(_exactly(chosen, entered))
    if test.script and conditional:

        def triggered(transition: Transition) -> str:
            return transition.fires if transition.act and transition.fires in conditional else ""

        steps = (step for step in test.script if step.action is Action.TRIGGER)
        monitors.append(_exactly([s.element for s in steps if s.element in conditional], triggered))
    return monitors + _same_last_tasks(process, test)


def same_flows(test: Test) -> Monitor:
    """Build a monitor that allows only the runs with a test's flows, in any order."""
    return _exactly(sorted(test.edges), lambda each: each.hop.flow if each.hop else "")


def _same_last_tasks(process: Process, test: Test) -> list[Monitor]:
    """Build a monitor, if needed, for which of the tasks with no outgoing flow are completed."""
    tasks = (node for node in process.nodes if node.kind in ACTIVITIES)
    lasts = {task.id for task in tasks if not process.outgoing[task.id]} - process.children.keys()
    if not (test.script and lasts):
        return []

    def completed(transition: Transition) -> str:
        is_completion = transition.act and not transition.fires
        return transition.completes if is_completion and transition.completes in lasts else ""

    steps = (s for s in test.script if s.action is Action.COMPLETE and not s.remaining)
    return [_exactly([step.element for step in steps if step.element in lasts], completed)]


def _exactly(names: Sequence[str], name_of: Callable[[Transition], str]) -> Monitor:
    """Build a monitor that allows only the runs whose transitions have just these names.

    They may come in any order. `name_of` returns "" for a transition that does not count.
    """

    def step(left: tuple[str, ...], arc: Arc) -> list[tuple[tuple[str, ...], Arc]]:
        if name := name_of(arc.move.transition):
            if name not in left:
                return []
            at = left.index(name)
            left = left[:at] + left[at + 1 :]
        return [] if left and arc.target == FINISH else [(left, arc)]

    return Monitor(tuple(names), step)


def must_cover(target: int) -> Monitor:
    """Build a monitor that allows only the runs that cover a target."""

    def step(has: bool, arc: Arc) -> list[tuple[bool, Arc]]:
        has = has or target in arc.covers
        return [(has, arc)] if has or arc.target != FINISH else []

    return Monitor(False, step)


def search_limit(length: int) -> int:
    """Return how many states a search for a walk of some length may look at."""
    return MAX_BRANCHING * (length + 10)


def any_walk(arcs: Arcs, monitor: Monitor, limit: int) -> Walk | None:
    """Find any walk to the finish that a monitor allows, depth first, within `limit` states."""

    def successors(state: int, memory: Hashable) -> Iterator[tuple[Hashable, Arc]]:
        for arc in arcs(state):
            yield from monitor.step(memory, arc)

    walk: Walk = []
    seen: set[tuple[int, Hashable]] = set()
    stack = [successors(START, monitor.initial)]
    while stack and len(seen) < limit:
        for memory, arc in stack[-1]:
            if arc.target == FINISH:
                return [*walk, arc]
            if (arc.target, memory) not in seen:
                seen.add((arc.target, memory))
                walk.append(arc)
                stack.append(successors(arc.target, memory))
                break
        else:
            stack.pop()
            del walk[-1:]
    return None
