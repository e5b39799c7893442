"""Read an XMI file in the way that its generation and its tool call for."""

from collections import Counter
from dataclasses import replace

from ...core.errors import ForeignFileError
from ...core.model.process import Process
from ..activity.elements import Model
from ..activity.to_process import processes
from ..requirements import Traceability, with_requirements
from ..source import Source
from ..use_cases.from_xmi import exported_use_cases
from ..use_cases.to_processes import with_use_cases
from ..xml import Element, local, text_of
from . import (
    astah,
    comments,
    ea,
    requirements,
    staruml,
    syntax2,
    umbrello,
    uml1,
    uml2,
    visual_paradigm,
)

# The tools whose export is standard but for details, by a part of the exporter's name.
_ADJUSTMENTS = {
    "visual paradigm": visual_paradigm.adjusted,
    "staruml": staruml.adjusted,
    "jomt": astah.adjusted,
}
_HOLDINGS = {
    "Class": "classes",
    "UseCase": "use cases",
    "Component": "components",
    "StateMachine": "state machines",
    "Interaction": "interactions",
    "Activity": "activities without flows",
    "Package": "packages",
    "Stereotype": "stereotypes",
}


def read_xmi(source: Source) -> list[Process]:
    root, path = source.xml, source.path
    assert root is not None
    model = _model(root, path)
    found = processes(model, path)
    found = with_use_cases(found, exported_use_cases(root, found), path)
    if not any(process.flows or process.warnings for process in found):
        raise ForeignFileError(
            f"{path}: holds no activity diagram with a flow, only {_holdings(root)}. "
            "Export the package that has the activity diagram, or a use case with steps."
        )
    return with_requirements(found, model, _traceability(root))


def _traceability(root: Element) -> Traceability:
    if "enterprise architect" not in _exporter(root):
        return requirements.of_sysml(root)
    if root.get("xmi.version", "").startswith("1"):
        return requirements.of_first_generation(root)
    return requirements.of_second_generation(root)


def _model(root: Element, path: str) -> Model:
    exporter = _exporter(root)
    is_first_generation = root.get("xmi.version", "").startswith("1")
    if "umbrello" in exporter:
        return umbrello.read(root)
    if "enterprise architect" in exporter:
        return (
            ea.first_generation(root) if is_first_generation else ea.second_generation(root, path)
        )
    model = uml1.read(root) if is_first_generation else uml2.read(root, path)
    read_comments = comments.first_generation if is_first_generation else comments.second_generation
    model = replace(model, annotations=tuple(read_comments(root, model)))
    for tool, adjusted in _ADJUSTMENTS.items():
        if tool in exporter:
            return comments.in_diagrams(adjusted(model, root))
    return comments.in_diagrams(model)


def _exporter(root: Element) -> str:
    """In lower case. EA's extension names it even where the header is missing."""
    names = []
    for part in root.iterchildren("{*}Documentation", "{*}XMI.header", "{*}Extension"):
        names += [part.get("exporter", ""), part.get("extender", "")]
        if local(part.tag) != "Extension":
            names += map(text_of, part.iter("{*}exporter", "{*}XMI.exporter"))
    return " ".join(names).lower()


def _holdings(root: Element) -> str:
    kinds = Counter(
        syntax2.type_of(element) or uml1.type_of(element)
        for element in root.iter("{*}*")
        if syntax2.id_of(element) or element.get("xmi.id")
    )
    found = [f"{words} ({kinds[kind]})" for kind, words in _HOLDINGS.items() if kinds[kind]]
    if root.xpath("boolean(//@*[starts-with(., 'ArchiMate')])"):
        found = ["ArchiMate elements", *(words for words in found if "activities" not in words)]
    return ", ".join(found) or "an empty model"
