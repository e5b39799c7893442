"""Which of a test's results is the latest. Dates come in the notation of the user's locale."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import lru_cache

_SERIAL = re.compile(r"\d{5}([.,]\d+)?")  # a spreadsheet's count of days
_SERIAL_ZERO = datetime(1899, 12, 30, tzinfo=UTC)
_YEAR_LAST = re.compile(r"\b(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
# What a text leaves out comes from a default. Only a whole date is the same with both of these.
_DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 3, 3))


def day_orders(texts: Sequence[str]) -> list[bool]:
    """Whether a file's dates may have the day first (True), the month first (False), or either."""
    orders = [True, False]
    for text in texts:
        if fitting := [day_first for day_first in (True, False) if _moment(text, day_first)]:
            orders = [order for order in orders if order in fitting]
    return orders


def latest(texts: Sequence[str], orders: Sequence[bool]) -> list[int]:
    """The positions of the dates that may be the latest. One that cannot be read always may."""
    found: set[int] = set()
    for day_first in orders or (True, False):
        moments = [_moment(text, day_first) for text in texts]
        last = max(filter(None, moments), default=None)
        found.update(at for at, moment in enumerate(moments) if moment in (last, None))
    return sorted(found)


def readings(text: str, orders: Sequence[bool] = (True, False)) -> tuple[datetime, ...]:
    """A date for `Result.moments`: day first and month first, as far as its file allows both."""
    allowed = orders or (True, False)
    found = [_moment(text, allowed[0]), _moment(text, allowed[-1])] if text else []
    moments = tuple(moment for moment in found if moment)
    return moments if len(moments) == 2 else ()


@lru_cache(maxsize=1024)
def _moment(text: str, day_first: bool) -> datetime | None:
    """None unless the text has a whole date. A time without a zone counts as UTC."""
    from dateutil.parser import parse

    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(days=float(text.replace(",", ".")))
    text = re.sub(r"(GMT|UTC)(?=[+-]\d)", "", text[:100])  # dateutil reads GMT+2 as -02:00
    with suppress(ValueError, ArithmeticError):
        text = _YEAR_LAST.sub(lambda date: _as_iso(date, day_first), text)
        one, other = (parse(text, default=day, tzinfos=_zone) for day in _DEFAULTS)
        if one == other:
            # dateutil takes the century of "31" from today's date.
            return one.replace(year=2000 + one.year % 100).astimezone(UTC)
    return None


def _as_iso(date: re.Match[str], day_first: bool) -> str:
    """dateutil's own `dayfirst` swaps ISO dates too, and gives way where a date does not fit."""
    first, separator, second, year = date.groups()
    if separator == "-" and len(first) == len(year):
        raise ValueError("the year of 26-03-04 may stand at either end")
    day, month = (first, second) if day_first or separator == "." else (second, first)
    return datetime(2000 + int(year) % 100, int(month), int(day)).date().isoformat()


def _zone(name: str | None, offset: int | None) -> int:
    """Seconds east of UTC. dateutil would look a name up in the machine's own time zone."""
    if name and offset is None:
        raise ValueError("a name such as IST or CST stands for several zones")
    return offset or 0
