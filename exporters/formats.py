"""The table of formats: what `generate` and `coverage` write, and what `convert` writes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..core.errors import PriopathError, nearest
from ..core.model.execution import Vendor
from ..core.model.process import Process
from ..core.model.suite import Suite
from . import (
    gherkin,
    graphml,
    json_suite,
    markdown,
    matrix,
    runners,
    status,
    svg,
    testrail,
    trcli,
    xray,
)
from .engines import cpt, cucumber, junit, maven
from .engines.targets import vendor_for
from .narrated_suite import NarratedSuite
from .narration.phrase_file import language_named
from .priority_sheet import marked_rows
from .report import page
from .runners import BEHAVE, CUCUMBER_JS, PYTEST_BDD, Runner
from .settings import SIGNATURE, Part, Settings, Wording

Renderer = Callable[[Sequence[NarratedSuite], Settings], str | bytes]
# It is given each suite by the stem of its file names.
PartsRenderer = Callable[[Mapping[str, NarratedSuite], Settings], Iterable[Part]]
# What the user should know of the files, such as which processes get none.
Notes = Callable[[Sequence[NarratedSuite], Settings], Iterable[str]]


class ImportSettings(NamedTuple):
    """A file beside a CSV, which tells a test manager what the columns are."""

    suffix: str  # in place of .csv
    text: str


class Format(NamedTuple):
    suffix: str = ""
    render_suites: Renderer | None = None  # the file; of several, the one for standard output
    render_models: Callable[[Sequence[Process]], str] | None = None
    render_parts: PartsRenderer | None = None  # the files, where the format names them itself
    own_parts: Callable[[str], list[str]] | None = None  # those that belong to one stem
    driver: str = ""  # the folder of the code without which those do not compile
    needs: tuple[str, ...] = ()  # the formats that are written with it
    engine: Callable[[Sequence[Process], Settings], Vendor] | None = None  # which runs its tests
    notes: Notes = lambda suites, settings: ()
    signature: str = SIGNATURE
    results_signature: str = ""  # where the file of `coverage` has another signature
    whole_run: bool = False  # one file for all processes, not one for each
    import_settings: ImportSettings | None = None
    gives_way: bool = False  # nobody asked for it, so it is left out if a file is in its place

    @property
    def is_csv(self) -> bool:
        return self.suffix.endswith(".csv")

    def render(self, suites: Sequence[NarratedSuite], settings: Settings) -> str | bytes:
        assert self.render_suites
        return self.render_suites(suites, settings)


def _header(columns: Iterable[str], separator: str) -> str:
    """A CSV's signature: the first seven headings, which every release has written."""
    return separator.join(list(columns)[:7])


def _testrail(suffix: str, render: Renderer, columns: dict[str, str]) -> Format:
    wizard = ImportSettings(".cfg", testrail.wizard_settings(columns))
    return Format(suffix, render, signature=_header(columns, ","), import_settings=wizard)


def _dot(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    from .dot import render  # pydot is slow to import

    return render(suites, settings)


def _dot_of_models(processes: Sequence[Process]) -> str:
    from .dot import render_models  # likewise

    return render_models(processes)


def _steps(runner: Runner) -> Format:
    return Format(
        render_suites=partial(runners.render, runner),
        render_parts=partial(runners.render_parts, runner),
        own_parts=runners.own_parts,
        notes=partial(runners.notes, runner),
        needs=("gherkin",),
    )


FORMATS = {
    "gherkin": Format(".feature", gherkin.render),
    "behave": _steps(BEHAVE),
    "pytest-bdd": _steps(PYTEST_BDD),
    "cucumber-js": _steps(CUCUMBER_JS),
    "junit": Format(
        render_suites=junit.render,
        render_parts=junit.render_parts,
        own_parts=junit.own_parts,
        driver=maven.DRIVER,
        engine=vendor_for,
        notes=junit.notes,
    ),
    "cucumber-jvm": Format(
        render_suites=cucumber.render,
        render_parts=cucumber.render_parts,
        own_parts=cucumber.own_parts,
        driver=maven.DRIVER,
        engine=vendor_for,
        notes=cucumber.notes,
    ),
    "cpt": Format(
        render_suites=cpt.render,
        render_parts=cpt.render_parts,
        own_parts=cpt.own_parts,
        driver=maven.DRIVER,
        engine=lambda processes, settings: Vendor.CAMUNDA_8,
        notes=cpt.notes,
    ),
    "testrail": _testrail(".testrail.csv", testrail.render_steps, testrail.STEP_COLUMNS),
    "testrail-text": _testrail(".testrail-text.csv", testrail.render_text, testrail.TEXT_COLUMNS),
    "trcli": Format(".trcli.xml", trcli.render, notes=trcli.notes, whole_run=True),
    "xray": Format(
        ".xray.csv",
        xray.render,
        signature=_header(xray.COLUMNS, ";"),
        import_settings=ImportSettings(".json", xray.configuration()),
    ),
    "markdown": Format(".md", markdown.render),
    "matrix": Format(
        ".matrix.csv",
        matrix.render,
        notes=matrix.notes,
        signature=_header(matrix.COLUMNS, ","),
        whole_run=True,
    ),
    "status": Format(".status.md", status.render, whole_run=True),
    "dot": Format(".dot", _dot, _dot_of_models),
    "svg": Format(".svg", svg.render),
    "png": Format(".png", svg.render_png, notes=svg.png_notes),
    "html": Format(".html", page.render),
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
    wording: str = "script",
    language: str | Path = "en",
) -> str | bytes:
    """Render one suite, or several as one file, in a format of `priopath generate --format`.

    The result is text, except for "png", which is bytes.

    >>> from priopath import converters, core, exporters
    >>> [process] = converters.read("samples/running-example.bpmn")
    >>> print(exporters.render(core.generate(process), "gherkin").splitlines()[1])
    Feature: Running example
    """
    suites = [suite] if isinstance(suite, Suite) else suite
    entry, words = format_named(format), language_named(language)
    if wording not in list(Wording):
        raise PriopathError(f'unknown wording "{wording}". The wordings are {", ".join(Wording)}.')
    narrated = [NarratedSuite(each, words) for each in suites]
    marks = marked_rows([each.process for each in suites]) if suites[1:] else ()
    return entry.render(narrated, Settings(Wording(wording), words, marks=marks))
