"""priopath compare"""

import json
from enum import StrEnum
from statistics import fmean
from typing import Annotated

from typer import Option

from ... import core
from ...core.errors import PriopathError, VerificationError
from ...core.link import link
from ...core.metrics import metrics
from ...core.model.process import Process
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


class Layout(StrEnum):
    TABLE = "table"
    CSV = "csv"
    MARKDOWN = "markdown"
    JSON = "json"


def compare(
    models: options.Models,
    tdl: options.Tdl = 2,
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
    refusals: list[str] = []

    def work(report: Report) -> Batch[Process]:
        batch, sheets = load(models, priorities, encoding, report)
        refuse_users_work(out, [*models, *batch.files])
        system = link(batch.items, sheets, process, expand_calls)
        batch.add_errors(system.errors)
        for name in figures:
            run = core.generate_all(
                system.processes,
                report=report,
                tdl=tdl,
                ptl=ptl,
                algorithm=name,
                criterion=criterion,
                conversion=conversion,
                collapse=collapse,
                ignore_guards=ignore_guards,
            )
            figures[name] = {at: metrics(suite) for at, suite in run.by_position.items()}
            batch.add_errors([each for each in run.errors if isinstance(each, VerificationError)])
            refusals.extend(str(each) for each in run.errors if isinstance(each, PriopathError))
        return batch._replace(items=system.processes)

    batch = with_progress(work)
    for refusal in dict.fromkeys(refusals):
        say(f"note: {refusal}", "yellow")
    rows = averages(figures, len(batch.items))
    if rows:
        say(
            f"Means over {rows[0]['processes']} of {len(batch.items)} process(es), with --tdl {tdl}"
        )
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
