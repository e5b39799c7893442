"""Turn parsed JSON into the entries of core/json_format.py, or say what is wrong and where.

msgspec checks the shapes, strictly. So what scripts write loosely is tidied first: null for a
missing key, a number for an id, "Task" for "task", and text that cannot be printed.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from ...core.errors import PriopathError
from ..text import printable, tidy_code

CURE = "Correct it, or write the file again"
T = TypeVar("T")
E = TypeVar("E")
Tidier = Callable[[Any], Any]  # it leaves a value of the wrong type as it is, for msgspec to refuse


class ShapeError(Exception):
    """Entries that have the right types, and yet make no sense."""

    place = ""  # such as `.figures[2]`


def read_each(key: str, entries: Iterable[E] | None, read: Callable[[E], T]) -> tuple[T, ...]:
    """Read the entries under a key. A ShapeError learns its place on the way out."""
    done: list[T] = []
    try:
        for entry in entries or ():
            done.append(read(entry))
    except ShapeError as error:
        error.place = f".{key}[{len(done)}]{error.place}"
        raise
    return tuple(done)


def decode(document: Any, shape: type[T], path: str) -> T:
    choices: list[list[str]] = []
    try:
        return msgspec.convert(_tidier(inspect.type_info(shape), choices)(document), shape)
    except msgspec.ValidationError as error:
        cure = CURE
        if str(error).startswith("Invalid enum value"):  # msgspec does not list the valid ones
            cure = "It must be one of " + ", ".join(filter(None, choices[0]))
        raise PriopathError(f"{path}: {error}. {cure}.") from None


def _tidier(shape: inspect.Type, choices: list[list[str]]) -> Tidier:
    """The function that tidies a value of this shape.

    For each word that its enum lacks, it adds the valid words to `choices`.
    """
    match shape:
        case inspect.Metadata(extra={"is_output": True}):
            return lambda value: None
        case inspect.Metadata(extra={"is_verbatim": True}):
            return _verbatim
        case inspect.Metadata(extra={"is_code": True}):
            return _code
        case inspect.StrType():
            return _text
        case inspect.EnumType(cls=words):
            return partial(_word, [word.value for word in words], choices)
        case inspect.UnionType(types=(unless_none, inspect.NoneType())):
            return _tidier(unless_none, choices)
        case inspect.VarTupleType(item_type=inspect.StrType()):
            return _texts
        case inspect.VarTupleType(item_type=item):
            return partial(_list, _tidier(item, choices))
        case inspect.StructType(fields=fields):
            return partial(_object, {f.encode_name: _tidier(f.type, choices) for f in fields})
    return lambda value: value


def _object(tidiers: dict[str, Tidier], value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    tidied = {}
    for key, item in value.items():
        if key in tidiers and (item := tidiers[key](item)) is not None:
            tidied[key] = item
    return tidied


def _list(tidier: Tidier, value: Any) -> Any:
    return list(map(tidier, value)) if isinstance(value, list) else value


def _texts(value: Any) -> Any:
    """Most of a suite is lists of ids, which one look at the whole list shows to be tidy."""
    try:
        joined = "".join(value)
    except TypeError:
        return _list(_text, value)
    return value if joined.isprintable() and " " not in joined else _list(_text, value)


def _text(value: Any) -> Any:
    return printable(value).strip() if isinstance(value, str) else _verbatim(value)


def _code(value: Any) -> Any:
    return tidy_code(value) if isinstance(value, str) else _verbatim(value)


def _verbatim(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value)
    return str(value) if type(value) is int else value


def _word(words: list[str], choices: list[list[str]], value: Any) -> Any:
    if not isinstance(value, str):
        return value
    word = value if value in words else _text(value).lower()
    if word not in words:
        choices.append(words)
    return word
