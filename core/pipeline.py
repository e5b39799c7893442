"""The whole run: link the processes, plan each, choose once, then script and verify the tests."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, TypedDict, Unpack

from .build_suite import suite_of
from .choose import choose
from .errors import PriopathError
from .keep.selection import walks_to_sample
from .link import Member, System, link, member
from .model.marks import Sheet
from .model.priorities import flow_priorities, highest
from .model.process import Priority, Process, label
from .model.rules import Rules
from .model.suite import Conversion, Criteria, Criterion, Suite
from .planning.plan import Plan, diagnosed, plan
from .solvers import ALGORITHMS, algorithm_named

Report = Callable[[str], None]  # is told what the run is doing now


StartOver = Literal["never", "if the criteria differ", "always"]


class Options(TypedDict, total=False):
    """What to cover and how. Each means what the option of `priopath generate` does."""

    tdl: int
    ptl: str | None
    algorithm: str
    criterion: str
    conversion: str
    collapse: bool
    max_steps: int | None
    ignore_guards: bool
    conditions: bool


class Run(NamedTuple):
    """What a run gives. A process that cannot be used has an error, and stops no other."""

    system: System
    by_position: dict[int, Suite]  # by the position of its process among those given
    errors: list[PriopathError]
    unused: list[Suite]  # the stored suites whose processes got no tests in this run

    @property
    def suites(self) -> list[Suite]:
        return list(self.by_position.values())


def generate(
    process: Process,
    *,
    rules: Rules | None = None,
    keep: Suite | None = None,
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
    system = System([member(0, process, rules or Rules(), keep)], [])
    run = _run(system, options, (), report=lambda _: None)
    if run.errors:
        raise run.errors[0]
    return run.suites[0]


def generate_all(
    processes: Sequence[Process],
    *,
    sheets: Sequence[Sheet] = (),
    only: str | None = None,
    expand_calls: bool = False,
    rules: Rules | None = None,
    keep: Sequence[Suite] | None = None,
    start_over: StartOver = "never",
    beside: Sequence[Suite] = (),
    report: Report = lambda _: None,
    **options: Unpack[Options],
) -> Run:
    """Generate the suites of several processes in one run, as `priopath generate` does.

    `sheets` and `only` are its options `--priorities` and `--process`. `keep` holds the suites of
    an earlier run, each of which finds its own process.

    >>> from priopath import converters, core
    >>> files = "samples/running-example.bpmn", "samples/parcel-return.uml"
    >>> run = core.generate_all([p for file in files for p in converters.read(file)], tdl=1)
    >>> [suite.optimal for suite in run.suites], run.errors
    ([True, True], [])
    """
    system = link(processes, sheets, only, expand_calls, rules, keep)
    return _run(system, options, keep or (), report)


def check(system: System, ignore_guards: bool, report: Report) -> System:
    """The system with every warning that needs no test to be generated."""
    members, errors = [], list(system.errors)
    for each in system.members:
        report(f"Checking {label(each.process)}")
        try:
            members.append(each._replace(process=diagnosed(each.process, ignore_guards)))
        except PriopathError as error:
            members.append(each)
            errors.append(error)
    return System(members, errors)


def _run(system: System, options: Options, stored: Sequence[Suite], report: Report) -> Run:
    criteria = _criteria(**options)
    errors: dict[int, PriopathError] = {}
    planned: list[tuple[Member, Plan]] = []
    for each in system.members:
        report(f"Planning {label(each.process)}")
        level = criteria.ptl if options.get("ptl") else default_level(each.process)
        try:
            planned.append((each, _plan(each, replace(criteria, ptl=level))))
        except PriopathError as error:
            errors[each.position] = error

    chosen = choose([(own, each.to_keep) for each, own in planned], report)

    suites, unused = {}, list(stored)
    for (each, own), walks in zip(planned, chosen, strict=True):
        if isinstance(walks, PriopathError):
            errors[each.position] = walks
            continue
        report(f"Writing the tests of {label(each.process)}")
        suites[each.position] = suite_of(own, walks)
        unused = [suite for suite in unused if suite is not each.stored]
    return Run(system, suites, system.errors + [errors[at] for at in sorted(errors)], unused)


def _plan(each: Member, criteria: Criteria) -> Plan:
    aims = ALGORITHMS[criteria.algorithm].aims
    return plan(each.process, criteria, each.rules, aims, partial(walks_to_sample, each.to_keep))


def _criteria(
    tdl: int = 2,
    ptl: str | None = None,
    algorithm: str = "optimal",
    criterion: str = "depth",
    conversion: str = "atomic",
    collapse: bool = False,
    max_steps: int | None = None,
    ignore_guards: bool = False,
    conditions: bool = False,
) -> Criteria:
    if tdl < 1 or (max_steps is not None and max_steps < 1):
        raise PriopathError("tdl and max_steps must be 1 or more.")
    if conditions and ignore_guards:
        raise PriopathError("--conditions tests the guards. Leave it out, or --ignore-guards.")
    try:
        return Criteria(
            tdl,
            Priority((ptl or Priority.LOW).lower()),
            algorithm_named(algorithm),
            Criterion(criterion),
            Conversion(conversion),
            collapse,
            max_steps,
            ignore_guards,
            conditions,
        )
    except ValueError as error:
        raise PriopathError(f"{error}.") from None


def default_level(process: Process) -> Priority:
    is_plain = highest(flow_priorities(process).values()) is Priority.LOW
    return Priority.LOW if is_plain else Priority.MEDIUM
