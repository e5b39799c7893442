"""The table of model formats. A file's content, not its name, decides which one reads it."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import NamedTuple

from ..core.diagnostics import Diagnostic, Hint
from ..core.errors import ForeignFileError, PriopathError
from ..core.model.process import Process, with_diagnostics
from .archives import packed_models, read_packed_bpmn
from .bpmn.reader import is_bpmn, read_bpmn
from .ea.recognition import PROJECT_SUFFIXES, is_project
from .encodings import checked_encoding
from .flowchart.blocks import has_diagram_text, is_page
from .flowchart.drawio import is_drawio
from .flowchart.visio import is_visio
from .json_model import is_json, read_models
from .other_formats import refuse_other_format
from .secrets.process import without_secrets
from .source import Source, is_zip, read_if_wanted, relative_path
from .xmi import is_xmi
from .xml import local


class Reader(NamedTuple):
    name: str
    suffixes: tuple[str, ...]  # in a folder, a broken file with one of these is an error
    sniff: Callable[[Source], bool]
    read: Callable[[Source], list[Process]]
    is_flowchart: bool = False  # in a folder, it counts only where there is no other model


def _lazy(module: str, function: str) -> Callable[[Source], list[Process]]:
    """A reader that is imported when a file needs it, so that a BPMN file need not wait for it."""
    return lambda source: getattr(import_module(module, __package__), function)(source)


_read_project = _lazy(".ea.project", "read_project")
_read_xmi = _lazy(".xmi.reader", "read_xmi")
_read_drawio = _lazy(".flowchart.drawio.reader", "read_drawio")
_read_visio = _lazy(".flowchart.visio.reader", "read_visio")
_read_texts = _lazy(".flowchart.texts", "read_texts")

_XMI_SUFFIXES = (".xmi", ".uml", ".emx", ".mdzip", ".mdxml", ".zargo", ".xml")
# The first that recognises a file reads it. Binary formats come first, as they need only its head.
READERS = (
    Reader("ea-project", PROJECT_SUFFIXES, is_project, _read_project),
    Reader("page", (), is_page, _read_texts, is_flowchart=True),
    Reader("json", (), is_json, read_models),  # most .json files are for other programs
    Reader("bpmn", (".bpmn", ".bpmn2", ".xml"), is_bpmn, read_bpmn),
    Reader("xmi", _XMI_SUFFIXES, is_xmi, _read_xmi),
    Reader("drawio", (), is_drawio, _read_drawio, is_flowchart=True),
    Reader("visio", (), is_visio, _read_visio, is_flowchart=True),
    Reader("text", (), has_diagram_text, _read_texts, is_flowchart=True),
)

_WANTED = (
    "Name a BPMN 2.0 file, a UML model exported as XMI, an Enterprise Architect project, "
    "a draw.io or Visio drawing, PlantUML, Mermaid, or priopath's JSON."
)


def read(path: str | os.PathLike[str], encoding: str | None = None) -> list[Process]:
    """Read each process that has a flow from a model, an archive, a project or a flowchart.

    `encoding` names the code page of a file that is not Unicode, such as "cp1250".

    What had to be skipped or repaired is in each process's `warnings`. A file that cannot be used
    raises `PriopathError`.

    >>> from priopath import converters
    >>> [(p.id, len(p.flows)) for p in converters.read("samples/running-example.bpmn")]
    [('running_example', 21)]
    """
    return read_with(READERS, path, encoding)


def read_with(
    readers: Sequence[Reader], path: str | os.PathLike[str], encoding: str | None
) -> list[Process]:
    """Read a file if it is for one of some readers."""
    source = Source(os.fspath(path), encoding=checked_encoding(encoding))
    is_drawing = is_zip(source.head) and any(r.is_flowchart and r.sniff(source) for r in readers)
    if is_zip(source.head) and not is_drawing:
        return _read_archive(source)
    return read_if_wanted(source, partial(_processes, readers=readers))


def is_for(readers: Sequence[Reader], path: str) -> bool:
    """Whether a file is meant for one of some readers, though it may be broken."""
    for reader in readers:
        with suppress(PriopathError):  # such as an empty file, or HTML that is no XML
            if path.lower().endswith(reader.suffixes) or reader.sniff(Source(path)):
                return True
    return False


def _read_archive(archive: Source) -> list[Process]:
    model, files = packed_models(archive)
    found = []
    try:
        found = read_if_wanted(model, _processes) if model else []
    except ForeignFileError:
        if not files:
            raise
    try:
        found += _usable(read_packed_bpmn(files), archive) if files else []
    except PriopathError as error:
        if not found:
            raise
        message = f"its BPMN files were left out: {error}"
        found[0] = with_diagnostics(found[0], [Diagnostic(Hint.NOT_SUPPORTED, "", message)])
        found[0] = _fit_for_output(found[0], archive.path)
    if not found:
        refuse_other_format(archive)
        raise ForeignFileError(
            f"{archive.path}: this archive holds no UML model, and is no .bar or .zip with a BPMN "
            f"file. {_WANTED}"
        )
    return found


def _processes(source: Source, readers: Sequence[Reader] = READERS) -> list[Process]:
    try:
        return _usable(_reader_for(source, readers).read(source), source)
    except ForeignFileError:
        refuse_other_format(source)
        raise


def _usable(found: list[Process], source: Source) -> list[Process]:
    processes = [process for process in found if process.flows]
    left_out = [
        warning for process in found if not process.flows for warning in process.diagnostics
    ]
    if not processes and left_out:
        raise PriopathError(f"{source.path}: no process has a usable flow: {left_out[0].message}")
    if not processes:
        raise ForeignFileError(
            f"{source.path}: no process in it has a flow, so there is nothing to test. "
            "Connect its nodes."
        )
    # What is wrong with the file, or a process that is left out, is reported with the first one.
    warnings = (*source.warnings, *left_out, *processes[0].diagnostics)
    processes[0] = replace(processes[0], diagnostics=warnings)
    return [_fit_for_output(process, source.path) for process in processes]


def _fit_for_output(process: Process, path: str) -> Process:
    """Name the file by its relative path, and hide secrets in what was added after `assemble`."""
    relative = relative_path(path)
    warnings = tuple(
        replace(warning, message=warning.message.replace(path, relative))
        for warning in without_secrets(process.diagnostics)
    )
    figures = without_secrets(process.figures)
    return replace(process, source=relative, diagnostics=warnings, figures=figures)


def _reader_for(source: Source, readers: Sequence[Reader]) -> Reader:
    for reader in readers:
        if reader.sniff(source):
            return reader
    what = "this is" if source.xml is None else f"this XML is a <{local(source.xml.tag)}>,"
    raise ForeignFileError(f"{source.path}: {what} not a model. {_WANTED}")
