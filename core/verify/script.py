"""Check a test's script against its tokens.

Each step must be one macro-step: the tester acts on something that waits, and the process then runs
until every token is in a wait state again.
"""

from collections.abc import Iterator, Sequence

from ..model.behaviour import is_automatic, is_awaited_at_gateway, open_scopes, steps_for
from ..model.process import (
    ACTIVITIES,
    THROWING,
    Branching,
    Node,
    NodeKind,
    Notation,
    Process,
    Trigger,
)
from ..model.script import Action, Event, Hop, HopKind, ScriptStep
from ..model.suite import Test
from .checks import refuse, require
from .interruptions import CancellationRegion, is_in
from .joins import has_start
from .tokens import TokenReplay

# These events may fire automatically, as the result of another action.
_AUTOMATIC_TRIGGERS = (Trigger.SIGNAL, Trigger.CONDITION)


def parts_of(test: Test) -> Iterator[tuple[ScriptStep, Sequence[Event]]]:
    """Pair each step of a test's script with its events."""
    ends = (*test.first_events[1:], len(test.events))
    parts = [test.events[start:end] for start, end in zip(test.first_events, ends, strict=True)]
    return zip(test.script, parts, strict=True)


class Scripts:
    def __init__(self, process: Process) -> None:
        self.process = process
        # A sub-process with no start event is a task in a test that does not enter it.
        scopes = {scope for scope in process.children if has_start(process, scope)}
        tasks = [n for n in process.nodes if n.kind in ACTIVITIES and n.id not in scopes]
        self.automatic = {node.id for node in tasks if is_automatic(process, node)}
        self.waiting = {node.id for node in tasks} - self.automatic
        self.waiting |= {node.id for node in process.nodes if _waits_for_event(process, node)}
        # What a step's `then` must list when a token passes it.
        self.reportable = self.automatic | {node.id for node in process.nodes if _is_throw(node)}
        # What a test may keep from finishing, so that an event can fire on it.
        self.holdable = self.automatic | (process.attached.keys() - self.waiting - scopes)
        self.open_scopes = open_scopes(process)
        self.has_stops = any(flow.stops for flow in process.flows)
        self.checked = self.waiting | self.reportable | self.holdable
        self.listeners = _signal_listeners(process)
        self.joins = {
            node.id
            for node in process.nodes
            if node.kind is NodeKind.INCLUSIVE
            or (node.join is not Branching.XOR and len(process.incoming[node.id]) > 1)
        }

    def check(self, test: Test, replay: TokenReplay) -> None:
        """Check each step's action, what follows from it, and what waits after it."""
        script = test.script
        flows = [flow for step in script for flow in step.flows]
        require(tuple(flows) == test.edges, "its script has other flows than its run")
        actions = [step.action for step in script]
        starts_once = actions[:1] == [Action.START] and actions.count(Action.START) == 1
        require(starts_once, "its script does not start once")
        self.check_instances(test)
        fired_on = set()
        waiting, done = None, 0
        for step, events in parts_of(test):
            if waiting is not None:
                self.check_action(step, waiting)
            if step.held:
                require(step.element in fired_on, f"its script holds {step.element} for no event")
            fired_on.add(step.on)
            self.check_events(step, events, test.events)
            if waiting and self.listeners:
                self.check_signals(step, waiting, events)
            waiting, done = step.waiting, done + len(events)
            self.check_wait_states(step, replay.snapshots[done])

    def check_instances(self, test: Test) -> None:
        """Check that an activity is completed once for each instance, and only then left."""
        activity, remaining = "", 0
        counts: dict[str, int] = {}
        for step, events in parts_of(test):
            completed = step.element if step.action is Action.COMPLETE else ""
            if not remaining:
                activity, node = completed, self.process.node.get(completed)
                remaining = steps_for(self.process, node, counts.get(node.id)) if node else 1
            counts.update(step.instance_counts)
            remaining -= 1
            if (completed, step.remaining) != (activity, remaining) or (remaining and events):
                refuse(f"its script miscounts the instances of {activity or step.element}")
        require(not remaining, f"its script miscounts the instances of {activity}")

    def check_action(self, step: ScriptStep, waiting: Sequence[str]) -> None:
        """Check that a step acts on something that waits, and on a held automatic task first."""
        actor = step.on or step.element
        is_held = actor in self.holdable
        if actor not in waiting:
            refuse(f"its script acts on {actor}, which is not waiting")
        if step.held != (is_held and not step.on):
            refuse(f"its script is wrong to hold {actor}")
        if not is_held and not self.holdable.isdisjoint(waiting):
            refuse(f"an automatic task waits while its script acts on {actor}")

    def check_events(
        self, step: ScriptStep, events: Sequence[Event], all_events: Sequence[Event]
    ) -> None:
        """Check that only the action moves a waiting token, and that `then` reports the others."""
        reported = [entry.element for entry in step.then] if step.then else []
        actor = "" if step.action is Action.START else step.on or step.element
        fired = set()
        for hop, after in events:
            if not hop.flow and hop.kind is HopKind.EVENT:
                self.check_event(step, hop)
            elif hop.source in self.checked and after and after not in fired:
                fired.add(after)
                arrival, _ = all_events[after[0]]
                if hop.source in self.process.children and _crosses_border(hop, arrival):
                    continue
                if hop.source == actor:
                    actor = ""
                else:
                    self.check_passed_without_action(hop, arrival, reported)
        if reported:
            self.check_reported(step, events)

    def check_passed_without_action(self, hop: Hop, arrival: Hop, reported: list[str]) -> None:
        """Check a node that a token leaves with no action, and strike it off `reported`."""
        if hop.source in reported:
            reported.remove(hop.source)
        elif hop.source in self.reportable:
            # A throw that waits for its compensation handlers is reported as they begin.
            is_reported_earlier = self.process.node[hop.source].handlers
            require(is_reported_earlier, "its script leaves something out", hop)
        if hop.source in self.waiting:
            require(
                self.fires_automatically(hop, arrival),
                "something that waits goes on by itself",
                hop,
            )

    def check_reported(self, step: ScriptStep, events: Sequence[Event]) -> None:
        """Check that all that a step's `then` reports does happen."""
        # A cancellation may cut a throw short, and an error may leave by a scope's event.
        passed = {hop.source for hop, _ in events}
        passed |= {hop.target for hop, _ in events if hop.target not in self.automatic}
        for entry in step.then:
            is_real = entry.element in passed or entry.fails or entry.element not in self.reportable
            require(is_real, f"its script has {entry.element}, which does not happen")

    def check_event(self, step: ScriptStep, hop: Hop) -> None:
        """Check that an event fires by the action, by a task's failure, or automatically."""
        is_scripted = hop.target == step.element or any(e.fails == hop.target for e in step.then)
        fires_automatically = self.process.node[hop.target].trigger in _AUTOMATIC_TRIGGERS
        require(is_scripted or fires_automatically, "an event fires by itself", hop)

    def check_signals(
        self, step: ScriptStep, waiting: Sequence[str], events: Sequence[Event]
    ) -> None:
        """Check that a signal reaches every token that waits for it."""
        moved = {hop.source for hop, _ in events}
        still_waiting = set(waiting).intersection(step.waiting) - moved
        for name in (step.element, *(entry.element for entry in step.then)):
            node = self.process.node.get(name)
            if node and node.trigger is Trigger.SIGNAL:
                missed = still_waiting.intersection(self.listeners.get(node.event.name, ()))
                require(not missed, f"{min(missed, default='')} does not hear the signal of {name}")

    def fires_automatically(self, hop: Hop, arrival: Hop) -> bool:
        """Return whether a token may leave this wait state with no action by the tester."""
        node = self.process.node
        if arrival.flow and is_awaited_at_gateway(self.process, self.process.flow[arrival.flow]):
            return True  # the gateway did the waiting
        is_gateway = node[hop.source].kind is NodeKind.EVENT_BASED
        event = node[hop.target if is_gateway else hop.source]
        return event.trigger in _AUTOMATIC_TRIGGERS

    def check_wait_states(self, step: ScriptStep, arrivals: list[Hop]) -> None:
        """Check that no token could move on after a step, and that its `waiting` is right."""
        unlisted = list(step.waiting)
        if self.has_stops:  # a token that has stopped must not pass for one that waits beside it
            arrivals = sorted(arrivals, key=self.is_held_up)
        for arrival in arrivals:
            name = arrival.target
            can_wait = name in self.waiting or name in self.holdable
            if not arrival.flow and arrival.kind is HopKind.LEAVE:
                require(self.is_busy(name, arrivals), "a sub-process that is done waits", arrival)
            elif can_wait and name in unlisted:
                unlisted.remove(name)
            elif not self.is_held_up(arrival):
                refuse(f"its script does not say that {name} is waiting")
        for name in unlisted:
            refuse(f"its script says that {name} is waiting, which it is not")

    def is_busy(self, scope: str, arrivals: list[Hop]) -> bool:
        """Return whether a token is inside a scope, or may come by a flow or from a handler."""
        others = (hop for hop in arrivals if (hop.kind, hop.target) != (HopKind.LEAVE, scope))
        if any(is_in(self.process, hop, CancellationRegion((scope,))) for hop in others):
            return True
        return scope in self.open_scopes or any(
            node.handlers for node in self.process.children[scope]
        )

    def is_held_up(self, arrival: Hop) -> bool:
        """Return whether a token may be waiting for others, or has stopped in an endless loop."""
        if arrival.target in self.joins or arrival.target in self.process.children:
            return True
        return bool(arrival.flow) and self.process.flow[arrival.flow].stops


def _crosses_border(hop: Hop, arrival: Hop) -> bool:
    """Return whether a token enters or leaves a sub-process, rather than pass it like a task."""
    return hop.kind is HopKind.ENTER or arrival.kind is HopKind.LEAVE


def _signal_listeners(process: Process) -> dict[str, list[str]]:
    """Map each named signal to the nodes at which a token receives it. UML has no broadcast."""
    listeners: dict[str, list[str]] = {}
    for node in process.nodes:
        is_broadcast = node.trigger is Trigger.SIGNAL and process.notation is not Notation.UML
        if len(node.attached_to) > 1:  # a region's event fires at only one of its nodes
            continue
        if is_broadcast and node.event.name and node.kind in (NodeKind.CATCH, NodeKind.BOUNDARY):
            listeners.setdefault(node.event.name, []).extend(node.attached_to or [node.id])
    return listeners


def _waits_for_event(process: Process, node: Node) -> bool:
    if node.kind is NodeKind.EVENT_BASED:
        return any(is_awaited_at_gateway(process, flow) for flow in process.outgoing[node.id])
    return node.kind is NodeKind.CATCH and node.trigger is not Trigger.LINK


def _is_throw(node: Node) -> bool:
    return node.kind in THROWING and node.trigger is not Trigger.LINK
