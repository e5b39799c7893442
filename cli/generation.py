"""The work of `generate`: from its options to the files to write. Nothing is written here."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .. import core
from ..converters import read_rules, read_sheet
from ..converters.source import relative_path
from ..core.criteria import Options
from ..core.keep.change_report import touched_part
from ..core.link import Member
from ..core.model.process import Process
from ..core.model.suite import Inputs, Suite
from ..core.pipeline import Report, Run, StartOver
from ..exporters.narrated_suite import NarratedSuite
from ..exporters.narration.language import BUILT_IN
from ..exporters.narration.phrase_file import language_named
from ..exporters.settings import Settings
from .earlier import (
    Earlier,
    Files,
    as_before,
    beyond_the_folder,
    earlier_suites,
    in_language,
    remembered,
    reminder,
    suites_to_keep,
)
from .inputs import Batch, load
from .output.names import CHANGED, Claim, distinct, model_stem, stems
from .output.rendering import Destination, Output, rendered
from .output.stored import Fates, fates_in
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


class Outcome(NamedTuple):
    batch: Batch[Process]  # its files are all that the run must not overwrite
    narrated: list[NarratedSuite]  # each with what this run has changed
    unused: list[Suite]  # of --keep, for processes that got no suite in this run
    output: Output


def generated(request: Request, to: Destination, report: Report) -> Outcome:
    """Read the models and what earlier runs have left, make the suites, and render them."""
    named = suites_to_keep(request.keep)
    batch, _ = load(request.models, None, request.encoding, report)
    may_skip = request.is_fresh or bool(request.keep)
    fates = fates_in(to.record, batch.items, batch.files, batch.failed, may_skip)
    earlier = earlier_suites(batch.items, named, fates)
    if to.kind == CHANGED and not (named or earlier.own or batch.errors):
        raise core.PriopathError(
            "--changed compares the model with that of an earlier suite, and --out holds none. "
            "Name its JSON in --keep."
        )
    files = remembered(request.files, {} if request.is_fresh else earlier.own, batch.items)
    language = language_named(files.language or "en")
    run = _run(request, batch.items, files, earlier, language.code, report)
    batch.add_errors(run.errors)
    batch.files.extend(filter(None, [*(files.sheets or ()), files.rules]))
    if request.keep and to.kind == CHANGED:
        batch.files.append(request.keep)

    inputs = _inputs(files)
    suites = {
        at: replace(beyond_the_folder(suite, at, earlier, fates), inputs=inputs)
        for at, suite in run.by_position.items()
    }
    narrated = {at: NarratedSuite(suite, language) for at, suite in suites.items()}
    settings = replace(request.settings, language=language, folder=to.folder, unread=_unread(batch))
    output = _output(
        run, narrated, batch, _kept_in_place(earlier, fates), fates, to, settings, report
    )
    output.notes[:0] = reminder(request.files, files, request.criteria, run.suites)
    idle = [suite for at, suite in earlier.own.items() if at not in suites]
    unused = earlier.strangers + [suite for suite in idle if any(suite is s for s in named)]
    return Outcome(batch, list(narrated.values()), unused, output)


def _run(
    request: Request,
    processes: Sequence[Process],
    files: Files,
    earlier: Earlier,
    language: str,
    report: Report,
) -> Run:
    start_over: StartOver = "if the criteria differ"
    if request.keep or request.is_fresh:
        start_over = "never" if request.keep else "always"
    keep = [in_language(suite, language) for suite in earlier.own.values()] + earlier.strangers
    return core.generate_all(
        processes,
        sheets=[read_sheet(path, request.encoding) for path in files.sheets or ()],
        only=request.only,
        expand_calls=request.expand_calls,
        rules=read_rules(files.rules, request.encoding) if files.rules else None,
        keep=keep if keep or request.keep else None,
        start_over=start_over,
        beside=earlier.beside,
        report=report,
        **request.criteria,
    )


def _inputs(files: Files) -> Inputs:
    phrases = None if files.language in BUILT_IN else files.language
    rules, phrases = (relative_path(path) if path else "" for path in (files.rules, phrases))
    return Inputs(tuple(map(relative_path, files.sheets or ())), rules, phrases)


def _unread(batch: Batch[Process]) -> tuple[str, ...]:
    """The errors of a run, with the paths as outputs give them."""
    errors = batch.errors
    for path in filter(os.path.isabs, batch.failed):
        errors = [error.replace(path, relative_path(path)) for error in errors]
    return tuple(errors)


def _kept_in_place(earlier: Earlier, fates: Fates) -> dict[int, Suite]:
    """The suites that a run keeps and that its folder holds too, by position."""
    stored = {at: each.suite for at, each in fates.replaced.items()}
    return {at: suite for at, suite in stored.items() if suite == earlier.own.get(at)}


def _output(
    run: Run,
    narrated: Mapping[int, NarratedSuite],
    batch: Batch[Process],
    kept_in_place: Mapping[int, Suite],
    fates: Fates,
    to: Destination,
    settings: Settings,
    report: Report,
) -> Output:
    stored = {each.model for each in fates.staying}
    missed = [name for name in batch.failed if Path(os.path.realpath(name)) in stored]
    claims, whole = _claims(run.system.members, stems(batch.items), missed)
    stem_of = dict(zip(claims, distinct([*claims.values()], to.record, to.kind), strict=True))
    suites = {}
    for at, each in narrated.items():
        suite = each.suite
        if to.kind == CHANGED:
            suite = touched_part(suite)
        elif at in kept_in_place:
            suite = as_before(suite, kept_in_place[at])
        is_same = suite is each.suite
        suites[at] = Generated(
            stem_of[at], each if is_same else NarratedSuite(suite, each.language)
        )
    output = rendered(dict(suites.values()), whole, to, settings, settings.unread, report)
    if to.record is None:
        return output
    if to.kind == CHANGED:  # a part is current as long as its whole suite is
        to.record.note_states(output.stem, [each.suite for each in narrated.values()])
        for at, each in narrated.items():
            to.record.note_states(stem_of[at], [each.suite])
        return output
    wanted = [each.process.source for each in run.system.members if each.position not in suites]
    failed = {Path(os.path.realpath(name)) for name in (*batch.failed, *wanted)}
    return updated(output, suites, failed, fates, to.record, settings)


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
    stem = model_stem(sources[0]) if len(sources) == 1 else "suite"
    former = [source for claim in claims.values() for source in claim.former]
    return claims, Claim(stem, sources, [each.process for each in members], former)
