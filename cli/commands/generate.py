"""priopath generate"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Annotated, NamedTuple

from typer import Option

from ... import core
from ...converters import read_rules
from ...core.generation import default_level
from ...core.keep.account import touched_part
from ...core.keep.versions import empty_suite
from ...core.model.process import Priority, label
from ...core.model.rules import Rules, share
from ...core.model.suite import Conversion, Criterion, Suite
from ...core.solvers import ALGORITHMS, algorithm_named
from ...exporters.formats import SUITE_FORMATS
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.phrase_file import language_named
from ...exporters.narration.summary import counted
from ...exporters.output import Engine, Settings, Wording
from .. import options
from ..console import say
from ..exit_codes import ending
from ..inputs import Batch, Named, load
from ..options import COVER, LIMITS, OUTPUT
from ..output.files import write
from ..output.names import CHANGED, Claim, distinct, model_stem
from ..output.rendering import Output, destination, rendered
from ..progress import Report, with_progress
from ..stored_suites import paired, refuse_to_empty, refuse_to_lose, suites_to_keep, unused_text
from ..summary.listing import listing_for, tell_files
from ..summary.suites import tell_suites

USUAL_FORMATS = "gherkin,testrail,dot,svg,html,json"


class Outcome(NamedTuple):
    batch: Batch[Named]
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
            help="Add the fewest visits that expose every slip in a guard.",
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
        int | None, Option(min=1, metavar="N", help="No test is longer.", rich_help_panel=LIMITS)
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
    suite_for = partial(
        core.generate,
        tdl=tdl,
        ptl=ptl,
        algorithm=algorithm_named(algorithm),
        criterion=criterion,
        conversion=conversion,
        collapse=collapse,
        max_steps=max_steps,
        ignore_guards=ignore_guards,
        conditions=conditions,
    )

    def work(report: Report) -> Outcome:
        stored = suites_to_keep(keep, changed)
        book = read_rules(rules, encoding) if rules else Rules()
        batch = load(models, report, process, priorities, expand_calls, encoding)
        processes = [item.process for item in batch.items]
        rules_of = share(book, processes) if processes else []
        earlier = paired(processes, stored)
        claims, whole = _claims(batch.items, earlier)
        stems = distinct(claims, to.record, to.kind)
        suites, unused = {}, stored
        for at, model in enumerate(processes):
            report(f"Generating tests for {label(model)}")
            try:
                kept = earlier.get(at) or (empty_suite(model) if keep else None)
                suites[stems[at]] = suite_for(model, rules=rules_of[at], keep=kept)
                unused = [suite for suite in unused if suite is not kept]
            except core.PriopathError as error:
                batch.errors.append(str(error))
        narrated = {stem: NarratedSuite(s, settings.language) for stem, s in suites.items()}
        written = narrated
        if changed:
            written = {s: NarratedSuite(touched_part(suites[s]), settings.language) for s in suites}
        output = rendered(written, whole, to, settings, batch.errors, report)
        return Outcome(batch, list(narrated.values()), unused, output)

    batch, narrated, unused, output = with_progress(work)
    suites = [each.suite for each in narrated]
    try:
        refuse_to_lose(keep or "", unused, output.files)
        if to.record and not changed:
            refuse_to_empty(suites, output.files)
        inputs = [*batch.files, *filter(None, [rules, keep if changed else None])]
        write(output.files, inputs, to.record)
    except core.PriopathError:
        batch.tell()  # a model's own error may be what lies behind this one
        raise
    listing = listing_for(output, len(suites), verbose)
    tell_suites(narrated, listing)
    cure = "Name that model too, or go on keeping this file for it."
    lines = [f"warning: {unused_text(keep or '', suite)}. {cure}" for suite in unused]
    listing.tell(lines, is_on_page=False)
    if ptl is None:
        _tell_of_priorities(suites)
    tell_files(output, listing)
    batch.tell()
    if faults := _faults(suites, unused) if strict else "":
        say(f"--strict fails the run, for {faults}.", "red")
    raise ending(has_errors=bool(batch.errors), has_failed_check=bool(faults))


def _tell_of_priorities(suites: Sequence[Suite]) -> None:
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


def _claims(named: Sequence[Named], earlier: Mapping[int, Suite]) -> tuple[list[Claim], Claim]:
    """For the stem of each process's files, and for that of a file which holds the whole run."""
    claims = []
    for at, (process, stem) in enumerate(named):
        former = [earlier[at].process.source] if at in earlier else []
        claims.append(Claim(stem, [process.source], [process], former))
    processes = [item.process for item in named]
    sources = sorted({process.source for process in processes})
    stem = model_stem(sources[0]) if len(sources) == 1 else "suite"
    return claims, Claim(stem, sources, processes, [s.process.source for s in earlier.values()])
