"""priopath coverage"""

from typing import Annotated, NamedTuple

from typer import Argument, Option

from ...converters.encodings import checked_encoding
from ...converters.json_model import read_suites
from ...converters.run_results import read_results
from ...core.keep.restore import restore
from ...core.model.suite import Suite, Verdict
from ...core.pipeline import Report
from ...core.results import Result, all_paths, with_results
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.language import BUILT_IN, Language
from ...exporters.narration.phrase_file import language_named
from ...exporters.settings import Settings
from .. import options
from ..console import say
from ..exit_codes import ending
from ..inputs import Batch, read_all
from ..options import OUTPUT
from ..output.files import write
from ..output.names import COVERAGE, Claim, distinct, model_stem, stems
from ..output.rendering import Output, destination, rendered
from ..progress import with_progress
from ..summary.listing import listing_for, print_files
from ..summary.results import print_results

USUAL_FORMATS = "json,html,svg"


class Outcome(NamedTuple):
    batch: Batch[Result]
    narrated: list[NarratedSuite]  # with their verdicts
    strays: list[str]  # a warning for each result that matches no test
    output: Output


def coverage(
    suite: Annotated[
        str,
        Argument(metavar="SUITE.json", help="The JSON that generate wrote.", show_default=False),
    ],
    results: Annotated[
        list[str],
        Argument(
            metavar="RESULTS...",
            help="JUnit XML, Cucumber JSON or messages, or a table of statuses; or folders.",
            show_default=False,
        ),
    ],
    fail_under: Annotated[
        float,
        Option(
            min=0,
            max=100,
            metavar="PERCENT",
            help="Exit with 1 if fewer of the required paths passed.",
        ),
    ] = 0,
    formats: Annotated[
        list[str] | None,
        Option(
            "--format",
            metavar="A,B",
            help="Results show in json, html, svg, png, dot and markdown.",
            show_default=USUAL_FORMATS,
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    encoding: options.Encoding = None,
    language: options.LanguageOption = None,
    out: options.Folder = "priopath-out",
    verbose: options.Verbose = False,
) -> None:
    """Show which required paths passed, failed or never ran."""
    to = destination(formats, USUAL_FORMATS, out, COVERAGE)
    code_page = checked_encoding(encoding)
    warnings: list[str] = []

    def read(path: str) -> list[Result]:
        found, findings = read_results(path, code_page)
        warnings.extend(f"warning [{each.code}]: {each.message}" for each in findings)
        return found

    def work(report: Report) -> Outcome:
        stored = [restore(item) for item in read_suites(suite)]
        settings = Settings(language=_language_of(stored, language), folder=to.folder)
        batch = read_all(results, read, report)
        worded = [NarratedSuite(item, settings.language) for item in stored]
        judged, unmatched = with_results(
            stored, batch.items, lambda at, test: worded[at].scenarios[test]
        )
        narrated = [NarratedSuite(item, settings.language) for item in judged]
        strays = [f'warning: {r.source}: the result "{r.name}" matches no test.' for r in unmatched]
        processes = [item.process for item in judged]
        claims = [Claim(stem, [suite], processes) for stem in stems(processes)]
        names = distinct(claims, to.record, to.kind)
        by_stem = dict(zip(names, narrated, strict=True)) if batch.files else {}
        whole = Claim(model_stem(suite), [suite], processes)
        output = rendered(by_stem, whole, to, settings, batch.errors + warnings + strays, report)
        return Outcome(batch, narrated, strays, output)

    batch, narrated, strays, output = with_progress(work)
    suites = [each.suite for each in narrated]
    batch.print()
    if not batch.files:
        raise ending(has_errors=True)
    write(output.files, [suite, *batch.files], to.record)
    listing = listing_for(output, len(suites), verbose)
    for lines in (warnings, strays):
        listing.print(lines, is_on_page=len(suites) > 1)
    if strays and len(strays) == len(batch.items):
        say("No result matches a test. Is this the suite that was run?", "yellow")
    print_results(narrated, listing)
    print_files(output, listing)
    is_under = _percent_passed(suites) < fail_under
    if is_under:
        say(f"Coverage is under the threshold of {fail_under:g}%.", "red")
    raise ending(has_errors=bool(batch.errors), has_failed_check=is_under)


def _language_of(suites: list[Suite], named: str | None) -> Language:
    """The language that the user names, else the one in which the suites were written."""
    stored = suites[0].language if suites and suites[0].language in BUILT_IN else "en"
    return language_named(named or stored)


def _percent_passed(suites: list[Suite]) -> float:
    """Not rounded, so that 99.99% is under a threshold of 100."""
    paths = all_paths(suites)
    return 100 * paths[Verdict.PASSED] / paths.total() if paths.total() else 0.0
