"""Complete the files of a run with what it does to those of earlier runs."""

import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from ...converters.source import real_path
from ...core.keep.revisions import retired_with
from ...core.model.process import place_of
from ...exporters.engines.maven import hooks_path, java_name
from ...exporters.formats import FORMATS
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.summary import counted
from ...exporters.settings import Settings
from .files import File, content_of, encoded
from .outdated import Change, outdated
from .record import Record, model_state, state_of
from .rendering import Output
from .stored import Fates
from .suite_files import NewSuites, differing, moved, suite_files


class Generated(NamedTuple):
    """The suite of one process of a run."""

    stem: str
    narrated: NarratedSuite
    wants_copy: bool = False  # of the JSON that has its earlier suite

    @property
    def model(self) -> Path:
        return real_path(self.narrated.suite.process.source)


def updated(
    output: Output,
    suites: Mapping[int, Generated],
    failed: Collection[Path],
    fates: Fates,
    record: Record,
    settings: Settings,
) -> Output:
    """Store the suites, and renew or remove what they outdate.

    `suites` are by the positions of their processes. `failed` are the models with an error.
    """
    json = FORMATS["json"]
    path = record.folder / f"{output.stem}{json.suffix}"
    named = [file.content for file in output.files if file.path == path]
    narrated = [each.narrated for each in suites.values()]
    new = NewSuites(
        document=named[0] if named else encoded(json.render(narrated, settings)),
        stem=output.stem,
        models={position: each.model for position, each in suites.items()},
        is_named=bool(named),
        unread=settings.unread,
        failed=failed,
        given_up=[position for position, each in suites.items() if each.wants_copy],
    )
    files = [file for file in output.files if file.path != path]
    change = _change(output, suites, differing(new, fates), fates)
    stale = outdated(change, {file.path for file in files}, record, settings)
    stored, emptied = suite_files(new, fates, record)

    hooks, notes = _moved_hooks(change.former, record)
    for each in fates.gone:
        record.note_retired(retired_with(each.suite))
        tests = counted(len(each.suite.tests), "test")
        notes.append(f"{place_of(each.suite.process)} is gone, which takes {tests} away.")
    notes += [
        f"{path} is out of date. It may hold your edits, so it stays." for path in stale.edited
    ]
    files = [file for file in files if file.path not in hooks]
    return output._replace(
        files=[*files, *hooks.values(), *stale.renewed, *stored],
        removed=[*stale.removed, *emptied],
        moved=moved(emptied, new, fates),
        notes=notes + output.notes,
    )


def _moved_hooks(former: Mapping[str, str], record: Record) -> tuple[dict[Path, File], list[str]]:
    """Copy a team's hooks to the new name of their process, or they would silently stop running."""
    copies, notes = {}, []
    for stems in former.items():
        new, old = map(java_name, stems)
        target, source = (record.folder / hooks_path(name) for name in (new, old))
        if os.path.isfile(source) and not os.path.lexists(target):
            name = re.compile(rf"\b{re.escape(old)}Hooks\b".encode())
            content = name.sub(f"{new}Hooks".encode(), content_of(source))
            copies[target] = File(target, content, is_teams=True)
            notes.append(f"your hooks are now in {target}. {source.name} is no longer used.")
    return copies, notes


def _change(
    output: Output, suites: Mapping[int, Generated], changed: Collection[int], fates: Fates
) -> Change:
    replaced = [each for position, each in fates.replaced.items() if position in suites]
    staying = [each for position, each in fates.replaced.items() if position not in suites]
    staying += fates.staying
    vacated = {*fates.deleted, *(each.model for each in (*fates.gone, *replaced))}
    held = [each.narrated.suite for each in suites.values()] + [each.suite for each in staying]
    stems = {output.stem, *(each.stem for each in suites.values())}
    former = {suites[at].stem: each.stem for at, each in fates.replaced.items() if at in suites}
    in_use = {each.stem for each in suites.values()} | {each.stem for each in staying}
    return Change(
        former={new: old for new, old in former.items() if old not in in_use},
        abandoned=sorted({each.stem for each in (*fates.gone, *replaced)} - in_use),
        suites={suites[position].stem: suites[position].narrated for position in sorted(changed)},
        sources=_outdated_sources(changed, fates) | {suites[at].model for at in changed},
        vacated=vacated - {each.model for each in staying},
        stems=stems | {file.path.name for file in output.files},
        states={*map(state_of, held), *map(model_state, held)},
    )


def _outdated_sources(changed: Collection[int], fates: Fates) -> set[Path]:
    """The models and JSON files of the stored suites that have changed, or are gone."""
    sources = set(fates.deleted)
    for each in (*fates.gone, *(each for at, each in fates.replaced.items() if at in changed)):
        sources |= {each.model, *(real_path(path) for path, _ in each.places)}
    return sources
