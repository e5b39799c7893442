"""Link the processes of a run: all that takes more than one process, or more than one file.

Sheets and rules find their elements, calls their callees, and stored suites their processes. What
comes out can be planned one process at a time.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import PriopathError, ProcessError, isolated
from ..keep.migration import migrated
from ..keep.pairing import earlier_versions
from ..keep.versions import empty_suite
from ..model.marks import Sheet
from ..model.process import Process, on_engine, place_of, with_diagnostics
from ..model.rules import Rules, share
from ..model.suite import Suite
from . import calls
from .call_tree import call_trees
from .lanes import system_lane_hints, with_inherited_minutes
from .pools import collaborations, join
from .selection import selected
from .sheets import apply_sheets, sheet_warnings


class Member(NamedTuple):
    """A process of the run, with all that the other inputs say of it."""

    position: int  # among the processes that were given; joined pools count as one
    process: Process
    rules: Rules
    stored: Suite | None  # its suite from an earlier run, as that was given
    to_keep: Suite | None  # the same in today's form. It is empty if the process is new


class System(NamedTuple):
    members: list[Member]
    errors: list[ProcessError]  # of the processes that could not be linked

    @property
    def processes(self) -> list[Process]:
        return [each.process for each in self.members]


def member(position: int, process: Process, rules: Rules, stored: Suite | None) -> Member:
    """A process stays on the engine of its stored suite, until a run or its file names another."""
    if stored and not process.engine and process.vendor is stored.process.vendor:
        process = on_engine(process, stored.process.engine) if stored.process.engine else process
    process = with_diagnostics(with_inherited_minutes(process), list(system_lane_hints(process)))
    return Member(position, process, rules, stored, stored and migrated(stored, process))


def link(
    processes: Sequence[Process],
    sheets: Sequence[Sheet] = (),
    only: str | None = None,
    expand_calls: bool = False,
    rules: Rules | None = None,
    keep: Sequence[Suite] | None = None,
    beside: Sequence[Process] = (),
    end_to_end: bool = False,
) -> System:
    """Link some processes. With `only`, the others serve just as callees.

    Those `beside` are no part of the run, but a sheet's row or a rule may be meant for them.
    """
    if expand_calls and end_to_end:
        raise PriopathError("--end-to-end runs through calls already. Leave out --expand-calls.")
    library = [apply_sheets(process, sheets) for process in processes]
    wanted = selected(library, only) if library and only is not None else dict(enumerate(library))
    errors: list[ProcessError] = []
    if expand_calls or end_to_end:
        wanted, errors = _expanded(wanted, library, sheets, rules, end_to_end)
    if end_to_end:
        wanted = _with_pools_joined(wanted, library, sheets)
    if not wanted:
        return System([], errors)

    first, known = next(iter(wanted)), [*library, *wanted.values(), *beside]
    faults = [warning for sheet in sheets for warning in sheet_warnings(sheet, known)]
    wanted[first] = with_diagnostics(wanted[first], faults)

    linked = list(wanted.values())
    rules_of = share(rules or Rules(), [*linked, *beside])
    earlier = earlier_versions(linked, [suite.process for suite in keep or ()])
    members = []
    for at, (position, process) in enumerate(wanted.items()):
        stored = keep[earlier[at]] if keep and at in earlier else None
        members.append(member(position, process, rules_of[at], stored))
        if keep is not None and stored is None:
            members[-1] = members[-1]._replace(to_keep=empty_suite(process))
    return System(members, errors)


def _with_pools_joined(
    wanted: dict[int, Process], library: Sequence[Process], sheets: Sequence[Sheet]
) -> dict[int, Process]:
    """Join each wanted pool with its partners. Positions then count a collaboration as one."""
    found = {}
    for position, group in enumerate(collaborations(library)):
        if not wanted.keys().isdisjoint(group):
            process = join([wanted.get(at, library[at]) for at in group])
            found[position] = apply_sheets(process, sheets) if process.pools else process
    return found


def _expanded(
    wanted: dict[int, Process],
    library: Sequence[Process],
    sheets: Sequence[Sheet],
    rules: Rules | None,
    end_to_end: bool,
) -> tuple[dict[int, Process], list[ProcessError]]:
    """Put the callees in place of their calls. A sheet may have rows for those copies too."""
    expanded = {}
    errors: dict[int, ProcessError] = {}
    values = (rules or Rules()).values if end_to_end else None
    trees = call_trees(list(wanted.values()), library, values)
    for position, tree in zip(wanted, trees, strict=True):
        with isolated(place_of(tree.process), errors, position):
            process = calls.with_callees(tree) if end_to_end else calls.expanded(tree)
            expanded[position] = apply_sheets(process, sheets)
    return expanded, list(errors.values())
