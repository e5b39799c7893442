"""What tests cost a tester, and what a budget has bought."""

import math
import re
from typing import NamedTuple

from ..errors import PriopathError
from .process import Process
from .script import ScriptStep

MINUTES = 2.0  # for an action whose element does not say
HOUR = 3600  # seconds

_NUMBER = r"(\d+(?:[.,]\d+)?)\s*"
_TIME = re.compile(rf"(?:{_NUMBER}(?:h|hrs?|hours?))?\s*(?:{_NUMBER}(?:m|mins?|minutes?))?")

ByPriority = tuple[int, ...]  # a figure for high, for medium and for low


class Budget(NamedTuple):
    """How much a run's tests may take in all. *Effort* is counted in the same unit."""

    limit: int  # in seconds if it is a time, else in actions
    is_time: bool
    minutes: float = MINUTES

    def effort(self, process: Process, element: str) -> int:
        """Return that of one action on an element."""
        return seconds_at(process, element, self.minutes) if self.is_time else 1

    @property
    def hour(self) -> int:
        """The effort of one hour."""
        return HOUR if self.is_time else max(1, round(60 / self.minutes))


class Coverage(NamedTuple):
    """The required paths that some effort covers."""

    effort: int
    paths: ByPriority


class Spending(NamedTuple):
    """What a budget has bought. The figures are of all the processes of the run."""

    budget: Budget
    chosen: Coverage
    coverable: ByPriority  # with no budget
    needed: ByPriority  # the effort that covers each priority, and those above it
    # No choice is better than this. Each figure holds for those that tie on the ones before it.
    bound: Coverage
    further: tuple[Coverage, ...]  # with more tests beside those chosen, hour by hour

    @property
    def is_optimal(self) -> bool:
        return self.chosen == self.bound


def seconds_at(process: Process, element: str, minutes: float) -> int:
    """Return how long an action on an element takes. `minutes` is for one that does not say."""
    return max(1, round(60 * (process.node[element].minutes or minutes)))


def seconds_of(process: Process, script: tuple[ScriptStep, ...], minutes: float) -> int:
    return sum(seconds_at(process, step.element, minutes) for step in script)


def checked_minutes(minutes: float | None) -> float:
    if minutes is not None and not 0 < minutes < math.inf:
        raise PriopathError("--minutes must be a number above 0.")
    return minutes or MINUTES


def budget_of(text: str | int, minutes: float = MINUTES) -> Budget:
    """Read a number of actions, such as 120, or a time, such as 90m, 6h or 1h30m."""
    typed = str(text).strip().lower()
    budget = Budget(0, is_time=False)
    if typed.isdecimal():
        budget = Budget(int(typed), False, minutes)
    elif found := _TIME.fullmatch(typed):
        hours, more = (float((part or "0").replace(",", ".")) for part in found.groups())
        budget = Budget(round(hours * HOUR + more * 60), True, minutes)
    if budget.limit < 1:
        cure = "Give a number of actions, such as 120, or a time, such as 90m or 6h."
        raise PriopathError(f'--budget "{text}" is no budget. {cure}')
    return budget
