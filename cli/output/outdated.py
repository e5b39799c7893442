"""Find the files that a run has outdated without naming them, so that nothing stale looks current.

What can be written again from the run's own suites is brought up to date. The rest is removed:
the files of a process that is gone, and pages that show tests which are no longer there.
"""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ...converters.source import real_path
from ...core.model.suite import Suite
from ...exporters.formats import FORMATS, SUITE_FORMATS, Format
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.settings import Settings
from .files import File, content_of
from .names import BUDGET, CHANGED, COVERAGE, MENDED, NEW
from .record import Record, state_of
from .rendering import files_of

_FORMATS = [FORMATS[name] for name in SUITE_FORMATS]


class Outdated(NamedTuple):
    renewed: list[File]
    removed: list[Path]
    edited: list[Path]  # these stay as they are, as someone may have worked on them


class Change(NamedTuple):
    """What a run has changed in its folder."""

    suites: Mapping[str, NarratedSuite]  # by their stems, those that differ from the stored ones
    sources: Collection[Path]  # the models of those and of the ones that are gone, and their JSON
    vacated: Collection[Path]  # the models that have no other stems than `stems` now
    stems: Collection[str]  # all that the run uses
    former: Mapping[str, str]  # by its stem, the other one that a suite had before
    abandoned: Collection[str]  # the stems of stored suites that no suite has now
    states: set[str]  # of every suite that the folder holds after the run: see `state_of`


def outdated(
    change: Change, written: Collection[Path], record: Record, settings: Settings
) -> Outdated:
    """`written` are the files that the run writes anyway."""
    found = Outdated([], [], [])
    stale = list(_summaries_of(change.sources, record))
    stale += [path for stem in _stale_stems(change, record) for path in _paths_of(stem, record)]
    for stem in change.abandoned:
        own = _paths_of(stem, record)
        stale += own
        found.edited.extend(path for path in own if not record.has(path) and _looks_own(path))
    if not record.has_files:  # only a file on record is renewed or removed
        return found
    renewed: dict[Path, File] = {}  # formats and suites may share a file
    for stem, narrated in change.suites.items():
        stale += _paths_of(stem, record)
        former = change.former.get(stem, stem)
        renewed |= _renewed(stem, former, narrated, written, record, settings)
    found.renewed.extend(renewed.values())
    for path in dict.fromkeys(stale):
        if path in written or path in renewed or not (record.has(path) and os.path.isfile(path)):
            continue
        (found.edited if record.is_edited(path, content_of(path)) else found.removed).append(path)
    return found


def _looks_own(path: Path) -> bool:
    """Release 0.1 kept no record, but each of its files names priopath or a test."""
    return bool(re.search(rb"priopath|\bt[0-9a-f]{7}\b", content_of(path)))


def _renewed(
    stem: str,
    former: str,
    narrated: NarratedSuite,
    written: Collection[Path],
    record: Record,
    settings: Settings,
) -> dict[Path, File]:
    """A changed suite's files in the formats that the folder has and the run does not name."""

    def is_as_written(path: Path) -> bool:
        return record.has(path) and not record.is_edited(path, content_of(path))

    found: dict[Path, File] = {}
    for entry in _FORMATS:
        own = [record.folder / name for name in _names(entry, stem)]
        if entry.whole_run or not own or own[0] in written:
            continue
        if not is_as_written(record.folder / _names(entry, former)[0]):
            continue
        for file in files_of({stem: narrated}, stem, [entry], settings):
            is_driver = bool(entry.driver) and file.path.parent == record.folder / entry.driver
            is_due = (file.path in own or is_driver) and file.path not in written
            if is_due and (is_as_written(file.path) or not os.path.lexists(file.path)):
                found[file.path] = file
    return found


def of_other_budgets(
    suites: Mapping[str, Suite], written: Collection[Path], record: Record
) -> list[Path]:
    """The files that an earlier budget left for the same models, with the results of its tests.

    `suites` are by their stems. The record has their states already.
    """
    sources = {source for stem in suites for source in record.sources_of(stem)}
    sources.update(real_path(path) for path in written)  # results rest on the JSON
    states = set(map(state_of, suites.values()))
    stale = []
    for stem in record.stems():
        is_of_budget = stem.removesuffix(".html").removesuffix(COVERAGE).endswith(BUDGET)
        if is_of_budget and not sources.isdisjoint(record.sources_of(stem)):
            is_left_out = stem in suites and suites[stem].is_left_out
            if is_left_out or not record.states_of(stem) <= states:
                stale += _paths_of(stem, record)
    return [path for path in stale if path not in written and record.has(path) and path.is_file()]


def _summaries_of(models: Collection[Path], record: Record) -> Iterator[Path]:
    """The files that sum up a run with one of some models, such as its matrix."""
    suffixes = [e.suffix for e in _FORMATS if e.whole_run and e is not FORMATS["json"]]
    for stem in record.stems():
        if not _shows_a_run(stem) and not set(record.sources_of(stem)).isdisjoint(models):
            yield from (record.folder / f"{stem}{suffix}" for suffix in suffixes)


def _stale_stems(change: Change, record: Record) -> Iterator[str]:
    """The stems on record whose files show what is no longer so. The record forgets them."""
    for stem in record.stems():
        if stem in change.stems:
            continue
        sources, states = set(record.sources_of(stem)), record.states_of(stem)
        if _shows_a_run(stem):
            is_current = (
                bool(states) and {each.partition("/")[0] for each in states} <= change.states
            )
            is_stale = not sources.isdisjoint(change.sources) and not is_current
        else:
            is_stale = sources.issubset(change.vacated)
        if is_stale:
            record.forget(stem)
            yield stem


def _shows_a_run(stem: str) -> bool:
    """Whether a stem is that of an index page, of results or of a part, and not of a full suite."""
    return stem.endswith((".html", COVERAGE, CHANGED, BUDGET))


def _paths_of(stem: str, record: Record) -> list[Path]:
    """Every file that a stem can have, but the JSON of a full suite: see suite_files.py."""
    if stem.endswith(".html"):
        return [record.folder / stem]
    formats = [entry for entry in _FORMATS if _shows_a_run(stem) or not entry.whole_run]
    return [record.folder / name for entry in formats for name in _names(entry, stem)]


def _names(entry: Format, stem: str) -> list[str]:
    """The files of a format that belong to one process, the main one first."""
    if entry.own_parts:
        return entry.own_parts(stem)
    if not entry.suffix:
        return []
    kinds = ("", NEW, MENDED) if entry.is_csv else ("",)
    names = [f"{stem}{kind}{entry.suffix}" for kind in kinds]
    if entry.import_settings:
        names.append(names[0].removesuffix(".csv") + entry.import_settings.suffix)
    return names
