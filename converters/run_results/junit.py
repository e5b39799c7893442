"""JUnit XML. It has no place for a failing step, so each runner tells that in its own way."""

import re
from collections.abc import Iterator

from ...core.model.suite import Remark, Verdict
from ...core.results import Result
from ..text import tidy
from ..xml import Element, child, local
from .dates import readings
from .failures import failure, is_failure

_FAULTS = ("failure", "error", "rerunFailure", "rerunError")
_RETRIED = ("flakyFailure", "flakyError")  # Surefire's, for the attempts before a pass
_PASSED = ("", "passed", "pass", "run", "success", "ok")  # as the attribute `status`
_ENVIRONMENT = re.compile(r"(?i)env(ironment)?|browser(name)?|platform|device|os\.name")
# In a test's output, behave and Cucumber list its steps, each with dots and its status.
_LISTED_STEP = re.compile(
    r"^ *(\S.*?)(?: \.\.\. |(?<!\.)\.{2,})"
    r"(passed|failed|error|skipped|undefined|pending|ambiguous)(?: in [\d.]+s)?$",
    re.MULTILINE,
)
_MODULE = "test_scenarios"  # which runs the features of all processes under pytest-bdd
_STEP_PROPERTY = "failed step"  # which our definitions for pytest-bdd record


def read_junit(suite: Element, path: str, outer: Result | None = None) -> Iterator[Result]:
    """The results of a `testsuite` or `testsuites`. It takes what it lacks from the `outer` one."""
    outer = outer or Result("", "", Verdict.PASSED, path)
    shared = outer._replace(
        environment=outer.environment + _environment(suite),
        moments=readings(suite.get("timestamp", "")) or outer.moments,
    )
    cases = suite.findall("{*}testcase")
    names = {(case.get("classname"), case.get("name")) for case in cases}
    for case in cases:
        yield _result(case, shared._replace(name=tidy(_name(case, names))))
    for inner in suite:
        if isinstance(inner.tag, str) and local(inner.tag) in ("testsuite", "testsuites"):
            yield from read_junit(inner, path, shared)
    if message := _own_failure(suite):
        group = tidy(suite.get("name"))
        yield shared._replace(group=group, verdict=Verdict.FAILED, failure=failure(message))


def _environment(suite: Element) -> str:
    """All that may set it apart from another run of the same tests."""
    found = [suite.get("name", ""), suite.get("hostname", "")]
    for setting in suite.findall("{*}properties/{*}property"):
        if _ENVIRONMENT.fullmatch(setting.get("name", "")):
            found.append(setting.get("value", ""))
    return "".join(f"{text}\n" for text in found if text)


def _name(case: Element, siblings: set[tuple[str | None, str | None]]) -> str:
    """pytest-bdd numbers scenarios of the same name from `_1` on. That is no revision."""
    name = case.get("name", "")
    stem, _, number = name.rpartition("_")
    is_numbered = number.isdigit() and (case.get("classname"), f"{stem}_1") in siblings
    return stem if is_numbered and name.startswith("test_") else name


def _result(case: Element, shared: Result) -> Result:
    group = tidy(case.get("classname"))
    parameters = "".join(re.findall(r"\[[^][]*\]", shared.name))
    result = shared._replace(
        group="" if group.endswith(_MODULE) else group,
        environment=shared.environment + group + parameters,
        moments=readings(case.get("timestamp", "")) or shared.moments,
    )
    status, fault = case.get("status", "").lower(), _first(case, _FAULTS)
    if fault is not None or is_failure(status):
        step, passed = _failed_step(case)
        reported = failure("" if fault is None else _message(fault), step)
        return result._replace(verdict=Verdict.FAILED, failure=reported, passed=passed)
    skipped = child(case, "skipped")
    if skipped is not None or status not in _PASSED:
        reason = "" if skipped is None else failure(skipped.get("message", "")).message
        remark = Remark(blocked=status == "blocked", reason=reason)
        return result._replace(verdict=Verdict.NOT_RUN, remark=remark, was_tried=remark.blocked)
    if (earlier := _first(case, _RETRIED)) is not None:
        return result._replace(remark=Remark(flaky=True, reason=failure(_message(earlier)).message))
    return result


def _own_failure(suite: Element) -> str:
    """The message of a failure outside the suite's cases, which may show only in its counts."""
    if (fault := _first(suite, _FAULTS)) is not None:
        return _message(fault) or "It has no message."
    if not _counts_failures(suite):
        return ""
    for inner in suite.iterdescendants("{*}*"):
        is_fault = local(inner.tag) in (*_FAULTS, *_RETRIED) or is_failure(inner.get("status", ""))
        if is_fault or _counts_failures(inner):
            return ""
    return "The file counts a failure or an error that none of its cases has."


def _counts_failures(suite: Element) -> bool:
    return any(re.match("[1-9]", suite.get(key, "")) for key in ("failures", "errors"))


def _first(parent: Element, tags: tuple[str, ...]) -> Element | None:
    return next((found for tag in tags if (found := child(parent, tag)) is not None), None)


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
