"""What priopath has written into a folder, so that a later run can tell what it may replace.

The record is a text file with a line for each fact, which git can merge. A line that cannot be
read, such as a conflict marker, is passed over.
"""

import hashlib
import os
import re
from codecs import BOM_UTF8
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from ...converters import read
from ...converters.json_model import read_suites
from ...core.errors import PriopathError
from ...core.keep.pairing import is_version_of
from ...core.model.process import Process
from ...exporters.settings import SIGNATURE

NAME = ".priopath"
HEADING = f"# {SIGNATURE}, to notice edits to its files. Commit it with them."


class Record:
    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        self.folder = folder
        self._digests: dict[str, set[str]] = {}  # by a file's path in the folder
        self._sources: dict[str, set[str]] = {}  # by a stem: what its files were made from
        text = ""
        with suppress(OSError):
            text = self.path.read_text("utf-8", "replace")
        for kind, key, value in re.findall(r"^(file|from)\t(.+)\t(.+)$", text, re.MULTILINE):
            (self._digests if kind == "file" else self._sources).setdefault(key, set()).add(value)

    def has(self, path: Path) -> bool:
        return self._name(path) in self._digests

    def is_edited(self, path: Path, content: bytes) -> bool:
        """False for a file that is not on record, as nothing is known of it."""
        return self.has(path) and digest(content) not in self._digests[self._name(path)]

    def note(self, path: Path, content: bytes) -> None:
        self._digests[self._name(path)] = {digest(content)}

    def note_stem(self, stem: str, sources: Iterable[str]) -> None:
        self._sources[stem] = self._relative(sources)

    def stems_of(self, sources: Iterable[str]) -> list[str]:
        """The stems that were last written from one of these files."""
        own = self._relative(sources)
        return sorted(stem for stem, known in self._sources.items() if own & known)

    def is_anothers(self, stem: str, own: Collection[str], processes: Sequence[Process]) -> bool:
        """Whether a stem's files are those of another model, which is still there.

        `own` are the files from which they would be made now, and `processes` what these hold.
        """
        known = self._sources.get(stem) or self._sources_in_suite(stem)
        if known & self._relative(own):
            return False
        others = [self.folder.resolve() / source for source in sorted(known)]
        others = [path for path in others if os.path.isfile(path)]
        for path in others:
            with suppress(PriopathError):
                if any(is_version_of(old, new) for old in read(path) for new in processes):
                    return False
        return bool(others)

    def _sources_in_suite(self, stem: str) -> set[str]:
        """Release 0.1 kept no record, but its suites name their models."""
        with suppress(PriopathError):
            suites = read_suites(str(self.folder / f"{stem}.json"))
            if suites and suites[0].verdicts is None and not stem.endswith(".coverage"):
                return self._relative(suite.process.source for suite in suites)
        return set()

    def content(self, written: Collection[Path]) -> bytes:
        """Without the files that are gone, unless they are about to be `written`."""
        coming = set(map(self._name, written))
        lines = [
            f"from\t{stem}\t{source}" for stem, known in self._sources.items() for source in known
        ]
        for name, digests in self._digests.items():
            if name in coming or os.path.lexists(self.folder / name):
                lines += [f"file\t{name}\t{known}" for known in digests]
        return "\n".join([HEADING, *sorted(lines), ""]).encode("utf-8", "replace")

    def _name(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _relative(self, sources: Iterable[str]) -> set[str]:
        """As seen from the folder, so that neither the checkout's place nor the cwd matters."""
        found = set()
        for source in filter(os.path.isfile, sources):
            path = os.path.realpath(source)
            with suppress(ValueError):  # on Windows, it may lie on another drive
                path = os.path.relpath(path, os.path.realpath(self.folder))
            found.add(Path(path).as_posix())
        return found


def digest(content: bytes) -> str:
    """The same whatever line endings git gives a file, and with or without a byte-order mark."""
    return hashlib.sha256(content.removeprefix(BOM_UTF8).replace(b"\r", b"")).hexdigest()[:16]
