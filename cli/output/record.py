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
from functools import cache
from pathlib import Path

from ...converters import read
from ...converters.json_model import read_suites
from ...core.errors import PriopathError
from ...core.keep.pairing import is_version_of
from ...core.model.priorities import flow_priorities
from ...core.model.process import Process
from ...core.model.suite import Retired, Suite
from ...exporters.settings import SIGNATURE

NAME = ".priopath"
HEADING = f"# {SIGNATURE}, to notice edits to its files. Commit it with them."


class Record:
    def __init__(self, folder: Path) -> None:
        self.path = folder / NAME
        self.folder = folder
        self._real_folder = os.path.realpath(folder)
        # Each is asked for several times a run, for every file.
        self._name = cache(self._name_of)
        self._seen_from_here = cache(self._path_from_folder)
        self._digests: dict[str, set[str]] = {}  # by a file's path in the folder
        self._sources: dict[str, set[str]] = {}  # by a stem: what its files were made from
        self._states: dict[str, set[str]] = {}  # by a stem: the `state_of` each suite that it shows
        self._retired: dict[str, set[str]] = {}  # by a test's id: its revision and fingerprint
        self._facts = {
            "file": self._digests,
            "from": self._sources,
            "shows": self._states,
            "retired": self._retired,
        }
        text = ""
        with suppress(OSError):
            text = self.path.read_text("utf-8", "replace")
        for kind, key, value in re.findall(rf"(?m)^({'|'.join(self._facts)})\t(.+)\t(.+)$", text):
            self._facts[kind].setdefault(key, set()).add(value)

    @property
    def has_files(self) -> bool:
        return bool(self._digests)

    def has(self, path: Path) -> bool:
        return self._name(path) in self._digests

    def is_edited(self, path: Path, content: bytes) -> bool:
        """False for a file that is not on record, as nothing is known of it."""
        return self.has(path) and digest(content) not in self._digests[self._name(path)]

    def note(self, path: Path, *digests: str) -> None:
        """Note what a file holds. While it is being replaced, that is one of two contents."""
        self._digests[self._name(path)] = set(digests)

    def note_stem(self, stem: str, sources: Iterable[str]) -> None:
        self._sources[stem] = self._relative(sources)

    def note_states(self, stem: str, suites: Iterable[Suite]) -> None:
        self._states[stem] = set(map(state_of, suites))

    def note_retired(self, tests: Iterable[Retired]) -> None:
        """Note the tests of a suite that leaves the folder, in case its model comes back."""
        for test in tests:
            self._retired[test.id] = {f"{test.revision} {test.fingerprint}"}

    def retired(self) -> list[Retired]:
        found = []
        for name, values in self._retired.items():
            for revision, fingerprint in re.findall(r"(\d+) (\w+)", "\n".join(values)):
                found.append(Retired(name, int(revision), fingerprint))
        return found

    def forget(self, stem: str) -> None:
        self._sources.pop(stem, None)
        self._states.pop(stem, None)

    def stems(self) -> list[str]:
        return sorted(self._sources)

    def states_of(self, stem: str) -> set[str]:
        return self._states.get(stem, set())

    def sources_of(self, stem: str) -> list[Path]:
        """The real paths of the files from which a stem's files were made."""
        folder = self._real_folder
        sources = sorted(self._sources.get(stem, ()))
        return [Path(os.path.normpath(os.path.join(folder, source))) for source in sources]

    def stems_of(self, sources: Iterable[str]) -> list[str]:
        """The stems that were last written from one of these files."""
        own = self._relative(sources)
        return sorted(stem for stem, known in self._sources.items() if not own.isdisjoint(known))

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

    def content(self, written: Collection[Path], removed: Collection[Path] = ()) -> bytes:
        """The record as it will be once some files have been written, and others removed."""
        present = {name for name in self._digests if os.path.lexists(self.folder / name)}
        present = present.difference(map(self._name, removed)).union(map(self._name, written))
        lines = []
        for kind, facts in self._facts.items():
            for key, values in facts.items():
                if kind != "file" or key in present:
                    lines += [f"{kind}\t{key}\t{value}" for value in values]
        return "\n".join([HEADING, *sorted(lines), ""]).encode("utf-8", "replace")

    def _name_of(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _relative(self, sources: Iterable[str]) -> set[str]:
        return {self._seen_from_here(source) for source in sources if os.path.isfile(source)}

    def _path_from_folder(self, source: str) -> str:
        """So that neither the checkout's place nor the cwd matters."""
        path = os.path.realpath(source)
        with suppress(ValueError):  # on Windows, it may lie on another drive
            path = os.path.relpath(path, self._real_folder)
        return Path(path).as_posix()


def state_of(suite: Suite) -> str:
    """A hash of what results and summaries of a suite rest on: its tests and its required paths.

    A budget's tests are not the full suite's, and outlast them. So its state begins with that of
    its model, which is all that a run without a budget looks at.
    """
    tests = sorted(test.reference for test in suite.tests)
    paths = sorted(f"{path.priority} {path.node} {path.edges}" for path in suite.requirements)
    own = digest("\n".join([*tests, *paths]).encode("utf-8", "replace"))
    return f"{model_state(suite)}/{own}" if suite.spending else own


def model_state(suite: Suite) -> str:
    """A hash of the nodes, flows and priorities of a suite's process."""
    process, priority = suite.process, flow_priorities(suite.process)
    nodes = [(node.id, node.name, node.kind) for node in process.nodes]
    flows = [(f.id, f.source, f.target, f.name, f.guard, priority[f.id]) for f in process.flows]
    return digest(repr((nodes, flows)).encode("utf-8", "replace"))


def digest(content: bytes) -> str:
    """The same whatever line endings git gives a file, and with or without a byte-order mark."""
    return hashlib.sha256(content.removeprefix(BOM_UTF8).replace(b"\r", b"")).hexdigest()[:16]
