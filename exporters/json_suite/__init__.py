"""Write priopath's own JSON, whose keys are declared in core/json_format.py."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import msgspec

from ...core.json_format import Document, ProcessEntry
from ...core.model.process import Process
from ..narrated_suite import NarratedSuite
from ..settings import Settings
from .process import process_entry
from .suite import suite_entry

SIGNATURE = '"generator": "priopath generate"'
RESULTS_SIGNATURE = '"generator": "priopath coverage"'


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    has_results = any(each.suite.verdicts is not None for each in suites)
    command = "coverage" if has_results else "generate"
    return _text(command, (suite_entry(each, settings) for each in suites), settings.unread)


def render_models(processes: Sequence[Process]) -> str:
    return _text("convert", map(process_entry, processes))


def entries_in(document: bytes) -> list[Any]:
    """The entry of each process in a file of ours, as plain data, to be moved to another file."""
    return list(json.loads(document)["processes"])


def unread_in(document: bytes) -> list[str]:
    return list(json.loads(document).get("unread", ()))


def document_of(entries: Sequence[Any], unread: tuple[str, ...]) -> str:
    """The file of `generate` that holds some entries, each exactly as it was."""
    return _text("generate", entries, unread)


def _text(command: str, processes: Iterable[ProcessEntry], unread: tuple[str, ...] = ()) -> str:
    document = Document(generator=f"priopath {command}", unread=unread, processes=tuple(processes))
    try:
        encoded = msgspec.json.encode(document)
    except UnicodeEncodeError:  # half a character, as in the name of a file that is not UTF-8
        text = json.dumps(msgspec.to_builtins(document), ensure_ascii=False)
        encoded = msgspec.json.encode(json.loads(text.encode("utf-8", "replace")))
    return msgspec.json.format(encoded).decode() + "\n"
