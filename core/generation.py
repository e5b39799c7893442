"""From a Process to a verified Suite."""

from collections.abc import Iterator
from contextlib import contextmanager

from .errors import PriopathError, TooLargeError, VerificationError
from .keep.account import account
from .keep.migration import migrated
from .model.priorities import flow_priorities, highest
from .model.process import Priority, Process, place_of
from .model.rules import Rules
from .model.suite import Conversion, Criteria, Criterion, Suite, Test, id_of
from .order import by_value
from .script import Chooser, Scribe, tell
from .semantics.run_graph import covered
from .solvers import algorithm_named
from .solvers.problem import RefusalError
from .verify import Verifier
from .walks import Walks, find_walks


def generate(
    process: Process,
    *,
    tdl: int = 2,
    ptl: str | None = None,
    algorithm: str = "optimal",
    criterion: str = "depth",
    conversion: str = "atomic",
    collapse: bool = False,
    rules: Rules | None = None,
    max_steps: int | None = None,
    keep: Suite | None = None,
    ignore_guards: bool = False,
    conditions: bool = False,
) -> Suite:
    """Generate the shortest suite of runnable tests that covers a process's required paths.

    The arguments mean what the options of `priopath generate` do. Without `ptl`, the level is
    medium if any flow has that priority or a higher one, and low otherwise. `keep` is an earlier
    suite of the process.

    >>> from priopath import converters, core
    >>> [process] = converters.read("samples/running-example.bpmn")
    >>> suite = core.generate(process, tdl=2, ptl="high")
    >>> len(suite.tests), suite.steps, suite.optimal
    (3, 25, True)
    """
    algorithm = algorithm_named(algorithm)
    if tdl < 1 or (max_steps is not None and max_steps < 1):
        raise PriopathError("tdl and max_steps must be 1 or more.")
    if conditions and ignore_guards:
        raise PriopathError("--conditions tests the guards. Leave it out, or --ignore-guards.")
    try:
        level = default_level(process) if ptl is None else Priority(ptl.lower())
        criteria = Criteria(
            tdl,
            level,
            algorithm,
            Criterion(criterion),
            Conversion(conversion),
            collapse,
            max_steps,
            ignore_guards,
            conditions,
        )
    except ValueError as error:
        raise PriopathError(f"{error}.") from None
    try:
        return _generate(process, criteria, rules or Rules(), keep)
    except RefusalError as error:
        raise TooLargeError(
            f"{place_of(process)}: {algorithm} cannot finish, as {error}. Use --algorithm optimal."
        ) from None


def default_level(process: Process) -> Priority:
    is_plain = highest(flow_priorities(process).values()) is Priority.LOW
    return Priority.LOW if is_plain else Priority.MEDIUM


def _generate(process: Process, criteria: Criteria, rules: Rules, keep: Suite | None) -> Suite:
    walks = find_walks(process, criteria, rules, keep and migrated(keep, process))
    chooser = Chooser(walks.trials, {} if criteria.ignore_guards else rules.values)
    tests, changes = _verified_tests(walks, criteria, chooser), None
    if walks.selection:
        pinned = walks.targets.scenarios.values()
        tests, changes = account(walks.selection, tests, pinned, walks.fresh_steps)
    return Suite(
        walks.process,
        criteria,
        tuple(by_value(tests)),
        tuple(walks.targets.requirements),
        tuple(walks.uncovered.values()),
        walks.optimal,
        walks.lower_bound,
        changes,
        slips=chooser.exposure(),
    )


def _verified_tests(walks: Walks, criteria: Criteria, chooser: Chooser) -> list[Test]:
    process, selection = walks.process, walks.selection
    unsteered = process.flow if criteria.ignore_guards else {}
    verifier = Verifier(
        process,
        requirements=walks.targets.requirements,
        constraints=walks.constraints,
        max_steps=criteria.max_steps,
        unsteered=unsteered,
        doubtful=chooser.guards.doubtful,
        fixed=chooser.guards.fixed,
    )
    scribe, priority = Scribe(process, walks.net, unsteered), flow_priorities(process)
    titles = dict(walks.targets.scenarios)
    kept = [(test, walk) for test, walk, _ in selection.kept] if selection else []
    # No new test gets the id of a dropped one, whose history is another case's.
    retired = {test.id for test, _ in selection.dropped} if selection else set()
    tests: dict[str, Test] = {}
    for old, walk in [*kept, *((None, walk) for walk in walks.new)]:
        events, data, script, needs, firsts = tell(walk, scribe, chooser, old)
        edges = tuple([flow for step in script for flow in step.flows])
        name = old.id if old and old.id not in tests else id_of(edges, tests, retired)
        pinned = sorted(covered(walk) & titles.keys()) if titles else []
        names = [titles.pop(target) for target in pinned]
        title = old.title if old else "".join(names)
        level = highest(priority[edge] for edge in edges)
        covers = verifier.covers(events)
        tests[name] = Test(name, edges, level, title, data, covers, events, script, needs, firsts)
        with _blamed(f"{place_of(process)}: test {name} is wrong"):
            verifier.verify(tests[name])
    with _blamed(place_of(process)):
        verifier.verify_coverage(list(tests.values()), walks.uncovered)
    return list(tests.values())


@contextmanager
def _blamed(where: str) -> Iterator[None]:
    try:
        yield
    except VerificationError as error:
        raise VerificationError(f"{where}: {error}") from None
