"""Bring a suite that an earlier release stored up to date.

Release 0.1 stored no scripts, and nothing of what an engine knows of an element, such as the type
of a task. Neither 0.1 nor 0.2 stored notes, conditions or data objects.
"""

from dataclasses import replace

from ..model.behaviour import is_automatic
from ..model.conditions import variables_of
from ..model.process import ACTIVITIES, Flow, Node, NodeKind, Process, one_line
from ..model.script import Action, Consequence, Datum, Event, Hop, HopKind, ScriptStep
from ..model.suite import Suite, Test
from ..planning.replay import replay
from ..script import scripter_for
from ..semantics.repair import Runnable, runnable


def is_from_earlier_release(suite: Suite) -> bool:
    """Return whether 0.1 or 0.2 stored a suite, so that today's scripts may differ unprompted."""
    return suite.criteria.ptl_given is None


def migrated(suite: Suite, today: Process | None = None) -> Suite:
    """Return the suite as today's release would have stored it, with the same tests.

    What it does not hold of its model is taken from `today`, and so counts as unchanged.
    """
    if today and is_from_earlier_release(suite):
        suite = replace(suite, process=_with_annotations(suite.process, today))
    if all(test.script for test in suite.tests):
        return suite
    process = _with_engine_facts(suite.process, today) if today else suite.process
    run = runnable(process)
    tests = [test if test.script else _with_script(test, run) for test in suite.tests]
    criteria = replace(suite.criteria, ptl_given=None)  # 0.1 did not say
    return replace(suite, process=process, criteria=criteria, tests=tuple(tests))


def _with_annotations(stored: Process, today: Process) -> Process:
    """Copy the notes, conditions and data from today's elements to the stored ones."""

    def node(old: Node) -> Node:
        new = today.node.get(old.id, old)
        senders = {each.source: each.sender for each in new.awaits if each.sender}
        return replace(
            old,
            notes=new.notes,
            preconditions=new.preconditions,
            postconditions=new.postconditions,
            reads=new.reads,
            writes=new.writes,
            answers=new.answers,
            awaits=tuple(
                each if each.name else replace(each, sender=senders.get(each.source, ""))
                for each in old.awaits
            ),
        )

    return replace(
        stored,
        nodes=tuple(map(node, stored.nodes)),
        flows=tuple(replace(old, notes=today.flow.get(old.id, old).notes) for old in stored.flows),
        lanes=tuple(replace(old, notes=today.lane.get(old.id, old).notes) for old in stored.lanes),
    )


def _with_engine_facts(stored: Process, today: Process) -> Process:
    """Copy the facts that 0.1 did not store from today's elements to the stored ones."""

    def node(old: Node) -> Node:
        new = today.node.get(old.id)
        if new is None or _what_it_is(old) != _what_it_is(new):
            return old
        return replace(
            old,
            task=new.task,
            event=new.event,
            sends=new.sends,
            awaits=new.awaits,
            mappings=new.mappings,
            listeners=new.listeners,
            automatic=new.automatic,
            split=new.split,
            join=new.join,
        )

    def flow(old: Flow) -> Flow:
        new = today.flow.get(old.id, old)
        return replace(old, language=new.language, rank=new.rank, listeners=new.listeners)

    return replace(
        stored,
        executable=today.executable,
        nodes=tuple(map(node, stored.nodes)),
        flows=tuple(map(flow, stored.flows)),
    )


def _what_it_is(node: Node) -> tuple[str, ...]:
    return node.kind, node.trigger, one_line(node.detail)


def _with_script(test: Test, run: Runnable) -> Test:
    """Give a test that has only flows and values its script, by replaying it on the model."""
    process = run.process
    if any(edge not in process.flow for edge in test.edges):
        return test  # it is not of this model, which whoever uses it will report
    if walk := replay(process, run.arcs, test):
        scripted = scripter_for(run, _unsteered(process, test))(walk, None, None)
        script, preconditions = scripted.script, scripted.preconditions
    else:  # no engine could run it, as when it goes on after a terminate end
        script, preconditions = as_listed(process, test)[1], ()
    return replace(test, script=_with_data(script, test), needs=preconditions)


def _unsteered(process: Process, test: Test) -> set[str]:
    """Return the flows whose guards a test has no values for, as 0.1 could not read them."""
    given = {name for data in test.data for name in data.values}
    guarded = [(flow.id, flow.condition) for flow in process.flows if flow.condition]
    return {name for name, condition in guarded if given.isdisjoint(variables_of(condition))}


def as_listed(process: Process, test: Test) -> tuple[tuple[Event, ...], tuple[ScriptStep, ...]]:
    """Return events and a script for a test that cannot be replayed, from its flows one by one.

    Such a test must still be shown to the user, so it is read as if a single token ran it.
    """
    flows = [process.flow[edge] for edge in test.edges]
    first = flows[0].source if flows else process.nodes[0].id
    events: list[Event] = [(Hop(HopKind.START, "", first), ())]
    steps = [ScriptStep(Action.START, first)]
    arrivals = {first: 0}  # by node: the event that last brought a token there
    for flow in flows:
        node = process.node[flow.source]
        if node.id not in arrivals:  # a boundary event, a link or the border of a sub-process
            kind = HopKind.EVENT if node.attached_to else HopKind.JUMP
            arrivals[node.id] = len(events)
            origin = node.attached_to[0] if node.attached_to else node.id
            events.append((Hop(kind, origin, node.id), (0,)))
        if is_automatic(process, node):
            steps[-1] = replace(steps[-1], then=(*steps[-1].then, Consequence(node.id)))
        elif (
            node.kind in (*ACTIVITIES, NodeKind.CATCH, NodeKind.BOUNDARY)
            and node.id not in process.children
        ):
            action = Action.COMPLETE if node.kind in ACTIVITIES else Action.TRIGGER
            steps.append(ScriptStep(action, node.id))
        steps[-1] = replace(steps[-1], flows=(*steps[-1].flows, flow.id))
        events.append((Hop(HopKind.FLOW, flow.source, flow.target, flow.id), (arrivals[node.id],)))
        arrivals[flow.target] = len(events) - 1
    return tuple(events), tuple(steps)


def _with_data(script: tuple[ScriptStep, ...], test: Test) -> tuple[ScriptStep, ...]:
    """Put the values, which are stored by the positions of flows, into the script's steps."""
    steps, start = [], 0
    for step in script:
        end = start + len(step.flows)
        values: dict[str, Datum] = {}
        for data in test.data:
            if start <= data.step < end:
                values.update(data.values)
        steps.append(replace(step, data=values))
        start = end
    return tuple(steps)
