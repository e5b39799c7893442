"""Which of a test's results counts."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from ..model.suite import Verdict
from .result import Result


def counting(results: Sequence[Result]) -> Result:
    """The gravest attempt that no later one overrules. Their order does not matter."""
    distinct = sorted(set(results), key=repr)
    attempts = [each for each in distinct if each.verdict is not Verdict.NOT_RUN or each.was_tried]
    current = [old for old in attempts if not any(_overrules(new, old) for new in attempts)]
    chosen = max(current or distinct, key=_gravity)
    if chosen.verdict is Verdict.PASSED:
        for earlier in distinct:
            chosen = retried(chosen, earlier)
    return chosen


def retried(result: Result, earlier: Result) -> Result:
    """A result in the light of an earlier attempt: a pass after a failure is flaky."""
    has_failed = earlier.verdict is Verdict.FAILED or earlier.remark.flaky
    if result.verdict is not Verdict.PASSED or result.remark.flaky or not has_failed:
        return result
    remark = result.remark._replace(
        flaky=True,
        reason=earlier.failure.message or earlier.remark.reason,
        defect=result.remark.defect or earlier.remark.defect,
    )
    return result._replace(remark=remark)


def _gravity(result: Result) -> tuple[bool, bool, bool, int]:
    """Failed, blocked, unfinished, passed. The fuller report breaks a tie."""
    return (
        result.verdict is Verdict.FAILED,
        result.remark.blocked,
        result.verdict is Verdict.NOT_RUN,
        sum(map(bool, (*result.failure, *result.remark))),
    )


def _overrules(new: Result, old: Result) -> bool:
    """Whether it is the later one in the same environment, however their dates are read."""
    if not (new.moments and old.moments) or new.environment != old.environment:
        return False
    if new.source == old.source:  # a file writes all its dates in one way
        return all(later > earlier for later, earlier in zip(new.moments, old.moments, strict=True))
    return min(new.moments) > max(map(_at_the_latest, old.moments))


def _at_the_latest(moment: datetime) -> datetime:
    """A date without a time may mean any time of that day."""
    return moment + timedelta(days=1, microseconds=-1) if moment.time() == time() else moment
