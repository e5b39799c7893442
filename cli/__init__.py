"""The command line: parse options, call the library, print."""

import os
import sys
import threading

from .exit_codes import STOPPED, WORKER

__all__ = ["main"]


def main() -> None:
    """Run the command line, and exit with its code."""
    try:
        from .app import run  # loading takes long enough for a Ctrl-C to come in

        run()
    except (KeyboardInterrupt, SystemExit) as stop:
        if isinstance(stop, SystemExit) and stop.code != STOPPED:
            raise
        sys.stderr.write("Stopped. Nothing was written.\n")
        if any(thread.name == WORKER for thread in threading.enumerate()):
            os._exit(STOPPED)  # the solver cannot be interrupted, and must not be waited for
        sys.exit(STOPPED)
