"""The traceability matrix, as the report, the index and the status page show it."""

from collections import Counter
from collections.abc import Sequence

from ...core.model.suite import Suite
from ...core.model.traces import keys_in
from ...core.results import MatrixRow, RequirementState, RunSummary
from ..narration.summary import counted


def rows_of(run: RunSummary, suite: Suite | None = None) -> list[MatrixRow]:
    """Those of a run, or of one `suite` in it, the greatest risk first.

    A row always has the tests of the whole run, as a pass here says nothing of another process.
    """
    rows = list(run.matrix)
    if suite:
        keys = keys_in(suite.process) | {each.key for each in suite.process.product_requirements}
        rows = [row for row in rows if row.requirement.key in keys]
    return sorted(rows, key=lambda row: list(RequirementState).index(row.state))


def states_text(rows: Sequence[MatrixRow]) -> str:
    """Such as "3 requirements: 1 failed, 2 passed"."""
    counts = Counter(row.state for row in rows)
    words = {RequirementState.NO_TEST: "with no test", RequirementState.HAS_TESTS: "with tests"}
    states = [f"{counts[s]:,} {words.get(s, s)}" for s in RequirementState if counts[s]]
    return f"{counted(len(rows), 'requirement')}: {', '.join(states)}"
