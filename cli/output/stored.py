"""The suites that an output folder holds from earlier runs, and what a new run does to them.

Every run leaves its suites in a JSON file, which is hidden if the format `json` was not asked for.
A process can be in several such files, as when its model is run both alone and with others. A run
then brings all of them up to date.
"""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile
from operator import eq
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from ...converters import read_suites
from ...converters.source import real_path
from ...core.errors import PriopathError
from ...core.keep.pairing import earlier_versions, is_version_of
from ...core.model.process import Process
from ...core.model.suite import Retired, Suite
from ...exporters.json_suite import SIGNATURE
from .files import content_of, head_of
from .names import BUDGET, CHANGED, model_stem, numbered, process_stem, stems
from .record import Record

HIDDEN = ".priopath-"  # before the stem of a JSON file that nobody asked for


class Stored(NamedTuple):
    """The suite of one process in the folder."""

    suite: Suite
    model: Path  # where its model lies, whatever the working directory was
    places: list[tuple[Path, int]]  # each JSON file that holds it, with its position there
    stem: str = ""  # of its other files


class Fates(NamedTuple):
    """What a run does to the stored suites."""

    replaced: dict[int, Stored]  # by the position of the process that replaces each
    gone: list[Stored]  # its model was deleted, or no longer has its process
    staying: list[Stored]
    deleted: Collection[Path] = ()  # the models on record that are no longer there
    parts: Sequence[Suite] = ()  # what --changed has written
    retired: Sequence[Retired] = ()  # the tests of the suites that have left the folder


def stem_of(path: Path) -> str:
    return path.stem.removeprefix(HIDDEN)


def _stored_in(
    record: Record, models: Collection[Path], may_skip: bool
) -> tuple[list[Stored], list[Suite]]:
    """Read the suites in a folder: a whole one for each process, and the parts.

    A file that cannot be read stops a run for its `models`, as their tests would lose their ids.
    With `may_skip`, it does not.
    """
    found: dict[tuple[Path, str], Stored] = {}
    parts = []
    for path in sorted(record.folder.glob("*.json")):
        if SIGNATURE not in head_of(path):
            continue
        known = record.sources_of(stem_of(path))
        try:
            suites = read_suites(path)
        except PriopathError as error:
            if (
                may_skip
                or path.stem.endswith((CHANGED, BUDGET))
                or (known and set(known).isdisjoint(models))
            ):
                continue
            raise PriopathError(
                f"{str(error).removesuffix(' Write it again.')} It holds the tests to keep: "
                "restore it, or give them up with --fresh."
            ) from None
        for position, suite in enumerate(suites):
            if suite.is_part:
                parts.append(suite)
                continue
            model = _model_of(suite.process.source, known)
            other = found.setdefault((model, suite.process.id), Stored(suite, model, []))
            if _is_newer(suite, other.suite, record):
                found[model, suite.process.id] = other._replace(suite=suite)
            other.places.append((path, position))
    return list(_with_stems(list(found.values()), record)), parts


def _with_stems(stored: Sequence[Stored], record: Record) -> Iterator[Stored]:
    """Find the stem that each suite's files got, which may have a process's name or a number."""
    recorded: dict[Path, list[str]] = {}
    for stem in record.stems():
        if len(sources := record.sources_of(stem)) == 1:
            recorded.setdefault(sources[0], []).append(stem)
    for each, usual in zip(stored, stems([each.suite.process for each in stored]), strict=True):
        own, process = recorded.get(each.model, []), each.suite.process
        names = process_stem(process), model_stem(process.source)
        fitting = [s for name in names for s in own if re.fullmatch(numbered(name), s)]
        if fitting:
            own.remove(fitting[0])
        yield each._replace(stem=fitting[0] if fitting else usual)


def _model_of(source: str, known: Sequence[Path]) -> Path:
    """Of the models on record for a JSON file, the one whose path ends most like `source`."""
    parts = PureWindowsPath(source).parts[::-1]  # it splits at both kinds of slash

    def common_ending(path: Path) -> int:
        return len(list(takewhile(bool, map(eq, parts, reversed(path.parts)))))

    as_seen_now = real_path(source)
    if as_seen_now in known:
        return as_seen_now
    return max(filter(common_ending, known), key=common_ending, default=as_seen_now)


def _is_newer(suite: Suite, other: Suite, record: Record) -> bool:
    """Release 0.2 left files that disagree. The suite whose tests the other files have is newer."""
    ids, other_ids = ({test.id for test in each.tests} for each in (suite, other))
    if ids == other_ids:
        return False
    stem = model_stem(suite.process.source)
    files = [p for p in record.folder.iterdir() if p.name.startswith(stem) and p.suffix != ".json"]
    text = b"".join(content_of(path) for path in files if path.suffix != ".bak")

    def missing(tests: set[str]) -> int:
        return sum(test.encode() not in text for test in tests)

    return missing(ids) < missing(other_ids)


def _may_belong_to(stored: Stored, processes: Sequence[Process], models: Collection[Path]) -> bool:
    """Whether a suite may be that of one of a run's processes, which come from `models`.

    A deleted model may have been moved. One that is still there may be an earlier version, whose
    files a model of the same name takes over.
    """
    if stored.model in models or not os.path.lexists(stored.model):
        return True
    old = stored.suite.process
    namesakes = [new for new in processes if model_stem(new.source) == model_stem(old.source)]
    return any(is_version_of(old, new) for new in namesakes)


def fates_in(
    record: Record | None,
    processes: Sequence[Process],
    files: Collection[str],
    failed: Collection[str],
    may_skip: bool,
) -> Fates:
    """Pair the suites in a folder with the processes of a run.

    Those come from `files`, and the models in `failed` could not be read, or only in part.
    """
    if record is None:
        return Fates({}, [], [])
    read = {real_path(name) for name in files}
    broken = {real_path(name) for name in failed}
    models = read | broken
    stored, parts = _stored_in(record, models, may_skip)
    deleted = _deleted(record, stored, models)
    candidates = [
        each
        for each in stored
        if each.model not in models - read and _may_belong_to(each, processes, read)
    ]
    pairs = earlier_versions(processes, [each.suite.process for each in candidates])
    replaced = {position: candidates[index] for position, index in sorted(pairs.items())}
    taken = {each.places[0] for each in replaced.values()}
    gone: list[Stored] = []
    staying: list[Stored] = []
    for each in stored:
        if each.places[0] not in taken:
            is_gone = each.model in deleted or (each.model in read and each.model not in broken)
            (gone if is_gone else staying).append(each)
    return Fates(replaced, gone, staying, deleted, parts, record.retired())


def _deleted(record: Record, stored: Sequence[Stored], models: Collection[Path]) -> set[Path]:
    """The folder's models that are no longer there, but for the `models` that a run names.

    If none is there and the run's models lie elsewhere, it is the folder that has been moved.
    """
    known = {source for stem in record.stems() for source in record.sources_of(stem)}
    known.update(each.model for each in stored)
    missing = {source for source in known if not os.path.lexists(source)}
    folder = real_path(record.folder)
    if any(source.parent != folder or source.suffix != ".json" for source in known - missing):
        return missing.difference(models)
    neighbourhood = {model.parent for model in models}
    return {source for source in missing if source.parent in neighbourhood}.difference(models)
