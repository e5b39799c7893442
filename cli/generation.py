"""The work of `generate`: from its options to the files to write. Nothing is written here."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .. import core
from ..converters import read_rules, read_sheet
from ..converters.source import real_path, relative_path
from ..core.criteria import Options
from ..core.keep.change_report import touched_part
from ..core.link import Member
from ..core.link.pools import joined
from ..core.model.marks import Sheet
from ..core.model.process import Origin, Process, on_engine, place_of
from ..core.model.suite import Inputs, Suite
from ..core.pipeline import Report, Run, StartOver
from ..exporters.narrated_suite import NarratedSuite
from ..exporters.narration.language import BUILT_IN
from ..exporters.narration.phrase_file import language_named
from ..exporters.narration.summary import counted
from ..exporters.priority_sheet import Rows, marked_rows
from ..exporters.settings import Settings, Wording
from .cores import map_on_cores
from .earlier import (
    Earlier,
    Files,
    as_before,
    beyond_the_folder,
    earlier_suites,
    forgotten_sheets,
    gone_suites,
    in_language,
    is_end_to_end,
    remembered,
    reminder,
    suites_to_keep,
)
from .inputs import Batch, load
from .output.automation import with_automation
from .output.names import BUDGET, CHANGED, Claim, distinct, model_stem, stems
from .output.outdated import of_other_budgets
from .output.record import Record, state_of
from .output.rendering import Destination, Output, rendered
from .output.stored import Fates, Stored, fates_in
from .output.unstored import beyond_the_files
from .output.update import Generated, updated


class Request(NamedTuple):
    """The options of `generate` that bear on the tests and their words."""

    models: Sequence[str]
    only: str | None
    encoding: str | None
    expand_calls: bool
    files: Files
    keep: str | None
    is_fresh: bool
    settings: Settings
    criteria: Options
    budget: str | None
    minutes: float | None


class Outcome(NamedTuple):
    batch: Batch[Process]  # its files are all that the run must not overwrite
    narrated: list[NarratedSuite]  # each with what this run has changed
    unused: list[Suite]  # of --keep, for processes that got no suite in this run
    output: Output
    gone: list[Suite]  # the stored ones whose processes are no longer there


def generated(request: Request, to: Destination, report: Report) -> Outcome:
    """Read the models and what earlier runs have left, make the suites, and render them."""
    named = suites_to_keep(request.keep)
    batch, _ = load(request.models, None, request.encoding, report)
    may_skip = request.is_fresh or bool(request.keep)
    fates = fates_in(to.record, batch.items, batch.files, batch.failed, may_skip)
    end_to_end = is_end_to_end(request.files, request.is_fresh, named, fates)
    on_engines = replace(request.settings, folder=to.folder)
    processes = _on_their_engine(batch.items, to, on_engines, end_to_end)
    if end_to_end and len(wholes := joined(processes)) < len(processes):
        batch = batch._replace(items=wholes)  # from here on, a collaboration is one process
        fates = fates_in(to.record, batch.items, batch.files, batch.failed, may_skip)
    earlier = earlier_suites(batch.items, named, fates)
    _check_for_changes(to, has_suites=bool(named or earlier.own or batch.errors))
    files = remembered(request.files, {} if request.is_fresh else earlier.own, batch.items)
    files = files._replace(end_to_end=end_to_end)
    language = language_named(files.language or "en")
    sheets = _sheets(files, request.encoding)
    run = _run(request, processes, sheets, files, earlier, language.code, report)
    batch.add_errors(run.errors)
    batch.files.extend(filter(None, [*(files.sheets or ()), files.rules]))
    if request.keep and to.kind:
        batch.files.append(request.keep)

    settings = replace(request.settings, language=language, folder=to.folder, unread=_unread(batch))
    marks = _marks(run, sheets)
    settings = replace(settings, wording=files.wording or Wording.SCRIPT, marks=marks)
    claims, whole = _claims(run.system.members, _stems(batch.items, fates), _missed(batch, fates))
    stem_of = dict(zip(claims, distinct([*claims.values()], to.record, to.kind), strict=True))
    sheetless = forgotten_sheets(run, request.files)
    notes = reminder(request.files, files, request.criteria, request.settings.engine, run.suites)
    notes += sheetless.values()
    inputs, narrated, suites = _inputs(files), [], {}
    for at, suite in run.by_position.items():
        suite = replace(beyond_the_folder(suite, at, earlier, fates), inputs=inputs)
        own, loss = _against_the_folder(suite, fates.replaced.get(at), stem_of[at], to, settings)
        narrated.append(own)
        notes += filter(None, [loss])
        written = _as_written(own, fates.replaced.get(at), earlier.own.get(at), to.kind)
        suites[at] = Generated(stem_of[at], written, wants_copy=bool(loss) or at in sheetless)

    suites, on_ids = with_automation(suites, fates.replaced, earlier.own, to, settings)
    notes += on_ids
    by_stem = {each.stem: each.narrated for each in suites.values()}
    gone = _gone(earlier, fates, batch, to)
    output = rendered(by_stem, whole, to, settings, settings.unread, report, gone)
    if to.record and to.kind == CHANGED:
        notes += _note_parts(
            dict(zip(by_stem, narrated, strict=True)), output.stem, fates, to.record
        )
    elif to.record and to.kind == BUDGET:
        output = _without_other_budgets(output, by_stem, to.record)
    elif to.record:
        output = updated(output, suites, _failed(run, batch), fates, to.record, settings)
    output = output._replace(notes=notes + output.notes)
    return Outcome(batch, narrated, _unused(run, earlier, named), output, gone)


def _gone(earlier: Earlier, fates: Fates, batch: Batch[Process], to: Destination) -> list[Suite]:
    """A budget only chooses among today's tests, and drops none."""
    read = set(batch.files).difference(batch.failed)
    return [] if to.kind == BUDGET else gone_suites(earlier, fates, read)


def _check_for_changes(to: Destination, has_suites: bool) -> None:
    if to.kind == CHANGED and not has_suites:
        raise core.PriopathError(
            "--changed compares the model with that of an earlier suite, and --out holds none. "
            "Name its JSON in --keep."
        )


def _without_other_budgets(
    output: Output, by_stem: Mapping[str, NarratedSuite], record: Record
) -> Output:
    suites = {stem: each.suite for stem, each in by_stem.items()}
    written = {file.path for file in output.files}
    return output._replace(removed=of_other_budgets(suites, written, record))


def _on_their_engine(
    processes: list[Process], to: Destination, settings: Settings, end_to_end: bool
) -> list[Process]:
    """A model that names no engine is planned for the one that a format will run it on."""
    engines = [each.engine(processes, settings) for each in to.formats if each.engine]
    if engines and end_to_end:  # a pool that has an engine is not joined with others
        return [on_engine(p, p.vendor or engines[0]) for p in processes]
    return [on_engine(p, engines[0]) if engines and not p.vendor else p for p in processes]


def _run(
    request: Request,
    processes: Sequence[Process],
    sheets: Sequence[Sheet],
    files: Files,
    earlier: Earlier,
    language: str,
    report: Report,
) -> Run:
    start_over: StartOver = "if the criteria differ"
    if request.keep or request.is_fresh:
        start_over = "never" if request.keep else "always"
    keep = [in_language(suite, language) for suite in earlier.own.values()] + earlier.strangers
    minutes = request.minutes
    if minutes is None and keep and not request.is_fresh:
        minutes = keep[0].minutes
    return core.generate_all(
        processes,
        sheets=sheets,
        only=request.only,
        expand_calls=request.expand_calls,
        end_to_end=bool(files.end_to_end),
        rules=read_rules(files.rules, request.encoding) if files.rules else None,
        keep=keep if keep or request.keep else None,
        start_over=start_over,
        beside=earlier.beside,
        engine=request.settings.engine,
        budget=request.budget,
        minutes=minutes,
        report=report,
        map_with=map_on_cores,
        **request.criteria,
    )


def _sheets(files: Files, encoding: str | None) -> list[Sheet]:
    return [read_sheet(path, encoding) for path in files.sheets or ()]


def _marks(run: Run, sheets: Sequence[Sheet]) -> Rows:
    """Without a sheet, all marks are in the models, where no new sheet can drop them."""
    return marked_rows([suite.process for suite in run.suites], sheets) if sheets else ()


def _inputs(files: Files) -> Inputs:
    phrases = None if files.language in BUILT_IN else files.language
    rules, phrases = (relative_path(path) if path else "" for path in (files.rules, phrases))
    return Inputs(
        tuple(map(relative_path, files.sheets or ())), rules, phrases, bool(files.end_to_end)
    )


def _unread(batch: Batch[Process]) -> tuple[str, ...]:
    """The errors of a run, with the paths as outputs give them."""
    errors = batch.errors
    for path in filter(os.path.isabs, batch.failed):
        errors = [error.replace(path, relative_path(path)) for error in errors]
    return tuple(errors)


def _unused(run: Run, earlier: Earlier, named: Sequence[Suite]) -> list[Suite]:
    idle = [suite for at, suite in earlier.own.items() if at not in run.by_position]
    return earlier.strangers + [suite for suite in idle if any(suite is each for each in named)]


def _stems(processes: Sequence[Process], fates: Fates) -> list[str]:
    """A page's broken diagram still counts, so that the files of the others keep their names."""
    sources = {real_path(process.source): process.source for process in processes}
    broken = [
        replace(each.suite.process, source=sources[each.model])
        for each in fates.staying
        if each.model in sources
    ]
    return stems([*processes, *broken])[: len(processes)]


def _missed(batch: Batch[Process], fates: Fates) -> list[str]:
    """The models that cannot be read, and that have tests in the folder."""
    stored = {each.model for each in fates.staying}
    return [name for name in batch.failed if real_path(name) in stored]


def _failed(run: Run, batch: Batch[Process]) -> set[Path]:
    members = [each for each in run.system.members if each.position not in run.by_position]
    names = [*batch.failed, *(each.process.source for each in members)]
    return {real_path(name) for name in names}


def _against_the_folder(
    suite: Suite, stored: Stored | None, stem: str, to: Destination, settings: Settings
) -> tuple[NarratedSuite, str]:
    """The suite in words, and a note if it gives up tests that the folder has."""
    narrated, place = NarratedSuite(suite, settings.language), place_of(suite.process)
    if to.folder is None or to.kind:
        return narrated, ""
    if stored is None:
        raised, lost = beyond_the_files(narrated, to.folder / stem, settings)
        note = f"{place} has no stored suite to keep, which gives up {counted(lost, 'test')}."
        return NarratedSuite(raised, settings.language), note if lost else ""
    dropped = [test for test, _ in suite.changes.dropped] if suite.changes and suite.tests else []
    old = {test.id for test in stored.suite.tests}
    gone = old - {test.id for test in (*suite.tests, *dropped)}
    note = f"{place} starts over, which gives up {counted(len(gone), 'test')} of {len(old):,}."
    return narrated, note if gone or (old and not suite.changes) else ""


def _as_written(
    narrated: NarratedSuite, stored: Stored | None, kept: Suite | None, kind: str
) -> NarratedSuite:
    """The files show a part, or an earlier change if this run has made none."""
    suite = narrated.suite
    if kind == CHANGED:
        suite = touched_part(suite)
    elif not kind and stored and stored.suite == kept:
        suite = as_before(suite, stored.suite)
    if suite is narrated.suite:
        return narrated
    return NarratedSuite(suite, narrated.language, whole=narrated)


def _note_parts(
    wholes: Mapping[str, NarratedSuite], run_stem: str, fates: Fates, record: Record
) -> list[str]:
    """Record the whole suite of each part, as that tells when the part is out of date."""
    suites = [each.suite for each in wholes.values()]
    record.note_states(run_stem, suites)
    for stem, narrated in wholes.items():
        record.note_states(stem, [narrated.suite])
    states = set(map(state_of, suites))
    if all(state_of(each.suite) in states for each in fates.replaced.values()):
        return []
    cure = "Run again without --changed before you judge results by it."
    return [f"the full suite in {record.folder} does not have this edit. {cure}"]


def _claims(
    members: Sequence[Member], usual: Sequence[str], failed: Sequence[str]
) -> tuple[dict[int, Claim], Claim]:
    """For the stem of each process's files, by its position, and for that of the whole run's.

    The `failed` models count, so that an error in one does not rename the files that it is in.
    """
    claims = {}
    for each in members:
        former = [each.stored.process.source] if each.stored else []
        stem, process = usual[each.position], each.process
        claims[each.position] = Claim(stem, [process.source], [process], former)
    sources = sorted({*failed, *(each.process.source for each in members)})
    plain = {each.process.source for each in members if each.process.origin is Origin.FILE}
    naming = sorted({*failed, *plain}) if plain else sources
    stem = model_stem(naming[0]) if len(naming) == 1 else "suite"
    former = [source for claim in claims.values() for source in claim.former]
    return claims, Claim(stem, sources, [each.process for each in members], former)
