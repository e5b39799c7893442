"""The index page of a run with several reports, under a name that harms no other file."""

import os
from collections.abc import Mapping, Sequence

from ...exporters.narrated_suite import NarratedSuite
from ...exporters.report.index import INDEX_SIGNATURE, Entry, render_index
from .files import File, encoded, head_of
from .names import Claim, distinct, folded
from .record import Record


def index_file(
    suites: Mapping[str, NarratedSuite],
    files: Sequence[File],
    whole: Claim,
    record: Record,
    kind: str,
    problems: Sequence[str],
) -> File:
    """Nobody asked for it by name, so it takes a number where any other page is in its place."""
    endings: dict[str, list[str]] = {stem: [] for stem in suites}
    others = []
    for file in files:
        if file.is_teams:  # only the first run writes it, and every run gives the same page
            continue
        if not file.stem:
            others.append(file.path.relative_to(record.folder).as_posix())
        elif file.path.suffix != ".html":
            endings[file.stem].append(file.path.name.removeprefix(file.stem))
    taken = {folded(file.path.name) for file in files}

    def is_free(name: str) -> bool:
        path = record.folder / name
        if folded(name) in taken:
            return False
        return (
            INDEX_SIGNATURE in head_of(path) if os.path.isfile(path) else not os.path.lexists(path)
        )

    # With its ending, its name on record is never that of a model's files.
    [name] = distinct([whole._replace(stem="index")], record, f"{kind}.html", is_free)
    entries = [Entry(suite, stem, endings[stem]) for stem, suite in suites.items()]
    page = render_index(entries, others, problems)
    return File(record.folder / name, encoded(page), INDEX_SIGNATURE, is_extract=True)
