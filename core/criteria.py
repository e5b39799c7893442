"""Work out the criteria of a process, from the options of a run and from its stored suite."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TypedDict, cast

from .errors import PriopathError
from .model.priorities import flow_priorities, highest
from .model.process import Priority, Process
from .model.suite import Conversion, Criteria, Criterion, Suite
from .planning.requirements import adds_other_flows
from .solvers import algorithm_named

# One depth, or one for each priority: `{"high": 3, "low": 1}` or "high=3,low=1".
Tdl = int | str | Mapping[str, int]
_TDL_CURE = "Give a number from 1, or one for each priority, as in high=3,medium=2,low=1."


class Options(TypedDict, total=False):
    """What to cover and how. Each means what the option of `priopath generate` does.

    Where one of the first five is absent or None, a process takes it from its stored suite.
    """

    tdl: Tdl | None
    ptl: str | None
    algorithm: str | None
    criterion: str | None
    happy_path: bool | None
    conversion: str
    collapse: bool
    max_steps: int | None
    ignore_guards: bool
    conditions: bool


def criteria_for(process: Process, options: Options, stored: Suite | None) -> Criteria:
    """Return the criteria that are given, else those of the stored suite, else the defaults."""
    given = _given(options)
    criteria = parsed(**(_beside(given, _remembered(stored)) | given))
    return criteria if criteria.ptl_given else replace(criteria, ptl=default_level(process))


def for_a_budget(options: Options) -> Options:
    """Return the options with every priority required by default, as the budget sets the limit."""
    if options.get("conditions"):
        raise PriopathError(
            "--budget chooses by paths, and not by mutants. Leave out --conditions."
        )
    if _depths(options.get("tdl"))[1]:  # these say which priorities are required
        return options
    return options | {"ptl": options.get("ptl") or Priority.LOW}


def differ(options: Options, stored: Suite) -> bool:
    """Return whether the options ask for another depth, level, criterion or algorithm."""
    then, now = stored.criteria, criteria_for(stored.process, options, stored)
    if any(getattr(now, n) != getattr(then, n) for n in ("tdl_text", "criterion", "algorithm")):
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
    return {
        "tdl": then.tdl_text,
        "ptl": then.ptl if was_given and not then.depths else None,
        "algorithm": then.algorithm,
        "criterion": then.criterion,
        "happy_path": then.happy_path,
    }


def _beside(given: Options, remembered: Options) -> Options:
    """Return the remembered options without those that the given ones rule out."""
    if _depths(given.get("tdl"))[1]:
        return {"happy_path": remembered.get("happy_path")}
    if _depths(remembered.get("tdl"))[1] and _against_depths(parsed(**given)):
        return remembered | {"tdl": None}
    return remembered


def _depths(tdl: Tdl | None) -> tuple[int, tuple[tuple[Priority, int], ...]]:
    """Return the greatest depth, and that of each priority if they have their own."""
    if tdl is None:
        return Criteria().tdl, ()
    text = ",".join(f"{k}={v}" for k, v in tdl.items()) if isinstance(tdl, Mapping) else str(tdl)
    if re.fullmatch(r"\s*-?\d{1,18}\s*", text):
        return int(text), ()
    found: dict[str, int] = {}
    for part in re.split("[,;]", text.lower().strip(" ,;")):
        pair = re.fullmatch(r"\s*(high|medium|low)\s*[=:]\s*([1-9]\d{0,8})\s*", part)
        if not pair:
            raise PriopathError(f'--tdl cannot be "{part.strip()}". {_TDL_CURE}')
        if pair[1] in found:
            raise PriopathError(f"--tdl names {pair[1]} twice. Give each priority one depth.")
        found[pair[1]] = int(pair[2])
    return max(found.values()), tuple((level, found[level]) for level in Priority if level in found)


def _against_depths(criteria: Criteria) -> str:
    """Return why some criteria leave no room for a depth for each priority, or ""."""
    if criteria.ptl_given:
        return "already says which priorities are required. Leave out --ptl"
    if criteria.criterion is not Criterion.DEPTH:
        return f"means nothing to --criterion {criteria.criterion}. Leave one out"
    if criteria.algorithm != Criteria().algorithm:
        return f"is not part of the published {criteria.algorithm}. Use --algorithm optimal"
    return ""


def parsed(
    tdl: Tdl | None = None,
    ptl: str | None = None,
    algorithm: str | None = None,
    criterion: str | None = None,
    conversion: str = "atomic",
    collapse: bool = False,
    max_steps: int | None = None,
    ignore_guards: bool = False,
    conditions: bool = False,
    happy_path: bool | None = None,
) -> Criteria:
    """Return the criteria that some options name, or raise an error if one of them is wrong."""
    depth, depths = _depths(tdl)
    if any(number is not None and number < 1 for number in (depth, max_steps)):
        raise PriopathError("tdl and max_steps must be 1 or more.")
    if conditions and ignore_guards:
        raise PriopathError("--conditions tests the guards. Leave it out, or --ignore-guards.")
    usual = Criteria()
    try:
        criteria = Criteria(
            depth,
            Priority((ptl or usual.ptl).lower()),
            algorithm_named(usual.algorithm if algorithm is None else algorithm),
            Criterion(usual.criterion if criterion is None else criterion),
            Conversion(conversion),
            collapse,
            max_steps,
            ignore_guards,
            conditions,
            ptl_given=bool(ptl),
            happy_path=bool(happy_path),
        )
    except ValueError as error:
        raise PriopathError(f"{error}.") from None
    if not depths:
        return criteria
    if objection := _against_depths(criteria):
        raise PriopathError(f"--tdl with a depth for each priority {objection}.")
    return replace(criteria, depths=depths, ptl=depths[-1][0], ptl_given=True)
