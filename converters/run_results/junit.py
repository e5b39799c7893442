"""JUnit XML. It has no place for a failing step, so each runner tells that in its own way."""

import re
from collections.abc import Iterator

from ...core.model.suite import Verdict
from ...core.results import Result
from ..text import tidy
from ..xml import Element, child
from .failures import failure

_NOT_RUN = ("skipped", "untested", "notrun")
# In a test's output, behave and Cucumber list its steps, each with dots and its status.
_LISTED_STEP = re.compile(
    r"^ *(\S.*?)(?: \.\.\. |(?<!\.)\.{2,})"
    r"(passed|failed|error|skipped|undefined|pending|ambiguous)(?: in [\d.]+s)?$",
    re.MULTILINE,
)
_STEP_PROPERTY = "failed step"  # which our definitions for pytest-bdd record


def read_junit(root: Element, path: str) -> Iterator[Result]:
    for case in root.iter("{*}testcase"):
        result = Result(tidy(case.get("name")), tidy(case.get("classname")), Verdict.PASSED, path)
        faults = [found for tag in ("failure", "error") if (found := child(case, tag)) is not None]
        if faults:
            step, passed = _failed_step(case)
            reported = failure(_message(faults[0]), step)
            yield result._replace(verdict=Verdict.FAILED, failure=reported, passed=passed)
        elif child(case, "skipped") is not None or case.get("status") in _NOT_RUN:
            yield result._replace(verdict=Verdict.NOT_RUN)
        else:
            yield result


def _message(fault: Element) -> str:
    kind, message = fault.get("type", ""), fault.get("message", "")
    if not message:
        return fault.text or kind
    return f"{kind}: {message}" if kind.endswith(("Error", "Exception")) else message


def _failed_step(case: Element) -> tuple[str, int | None]:
    """Its words, and how many steps passed before it."""
    for recorded in case.iter("{*}property"):
        if recorded.get("name") == _STEP_PROPERTY:
            return recorded.get("value", ""), None
    output = child(case, "system-out")
    listed = _LISTED_STEP.findall(tidy(None if output is None else output.text))
    for position, (step, status) in enumerate(listed):
        if status not in ("passed", "skipped"):
            return step, position
    return "", None
