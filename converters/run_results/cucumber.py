"""Cucumber's JSON, which behave and pytest-bdd write too, and its messages."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from ...core.model.suite import Verdict
from ...core.results import Result
from ...core.results.attempts import retried
from ..text import tidy
from .dates import readings
from .failures import failure, is_failure

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MAX_SECONDS = 10**11


class _Part(NamedTuple):
    """A step of a scenario, or a hook."""

    status: str
    step: str = ""  # nothing for a hook
    message: str = ""
    is_background: bool = False


def _judged(result: Result, parts: Sequence[_Part]) -> Result:
    """A step that is pending, undefined or skipped has not failed, but its test has not run."""
    for position, part in enumerate(parts):
        if is_failure(part.status):
            passed = sum(bool(each.step) and not each.is_background for each in parts[:position])
            reported = failure(part.message, part.step)
            return result._replace(verdict=Verdict.FAILED, failure=reported, passed=passed)
    statuses = {part.status.lower() for part in parts}
    if statuses == {"passed"}:
        return result._replace(verdict=Verdict.PASSED)
    was_tried = any(part.step and part.status.lower() != "skipped" for part in parts)
    return result._replace(verdict=Verdict.NOT_RUN, was_tried=was_tried)


def read_json(features: Any, path: str) -> Iterator[Result]:
    for feature in features:
        group = tidy(feature.get("name"))
        environment = f"{feature.get('uri', '')}\n{feature.get('metadata', '')}"
        shared = Result("", group, Verdict.NOT_RUN, path, environment=environment)
        results = _of_feature(feature.get("elements", ()), shared)
        yield from results
        has_failure = any(result.verdict is Verdict.FAILED for result in results)
        if is_failure(status := feature.get("status") or "") and not has_failure:
            yield _judged(
                shared, [_Part(status, message=f'The feature has the status "{status}".')]
            )


def _of_feature(elements: Any, shared: Result) -> list[Result]:
    """Cucumber-JVM has a background before each scenario. behave has each attempt of a retry."""
    results: list[Result] = []
    background: list[_Part] = []
    last = None
    for element in elements:
        if element.get("type") == "background":
            background += [part._replace(is_background=True) for part in _parts(element, "")]
            continue
        parts = _parts(element, "skipped")
        result = shared._replace(
            name=tidy(element["name"]),
            steps=tuple(part.step for part in parts) if _is_pytest_bdd(element) else (),
            moments=readings(element.get("start_timestamp") or ""),
        )
        status = element.get("status")
        own = [_Part(status, message=f'The scenario has the status "{status}".')] if status else []
        result = _judged(result, background + parts + own) if parts else _judged(result, own)
        place = element.get("location") and (element["location"], result.name)
        is_retry = place and place == last and results[-1].verdict is Verdict.FAILED
        if is_retry and result.verdict is not Verdict.NOT_RUN:
            result = retried(result, results.pop())
        results.append(result)
        if parts:
            background = []
        last = place
    if any(is_failure(part.status) for part in background):
        results.append(_judged(shared, background))
    return results


def _parts(element: Any, missing: str) -> list[_Part]:
    """Its steps and all hooks, in order. One without a result gets the status `missing`, if any."""
    found = list(element.get("before", ()))
    for step in element.get("steps", ()):
        hooks_before, hooks_after = step.get("before", ()), step.get("after", ())
        found += [*hooks_before, step, *hooks_after]
    parts = [_json_part(part, missing) for part in (*found, *element.get("after", ()))]
    return [part for part in parts if part.status]


def _json_part(part: Any, missing: str) -> _Part:
    result = part.get("result", {})
    message = result.get("error_message") or ""
    if isinstance(message, list):  # behave splits it into lines
        message = "\n".join(message)
    step = tidy(f"{tidy(part.get('keyword'))} {part['name']}") if part.get("name") else ""
    return _Part(result.get("status") or missing, step, message)


def _is_pytest_bdd(scenario: Any) -> bool:
    """pytest-bdd leaves out an undefined step and all after it, and reports no failure.

    Its report is known by the scenario's id, which is the name of a test function.
    """
    return scenario.get("id", "").startswith("test") and ";" not in scenario["id"]


def read_messages(messages: list[Any], path: str) -> list[Result]:
    results = _of_test_cases(messages, path)
    outside = Result("", "", Verdict.NOT_RUN, path)
    for hook in _every(messages, "testRunHookFinished"):
        if is_failure(hook["result"]["status"]):
            results.append(_judged(outside, [_message_part(hook["result"])]))
    ends = _every(messages, "testRunFinished")
    if len(ends) < len(_every(messages, "testRunStarted")):
        results.append(_judged(outside, [_Part("failed", "", "The run broke off.")]))
    for end in ends:
        message = end.get("message") or (end.get("exception") or {}).get("message") or ""
        is_explained = not message and any(each.verdict is not Verdict.PASSED for each in results)
        if end.get("success") is False and not is_explained:
            results.append(_judged(outside, [_Part("failed", "", message or "The run failed.")]))
    return results


def _of_test_cases(messages: list[Any], path: str) -> list[Result]:
    pickles = {pickle["id"]: pickle for pickle in _every(messages, "pickle")}
    cases = {case["id"]: case for case in _every(messages, "testCase")}
    words = _words_of_steps(list(pickles.values()), list(cases.values()))
    ends = {end["testCaseStartedId"]: end for end in _every(messages, "testCaseFinished")}
    parts: dict[str, list[_Part]] = {}
    for step in _every(messages, "testStepFinished"):
        part = _message_part(step["testStepResult"], words.get(step.get("testStepId"), ""))
        parts.setdefault(step["testCaseStartedId"], []).append(part)
    system = "".join(str(meta.get("os", {}).get("name")) for meta in _every(messages, "meta"))
    results = []
    to_retry: dict[str, Result] = {}  # by test case. If no retry follows, the failure stands
    for start in _every(messages, "testCaseStarted"):
        case, ran = cases[start["testCaseId"]], parts.get(start["id"], [])
        if start["id"] not in ends or len(ran) < len(case.get("testSteps", ())):
            ran = [*ran, _Part("skipped")]
        pickle = pickles[case["pickleId"]]
        name, uri = tidy(pickle["name"]), tidy(pickle.get("uri"))
        result = Result(name, uri, Verdict.NOT_RUN, path, environment=f"{system}\n{uri}")
        result = _judged(result._replace(moments=_moments(start)), ran)
        if case["id"] in to_retry and result.verdict is not Verdict.NOT_RUN:
            result = retried(result, to_retry.pop(case["id"]))
        if ends.get(start["id"], {}).get("willBeRetried"):
            to_retry[case["id"]] = result
        else:
            results.append(result if case["id"] not in to_retry else to_retry.pop(case["id"]))
    return [*results, *to_retry.values()]


def _every(messages: list[Any], kind: str) -> list[Any]:
    return [message[kind] for message in messages if kind in message]


def _message_part(result: Any, step: str = "") -> _Part:
    return _Part(result["status"], step, result.get("message") or "")


def _moments(message: Any) -> tuple[datetime, ...]:
    seconds = message.get("timestamp", {}).get("seconds")
    is_known = isinstance(seconds, int) and 0 < seconds < _MAX_SECONDS
    return (_EPOCH + timedelta(seconds=seconds),) * 2 if is_known else ()


def _words_of_steps(pickles: list[Any], cases: list[Any]) -> dict[str, str]:
    """By the id that a step has in a test case."""
    texts = {step["id"]: step["text"] for pickle in pickles for step in pickle.get("steps", ())}
    steps = [step for case in cases for step in case.get("testSteps", ())]
    return {step["id"]: texts.get(step.get("pickleStepId"), "") for step in steps}
