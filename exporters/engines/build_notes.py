"""What a team must change in its own build before the tests can run."""

from collections.abc import Iterator, Sequence

from .builds import Build
from .targets import Target

GRADLE_SCRIPT = "priopath.gradle"
# Gradle tracks the files in these folders by itself. GradleInputs.java has the same list.
_RESOURCES = ("src/main/resources/", "src/test/resources/")
# Maven brings its own. With no version, Gradle takes the one that suits the build's JUnit.
_LAUNCHER = "org.junit.platform:junit-platform-launcher"


def build_notes(
    build: Build, target: Target, artifacts: Sequence[str], models: Sequence[str]
) -> Iterator[str]:
    """What the build lacks for tests that need these artifacts, each as group:artifact:version,
    and that read these models, each as a path from the project's folder."""
    if target.release < target.oldest:
        yield (
            f"{build.path} has version {target.version} of {target.title}, on which the tests "
            f"do not compile. They need {'.'.join(map(str, target.oldest))} or later."
        )
    if build.is_gradle:
        lines = _gradle_lines(build, artifacts)
        untracked = [] if GRADLE_SCRIPT in build.text else _outside_resources(models)
        if untracked:
            lines.append(f'apply {{ from("{GRADLE_SCRIPT}") }}')
        if lines:
            yield (
                f"{build.path} stays as it is. The tests need Java 17 and these lines, "
                f"which it does not have itself: {'; '.join(lines)}"
            )
        if untracked:
            yield (
                f"Until {build.path} applies {GRADLE_SCRIPT}, the tests of a model that is no "
                f"resource fail, such as those of {untracked[0]}. Gradle would not see it change."
            )
    elif absent := [each for each in artifacts if f">{each.split(':')[1]}<" not in build.text]:
        yield (
            f"{build.path} stays as it is. The tests need Java 17 and these dependencies, "
            f"which it does not name itself: {', '.join(absent)}."
        )


def _outside_resources(models: Sequence[str]) -> list[str]:
    return [model for model in models if not model.startswith(_RESOURCES)]


def _gradle_lines(build: Build, artifacts: Sequence[str]) -> list[str]:
    """What the script lacks. The lines are the same in Groovy and in Kotlin."""
    named = {each.name for each in build.dependencies}
    needed = {**dict.fromkeys(artifacts, "testImplementation"), _LAUNCHER: "testRuntimeOnly"}
    absent = [
        f'{configuration}("{artifact}")'
        for artifact, configuration in needed.items()
        if artifact.split(":")[1] not in named
    ]
    lines = [f"dependencies {{ {'; '.join(absent)} }}"] if absent else []
    if "useJUnitPlatform" not in build.text and "useJUnitJupiter" not in build.text:
        lines.append("tasks.test { useJUnitPlatform() }")
    return lines
