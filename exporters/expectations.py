"""What a sound system may report after the actions of a script, by the names in its scenario.

A script is one run of the model, and a sound system has some freedom beside it. Parallel branches
go in any order, an activity with a loop marker runs any number of times, and a driver need not
report an event of which the scenario says nothing. So each name has a range, and the order is
partial.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..core.graphs import reachable
from ..core.model.behaviour import is_automatic, is_fork
from ..core.model.execution import TaskType
from ..core.model.process import ACTIVITIES, GATEWAYS, THROWING, Node, NodeKind, Trigger
from ..core.model.script import Action, HopKind, ScriptStep
from ..core.model.suite import Test
from .engines.events import has_race
from .narration.names import Names

Range = tuple[int, int | None]  # at least and at most; None for any number
Run = tuple[str, int]  # a task's name, and which of its runs, from 1


class Expectation(NamedTuple):
    """A name that is checked and has no range here must not occur."""

    happened: dict[str, Range]
    waiting: dict[str, Range]
    order: list[tuple[str, int, str, int]]  # one run, and a run that comes after it


class _Completion(NamedTuple):
    """An automatic task is done once."""

    name: str
    earlier: Counter[str]  # how often each task must have been done before


class Expectations:
    """Those of one suite's tests."""

    def __init__(self, names: Names) -> None:
        self._names, self._process = names, names.process
        process, nodes = names.process, names.process.nodes
        tasks = [n for n in nodes if n.kind in ACTIVITIES and n.id not in process.children]
        self._automatic = {task.id for task in tasks if is_automatic(process, task)}
        # A scenario asks that these wait before it does them, so every driver reports them.
        self._manual = {t.id for t in tasks if t.task.type is not TaskType.RECEIVE}
        self._manual -= self._automatic
        self._repeating = {
            node.id for node in nodes if any(n.loop for n in (node, *process.around(node.id)))
        }
        throws = {n.id for n in nodes if n.kind in THROWING and n.trigger is not Trigger.LINK}
        self._passing = self._automatic | throws
        self.checked_in_happened = sorted(set(map(names.of, self._passing)))
        self.checked_in_waiting = _wait_states(names)

    def after(self, test: Test, number: int) -> Expectation:
        """What happens during a step of a script, and what waits after it."""
        step = test.script[number]
        done = [e.element for e in step.then if e.element in self._automatic and not e.fails]
        possible, unbounded = done + self._optional(test, number), set(self._racing(test, step))
        happened = self._ranges(done, possible, unbounded, self.checked_in_happened)
        order = _order(list(self._completions(test, number, done)))
        return Expectation(happened, self._waiting(step), order)

    def _waiting(self, step: ScriptStep) -> dict[str, Range]:
        """A driver may name a task once, however many tokens wait there."""
        awaited = [each for node in step.waiting for each in self._names.waiting(node)]
        needed = self._manual.intersection(step.waiting)
        return self._ranges(needed, awaited, set(), self.checked_in_waiting)

    def _ranges(
        self, needed: Iterable[str], possible: list[str], unbounded: set[str], checked: list[str]
    ) -> dict[str, Range]:
        name_of = self._names.of
        least, most = Counter(map(name_of, needed)), Counter(map(name_of, possible))
        free = set(map(name_of, unbounded | self._repeating.intersection(possible)))
        return {
            name: (least[name], None if name in free else most[name])
            for name in sorted(free.union(most).intersection(checked))
        }

    def _optional(self, test: Test, number: int) -> list[str]:
        """What a driver may report or not: events, and tasks that fail or that the tester does."""
        step, node = test.script[number], self._process.node
        hops = [test.events[at][0] for at in _positions(test, number)]
        passed = Counter(hop.target for hop in hops) | Counter({hop.source: 1 for hop in hops})
        passed |= Counter(entry.element for entry in step.then) | Counter([step.element])
        found = [
            element
            for element in passed.elements()
            if element in node and element not in self._automatic
            if self._can_be_reported(node[element])
        ]
        found += [e.element for e in step.then if e.fails and e.element in self._automatic]
        actor = step.on or step.element
        if actor in self._automatic and step.action is not Action.START:
            found.append(actor)  # it was held up
        return found

    def _can_be_reported(self, node: Node) -> bool:
        """A start without a name is called after its first task, and would hide a run of that."""
        is_nameless_start = node.kind is NodeKind.START and not self._names.given(node.id)
        return node.kind not in GATEWAYS and not is_nameless_start

    def _racing(self, test: Test, step: ScriptStep) -> Iterable[str]:
        """Where one branch cuts another off, all that the branches may get done before that."""
        process = self._process
        if not has_race(process, replace(test, script=(step,))):
            return ()

        def onward(node: str) -> list[str]:
            kind = process.node[node].kind
            is_task = kind in ACTIVITIES and node not in process.children
            waits = kind in (NodeKind.CATCH, NodeKind.EVENT_BASED) or is_task
            return [] if waits and node not in self._automatic else process.onward(node)

        sources = [process.node[process.flow[name].source] for name in step.flows]
        forks = [source.id for source in sources if is_fork(process, source)]
        branches = [node for fork in forks for node in process.next_nodes(fork)]
        scripted = {entry.element for entry in step.then}
        return self._passing.intersection(reachable(branches, onward)) - scripted

    def _completions(self, test: Test, number: int, done: list[str]) -> Iterator[_Completion]:
        """The tasks that are done in a step, each with those that its token has come through."""
        runs: dict[tuple[str, tuple[int, ...]], frozenset[int]] = {}  # each with the earlier ones
        behind: dict[int, frozenset[int]] = {}  # for each event, the runs that have led to it
        for at in _positions(test, number):
            hop, causes = test.events[at]
            behind[at] = frozenset().union(*(behind.get(cause, ()) for cause in causes))
            has_arrived_now = any(cause in behind for cause in causes)
            if hop.source in done and has_arrived_now and hop.kind is not HopKind.EVENT:
                runs.setdefault((hop.source, causes), behind[at])
                behind[at] |= {list(runs).index((hop.source, causes))}
        tasks = [task for task, _ in runs]
        # No token leaves a compensation handler, for one, so nothing is known of its place.
        known = {task for task in tasks if tasks.count(task) == done.count(task)}
        name_of = self._names.of
        for task, earlier in zip(tasks, runs.values(), strict=True):
            if task in known:
                before = (name_of(tasks[run]) for run in earlier if tasks[run] in known)
                yield _Completion(name_of(task), Counter(before))
        yield from (_Completion(name_of(task), Counter()) for task in done if task not in known)


def _wait_states(names: Names) -> list[str]:
    """The names of the tasks and catch events, but for those that something else shares.

    A driver may also say that a sub-process, a boundary event or a start event waits.
    """
    checked, shared = set(), set()
    for node in names.process.nodes:
        listens = node.kind is NodeKind.BOUNDARY or (node.kind is NodeKind.START and node.trigger)
        catches = node.kind is NodeKind.CATCH and node.trigger is not Trigger.LINK
        if listens or node.id in names.process.children:
            shared.add(names.of(node.id))
        elif catches or node.kind in ACTIVITIES:
            checked.add(names.of(node.id))
    return sorted(checked - shared)


def _positions(test: Test, number: int) -> range:
    """Those of the events of a step. Nothing is known of a stored test that does not replay."""
    if len(test.first_events) != len(test.script):
        return range(0)
    first, end = (*test.first_events, len(test.events))[number : number + 2]
    return range(first, end)


def _order(completions: Sequence[_Completion]) -> list[tuple[str, int, str, int]]:
    """The pairs of runs that come in the same order however the branches interleave.

    A system reports only names, so runs of one name are told apart by counting. If the two runs of
    `b` need no `a` and one `a` before them, then the second `b` comes after the first `a`.
    """
    by_name: dict[str, list[Counter[str]]] = {}
    for name, earlier in completions:
        by_name.setdefault(name, []).append(earlier)
    before: dict[Run, set[Run]] = {}
    for name, needs in by_name.items():
        for other in by_name.keys() - {name}:
            for run, count in enumerate(sorted(need[other] for need in needs), 1):
                if count:
                    before.setdefault((name, run), set()).add((other, count))
    pairs = []
    for later, runs in before.items():
        implied = set().union(*(before.get(run, ()) for run in runs))
        pairs += [(*run, *later) for run in runs - implied]
    return sorted(pairs)
