"""Read priopath's own JSON: a model that a script wrote, or a stored suite."""

import json
import os
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from ...core.errors import ForeignFileError, PriopathError
from ...core.json_format import Document, ProcessEntry, SuiteEntry
from ...core.model.process import Process
from ...core.model.suite import FORMAT, StoredRun, Suite
from ..git import refuse_conflict
from ..secrets.stored import suite_without_secrets
from ..source import Source, relative_path
from .process import read_process
from .shapes import CURE, ShapeError, decode, read_each
from .suite import read_suite

MAX_ITEMS = 12_000_000
_ABSOLUTE = re.compile(r"^(?:/|[A-Za-z]:\\).*?(?=, row \d|: | is )")
T = TypeVar("T")
E = TypeVar("E", bound=ProcessEntry)


def parse_json(text: str, path: str) -> Any:
    containers = text.count("[") + text.count("{")
    if containers + text.count(",") > MAX_ITEMS or containers > MAX_ITEMS // 6:
        raise PriopathError(
            f"{path}: has more than {MAX_ITEMS:,} values, or a sixth as many lists. Split it."
        )
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        fault = f"line {error.lineno}: {error.msg}"
    except (RecursionError, ValueError):
        fault = "it is nested too deeply, or a number is too long"
    refuse_conflict(text, path)
    raise PriopathError(f"{path}: the JSON is broken or cut off ({fault}). Write it again.")


def is_json(source: Source) -> bool:
    return source.begins_with("{")


def read_models(source: Source) -> list[Process]:
    document = _document(source)
    return _each_process(
        document, source.path, ProcessEntry, lambda entry: read_process(entry, source.path)
    )


def read_suites(path: str | os.PathLike[str]) -> list[Suite]:
    """Read the suites in the JSON of an earlier run, for the `keep` of `core.generate_all`.

    Their tests have no events until `restore` replays them.
    """
    return read_run(os.fspath(path)).suites


def read_run(path: str) -> StoredRun:
    document = _document(Source(path))
    match document:
        case {"processes": [dict(first), *_]} | ({"edges": _} as first) if "tests" not in first:
            raise PriopathError(
                f'{path}: it has no "tests". Name the JSON that `priopath generate` wrote.'
            )
    suites = _each_process(document, path, SuiteEntry, _stored_suite)
    unread = decode({"unread": document.get("unread"), "processes": []}, Document[int], path).unread
    return StoredRun(suites, unread)


def _stored_suite(entry: SuiteEntry) -> Suite:
    """Earlier releases stored secrets, and began a warning with a file's absolute path."""
    suite = suite_without_secrets(read_suite(entry), entry)
    warnings = tuple(
        replace(each, message=_ABSOLUTE.sub(lambda path: relative_path(path[0]), each.message))
        for each in suite.process.diagnostics
    )
    return replace(suite, process=replace(suite.process, diagnostics=warnings))


def _document(source: Source) -> dict[str, Any]:
    """The parsed file, if it is priopath's: a list of "processes", or one bare process."""
    document = parse_json(source.text, source.path)
    if isinstance(document, dict) and "edges" in document:
        return document
    if not isinstance(document, dict) or "processes" not in document:
        raise ForeignFileError(
            f'{source.path}: this JSON has no "processes". '
            "`priopath convert MODEL --to json` shows the form."
        )
    if isinstance(document.get("format"), str):
        raise PriopathError(
            f'{source.path}: its "format" is a text. Write the number {FORMAT}, without quotes.'
        )
    if document.get("format") not in (FORMAT, None):
        raise PriopathError(
            f"{source.path}: its format is not {FORMAT}, the one that this version reads. "
            "Upgrade priopath."
        )
    return document


def _each_process(
    document: dict[str, Any], path: str, shape: type[E], read: Callable[[E], T]
) -> list[T]:
    try:
        if "edges" in document:
            return [read(decode(document, shape, path))]
        entries = decode(document, Document[shape], path).processes  # type: ignore[valid-type]
        return list(read_each("processes", entries, read))
    except ShapeError as error:
        raise PriopathError(f"{path}: {error} - at `${error.place}`. {CURE}.") from None
