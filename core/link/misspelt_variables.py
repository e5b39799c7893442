"""Variables in guards that just miss a variable which exists.

Most variables are set by code and forms that no model shows, so that nothing sets one proves
nothing. A variable is suspect if a single guard is all that knows it, or if its process sets a
near one that nothing reads.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..diagnostics import Code
from ..model.process import Flow, Node, Process, diagnostic
from .findings import Finding, where
from .spelling import NearNames, letters, stems
from .variable_names import (
    identifiers_in_settings,
    inputs,
    reads,
    taken_from_callees,
    tested,
    writes,
)


class _Mention(NamedTuple):
    process: Process
    element: Node | Flow


class _Variables:
    """Where the processes of a group read and set each variable, and each of its properties."""

    def __init__(self, processes: Sequence[Process]) -> None:
        self.read: dict[str, list[_Mention]] = {}
        self.set: dict[str, list[_Mention]] = {}
        self.in_settings: set[str] = set()
        for process in processes:
            self.in_settings |= identifiers_in_settings(process)
            for index, accesses in (
                (self.read, [*reads(process), *taken_from_callees(process)]),
                (self.set, [*writes(process), *inputs(process)]),
            ):
                for variable, element in accesses:
                    for name in _with_owners(variable):
                        found = index.setdefault(name, [])
                        if not found or found[-1].element is not element:
                            found.append(_Mention(process, element))
        siblings: dict[str, list[str]] = {}
        for name in self.read | self.set:
            owner, _, last = name.rpartition(".")
            siblings.setdefault(owner, []).append(last)
        self._near = {owner: NearNames(names) for owner, names in siblings.items()}

    def near(self, name: str) -> list[str]:
        """Return the variables that one just misses, or the other properties of its owner."""
        owner, dot, last = name.rpartition(".")
        found = self._near[owner].of(last)
        return [owner + dot + other for other in found if not _is_another_word(last, other)]


def misspelt_variables(processes: Sequence[Process]) -> Iterator[Finding]:
    """Find the misspelt variables in the guards of processes that calls connect."""
    variables = _Variables(processes)
    reported = set()  # two guards that miss each other are one fault
    for name, readers in reversed(variables.read.items()):
        is_known = name in variables.set or name.rpartition(".")[2] in variables.in_settings
        if is_known or name in reported:
            continue
        for near in variables.near(name):
            if other := _evidence(readers, near, variables):
                reported.add(near)
                verb = "sets" if near in variables.set else "reads"
                message = (
                    f'nothing sets "{name}", but {where(*other)} {verb} "{near}". '
                    "Spell the two alike."
                )
                for process, element in readers:
                    if tested(element):
                        yield Finding(process, diagnostic(Code.MISSPELT_VARIABLE, element, message))
                break


def _evidence(readers: list[_Mention], near: str, variables: _Variables) -> _Mention | None:
    """Return the mention of a near variable which shows that the readers mean it, if one does."""
    process = readers[0].process
    setters, others = variables.set.get(near, []), variables.read.get(near, [])
    own = [each for each in setters or others if each.process is process]
    if len(readers) > 1:
        return own[0] if own and not others else None
    if own:
        return own[0]
    return (setters or others)[0] if setters or len(others) > 1 else None


def _with_owners(variable: str) -> list[str]:
    """Return `a`, `a.b` and `a.b.c` for `a.b.c`."""
    parts = variable.split(".")
    return [".".join(parts[: count + 1]) for count in range(len(parts))]


def _is_another_word(name: str, other: str) -> bool:
    """Return whether two near names are as `approved` and `approver`, or `height` and `weight`."""
    own, others = letters(name), letters(other)
    return own != others and (stems(name) == stems(other) or own[1:] == others[1:])
