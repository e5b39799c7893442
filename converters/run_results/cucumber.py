"""Cucumber's JSON, which behave and pytest-bdd write too, and its messages."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...core.model.suite import Verdict
from ...core.results import Result
from ..text import tidy
from .failures import failure

_FAILED = ("failed", "error", "hook_error", "ambiguous")


class _Part(NamedTuple):
    """A step of a scenario, or a hook."""

    status: str
    step: str = ""  # nothing for a hook
    message: str = ""


def _result(name: str, group: str | None, parts: Sequence[_Part], path: str) -> Result:
    """A step that is pending, undefined or skipped has not failed, but its test has not run."""
    statuses = [part.status.lower() for part in parts]
    verdict = Verdict.PASSED if set(statuses) == {"passed"} else Verdict.NOT_RUN
    result = Result(tidy(name), tidy(group), verdict, path)
    for position, (status, part) in enumerate(zip(statuses, parts, strict=True)):
        if status in _FAILED:
            passed = sum(bool(earlier.step) for earlier in parts[:position])
            reported = failure(part.message, part.step)
            return result._replace(verdict=Verdict.FAILED, failure=reported, passed=passed)
    return result


def read_json(features: Any, path: str) -> Iterator[Result]:
    for feature in features:
        for scenario in feature.get("elements", ()):
            if scenario.get("type") == "background":
                continue
            keys = ("before", "steps", "after")
            parts = [_json_part(part) for key in keys for part in scenario.get(key, ())]
            steps = tuple(part.step for part in parts) if _is_pytest_bdd(scenario) else ()
            if scenario.get("status"):
                parts.append(_Part(scenario["status"]))
            yield _result(scenario["name"], feature.get("name"), parts, path)._replace(steps=steps)


def _json_part(part: Any) -> _Part:
    result = part.get("result", {})
    message = result.get("error_message") or ""
    if isinstance(message, list):  # behave splits it into lines
        message = "\n".join(message)
    step = tidy(f"{tidy(part.get('keyword'))} {part['name']}") if part.get("name") else ""
    return _Part(result.get("status", "skipped"), step, message)


def _is_pytest_bdd(scenario: Any) -> bool:
    """pytest-bdd leaves out an undefined step and all after it, and reports no failure.

    Its report is known by the scenario's id, which is the name of a test function.
    """
    return scenario.get("id", "").startswith("test") and ";" not in scenario["id"]


def read_messages(messages: list[Any], path: str) -> Iterator[Result]:
    def every(kind: str) -> list[Any]:
        return [message[kind] for message in messages if kind in message]

    pickles = {pickle["id"]: pickle for pickle in every("pickle")}
    cases = {case["id"]: pickles[case["pickleId"]] for case in every("testCase")}
    words = _words_of_steps(every("pickle"), every("testCase"))
    retried = {
        end["testCaseStartedId"]: end.get("willBeRetried") for end in every("testCaseFinished")
    }
    parts: dict[str, list[_Part]] = {}
    for step in every("testStepFinished"):
        result, text = step["testStepResult"], words.get(step.get("testStepId"), "")
        part = _Part(result["status"], text, result.get("message") or "")
        parts.setdefault(step["testCaseStartedId"], []).append(part)
    for start in every("testCaseStarted"):
        if not retried.get(start["id"]):
            unfinished = [] if start["id"] in retried else [_Part("skipped")]
            pickle, ran = cases[start["testCaseId"]], parts.get(start["id"], [])
            yield _result(pickle["name"], pickle.get("uri"), ran + unfinished, path)


def _words_of_steps(pickles: list[Any], cases: list[Any]) -> dict[str, str]:
    """By the id that a step has in a test case."""
    texts = {step["id"]: step["text"] for pickle in pickles for step in pickle.get("steps", ())}
    steps = [step for case in cases for step in case.get("testSteps", ())]
    return {step["id"]: texts.get(step.get("pickleStepId"), "") for step in steps}
