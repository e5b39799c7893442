"""JSON with a line for each node, flow, path and test: short to write, and to compare between runs.

A long list may be given as an iterator, so that only one of its items is in memory at a time.
"""

import json
from collections.abc import Iterator
from typing import Any

import msgspec


def encoded(value: Any) -> msgspec.Raw:
    """A value as JSON, which can be put into other values any number of times."""
    try:
        return msgspec.Raw(msgspec.json.encode(value))
    except UnicodeEncodeError:  # half a character, as in the name of a file that is not UTF-8
        text = json.dumps(value, ensure_ascii=False, default=msgspec.json.decode)
        return msgspec.Raw(text.encode("utf-8", "replace"))


def laid_out(document: dict[str, Any]) -> Iterator[str]:
    yield from _pieces(document, 0)
    yield "\n"


def _line(value: Any) -> str:
    return msgspec.json.format(encoded(value), indent=0).decode()


def _pieces(value: Any, depth: int) -> Iterator[str]:
    """Only the items of the document's own lists, which are the processes, take several lines."""
    indent = "\n" + "  " * (depth + 1)
    if isinstance(value, dict) and value:
        for index, (key, item) in enumerate(value.items()):
            yield f"{',' if index else '{'}{indent}{_line(key)}: "
            yield from _pieces(item, depth + 1)
        yield indent[:-2] + "}"
    elif _is_table(value):
        is_empty, separator = True, f",{indent}"
        for item in value:
            lead = f"[{indent}" if is_empty else separator
            if depth == 1:
                yield lead
                yield from _pieces(item, depth + 1)
            else:
                yield lead + _line(item)
            is_empty = False
        yield "[]" if is_empty else indent[:-2] + "]"
    else:
        yield _line(value)


def _is_table(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], dict)
    return isinstance(value, Iterator)
