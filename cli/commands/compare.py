"""priopath compare"""

import json
from enum import StrEnum
from statistics import fmean
from typing import Annotated

from typer import Option

from ...core import comparison
from ...core.criteria import Options, parsed
from ...core.errors import VerificationError
from ...core.link import link
from ...core.model.process import Process, label, place_of
from ...core.model.suite import Conversion, Criterion
from ...core.pipeline import Report
from ...core.solvers import ALGORITHMS, algorithm_named
from ...exporters import csv_table, markdown
from ...exporters.metric_labels import LABELS
from .. import options
from ..console import say, show_table
from ..exit_codes import ending
from ..inputs import Batch, load, refuse_users_work
from ..options import COVER, OUTPUT
from ..output.files import write_on_record
from ..progress import with_progress

Figures = dict[str, dict[int, dict[str, int | float]]]  # by algorithm, then by process

_SAMPLED = "its required paths are too many to list, so its figures are for a sample of them."


class Layout(StrEnum):
    TABLE = "table"
    CSV = "csv"
    MARKDOWN = "markdown"
    JSON = "json"


def compare(
    models: options.Models,
    tdl: options.TdlByPriority = "2",
    ptl: options.Ptl = None,
    criterion: options.CriterionOption = Criterion.DEPTH,
    collapse: options.Collapse = False,
    algorithm: Annotated[
        str, Option(metavar="A,B", help="The algorithms to compare.", rich_help_panel=COVER)
    ] = ",".join(ALGORITHMS),
    conversion: options.ConversionOption = Conversion.ATOMIC,
    process: options.ProcessOption = None,
    encoding: options.Encoding = None,
    priorities: options.Priorities = None,
    expand_calls: options.ExpandCalls = False,
    ignore_guards: options.IgnoreGuards = False,
    layout: Annotated[
        Layout,
        Option(
            "--format",
            case_sensitive=False,
            help="A table in a file is Markdown.",
            rich_help_panel=OUTPUT,
        ),
    ] = Layout.TABLE,
    out: options.File = "-",
) -> None:
    """Show the algorithms side by side, on the paper's metrics, averaged over the processes."""
    figures: Figures = {algorithm_named(name): {} for name in algorithm.split(",")}
    asked = Options(
        tdl=tdl,
        ptl=ptl,
        criterion=criterion,
        conversion=conversion,
        collapse=collapse,
        ignore_guards=ignore_guards,
    )
    depth = parsed(**asked).tdl_text  # a wrong option is an error of the run
    notes: list[str] = []

    def work(report: Report) -> Batch[Process]:
        batch, sheets = load(models, priorities, encoding, report)
        refuse_users_work(out, [*models, *batch.files])
        system = link(batch.items, sheets, process, expand_calls)
        batch.add_errors(system.errors)
        for position, each in enumerate(system.processes):
            report(f"Comparing the algorithms on {label(each)}")
            result = comparison.compare(each, list(figures), asked)
            for name, metrics in result.metrics.items():
                figures[name][position] = metrics
            for error in result.errors.values():
                if isinstance(error, VerificationError):
                    batch.add_errors([error])
                else:
                    notes.append(str(error))
            if result.is_sampled:
                notes.append(f"{place_of(each)}: {_SAMPLED}")
        return batch._replace(items=system.processes)

    batch = with_progress(work)
    for note in dict.fromkeys(notes):
        say(f"note: {note}", "yellow")
    rows = averages(figures, len(batch.items))
    if rows:
        processes = f"{rows[0]['processes']} of {len(batch.items)} process(es)"
        say(f"Means over {processes}, with --tdl {depth}")
        _show(rows, layout, out)
    batch.print()
    raise batch.ending() if rows or batch.errors else ending(has_errors=True)


def averages(figures: Figures, total: int) -> list[dict[str, object]]:
    """A row for each algorithm, with its means over the processes that all of them finished.

    An algorithm that finished none of those is left out, or the table would be empty.
    """
    common, shown = set(range(total)), set()
    for name in sorted(figures, key=lambda name: -len(figures[name])):
        if common & figures[name].keys():
            common &= figures[name].keys()
            shown.add(name)
    rows: list[dict[str, object]] = []
    for name, results in figures.items():
        if name in shown:
            means = _means([results[index] for index in sorted(common)])
            refused = total - len(results)
            rows.append({"algorithm": name, **means, "processes": len(common), "refused": refused})
    return rows


def _means(samples: list[dict[str, int | float]]) -> dict[str, int | float]:
    means = {}
    for key in samples[0]:
        mean = round(fmean(sample[key] for sample in samples), 2)
        means[key] = int(mean) if mean.is_integer() else mean
    return means


def _show(rows: list[dict[str, object]], layout: Layout, out: str) -> None:
    header, cells = list(rows[0]), [list(row.values()) for row in rows]
    if layout is Layout.JSON:
        write_on_record(out, json.dumps({"format": 1, "algorithms": rows}, indent=2) + "\n")
    elif layout is Layout.CSV:
        write_on_record(out, csv_table.table(header, cells), for_excel=True)
    elif layout is Layout.MARKDOWN or out != "-":
        write_on_record(out, markdown.table(header, cells) + "\n")
    else:  # a metric to a row, as fourteen columns would not fit a terminal
        names = [LABELS[key].name if key in LABELS else key for key in header]
        (_, *algorithms), *body = zip(names, *cells, strict=True)
        show_table(["", *map(str, algorithms)], body, err=False)
