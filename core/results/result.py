"""One result, as any runner or tester reports it."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from ..model.suite import Failure, Remark, Verdict


class Result(NamedTuple):
    name: str
    group: str  # the feature, class, section or file
    verdict: Verdict
    source: str
    steps: tuple[str, ...] = ()  # those that ran, from a runner that does not list the others
    failure: Failure = Failure()
    passed: int | None = None  # how many lines of the scenario came before the failure
    numbers: tuple[int, ...] = ()  # of the steps that a table has rows for, if it numbers them
    environment: str = ""  # only a later result from the same one can overrule it
    # When it was done, with its date read day first and month first. Empty if that is not known.
    moments: tuple[datetime, ...] = ()
    remark: Remark = Remark()
    was_tried: bool = False  # of one that has not run: it was begun or blocked, not just skipped


class WordedStep(NamedTuple):
    """An action of a test in words."""

    instruction: str  # as a manual tester reads it
    lines: Sequence[str]  # as the feature file has it, with their keywords


Scenario = Sequence[WordedStep]
