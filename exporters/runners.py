"""Step definitions for behave, pytest-bdd and cucumber-js, and the driver that they call."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from . import script_file
from .narrated_suite import NarratedSuite
from .narration.language import Sentence
from .narration.lines import KEYWORDS
from .settings import NOTICE, Part, Settings
from .templating import template


class Runner(NamedTuple):
    """Where a runner's files lie, under the output folder."""

    name: str  # as the templates know it
    steps: str  # the complete definitions of the fixed sentences
    checks: str  # what they do with the driver
    script: str  # the check that nothing else has happened
    brief: str  # plays the script of a brief scenario
    driver: str
    settings: str = ""  # a file that the runner needs beside them

    @property
    def suffix(self) -> str:
        return self.steps.rpartition(".")[2]


BEHAVE = Runner(
    "behave",
    "steps/priopath_steps.py",
    "steps/priopath_checks.py",
    "steps/priopath_script.py",
    "steps/priopath_brief.py",
    "steps/driver.py",
)
PYTEST_BDD = Runner(
    "pytest-bdd",
    "test_scenarios.py",
    "priopath_checks.py",
    "priopath_script.py",
    "priopath_brief.py",
    "driver.py",
    settings="conftest.py",
)
# The files end in .cjs, so that they also load in a package of ES modules.
CUCUMBER_JS = Runner(
    "cucumber-js",
    "step_definitions/priopath_steps.cjs",
    "step_definitions/priopath_checks.cjs",
    "step_definitions/priopath_script.cjs",
    "step_definitions/priopath_brief.cjs",
    "step_definitions/driver.cjs",
)


class _Definition(NamedTuple):
    """One of the fixed sentences, as the templates need it."""

    name: str
    keyword: str
    regex: str
    fields: tuple[str, ...]

    @property
    def arguments(self) -> list[str]:
        return script_file.arguments(self.fields)


def render(runner: Runner, suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """The main file of definitions."""
    return _steps(runner, settings)


def render_parts(
    runner: Runner, suites: Mapping[str, NarratedSuite], settings: Settings
) -> Iterator[Part]:
    yield Part(runner.steps, _steps(runner, settings))
    yield Part(runner.checks, _filled("checks", runner))
    yield Part(runner.script, _filled("script", runner))
    yield Part(runner.brief, _filled("brief", runner))
    yield Part(runner.driver, _filled("driver", runner), is_teams=True)
    if runner.settings:
        yield Part(runner.settings, _filled("conftest", runner), is_teams=True)
    for stem, narrated in suites.items():
        yield Part(own_parts(stem)[0], script_file.render(narrated, settings.wording))


def own_parts(stem: str) -> list[str]:
    return [stem + script_file.SUFFIX]


def notes(runner: Runner, suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    """pytest warns of a tag that it has not been told of, and fails under --strict-markers."""
    if not (runner.settings and settings.folder):
        return
    path = settings.folder / runner.settings
    tags = {test.tag for each in suites for test in each.suite.tests if test.tag}
    if tags and os.path.isfile(path):
        text = path.read_text("utf-8", "replace")
        if unknown := sorted(tag for tag in tags if f'"{tag}' not in text):
            yield f"{path} stays as it is. Register these markers there too: {', '.join(unknown)}."


def _steps(runner: Runner, settings: Settings) -> str:
    group = "(?P<{name}>{body})" if runner.suffix == "py" else "({body})"
    definitions = [
        _Definition(sentence, KEYWORDS[sentence], *settings.language.pattern(sentence, group))
        for sentence in Sentence
    ]
    brief = settings.language.brief_pattern
    return _filled("steps", runner, definitions=definitions, brief=brief, quoted=_quoted)


def _quoted(text: str) -> str:
    """A string in both Python and JavaScript."""
    is_plain = '"' in text and "'" not in text and "\\" not in text
    return f"'{text}'" if is_plain else json.dumps(text, ensure_ascii=False)


def _filled(name: str, runner: Runner, **fields: object) -> str:
    source = template(f"runners/{name}.{runner.suffix}.jinja")
    return source.render(runner=runner.name, notice=NOTICE, **fields)
