"""Make a stored suite whole again, so that every exporter can write it."""

from dataclasses import replace
from itertools import accumulate

from msgspec import structs

from ..errors import PriopathError
from ..model.behaviour import is_automatic
from ..model.process import ACTIVITIES, Kind, Process, place_of
from ..model.run import Action, Consequence, Event, Hop, HopKind, Step
from ..model.suite import Suite, Test
from ..planning.replay import replay
from ..script import Scribe, tell
from ..semantics.repair import runnable


def restore(suite: Suite) -> Suite:
    """Give the tests of a stored suite their events again, so that they can be narrated."""
    run = runnable(suite.process)
    scribe = Scribe(run.process, run.net, ())
    tests = []
    for test in suite.tests:
        if unknown := [edge for edge in test.edges if edge not in run.process.flow]:
            raise PriopathError(
                f"{place_of(suite.process)}: its stored test {test.id} has the flow "
                f'"{unknown[0]}", which is not in "edges". Correct the JSON, or write it again.'
            )
        _check_script(test, run.process)
        if walk := replay(run.process, run.runs.arcs, test):
            events, _, script, needs, _ = tell(walk, scribe)
        else:  # an earlier release wrote it, by other rules
            events, script, needs = *_as_listed(run.process, test), ()
        if not test.script:
            test = replace(test, script=_with_data(script, test), needs=needs)
        tests.append(replace(test, events=events))
    process = replace(run.process, warnings=suite.process.warnings)  # or each would be told twice
    return replace(suite, process=process, tests=tuple(tests))


def _check_script(test: Test, process: Process) -> None:
    nodes: list[str] = []
    flows: list[str] = []
    either = [need.element for need in test.needs]
    for step in test.script:
        nodes += [step.element, *step.waiting, *filter(None, [step.on])]
        nodes += [entry.fails for entry in step.then if entry.fails]
        either += [*step.choices, *(entry.element for entry in step.then)]
        flows += step.flows
    nodes += [name for name in either if name not in process.flow]
    unknown = [name for name in nodes if name not in process.node]
    unknown += [name for name in flows if name not in process.flow]
    if unknown:
        raise PriopathError(
            f'{place_of(process)}: the script of its stored test {test.id} names "{unknown[0]}", '
            "which is not in the model. Correct the JSON, or write it again."
        )


def _as_listed(process: Process, test: Test) -> tuple[tuple[Event, ...], tuple[Step, ...]]:
    """The events and the script of a test that cannot be run: just its flows, one by one."""
    flows = [process.flow[edge] for edge in test.edges]
    first = flows[0].source if flows else process.nodes[0].id
    events: list[Event] = [(Hop(HopKind.START, "", first), ())]
    steps = [Step(Action.START, first)]
    arrivals = {first: 0}
    for flow in flows:
        node = process.node[flow.source]
        if node.id not in arrivals:  # a boundary event, a link or the border of a sub-process
            kind = HopKind.EVENT if node.hosts else HopKind.JUMP
            arrivals[node.id] = len(events)
            events.append((Hop(kind, (*node.hosts, node.id)[0], node.id), (0,)))
        if is_automatic(process, node):
            steps[-1] = structs.replace(steps[-1], then=(*steps[-1].then, Consequence(node.id)))
        elif (
            node.kind in (*ACTIVITIES, Kind.CATCH, Kind.BOUNDARY)
            and node.id not in process.children
        ):
            action = Action.COMPLETE if node.kind in ACTIVITIES else Action.TRIGGER
            steps.append(Step(action, node.id))
        steps[-1] = structs.replace(steps[-1], flows=(*steps[-1].flows, flow.id))
        events.append((Hop(HopKind.FLOW, flow.source, flow.target, flow.id), (arrivals[node.id],)))
        arrivals[flow.target] = len(events) - 1
    return tuple(events), tuple(steps)


def _with_data(script: tuple[Step, ...], test: Test) -> tuple[Step, ...]:
    """The first release stored data by the positions of flows, and no script."""
    ends = accumulate(len(step.flows) for step in script)
    steps = []
    for step, end in zip(script, ends, strict=True):
        entries = [data for data in test.data if end - len(step.flows) <= data.step < end]
        values = {name: value for data in entries for name, value in data.values.items()}
        steps.append(structs.replace(step, data=values))
    return tuple(steps)
