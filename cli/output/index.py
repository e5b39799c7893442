"""The index page of a run with several reports, under a name that harms no other file."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ...core.model.suite import Suite
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.report.index import INDEX_SIGNATURE, Entry, render_index
from .files import File, encoded, head_of
from .names import Claim, distinct, folded
from .record import Record, state_of


def index_name(
    suites: Mapping[str, NarratedSuite], whole: Claim, record: Record, kind: str, has_gone: bool
) -> str:
    """The index page to which a run's reports link, or "".

    One report has none of its own. It keeps that of an earlier run, while that is up to date.
    """
    if all(each.suite.is_left_out for each in suites.values()):
        return ""
    if len(suites) > 1:
        return _free_name(suites, whole, record, kind)
    [state] = [state_of(each.suite) for each in suites.values()]
    names = [name for name in record.stems() if re.fullmatch(rf"index(-\d+)?{kind}\.html", name)]
    current = (name for name in names if state in record.states_of(name) and not has_gone)
    return next(current, "")


def _free_name(stems: Iterable[str], whole: Claim, record: Record, kind: str) -> str:
    """Nobody asked for it by name, so it takes a number where any other page is in its place."""
    taken = {folded(f"{stem}.html") for stem in stems}

    def is_free(name: str) -> bool:
        path = record.folder / name
        if folded(name) in taken:
            return False
        return (
            INDEX_SIGNATURE in head_of(path) if os.path.isfile(path) else not os.path.lexists(path)
        )

    # With its ending, its name on record is never that of a model's files.
    [name] = distinct([whole._replace(stem="index")], record, f"{kind}.html", is_free)
    return name


def index_file(
    path: Path,
    suites: Mapping[str, NarratedSuite],
    files: Sequence[File],
    problems: Sequence[str],
    gone: Sequence[Suite],
) -> File:
    endings: dict[str, list[str]] = {stem: [] for stem in suites}
    others = []
    for file in files:
        if file.is_teams:  # only the first run writes it, and every run gives the same page
            continue
        if not file.stem:
            others.append(file.path.relative_to(path.parent).as_posix())
        elif file.path.suffix != ".html":
            endings[file.stem].append(file.path.name.removeprefix(file.stem))
    entries = [Entry(suite, stem, endings[stem]) for stem, suite in suites.items()]
    page = render_index(entries, others, problems, gone)
    return File(path, encoded(page), INDEX_SIGNATURE, is_extract=True)
