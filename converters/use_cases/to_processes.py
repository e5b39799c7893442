"""Which use cases become processes, beside the diagrams of their file."""

from collections.abc import Sequence

from ...core.diagnostics import Code, Diagnostic, Hint
from ...core.model.naming import listed
from ...core.model.process import Process, one_line, with_diagnostics
from .graph import basic_paths, process_of
from .scenarios import UseCase

MAX_NAMED = 3


def with_use_cases(
    diagrams: Sequence[Process], use_cases: Sequence[UseCase], path: str
) -> list[Process]:
    """The diagrams, and then each use case that has a basic path and owns none of them."""
    use_cases = sorted(use_cases, key=lambda each: (each.name, each.id))
    undrawn = [each for each in use_cases if not each.diagrams]
    written = [each for each in undrawn if basic_paths(each)]
    callees = {each.id.lower(): each.diagrams[0] for each in use_cases if each.diagrams}
    callees |= {each.id.lower(): each.id for each in written}

    found = _with_hints(diagrams, use_cases)
    found += [process_of(each, callees, path) for each in written]
    if found and (prose := [each for each in undrawn if not (each.fault or basic_paths(each))]):
        found[0] = with_diagnostics(found[0], [_without_steps(prose)])
    # A process without flows carries what is to be said of one that is left out.
    return found + [
        Process(each.id, each.name, (), (), diagnostics=(_damaged(each),))
        for each in undrawn
        if each.fault
    ]


def _with_hints(diagrams: Sequence[Process], use_cases: Sequence[UseCase]) -> list[Process]:
    hints: dict[str, list[Diagnostic]] = {}
    for use_case in use_cases:
        if use_case.diagrams and basic_paths(use_case):
            hints.setdefault(use_case.diagrams[0], []).append(_drawn(use_case))
    return [with_diagnostics(diagram, hints.get(diagram.id, [])) for diagram in diagrams]


def _drawn(use_case: UseCase) -> Diagnostic:
    message = (
        f'the use case "{one_line(use_case.name)}" has both this diagram and scenarios, and the '
        "diagram is tested. To test the scenarios, move the diagram out of the use case."
    )
    return Diagnostic(Hint.READ_AS, use_case.id, message)


def _without_steps(use_cases: Sequence[UseCase]) -> Diagnostic:
    names = listed([f'"{one_line(each.name)}"' for each in use_cases], MAX_NAMED)
    message = (
        f"the scenarios of {names} have no basic path with steps, so they get no tests. "
        "Write the steps as a structured specification."
    )
    return Diagnostic(Hint.NOT_SUPPORTED, "", message)


def _damaged(use_case: UseCase) -> Diagnostic:
    message = (
        f'the use case "{one_line(use_case.name)}" was left out, as {use_case.fault}. '
        "Open its scenarios in Enterprise Architect, and save them again."
    )
    return Diagnostic(Code.PROJECT_DAMAGED, use_case.id, message)
