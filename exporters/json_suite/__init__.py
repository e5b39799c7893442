"""Write priopath's own JSON, whose keys are declared in core/json_format.py."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import msgspec

from ...core.json_format import Document, ProcessEntry, SummaryEntry, copy_as
from ...core.metrics import percent
from ...core.model.process import Process
from ..narrated_suite import NarratedSuite, summary_of
from ..settings import Settings
from .process import process_entry
from .suite import suite_entry

SIGNATURE = '"generator": "priopath generate"'
RESULTS_SIGNATURE = '"generator": "priopath coverage"'


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    entries = [suite_entry(each, settings) for each in suites]
    if all(each.suite.verdicts is None for each in suites):
        return _text("generate", entries, unread=settings.unread)
    run = summary_of(suites)
    summary = copy_as(SummaryEntry, run, percent=percent(run.passed, run.required))
    return _text("coverage", entries, unread=settings.unread, summary=summary)


def render_models(processes: Sequence[Process]) -> str:
    return _text("convert", map(process_entry, processes))


def entries_in(document: bytes) -> list[Any]:
    """The entry of each process in a file of ours, as plain data, to be moved to another file."""
    return list(json.loads(document)["processes"])


def unread_in(document: bytes) -> list[str]:
    return list(json.loads(document).get("unread", ()))


def document_of(entries: Sequence[Any], unread: tuple[str, ...]) -> str:
    """The file of `generate` that holds some entries, each exactly as it was."""
    return _text("generate", entries, unread=unread)


def _text(command: str, processes: Iterable[ProcessEntry], **about_the_run: Any) -> str:
    document = Document(
        generator=f"priopath {command}", processes=tuple(processes), **about_the_run
    )
    try:
        encoded = msgspec.json.encode(document)
    except UnicodeEncodeError:  # half a character, as in the name of a file that is not UTF-8
        text = json.dumps(msgspec.to_builtins(document), ensure_ascii=False)
        encoded = msgspec.json.encode(json.loads(text.encode("utf-8", "replace")))
    return msgspec.json.format(encoded).decode() + "\n"
