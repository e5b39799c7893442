"""Show what a long run is doing, and stop it at Ctrl-C."""

import sys
import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import TypeVar

from ..core.pipeline import Report
from .console import plain
from .exit_codes import WORKER

T = TypeVar("T")


def with_progress(work: Callable[[Report], T]) -> T:
    """Work in a thread, so that this one can show progress and take Ctrl-C."""
    doing = ["Working"]
    results: list[T] = []
    errors: list[BaseException] = []
    is_done = threading.Event()

    def run() -> None:
        try:
            results.append(work(doing.append))
        except BaseException as error:
            errors.append(error)
        is_done.set()

    worker = threading.Thread(target=copy_context().run, args=(run,), name=WORKER, daemon=True)
    worker.start()
    if not is_done.wait(0.8) and sys.stderr.isatty():
        _spin(is_done, doing)
    while not is_done.wait(0.1):
        pass
    worker.join()
    if errors:
        raise errors[0]
    return results[0]


def _spin(is_done: threading.Event, doing: list[str]) -> None:
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    spinner = "dots" if console.encoding.startswith("utf") else "line"
    with console.status(Text(plain(doing[-1])), spinner=spinner) as status:
        while not is_done.wait(0.1):
            status.update(Text(plain(doing[-1])))
