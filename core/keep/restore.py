"""Make a stored suite whole again, so that every exporter can write it."""

from dataclasses import replace

from ..errors import PriopathError
from ..model.process import Process, place_of
from ..model.suite import Suite, Test
from ..planning.replay import replay
from ..script import scripter_for
from ..semantics.collaboration.repair import runs_of
from .migration import as_listed, migrated


def restore(suite: Suite) -> Suite:
    """Give the tests of a stored suite their events again, so that they can be narrated.

    The JSON has only a test's flows and script. The events come from replaying it on its model.
    """
    suite = migrated(suite)
    run = runs_of(suite.process)
    script = scripter_for(run)
    tests = []
    for test in suite.tests:
        if unknown := [edge for edge in test.edges if edge not in run.process.flow]:
            raise PriopathError(
                f"{place_of(suite.process)}: its stored test {test.id} has the flow "
                f'"{unknown[0]}", which is not in "edges". Correct the JSON, or write it again.'
            )
        _check_script(test, run.process)
        walk = replay(run.process, run.arcs, test)
        if walk:
            scripted = script(walk, None, None)
            tests.append(replace(test, events=scripted.events, first_events=scripted.first_events))
        else:
            tests.append(replace(test, events=as_listed(run.process, test)[0]))
    process = replace(
        run.process, diagnostics=suite.process.diagnostics
    )  # or each would appear twice
    return replace(suite, process=process, tests=tuple(tests))


def _check_script(test: Test, process: Process) -> None:
    """Raise an error if a stored script names an element that its model lacks."""
    nodes: list[str] = []
    flows: list[str] = []
    nodes_or_flows = [precondition.element for precondition in test.needs]
    for step in test.script:
        nodes += [step.element, *step.waiting]
        if step.on:
            nodes.append(step.on)
        nodes += [entry.fails for entry in step.then if entry.fails]
        nodes_or_flows += [*step.choices, *(entry.element for entry in step.then)]
        flows += step.flows
    nodes += [name for name in nodes_or_flows if name not in process.flow]
    unknown = [name for name in nodes if name not in process.node]
    unknown += [name for name in flows if name not in process.flow]
    if unknown:
        raise PriopathError(
            f'{place_of(process)}: the script of its stored test {test.id} names "{unknown[0]}", '
            "which is not in the model. Correct the JSON, or write it again."
        )
