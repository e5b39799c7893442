"""All that reaches the terminal. A model's text never gets there as control codes or markup."""

import re
import sys
from collections.abc import Sequence

import typer

from ..core.diagnostics import Diagnostic
from ..core.errors import PriopathError
from ..core.model.naming import known_as
from ..core.model.process import Process, label, one_line

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
MAX_LINE = 2000
MAX_FILES = 5  # that a note names


def plain(text: str) -> str:
    return _CONTROL.sub(" ", text if len(text) <= MAX_LINE else text[:MAX_LINE] + "...")


def say(text: str, colour: str | None = None, bold: bool = False, err: bool = True) -> None:
    typer.secho(plain(text), fg=colour, bold=bold or None, err=err)


def complain(error: object) -> None:
    say(f"error: {error}", "red")


def files_text(paths: Sequence[str]) -> str:
    return ", ".join(paths[:MAX_FILES]) + (", ..." if paths[MAX_FILES:] else "")


def process_text(process: Process) -> str:
    return f"{label(process)} ({process.source})"


def warning_text(process: Process, warning: Diagnostic) -> str:
    """As a linter has it: the place, a stable code, the element, and what to change."""
    element = process.flow.get(warning.element) or process.node.get(warning.element)
    name = ""
    if element:
        name = (
            f' "{one_line(element.name)}"'
            if element.name
            else f" ({known_as(process, element.id)})"
        )
    place = process.source + (f":{warning.line}" if warning.line else "")
    subject = f" {warning.element}{name}" if warning.element else ""
    kind = "hint" if warning.is_hint else "warning"
    return f"{place}: {kind} [{warning.code}]{subject}: {warning.message}"


def show_table(header: Sequence[str], rows: Sequence[Sequence[object]], err: bool) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, name in enumerate(header):
        table.add_column(Text(plain(name)), justify="right" if index else "left")
    for row in rows:
        table.add_row(*(Text(plain(str(cell))) for cell in row))
    console = Console(stderr=err, highlight=False, width=200)
    with console.capture() as capture:
        console.print(table)
    typer.echo(capture.get(), nl=False, err=err)


def to_stdout(content: bytes) -> None:
    """Write a file's content as it is, whatever the console's encoding."""
    try:
        rest = memoryview(content)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PriopathError(
            f"cannot write to standard output ({error.strerror}). Make room, or use --out."
        ) from None
