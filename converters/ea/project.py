"""Enterprise Architect's project files, which are databases. They are only ever read."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

from ...core.diagnostics import Code
from ...core.errors import ForeignFileError, PriopathError
from ...core.model.process import Process
from ..activity.to_process import processes
from ..encodings import encoding_of
from ..requirements import with_requirements
from ..source import Source
from ..text import tidy
from ..use_cases.from_project import stored_use_cases
from ..use_cases.to_processes import with_use_cases
from . import jet, sqlite
from .database import DamagedError, Database, bytes_of
from .project_model import model_of
from .recognition import is_jet, is_sqlite
from .requirements import stored_requirements
from .tables import Tables, read_tables, texts_of, with_texts
from .titles import titles


def read_project(source: Source) -> list[Process]:
    before = _stamp(source)
    try:
        return _processes(source)
    except PriopathError:
        for warning in source.warnings:
            if warning.code == Code.PROJECT_OPEN:  # the likelier cause
                raise PriopathError(warning.message) from None
        raise
    finally:
        if _stamp(source) != before:  # we hold no lock, so EA is free to write
            raise PriopathError(f"{source.path}: it was saved while being read. Run this again.")


def _processes(source: Source) -> list[Process]:
    tables = _tables(source)
    model = model_of(tables)
    diagrams = processes(model, source.path)
    found = with_use_cases(diagrams, stored_use_cases(tables, diagrams), source.path)
    if not found:
        raise ForeignFileError(
            f"{source.path}: this project has no activity or BPMN diagram with a flow, and no use "
            "case with steps, so there is nothing to test. Draw one, and save it."
        )
    found = with_requirements(found, model, stored_requirements(tables))
    names = titles(diagrams) + titles(found)[len(diagrams) :]  # a use case renames no diagram
    return [replace(process, title=title) for process, title in zip(found, names, strict=True)]


def _stamp(source: Source) -> tuple[int, int] | None:
    if not source.is_on_disk or not os.path.isfile(source.path):
        return None
    status = os.stat(source.path)
    return status.st_size, status.st_mtime_ns


def _tables(source: Source) -> Tables:
    try:
        with _opener(source)(source) as database:
            tables = read_tables(database, source.path)
    except DamagedError as error:
        raise PriopathError(
            f"{source.path}: the database is damaged: {error}. "
            "Repair it in Enterprise Architect, or use an earlier copy."
        ) from None
    return _decoded(tables, source, database.code_page)


def _decoded(tables: Tables, source: Source, stated: str) -> Tables:
    """All texts that the database does not hold as Unicode are in one code page."""
    legacy = b"\n".join(filter(None, map(bytes_of, texts_of(tables))))
    if not legacy:
        return tables
    encoding = encoding_of(legacy, source.encoding, stated)

    def decoded(text: str) -> str:
        try:
            return bytes_of(text).decode(encoding) or text
        except UnicodeDecodeError as error:
            shown = " ".join(tidy(error.object.decode(encoding, "replace")).split())[:40]
            raise PriopathError(
                f'{source.path}: the text "{shown}" is not valid in {encoding.upper()}. '
                "Export the project as XMI, or name its code page, as in --encoding cp1250."
            ) from None

    return with_texts(tables, decoded)


def _opener(source: Source) -> Callable[[Source], AbstractContextManager[Database]]:
    if is_sqlite(source.head):
        return sqlite.opened
    if is_jet(source.head):
        return jet.opened
    if source.head.startswith(b"version https://git-lfs"):
        raise PriopathError(
            f"{source.path}: this is only Git LFS's pointer to the project. Run `git lfs pull`."
        )
    if source.path.lower().endswith(".feap"):
        raise ForeignFileError(
            f"{source.path}: a Firebird project cannot be read. "
            "Transfer it to a .qea file in Enterprise Architect, or export it as XMI."
        )
    if not source.head:
        raise PriopathError(f"{source.path}: the file is empty. Save or copy it again.")
    raise PriopathError(
        f"{source.path}: it does not begin as a project does, so it is encrypted, damaged or "
        "another kind of file. Open it in Enterprise Architect, and export it as XMI."
    )
