"""priopath generate"""

from collections.abc import Sequence
from functools import partial
from typing import Annotated

from typer import Option

from ...core.criteria import Options
from ...core.errors import PriopathError
from ...core.model.execution import Engine
from ...core.model.process import Priority, label
from ...core.model.suite import Conversion, Suite, Uncovered
from ...core.planning.requirements import adds_other_flows
from ...core.solvers import ALGORITHMS, algorithm_named
from ...exporters.formats import SUITE_FORMATS
from ...exporters.narration.summary import counted
from ...exporters.settings import Settings
from .. import options
from ..console import say
from ..earlier import Files
from ..generation import Request, generated
from ..options import COVER, EARLIER, LIMITS, OUTPUT, RESEARCH
from ..output.files import write
from ..output.lock import turn_in
from ..output.names import BUDGET, CHANGED
from ..output.refusals import refuse_to_empty
from ..output.rendering import destination
from ..progress import with_progress
from ..summary.listing import listing_for, print_files
from ..summary.suites import print_suites

USUAL_FORMATS = "gherkin,testrail,dot,svg,html,json"


def generate(
    models: options.Models,
    formats: Annotated[
        list[str] | None,
        Option(
            "--format",
            metavar="A,B",
            help=f"Any of {', '.join(SUITE_FORMATS)}.",
            show_default=USUAL_FORMATS.replace(",", ", "),  # or it would be cut, not wrapped
        ),
    ] = None,
    out: options.Folder = options.USUAL_FOLDER,
    priorities: options.Priorities = None,
    ptl: options.Ptl = None,
    budget: Annotated[
        str | None,
        Option(
            metavar="N|90m|6h",
            help="Write the best tests for so many actions, or so much time, as NAME.budget.*.",
        ),
    ] = None,
    tdl: options.TdlByPriority = None,
    criterion: options.CriterionOption = None,
    collapse: options.Collapse = False,
    happy_path: options.HappyPath = None,
    conditions: Annotated[
        bool,
        Option(
            "--conditions",
            help="Add the fewest visits that kill every mutant of a guard.",
            rich_help_panel=COVER,
        ),
    ] = False,
    minutes: Annotated[
        float | None,
        Option(
            metavar="N",
            help="For --budget: how long an action takes, unless its element says.",
            show_default="2",
            rich_help_panel=COVER,
        ),
    ] = None,
    process: options.ProcessOption = None,
    encoding: options.Encoding = None,
    end_to_end: options.EndToEnd = None,
    expand_calls: options.ExpandCalls = False,
    rules: Annotated[
        str | None,
        Option(metavar="TOML", help="Rules to obey, and scenarios to pin.", rich_help_panel=LIMITS),
    ] = None,
    max_steps: Annotated[
        int | None,
        Option(min=1, metavar="N", help="No test takes more flows.", rich_help_panel=LIMITS),
    ] = None,
    ignore_guards: options.IgnoreGuards = False,
    keep: Annotated[
        str | None,
        Option(
            metavar="JSON",
            help="Keep the tests of this earlier suite, and mend those that an edit has touched.",
            show_default="the suite in --out",
            rich_help_panel=EARLIER,
        ),
    ] = None,
    fresh: Annotated[
        bool,
        Option(
            "--fresh",
            help="Start over, and keep neither the tests nor the options of the suite in --out.",
            rich_help_panel=EARLIER,
        ),
    ] = False,
    changed: Annotated[
        bool,
        Option(
            "--changed",
            help="Write only the tests that an edit touches, as NAME.changed.*.",
            rich_help_panel=EARLIER,
        ),
    ] = False,
    engine: Annotated[
        Engine | None,
        Option(
            help="The engine to plan for, on which junit and cucumber-jvm run.",
            show_default="the build's, or else the model's",
            rich_help_panel=OUTPUT,
        ),
    ] = None,
    wording: options.WordingOption = None,
    language: options.LanguageOption = None,
    strict: Annotated[
        bool,
        Option(
            "--strict",
            help="Exit with 1 on a warning or an uncovered path.",
            rich_help_panel=OUTPUT,
        ),
    ] = False,
    verbose: options.Verbose = False,
    algorithm: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help=f"One of {', '.join(ALGORITHMS)}.",
            show_default="optimal",
            rich_help_panel=RESEARCH,
        ),
    ] = None,
    conversion: options.ConversionOption = Conversion.ATOMIC,
) -> None:
    """Write the shortest suite of tests that covers what matters."""
    if fresh and (keep or changed):
        other = "--keep" if keep else "--changed"
        raise PriopathError(f"--fresh keeps no test, and {other} needs them. Leave one out.")
    if changed and budget is not None:
        raise PriopathError("--changed and --budget each write a part of a suite. Leave one out.")
    kind = CHANGED if changed else "" if budget is None else BUDGET
    request = Request(
        budget=budget,
        minutes=minutes,
        models=models,
        only=process,
        encoding=encoding,
        expand_calls=expand_calls,
        files=Files(priorities or None, rules, language, wording, end_to_end),
        keep=keep,
        is_fresh=fresh,
        settings=Settings(engine=engine),
        criteria=Options(
            tdl=tdl,
            ptl=ptl,
            algorithm=algorithm and algorithm_named(algorithm),
            criterion=criterion,
            conversion=conversion,
            collapse=collapse,
            happy_path=happy_path,
            max_steps=max_steps,
            ignore_guards=ignore_guards,
            conditions=conditions,
        ),
    )
    with turn_in(out):
        to = destination(formats, USUAL_FORMATS, out, kind)
        batch, narrated, unused, output, gone = with_progress(partial(generated, request, to))
        suites = [each.suite for each in narrated]
        try:
            if to.record and not kind:
                refuse_to_empty(suites, output.files)
            written = write(output.files, batch.files, to.record, output.removed, output.moved)
        except PriopathError:
            batch.print()  # a model's own error may be what lies behind this one
            raise
    listing = listing_for(output, len(suites), verbose)
    print_suites(narrated, listing, gone)
    listing.print([_unused_text(keep or "", suite) for suite in unused], is_on_page=False)
    _print_priority_hint(suites)
    print_files(output, listing, written)
    batch.print()
    if faults := _faults(suites, len(unused) + len(batch.warnings)) if strict else "":
        say(f"--strict fails the run, for {faults}.", "red")
    raise batch.ending(has_failed_check=bool(faults))


def _unused_text(path: str, suite: Suite) -> str:
    return (
        f'warning: {path} has {counted(len(suite.tests), "test")} for "{label(suite.process)}" of '
        f"{suite.process.source}, which got none in this run. "
        "Name that model too, or go on keeping this file for it."
    )


def _print_priority_hint(suites: Sequence[Suite]) -> None:
    levels = [suite.criteria.ptl for suite in suites if not suite.criteria.ptl_given]
    if unmarked := levels.count(Priority.LOW):
        where = "" if unmarked == len(suites) else f" in {unmarked:,} of the processes"
        say(
            f"No priorities are set{where}, so every flow is covered. "
            "Fill in the sheet from `priopath priorities MODEL` and pass it as --priorities."
        )


def _faults(suites: Sequence[Suite], other_warnings: int) -> str:
    counts = {
        "warning": other_warnings + sum(len(suite.process.warnings) for suite in suites),
        "uncovered path": sum(
            _is_fault(lost, suite) for suite in suites for lost in suite.uncovered
        ),
        "incomplete suite": sum(suite.criteria.sampled for suite in suites),
    }
    return " and ".join(counted(count, noun) for noun, count in counts.items() if count)


def _is_fault(lost: Uncovered, suite: Suite) -> bool:
    """A flow that only the default level requires may well be one that the user's rules forbid."""
    is_extra = adds_other_flows(suite.criteria) and lost.requirement.priority is Priority.LOW
    return not (lost.impossible or lost.is_over_budget or (lost.forbidden and is_extra))
