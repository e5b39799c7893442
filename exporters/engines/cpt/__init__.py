"""A Maven project for Camunda Process Test (CPT), which runs it on Camunda 8.9 or later.

A test's script becomes a list of instructions (`instructions`). That is written as a case in CPT's
JSON (`cases`) or, where the JSON cannot say it, as a method in Java (`classes`).
"""

from collections.abc import Iterator, Mapping, Sequence

from ....core.errors import PriopathError
from ....core.model.callees import runs_callee
from ....core.model.execution import Vendor
from ....core.model.process import Process, label
from ....core.model.suite import Suite
from ...narrated_suite import NarratedSuite
from ...narration.summary import counted
from ...settings import Part, Settings, split_stem
from .. import maven
from ..build_notes import build_notes
from ..builds import Build, build_in
from ..targets import Target, as_in_build, why_not_deployable
from . import cases, classes
from .deployment import Deployments, Resource
from .instruction import Case
from .instructions import case_of

TARGET = Target(
    "Camunda Process Test",
    "io.camunda:camunda-process-test-java:8.9.0-rc3",
    "cpt",
    (Vendor.CAMUNDA_8,),
    r"io\.camunda:camunda-process-test-(java|spring).*",
    oldest=(8, 9),
)
_JUNIT = "org.junit.jupiter:junit-jupiter:6.0.3"  # the version that CPT is built with
_LOGGER = "org.slf4j:slf4j-simple:2.0.17"  # CPT logs the state of a process whose test fails
_SHARED = ("GradleInputs", "Model", "NormalForm", "Pins", "Setup", "Values")  # with JUnit's driver


def render_parts(suites: Mapping[str, NarratedSuite], settings: Settings) -> Iterator[Part]:
    fit = [each for each in maven.named(suites) if not _obstacle(each.narrated.suite.process)]
    if not fit:
        return
    yield from maven.build_parts([_JUNIT, TARGET.artifact, _LOGGER], settings)
    yield from maven.driver_parts("common", only=_SHARED)
    yield from maven.driver_parts(TARGET.sources)
    deployments = Deployments(settings)
    for each in fit:
        suite = each.narrated.suite
        own = _cases(suite)
        resources = _resources(suite, own, deployments)
        yield Part(cases.path_of(each.stem), cases.document([(each.narrated, own)]))
        yield from (resource.part for resource in resources if resource.part)
        if each.narrated.run is None:  # else it was read from JSON, which has no settings
            yield classes.test_class(each, own, resources, settings)
            yield classes.wiring_class(each, settings)


def own_parts(stem: str) -> list[str]:
    """The tests that an edit touches share the wiring of the whole suite."""
    whole, part = split_stem(stem)
    name = maven.java_name(whole)
    wiring = [] if part else [classes.path_of(name, "wiring")]
    return [cases.path_of(stem), classes.path_of(name, part), *wiring]


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """The cases alone."""
    fit = [each for each in suites if not _obstacle(each.suite.process)]
    if not fit:
        raise PriopathError(" ".join(notes(suites, settings)))
    return cases.document((each, _cases(each.suite)) for each in fit)


def notes(suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    files = []
    deployments = Deployments(settings)
    for suite in (each.suite for each in suites):
        place = f'{suite.process.source}: "{label(suite.process)}"'
        if reason := _obstacle(suite.process):
            yield f"{place} gets no tests for Camunda 8: {reason}"
            continue
        own = _cases(suite)
        resources = _resources(suite, own, deployments)
        files += [maven.model_path(suite.process, settings), *(each.path for each in resources)]
        if gaps := [case.gaps for case in own.values() if case.gaps]:
            yield (
                f'{place} has {counted(len(gaps), "test")} under "incompleteTestCases", which CPT '
                f"does not run. Each says why, for example: {gaps[0][0]}"
            )
        forms = [each.path for each in resources if each.part and each.path.endswith(".form")]
        if forms and settings.folder:
            yield (
                f"{place} has {counted(len(forms), 'form')} with no readable file beside the "
                f"model. An empty one stands in for each, such as {forms[0]}."
            )
    if files and (build := build_in(settings.folder)):
        yield from _build_notes(build, files)


def _build_notes(build: Build, files: Sequence[str]) -> Iterator[str]:
    own = as_in_build(TARGET, build)
    return build_notes(build, own or TARGET, [_JUNIT] if own else [_JUNIT, TARGET.artifact], files)


def _cases(suite: Suite) -> dict[str, Case]:
    return {test.id: case_of(suite.process, test) for test in suite.tests}


def _resources(suite: Suite, own: Mapping[str, Case], deployments: Deployments) -> list[Resource]:
    callees = [callee for case in own.values() for callee in case.callees]
    return deployments.resources(suite.process, callees)


def _obstacle(process: Process) -> str:
    if process.vendor not in (Vendor.NONE, Vendor.CAMUNDA_8):
        return "it was drawn for another engine. Use --format junit."
    if any(map(runs_callee, process.nodes)):
        return "its cases stand in for each call. Leave out --end-to-end."
    return why_not_deployable(process)
