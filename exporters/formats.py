"""The table of formats: what `generate` and `coverage` write, and what `convert` writes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from ..core.errors import PriopathError, nearest
from ..core.model.process import Process
from ..core.model.suite import Suite, Wording
from . import dot, gherkin, graphml, json_suite, markdown, runners, testrail, xray
from .narration.language import english
from .narration.phrase_file import language_named
from .output import SIGNATURE, Content, Part, Settings
from .runners import BEHAVE, CUCUMBER_JS, PYTEST_BDD, Runner

Renderer = Callable[[Sequence[Suite], Settings], Content]
# It is given each suite by the stem of its file names.
PartsRenderer = Callable[[Mapping[str, Suite], Settings], Iterable[Part]]
# What the user should know of the files, such as which processes get none.
Notes = Callable[[Sequence[Suite], Settings], Iterable[str]]


class Format(NamedTuple):
    suffix: str = ""
    render_suites: Renderer | None = None  # the file; of several, the one for standard output
    render_models: Callable[[Sequence[Process]], str] | None = None
    render_parts: PartsRenderer | None = None  # the files, where the format names them itself
    needs: tuple[str, ...] = ()  # the formats that are written with it
    notes: Notes = lambda suites, settings: ()
    signature: str = SIGNATURE
    results_signature: str = ""  # where the file of `coverage` has another signature
    whole_run: bool = False  # one file for all processes, not one for each
    import_settings: str = ""  # the content of a .cfg file beside it
    gives_way: bool = False  # nobody asked for it, so it is left out if a file is in its place

    @property
    def is_csv(self) -> bool:
        return self.suffix.endswith(".csv")

    def render(self, suites: Sequence[Suite], settings: Settings) -> Content:
        assert self.render_suites
        return self.render_suites(suites, settings)


def _testrail(suffix: str, render: Renderer, columns: dict[str, str]) -> Format:
    wizard = testrail.wizard_settings(columns)
    return Format(suffix, render, signature=",".join(columns), import_settings=wizard)


def _steps(runner: Runner) -> Format:
    return Format(
        render_suites=partial(runners.render, runner),
        render_parts=partial(runners.render_parts, runner),
        notes=partial(runners.notes, runner),
        needs=("gherkin",),
    )


def _late(module: str, function: str) -> Callable[..., Any]:
    """A function whose module is loaded on first use, which spares every other run the wait."""

    def call(*arguments: object) -> Any:
        return getattr(import_module(f".{module}", __package__), function)(*arguments)

    return call


def _for_engine(module: str) -> Format:
    return Format(
        render_suites=_late(module, "render"),
        render_parts=_late(module, "render_parts"),
        notes=_late(module, "notes"),
    )


FORMATS = {
    "gherkin": Format(".feature", gherkin.render),
    "behave": _steps(BEHAVE),
    "pytest-bdd": _steps(PYTEST_BDD),
    "cucumber-js": _steps(CUCUMBER_JS),
    "junit": _for_engine("engines.junit"),
    "cucumber-jvm": _for_engine("engines.cucumber"),
    "cpt": _for_engine("engines.cpt"),
    "testrail": _testrail(".testrail.csv", testrail.render_steps, testrail.STEP_COLUMNS),
    "testrail-text": _testrail(".testrail-text.csv", testrail.render_text, testrail.TEXT_COLUMNS),
    "xray": Format(".xray.csv", xray.render, signature=";".join(xray.COLUMNS)),
    "markdown": Format(".md", markdown.render),
    "dot": Format(".dot", dot.render, dot.render_models),
    "svg": Format(".svg", _late("svg", "render")),
    "png": Format(".png", _late("svg", "render_png"), notes=_late("svg", "png_notes")),
    "html": Format(".html", _late("report.page", "render")),
    "json": Format(
        ".json",
        json_suite.render,
        json_suite.render_models,
        signature=json_suite.SIGNATURE,
        results_signature=json_suite.RESULTS_SIGNATURE,
        whole_run=True,
    ),
    "graphml": Format(".graphml", render_models=graphml.render_models),
}
SUITE_FORMATS = [name for name, entry in FORMATS.items() if entry.render_suites]

# What to say to those who name a kind of file, and not what it is for.
_CSV = 'For a test manager\'s CSV, name "testrail", "testrail-text" or "xray".'
_HINTS = {
    **dict.fromkeys(("csv", "xlsx", "xls", "excel"), _CSV),
    **dict.fromkeys(("feature", "features"), 'For feature files, name "gherkin".'),
    "md": 'Did you mean "markdown"?',
}


def format_named(name: str) -> Format:
    """A format for suites."""
    if name not in SUITE_FORMATS:
        hint = _HINTS.get(name.lstrip(".")) or nearest(name, SUITE_FORMATS)
        cure = f"{hint} The formats are {', '.join(SUITE_FORMATS)}."
        raise PriopathError(f'unknown format "{name}". {cure.strip()}')
    return FORMATS[name]


def render_models(processes: Sequence[Process], format: str) -> str:
    """Render processes without tests, in a format of `priopath convert --to`."""
    renderer = FORMATS[format].render_models
    assert renderer
    return renderer(processes)


def render(
    suite: Suite | Sequence[Suite],
    format: str,
    wording: str | None = None,
    language: str | Path = "en",
) -> str | bytes:
    """Render one suite, or several as one file, in a format of `priopath generate --format`.

    The result is text, except for "png", which is bytes. `wording` is "script" or "transcript".
    English Gherkin and its step definitions are in "transcript" unless it says otherwise, so that
    a program written for the first release gets the sentences that it expects.

    >>> from priopath import converters, core, exporters
    >>> [process] = converters.read("samples/running-example.bpmn")
    >>> print(exporters.render(core.generate(process), "gherkin").splitlines()[1])
    Feature: Running example
    """
    suites = [suite] if isinstance(suite, Suite) else suite
    entry, words = format_named(format), language_named(language)
    if wording is None:
        is_gherkin = "gherkin" in (format, *entry.needs)
        wording = Wording.TRANSCRIPT if is_gherkin and words is english() else Wording.SCRIPT
    if wording not in list(Wording):
        raise PriopathError(f'unknown wording "{wording}". The wordings are {", ".join(Wording)}.')
    content = entry.render(suites, Settings(Wording(wording), words))
    return content if isinstance(content, str | bytes) else "".join(content)
