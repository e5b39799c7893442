"""priopath check"""

from collections import Counter
from typing import Annotated

from typer import Option

from ...core import pipeline
from ...core.link import link
from ...core.model.conditions import is_understood
from ...core.model.priorities import flow_priorities
from ...core.model.process import Priority, Process, label
from ...core.pipeline import Report
from ...exporters.narration.summary import counted
from .. import options
from ..console import say, warning_text
from ..inputs import Batch, load
from ..progress import with_progress


def check(
    models: options.Models,
    process: options.ProcessOption = None,
    encoding: options.Encoding = None,
    priorities: options.Priorities = None,
    expand_calls: options.ExpandCalls = False,
    ignore_guards: options.IgnoreGuards = False,
    strict: Annotated[bool, Option("--strict", help="Exit with 1 on a warning.")] = False,
) -> None:
    """Show what was read from each model, and every warning and hint."""

    def work(report: Report) -> tuple[Batch[Process], list[Process]]:
        batch, sheets = load(models, priorities, encoding, report)
        system = link(batch.items, sheets, process, expand_calls)
        system = pipeline.check(system, ignore_guards, report)
        batch.add_errors(system.errors)
        return batch, system.processes

    batch, checked = with_progress(work)
    for model in checked:
        heading = f'{model.source}: process {model.id} "{label(model)}": {_contents(model)}'
        say(heading, bold=True, err=False)
        if model.package:
            say(f"  in {' / '.join(model.package)}", err=False)
        for found in sorted(model.diagnostics, key=lambda found: (found.is_hint, found.line)):
            say(warning_text(model, found), None if found.is_hint else "yellow", err=False)
    warnings = sum(len(model.warnings) for model in checked)
    hints = sum(len(model.hints) for model in checked)
    if checked:
        advice = f", {counted(hints, 'hint')}" if hints else ""
        say(counted(warnings, "warning") + advice, err=False)
    batch.print()
    raise batch.ending(has_failed_check=strict and warnings > 0)


def _contents(process: Process) -> str:
    levels = Counter(flow_priorities(process).values())
    text = f"{counted(len(process.nodes), 'node')}, {counted(len(process.flows), 'flow')}"
    text += f" ({', '.join(f'{levels[level]} {level}' for level in Priority)})"
    if guarded := [flow for flow in process.flows if flow.guard and not flow.default]:
        understood = sum(is_understood(flow.condition) for flow in guarded)
        text += f", {understood} of {counted(len(guarded), 'guard')} understood"
    return text
