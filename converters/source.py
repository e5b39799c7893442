"""Open a user's model, sheet, rules or results, within bounds on their size."""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, TypeVar

from ..core.diagnostics import Diagnostic
from ..core.errors import PriopathError, TooLargeError
from .encodings import EncodingError, decode, encoding_of
from .git import refuse_pointer
from .xml import Element, parse_xml

MAX_BYTES = 100_000_000  # of a model, also once unpacked
HEAD_BYTES = 4096
T = TypeVar("T")


def real_path(path: str | Path) -> Path:
    """Where a file lies, whatever links lead there. Unlike `Path.resolve`, it survives a loop."""
    return Path(os.path.realpath(path))


def relative_path(path: str | os.PathLike[str]) -> str:
    """Return a path as outputs give it: from the working directory, with forward slashes.

    Two checkouts then write the same bytes. A path on another drive stays as it is.
    """
    name = os.fspath(path)
    try:
        relative = os.path.relpath(name)
        if os.path.realpath(relative) != os.path.realpath(name):  # ".." after a symbolic link
            relative = os.path.relpath(os.path.realpath(name))
        elif relative.startswith(os.pardir):  # a link may lead back into the working directory
            folder, file = os.path.split(name)
            direct = os.path.relpath(os.path.join(os.path.realpath(folder), file))
            relative = min(relative, direct, key=len)
    except (ValueError, OSError):
        return name
    return Path(relative).as_posix()


class Source:
    """A file, read and parsed only as far as a reader asks.

    `head` and `open` work on a file of any size. All else needs it whole, and is bounded.
    """

    def __init__(
        self, path: str, content: bytes | None = None, keep_spaces: bool = False, encoding: str = ""
    ) -> None:
        """`content` stands in for the file's own, as an entry does for its archive."""
        if content is None and not os.path.isfile(path):
            content = read_bytes(path)  # a pipe can be read only once
        self.path = path
        self.encoding = encoding  # what the user says of text that is not Unicode
        self.is_on_disk = content is None
        self.warnings: list[Diagnostic] = []  # what parsing has repaired so far
        self._content = content
        self._keep_spaces = keep_spaces

    @contextmanager
    def open(self) -> Iterator[BinaryIO]:
        with _opened(self.path) if self._content is None else io.BytesIO(self._content) as file:
            yield file

    @cached_property
    def head(self) -> bytes:
        with self.open() as file:
            return file.read(HEAD_BYTES)

    @property
    def size(self) -> int:
        with self.open() as file:
            return file.seek(0, os.SEEK_END)

    @property
    def data(self) -> bytes:
        """Not cached, so that its memory is free again once it is decoded."""
        return read_bytes(self.path) if self._content is None else self._content

    def entries(self, endings: tuple[str, ...]) -> dict[str, bytes] | None:
        """None if it is no ZIP archive."""
        return unzip(self.data, self.path, endings) if is_zip(self.head) else None

    @property
    def entry_names(self) -> list[str]:
        """Empty if it is no ZIP archive."""
        if not is_zip(self.head):
            return []
        with _archive(self.data, self.path) as archive:
            return archive.namelist()

    @cached_property
    def text(self) -> str:
        data = self.data
        return decode(data, self.path, encoding_of(data, self.encoding))

    def begins_with(self, character: str) -> bool:
        """Any file can be asked, whatever its encoding."""
        return self._start.startswith(character)

    @cached_property
    def _start(self) -> str:
        start = self.data[:40_000]
        return start.decode(encoding_of(start, ""), "replace").lstrip("\ufeff").lstrip()

    @cached_property
    def xml(self) -> Element | None:
        """None if it does not begin as XML does. Broken XML is an error."""
        if not self.begins_with("<"):
            return None
        root, repairs = parse_xml(self.text, self.path, self._keep_spaces)
        self.warnings += repairs
        return root


def read_if_wanted(source: Source, read: Callable[[Source], T]) -> T:
    """Read a source, and blame its encoding only if nothing else is wrong with it.

    A picture or a letter is to be told that it is no model, and not to be saved as UTF-8.
    """
    try:
        return read(source)
    except EncodingError as error:
        if error.legible:
            read(Source(source.path, error.legible))
        raise


@contextmanager
def _opened(path: str) -> Iterator[BinaryIO]:
    try:
        with Path(path).open("rb") as file:
            yield file
    except FileNotFoundError:
        raise PriopathError(f"{path}: no such file. Check the path.") from None
    except OSError as error:
        raise PriopathError(
            f"{path}: cannot be read ({error.strerror}). Name a readable file."
        ) from None


def read_bytes(path: str, limit: int = MAX_BYTES, may_be_empty: bool = False) -> bytes:
    with _opened(path) as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise TooLargeError(f"{path}: larger than {limit // 10**6} MB. Export a smaller part.")
    refuse_pointer(data, path)
    if not may_be_empty and not data.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe"):
        raise PriopathError(f"{path}: the file is empty. Save or export it again.")
    return data


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unzip(
    data: bytes, path: str, endings: tuple[str, ...], limit: int = MAX_BYTES
) -> dict[str, bytes]:
    """The entries with one of the endings. The sizes that a ZIP states are not trusted."""
    entries = {}
    left = limit
    with _archive(data, path) as archive:
        for info in archive.infolist():
            # Only these two methods can be unpacked a bounded piece at a time.
            is_plain = info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if is_plain and info.filename.lower().endswith(endings):
                with archive.open(info) as entry:
                    entries[info.filename] = entry.read(left + 1)
                left -= len(entries[info.filename])
            if left < 0:
                raise TooLargeError(
                    f"{path}: unpacks to more than {limit // 10**6} MB. Export a smaller part."
                )
    return entries


@contextmanager
def _archive(data: bytes, path: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise PriopathError(f"{path}: the archive is damaged or locked. Save it again.") from None
