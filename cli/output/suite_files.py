"""Write a run's suites into the folder's JSON files, and lose no suite that those hold."""

import os
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...converters.source import relative_path
from ...exporters.json_suite import SIGNATURE, document_of, entries_in, unread_in
from .files import File, content_of, encoded, head_of
from .record import Record
from .stored import HIDDEN, Fates, Stored, stem_of


class NewSuites(NamedTuple):
    """The suites of a run, as one JSON document."""

    document: bytes
    stem: str
    models: Mapping[int, Path]  # of each entry, by the position of its process in the run
    is_named: bool  # the user asked for the format `json`
    unread: tuple[str, ...]
    failed: Collection[Path]  # the models of which `unread` speaks
    given_up: Collection[int]  # the positions of the processes whose earlier suites need a copy


class _Entry(NamedTuple):
    data: Any
    model: Path


def differing(new: NewSuites, fates: Fates) -> list[int]:
    """The positions of the processes whose suites the folder does not hold exactly so."""
    holders = {path for each in fates.replaced.values() for path, _ in each.places}
    contents = {path: content_of(path) for path in holders}
    if not holders or set(contents.values()) == {new.document}:
        return [position for position in new.models if position not in fates.replaced]
    old = {path: entries_in(content) for path, content in contents.items()}
    found = []
    for position, entry in zip(new.models, entries_in(new.document), strict=True):
        places = fates.replaced[position].places if position in fates.replaced else []
        if not places or any(old[path][at] != entry for path, at in places):
            found.append(position)
    return found


def suite_files(new: NewSuites, fates: Fates, record: Record) -> tuple[list[File], list[Path]]:
    """The JSON files to write, and those to remove as they would hold no suite."""
    visible = record.folder / f"{new.stem}.json"
    hidden = record.folder / f"{HIDDEN}{new.stem}.json"
    target = visible if new.is_named or SIGNATURE in head_of(visible) else hidden
    has_others = fates.staying or fates.gone or new.failed or fates.replaced.keys() - new.models
    if new.models and _holders(fates) <= {target} and not has_others:
        return [_file(target, new.document, _loses_tests(target, new, fates))], []

    files, removed = [], []
    for path, held in _entries(new, fates, target, hidden).items():
        if not held:
            removed.append(path)
            continue
        distinct = {(entry.model, entry.data["id"]): entry.data for entry in held}
        models = [model for model, _ in distinct]
        concerns_errors = path == target or not set(models).isdisjoint(new.failed)
        unread = (*_still_unread(path, new, fates), *(new.unread if concerns_errors else ()))
        content = encoded(document_of(list(distinct.values()), unread))
        files.append(_file(path, content, _loses_tests(path, new, fates)))
        record.note_stem(stem_of(path), map(os.fspath, models))
    return files, removed


def moved(removed: Collection[Path], new: NewSuites, fates: Fates) -> list[Path]:
    """The hidden files among those that go, whose tests are all in a visible file now."""
    hidden = [path for path in removed if path.name == f"{HIDDEN}{new.stem}.json"]
    return [path for path in hidden if new.models and not _loses_tests(path, new, fates)]


def _entries(new: NewSuites, fates: Fates, target: Path, hidden: Path) -> dict[Path, list[_Entry]]:
    """What each JSON file that the run affects will hold."""
    holders = _holders(fates)
    now = dict(zip(new.models, entries_in(new.document), strict=True))
    affected = [
        path for path in sorted(holders) if path == target or _is_affected(path, new, fates)
    ]
    entries = {path: _updated(path, now, new, fates) for path in affected}
    if new.models:
        own = entries.setdefault(target, [])
        if target != hidden and hidden in holders:  # the visible file takes its place
            own += _updated(hidden, now, new, fates)
            entries[hidden] = []
        for path in entries.keys() - {target}:
            if all(each.model in fates.deleted for each in _all(fates) if _holds(path, each)):
                entries[path] = []  # it is named after a model that has been renamed
        own += [_Entry(data, new.models[position]) for position, data in now.items()]
    return entries


def _holders(fates: Fates) -> set[Path]:
    return {path for each in _all(fates) for path, _ in each.places}


def _still_unread(path: Path, new: NewSuites, fates: Fates) -> list[str]:
    """The errors in a file that speak of models which this run has not looked at."""
    if path not in _holders(fates):
        return []
    seen = [relative_path(model) for model in {*new.models.values(), *new.failed, *fates.deleted}]
    errors = [error for error in unread_in(content_of(path)) if error not in new.unread]
    return [error for error in errors if not any(name in error for name in seen)]


def _file(path: Path, content: bytes, loses_tests: bool) -> File:
    return File(path, content, SIGNATURE, why_copy="had other tests" if loses_tests else "")


def _all(fates: Fates) -> Iterator[Stored]:
    yield from fates.replaced.values()
    yield from fates.gone
    yield from fates.staying


def _holds(path: Path, stored: Stored) -> bool:
    return any(holder == path for holder, _ in stored.places)


def _loses_tests(path: Path, new: NewSuites, fates: Fates) -> bool:
    lost = [*fates.gone, *(each for at, each in fates.replaced.items() if at in new.given_up)]
    return any(each.suite.tests and _holds(path, each) for each in lost)


def _is_affected(path: Path, new: NewSuites, fates: Fates) -> bool:
    unread = [each for each in fates.staying if each.model in new.failed]
    return any(_holds(path, each) for each in (*fates.replaced.values(), *fates.gone, *unread))


def _updated(path: Path, now: Mapping[int, Any], new: NewSuites, fates: Fates) -> list[_Entry]:
    """The entries of a file in their order, each replaced by today's, or left out if it is gone."""
    old, by_position = entries_in(content_of(path)), {}
    for position, stored in [*fates.replaced.items(), *((-1, each) for each in fates.staying)]:
        for holder, at in stored.places:
            if holder == path and position in now:
                by_position[at] = _Entry(now[position], new.models[position])
            elif holder == path:  # its model was not named, or could not be used
                by_position[at] = _Entry(old[at], stored.model)
    return [by_position[at] for at in sorted(by_position)]
