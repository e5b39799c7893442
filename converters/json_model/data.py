"""A stored test's values. JSON has no dates, so a key `dates` says which texts are."""

from collections.abc import Collection
from datetime import UTC, date, datetime
from typing import Any

from ...core.model.script import Datum
from ..text import exact, printable
from .shapes import ShapeError

MAX_DEPTH = 30


def data_of(values: dict[str, Any], dates: Collection[str]) -> dict[str, Datum]:
    if not values:
        return {}
    paths = set(dates)
    return {printable(name): _datum(value, name, paths, 0) for name, value in values.items()}


def _datum(value: Any, path: str, dates: Collection[str], depth: int) -> Datum:
    if depth > MAX_DEPTH:
        raise ShapeError(f"a value is nested more than {MAX_DEPTH} deep")
    if isinstance(value, dict):
        return {printable(k): _datum(v, f"{path}.{k}", dates, depth + 1) for k, v in value.items()}
    if isinstance(value, list):
        return [_datum(v, f"{path}.{at}", dates, depth + 1) for at, v in enumerate(value)]
    if path in dates:
        return _date(value, path)
    plain: Datum = exact(value) if isinstance(value, str) else value
    return plain


def _date(value: Any, path: str) -> date:
    try:
        found = (datetime if "T" in value else date).fromisoformat(value)
    except (TypeError, ValueError):
        raise ShapeError(f'"{path}" is listed in "dates", so it must be in ISO 8601') from None
    if isinstance(found, datetime) and found.tzinfo is None:
        return found.replace(tzinfo=UTC)
    return found
