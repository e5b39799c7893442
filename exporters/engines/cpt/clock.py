"""Camunda Process Test has one clock, which fires every timer that is due."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, date, datetime

from ....core.model.durations import Due, due_of
from ....core.model.execution import TimerKind
from ....core.model.process import Node, Process
from ....core.model.script import Datum, ScriptStep
from ..events import watched_by


class Clock:
    """Follows one test. `value_of` gives what a FEEL expression stands for at present."""

    def __init__(self, process: Process, value_of: Callable[[str, Node], Datum]) -> None:
        self.process, self._value_of = process, value_of
        self._now = 0  # seconds that the clock was moved on
        self._running: dict[str, int] = {}  # when each timer with a known duration runs out
        self._skipped = ""  # the event that the present step went past, while its timer ran on

    def follow(self, step: ScriptStep) -> None:
        """Start the timers that run after a step, and forget those that no longer do."""
        process, running = self.process, {}
        scopes = {
            scope for waiting in step.waiting for scope in (waiting, *process.scopes(waiting))
        }
        for node in process.nodes:
            timer = node.event.timer
            if not timer or scopes.isdisjoint(watched_by(process, node)):
                continue
            can_repeat = node.interrupting or timer.kind is TimerKind.CYCLE
            begins_again = node.id == step.element and can_repeat
            if node.id == self._skipped and not node.interrupting:
                begins_again = False
            if node.id in self._running and not begins_again:
                running[node.id] = self._running[node.id]
            elif (due := self._due(node)) and not due.is_date:
                running[node.id] = self._now + math.ceil(due.seconds)
        self._running, self._skipped = running, ""

    def skip(self, event: Node) -> None:
        self._skipped = event.id

    def is_running(self, event: Node) -> bool:
        return event.id in self._running

    def fires_another(self, event: Node) -> bool:
        """Whether another timer runs out by the time that a running one does."""
        others = (time for name, time in self._running.items() if name != event.id)
        return any(self._now < time <= self._running[event.id] for time in others)

    def counts_months(self, event: Node) -> bool:
        """The engine goes by the calendar, so that such a timer is not due when we count it so."""
        return bool(re.search(r"P[^T]*[YM]", self._setting(event)))

    def move_on_to(self, event: Node) -> int:
        """Returns by how many seconds."""
        seconds = max(self._running[event.id] - self._now, 0)
        self._now += seconds
        return seconds

    def date_of(self, event: Node) -> datetime | None:
        """The time to set for a timer, unless that is unknown or would fire a running one."""
        due = self._due(event)
        return datetime.fromtimestamp(due.seconds, UTC) if due and not self._running else None

    def _due(self, event: Node) -> Due | None:
        timer = event.event.timer
        return due_of(replace(timer, setting=self._setting(event))) if timer else None

    def _setting(self, event: Node) -> str:
        setting = event.event.timer.setting if event.event.timer else ""
        value = self._value_of(setting, event)
        return value.isoformat() if isinstance(value, date) else str(value or setting)
