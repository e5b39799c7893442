"""Complete the files of a run with what it does to those of earlier runs."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from ...core.model.process import place_of
from ...core.model.suite import Suite
from ...exporters.formats import FORMATS
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.summary import counted
from ...exporters.settings import Settings
from .files import encoded
from .outdated import Change, outdated
from .record import Record, state_of
from .rendering import Output
from .stored import Fates
from .suite_files import NewSuites, differing, suite_files


class Generated(NamedTuple):
    """The suite of one process of a run."""

    stem: str
    narrated: NarratedSuite

    @property
    def model(self) -> Path:
        return Path(os.path.realpath(self.narrated.suite.process.source))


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
    lost = {
        position: _lost(stored.suite, suites[position].narrated.suite)
        for position, stored in fates.replaced.items()
        if position in suites
    }
    new = NewSuites(
        document=named[0] if named else encoded(json.render(narrated, settings)),
        stem=output.stem,
        models={position: each.model for position, each in suites.items()},
        is_named=bool(named),
        unread=settings.unread,
        failed=failed,
        given_up=[position for position, count in lost.items() if count],
    )
    files = [file for file in output.files if file.path != path]
    change = _change(output, suites, differing(new, fates), fates)
    stale = outdated(change, {file.path for file in files}, record, settings)
    stored, emptied = suite_files(new, fates, record)

    notes = [
        f"{place_of(suites[position].narrated.suite.process)} starts over, "
        f"which gives up {counted(lost[position], 'test')}."
        for position in new.given_up
    ]
    notes += [
        f"{place_of(each.suite.process)} is gone, and so are its "
        f"{counted(len(each.suite.tests), 'test')}."
        for each in fates.gone
    ]
    notes += [
        f"{path} is out of date. It was edited by hand, so it stays." for path in stale.edited
    ]
    return output._replace(
        files=[*files, *stale.renewed, *stored],
        removed=[*stale.removed, *emptied],
        notes=notes + output.notes,
    )


def _lost(old: Suite, new: Suite) -> int:
    """How many tests go, other than those that the report of an edit lists as dropped."""
    dropped = [test for test, _ in new.changes.dropped] if new.changes else []
    return len({test.id for test in old.tests} - {test.id for test in (*new.tests, *dropped)})


def _change(
    output: Output, suites: Mapping[int, Generated], changed: Collection[int], fates: Fates
) -> Change:
    replaced = [each for position, each in fates.replaced.items() if position in suites]
    staying = [each for position, each in fates.replaced.items() if position not in suites]
    staying += fates.staying
    outdone = [*fates.gone, *(each for at, each in fates.replaced.items() if at in changed)]
    sources = {*fates.deleted, *(suites[position].model for position in changed)}
    for each in outdone:
        sources |= {each.model, *(Path(os.path.realpath(path)) for path, _ in each.places)}
    vacated = {*fates.deleted, *(each.model for each in (*fates.gone, *replaced))}
    held = [each.narrated.suite for each in suites.values()] + [each.suite for each in staying]
    stems = {output.stem, *(each.stem for each in suites.values())}
    return Change(
        suites={suites[position].stem: suites[position].narrated for position in sorted(changed)},
        sources=sources,
        vacated=vacated - {each.model for each in staying},
        stems=stems | {file.path.name for file in output.files},
        states=set(map(state_of, held)),
    )
