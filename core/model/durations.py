"""Read the setting of a timer: an ISO 8601 duration, cycle or date."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

from isodate.isoduration import ISO8601_PERIOD_REGEX

from .execution import Timer, TimerKind

_DAY = 86_400
_SECONDS = {
    "year": 365 * _DAY,
    "month": 30 * _DAY,
    "week": 7 * _DAY,
    "day": _DAY,
    "hour": 3600,
    "minute": 60,
    "second": 1,
}
_MAX_LENGTH = 100  # of a duration's text, so that its seconds are a finite number
_FEEL_LITERAL = re.compile(r'=\s*(?:(?:duration|date and time)\(\s*"([^"]*)"\s*\)|@?"([^"]*)")')


class Duration(NamedTuple):
    """`R3/P1DT2H` is a cycle with the amounts `{"day": "1", "hour": "2"}`."""

    amounts: dict[str, str]  # as written, so that two weeks do not become 14 days
    is_cycle: bool


class Due(NamedTuple):
    """When a timer runs out. A date can be compared only with a date."""

    is_date: bool
    seconds: float


def parse_duration(setting: str) -> Duration | None:
    period = re.sub(r"^R\d*/", "", setting)
    found = ISO8601_PERIOD_REGEX.fullmatch(period)
    if not found or found["sign"] or len(period) > _MAX_LENGTH:
        return None
    amounts = {unit: text[:-1] for unit in _SECONDS if (text := found[f"{unit}s"])}
    return Duration(amounts, is_cycle=period != setting)


def due_of(timer: Timer) -> Due | None:
    """When a timer with a literal setting runs out. None for an expression."""
    setting = timer.setting.strip()
    if literal := _FEEL_LITERAL.fullmatch(setting):
        setting = literal[1] or literal[2] or ""
    if duration := parse_duration(setting):
        amounts = duration.amounts.items()
        return Due(False, sum(float(n.replace(",", ".")) * _SECONDS[unit] for unit, n in amounts))
    if timer.kind is not TimerKind.DATE:
        return None
    try:
        date = datetime.fromisoformat(setting)
    except ValueError:
        return None
    return Due(True, (date if date.tzinfo else date.replace(tzinfo=UTC)).timestamp())
