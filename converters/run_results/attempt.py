"""What the rows of one attempt at a manual test say: one row, or one for each step."""

import re
from collections.abc import Sequence

from ...core.model.suite import Failure, Remark, Verdict
from ..rich_text import plain_text
from ..table import cell_text
from .columns import (
    TESTRAIL_ID,
    Column,
    Row,
    is_attempt,
    is_blocked,
    is_untouched,
    statuses_in,
    verdict_of,
)
from .failures import shortened

WORST_FIRST = (Verdict.FAILED, Verdict.NOT_RUN, Verdict.PASSED)
_STEP_NUMBER = re.compile(r"(\d{1,6})(?:[.,]0*)?")


def verdict(rows: Sequence[Row]) -> Verdict:
    """The worst of the test's own statuses and those of its steps."""
    statuses = _counting([row.status for row in rows], first_is_whole=_first_is_whole(rows))
    statuses += _counting(_step_statuses(rows), first_is_whole=False)
    verdicts = [verdict_of(status) or Verdict.NOT_RUN for status in statuses]
    return min(verdicts, key=WORST_FIRST.index)


def was_tried(rows: Sequence[Row]) -> bool:
    return any(map(is_attempt, _all_statuses(rows)))


def has_unmarked_steps(rows: Sequence[Row]) -> bool:
    """Whether it has not run only because some steps lack a status."""
    marked = [status for status in _all_statuses(rows) if not is_untouched(status)]
    return verdict(rows) is Verdict.NOT_RUN and set(map(verdict_of, marked)) == {Verdict.PASSED}


def _counting(cells: list[str], first_is_whole: bool) -> list[str]:
    """A single status, in the last of a test's rows, is that of the whole test."""
    marked = [at for at, cell in enumerate(cells) if cell]
    if marked == [len(cells) - 1] or (marked == [0] and first_is_whole):
        cells = [cells[marked[0]]]
    return [status for cell in cells for status in statuses_in(cell)]


def _first_is_whole(rows: Sequence[Row]) -> bool:
    """Whether a status in the first row alone is the whole test's, and not its first step's."""
    is_exported = any(map(TESTRAIL_ID.fullmatch, rows[0].cells))
    if is_exported or (rows[0].columns[Column.STATUS] and _step_statuses(rows)):
        return True
    return all(map(_is_only_a_note, rows[1:]))


def _is_only_a_note(row: Row) -> bool:
    kinds = (Column.KEY, Column.TITLE, Column.GROUP, Column.SETTING, Column.DATE, Column.MESSAGE)
    about_the_test = {
        at for kind in (*kinds, Column.TESTER, Column.DEFECT) for at in row.columns[kind]
    }
    return all(at in about_the_test for at, cell in enumerate(row.cells) if cell)


def _step_statuses(rows: Sequence[Row]) -> list[str]:
    """A cell for each row, or nothing if the tester gave no step a status of its own."""
    cells = ["\n".join(row.every(Column.STEP_STATUS)) for row in rows]
    is_unused = all(is_untouched(status) for cell in cells for status in statuses_in(cell))
    return [] if is_unused else cells


def _all_statuses(rows: Sequence[Row]) -> list[str]:
    cells = [row.status for row in rows] + _step_statuses(rows)
    return [status for cell in cells for status in statuses_in(cell)]


def stops_short(rows: Sequence[Row], other: Sequence[Row]) -> bool:
    """Whether its rows end before those of another attempt at the same test do."""
    steps, all_steps = ([row.first(Column.STEP) for row in some] for some in (rows, other))
    return all(steps) and len(steps) < len(all_steps) and steps == all_steps[: len(steps)]


def step_numbers(rows: Sequence[Row]) -> tuple[int, ...]:
    """Nothing unless each row has one."""
    found = [_STEP_NUMBER.fullmatch(row.first(Column.STEP)) for row in rows]
    return tuple(int(number[1]) for number in found if number) if all(found) else ()


def remark(rows: Sequence[Row]) -> Remark:
    def listed(column: Column) -> str:
        return shortened(", ".join(dict.fromkeys(c for row in rows for c in row.every(column))))

    found = Remark(tester=listed(Column.TESTER), defect=listed(Column.DEFECT))
    if verdict(rows) is not Verdict.NOT_RUN:
        return found
    if has_unmarked_steps(rows):
        return found._replace(reason="Some of its steps have no status.")
    blocked = [row for row in rows if any(map(is_blocked, _all_statuses([row])))]
    comments = [comment for row in (*blocked, *rows) for comment in row.comments]
    return found._replace(blocked=bool(blocked), reason=_message(comments))


def failure(rows: Sequence[Row]) -> Failure:
    """The first step that failed, with what was noted beside it."""
    own = _step_statuses(rows)
    cells = own or [row.status for row in rows]
    marked = [at for at, cell in enumerate(cells) if cell]
    steps = []
    if own or len(rows) == 1 or marked not in ([0], [len(rows) - 1]):
        for row, cell in zip(rows, cells, strict=True):
            steps += [(row, status) for status in statuses_in(cell)]
    for position, (row, status) in enumerate(steps, 1):
        if verdict_of(status) is Verdict.FAILED:
            of_test = rows[0].every(Column.MESSAGE) if own else []
            message = _message(row.comments + of_test)
            return _at_step(row, position if len(steps) > 1 else 0, message)
    return Failure(message=_message([comment for row in rows for comment in row.comments]))


def _at_step(row: Row, position: int, message: str) -> Failure:
    step = row.first(Column.STEP)
    if number := _STEP_NUMBER.fullmatch(step):
        return Failure("", message, int(number[1]))
    # A cell of several lines may well hold all the steps.
    return Failure("" if position or "\n" in step else shortened(step), message, position)


def _message(comments: Sequence[str]) -> str:
    text = comments[0] if comments else ""
    if text.startswith("<p>"):  # TestRail's editor writes HTML
        text = cell_text(plain_text(text))
    return shortened(text)
