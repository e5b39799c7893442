"""The whole run: link the processes; plan, choose, script and verify each; then give the ids."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, Protocol, TypeVar, Unpack

from .build_suite import Draft, draft_of, suite_of
from .choose import Walks, choose
from .criteria import Options, criteria_for, differ, for_a_budget, parsed
from .errors import PriopathError, ProcessError, isolated
from .keep.migration import migrated
from .keep.revisions import revisions_in, with_history
from .keep.selection import walks_to_sample
from .link import Member, System, link, member
from .link.checks import faults_between
from .link.pools import collaborations, join
from .model.effort import Budget, Spending, budget_of, checked_minutes
from .model.execution import Engine
from .model.marks import Sheet
from .model.process import Process, label, on_engine, place_of, with_diagnostics
from .model.rules import Rules
from .model.suite import Suite, Tag
from .planning.plan import Plan, diagnosed, plan
from .semantics.collaboration.repair import deadlocks
from .solvers import ALGORITHMS
from .verify.checks import check_effort

Report = Callable[[str], None]  # is told what the run is doing now
T = TypeVar("T")
R = TypeVar("R")


class Map(Protocol):
    """The built-in `map`, or one that gives the same results on several cores."""

    def __call__(self, work: Callable[[T], R], items: Sequence[T], /) -> Iterator[R]: ...


StartOver = Literal["never", "if the criteria differ", "always"]


class Run(NamedTuple):
    """What a run gives. A process that cannot be used has an error, and stops no other."""

    system: System
    by_position: dict[int, Suite]  # by the position of its process among those given
    errors: list[ProcessError]
    unused: list[Suite]  # the stored suites whose processes got no tests in this run
    started_over: list[Suite]  # the stored suites whose tests were given up

    @property
    def suites(self) -> list[Suite]:
        return list(self.by_position.values())


class _Effort(NamedTuple):
    budget: Budget | None
    minutes: float

    @classmethod
    def of(cls, budget: str | int | None, minutes: float | None) -> "_Effort":
        minutes = checked_minutes(minutes)
        return cls(None if budget is None else budget_of(budget, minutes), minutes)


def generate(
    process: Process,
    *,
    rules: Rules | None = None,
    keep: Suite | None = None,
    engine: str | None = None,
    budget: str | int | None = None,
    minutes: float | None = None,
    **options: Unpack[Options],
) -> Suite:
    """Generate the shortest suite of runnable tests that covers a process's required paths.

    The arguments mean what the options of `priopath generate` do: see `Options`. Without `ptl`,
    the level is medium if any flow has that priority or a higher one, and low otherwise. `keep` is
    an earlier suite of the process.

    >>> from priopath import converters, core
    >>> [process] = converters.read("samples/running-example.bpmn")
    >>> suite = core.generate(process, tdl=2, ptl="high")
    >>> len(suite.tests), suite.steps, suite.optimal
    (3, 25, True)
    """
    system = System([member(0, _for_engine(process, engine), rules or Rules(), keep)], [])
    effort = _Effort.of(budget, minutes)
    run = _run(system, options, [keep] if keep else [], (), "never", effort, lambda _: None, map)
    if run.errors:
        raise run.errors[0]
    return run.suites[0]


def generate_all(
    processes: Sequence[Process],
    *,
    sheets: Sequence[Sheet] = (),
    only: str | None = None,
    expand_calls: bool = False,
    end_to_end: bool = False,
    rules: Rules | None = None,
    keep: Sequence[Suite] | None = None,
    start_over: StartOver = "never",
    beside: Sequence[Suite] = (),
    engine: str | None = None,
    budget: str | int | None = None,
    minutes: float | None = None,
    report: Report = lambda _: None,
    map_with: Map = map,
    **options: Unpack[Options],
) -> Run:
    """Generate the suites of several processes in one run, as `priopath generate` does.

    `sheets` and `only` are its options `--priorities` and `--process`. `keep` holds the suites of
    an earlier run, each of which finds its own process. `start_over` says when a process gives up
    its stored tests. `beside` holds the stored suites of other models that share the run's folder:
    no test takes one of their ids, and the sheets and rules may name their elements.

    >>> from priopath import converters, core
    >>> files = "samples/running-example.bpmn", "samples/parcel-return.uml"
    >>> run = core.generate_all([p for file in files for p in converters.read(file)], tdl=1)
    >>> [suite.optimal for suite in run.suites], run.errors
    ([True, True], [])
    """
    processes = [_for_engine(process, engine) for process in processes]
    others = [suite.process for suite in beside]
    system = link(processes, sheets, only, expand_calls, rules, keep, others, end_to_end)
    effort = _Effort.of(budget, minutes)
    return _run(system, options, keep or (), beside, start_over, effort, report, map_with)


def check(system: System, ignore_guards: bool, report: Report, given: Sequence[Process]) -> System:
    """The system with every warning that needs no test to be generated.

    `given` are the processes from which it was linked. Its members are compared with all of them.
    """
    report("Comparing the models")
    between = faults_between(given)
    members = list(system.members)
    errors: dict[int, ProcessError] = {}
    for at, each in enumerate(system.members):
        report(f"Checking {label(each.process)}")
        with isolated(place_of(each.process), errors, at):
            members[at] = each._replace(process=diagnosed(each.process, ignore_guards))
        checked = with_diagnostics(members[at].process, between[each.position])
        members[at] = each._replace(process=checked)
    for group in collaborations(system.processes):
        if group[1:]:
            with isolated(place_of(members[group[0]].process), errors, group[0]):
                _warn_of_deadlocks(members, group)
    return System(members, [*system.errors, *errors.values()])


def _warn_of_deadlocks(members: list[Member], group: Sequence[int]) -> None:
    found = deadlocks(join([members[at].process for at in group]))
    for at in group:
        own = [each for each in found if each.element in members[at].process.node]
        members[at] = members[at]._replace(process=with_diagnostics(members[at].process, own))


def _for_engine(process: Process, engine: str | None) -> Process:
    if engine is None:
        return process
    if engine not in list(Engine):
        raise PriopathError(f'unknown engine "{engine}". The engines are {", ".join(Engine)}.')
    return on_engine(process, Engine(engine).vendor)


def _run(
    system: System,
    options: Options,
    stored: Sequence[Suite],
    beside: Sequence[Suite],
    start_over: StartOver,
    effort: _Effort,
    report: Report,
    map_with: Map,
) -> Run:
    if effort.budget:
        options = for_a_budget(options)
    parsed(**options)  # a wrong option is an error of the run, not of each process
    errors: dict[int, ProcessError] = {}
    members = _members(system, options, start_over, bool(effort.budget))
    plan_of = partial(_plan, options=options, start_over=start_over)
    spending = None
    if effort.budget:
        chosen, spending = _within(effort.budget, members, plan_of, errors, report)
        members = [each for each in members if each.position in chosen]

    def draft(each: Member) -> Draft:
        if effort.budget:
            return draft_of(*chosen[each.position])
        planned = plan_of(each)
        return draft_of(planned, choose(planned, each.to_keep))

    drafts = _for_each(members, draft, "Generating the tests of", errors, report, map_with)
    members = [each for each in members if each.position in drafts]
    others = [*beside, *_unused(stored, members)]
    suites = _suites(members, drafts, stored, others, errors)
    suites = {at: _with_effort(suite, spending, effort.minutes) for at, suite in suites.items()}
    if spending:
        check_effort(list(suites.values()), spending)
    members = [each for each in members if each.position in suites]
    return Run(
        system,
        suites,
        system.errors + [errors[at] for at in sorted(errors)],
        _unused(stored, members),
        [each.stored for each in members if each.stored and not each.to_keep],
    )


def _members(
    system: System, options: Options, start_over: StartOver, has_budget: bool
) -> list[Member]:
    """The members, each with the tests that it keeps. A budget keeps only those that it must."""
    has_stored = any(each.stored for each in system.members)
    keeps_nothing = start_over != "never" and (has_budget or not has_stored)
    return [
        each._replace(to_keep=None)
        if keeps_nothing or _starts_over(each, options, start_over)
        else each
        for each in system.members
    ]


def _for_each(
    members: Sequence[Member],
    work: Callable[[Member], R],
    doing: str,
    errors: dict[int, ProcessError],
    report: Report,
    map_with: Map,
) -> dict[int, R]:
    """Work on each member, and return the results by position. An error stops no other."""

    def attempt(each: Member) -> tuple[dict[int, R], dict[int, ProcessError]]:
        result: dict[int, R] = {}
        error: dict[int, ProcessError] = {}
        with isolated(place_of(each.process), error, each.position):
            result[each.position] = work(each)
        return result, error

    results: dict[int, R] = {}
    attempts = map_with(attempt, members)
    for each in members:
        report(f"{doing} {label(each.process)}")
        result, error = next(attempts)
        results |= result
        errors |= error
    return results


def _within(
    budget: Budget,
    members: Sequence[Member],
    plan_of: Callable[[Member], Plan],
    errors: dict[int, ProcessError],
    report: Report,
) -> tuple[dict[int, tuple[Plan, Walks]], Spending]:
    """Choose once for all processes, as they share the budget."""
    from .budget import Bid, bid_of, spend  # HiGHS and NumPy are slow to import

    plans: dict[int, Plan] = {}

    def bid(each: Member) -> Bid:
        plans[each.position] = plan_of(each)
        return bid_of(plans[each.position], each.to_keep, budget)

    bids = _for_each(members, bid, "Planning", errors, report, map)
    report("Choosing tests for the budget")
    chosen, spending = spend(bids, budget)
    return {at: (plans[at], walks) for at, walks in chosen.items()}, spending


def _with_effort(suite: Suite, spending: Spending | None, minutes: float) -> Suite:
    """The suite of a budget is a part, which has no history of its own."""
    if spending is None:
        return suite if minutes == suite.minutes else replace(suite, minutes=minutes)
    tests = tuple(replace(test, tag=Tag.NONE) for test in suite.tests)
    part = replace(suite, tests=tests, changes=None, retired=(), is_part=True)
    return replace(part, spending=spending, minutes=minutes)


def _unused(stored: Sequence[Suite], members: list[Member]) -> list[Suite]:
    used = {id(each.stored) for each in members}
    return [suite for suite in stored if id(suite) not in used]


def _suites(
    members: Sequence[Member],
    drafts: Mapping[int, Draft],
    stored: Sequence[Suite],
    others: Sequence[Suite],
    errors: dict[int, ProcessError],
) -> dict[int, Suite]:
    """Finish the suites, so that no test has the id of another, or of one in the `others`."""
    taken = {test.id for suite in others for test in suite.tests}
    reserved = _reserve_kept_ids(members, drafts, stored, taken)
    revisions: Counter[str] = Counter()
    for suite in (*stored, *others):
        for name, revision in revisions_in(suite).items():
            revisions[name] = max(revisions[name], revision)
    suites = {}
    for each in members:
        at = each.position
        with isolated(place_of(each.process), errors, at):
            earlier = each.to_keep or (each.stored and migrated(each.stored, each.process))
            taken -= reserved[at]
            suites[at] = with_history(suite_of(drafts[at], taken), earlier, revisions)
            taken.update(test.id for test in suites[at].tests)
        taken |= reserved[at]
    return suites


def _reserve_kept_ids(
    members: Sequence[Member], drafts: Mapping[int, Draft], stored: Sequence[Suite], taken: set[str]
) -> dict[int, set[str]]:
    """Add the stored ids that stay to those `taken`, and return them by position.

    Where stored tests share an id, the first keeps it.
    """
    order = {id(suite): number for number, suite in enumerate(stored)}
    reserved = {}
    for each in sorted(members, key=lambda each: order.get(id(each.stored), 0)):
        selection = drafts[each.position].selection
        kept = {test.id for test, _, _ in selection.kept} if selection else set()
        reserved[each.position] = kept - taken
        taken |= kept
    return reserved


def _starts_over(each: Member, options: Options, start_over: StartOver) -> bool:
    if start_over == "if the criteria differ":
        return each.stored is not None and differ(options, each.stored)
    return start_over == "always"


def _plan(each: Member, options: Options, start_over: StartOver) -> Plan:
    criteria = criteria_for(each.process, options, None if start_over == "always" else each.stored)
    aims = ALGORITHMS[criteria.algorithm].aims
    return plan(each.process, criteria, each.rules, aims, partial(walks_to_sample, each.to_keep))
