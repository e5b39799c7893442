"""The tables of an SQLite database, as in .qea and .qeax projects.

The file is opened as immutable, so SQLite takes no lock and makes no file beside it. It then
ignores a journal too, so this module looks for one. See https://sqlite.org/uri.html.
"""

import itertools
import os
import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import quote

from ...core.diagnostics import Code, Diagnostic
from ...core.errors import PriopathError, TooLargeError
from ..source import MAX_BYTES, Source
from .database import Among, DamagedError, Database, Value, undecoded

_JOURNAL_IN_USE = bytes.fromhex("d9d505f920a163d7")
_LOG_HEADER = 32  # bytes; a write-ahead log that is no longer holds no change
_STEPS_PER_CALL = 10_000


@contextmanager
def opened(source: Source) -> Iterator[Database]:
    _check_journals(source)
    try:
        with closing(_connection(source)) as connection:
            _restrict(connection, source.size)
            yield Database(partial(_columns, connection), partial(_rows, connection))
    except sqlite3.DataError:
        raise TooLargeError(
            f"{source.path}: holds a text of more than {MAX_BYTES // 10**6} MB. Shorten it."
        ) from None
    except (sqlite3.Error, UnicodeDecodeError):  # SQLite's message may quote the damaged bytes
        raise DamagedError("SQLite cannot read its tables") from None


def _check_journals(source: Source) -> None:
    path = os.path.realpath(source.path)
    if _head_of(path + "-journal").startswith(_JOURNAL_IN_USE):
        raise PriopathError(
            f"{source.path}: a change to it is only half written, as the -journal file beside it "
            "shows. Run this again; if that does not help, open and close the project."
        )
    if len(_head_of(path + "-wal")) > _LOG_HEADER:
        message = (
            f"{source.path} is open in another program, and the latest changes, which are in the "
            "-wal file beside it, were not read. Close the project, and run this again."
        )
        source.warnings.append(Diagnostic(Code.PROJECT_OPEN, "", message))


def _head_of(path: str) -> bytes:
    return Source(path).head if os.path.isfile(path) else b""


def _connection(source: Source) -> sqlite3.Connection:
    if source.is_on_disk:
        # An empty host comes first, so that a Windows share is taken as a path.
        path = Path(source.path).absolute().as_posix()
        address = quote(os.fsencode(path if path.startswith("/") else "/" + path), "/:")
        return sqlite3.connect(f"file://{address}?mode=ro&immutable=1", uri=True)
    connection = sqlite3.connect(":memory:")
    data = source.data
    connection.deserialize(data[:18] + b"\1\1" + data[20:])  # in memory there can be no log
    return connection


def _restrict(connection: sqlite3.Connection, size: int) -> None:
    """The measures of https://sqlite.org/security.html for a file from anywhere."""
    connection.text_factory = _text
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_BYTES)
    for setting in ("trusted_schema = OFF", "cell_size_check = ON", "temp_store = MEMORY"):
        connection.execute(f"PRAGMA {setting}")
    connection.set_authorizer(_authorise)
    # Pages that point to one another can make a small table seem endless.
    calls, allowed = itertools.count(), 1000 + 10 * size // _STEPS_PER_CALL
    connection.set_progress_handler(lambda: next(calls) > allowed, _STEPS_PER_CALL)


def _authorise(
    action: int, _table: str | None, _column: str | None, _schema: str | None, view: str | None
) -> int:
    is_reading = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_PRAGMA)
    return sqlite3.SQLITE_OK if is_reading and view is None else sqlite3.SQLITE_DENY


def _text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return undecoded(data)


def _columns(connection: sqlite3.Connection, table: str) -> set[str]:
    """Only what is stored counts: reading a view, virtual table or computed column would run it."""
    query = "SELECT sql FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'"
    definitions = [str(sql) for (sql,) in connection.execute(query, [table])]
    if len(definitions) != 1 or not re.match(r"CREATE\s+TABLE\b", definitions[0], re.I):
        return set()
    described = connection.execute(f"PRAGMA table_xinfo([{table}])")
    return {name.lower() for _, name, *_, is_hidden in described if not is_hidden}


def _rows(
    connection: sqlite3.Connection, table: str, columns: Sequence[str], among: Among | None
) -> Iterator[Sequence[Value]]:
    query = f"SELECT {', '.join(f'[{column}]' for column in columns)} FROM [{table}]"
    queries = [(query, [])] if among is None else _in_batches(connection, query, among)
    for text, values in queries:
        for row in connection.execute(text, values):
            yield [_text(value) if isinstance(value, bytes) else value for value in row]


def _in_batches(
    connection: sqlite3.Connection, query: str, among: Among
) -> Iterator[tuple[str, list[int | str]]]:
    most = min(connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER), 30_000)
    values = sorted(value for value in among.values if str(value).isascii())
    for start in range(0, len(values), most):
        batch = values[start : start + most]
        yield f"{query} WHERE [{among.column}] IN ({', '.join('?' * len(batch))})", batch
