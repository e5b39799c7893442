"""What every Java project of tests has: its build, the driver, and the team's hooks."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import NamedTuple

from ...core.diagnostics import Code
from ...core.model.callees import callee_of, runs_callee
from ...core.model.process import Process, label
from ...core.model.suite import Suite
from ..narrated_suite import NarratedSuite
from ..settings import NOTICE, Part, Settings
from .build_notes import GRADLE_SCRIPT, build_notes
from .builds import build_in
from .events import has_race
from .java_text import camel_case
from .quirks import quirks
from .steering import script_engines
from .targets import Target, in_version_for, obstacle, target_of

JAVA = "src/test/java/priopath"
DRIVER = f"{JAVA}/driver"
HEADER = f"// {NOTICE}\n// CHECKSTYLE:OFF"  # of a Java file that is not the team's
_SOURCES = files(__package__ or "") / "java"
_DATABASE = "com.h2database:h2:2.3.232"
_QUIET = "org.slf4j:slf4j-nop:2.0.17"  # only for a pom of ours: a team's build has its own logger
_REPAIRS = frozenset(
    {Code.NO_START, Code.DANGLING_FLOW, Code.DUPLICATE_ID, Code.UNATTACHED_EVENT, Code.LINK_GUESSED}
)


class Runner(NamedTuple):
    """What runs the tests."""

    sources: tuple[str, ...]  # the folders of its part of the driver, under java/
    artifacts: tuple[str, ...]


class Runnable(NamedTuple):
    """A suite that the engine can run."""

    narrated: NarratedSuite
    stem: str  # of its files
    name: str  # with which the names of its Java classes begin


def java_name(stem: str) -> str:
    """How the names of a process's classes begin."""
    words = camel_case(stem)
    return words if words[:1].isalpha() else f"Process{words}"


def runnable(suites: Mapping[str, NarratedSuite], settings: Settings) -> list[Runnable]:
    target = target_of([each.suite.process for each in suites.values()], settings)
    return [each for each in named(suites) if not obstacle(each.narrated.suite, target, settings)]


def named(suites: Mapping[str, NarratedSuite]) -> list[Runnable]:
    """All suites, each with a name of its own."""
    found = []
    taken = set()
    for stem, narrated in suites.items():
        suite = narrated.suite
        # The tests that an edit touches share the hooks of the whole suite.
        words = name = java_name(stem.removesuffix(f".{suite.part}"))
        number = 1
        while name.lower() in taken:
            number += 1
            name = f"{words}{number}"
        taken.add(name.lower())
        found.append(Runnable(narrated, stem, name))
    return found


def project_parts(runner: Runner, tests: Sequence[Runnable], settings: Settings) -> Iterator[Part]:
    """All but the tests themselves."""
    if not tests:
        return
    suites = [each.narrated.suite for each in tests]
    target = target_of([suite.process for suite in suites], settings)
    yield from build_parts([*_artifacts(runner, target, suites), _QUIET], settings)
    for folder in ("common", target.sources, *runner.sources):
        for part in driver_parts(folder):
            package = target.package or "org.camunda.bpm"
            yield part._replace(text=part.text.replace("org.camunda.bpm", package))
    for each in tests:
        hooks = template("Hooks.java.txt").substitute(name=each.name)
        yield Part(hooks_path(each.name), hooks, is_teams=True)


def driver_parts(folder: str, only: Sequence[str] = ()) -> Iterator[Part]:
    """The classes in a folder under java/, or only some of them."""
    for source in sorted((_SOURCES / folder).iterdir(), key=lambda each: each.name):
        if not only or source.name.removesuffix(".java") in only:
            yield Part(f"{DRIVER}/{source.name}", f"{HEADER}\n{source.read_text('utf-8')}")


def build_parts(artifacts: Sequence[str], settings: Settings) -> Iterator[Part]:
    """A pom with these artifacts, or what a Gradle build needs in its place."""
    build = build_in(settings.folder)
    if build and build.is_gradle:
        yield Part(GRADLE_SCRIPT, f"// {NOTICE}\n{template(GRADLE_SCRIPT).template}")
        return
    yield Part("pom.xml", pom(artifacts), is_teams=True)
    if not build:
        # It halves the work of a short build. A team's own build is left as it is.
        yield Part(".mvn/jvm.config", "-XX:TieredStopAtLevel=1\n", is_teams=True)


def hooks_path(name: str) -> str:
    return f"{JAVA}/{name}Hooks.java"


def pom(artifacts: Iterable[str]) -> str:
    """A project with these test dependencies, each given as group:artifact:version."""
    dependencies = []
    for artifact in artifacts:
        group, name, version = artifact.split(":")
        dependencies += [
            "    <dependency>",
            f"      <groupId>{group}</groupId>",
            f"      <artifactId>{name}</artifactId>",
            f"      <version>{version}</version>",
            "      <scope>test</scope>",
            "    </dependency>",
        ]
    return template("pom.xml").safe_substitute(dependencies="\n".join(dependencies))


def template(name: str) -> Template:
    return Template((_SOURCES / name).read_text("utf-8"))


def _artifacts(runner: Runner, target: Target, suites: Iterable[Suite]) -> list[str]:
    scripts = {artifact for suite in suites for artifact in script_engines(suite.process)}
    needed = [target.artifact, _DATABASE, *sorted(scripts), *runner.artifacts]
    return [in_version_for(target, artifact) for artifact in needed]


def model_path(process: Process, settings: Settings) -> str:
    """Where the model lies, seen from the project, so that the two can be moved together."""
    return from_project(process.source, settings)


def callees(process: Process, settings: Settings) -> list[dict[str, str]]:
    """The calls that start their real callees, each with the callee's file and id."""
    return [
        {
            "call": node.id,
            "model": from_project(node.callee_source, settings),
            "process": callee_of(process, node.id),
        }
        for node in process.nodes
        if runs_callee(node)
    ]


def from_project(file: str, settings: Settings) -> str:
    model = os.path.realpath(file)
    try:
        return Path(os.path.relpath(model, os.path.realpath(settings.folder or "."))).as_posix()
    except ValueError:  # on another drive
        return Path(model).as_posix()


def notes(runner: Runner, narrated: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    """The processes that get no tests or failing ones, and what a team's own build lacks."""
    suites = [each.suite for each in narrated]
    target = target_of([suite.process for suite in suites], settings)
    fit = []
    for suite in suites:
        place = f'{suite.process.source}: "{label(suite.process)}"'
        if reason := obstacle(suite, target, settings):
            yield f"{place} gets no tests on {target.title}: {reason}"
            continue
        fit.append(suite)
        yield from (f"{place} {doubt}" for doubt in _doubts(suite, target))
    if fit and (build := build_in(settings.folder)):
        models = [model_path(suite.process, settings) for suite in fit]
        yield from build_notes(build, target, _artifacts(runner, target, fit), models)


def _doubts(suite: Suite, target: Target) -> Iterator[str]:
    """Why some tests may fail as they come."""
    process = suite.process
    if codes := sorted(_REPAIRS.intersection(each.code for each in process.warnings)):
        yield (
            f"was repaired ({', '.join(codes)}), but {target.title} gets the file as it is. "
            "Expect its tests to fail until the model is mended."
        )
    yield from quirks(process, target)
    if not target.keeps_order and (races := [t.id for t in suite.tests if has_race(process, t)]):
        yield (
            f"has a race in which no branch waits. {target.title} moves the branches in turn, "
            f"so these tests may fail: {', '.join(races)}. In JUnit they have the tag race."
        )
