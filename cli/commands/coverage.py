"""priopath coverage"""

import os
from functools import partial
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Argument, Context, Option

from ...converters.encodings import checked_encoding
from ...converters.json_model import read_run
from ...converters.run_results import read_results
from ...core.keep.restore import restore
from ...core.model.suite import Suite
from ...core.pipeline import Report
from ...core.results import Mismatch, Result, RunSummary, stray_failures, summarise, with_results
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.language import BUILT_IN, Language
from ...exporters.narration.phrase_file import language_named
from ...exporters.priority_sheet import marked_rows
from ...exporters.settings import Settings, Wording, wording_of
from .. import options
from ..config import suite_folder
from ..console import say
from ..exit_codes import ending
from ..find_suite import suite_and_results
from ..inputs import Batch, read_all
from ..output.files import write
from ..output.lock import turn_in
from ..output.names import COVERAGE, Claim, distinct, model_stem, stems
from ..output.rendering import Destination, Output, destination, rendered
from ..output.stored import stem_of
from ..progress import with_progress
from ..summary.listing import listing_for, print_files
from ..summary.results import print_results, stray_failure_text, unmatched_text

USUAL_FORMATS = "json,html,svg,status"


class Outcome(NamedTuple):
    batch: Batch[Result]
    narrated: list[NarratedSuite]  # with their verdicts
    run: RunSummary
    strays: list[str]  # a warning for each result that counts for no test
    has_match: bool
    output: Output


def coverage(
    context: Context,
    results: Annotated[
        list[str],
        Argument(
            metavar="[SUITE.json] RESULTS...",
            help="JUnit XML, Cucumber JSON or messages, or a table of statuses; or folders. "
            "Before them, the JSON that generate wrote, unless it is the one in the output folder.",
            show_default=False,
        ),
    ],
    fail_under: Annotated[
        float | None,
        Option(
            min=0,
            max=100,
            metavar="PERCENT",
            help="Exit with 1 if fewer of the required paths passed. "
            "Below 100, failed tests are tolerated.",
        ),
    ] = None,
    formats: Annotated[
        list[str] | None,
        Option(
            "--format",
            metavar="A,B",
            help="Results show in json, html, svg, png, dot, markdown, status, matrix and trcli.",
            show_default=USUAL_FORMATS,
        ),
    ] = None,
    encoding: options.Encoding = None,
    language: options.LanguageOption = None,
    out: options.Folder = options.USUAL_FOLDER,
    verbose: options.Verbose = False,
) -> None:
    """Show which required paths passed, failed or never ran."""
    code_page = checked_encoding(encoding)
    suite, results = suite_and_results(results, [out, suite_folder(context)], code_page)
    warnings: list[str] = []

    def read(path: str) -> list[Result]:
        found, findings = read_results(path, code_page)
        warnings.extend(f"warning [{each.code}]: {each.message}" for each in findings)
        return found

    def work(to: Destination, report: Report) -> Outcome:
        as_read, unread = read_run(suite)
        stored = [restore(item) for item in as_read]
        settings = Settings(
            wording=wording_of(stored[0]) if stored else Wording.SCRIPT,
            language=_language_of(stored, language),
            folder=to.folder,
            unread=unread,
            marks=marked_rows([item.process for item in stored if item.inputs.sheets]),
        )
        batch = read_all(results, read, report)
        worded = [NarratedSuite(item, settings.language) for item in stored]
        judged, unmatched = with_results(
            stored, batch.items, lambda at, test: worded[at].scenarios[test]
        )
        outside = list(map(stray_failure_text, stray_failures(unmatched)))
        run = summarise(judged, unread, outside)
        narrated = [NarratedSuite(item, settings.language, run) for item in judged]
        # A result without a name is that of a hook, and is told only as a failure. So is that
        # of a test of the wiring.
        unknown = [each for each in unmatched if each.why is not Mismatch.WIRING]
        strays = [unmatched_text(each) for each in unknown if each.result.name]
        # The results of a part get names of their own, so that those of the whole stay.
        part = f".{judged[0].part}" if run.is_part else ""
        own = to._replace(kind=part + COVERAGE)
        processes = [item.process for item in judged]
        claims = [Claim(stem, [suite], processes) for stem in stems(processes)]
        names = distinct(claims, own.record, own.kind)
        by_stem = dict(zip(names, narrated, strict=True)) if batch.files else {}
        stem = model_stem(stem_of(Path(suite)) + ".json").removesuffix(COVERAGE).removesuffix(part)
        problems = batch.errors + warnings + strays
        output = rendered(by_stem, Claim(stem, [suite], processes), own, settings, problems, report)
        return Outcome(batch, narrated, run, strays, len(unmatched) < len(batch.items), output)

    with turn_in(out):
        to = destination(formats, USUAL_FORMATS, out, COVERAGE)
        outcome = with_progress(partial(work, to))
        batch, output, processes = outcome.batch, outcome.output, len(outcome.narrated)
        batch.print()
        if not batch.files:
            raise ending(has_errors=True)
        write(output.files, [suite, *batch.files], to.record)
    listing = listing_for(output, processes, verbose)
    for lines in (warnings, outcome.strays):
        listing.print(lines, is_on_page=processes > 1)
    print_results(outcome.narrated, outcome.run, listing)
    print_files(output, listing)
    if objection := _objection(outcome, fail_under):
        say(objection, "red")
    raise ending(has_errors=bool(batch.errors), has_failed_check=bool(objection))


def _objection(outcome: Outcome, fail_under: float | None) -> str:
    """Why the command exits with 1, or nothing."""
    run = outcome.run
    if not outcome.has_match:
        return "No result matches a test as it is today. Is this the suite that was run?"
    # Not rounded, so that 99.999% is under a threshold of 100.
    share = 100 * run.passed / run.required if run.required else 0
    if fail_under is not None and share < fail_under:
        return f"Coverage is under the threshold of {fail_under:g}%."
    has_failure = run.stray_failures or any(each.suite.failures for each in outcome.narrated)
    if has_failure and fail_under in (None, 100):
        return "The results hold a failure. Only a --fail-under below 100 tolerates that."
    return ""


def _language_of(suites: list[Suite], named: str | None) -> Language:
    """The language that the user names, else the one in which the suites were written."""
    stored = suites[0].language if suites and suites[0].language in BUILT_IN else "en"
    if suites and os.path.isfile(suites[0].inputs.phrases):
        stored = suites[0].inputs.phrases
    return language_named(named or stored)
