"""The results of manual tests: a table as a test manager exports a run, or as a tester types it.

A test may have several rows: one for each of its steps, or for each time that it was done.
"""

import html
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import ForeignFileError
from ...core.model.process import one_line
from ...core.model.suite import Failure, Verdict
from ...core.results import Result
from ..table import Table, Wanted, cell_text, find_table, numbered_rows
from .columns import TEST_ID, Column, Row, positions, verdict_of
from .dates import day_orders, latest
from .failures import shortened

_UNWRITTEN_HEADER = ["id", "status", "comment"]
_TESTRAIL_ID = re.compile(r"T\d+")
_WORST_FIRST = (Verdict.FAILED, Verdict.NOT_RUN, Verdict.PASSED)


class _Case(NamedTuple):
    """What the rows of one test have in common."""

    name: str  # it ends with the test's id, if the rows have one
    group: str
    setting: str  # such as the browser. A test must pass in each


def read_manual(
    data: bytes, path: str, encoding: str
) -> tuple[list[Result], tuple[Diagnostic, ...]] | None:
    """None if the file holds no table with statuses."""
    heading = rf"status|result|outcome|verdict|ergebnis|{TEST_ID.pattern}"
    table = find_table(data, path, Wanted(heading, _begins_table, max_lines=2000), encoding)
    if table is None:
        return None
    rows = _rows(table, path)
    cases = _cases(rows)
    if not any(map(_id_in, rows)):
        raise ForeignFileError(
            f"{path}: no row holds the id of a test, such as t09d75bc. "
            'From TestRail, export the column "References" too; from Xray, "Summary".'
        )
    warnings = list(_unknown_statuses(rows, path))
    orders = day_orders(list({row.first(Column.DATE) for row in rows} - {""}))
    results, begun = [], []
    for case, own in cases.items():
        if not (_id_in(own[0]) or any(map(_status, own))):
            continue  # a heading or a total
        attempts = _current(_attempts(own), orders)
        verdicts = [_verdict(attempt) for attempt in attempts]
        verdict = min(verdicts, key=_WORST_FIRST.index)
        counting = attempts[verdicts.index(verdict)]
        if Verdict.PASSED in verdicts and verdict is not Verdict.PASSED:
            warnings.append(_conflict(attempts[verdicts.index(Verdict.PASSED)], counting, path))
        if verdict is Verdict.PASSED and _may_be_only_begun(counting):
            begun.append(counting[0].number)
        reported = _failure(counting) if verdict is Verdict.FAILED else Failure()
        results.append(Result(case.name, case.group, verdict, path, failure=reported))
    if begun:
        warnings.append(_only_begun(begun, path))
    return results, tuple(warnings)


def _begins_table(cells: list[str]) -> bool:
    columns = positions(cells)
    has_status = columns[Column.STATUS] or columns[Column.STEP_STATUS]
    return len(cells) > 1 and bool(has_status or _is_first_result(cells))


def _is_first_result(cells: list[str]) -> bool:
    """Of a list that was typed without a header."""
    return bool(TEST_ID.fullmatch(cell_text(cells[0])))


def _rows(table: Table, path: str) -> list[Row]:
    header, numbered = table.header, numbered_rows(table, path)
    if _is_first_result(header):
        header, numbered = _UNWRITTEN_HEADER, chain([(len(table.title) + 1, header)], numbered)
    columns, rows = positions(header), []
    for number, cells in numbered:
        if any(texts := [cell_text(cell) for cell in cells]):
            rows.append(Row(number, texts + [""] * (len(header) - len(texts)), columns))

    def count_known(at: int) -> int:
        return sum(verdict_of(row.cells[at]) is not None for row in rows)

    # Jira's own "Status" is that of the issue, so of several the one with verdicts is meant.
    columns[Column.STATUS] = sorted(columns[Column.STATUS], key=lambda at: -count_known(at))[:1]
    return rows


def _id_in(row: Row) -> str:
    """A comment may well name another test, so only a name is searched, and else a whole cell."""
    remarks = _remarks(row)
    whole = [cell for cell in row.cells if TEST_ID.fullmatch(cell) and cell not in remarks]
    for text in [*row.every(Column.NAME), *whole]:
        if ids := [found for found in TEST_ID.findall(text) if not _TESTRAIL_ID.fullmatch(found)]:
            return str(ids[-1]).lower()
    return ""


def _cases(rows: Sequence[Row]) -> dict[_Case, list[Row]]:
    """A row that names no test of its own goes on with the one above it."""
    cases: dict[_Case, list[Row]] = {}
    current: list[Row] = []
    above: set[str] = set()
    for row in rows:
        names, test_id = row.every(Column.NAME), _id_in(row)
        group, setting = row.first(Column.GROUP), row.first(Column.SETTING)
        naming = {*names, test_id, group, setting} - {""}
        if not naming <= above:
            title = one_line(max(names, key=len, default=""))
            name = title if test_id in title[-10:].lower() else f"{title} {test_id}".strip()
            current, above = cases.setdefault(_Case(name, group, setting), []), naming
        current.append(row)
    return cases


def _attempts(rows: list[Row]) -> list[list[Row]]:
    """The rows of each time that the test was done. Those of its steps stay together."""
    attempts = [[rows[0]]]
    for row in rows[1:]:
        if not _is_later_step(row, attempts[-1][0]):
            attempts.append([])
        attempts[-1].append(row)
    return attempts


def _is_later_step(row: Row, first: Row) -> bool:
    def is_same(column: Column) -> bool:
        return row.every(column) == first.every(column)

    if not row.first(Column.STATUS):
        return True
    if row.first(Column.STEP):
        return not is_same(Column.STEP)
    return bool(row.first(Column.STEP_STATUS)) and is_same(Column.STATUS) and is_same(Column.DATE)


def _current(attempts: list[list[Row]], orders: Sequence[bool]) -> list[list[Row]]:
    """The latest attempt, or all that may be the latest. One with no status is just a remark."""
    marked = [rows for rows in attempts if any(map(_status, rows))] or attempts
    if len(marked) == 1:
        return marked
    return [marked[at] for at in latest([rows[0].first(Column.DATE) for rows in marked], orders)]


def _status(row: Row) -> str:
    return row.first(Column.STATUS if row.columns[Column.STATUS] else Column.STEP_STATUS)


def _is_marked_once(rows: Sequence[Row]) -> bool:
    """A single status, in the first or the last of a test's rows, is that of the whole test."""
    marked = [row for row in rows if row.first(Column.STATUS)]
    return marked in ([rows[0]], [rows[-1]])


def _may_be_only_begun(rows: Sequence[Row]) -> bool:
    """Only its first step is marked. In TestRail's own export, that is the test's status."""
    is_exported = any(map(_TESTRAIL_ID.fullmatch, rows[0].cells))
    has_steps = len(rows) > 1 and all(row.first(Column.STEP) for row in rows)
    is_unmarked = not any(_status(row) or row.first(Column.STEP_STATUS) for row in rows[1:])
    return has_steps and is_unmarked and not is_exported


def _verdict(rows: Sequence[Row]) -> Verdict:
    counting = [row for row in rows if _status(row)] if _is_marked_once(rows) else rows
    verdicts = [verdict for row in counting for verdict in _listed_verdicts(_status(row))]
    return min((verdict or Verdict.NOT_RUN for verdict in verdicts), key=_WORST_FIRST.index)


def _listed_verdicts(cell: str) -> list[Verdict | None]:
    """TestRail may put the statuses of all steps into one cell."""
    statuses = re.split(r"\s+\d+\.\s|\n", re.sub(r"^1\.\s", "", cell))
    return [verdict_of(status) for status in statuses]


def _failure(rows: Sequence[Row]) -> Failure:
    """The first step that failed, with what was noted beside it."""
    has_own = any(row.first(Column.STEP_STATUS) for row in rows)
    steps = []
    if has_own or not _is_marked_once(rows) or len(rows) == 1:
        for row in rows:
            status = row.first(Column.STEP_STATUS if has_own else Column.STATUS)
            steps += [(row, verdict) for verdict in _listed_verdicts(status)]
    for position, (row, verdict) in enumerate(steps, 1):
        if verdict is Verdict.FAILED:
            of_test = rows[0].every(Column.MESSAGE) if has_own else []
            message = _message(_remarks(row) + of_test)
            return _at_step(row, position if len(steps) > 1 else 0, message)
    return Failure(message=_message([remark for row in rows for remark in _remarks(row)]))


def _at_step(row: Row, position: int, message: str) -> Failure:
    step = row.first(Column.STEP)
    if number := re.fullmatch(r"(\d{1,6})(?:[.,]0*)?", step):
        return Failure("", message, int(number[1]))
    # A cell of several lines may well hold all the steps.
    return Failure("" if position or "\n" in step else shortened(step), message, position)


def _remarks(row: Row) -> list[str]:
    return row.every(Column.STEP_MESSAGE) + row.every(Column.MESSAGE)


def _message(remarks: Sequence[str]) -> str:
    text = remarks[0] if remarks else ""
    if text.startswith("<p>"):  # TestRail's editor writes HTML
        text = re.sub(r"<[^<>]*>", "", re.sub(r"</p>\s*|<br ?/?>", "\n", text))
        text = cell_text(html.unescape(text))
    return shortened(text)


def _unknown_statuses(rows: Sequence[Row], path: str) -> Iterator[Diagnostic]:
    numbers: dict[str, list[int]] = {}
    for row in rows:
        if (status := _status(row)) and None in _listed_verdicts(status):
            numbers.setdefault(one_line(status)[:40], []).append(row.number)
    for status, own in numbers.items():
        message = (
            f'{path}, {_where(own)}: the status "{status}" is unknown, and counts as not run. '
            "Use passed, failed or not run."
        )
        yield Diagnostic(Code.UNKNOWN_STATUS, "", message)


def _only_begun(numbers: Sequence[int], path: str) -> Diagnostic:
    message = (
        f"{path}, {_where(numbers)}: only the test's first step has a status, and the whole test "
        "counts as passed. Give each step a status, or only the last one."
    )
    return Diagnostic(Code.UNMARKED_STEPS, "", message)


def _where(numbers: Sequence[int]) -> str:
    first, *more = numbers
    return f"row {first} and {len(more):,} more" if more else f"row {first}"


def _conflict(passed: Sequence[Row], counting: Sequence[Row], path: str) -> Diagnostic:
    message = (
        f"{path}, row {passed[0].number}: disagrees with row {counting[0].number}, which counts, "
        "as no date tells which is the later. Delete the old row."
    )
    return Diagnostic(Code.CONFLICTING_ROWS, "", message)
