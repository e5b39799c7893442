"""Let runs into one folder take turns, so that none reads what another is about to replace."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def turn_in(folder: str | Path) -> Iterator[None]:
    """Wait until no other run uses a folder, and keep it until the block ends.

    The lock is on the folder itself, so it leaves no file behind and ends with a killed run. A
    folder that is made for it goes again if it stays empty. Standard output needs no turn.
    """
    path = Path(folder)
    made = [each for each in (path, *path.parents) if not os.path.lexists(each)]
    handle = None if folder == "-" else _locked(path)
    try:
        yield
    finally:
        if handle is not None:
            with suppress(OSError):  # the first that is not empty ends this
                for each in made:
                    each.rmdir()
            os.close(handle)


def _locked(folder: Path) -> int | None:
    """An open handle that holds the lock. None if there can be none: writing will say why."""
    if sys.platform == "win32":  # it cannot open a folder
        return None
    import fcntl

    with suppress(OSError):
        while True:
            folder.mkdir(parents=True, exist_ok=True)
            handle = os.open(folder, os.O_RDONLY)
            fcntl.flock(handle, fcntl.LOCK_EX)
            if folder.is_dir() and os.path.samestat(os.fstat(handle), folder.stat()):
                return handle
            os.close(handle)  # the run before this one wrote nothing, and removed the folder
    return None
