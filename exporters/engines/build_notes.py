"""What a team must change in its own build before the tests can run."""

from collections.abc import Iterator, Sequence

from .builds import Build
from .targets import Target

GRADLE_SCRIPT = "priopath.gradle"
# Maven brings its own. With no version, Gradle takes the one that suits the build's JUnit.
_LAUNCHER = "org.junit.platform:junit-platform-launcher"


def build_notes(build: Build, target: Target, artifacts: Sequence[str]) -> Iterator[str]:
    """The artifacts are those that the tests need, each as group:artifact:version."""
    if target.release < target.oldest:
        yield (
            f"{build.path} has version {target.version} of {target.title}, on which the tests "
            f"do not compile. They need {'.'.join(map(str, target.oldest))} or later."
        )
    if build.is_gradle:
        if lines := _gradle_lines(build, artifacts):
            yield (
                f"{build.path} stays as it is. The tests need Java 17 and these lines, "
                f"which it does not have itself: {'; '.join(lines)}"
            )
        if GRADLE_SCRIPT not in build.text:
            yield (
                f"Until {build.path} applies {GRADLE_SCRIPT}, Gradle may report an old result "
                "after a model has changed."
            )
    elif absent := [each for each in artifacts if f">{each.split(':')[1]}<" not in build.text]:
        yield (
            f"{build.path} stays as it is. The tests need Java 17 and these dependencies, "
            f"which it does not name itself: {', '.join(absent)}."
        )


def _gradle_lines(build: Build, artifacts: Sequence[str]) -> list[str]:
    """What the script lacks. All but the last line are the same in Groovy and in Kotlin."""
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
    if GRADLE_SCRIPT not in build.text:
        is_kotlin = build.path.suffix == ".kts"
        lines.append(f'apply(from{" =" if is_kotlin else ":"} "{GRADLE_SCRIPT}")')
    return lines
