"""Work out the criteria of a process, from the options of a run and from its stored suite."""

from dataclasses import replace
from typing import TypedDict, cast

from .errors import PriopathError
from .model.priorities import flow_priorities, highest
from .model.process import Priority, Process
from .model.suite import Conversion, Criteria, Criterion, Suite
from .planning.requirements import adds_other_flows
from .solvers import algorithm_named


class Options(TypedDict, total=False):
    """What to cover and how. Each means what the option of `priopath generate` does.

    Where one of the first four is absent or None, a process takes it from its stored suite.
    """

    tdl: int | None
    ptl: str | None
    algorithm: str | None
    criterion: str | None
    conversion: str
    collapse: bool
    max_steps: int | None
    ignore_guards: bool
    conditions: bool


def criteria_for(process: Process, options: Options, stored: Suite | None) -> Criteria:
    """Return the criteria that are given, else those of the stored suite, else the defaults."""
    criteria = parsed(**(_remembered(stored) | _given(options)))
    return criteria if criteria.ptl_given else replace(criteria, ptl=default_level(process))


def for_a_budget(options: Options) -> Options:
    """Return the options with every priority required by default, as the budget sets the limit."""
    if options.get("conditions"):
        raise PriopathError(
            "--budget chooses by paths, and not by mutants. Leave out --conditions."
        )
    return options | {"ptl": options.get("ptl") or Priority.LOW}


def differ(options: Options, stored: Suite) -> bool:
    """Return whether the options ask for another depth, level, criterion or algorithm."""
    then, now = stored.criteria, criteria_for(stored.process, options, stored)
    if (now.tdl, now.criterion, now.algorithm) != (then.tdl, then.criterion, then.algorithm):
        return True
    return bool(options.get("ptl")) and (now.ptl != then.ptl or adds_other_flows(then))


def default_level(process: Process) -> Priority:
    """Return medium if any flow has that priority or a higher one, and low otherwise."""
    is_plain = highest(flow_priorities(process).values()) is Priority.LOW
    return Priority.LOW if is_plain else Priority.MEDIUM


def _given(options: Options) -> Options:
    return cast(Options, {name: value for name, value in options.items() if value is not None})


def _remembered(stored: Suite | None) -> Options:
    """Return the options that a suite hands on. A level that was only the default is not one."""
    if stored is None:
        return {}
    then = stored.criteria
    was_given = then.ptl_given
    if was_given is None:
        was_given = then.ptl is not default_level(stored.process)
    level = then.ptl if was_given else None
    return {"tdl": then.tdl, "ptl": level, "algorithm": then.algorithm, "criterion": then.criterion}


def parsed(
    tdl: int | None = None,
    ptl: str | None = None,
    algorithm: str | None = None,
    criterion: str | None = None,
    conversion: str = "atomic",
    collapse: bool = False,
    max_steps: int | None = None,
    ignore_guards: bool = False,
    conditions: bool = False,
) -> Criteria:
    """Return the criteria that some options name, or raise an error if one of them is wrong."""
    if any(number is not None and number < 1 for number in (tdl, max_steps)):
        raise PriopathError("tdl and max_steps must be 1 or more.")
    if conditions and ignore_guards:
        raise PriopathError("--conditions tests the guards. Leave it out, or --ignore-guards.")
    usual = Criteria()
    try:
        return Criteria(
            tdl or usual.tdl,
            Priority((ptl or usual.ptl).lower()),
            algorithm_named(usual.algorithm if algorithm is None else algorithm),
            Criterion(usual.criterion if criterion is None else criterion),
            Conversion(conversion),
            collapse,
            max_steps,
            ignore_guards,
            conditions,
            ptl_given=bool(ptl),
        )
    except ValueError as error:
        raise PriopathError(f"{error}.") from None
