"""Which files a run writes, and what is in them."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ...core.errors import PriopathError
from ...core.model.suite import Suite
from ...core.pipeline import Map, Report
from ...exporters.formats import FORMATS, Format, format_named
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.settings import SIGNATURE, Part, Settings, Wording
from ..cores import map_on_cores
from .files import File, encoded, without_blocked
from .index import index_file, index_name
from .names import BUDGET, COVERAGE, MENDED, NEW, Claim, distinct
from .record import Record


class Destination(NamedTuple):
    """What --format and --out ask for."""

    formats: Sequence[Format]
    record: Record | None  # None for standard output
    kind: str  # ends each stem: see `distinct`

    @property
    def folder(self) -> Path | None:
        return self.record.folder if self.record else None


class Output(NamedTuple):
    folder: Path | None
    files: list[File]
    notes: list[str]
    first: Path | None = None  # the file to open first
    stem: str = ""  # of a file that holds the whole run
    removed: Sequence[Path] = ()  # the outdated files that go
    moved: Sequence[Path] = ()  # of those, the ones that need no copy


def destination(names: list[str] | None, usual: str, out: str, kind: str) -> Destination:
    formats = _chosen_formats(names, usual, out)
    if kind == BUDGET and out != "-" and FORMATS["json"] not in formats:
        formats.append(FORMATS["json"])  # `coverage` needs it, and no other file stores these tests
    if kind == COVERAGE:
        formats = [f._replace(signature=f.results_signature or f.signature) for f in formats]
    return Destination(formats, None if out == "-" else Record(Path(out)), kind)


def _chosen_formats(names: list[str] | None, default: str, out: str) -> list[Format]:
    """For standard output, the default is the first of the usual formats."""
    usual = default.partition(",")[0] if out == "-" else default
    listed = [name.strip().lower() for name in ",".join(names or [usual]).split(",")]
    formats = {name: format_named(name) for name in listed}
    if out == "-" and len(formats) > 1:
        raise PriopathError(
            "--out - writes one format. Name one in --format, or a folder in --out."
        )
    if not names and "svg" in formats:  # users make one of that name from the DOT file
        formats["svg"] = formats["svg"]._replace(gives_way=True)
    if out != "-":
        for name in [needed for entry in formats.values() for needed in entry.needs]:
            formats.setdefault(name, format_named(name))
    return list(formats.values())


def rendered(
    suites: Mapping[str, NarratedSuite],
    whole: Claim,
    to: Destination,
    settings: Settings,
    problems: Sequence[str],
    report: Report,
    gone: Sequence[Suite] = (),
) -> Output:
    """The files of a run. `suites` are by their stems, and `whole` names a file that holds all.

    `problems` are those with the run's input, for its index page. That also lists the tests of the
    stored suites whose processes are `gone`.
    """
    if not suites:
        return Output(to.folder, [], [])
    [run_stem] = distinct([whole], to.record, to.kind)
    if to.record and to.kind:
        to.record.note_states(run_stem, [each.suite for each in suites.values()])
        for stem, narrated in suites.items():
            to.record.note_states(stem, [narrated.suite])
    if to.record and FORMATS["html"] in to.formats:
        index = index_name(suites, whole, to.record, to.kind, has_gone=bool(gone))
        settings = replace(settings, index=index)
    files = files_of(suites, run_stem, to.formats, settings, report)
    files, notes = without_blocked(files, to.record)
    notes += [note for entry in to.formats for note in entry.notes([*suites.values()], settings)]
    notes[:0] = _untranslated(settings)
    reports = [file for file in files if file.path.suffix == FORMATS["html"].suffix]
    if to.record and settings.index and len(suites) > 1:
        page = index_file(to.record.folder / settings.index, suites, files, problems, gone)
        to.record.note_states(page.path.name, [each.suite for each in suites.values()])
        return Output(to.folder, [*files, page], notes, page.path, run_stem)
    own = [file.path for file in [*reports, *files] if file.stem and len(suites) == 1]
    return Output(to.folder, files, notes, next(iter(own), None), run_stem)


def _untranslated(settings: Settings) -> list[str]:
    lacking = list(settings.language.untranslated)
    if settings.wording is not Wording.BRIEF:
        lacking = [key for key in lacking if not key.startswith("brief.")]
    return [f"the phrase file lacks {', '.join(lacking)}; these stay English."] if lacking else []


def files_of(
    by_stem: Mapping[str, NarratedSuite],
    run_stem: str,
    formats: Sequence[Format],
    settings: Settings,
    report: Report = lambda _: None,
) -> list[File]:
    """The files of some suites, in some formats."""
    folder, suites = settings.folder, list(by_stem.values())
    if len(suites) > 1:  # of these, only the run's JSON and its index page tell
        by_stem = {stem: each for stem, each in by_stem.items() if not each.suite.is_left_out}
    if folder is None:
        return [File(Path("-"), encoded(entry.render(suites, settings))) for entry in formats]

    def of_the_run(entry: Format) -> list[File]:
        if entry.render_parts:
            return list(_part_files(entry.render_parts(by_stem, settings), folder))
        return [_file(entry, suites, settings, folder / run_stem)] if entry.whole_run else []

    def of_a_suite(entry: Format, stem: str) -> list[File]:
        if entry.render_parts or entry.whole_run:
            return []
        files = _suite_files(entry, by_stem[stem], settings, folder / stem)
        return [file._replace(stem=stem) for file in files]

    def in_each_format(stem: str) -> list[list[File]]:
        return [of_a_suite(entry, stem) if stem else of_the_run(entry) for entry in formats]

    # The formats of one suite share its words and its picture, so they are made together.
    # Test code needs the words of all suites on one core, so others would only repeat that work.
    stems, made = ["", *by_stem], []
    is_whole = any(entry.render_parts for entry in formats) or all(e.whole_run for e in formats)
    map_with: Map = map if is_whole else map_on_cores
    for stem, files in zip(stems, map_with(in_each_format, stems), strict=True):
        report(f"Writing {stem or run_stem}")
        made.append(files)
    by_format = chain.from_iterable(zip(*made, strict=True))
    unique = {file.path: file for files in by_format for file in files}  # formats may share a file
    return list(unique.values())


def _part_files(parts: Iterable[Part], folder: Path) -> Iterator[File]:
    for part in parts:
        path = folder / part.path
        if not (part.is_teams and os.path.lexists(path)):
            yield File(path, encoded(part.text), SIGNATURE, part.is_teams)


def _file(entry: Format, suites: Sequence[NarratedSuite], settings: Settings, stem: Path) -> File:
    content = encoded(entry.render(suites, settings), for_excel=entry.is_csv)
    return File(Path(f"{stem}{entry.suffix}"), content, entry.signature, gives_way=entry.gives_way)


def _suite_files(
    entry: Format, narrated: NarratedSuite, settings: Settings, stem: Path
) -> Iterator[File]:
    """A suite's file, the settings to import it with, and after --keep the cases to import."""
    file = _file(entry, [narrated], settings, stem)
    yield file
    if entry.import_settings:
        suffix, text = entry.import_settings
        signature = "".join(text.split())[:150]  # they can hold no comment
        yield File(file.path.with_suffix(suffix), encoded(text), signature)
    if entry.is_csv and (changes := narrated.suite.changes):
        for kind, ids in ((NEW, changes.added), (MENDED, changes.repaired)):
            some = narrated.only(set(ids))
            yield _file(entry, [some], settings, Path(f"{stem}{kind}"))._replace(is_extract=True)
