"""The models inside a ZIP archive: one UML model, or any number of BPMN files."""

from collections.abc import Sequence
from dataclasses import replace

from ..core.diagnostics import Diagnostic, Hint
from ..core.errors import OtherFormatError
from ..core.model.process import Origin, Process
from .bpmn.reader import is_bpmn, read_bpmn
from .other_formats import refuse_other_format
from .source import HEAD_BYTES, Source

# The entry that holds the model in MagicDraw's .mdzip, and in ArgoUML's .zargo.
_UML = ("com.nomagic.magicdraw.uml_model.model", ".xmi", ".mdxml")
_BPMN = (".bpmn", ".bpmn2", ".bpmn20.xml")
_BPMN_ARCHIVES = (".bar", ".zip")  # not a .jar: what a build or a library holds is no model to test


def packed_models(archive: Source) -> tuple[Source | None, dict[str, Source]]:
    """The UML model, and the BPMN files by their names in the archive."""
    may_have_bpmn = archive.path.lower().endswith(_BPMN_ARCHIVES)
    entries = archive.entries((*_UML, *_BPMN, ".xml") if may_have_bpmn else _UML) or {}
    models, files = [], {}
    for name, content in sorted(entries.items()):
        if name.rpartition("/")[2].startswith("._"):  # macOS keeps a file's attributes there
            continue
        if name.lower().endswith(_UML):
            models.append(content)
        elif name.lower().endswith(_BPMN) or b"/BPMN/20100524/MODEL" in content[:HEAD_BYTES]:
            files[name] = Source(f"{archive.path}: {name}", content, encoding=archive.encoding)
    if not models:
        return None, files
    return Source(archive.path, max(models, key=len), encoding=archive.encoding), files


def read_packed_bpmn(files: dict[str, Source]) -> list[Process]:
    """Each diagnostic names its file. Of two processes with one id, the later is `FILE#ID`."""
    found: dict[str, Process] = {}
    skipped: list[Diagnostic] = []
    for name, source in files.items():
        processes = read_bpmn(source) if is_bpmn(source) else []
        if not any(process.flows for process in processes):
            skipped.append(Diagnostic(Hint.NOT_SUPPORTED, "", _why_not_read(source)))
        for process in processes:
            if process.flows or process.diagnostics:
                packed = _as_packed(process, name, source.warnings)
                if packed.id in found:
                    packed = replace(packed, id=f"{name}#{packed.id}", aliases=(packed.id,))
                found[packed.id] = packed
    if not found:
        raise OtherFormatError(skipped[0].message)
    first, *others = found.values()
    return [replace(first, diagnostics=(*first.diagnostics, *skipped)), *others]


def _as_packed(process: Process, name: str, of_file: Sequence[Diagnostic]) -> Process:
    own = [replace(each, message=f"in {name}, {each.message}") for each in process.diagnostics]
    return replace(process, origin=Origin.ARCHIVE, diagnostics=(*of_file, *own))


def _why_not_read(source: Source) -> str:
    try:
        refuse_other_format(source)
    except OtherFormatError as error:
        return str(error)
    return f"{source.path}: it has no BPMN process with a flow, so there is nothing to test in it."
