"""Find the runner of a folder's tests, so that TestRail's cases get the ids that it reports."""

import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from ...core.model.process import place_of
from ...core.model.suite import Automation, Suite
from ...exporters import runners
from ...exporters.automation import MAX_LENGTH, as_reported, automation_id
from ...exporters.engines import junit, maven
from ...exporters.formats import FORMATS
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.narration.summary import counted
from ...exporters.settings import Settings
from .rendering import Destination
from .stored import Stored
from .update import Generated

_BDD = {each.name: each for each in (runners.BEHAVE, runners.PYTEST_BDD, runners.CUCUMBER_JS)}
_JAVA = "cucumber-jvm", "junit"
_TESTRAIL = "testrail", "testrail-text"
_PYTEST_ROOTS = "pytest.ini", ".pytest.ini", "pytest.toml", "pyproject.toml", "setup.py"
_PYTEST_SECTIONS = {"tox.ini": b"[pytest]", "setup.cfg": b"[tool:pytest]"}
_ROUTE = "Upload the file from `priopath coverage --format trcli`, not a runner's own XML."


def with_automation(
    suites: Mapping[int, Generated],
    stored: Mapping[int, Stored],
    kept: Mapping[int, Suite],
    to: Destination,
    settings: Settings,
) -> tuple[dict[int, Generated], list[str]]:
    """The suites with their automation ids, and the notes on those. All are by position."""
    found: dict[int, Generated] = {}
    notes: list[str] = []
    on_engine = _java_names(suites, stored, to, settings)
    for at, each in suites.items():
        stems = {each.stem, stored[at].stem} if at in stored else {each.stem}
        names = _formats_among([*_BDD, *(_JAVA if each.stem in on_engine else ())], stems, to)
        earlier = kept[at].automation if at in kept else None
        automation = None
        if to.kind:  # the cases of a part are those of its whole suite
            automation = earlier and as_reported(each.narrated, earlier.runner, earlier.place)
        elif to.folder and len(names) == 1:
            place = _place(names[0], each.stem, on_engine, to.folder, earlier)
            automation = as_reported(each.narrated, names[0], place)
        suite = replace(each.narrated.suite, automation=automation)
        found[at] = each
        if automation != each.narrated.suite.automation:
            found[at] = each._replace(narrated=NarratedSuite(suite, settings.language))
        if _formats_among(_TESTRAIL, stems, to):
            notes += _notes(suite, names)
        if at in stored and not to.kind and _in_folder(_TESTRAIL, stems, to):
            notes += _changed_ids(stored[at].suite, suite)
    return found, list(dict.fromkeys(notes))


def _java_names(
    suites: Mapping[int, Generated],
    stored: Mapping[int, Stored],
    to: Destination,
    settings: Settings,
) -> dict[str, str]:
    """By its stem, how the classes of each suite that has tests on an engine begin."""
    stems = {each.stem for each in suites.values()} | {each.stem for each in stored.values()}
    if not (suites and _formats_among(_JAVA, stems, to)):
        return {}
    by_stem = {each.stem: each.narrated for each in suites.values()}
    return {each.stem: each.name for each in maven.runnable(by_stem, settings)}


def _formats_among(names: Collection[str], stems: Collection[str], to: Destination) -> list[str]:
    """Those that the run writes, or whose files stay in the folder."""
    present = _in_folder(names, stems, to)
    return [name for name in names if FORMATS[name] in to.formats or name in present]


def _in_folder(names: Collection[str], stems: Collection[str], to: Destination) -> list[str]:
    if to.record is None:
        return []
    found = []
    for name in names:
        paths = [to.record.folder / _telling_file(name, stem) for stem in stems]
        if any(to.record.has(path) and os.path.isfile(path) for path in paths):
            found.append(name)
    return found


def _telling_file(name: str, stem: str) -> str:
    """A file that only this format writes."""
    if name in _BDD:
        return _BDD[name].steps
    entry = FORMATS[name]
    return entry.own_parts(stem)[0] if entry.own_parts else stem + entry.suffix


def _place(
    runner: str, stem: str, on_engine: Mapping[str, str], folder: Path, earlier: Automation | None
) -> str:
    match runner:
        case "behave":
            return stem
        case "junit":
            return f"priopath.{junit.class_name(on_engine[stem])}"
        case "pytest-bdd":
            return _pytest_module(
                folder, earlier.place if earlier and earlier.runner == runner else ""
            )
        case _:
            return ""


def _pytest_module(folder: Path, earlier: str) -> str:
    """Such as `features.test_scenarios`: the path from pytest's rootdir, with dots.

    Without a configuration file, that is the working directory. The first run's then stays in
    force, so that a run from elsewhere changes no id.
    """
    module = (folder.resolve() / runners.PYTEST_BDD.steps).with_suffix("")
    root = next(filter(_is_pytest_root, module.parents), None)
    if root is None and earlier and ".".join(module.parts).endswith(f".{earlier}"):
        return earlier
    if root is None:
        root = Path.cwd() if module.is_relative_to(Path.cwd()) else module.parent.parent
    return ".".join(module.relative_to(root).parts)


def _is_pytest_root(folder: Path) -> bool:
    for name, section in _PYTEST_SECTIONS.items():
        if os.access(folder / name, os.R_OK) and section in (folder / name).read_bytes():
            return True
    return any(os.path.isfile(folder / name) for name in _PYTEST_ROOTS)


def _notes(suite: Suite, names: Collection[str]) -> Iterator[str]:
    if len(names) > 1:
        yield f"TestRail's automation ids cannot fit several runners ({', '.join(names)}). {_ROUTE}"
    if suite.automation and (unfit := len(suite.tests) - len(suite.automation.ids)):
        yield (
            f"{place_of(suite.process)} has {counted(unfit, 'test')} whose name in "
            f"{suite.automation.runner} is no automation id for TestRail: it has over {MAX_LENGTH} "
            f"characters, or reads as a formula or HTML. {_ROUTE}"
        )


def _changed_ids(old: Suite, new: Suite) -> Iterator[str]:
    """A mended test is left out, as it is to be imported again anyway."""
    before = {test.reference: automation_id(old, test) for test in old.tests}
    now = {test.reference: automation_id(new, test) for test in new.tests}
    if changed := sum(before[name] != now[name] for name in before.keys() & now.keys()):
        yield (
            f"{place_of(new.process)} has new automation ids for {counted(changed, 'test')}. "
            "If TestRail has their cases, update those from the CSV, or no result will find them."
        )
