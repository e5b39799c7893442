"""Write the output files without harming any other, and all of them or none."""

import errno
import os
import shutil
import signal
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ...core.errors import PriopathError
from ...exporters.json_suite import SIGNATURE as SUITE_SIGNATURE
from ..console import say, to_stdout
from .lock import turn_in
from .record import Record, digest

EDITED = "was edited by hand"
UNKNOWN = "is not known as priopath's own"
_DRAFTS = ".priopath-{}.tmp"
RECODED = "was not in UTF-8, in which it is now saved"


class File(NamedTuple):
    path: Path
    content: bytes
    signature: str | None = None  # an existing file must have it; None if the user named this one
    is_teams: bool = False  # it is there to be edited, and is never replaced
    is_extract: bool = False  # it holds just some of the tests, and may well hold none
    gives_way: bool = False  # to a file in its place that this command did not write
    stem: str = ""  # of the suite that it belongs to, unless it is for the whole run
    why_copy: str = ""  # the reason to keep a copy of the file in its place, whatever that holds
    mode_of: Path | None = None  # the file of which it is a copy, and whose permissions it takes


def encoded(content: str | bytes, for_excel: bool = False) -> bytes:
    """Excel takes a CSV file for UTF-8 only if it has a byte-order mark."""
    if isinstance(content, bytes):
        return content
    return content.encode("utf-8-sig" if for_excel else "utf-8", "replace")


def head_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return file.read(1000).decode("utf-8", "replace")
    except OSError:
        return ""


def is_same_file(one: str | Path, other: str | Path) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:
        return False


def refuse_inputs(out: str | Path, inputs: Sequence[str]) -> None:
    if os.path.isfile(out) and any(is_same_file(out, name) for name in inputs):
        raise PriopathError(f"{out}: is an input, and would be overwritten. Choose another --out.")


def write_one(out: str, content: str | bytes, for_excel: bool = False, why_copy: str = "") -> None:
    """To standard output, or to the very file that the user named.

    With `why_copy`, the reason to tell the user, a copy of the earlier file is kept.
    """
    if out == "-":
        to_stdout(encoded(content))
        return
    path = _followed(out)
    copies = [_copy(path, content_of(path))] if why_copy else []
    _write_all([*copies, File(path, encoded(content, for_excel))])
    for copy in copies:
        _print_copy(out, why_copy, copy)
    say(f"Wrote {out}")


def write_on_record(out: str, content: str | bytes, for_excel: bool = False) -> None:
    """As `write_one`, for content that has nothing of the file which it replaces."""
    path = _followed(out)
    if out == "-" or (path.exists() and not path.is_file()):
        write_one(out, content, for_excel)
        return
    with turn_in(path.parent):
        record, new = Record(path.parent), encoded(content, for_excel)
        write_one(out, new, why_copy=_why_copy(File(path, new), content_of(path), record))
        record.note(path, digest(new))
        with suppress(PriopathError):  # without it, the next run merely keeps one copy more
            _write_all([File(record.path, record.content([path]))])


def _why_copy(file: File, old: bytes, record: Record) -> str:
    """Why what a file is about to replace must be kept, or "" if nothing would be lost."""
    if not old or digest(old) == digest(file.content):
        return ""
    if not record.has(file.path):
        return UNKNOWN
    return EDITED if record.is_edited(file.path, old) else file.why_copy


def _followed(out: str | Path) -> Path:
    """Through a link, the file is replaced and not the link."""
    return Path(os.path.realpath(out) if os.path.islink(out) and os.path.isfile(out) else out)


def _print_copy(path: str | Path, reason: str, copy: File) -> None:
    say(f"warning: {path} {reason}. What it held is now in {copy.path}.", "yellow")


def write(
    files: Sequence[File],
    inputs: Sequence[str],
    record: Record | None,
    removed: Sequence[Path] = (),
    moved: Sequence[Path] = (),
) -> list[Path]:
    """Write a run's files into the folder of the record, or without one to standard output.

    A file that already has its content is left alone. Returns those that were not. A stored suite
    among the `removed` is copied first, unless it has only `moved` to another file.
    """
    if record is None:
        for file in files:
            to_stdout(file.content)
        return []
    if not (files or removed):
        return []
    protected = {os.path.realpath(name) for name in inputs}
    changed: list[File] = []
    copies = _copies_of_suites(removed, moved)
    digests = {}  # of the files that go on record
    for file in files:
        new, old = digest(file.content), None
        if os.path.lexists(file.path):
            if os.path.realpath(file.path) in protected:
                refuse_inputs(file.path, inputs)
            content = _replaceable(file, record)
            old = new if content == file.content else digest(content)
            if old != new and (reason := _why_copy(file, content, record)):
                copies[file.path] = reason, _copy(file.path, content)
        if old != new:
            changed.append(file)
        if not file.is_teams:
            record.note(file.path, new, old or new)
            digests[file.path] = new
    _commit([copy for _, copy in copies.values()], changed, files, digests, removed, record)
    for path, (reason, copy) in copies.items():
        _print_copy(path, reason, copy)
    return [file.path for file in changed]


def _copies_of_suites(
    removed: Sequence[Path], moved: Sequence[Path]
) -> dict[Path, tuple[str, File]]:
    """A copy of each stored suite among the files that go, with the reason."""
    suites = [path for path in removed if path not in moved and SUITE_SIGNATURE in head_of(path)]
    return {path: ("is removed", _copy(path, content_of(path))) for path in suites}


def _commit(
    copies: Sequence[File],
    changed: Sequence[File],
    files: Sequence[File],
    digests: Mapping[Path, str],
    removed: Sequence[Path],
    record: Record,
) -> None:
    """Write the copies and the `changed` ones of a run's files, between two states of the record.

    Should the run be killed halfway, the first knows both the old and the new files as ours.
    """
    paths = [file.path for file in files]
    meanwhile = File(record.path, record.content(paths))
    for path, new in digests.items():
        record.note(path, new)
    final = File(record.path, record.content(paths, removed))
    _clear_drafts({record.folder, *(_followed(path).parent for path in paths)})
    if changed or removed or digest(final.content) != digest(content_of(record.path)):
        _write_all([*copies, meanwhile, *changed, final], removed)


def _clear_drafts(folders: Iterable[Path]) -> None:
    """Remove what a killed run has left."""
    for folder in folders:
        with suppress(OSError):
            for draft in folder.glob(_DRAFTS.format("*")):
                draft.unlink()


def without_blocked(files: Sequence[File], record: Record | None) -> tuple[list[File], list[str]]:
    """Leave out the files that give way to another in their place, with a note for each."""
    kept, notes = [], []
    for file in files:
        if record and file.gives_way and os.path.lexists(file.path) and not _is_own(file, record):
            notes.append(
                f"{file.path} was not written by this command, so it stays. "
                "Move it to get priopath's own."
            )
        else:
            kept.append(file)
    return kept, notes


def _is_own(file: File, record: Record) -> bool:
    """Whether what is in a file's place now is what this command once wrote."""
    if not os.path.isfile(file.path):
        return False
    head = "".join(head_of(file.path).split())
    return "".join((file.signature or "").split()) in head or record.has(file.path)


def _replaceable(file: File, record: Record) -> bytes:
    old = content_of(file.path)
    if not _is_own(file, record):
        raise PriopathError(
            f"{file.path}: was not written by this command, so it stays. "
            "Move it, or choose another --out."
        )
    return old


def content_of(path: Path) -> bytes:
    """Of a file that is about to be replaced. Empty if there is none."""
    with _explained(path, is_replacing=True):
        return path.read_bytes() if os.path.isfile(path) else b""


def _copy(path: Path, content: bytes) -> File:
    """No runner takes a .bak file for a test, and no earlier copy is replaced."""
    for number in count(1):
        place = path.with_name(f"{path.name}{f'.{number}' if number > 1 else ''}.bak")
        if not os.path.lexists(place) or content_of(place) == content:
            break
    return File(place, content, mode_of=path)


def _write_all(files: Sequence[File], removed: Sequence[Path] = ()) -> None:
    """Write each file as a draft beside its place, and then rename the drafts in their order."""
    drafts: dict[Path, Path] = {}  # the place of each
    folders: list[Path] = []  # those that this run has made, outermost first
    try:
        for number, file in enumerate(files):
            path = _followed(file.path)
            with _explained(path, is_replacing=False):
                if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
                    path.write_bytes(file.content)
                    continue
                if not path.parent.is_dir():
                    folders += [each for each in reversed(path.parents) if not each.exists()]
                    path.parent.mkdir(parents=True, exist_ok=True)
                draft = path.with_name(_DRAFTS.format(f"{os.getpid()}-{number}"))
                drafts[draft] = path
                if (model := file.mode_of or path).exists():  # a private file stays so throughout
                    draft.touch(0o600)
                draft.write_bytes(file.content)
                if model.exists():
                    shutil.copymode(model, draft)
        # From here on the run is as good as done, and a Ctrl-C could only leave half of it.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        _move_in(drafts, removed)
    except BaseException:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()
        for folder in reversed(folders):
            with suppress(OSError):
                folder.rmdir()
        raise


def _move_in(drafts: dict[Path, Path], removed: Sequence[Path]) -> None:
    """If one file cannot be replaced, those before it get their old content back."""
    replaced: dict[Path, bytes | None] = {}
    try:
        for draft, path in drafts.items():
            old = content_of(path) if os.path.lexists(path) else None
            with _explained(path, is_replacing=True):
                draft.replace(path)
            replaced.setdefault(path, old)
        for path in removed:
            old = content_of(path)
            with _explained(path, is_replacing=True):
                path.unlink()
            replaced[path] = old
    except PriopathError:
        for path, old in replaced.items():
            if old is None:
                path.unlink()
            else:
                path.write_bytes(old)
        raise


@contextmanager
def _explained(path: Path, is_replacing: bool) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PriopathError(f"{_fault(path, error, is_replacing)} Nothing was written.") from None


def _fault(path: Path, error: OSError, is_replacing: bool) -> str:
    """What went wrong, and the cure."""
    place = next((folder for folder in path.parents if os.path.lexists(folder)), path.parent)
    if is_replacing and error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY):
        return (
            f"{path}: cannot be replaced ({error.strerror}). Close it in Excel or wherever it is "
            "open, or make it writable, and run again."
        )
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return f"{place}: this folder is read-only. Make it writable, or choose another --out."
    if not os.path.isdir(place):
        return f"{place}: is a file, not a folder. Choose another --out."
    if error.errno == errno.EISDIR:
        return f"{path}: is a folder. Name a file in --out."
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    cure = "Make room, or choose" if is_full else "Choose"
    return f"{path}: cannot be written ({error.strerror}). {cure} another --out."
