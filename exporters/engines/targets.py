"""The engines that run in a test's own JVM, and which processes they can run."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ...core.model.execution import Vendor
from ...core.model.process import NodeKind, Notation, Process
from ...core.model.suite import Suite
from ..settings import Engine, Settings


class Target(NamedTuple):
    title: str
    artifact: str  # as Maven names it: group:artifact:version
    sources: str  # the folder of its driver, under java/
    reads: tuple[Vendor, ...]  # whose extensions it understands
    package: str = ""  # what it calls Camunda's Java packages, if it is a fork
    keeps_order: bool = True  # it runs parallel branches one after another, as our tests do


TARGETS = {
    Engine.CAMUNDA_7: Target(
        "Camunda 7", "org.camunda.bpm:camunda-engine:7.24.0", "camunda", (Vendor.CAMUNDA_7,)
    ),
    Engine.OPERATON: Target(
        "Operaton",
        "org.operaton.bpm:operaton-engine:1.0.0",
        "camunda",
        (Vendor.OPERATON, Vendor.CAMUNDA_7),
        package="org.operaton.bpm",
    ),
    Engine.FLOWABLE: Target(
        "Flowable",
        "org.flowable:flowable-engine:7.2.0",
        "flowable",
        (Vendor.FLOWABLE,),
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


def target_of(suites: Iterable[Suite], settings: Settings) -> Target:
    """The engine that was asked for, else the first that can run the most processes."""
    if settings.engine:
        return TARGETS[settings.engine]
    vendors = Counter(suite.process.vendor for suite in suites if suite.process.executable)
    return max(TARGETS.values(), key=lambda target: sum(vendors[each] for each in target.reads))


def obstacle(suite: Suite, target: Target, settings: Settings) -> str:
    """Why a suite cannot be run on the engine, with the cure; or "" if it can."""
    process = suite.process
    if reason := why_not_deployable(process):
        return reason
    if process.vendor and process.vendor not in target.reads and not settings.engine:
        return f"it was drawn for {_CURES[process.vendor]}."
    return "" if suite.tests else "its suite is empty."


def why_not_deployable(process: Process) -> str:
    if process.notation is not Notation.BPMN or process.source.lower().endswith(".json"):
        return "an engine needs a BPMN file. Name one, or use --format gherkin."
    if not process.executable:
        return 'it is not executable. Set isExecutable="true" if an engine is to run it.'
    if any(node.calls and node.kind is NodeKind.SUBPROCESS for node in process.nodes):
        return "a test on an engine stands in for each call. Leave out --expand-calls."
    return ""
