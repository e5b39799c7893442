"""priopath generate"""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

from typer import Option

from ... import core
from ...converters import read_rules
from ...core.keep.change_report import touched_part
from ...core.link import Member
from ...core.model.process import Priority, Process
from ...core.model.suite import Conversion, Criterion, Suite
from ...core.pipeline import Report, default_level
from ...core.solvers import ALGORITHMS, algorithm_named
from ...exporters.formats import SUITE_FORMATS
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.phrase_file import language_named
from ...exporters.narration.summary import counted
from ...exporters.settings import Engine, Settings, Wording
from .. import options
from ..console import say
from ..exit_codes import ending
from ..inputs import Batch, load
from ..options import COVER, LIMITS, OUTPUT
from ..output.files import write
from ..output.names import CHANGED, Claim, distinct, model_stem, stems
from ..output.rendering import Output, destination, rendered
from ..progress import with_progress
from ..stored_suites import refuse_to_empty, refuse_to_lose, suites_to_keep, unused_text
from ..summary.listing import listing_for, print_files
from ..summary.suites import print_suites

USUAL_FORMATS = "gherkin,testrail,dot,svg,html,json"


class Outcome(NamedTuple):
    batch: Batch[Process]
    narrated: list[NarratedSuite]
    unused: list[Suite]  # of --keep, for processes that got no suite in this run
    output: Output


def generate(
    models: options.Models,
    tdl: options.Tdl = 2,
    ptl: options.Ptl = None,
    criterion: options.CriterionOption = Criterion.DEPTH,
    collapse: options.Collapse = False,
    conditions: Annotated[
        bool,
        Option(
            "--conditions",
            help="Add the fewest visits that kill every mutant of a guard.",
            rich_help_panel=COVER,
        ),
    ] = False,
    algorithm: Annotated[
        str, Option(metavar="NAME", help=f"One of {', '.join(ALGORITHMS)}.", rich_help_panel=COVER)
    ] = "optimal",
    conversion: options.ConversionOption = Conversion.ATOMIC,
    process: options.ProcessOption = None,
    encoding: options.Encoding = None,
    priorities: options.Priorities = None,
    expand_calls: options.ExpandCalls = False,
    rules: Annotated[
        str | None,
        Option(metavar="TOML", help="Rules to obey, and scenarios to pin.", rich_help_panel=LIMITS),
    ] = None,
    max_steps: Annotated[
        int | None,
        Option(min=1, metavar="N", help="No test takes more flows.", rich_help_panel=LIMITS),
    ] = None,
    keep: Annotated[
        str | None,
        Option(
            metavar="JSON",
            help="Keep the tests of this earlier suite, and mend those that an edit has touched.",
            rich_help_panel=LIMITS,
        ),
    ] = None,
    changed: Annotated[
        bool,
        Option(
            "--changed",
            help="With --keep, write only the tests that the edit touches, as NAME.changed.*.",
            rich_help_panel=OUTPUT,
        ),
    ] = False,
    ignore_guards: options.IgnoreGuards = False,
    formats: Annotated[
        list[str] | None,
        Option(
            "--format",
            metavar="A,B",
            help=f"Any of {', '.join(SUITE_FORMATS)}.",
            show_default=USUAL_FORMATS.replace(",", ", "),  # or it would be cut, not wrapped
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    engine: Annotated[
        Engine | None,
        Option(
            help="What the tests of junit and cucumber-jvm run on.",
            show_default="the model's vendor",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    wording: options.WordingOption = Wording.SCRIPT,
    language: options.LanguageOption = "en",
    out: options.Folder = "priopath-out",
    strict: Annotated[
        bool,
        Option(
            "--strict",
            help="Exit with 1 on a warning or an uncovered path.",
            rich_help_panel=OUTPUT,
        ),
    ] = False,
    verbose: options.Verbose = False,
) -> None:
    """Write the shortest suite of tests that covers what matters."""
    to = destination(formats, USUAL_FORMATS, out, CHANGED if changed else "")
    settings = Settings(wording, language_named(language or "en"), to.folder, engine)
    algorithm = algorithm_named(algorithm)

    def work(report: Report) -> Outcome:
        stored = suites_to_keep(keep, changed)
        book = read_rules(rules, encoding) if rules else None
        batch, sheets = load(models, priorities, encoding, report)
        run = core.generate_all(
            batch.items,
            sheets=sheets,
            only=process,
            expand_calls=expand_calls,
            rules=book,
            keep=stored if keep else None,
            report=report,
            tdl=tdl,
            ptl=ptl,
            algorithm=algorithm,
            criterion=criterion,
            conversion=conversion,
            collapse=collapse,
            max_steps=max_steps,
            ignore_guards=ignore_guards,
            conditions=conditions,
        )
        batch.add_errors(run.errors)
        claims, whole = _claims(run.system.members, stems(batch.items))
        stem_of = dict(zip(claims, distinct([*claims.values()], to.record, to.kind), strict=True))
        suites = {stem_of[position]: suite for position, suite in run.by_position.items()}
        narrated = {stem: NarratedSuite(s, settings.language) for stem, s in suites.items()}
        written = narrated
        if changed:
            written = {s: NarratedSuite(touched_part(suites[s]), settings.language) for s in suites}
        output = rendered(written, whole, to, settings, batch.errors, report)
        return Outcome(batch, list(narrated.values()), run.unused, output)

    batch, narrated, unused, output = with_progress(work)
    suites = [each.suite for each in narrated]
    try:
        refuse_to_lose(keep or "", unused, output.files)
        if to.record and not changed:
            refuse_to_empty(suites, output.files)
        inputs = [*batch.files, *filter(None, [rules, keep if changed else None])]
        write(output.files, inputs, to.record)
    except core.PriopathError:
        batch.print()  # a model's own error may be what lies behind this one
        raise
    listing = listing_for(output, len(suites), verbose)
    print_suites(narrated, listing)
    cure = "Name that model too, or go on keeping this file for it."
    lines = [f"warning: {unused_text(keep or '', suite)}. {cure}" for suite in unused]
    listing.print(lines, is_on_page=False)
    if ptl is None:
        _print_priority_hint(suites)
    print_files(output, listing)
    batch.print()
    if faults := _faults(suites, unused) if strict else "":
        say(f"--strict fails the run, for {faults}.", "red")
    raise ending(has_errors=bool(batch.errors), has_failed_check=bool(faults))


def _print_priority_hint(suites: Sequence[Suite]) -> None:
    if unmarked := sum(default_level(suite.process) is Priority.LOW for suite in suites):
        where = "" if unmarked == len(suites) else f" in {unmarked:,} of the processes"
        say(
            f"No priorities are set{where}, so every flow is covered. "
            "Fill in the sheet from `priopath priorities MODEL` and pass it as --priorities."
        )


def _faults(suites: Sequence[Suite], unused: Sequence[Suite]) -> str:
    counts = {
        "warning": len(unused) + sum(len(suite.process.warnings) for suite in suites),
        "uncovered path": sum(not lost.impossible for suite in suites for lost in suite.uncovered),
    }
    return " and ".join(counted(count, noun) for noun, count in counts.items() if count)


def _claims(members: Sequence[Member], usual: Sequence[str]) -> tuple[dict[int, Claim], Claim]:
    """For the stem of each process's files, by its position, and for that of the whole run's."""
    claims = {}
    for each in members:
        former = [each.stored.process.source] if each.stored else []
        stem, process = usual[each.position], each.process
        claims[each.position] = Claim(stem, [process.source], [process], former)
    sources = sorted({each.process.source for each in members})
    stem = model_stem(sources[0]) if len(sources) == 1 else "suite"
    former = [source for claim in claims.values() for source in claim.former]
    return claims, Claim(stem, sources, [each.process for each in members], former)
