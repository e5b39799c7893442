"""The traceability matrix as CSV."""

from collections.abc import Sequence

from ..core.model.process import label
from .csv_table import Row, table
from .narrated_suite import NarratedSuite, summary_of
from .narration.phrases import shortened
from .narration.results import state_of
from .settings import Settings
from .testrail import MAX_CELL

COLUMNS = ("Requirement", "Name", "State", "Process", "Test", "Title", "Result", "Defect", "Text")


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """A row for each test of each requirement, and one for a requirement that has none."""
    narrated = {id(each.suite): each for each in suites}
    rows: list[Row] = []
    for requirement, tests, state in summary_of(suites).matrix if suites else ():
        cells = []
        for suite, test in tests:
            title, remark = narrated[id(suite)].titles[test.id], suite.remarks.get(test.id)
            result = [state_of(suite, test), remark.defect if remark else ""]
            cells.append([label(suite.process), test.reference, title, *result])
        text = shortened(requirement.text, MAX_CELL)
        for own in cells or [[""] * 5]:
            rows.append([requirement.key, requirement.name, state.value, *own, text])
    return table(COLUMNS, rows)


def notes(suites: Sequence[NarratedSuite], settings: Settings) -> list[str]:
    if not suites or summary_of(suites).matrix:
        return []
    return ['the matrix is empty. Link requirements, or give elements a "requirement" property.']
