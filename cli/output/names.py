"""Name the output files."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, count
from pathlib import PureWindowsPath
from typing import NamedTuple

from ...core.model.process import Origin, Process, label
from .record import Record

KINDS = ".new", ".mended", ".changed", ".budget", ".coverage"
NEW, MENDED, CHANGED, BUDGET, COVERAGE = KINDS
MAX_NAME_BYTES = 80  # of each of a name's two parts
# Names that Windows keeps for devices.
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|com[¹²³]|lpt[¹²³]) *(\.|$)", re.I)


def stems(processes: Sequence[Process]) -> list[str]:
    """A file name without suffix for each process: see `distinct` for two that are the same.

    It is the model's name, with the process's name if the model has several. A model's only
    diagram has the plain name even if there are use cases beside it.
    """
    per_file = Counter(process.source for process in processes)
    plain = Counter(process.source for process in processes if process.origin is Origin.FILE)
    found = []
    for process in processes:
        rivals = plain if process.origin is Origin.FILE else per_file
        is_alone = rivals[process.source] == 1
        found.append(model_stem(process.source) if is_alone else process_stem(process))
    return found


def process_stem(process: Process) -> str:
    name = _safe(re.sub(r"\s+", "-", label(process))) or "process"
    return f"{model_stem(process.source)}-{name}"


def numbered(stem: str) -> str:
    """A pattern for a stem, with or without the number that `distinct` may give it."""
    return rf"{re.escape(stem)}(-\d+)?"


class Claim(NamedTuple):
    """Asks for a stem, for the files that are made from some sources."""

    stem: str
    sources: Sequence[str]
    processes: Sequence[Process]
    former: Sequence[str] = ()  # where the sources lay before, if a stored suite says so


def distinct(
    claims: Sequence[Claim],
    record: Record | None,
    kind: str = "",
    is_free: Callable[[str], bool] = lambda name: True,
) -> list[str]:
    """Number the stems so that no two differ only in case, and none has another model's files.

    A model keeps the number that it has on record. `kind` is appended, such as one of `KINDS`.
    """
    taken: set[str] = set()
    found = []
    for stem, sources, processes, former in claims:
        own = [*sources, *former]
        pattern = numbered(stem)
        recorded = [name.removesuffix(kind) for name in record.stems_of(own)] if record else []
        unused = chain([stem], (f"{stem}-{number}" for number in count(2)))
        for name in chain((name for name in recorded if re.fullmatch(pattern, name)), unused):
            if folded(name) in taken or not is_free(name + kind):
                continue
            if not (record and record.is_anothers(name + kind, own, processes)):
                break
        found.append(name + kind)
        if record:
            record.note_stem(name + kind, sources)
        # The model "a" also writes "a.new" and so on, which clash with models so named.
        taken.update(folded(name + part) for part in ("", *KINDS))
        taken.update(folded(name).removesuffix(part) for part in KINDS)
    return found


def model_stem(source: str) -> str:
    stem = _safe(PureWindowsPath(source).stem.removesuffix(".bpmn20")) or "model"
    return f"_{stem}" if _RESERVED.match(stem) else stem


def _safe(text: str) -> str:
    text = re.sub(r"[^\w .()+-]+", "-", unicodedata.normalize("NFC", text))
    text = re.sub(r"([.-])\1+", r"\1", text)
    return text.encode()[:MAX_NAME_BYTES].decode(errors="ignore").strip(" .-")


def folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).upper().casefold()
