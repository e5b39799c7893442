"""Turn the chosen walks of a process into its suite: script each test, and verify it."""

from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from .choose import Walks
from .diagnostics import Code, Diagnostic
from .errors import VerificationError
from .ids import Ids, id_of
from .keep.change_report import report_changes
from .keep.selection import Selection
from .model.process import Priority, Process, place_of, with_diagnostics
from .model.rules import Rules
from .model.suite import Suite, Test, Uncovered
from .order import by_value
from .planning.happy_path import smoke_walk
from .planning.plan import Plan
from .planning.requirements import why_nothing_is_required
from .script import Chooser, ScriptedRun, scripter_for
from .semantics.reachability import covered
from .verify import Verifier


class Draft(NamedTuple):
    """A verified suite that has yet to get its ids, which depend on the other processes' tests.

    It holds no graph, so it is small enough to be made on another core.
    """

    suite: Suite  # the kept tests come first, in their order
    selection: Selection | None  # without its walks
    elements: Mapping[str, Priority]  # see `by_value`
    rules: Rules
    fresh_length: int


def draft_of(planned: Plan, walks: Walks) -> Draft:
    """Script and verify a test for each walk. A wrong test raises `VerificationError`."""
    values = {} if planned.criteria.ignore_guards else planned.rules.values
    selection = walks.selection
    chooser = Chooser(planned.scorer, values, selection.versions.rewritten if selection else None)
    tests = _verified_tests(planned, walks, chooser)
    suite = Suite(
        _warned_if_nothing_is_required(planned),
        planned.criteria,
        tuple(tests),
        tuple(planned.targets.requirements),
        tuple(_left_uncovered(walks, tests).values()),
        walks.optimal,
        walks.lower_bound,
        mutants=chooser.mutation_score(),
    )
    if selection:
        selection = selection._replace(kept=[each._replace(walk=[]) for each in selection.kept])
    return Draft(suite, selection, planned.targets.elements, planned.rules, walks.fresh_length)


def suite_of(draft: Draft, taken: Container[str]) -> Suite:
    """Return the suite, most valuable tests first. `taken` has the other processes' ids."""
    suite, selection, changes = draft.suite, draft.selection, None
    stored = [test.id for test in selection.versions.tests] if selection else []
    earlier = iter([each.test.id for each in selection.kept] if selection else [])
    ids = Ids(suite.process, taken, stored)
    tests = [replace(test, id=ids.take(test.edges, next(earlier, ""))) for test in suite.tests]
    if selection:
        tests, changes = report_changes(selection, tests, draft.rules, draft.fresh_length)
    ordered = by_value(tests, suite.requirements, draft.elements)
    return replace(suite, tests=tuple(ordered), changes=changes)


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


def _verified_tests(planned: Plan, walks: Walks, chooser: Chooser) -> list[Test]:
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
    tests = []
    for old, walk in [*kept, *((None, walk) for walk in walks.new)]:
        run = script(walk, chooser, old)
        test = _test_of(run)
        name = old.id if old else id_of(test.edges)  # for messages; `suite_of` has the last word
        scenarios = sorted(covered(walk) & titles.keys()) if titles else []
        title = "".join([titles.pop(target) for target in scenarios])
        with _errors_prefixed(f"{place_of(process)}: test {name} is wrong"):
            verifier.verify(test, [(pool, _test_of(part)) for pool, part in run.parts])
        title = old.title if old and old.title else title
        covers = verifier.covers(run.events)
        tests.append(replace(test, id=name, title=title, covers=covers, smoke=walk is smoke))
    with _errors_prefixed(place_of(process)):
        verifier.verify_coverage(tests, _left_uncovered(walks, tests))
    return tests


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
