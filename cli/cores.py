"""Do independent work on all cores, with the same results in the same order as on one."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

MIN_SHARE = 6  # items for each worker; with fewer, starting it costs more than it saves
MAX_WORKERS = 8  # each may need the memory of a large model
_CHUNKS = 16  # for each worker, so that all finish at about the same time

_work_at: Callable[[int], Any]  # set in each worker


def map_on_cores(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """Yield `work(item)` for each item, as `map` does. The results must be fit for `pickle`.

    The workers are forks, so they start with all that is loaded, and `work` may be a closure.
    Forking is safe only on Linux. Elsewhere one core does it all.
    """
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    workers = min(cores, len(items) // MIN_SHARE, MAX_WORKERS)
    if workers < 2:
        yield from map(work, items)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    try:
        pool = ProcessPoolExecutor(
            workers, get_context("fork"), _start_worker, (lambda at: work(items[at]),)
        )
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        yield from map(work, items)
        return
    try:
        chunk = max(1, len(items) // (workers * _CHUNKS))
        yield from pool.map(_work_on, range(len(items)), chunksize=chunk)
    except BrokenProcessPool:  # the kernel has killed a worker
        raise MemoryError from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(work_at: Callable[[int], Any]) -> None:
    global _work_at
    _work_at = work_at
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the parent, and so this one
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _work_on(position: int) -> Any:
    return _work_at(position)


def _exit_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)
