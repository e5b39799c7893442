"""What is deployed with a model: a stand-in for each process that it calls, and its forms."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from ....core.model.process import Node, NodeKind, Process
from ...settings import NOTICE, Part, Settings
from .. import maven

RESOURCES = "src/test/resources"
STAND_IN_JOB = "priopath-stand-in"  # the one job of a process that stands in for a called one
_FORM_PLACES = ("*.form", "*/*.form", "../forms/*.form")  # seen from the model's folder
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")  # no file's name on Windows


class Resource(NamedTuple):
    path: str  # from the project
    is_tagged: bool  # a deployment holds one version of an id, so it needs one of its own
    part: Part | None  # None for a file of the team's


def setting_of(process: Process, node: Node, name: str) -> str:
    """A setting in Camunda 8's extensions, such as "calledElement bindingType"; else ""."""
    own = (each for each in process.wiring if each.element == node.id)
    return next((each.value for each in own if each.name == f"zeebe:{name}"), "")


def version_tag(process: Process, node: Node, extension: str) -> str:
    """The tag that a node's callee or form must have; else ""."""
    is_bound = setting_of(process, node, f"{extension} bindingType") == "versionTag"
    return setting_of(process, node, f"{extension} versionTag") if is_bound else ""


def can_stand_in(process: Process, callee: str) -> bool:
    """It must be an id in XML, and a deployment cannot hold the process's own twice."""
    return bool(re.fullmatch(r"[^\W\d][\w.-]*", callee)) and callee != process.id


def named_callees(process: Process) -> set[tuple[str, str]]:
    """Each with its version tag. One with a tag is also listed without."""
    found = set()
    for node in process.nodes:
        if node.kind is NodeKind.CALL and can_stand_in(process, node.calls):
            found |= {(node.calls, ""), (node.calls, version_tag(process, node, "calledElement"))}
    return found


class Deployments:
    """The resources of a run's processes, which share their stand-ins."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._names: dict[str, str] = {}  # of the stand-ins' files, by their lower case

    def resources(self, process: Process, callees: Iterable[tuple[str, str]]) -> list[Resource]:
        found = []
        for callee, tag in sorted({*named_callees(process), *callees}):
            found.append(self._stand_in(callee, tag, ".bpmn", _process(callee, tag)))
        forms = _forms_of(process)
        teams = dict(_forms_beside(process)) if forms else {}
        for form, tag in forms:
            if path := teams.get((form, tag)):
                found.append(Resource(maven.from_project(path, self._settings), bool(tag), None))
            else:
                found.append(self._stand_in(form, tag, ".form", _form(form, tag)))
        return found

    def _stand_in(self, identifier: str, tag: str, suffix: str, text: str) -> Resource:
        name = "@".join(quote(each, safe="") for each in (identifier, tag) if each) + suffix
        if _DEVICE.match(name) or self._names.setdefault(name.lower(), name) != name:
            name = f"{hashlib.sha256(name.encode()).hexdigest()[:6]}-{name}"
        path = f"{RESOURCES}/stand-ins/{name}"
        return Resource(path, bool(tag), Part(path, text))


def _process(callee: str, tag: str) -> str:
    version = f'<extensionElements><zeebe:versionTag value="{escape(tag)}"/></extensionElements>'
    return maven.template("stand-in.bpmn.txt").substitute(
        notice=NOTICE, process=escape(callee), job=STAND_IN_JOB, version=version if tag else ""
    )


def _form(form: str, tag: str) -> str:
    content = {"comment": NOTICE, "id": form, "type": "default", "components": []}
    tagged = {"versionTag": tag} if tag else {}
    return json.dumps(content | tagged, indent=2, ensure_ascii=False) + "\n"


def _forms_of(process: Process) -> list[tuple[str, str]]:
    """The id and version tag of each form. A user task has an incident without its form."""
    found = set()
    for node in process.nodes:
        if form := setting_of(process, node, "formDefinition formId"):
            found.add((form, version_tag(process, node, "formDefinition")))
    return sorted(found)


def _forms_beside(process: Process) -> Iterator[tuple[tuple[str, str], str]]:
    """The team's files by each id and tag that they serve, the nearest last."""
    folder = Path(process.source).parent
    for path in reversed([p for place in _FORM_PLACES for p in sorted(folder.glob(place))]):
        try:
            form = json.loads(path.read_bytes())
        except (
            OSError,
            ValueError,
        ):  # no form that an engine would take: a note names the stand-in
            continue
        if isinstance(form, dict) and form.get("comment") != NOTICE:
            for tag in ("", str(form.get("versionTag", ""))):
                yield (str(form.get("id")), tag), str(path)
