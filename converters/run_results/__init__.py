"""Read what a test run reported: JUnit XML, Cucumber's JSON or messages, or a table of statuses."""

from collections.abc import Iterable

from ...core.diagnostics import Diagnostic
from ...core.errors import ForeignFileError, PriopathError
from ...core.results import Result
from ..json_model import parse_json
from ..source import Source, read_if_wanted
from ..xml import local
from .cucumber import read_json, read_messages
from .junit import read_junit
from .manual import read_manual

SUFFIXES = (".xml", ".ndjson")  # in a folder, a broken file with one of these is an error
_WANTED = (
    "Name a file of JUnit XML, Cucumber JSON or Cucumber messages, "
    'or a table with the columns "id" and "status".'
)


def read_results(path: str, encoding: str = "") -> tuple[list[Result], tuple[Diagnostic, ...]]:
    return read_if_wanted(Source(path, encoding=encoding), _results)


def _results(source: Source) -> tuple[list[Result], tuple[Diagnostic, ...]]:
    path = source.path
    try:
        reported = _of_runner(source)
        if reported is not None:
            return list(reported), tuple(source.warnings)
    except (KeyError, TypeError, AttributeError):
        raise PriopathError(
            f"{path}: it is not laid out as Cucumber's results are. {_WANTED}"
        ) from None
    if manual := read_manual(source.data, path, source.encoding):
        return manual
    raise _foreign(path)


def _of_runner(source: Source) -> Iterable[Result] | None:
    """None if the file may be a table."""
    if not any(map(source.begins_with, "<[{")):
        return None
    path, text = source.path, source.text
    if source.xml is not None:
        is_own = source.xml.get("generator") == "priopath"  # the verdicts of an earlier run
        if is_own or local(source.xml.tag) not in ("testsuites", "testsuite"):
            raise _foreign(path)
        return read_junit(source.xml, path)
    if source.begins_with("["):
        return read_json(parse_json(text, path), path)
    if text.lstrip().partition("\n")[0].rstrip().endswith("}"):
        lines = enumerate(text.replace("\r", "\n").split("\n"), 1)
        messages = [parse_json(line, f"{path}, message {n}") for n, line in lines if line.strip()]
        if any("meta" in message or "pickle" in message for message in messages):
            return read_messages(messages, path)
    raise _foreign(path)


def _foreign(path: str) -> ForeignFileError:
    return ForeignFileError(f"{path}: these are not test results. {_WANTED}")
