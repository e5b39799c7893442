"""The results of manual tests: a table as a test manager exports a run, or as a tester types it.

A test may have several rows: one for each of its steps, or for each time that it was done.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import ForeignFileError
from ...core.model.process import one_line
from ...core.model.suite import Failure, Verdict
from ...core.results import Result
from ...core.results.attempts import retried
from ..table import find_tables, place_of
from . import attempt
from .columns import REFERENCE, TESTRAIL_ID, Column, Row, statuses_in, verdict_of
from .dates import day_orders, latest, readings
from .layout import WANTED, View, views


class _Case(NamedTuple):
    """What the rows of one test have in common."""

    name: str  # it ends with the test's reference, if the rows have one
    group: str
    setting: str  # such as the browser. A failure in any of them counts


def read_manual(
    data: bytes, path: str, encoding: str
) -> tuple[list[Result], tuple[Diagnostic, ...]] | None:
    """None if the file holds no table with statuses."""
    tables = find_tables(data, path, WANTED, encoding)
    found = [(table, view) for table in tables for view in views(table, path)]
    if not found:
        return None
    has_ids = [any(map(_references, view.rows)) for _, view in found]
    if not any(has_ids):
        raise ForeignFileError(
            f"{path}: no row holds the id of a test, such as t09d75bc. "
            'From TestRail, export the column "References" too; from Xray, "Summary".'
        )
    results: list[Result] = []
    warnings: list[Diagnostic] = []
    for (table, view), is_ours in zip(found, has_ids, strict=True):
        own, faults = _results(view, table.tab, path, place_of(table, path))
        if is_ours and view.can_pass:
            results += own
            warnings += faults
        else:  # a row that names nothing is a legend or a count
            results += [each for each in own if each.verdict is Verdict.FAILED and each.name]
    return list(dict.fromkeys(results)), tuple(dict.fromkeys(warnings))


def _results(view: View, tab: str, path: str, place: str) -> tuple[list[Result], list[Diagnostic]]:
    """A result for each test in each environment. A tab or a column of statuses is one."""
    warnings = list(_unknown_statuses(view.rows, place))
    orders = day_orders(list({row.first(Column.DATE) for row in view.rows} - {""}))
    results, unmarked = [], []
    for case, rows in _cases(view.rows).items():
        if not (_references(rows[0]) or any(map(_is_marked, rows))):
            continue  # a heading or a total
        attempts = _attempts(rows)
        current = _current(attempts, orders)
        verdicts = [attempt.verdict(each) for each in current]
        verdict = min(verdicts, key=attempt.WORST_FIRST.index)
        counting = current[verdicts.index(verdict)]
        if Verdict.PASSED in verdicts and verdict is not Verdict.PASSED:
            warnings.append(_conflict(current[verdicts.index(Verdict.PASSED)], counting, place))
        if attempt.has_unmarked_steps(counting):
            unmarked.append(counting[0].number)
        result = _result(case, counting, path)
        if verdict is Verdict.PASSED and any(attempt.stops_short(counting, a) for a in attempts):
            result = result._replace(verdict=Verdict.NOT_RUN)
            unmarked.append(counting[0].number)
        for earlier in attempts:
            if earlier is not counting:
                result = retried(result, _result(case, earlier, path))
        dates = [readings(_date(each), orders) for each in current]
        moments = tuple(map(max, zip(*dates, strict=False)))  # none if one of them has none
        environment = f"{case.setting or tab}\n{view.heading}".casefold()
        result = result._replace(environment=environment, moments=moments)
        results.append(result._replace(was_tried=attempt.was_tried(rows)))
    if unmarked:
        warnings.append(_unmarked_steps(unmarked, place))
    return results, warnings


def _result(case: _Case, rows: Sequence[Row], path: str) -> Result:
    verdict = attempt.verdict(rows)
    return Result(
        case.name,
        case.group,
        verdict,
        path,
        failure=attempt.failure(rows) if verdict is Verdict.FAILED else Failure(),
        numbers=attempt.step_numbers(rows),
        remark=attempt.remark(rows),
    )


def _references(row: Row) -> list[str]:
    """Each way in which a row refers to its test, as one cell may lack the revision.

    A comment may well name another test, so only keys and titles are searched, and whole cells.
    """
    about_others = [*row.comments, *row.every(Column.DEFECT)]
    whole = [cell for cell in row.cells if REFERENCE.fullmatch(cell) and cell not in about_others]
    found: list[str] = []
    for text in [*row.every(Column.KEY), *row.every(Column.TITLE), *whole]:
        ours = [each for each in REFERENCE.findall(text) if not TESTRAIL_ID.fullmatch(each)]
        found += [each.lower() for each in reversed(ours)]
    return [each for each in dict.fromkeys(found) if each[:8] == found[0][:8]]


def _cases(rows: Sequence[Row]) -> dict[_Case, list[Row]]:
    """A row that names no test of its own goes on with the one above it."""
    cases: dict[_Case, list[Row]] = {}
    current: list[Row] = []
    above: set[str] = set()
    case = _Case("", "", "")
    for row in rows:
        names, references = row.every(Column.KEY) + row.every(Column.TITLE), _references(row)
        group, settings = row.first(Column.GROUP), row.every(Column.SETTING)
        naming = {*names, *references, group, *settings} - {""}
        if not cases or not naming <= above:
            name = _name(row, references)
            if not (names or references or group):  # the same test in another environment
                name, group = case.name, case.group
                naming |= above - {*case.setting.split("\n")}
            case = _Case(name, group, "\n".join(settings))
            current, above = cases.setdefault(case, []), naming
        current.append(row)
    return cases


def _name(row: Row, references: Sequence[str]) -> str:
    title = one_line(max(row.every(Column.TITLE), key=len, default=""))
    if not references:
        return title or one_line(row.first(Column.KEY))
    if [found.lower() for found in REFERENCE.findall(title)] == references:
        return title
    return f"{title} ({', '.join(references)})" if title else ", ".join(references)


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


def _is_marked(row: Row) -> bool:
    return bool(row.status or row.first(Column.STEP_STATUS))


def _date(rows: Sequence[Row]) -> str:
    return next((date for row in rows if (date := row.first(Column.DATE))), "")


def _current(attempts: list[list[Row]], orders: Sequence[bool]) -> list[list[Row]]:
    """The latest attempt, or all that may be the latest. One with no status is just a remark."""
    marked = [rows for rows in attempts if any(map(_is_marked, rows))] or attempts
    if len(marked) == 1:
        return marked
    return [marked[at] for at in latest(list(map(_date, marked)), orders)]


def _unknown_statuses(rows: Sequence[Row], path: str) -> Iterator[Diagnostic]:
    numbers: dict[str, list[int]] = {}
    for row in rows:
        for status in dict.fromkeys([row.status, *row.every(Column.STEP_STATUS)]):
            if status and not all(map(verdict_of, statuses_in(status))):
                numbers.setdefault(one_line(status)[:40], []).append(row.number)
    for status, own in numbers.items():
        message = (
            f'{path}, {_where(own)}: the status "{status}" is unknown, and counts as not run. '
            "Use passed, failed or not run."
        )
        yield Diagnostic(Code.UNKNOWN_STATUS, "", message)


def _unmarked_steps(numbers: Sequence[int], path: str) -> Diagnostic:
    message = (
        f"{path}, {_where(numbers)}: some of the test's steps have no status, so it "
        "counts as not run. Give each step a status, or only the last one."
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
