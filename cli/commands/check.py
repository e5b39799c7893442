"""priopath check"""

from collections import Counter
from enum import StrEnum
from typing import Annotated, NamedTuple

from typer import Option

from ...converters.source import relative_path
from ...core import pipeline
from ...core.errors import line_named_in
from ...core.link import link
from ...core.model.conditions import is_understood
from ...core.model.priorities import flow_priorities
from ...core.model.process import Priority, Process, label
from ...core.pipeline import Report
from ...exporters.findings import Failure, entries_of, render_json, render_sarif
from ...exporters.narration.summary import counted
from .. import options
from ..console import plain, say, warning_text
from ..inputs import Batch, load, refuse_users_work
from ..output.files import write_one
from ..progress import with_progress


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    SARIF = "sarif"


class _Line(NamedTuple):
    text: str
    colour: str | None = None
    bold: bool = False


def check(
    models: options.Models,
    process: options.ProcessOption = None,
    encoding: options.Encoding = None,
    priorities: options.Priorities = None,
    expand_calls: options.ExpandCalls = False,
    ignore_guards: options.IgnoreGuards = False,
    strict: Annotated[bool, Option("--strict", help="Exit with 1 on a warning.")] = False,
    form: Annotated[
        Format,
        Option(
            "--format",
            case_sensitive=False,
            help="json is for your tools, and sarif for a pull request.",
        ),
    ] = Format.TEXT,
    out: options.File = "-",
) -> None:
    """Show what was read from each model, and every warning and hint."""

    def work(report: Report) -> tuple[Batch[Process], list[Process]]:
        batch, sheets = load(models, priorities, encoding, report)
        system = link(batch.items, sheets, process, expand_calls)
        system = pipeline.check(system, ignore_guards, report, batch.items)
        batch.add_errors(system.errors)
        return batch, system.processes

    batch, checked = with_progress(work)
    refuse_users_work(out, [*batch.files, *batch.failed])
    if form is not Format.TEXT:
        render = render_json if form is Format.JSON else render_sarif
        write_one(out, render(entries_of(checked, _failures(batch))))
    elif out == "-":
        for line in _lines(checked, len(batch.warnings)):
            say(*line, err=False)
    else:
        texts = [line.text for line in _lines(checked, len(batch.warnings))]
        texts += [f"warning: {w}" for w in batch.warnings] + [f"error: {e}" for e in batch.errors]
        write_one(out, "".join(plain(text) + "\n" for text in texts))
    batch.print()
    has_warnings = bool(batch.warnings) or any(model.warnings for model in checked)
    raise batch.ending(has_failed_check=strict and has_warnings)


def _lines(checked: list[Process], other_warnings: int) -> list[_Line]:
    lines = []
    for model in checked:
        heading = f'{model.source}: process {model.id} "{label(model)}": {_contents(model)}'
        lines.append(_Line(heading, bold=True))
        if model.package:
            lines.append(_Line(f"  in {' / '.join(model.package)}"))
        for found in sorted(model.diagnostics, key=lambda found: (found.is_hint, found.line)):
            lines.append(_Line(warning_text(model, found), None if found.is_hint else "yellow"))
    warnings = other_warnings + sum(len(model.warnings) for model in checked)
    hints = sum(len(model.hints) for model in checked)
    if checked:
        advice = f", {counted(hints, 'hint')}" if hints else ""
        lines.append(_Line(counted(warnings, "warning") + advice))
    return lines


def _failures(batch: Batch[Process]) -> list[Failure]:
    """The run's errors and broken diagrams. Each begins with its file, and may name the line."""
    failures = []
    for text in (*batch.errors, *batch.warnings):
        file, is_named, rest = text.partition(": ")
        place = relative_path(file) if is_named else "", line_named_in(rest)
        failures.append(Failure(*place, text, is_warning=text in batch.warnings))
    return failures


def _contents(process: Process) -> str:
    levels = Counter(flow_priorities(process).values())
    text = f"{counted(len(process.nodes), 'node')}, {counted(len(process.flows), 'flow')}"
    text += f" ({', '.join(f'{levels[level]} {level}' for level in Priority)})"
    if guarded := [flow for flow in process.flows if flow.guard and not flow.default]:
        understood = sum(is_understood(flow.condition) for flow in guarded)
        text += f", {understood} of {counted(len(guarded), 'guard')} understood"
    return text
