"""What the two kinds of database that hold projects have in common."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

Value = int | float | str | None
Key = int | str


class Among(NamedTuple):
    """Chooses the rows in which a column has one of some values."""

    column: str
    values: Collection[Key]


class Database(NamedTuple):
    """The names of tables and columns are in lower case.

    Text whose encoding the database does not know comes as `undecoded` gives it.
    """

    columns: Callable[[str], Collection[str]]  # of a table; none if there is no such table
    rows: Callable[[str, Sequence[str], Among | None], Iterator[Sequence[Value]]]
    code_page: str = ""  # what the file says of that text


class DamagedError(Exception):
    """The file contradicts its own format. The message says where."""


def undecoded(data: bytes) -> str:
    """Text whose encoding is not known yet. Its ASCII can be read, and its other bytes are kept."""
    return data.decode("ascii", "surrogateescape")


def bytes_of(text: str) -> bytes:
    """The bytes of an `undecoded` text. Nothing for a text that needs no decoding."""
    return text.encode("ascii", "surrogateescape") if re.search("[\udc80-\udcff]", text) else b""
