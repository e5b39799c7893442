"""Read the build that a folder already has: Maven or Gradle, and what it depends on.

A build is never run, so this finds only what its files say in the usual ways.
"""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

_GRADLE_SCRIPTS = ("build.gradle.kts", "build.gradle")
_GRADLE_SETTINGS = ("settings.gradle.kts", "settings.gradle")
# As in 'org.flowable:flowable-engine:7.2.0', or with the names group, name and version.
_GRADLE_DEPENDENCY = re.compile(
    r"""["']([\w.-]+):([\w.-]+)(?::([^\n]*?))?["'](?=[\s),;}]|$)(?!\)\})"""
    r"""|group\s*[:=]\s*["']([\w.-]+)["'],\s*name\s*[:=]\s*["']([\w.-]+)["']"""
    r"""(?:,\s*version\s*[:=]\s*["']?([\w.${}-]+))?"""
)
_ASSIGNMENT = re.compile(r"""(\w+)(?:["']\]|: String)?\s*[=,]\s*["']?(\d+\.\d+[\w.-]*)""")


class Dependency(NamedTuple):
    group: str
    name: str
    version: str  # "" where the files do not say


class Build(NamedTuple):
    path: Path  # of the pom or the script. A Gradle sub-project may not have its script yet
    text: str  # of that file and of those that it inherits from, without comments
    dependencies: tuple[Dependency, ...]  # its own first

    @property
    def is_gradle(self) -> bool:
        return self.path.name != "pom.xml"


def build_in(folder: Path | None) -> Build | None:
    """The build of a folder. Gradle goes first, as a pom beside it may be one of ours."""
    if folder is None:
        return None
    return _gradle_build(folder) or _maven_build(folder)


def _maven_build(folder: Path) -> Build | None:
    if not os.path.isfile(folder / "pom.xml"):
        return None
    text = ""
    for each in _upwards(folder):
        pom = re.sub(r"(?s)<!--.*?-->", "", _text(each / "pom.xml"))
        text += re.sub(r"(?s)<exclusions>.*?</exclusions>", "", pom)
        if "<parent>" not in pom:
            break
    properties = dict(reversed(re.findall(r"<([\w.-]+)>\s*(\d[\w.-]*)\s*</\1>", text)))
    dependencies = []
    for block in re.findall(r"(?s)<dependency>(.*?)</dependency>", text):
        tags = dict(re.findall(r"<(\w+)>\s*([^<]*?)\s*</\1>", block))
        version = _resolved(tags.get("version", ""), properties)
        dependencies.append(
            Dependency(tags.get("groupId", ""), tags.get("artifactId", ""), version)
        )
    return Build(folder / "pom.xml", text, tuple(dependencies))


def _gradle_build(folder: Path) -> Build | None:
    here, *above = _upwards(folder)
    settings = next(filter(None, (_first(each, _GRADLE_SETTINGS) for each in (here, *above))), None)
    root = settings.parent if settings else here
    script = _first(folder, (*_GRADLE_SCRIPTS, f"{here.name}.gradle.kts", f"{here.name}.gradle"))
    if script is None or script.name == "priopath.gradle":
        if not settings or not (root == here or _includes(settings, here)):
            return None
        script = folder / f"build{''.join(settings.suffixes)}"
    parents = [each for each in above if each.is_relative_to(root)]
    scripts = [script, *(_first(each, _GRADLE_SCRIPTS) for each in parents)]
    text = "\n".join(_code(each) for each in scripts if each)
    properties = "\n".join(_text(each / "gradle.properties") for each in (here, *parents))
    variables = dict(reversed(_ASSIGNMENT.findall(f"{text}\n{properties}")))
    dependencies = []
    for found in _GRADLE_DEPENDENCY.findall(text):
        group, name, version = found[:3] if found[0] else found[3:]
        dependencies.append(Dependency(group, name, _resolved(version, variables)))
    dependencies += _from_catalog(root / "gradle" / "libs.versions.toml", text)
    return Build(script, text, tuple(dependencies))


def _includes(settings: Path, folder: Path) -> bool:
    """Whether the folder is a sub-project, which needs no script of its own."""
    name = ":".join(folder.relative_to(settings.parent).parts)
    return bool(re.search(rf"""(?s)\binclude\b.*["']:?{re.escape(name)}["']""", _code(settings)))


def _from_catalog(path: Path, script: str) -> Iterator[Dependency]:
    """The libraries of Gradle's version catalog that a script uses."""
    try:
        catalog = tomllib.loads(_text(path))
    except tomllib.TOMLDecodeError:  # Gradle will say so
        return
    for alias, entry in catalog.get("libraries", {}).items():
        accessor = re.escape("libs." + re.sub("[-_]", ".", alias))
        if re.search(rf"{accessor}(?![\w.])", script):
            yield _catalog_entry(entry, catalog.get("versions", {}))


def _catalog_entry(entry: Any, versions: Mapping[str, Any]) -> Dependency:
    if isinstance(entry, dict):
        version = entry.get("version", "")
        if isinstance(version, dict):
            version = versions.get(version.get("ref", ""), "")
        module = entry.get("module") or f"{entry.get('group')}:{entry.get('name')}"
        entry = f"{module}:{version}"
    group, name, version, *_ = f"{entry}::".split(":")
    return Dependency(group, name, _resolved(version, {}))


def _resolved(version: str, variables: Mapping[str, str]) -> str:
    """A version, or the value of the variable in its place, as in ${engine.version}; else ""."""
    if re.fullmatch(r"\d+\.\d+[\w.-]*", version):
        return version
    names = re.findall(r"[\w.-]+", version) + re.findall(r"\w+", version)
    return next((variables[name] for name in names if name in variables), "")


def _upwards(folder: Path) -> list[Path]:
    here = Path(os.path.realpath(folder))
    return [here, *here.parents]


def _first(folder: Path, names: tuple[str, ...]) -> Path | None:
    return next((folder / name for name in names if os.path.isfile(folder / name)), None)


def _code(script: Path) -> str:
    return re.sub(r"(?s)(?<!\S)(/\*.*?\*/|//[^\n]*)", "", _text(script))


def _text(path: Path) -> str:
    return path.read_text("utf-8", "replace") if os.path.isfile(path) else ""
