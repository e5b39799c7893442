"""Turn the chosen walks of a process into its suite: script each test, and verify it."""

from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from .choose import Walks
from .diagnostics import Code, Diagnostic
from .errors import VerificationError
from .ids import Ids
from .keep.change_report import report_changes
from .model.process import Process, place_of, with_diagnostics
from .model.suite import Suite, Test, Uncovered
from .order import by_value
from .planning.happy_path import smoke_walk
from .planning.plan import Plan
from .planning.requirements import why_nothing_is_required
from .script import Chooser, ScriptedRun, scripter_for
from .semantics.reachability import covered
from .verify import Verifier


def suite_of(planned: Plan, walks: Walks, taken: Container[str]) -> Suite:
    """Return the suite, most valuable tests first. A wrong test raises `VerificationError`.

    `taken` has the ids of the other processes' tests.
    """
    values = {} if planned.criteria.ignore_guards else planned.rules.values
    versions = walks.selection.versions if walks.selection else None
    chooser = Chooser(planned.scorer, values, versions.rewritten if versions else None)
    ids = Ids(planned.process, taken, [test.id for test in versions.tests] if versions else ())
    tests, changes = _verified_tests(planned, walks, chooser, ids), None
    uncovered = _left_uncovered(walks, tests)
    if walks.selection:
        tests, changes = report_changes(walks.selection, tests, planned.rules, walks.fresh_length)
    return Suite(
        _warned_if_nothing_is_required(planned),
        planned.criteria,
        tuple(by_value(tests, planned.targets.requirements, planned.targets.elements)),
        tuple(planned.targets.requirements),
        tuple(uncovered.values()),
        walks.optimal,
        walks.lower_bound,
        changes,
        mutants=chooser.mutation_score(),
    )


def _left_uncovered(walks: Walks, tests: Iterable[Test]) -> dict[int, Uncovered]:
    """A test may take a path in passing that a budget had left out, and that its walk missed."""
    done = {number for test in tests for number in test.covers}
    pairs = walks.uncovered.items()
    return {at: lost for at, lost in pairs if not (lost.is_over_budget and at in done)}


def _warned_if_nothing_is_required(planned: Plan) -> Process:
    """Return the process, with a warning if its suite is empty because of the priority level."""
    if planned.targets.requirements or planned.targets.scenarios:
        return planned.process
    cause, cure = why_nothing_is_required(planned.criteria)
    message = f"{cause}, so nothing is required. {cure}."
    return with_diagnostics(
        planned.process, [Diagnostic(Code.NOTHING_REQUIRED, planned.process.id, message)]
    )


def _verified_tests(planned: Plan, walks: Walks, chooser: Chooser, ids: Ids) -> list[Test]:
    """Build and verify a test for each walk, and then verify what they cover together.

    The kept tests come first, so that the new ones aim at the mutants that those leave alive.
    """
    process, criteria, selection = planned.process, planned.criteria, walks.selection
    unsteered = process.flow if criteria.ignore_guards else {}
    verifier = Verifier(
        process,
        requirements=planned.targets.requirements,
        constraints=planned.constraints,
        max_steps=criteria.max_steps,
        unsteered=unsteered,
        approximate=chooser.guards.approximate,
        fixed=chooser.guards.fixed,
    )
    script = scripter_for(planned.runs, unsteered)
    titles = dict(planned.targets.scenarios)  # of the scenarios that have no test yet
    kept = [(test, walk) for test, walk, _ in selection.kept] if selection else []
    smoke = smoke_walk(planned.targets, [*(walk for _, walk in kept), *walks.new])
    tests: dict[str, Test] = {}
    for old, walk in [*kept, *((None, walk) for walk in walks.new)]:
        run = script(walk, chooser, old)
        test = _test_of(run)
        name = ids.take(test.edges, old.id if old else "")
        scenarios = sorted(covered(walk) & titles.keys()) if titles else []
        title = "".join([titles.pop(target) for target in scenarios])
        with _errors_prefixed(f"{place_of(process)}: test {name} is wrong"):
            verifier.verify(test, [(pool, _test_of(part)) for pool, part in run.parts])
        tests[name] = replace(
            test,
            id=name,
            title=old.title if old and old.title else title,
            covers=verifier.covers(run.events),
            smoke=walk is smoke,
        )
    with _errors_prefixed(place_of(process)):
        verifier.verify_coverage(list(tests.values()), _left_uncovered(walks, tests.values()))
    return list(tests.values())


def _test_of(run: ScriptedRun) -> Test:
    return Test(
        "",
        tuple([flow for step in run.script for flow in step.flows]),
        data=run.data,
        events=run.events,
        script=run.script,
        needs=run.preconditions,
        first_events=run.first_events,
    )


@contextmanager
def _errors_prefixed(where: str) -> Iterator[None]:
    """Put the place in front of the message of any `VerificationError`."""
    try:
        yield
    except VerificationError as error:
        raise VerificationError(f"{where}: {error}") from None
