"""The commands, and how every run ends."""

import gc
import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated

import typer

from ..core.errors import PriopathError, VerificationError
from .commands.check import check
from .commands.compare import compare
from .commands.convert import convert
from .commands.coverage import coverage
from .commands.generate import generate
from .commands.priorities import priorities
from .config import ConfiguredCommand
from .console import complain
from .exit_codes import BAD_INPUT, BUG, OUR_FAULT

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
    epilog="Start with: priopath generate order.bpmn",
)


def _add(command: Callable[..., None], panel: str, *examples: str) -> None:
    lines = ["Examples:", *(f"priopath {command.__name__} {example}" for example in examples)]
    app.command(cls=ConfiguredCommand, rich_help_panel=panel, epilog="\n\n".join(lines))(command)


_add(
    generate,
    "Tests",
    "order.bpmn",
    "order.bpmn --priorities priorities.csv --ptl high",
    "models/ --format behave,html --out features",
)
_add(coverage, "Tests", "results/", "priopath-out/order.json junit.xml --fail-under 90")
_add(compare, "Tests", "order.bpmn --tdl 1", "models/ --format csv --out comparison.csv")
_add(check, "Models", "order.bpmn", "models/ --strict", "models/ --format sarif")
_add(priorities, "Models", "order.bpmn --out priorities.csv")
_add(
    convert,
    "Models",
    "order.xmi --to json",
    "order.bpmn --to bpmn --priorities priorities.csv --out order.bpmn",
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        typer.echo(f"priopath {version('priopath')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """The shortest set of runnable tests for a BPMN or UML process."""


def run() -> None:
    gc.disable()  # a run makes millions of tuples but few cycles, so collecting is wasted time
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no linear algebra is done, so save threads
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="priopath")
    except VerificationError as error:
        _fail(f"{error}. {OUR_FAULT}", BUG)
    except MemoryError:
        _fail("out of memory. Name fewer models, or lower --tdl.", BAD_INPUT)
    except OSError as error:
        _fail(f"{error.filename or 'output'}: {error.strerror}.", BAD_INPUT)
    except PriopathError as error:
        _fail(str(error), BAD_INPUT)
    finally:
        gc.freeze()  # or Python would still collect once as it exits


def _fail(message: str, code: int) -> None:
    with suppress(OSError):
        complain(message)
    try:
        sys.stdout.flush()
    except OSError:  # Python would try again as it exits, and print a traceback
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(code)
