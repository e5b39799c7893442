"""The whole run: link the processes, plan each, choose once, then script and verify the tests."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, Unpack

from .build_suite import suite_of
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
from .model.suite import Criteria, Suite, Tag
from .planning.plan import Plan, diagnosed, plan
from .semantics.collaboration.repair import deadlocks
from .solvers import ALGORITHMS
from .verify.checks import check_effort

Report = Callable[[str], None]  # is told what the run is doing now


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


class _Chosen(NamedTuple):
    member: Member
    planned: Plan
    walks: Walks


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
    run = _run(system, options, [keep] if keep else [], (), "never", effort, lambda _: None)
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
    return _run(
        system, options, keep or (), beside, start_over, _Effort.of(budget, minutes), report
    )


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
) -> Run:
    if effort.budget:
        options = for_a_budget(options)
    parsed(**options)  # a wrong option is an error of the run, not of each process
    errors: dict[int, ProcessError] = {}
    planned = _planned(system, options, start_over, bool(effort.budget), errors, report)
    plans = {at: (own, each.to_keep) for at, (each, own) in planned.items()}
    spending = None
    if effort.budget:
        chosen, spending = _within(effort.budget, plans, errors, report)
    else:
        chosen, refused = choose(plans, report)
        errors |= refused

    ready = [_Chosen(*planned[at], walks) for at, walks in chosen.items()]
    others = [*beside, *_unused(stored, [each.member for each in ready])]
    suites = _suites(ready, stored, others, errors, report)
    suites = {at: _with_effort(suite, spending, effort.minutes) for at, suite in suites.items()}
    if spending:
        check_effort(list(suites.values()), spending)
    members = [each.member for each in ready if each.member.position in suites]
    return Run(
        system,
        suites,
        system.errors + [errors[at] for at in sorted(errors)],
        _unused(stored, members),
        [each.stored for each in members if each.stored and not each.to_keep],
    )


def _planned(
    system: System,
    options: Options,
    start_over: StartOver,
    has_budget: bool,
    errors: dict[int, ProcessError],
    report: Report,
) -> dict[int, tuple[Member, Plan]]:
    """Plan each process, by its position. A budget chooses only among tests that must be kept."""
    has_stored = any(each.stored for each in system.members)
    keeps_nothing = start_over != "never" and (has_budget or not has_stored)
    planned = {}
    for each in system.members:
        report(f"Planning {label(each.process)}")
        if keeps_nothing or _starts_over(each, options, start_over):
            each = each._replace(to_keep=None)
        with isolated(place_of(each.process), errors, each.position):
            remembered = None if start_over == "always" else each.stored
            criteria = criteria_for(each.process, options, remembered)
            planned[each.position] = each, _plan(each, criteria)
    return planned


def _within(
    budget: Budget,
    plans: Mapping[int, tuple[Plan, Suite | None]],
    errors: dict[int, ProcessError],
    report: Report,
) -> tuple[dict[int, Walks], Spending]:
    from .budget import Bid, bid_of, spend  # HiGHS and NumPy are slow to import

    report("Choosing tests for the budget")
    bids: dict[int, Bid] = {}
    for position, (planned, stored) in plans.items():
        with isolated(place_of(planned.process), errors, position):
            bids[position] = bid_of(planned, stored, budget)
    return spend(bids, budget)


def _with_effort(suite: Suite, spending: Spending | None, minutes: float) -> Suite:
    """The suite of a budget is a part, which has no history of its own."""
    if spending is None:
        return suite if minutes == suite.minutes else replace(suite, minutes=minutes)
    tests = tuple(replace(test, tag=Tag.NONE) for test in suite.tests)
    part = replace(suite, tests=tests, changes=None, retired=(), is_part=True)
    return replace(part, spending=spending, minutes=minutes)


def _unused(stored: Sequence[Suite], members: list[Member]) -> list[Suite]:
    return [suite for suite in stored if not any(each.stored is suite for each in members)]


def _suites(
    ready: list[_Chosen],
    stored: Sequence[Suite],
    others: Sequence[Suite],
    errors: dict[int, ProcessError],
    report: Report,
) -> dict[int, Suite]:
    """Write the suites, so that no test has the id of another, or of one in the `others`."""
    owner = _owners(ready, stored, others)
    revisions: Counter[str] = Counter()
    for suite in (*stored, *others):
        revisions |= Counter(revisions_in(suite))  # keeps the higher of two
    suites = {}
    for each, planned, walks in ready:
        report(f"Writing the tests of {label(each.process)}")
        taken = {name for name, position in owner.items() if position != each.position}
        with isolated(place_of(each.process), errors, each.position):
            earlier = each.to_keep or (each.stored and migrated(each.stored, each.process))
            suite = with_history(suite_of(planned, walks, taken), earlier, revisions)
            owner |= {test.id: each.position for test in suite.tests}
            suites[each.position] = suite
    return suites


def _owners(
    ready: list[_Chosen], stored: Sequence[Suite], others: Sequence[Suite]
) -> dict[str, int | None]:
    """Map each stored id that stays to the position of its process, or to None for the `others`.

    Where stored tests share an id, the first keeps it. But the others cannot be changed.
    """
    owner: dict[str, int | None] = {test.id: None for suite in others for test in suite.tests}
    for suite in stored:
        for each, _, walks in ready:
            if each.stored is suite and walks.selection:
                for kept in walks.selection.kept:
                    owner.setdefault(kept.test.id, each.position)
    return owner


def _starts_over(each: Member, options: Options, start_over: StartOver) -> bool:
    if start_over == "if the criteria differ":
        return each.stored is not None and differ(options, each.stored)
    return start_over == "always"


def _plan(each: Member, criteria: Criteria) -> Plan:
    aims = ALGORITHMS[criteria.algorithm].aims
    return plan(each.process, criteria, each.rules, aims, partial(walks_to_sample, each.to_keep))
