"""The tables of a Jet database, the format of Microsoft Access and of .eap and .eapx projects.

It reads the numbers and texts of a table, and knows nothing of indexes, queries or linked tables.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import PriopathError
from ..source import Source
from .database import Among, DamagedError, Database, Value, undecoded
from .jet_pages import JET_3, JET_4, Layout, Pages, cut, number

_BOOLEAN, _BYTE, _SHORT, _LONG, _TEXT, _MEMO = 1, 2, 3, 4, 10, 12
_CATALOGUE = 2  # the page that defines the table of tables
# The header is masked by fixed bytes. These lie over its code page and its encryption key.
_CODE_PAGE_MASK, _KEY_MASK = 0x427B, 0x4EBC8AFB
# Compressed text has runs of one byte a letter and of two in turn, with a zero byte after each.
_RUNS = re.compile(rb"([^\0]*)\0?((?:[^\0].)*)\0?", re.S)


class _Column(NamedTuple):
    type: int
    number: int  # its bit in a row's mask
    is_fixed: bool
    place: int  # the offset of a fixed column; for another, its turn among those
    size: int


class _Table(NamedTuple):
    name: str
    page: int
    row_count: int
    usage_map: int
    columns: dict[str, _Column]


@contextmanager
def opened(source: Source) -> Iterator[Database]:
    if number(source.head, 0x3E, 4) != _KEY_MASK:
        raise PriopathError(
            f"{source.path}: the database is encrypted, or its header is damaged. "
            "Transfer the project to a .qea file in Enterprise Architect, or export it as XMI."
        )
    with source.open() as file:
        reader = _Reader(source, Pages(file, JET_4 if source.head[0x14] else JET_3))
        code_page = number(source.head, 0x3C, 2) ^ _CODE_PAGE_MASK
        yield Database(reader.columns, reader.rows, f"cp{code_page}")


class _Reader:
    def __init__(self, source: Source, pages: Pages) -> None:
        self._source = source
        self._pages = pages
        self._starts = {"msysobjects": _CATALOGUE}
        if not {"name", "id", "type"} <= self.columns("msysobjects"):
            raise DamagedError("it has no list of its tables")
        for name, start in list(self.rows("msysobjects", ("name", "id"), Among("type", [1]))):
            if isinstance(name, str) and isinstance(start, int):
                self._starts.setdefault(name.lower(), start & 0xFFFFFF)

    def columns(self, table: str) -> set[str]:
        if table not in self._starts:
            return set()
        return set(_table(self._pages, table, self._starts[table]).columns)

    def rows(self, name: str, columns: Sequence[str], among: Among | None) -> Iterator[list[Value]]:
        table = _table(self._pages, name, self._starts[name])
        wanted = {_folded(value) for value in among.values} if among else set()
        taken: set[int] = set()
        for row in self._stored_rows(table):
            if among is None or _folded(self._value(row, table, among.column, set())) in wanted:
                yield [self._value(row, table, column, taken) for column in columns]

    def _stored_rows(self, table: _Table) -> Iterator[bytes]:
        found, stray = 0, 0
        for page in self._pages.owned(table.usage_map):
            if not self._pages.holds_rows_of(page, table.page):
                stray = page
                continue
            for row in self._pages.rows(page):
                found += 1
                yield row
        if found < table.row_count and stray:
            raise DamagedError(f"page {stray} has lost its rows of {table.name}")
        if found < table.row_count:  # the count alone may be stale, after a crash
            self._warn(f"{table.name} should have {table.row_count} rows, but has {found}")

    def _value(self, row: bytes, table: _Table, name: str, taken: set[int]) -> Value:
        column, layout = table.columns[name], self._pages.layout
        is_set = _is_set(row, column, layout)
        if column.type == _BOOLEAN:
            return int(is_set)
        if not is_set:
            return None
        field = _field(row, column, layout)
        if column.type in (_BYTE, _SHORT, _LONG):
            return int.from_bytes(field[:4], "little", signed=column.type != _BYTE)
        if column.type == _MEMO and field:
            try:
                field = self._pages.memo(field, taken)
            except DamagedError:  # seen in projects that are sound otherwise
                self._warn(f"a text in {table.name}.{name} cannot be read, and was left out")
                return None
        return _text(field, layout)

    def _warn(self, fault: str) -> None:
        message = f"{self._source.path} is damaged: {fault}. Repair it in Enterprise Architect."
        warning = Diagnostic(Code.PROJECT_DAMAGED, "", message)
        if warning not in self._source.warnings:
            self._source.warnings.append(warning)


def _folded(value: Value) -> Value:
    """Jet ignores case when it compares."""
    return value.lower() if isinstance(value, str) else value


def _table(pages: Pages, name: str, page: int) -> _Table:
    """A definition has its indexes, then its columns, then the columns' names."""
    data, layout = pages.definition(page), pages.layout
    count = number(data, layout.column_count, 2)
    start = layout.indexes + number(data, layout.index_count, 4) * layout.index_size
    name_start = start + count * layout.column_size
    columns = {}
    for index in range(count):
        column = _column(cut(data, start + index * layout.column_size, layout.column_size), layout)
        length = number(data, name_start, layout.width)
        column_name = _text(cut(data, name_start + layout.width, length), layout)
        name_start += layout.width + length
        if column.type in (_BOOLEAN, _BYTE, _SHORT, _LONG, _TEXT, _MEMO):
            columns[column_name.lower()] = column
    row_count, usage_map = number(data, layout.row_count, 4), number(data, layout.usage_map, 4)
    return _Table(name, page, row_count, usage_map, columns)


def _column(data: bytes, layout: Layout) -> _Column:
    is_fixed = bool(data[layout.column_flags] & 1)
    return _Column(
        type=data[0],
        number=number(data, layout.column_number, 2),
        is_fixed=is_fixed,
        place=number(data, layout.column_offset if is_fixed else layout.column_number + 2, 2),
        size=number(data, layout.column_offset + 2, 2),
    )


def _is_set(row: bytes, column: _Column, layout: Layout) -> bool:
    """A row ends with a mask: a bit for each column that the table had when it was written."""
    count = number(row, 0, layout.width)
    if column.number >= count:
        return False
    mask = len(row) - (count + 7) // 8
    return bool(number(row, mask + column.number // 8, 1) >> column.number % 8 & 1)


def _field(row: bytes, column: _Column, layout: Layout) -> bytes:
    """Before the mask is the number of variable columns, and before that their offsets."""
    width = layout.width
    if column.is_fixed:
        return cut(row, width + column.place, column.size)
    count_at = len(row) - (number(row, 0, width) + 7) // 8 - width
    count = number(row, count_at, width)
    if column.place >= count:
        return b""
    # Jet 3's offsets are single bytes. Each jump names the column from which 256 more are added.
    jump_count = (len(row) - 1) // 256 if layout is JET_3 else 0
    jumps = cut(row, count_at - jump_count, jump_count)
    first = count_at - jump_count - width
    if (first - count) // 256 < jump_count:
        jumps = jumps[1:]  # the data ends before the last 256 bytes, so this one is padding

    def offset(turn: int) -> int:
        return number(row, first - turn * width, width) + 256 * sum(jump <= turn for jump in jumps)

    start = offset(column.place)
    return cut(row, start, offset(column.place + 1) - start)


def _text(data: bytes, layout: Layout) -> str:
    if layout is JET_3:
        return undecoded(data)
    if not data.startswith(b"\xff\xfe"):
        return data.decode("utf-16-le", "replace")
    return "".join(
        narrow.decode("latin-1") + wide.decode("utf-16-le", "replace")
        for narrow, wide in _RUNS.findall(data, 2)
    )
