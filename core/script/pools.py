"""Script a walk of joined pools: each instance by itself, and then all in the order of the walk.

Alone, a pool's script has a step for each message that it receives. Here the other pool sends it,
so that step becomes part of the one before, with the receiver among its consequences.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..model.conditions import Value
from ..model.messages import Messages
from ..model.process import Flow, Process
from ..model.script import Consequence, Event, ScriptStep
from ..model.suite import Data, Test
from ..semantics.collaboration.moves import PoolMove, message_hop, sent_by
from ..semantics.collaboration.repair import Collaboration
from ..semantics.reachability import FINISH, Walk
from ..semantics.token_game.marking import NEW
from .builder import ScriptBuilder
from .chooser import Chooser
from .linearise import Firing, MacroStep
from .run import ScriptedRun, build_script
from .stored import numbered
from .trace import trace


@dataclass(eq=False)
class _Instance:
    """One pool's part of a walk."""

    pool: int
    number: int  # among the instances of its pool, from 1
    walk: Walk = field(default_factory=list)


_Turn = tuple[_Instance, PoolMove]  # the move that begins a macro-step of an instance


class _Merged(NamedTuple):
    run: ScriptedRun
    owners: list[_Instance | None]  # of each of its flows; None for a message


class PoolsScripter:
    """Writes the scripts for the walks of one collaboration."""

    def __init__(self, run: Collaboration, unsteered: Collection[str]) -> None:
        self.process, self.messages = run.process, Messages(run.process)
        self.builders = [ScriptBuilder(pool.process, pool.net, unsteered) for pool in run.pools]

    def __call__(
        self, walk: Walk, chooser: Chooser | None = None, stored: Test | None = None
    ) -> ScriptedRun:
        instances, turns = _taken_apart(walk)
        own: dict[_Instance, Test | None] = dict.fromkeys(instances)
        if stored:
            bare = {each: build_script(each.walk, self.builders[each.pool]) for each in instances}
            owners = _stored_owners(stored, self._merged(bare, turns))
            own = {each: self._part_of(stored, each, owners) for each in instances}
        parts = {
            each: build_script(each.walk, self.builders[each.pool], chooser, own[each])
            for each in instances
        }
        return self._merged(parts, turns).run

    def _merged(self, parts: dict[_Instance, ScriptedRun], turns: Sequence[_Turn]) -> _Merged:
        merger = _Merger(self.process, self.messages)
        readers = {
            each: _Reader(run, trace(each.walk, self.builders[each.pool].net).macro_steps)
            for each, run in parts.items()
        }
        for instance, move in turns:
            merger.add(instance, move, readers[instance])
        needs = dict.fromkeys(need for step in merger.script for need in step.needs)
        run = ScriptedRun(
            tuple(merger.events),
            tuple(_data(parts, merger.owners)),
            tuple(merger.script),
            tuple(needs),
            tuple(merger.first_events),
            parts=tuple((self.builders[each.pool].process, run) for each, run in parts.items()),
        )
        return _Merged(run, merger.owners)

    def _part_of(self, test: Test, instance: _Instance, owners: list[_Instance | None]) -> Test:
        """Return a stored test with only an instance's flows and values, in their old places."""
        pool, steps, position = self.builders[instance.pool].process, [], 0
        for step in test.script:
            is_own = step.element in pool.node
            is_own &= step.process != pool.id or step.instance == instance.number
            then = [each for each in step.then if each.element in (*pool.node, *pool.flow)]
            takes_part = is_own or instance in owners[position : position + len(step.flows)]
            steps.append(
                replace(step, data=step.data if is_own else {}, then=tuple(then) * takes_part)
            )
            position += len(step.flows)
        pairs = zip(test.edges, owners, strict=True)
        edges = [edge if owner is instance else "" for edge, owner in pairs]
        data = [each for each in test.data if owners[each.step : each.step + 1] == [instance]]
        return replace(test, edges=tuple(edges), script=tuple(steps), data=tuple(data))


def _taken_apart(walk: Walk) -> tuple[list[_Instance], list[_Turn]]:
    instances: list[_Instance] = []
    running: list[_Instance] = []
    turns = []
    for move in (arc.move for arc in walk if isinstance(arc.move, PoolMove)):
        if move.position == len(running):
            number = 1 + sum(each.pool == move.pool for each in instances)
            instances.append(_Instance(move.pool, number))
            running.append(instances[-1])
        instance = running[move.position]
        instance.walk.append(move.arc)
        if move.arc.move.macro_step == NEW:
            turns.append((instance, move))
        if move.arc.target == FINISH:
            running.remove(instance)
    return instances, turns


def _stored_owners(stored: Test, today: _Merged) -> list[_Instance | None]:
    """Return the instance for each flow of a stored test: the one that takes it today."""
    flows = (flow for step in today.run.script for flow in step.flows)
    owner = dict(zip(numbered(flows), today.owners, strict=True))
    return [owner.get(occurrence) for occurrence in numbered(stored.edges)]


def _data(parts: dict[_Instance, ScriptedRun], owners: list[_Instance | None]) -> Iterator[Data]:
    """Yield the values of all parts. One that another pool's value has hidden is given again."""
    given = {each: {entry.step: entry.values for entry in run.data} for each, run in parts.items()}
    own: dict[_Instance, dict[str, Value]] = {each: {} for each in parts}
    in_force: dict[str, tuple[type, Value]] = {}  # with their types, as 1 == True
    taken: Counter[_Instance] = Counter()
    for position, owner in enumerate(owners):
        if owner is None:
            continue
        new = given[owner].get(taken[owner], {})
        taken[owner] += 1
        own[owner] |= new
        values = {n: v for n, v in own[owner].items() if n in new or in_force[n] != (type(v), v)}
        in_force |= {name: (type(value), value) for name, value in values.items()}
        if values:
            yield Data(position, values)


class _Reader:
    """Hands out the macro-steps of one instance in turn."""

    def __init__(self, run: ScriptedRun, macro_steps: Sequence[MacroStep]) -> None:
        self.arrivals: dict[Firing, int] = {}  # the merged test's event for each firing
        self._steps, self._macro_steps = iter(run.script), iter(macro_steps)

    def next(self) -> tuple[list[ScriptStep], list[Firing]]:
        """Return the steps of the next macro-step, several for several instances of a task."""
        steps = [next(self._steps)]
        while steps[-1].remaining:
            steps.append(next(self._steps))
        return steps, next(self._macro_steps).firings


class _Merger:
    """The merged test so far."""

    def __init__(self, process: Process, messages: Messages) -> None:
        self.process, self.messages = process, messages
        self.script: list[ScriptStep] = []
        self.events: list[Event] = []
        self.first_events: list[int] = []
        self.owners: list[_Instance | None] = []
        self._waiting: dict[_Instance, tuple[str, ...]] = {}
        self._unreceived: dict[str, list[int]] = {}  # the events that sent each message

    def add(self, instance: _Instance, move: PoolMove, reader: _Reader) -> None:
        """Add an instance's next macro-step: as a step, or to the last if it is a receipt."""
        steps, firings = reader.next()
        if move.macro_step == NEW:
            for step in steps:
                self._waiting[instance] = step.waiting
                self.first_events.append(len(self.events))
                is_callee = step.process != self.process.pools[instance.pool]
                located = step if is_callee else replace(step, instance=instance.number)
                self.script.append(replace(located, flows=(), waiting=self._all_waiting()))
        else:
            self._waiting[instance] = steps[-1].waiting
            self.script[-1] = _with_receipt(self.script[-1], steps[-1], self._all_waiting())
        first = len(self.events)
        self._add_events(instance, firings, reader, move.receives)
        flows = [hop.flow for hop, _ in self.events[first:] if hop.flow]
        self.script[-1] = replace(self.script[-1], flows=(*self.script[-1].flows, *flows))

    def _all_waiting(self) -> tuple[str, ...]:
        return tuple(node for nodes in self._waiting.values() for node in nodes)

    def _add_events(
        self, instance: _Instance, firings: Sequence[Firing], reader: _Reader, received: str
    ) -> None:
        """The receiver's first hop has the event that sent its message as a further cause."""
        receiver = self.process.flow[received].target if received else None
        for firing in firings:
            hop = firing.arc.move.transition.hop
            before, afterwards = sent_by(firing.arc.move.transition, self.messages)
            causes = tuple(reader.arrivals[cause] for cause in firing.causes)
            self._send(before, causes)
            if not hop:
                continue
            if receiver in (hop.source, hop.target):
                receiver, causes = None, (*causes, self._unreceived[received].pop(0))
            reader.arrivals[firing] = len(self.events)
            self.events.append((hop, causes))
            self.owners += [instance] * bool(hop.flow)
            self._send(afterwards, (reader.arrivals[firing],))

    def _send(self, messages: Sequence[Flow], causes: tuple[int, ...]) -> None:
        for message in messages:
            self._unreceived.setdefault(message.id, []).append(len(self.events))
            self.events.append((message_hop(message), causes))
            self.owners.append(None)


def _with_receipt(step: ScriptStep, receipt: ScriptStep, waiting: tuple[str, ...]) -> ScriptStep:
    return replace(
        step,
        choices=step.choices + receipt.choices,
        then=(*step.then, Consequence(receipt.element, receipt.data), *receipt.then),
        waiting=waiting,
        needs=step.needs + receipt.needs,
    )
