"""What a run's exit code means."""

SUCCESS = 0
CHECK_FAILED = 1  # --strict, or results that do not pass
BAD_INPUT = 2
BUG = 3
OUR_FAULT = "This is a bug in priopath, not in the model: please report it."
STOPPED = 130  # by Ctrl-C
WORKER = "priopath work"  # the name of the thread that a stopped run does not wait for


def ending(has_errors: bool, has_failed_check: bool = False) -> SystemExit:
    if has_errors:
        return SystemExit(BAD_INPUT)
    return SystemExit(CHECK_FAILED if has_failed_check else SUCCESS)
