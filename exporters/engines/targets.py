"""The engines that run in a test's own JVM, and which processes they can run."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...core.model.callees import runs_callee
from ...core.model.execution import Engine, Vendor
from ...core.model.process import NodeKind, Notation, Origin, Process
from ...core.model.suite import Suite
from ..settings import Settings
from .builds import Build, build_in

Release = tuple[int, ...]  # the first two numbers of a version


class Target(NamedTuple):
    title: str
    artifact: str  # as Maven names it: group:artifact:version
    sources: str  # the folder of its driver, under java/
    reads: tuple[Vendor, ...]  # whose extensions it understands
    modules: str  # a pattern for each group:artifact by which a build has the engine
    oldest: Release  # on which the driver compiles
    package: str = ""  # what it calls Camunda's Java packages, if it is a fork
    keeps_order: bool = True  # it runs parallel branches one after another, as our tests do
    no_cron_year_since: Release | None = None  # from which it refuses a cron of seven fields
    bundles: tuple[str, ...] = ()  # artifacts inside its jar, which allow no other version

    @property
    def version(self) -> str:
        return self.artifact.split(":")[2]

    @property
    def release(self) -> Release:
        return tuple(map(int, re.findall(r"\d+", self.version)[:2]))


def _modules_of_fork(name: str) -> str:
    return rf"org\.{name}\.bpm(\.springboot)?:{name}-(engine|bom|bpm-spring-boot-starter).*"


TARGETS = {
    Engine.CAMUNDA_7: Target(
        "Camunda 7",
        "org.camunda.bpm:camunda-engine:7.24.0",
        "camunda",
        (Vendor.CAMUNDA_7,),
        _modules_of_fork("camunda"),
        oldest=(7, 17),
        no_cron_year_since=(7, 24),
    ),
    Engine.OPERATON: Target(
        "Operaton",
        "org.operaton.bpm:operaton-engine:1.0.0",
        "camunda",
        (Vendor.OPERATON, Vendor.CAMUNDA_7),
        _modules_of_fork("operaton"),
        oldest=(1, 0),
        package="org.operaton.bpm",
        no_cron_year_since=(1, 0),
    ),
    Engine.CIB_SEVEN: Target(
        "CIB seven",
        "org.cibseven.bpm:cibseven-engine:2.0.0",
        "camunda",
        (Vendor.CAMUNDA_7,),
        _modules_of_fork("cibseven"),
        oldest=(1, 0),
        package="org.cibseven.bpm",
        bundles=("org.apache.groovy:groovy-jsr223:4.0.22",),
    ),
    Engine.FLOWABLE: Target(
        "Flowable",
        "org.flowable:flowable-engine:7.2.0",
        "flowable",
        (Vendor.FLOWABLE,),
        r"org\.flowable:flowable-(engine|bom|spring|spring-boot-starter.*)",
        oldest=(6, 8),
        keeps_order=False,
    ),
}
_CURES = {
    Vendor.CAMUNDA_7: "Camunda 7. Write its tests to another folder, with --engine camunda7",
    Vendor.OPERATON: "Operaton. Write its tests to another folder, with --engine operaton",
    Vendor.FLOWABLE: "Flowable. Write its tests to another folder, with --engine flowable",
    Vendor.CAMUNDA_8: "Camunda 8. Use --format cpt",
    Vendor.JBPM: "jBPM, for which there is no driver. Use --format gherkin",
}


def target_of(processes: Iterable[Process], settings: Settings) -> Target:
    """The engine that was asked for; else, of those in the folder's build or of all, the first
    that can run the most processes. It has the build's version, where that is known."""
    in_build = _targets_in(build_in(settings.folder))
    if settings.engine:
        return in_build.get(settings.engine, TARGETS[settings.engine])
    vendors = Counter(process.runs_on for process in processes)
    candidates = (in_build or TARGETS).values()
    return max(candidates, key=lambda target: sum(vendors[each] for each in target.reads))


def vendor_for(processes: Sequence[Process], settings: Settings) -> Vendor:
    return target_of(processes, settings).reads[0]


def _targets_in(build: Build | None) -> dict[Engine, Target]:
    """The engines that a build depends on, in the order in which it names them."""
    found = {}
    for group, name, _ in build.dependencies if build else ():
        for engine, target in TARGETS.items():
            if build and re.fullmatch(target.modules, f"{group}:{name}"):
                found[engine] = as_in_build(target, build) or target
    return found


def as_in_build(target: Target, build: Build) -> Target | None:
    """A target in the version that a build has, where that is known. None if it has none."""
    own = [d for d in build.dependencies if re.fullmatch(target.modules, f"{d.group}:{d.name}")]
    version = next((each.version for each in own if each.version), target.version)
    module = target.artifact.rpartition(":")[0]
    return target._replace(artifact=f"{module}:{version}") if own else None


def in_version_for(target: Target, artifact: str) -> str:
    """An artifact in the version that goes with the engine."""
    module = artifact.rpartition(":")[0]
    return next((each for each in target.bundles if each.startswith(f"{module}:")), artifact)


def obstacle(suite: Suite, target: Target, settings: Settings) -> str:
    """Why a suite cannot be run on the engine, with the cure; or "" if it can."""
    process = suite.process
    if reason := why_not_deployable(process):
        return reason
    if process.runs_on and process.runs_on not in target.reads and not settings.engine:
        return f"it was drawn for {_CURES[process.runs_on]}."
    return "" if suite.tests else "its suite is empty."


def why_not_deployable(process: Process) -> str:
    if process.notation is not Notation.BPMN or process.source.lower().endswith(".json"):
        return "an engine needs a BPMN file. Name one, or use --format gherkin."
    if process.origin is Origin.ARCHIVE:
        return "a test deploys the BPMN file from its path. Unpack the archive, and name the file."
    if not process.executable:
        return 'it is not executable. Set isExecutable="true" if an engine is to run it.'
    expanded = [node for node in process.nodes if node.calls and node.kind is NodeKind.SUBPROCESS]
    if not all(map(runs_callee, expanded)):
        return "an engine cannot run copies. Leave out --expand-calls, or use --end-to-end."
    return ""
