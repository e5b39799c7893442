"""From the names on a command line to processes. One bad file does not stop the rest."""

import os
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from ..converters import read_sheet, run_results
from ..converters.encodings import EncodingError, checked_encoding
from ..converters.formats import READERS, is_for, read_with
from ..converters.priority_sheet import read_table
from ..converters.source import relative_path
from ..core.errors import (
    BrokenTableError,
    ForeignFileError,
    OtherFormatError,
    PriopathError,
    ProcessError,
    VerificationError,
)
from ..core.link import link
from ..core.model.marks import Sheet
from ..core.model.process import Origin, Process
from ..core.pipeline import Map, Report
from ..exporters.json_suite import RESULTS_SIGNATURE, SIGNATURE
from .console import complain, files_text, say, warning_text
from .cores import map_on_cores
from .exit_codes import BUG, OUR_FAULT, ending
from .flowcharts import syntax_errors, worth_testing
from .output.files import head_of, refuse_inputs
from .progress import with_progress

T = TypeVar("T")

_FORMAL = [reader for reader in READERS if not reader.is_flowchart]
_CHARTS = [reader for reader in READERS if reader.is_flowchart]
_MODELS = tuple(suffix for reader in _FORMAL for suffix in reader.suffixes)
_ONLY_MODELS = tuple(suffix for suffix in _MODELS if suffix != ".xml")
# In a folder, a file that cannot be read is an error only if it is meant as input.
_MEANT = (*_MODELS, *run_results.SUFFIXES)
# Where Maven and Gradle put their copies of a project's models.
_BUILT = {("target", "classes"), ("target", "test-classes"), ("build", "resources")}
# What editors, patch and `git mergetool` leave beside a file.
_COPY = re.compile(
    r"~$|^~\$|^#.*#$|\.(bak|backup|orig|old|rej|swp|tmp)\d*(\.\w+)?$"
    r"|_(BACKUP|BASE|LOCAL|REMOTE)_\d+\.\w+$",
    re.IGNORECASE,
)


class Batch(NamedTuple, Generic[T]):
    items: list[T]
    files: list[str]
    errors: list[str]
    passed_over: list[str]
    failed: list[str]  # the files of which `errors` speak, and those with a broken diagram
    notes: list[str]
    warnings: list[str]  # each of a diagram that cannot be read, and that no process tells of

    def add_errors(self, errors: Sequence[ProcessError]) -> None:
        for error in errors:
            is_bug = isinstance(error, VerificationError)
            self.errors.append(f"{error}. {OUR_FAULT}" if is_bug else str(error))

    def ending(self, has_failed_check: bool = False) -> SystemExit:
        if any(error.endswith(OUR_FAULT) for error in self.errors):
            return SystemExit(BUG)
        return ending(bool(self.errors), has_failed_check)

    def print(self) -> None:
        if self.passed_over:
            names = files_text(self.passed_over)
            say(f"note: passed over {len(self.passed_over)} other file(s): {names}")
        for note in self.notes:
            say(f"note: {note}")
        for warning in self.warnings:
            say(f"warning: {warning}", "yellow")
        for error in self.errors:
            complain(error)


def read_all(
    names: Sequence[str],
    reader: Callable[[str], Sequence[T]],
    report: Report,
    look_again: Callable[[Batch[T], list[str]], None] | None = None,
    map_with: Map = map,
) -> Batch[T]:
    """Read files and folders. After each folder, `look_again` gets all its files."""
    batch: Batch[T] = Batch([], [], [], [], [], [], [])
    listings = [_listing(name) for name in names]
    first_names: dict[str, str] = {}  # by a file's real path
    for listing in listings:
        for path in listing.files:
            first_names.setdefault(os.path.realpath(path), path)
    unread = set(first_names.values())

    def attempt(path: str) -> Sequence[T] | PriopathError:
        try:
            return reader(path)
        except PriopathError as error:
            return error

    attempts = map_with(attempt, list(first_names.values()))
    for name, listing in zip(names, listings, strict=True):
        is_folder, paths = os.path.isdir(name), listing.files
        before = len(batch.files) + len(batch.errors)
        batch.errors.extend(listing.errors)
        batch.passed_over.extend(listing.passed_over)
        for path in paths:
            if path not in unread:
                before -= 1
                continue
            unread.remove(path)
            report(f"Reading {path}")
            _add(batch, path, next(attempts), is_folder)
        if look_again and is_folder:
            look_again(batch, paths)
        if is_folder and before == len(batch.files) + len(batch.errors):
            batch.errors.append(
                f"{name}: this folder holds no file that can be used. Name another."
            )
    return batch


def _add(batch: Batch[T], path: str, found: Sequence[T] | PriopathError, in_folder: bool) -> None:
    if not isinstance(found, PriopathError):
        batch.items.extend(found)
        batch.files.append(path)
    elif in_folder and isinstance(found, OtherFormatError):
        batch.notes.append(str(found))
    elif not in_folder or _is_meant(path, found):
        batch.errors.append(str(found))
        batch.failed.append(path)
    else:
        batch.passed_over.append(path)


def _has_model(batch: Batch[Process], paths: Sequence[str], named: Collection[str]) -> bool:
    """Whether a folder's files have a model that is no flowchart, be it a broken one."""
    models = {*batch.files, *(path for path in batch.failed if path.lower().endswith(_ONLY_MODELS))}
    return any(
        path in models and not (os.path.realpath(path) in named and is_for(_CHARTS, path))
        for path in paths
    )


def _add_charts(batch: Batch[Process], paths: Sequence[str], encoding: str | None) -> None:
    """Add the flowcharts among the files of a folder that were passed over.

    Most diagrams in a repository are no processes, so one that cannot be read is only a warning.
    """
    unused = set(batch.passed_over)
    paths = [path for path in paths if path in unused and is_for(_CHARTS, path)]
    found = []
    for path in paths:
        try:
            found += read_with(_CHARTS, path, encoding)
        except ForeignFileError:
            continue
        except PriopathError as error:
            batch.warnings.append(str(error))
            batch.failed.append(path)
        batch.passed_over.remove(path)
    chosen, notes, warnings = worth_testing(found)
    sources = {process.source for process in chosen}
    batch.items.extend(chosen)
    batch.files.extend(path for path in paths if relative_path(path) in sources)
    batch.failed.extend(_read_in_part(paths, found))
    batch.notes.extend(notes)
    batch.warnings.extend(warnings)


def _read_in_part(paths: Sequence[str], processes: Sequence[Process]) -> list[str]:
    """The files that have a broken diagram beside those that were read."""
    sources = {process.source for process in processes if syntax_errors(process)}
    return [path for path in paths if sources and relative_path(path) in sources]


def _is_meant(path: str, error: PriopathError) -> bool:
    """Other programs use most of the endings too, but only a model ends in .bpmn."""
    if isinstance(error, BrokenTableError | EncodingError):
        return True
    return path.lower().endswith(".bpmn" if isinstance(error, ForeignFileError) else _MEANT)


class _Listing(NamedTuple):
    files: list[str]
    passed_over: list[str]
    errors: list[str]


def _listing(folder: str) -> _Listing:
    """The files in a folder, or just the name if it is no folder."""
    if not os.path.isdir(folder):
        return _Listing([folder], [], [])
    listing = _Listing([], [], [])

    def unreadable(error: OSError) -> None:
        listing.errors.append(
            f"{error.filename}: cannot be read ({error.strerror}), so what it holds is left out. "
            "Make it readable, or move it."
        )

    for parent, folders, files in os.walk(folder, onerror=unreadable):
        folders[:] = sorted(f for f in folders if not f.startswith(".") and f != "node_modules")
        for name in list(folders):
            is_built = (os.path.basename(parent), name) in _BUILT
            if is_built or os.path.islink(os.path.join(parent, name)) or _COPY.search(name):
                folders.remove(name)
                listing.passed_over.append(os.path.join(parent, name))
        for name in sorted(file for file in files if not file.startswith(".")):
            path = os.path.join(parent, name)
            # It may be a broken link, or lie in a folder that cannot be entered: reading it tells.
            is_out_of_reach = not os.path.exists(path)
            if _COPY.search(name):
                listing.passed_over.append(path)
            elif is_out_of_reach or (os.path.isfile(path) and not _is_suite(Path(path))):
                listing.files.append(path)
    return listing


def _is_suite(path: Path) -> bool:
    """An earlier run's suite holds its model too, and would be generated a second time."""
    head = head_of(path)
    return SIGNATURE in head or RESULTS_SIGNATURE in head


def load(
    models: Sequence[str], sheets: Sequence[str] | None, encoding: str | None, report: Report
) -> tuple[Batch[Process], list[Sheet]]:
    """Read the models and the priority sheets of a run. The batch's files are those of both."""
    checked_encoding(encoding)  # once, not for each file
    read_sheets = [read_sheet(path, encoding) for path in sheets or ()]
    named = {os.path.realpath(name) for name in models}

    def model(path: str) -> list[Process]:
        return read_with(READERS if os.path.realpath(path) in named else _FORMAL, path, encoding)

    def charts(batch: Batch[Process], paths: list[str]) -> None:
        if not _has_model(batch, paths, named):
            _add_charts(batch, paths, encoding)

    batch = read_all(models, model, report, charts, map_on_cores)
    batch.failed.extend(_read_in_part(models, batch.items))
    _drop_packed_copies(batch, models)
    batch.items.sort(key=lambda process: process.origin is not Origin.FILE)
    batch.files.extend(sheets or ())
    return batch, read_sheets


def _drop_packed_copies(batch: Batch[Process], named: Sequence[str]) -> None:
    """An archive in a folder is often built from the models beside it, which then count."""
    loose = {process.id for process in batch.items if process.origin is Origin.FILE}
    wanted = set(map(relative_path, named))
    kept = []
    for process in batch.items:
        if (
            process.origin is Origin.ARCHIVE
            and process.id in loose
            and process.source not in wanted
        ):
            batch.notes.append(
                f'{process.source}: passed over "{process.id}", which is also in a file outside '
                "it. To test both, name the archive too."
            )
        else:
            kept.append(process)
    batch.items[:] = kept


def load_one(
    model: str, only: str | None, sheets: Sequence[str] | None, expand: bool, encoding: str | None
) -> Batch[Process]:
    """The linked processes of one model, for a command that cannot go on with only a part."""
    batch, read_sheets = with_progress(lambda report: load([model], sheets, encoding, report))
    system = with_progress(lambda _: link(batch.items, read_sheets, only, expand))
    batch.add_errors(system.errors)
    batch.print()
    if batch.errors:
        raise ending(has_errors=True)
    for process in system.processes:
        for warning in process.warnings:
            say(warning_text(process, warning), "yellow")
    return batch._replace(items=system.processes)


def refuse_users_work(out: str, inputs: Sequence[str], is_model: bool = False) -> None:
    """The file in --out is replaced, unless it is an input, a model, a suite or a sheet.

    If what is to be written `is_model` itself, it may replace one.
    """
    refuse_inputs(out, inputs)
    if out == "-" or not os.path.isfile(out) or not os.path.getsize(out):
        return
    what = "a stored suite" if SIGNATURE in head_of(Path(out)) else ""
    if not is_model and out.lower().endswith(_ONLY_MODELS):
        what = "a model"
    with suppress(PriopathError):
        with suppress(EncodingError):  # which only a sheet raises
            read_table(out)
        what = "a priority sheet"
    if what:
        raise PriopathError(f"{out}: is {what}, and would be overwritten. Choose another --out.")
