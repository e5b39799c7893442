"""How a check fails, and the checks that need no token replay: the length limit and the rules."""

from collections.abc import Sequence
from typing import NoReturn

from ..errors import VerificationError
from ..model.effort import Spending
from ..model.rules import Constraint, Element, visits
from ..model.script import Hop
from ..model.suite import Suite, Test


def require(is_true: object, problem: str, hop: Hop | None = None) -> None:
    """Fail the verification unless `is_true`."""
    if not is_true:
        refuse(problem, hop)


def refuse(problem: str, hop: Hop | None = None) -> NoReturn:
    """Fail the verification, and name the element of `hop` as the place."""
    if hop:
        problem += f" at {hop.flow or hop.source or hop.target}"
    raise VerificationError(problem)


def check_length(test: Test, max_steps: int | None) -> None:
    require(max_steps is None or len(test.edges) <= max_steps, "it is too long")


def check_effort(suites: Sequence[Suite], spending: Spending) -> None:
    """Check that the scripts of a run take no more than it says, and so fit its budget."""
    budget, effort = spending.budget, 0
    for suite in suites:
        for test in suite.tests:
            effort += sum(budget.effort(suite.process, step.element) for step in test.script)
    require(effort <= spending.chosen.effort <= budget.limit, "the tests exceed the budget")


def check_constraints(test: Test, constraints: Sequence[Constraint]) -> None:
    """Check that a test with a rule's first element has, or lacks, the second as it says."""
    for constraint in constraints:
        if _is_visited(test, constraint.first):
            is_obeyed = _is_visited(test, constraint.second) == constraint.requires
            require(is_obeyed, f"it breaks the rule {constraint}")


def _is_visited(test: Test, element: Element) -> bool:
    return any(visits(hop, element) for hop, _ in test.events)
