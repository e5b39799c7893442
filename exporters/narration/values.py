"""A value as text that shows its type."""

import json
import re
from datetime import date
from functools import lru_cache

from ...core.model.conditions import Value
from ...core.model.script import Datum


def literal(value: Datum) -> str:
    """JSON, in which a date stands without quotes: "200" is a text, and 2026-01-31 a date."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, dict):
        members = [f"{literal(name)}: {literal(item)}" for name, item in value.items()]
        return f"{{{', '.join(members)}}}"
    return _plain(value)


@lru_cache(maxsize=4096, typed=True)
def _plain(value: Value) -> str:
    text = json.dumps(value, ensure_ascii=False)
    # JSON lets these through, but some readers end a line at them.
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)
