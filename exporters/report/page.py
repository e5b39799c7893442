"""The report: one HTML file that needs no network."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...core.metrics import metrics, percent
from ...core.model.effort import seconds_of
from ...core.model.process import Priority, label
from ...core.model.suite import Suite, Verdict
from ...core.results import tally
from ..diagram import markup
from ..diagram.style import STYLE
from ..metric_labels import LABELS
from ..narrated_suite import NarratedSuite, summary_of
from ..narration import budget
from ..narration.notes import preparation
from ..narration.phrases import path_text
from ..narration.results import BLOCKED, FLAKY, remark_lines, state_of
from ..narration.summary import counted, criteria_text, failed_step
from ..settings import NOTICE, Settings
from ..templating import template
from .facts import facts_of
from .findings import findings_of
from .gaps import gaps_of
from .requirements import rows_of, states_text
from .script_data import script_data
from .status import status_of
from .steps import step_pool

_URGENCY: dict[str, int] = {Verdict.FAILED: 0, BLOCKED: 1, FLAKY: 2}  # these tests come first


class _Stop(NamedTuple):
    own: int  # the seconds that a test takes
    until: int  # and those that it takes with all before it
    share: float  # of the required paths, which they cover


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    return template("report/page.html").render(
        pages=[_page(narrated, settings) for narrated in suites],
        title=", ".join(label(each.suite.process) for each in suites),
        notice=NOTICE,
        index=settings.index,
        markup=markup,
        budget=budget,
        label=label,
        counted=counted,
        failed_step=failed_step,
        state_of=state_of,
        remark_lines=remark_lines,
        priorities=list(Priority),
        **STYLE,
    )


def _page(narrated: NarratedSuite, settings: Settings) -> dict[str, Any]:
    """What page.html shows of one suite."""
    suite, language = narrated.suite, narrated.language
    process, stories, gaps = suite.process, narrated.stories, gaps_of(suite)
    pool, run = step_pool(stories, language), summary_of([narrated])
    tests = [
        (number, story, preparation(story, language)) for number, story in enumerate(stories, 1)
    ]
    rows = rows_of(run, suite)
    findings = findings_of(process, narrated.drawing.process)
    return {
        "suite": suite,
        "name": label(process),
        "criteria": criteria_text(suite.criteria),
        "facts": facts_of(suite, gaps, run),
        "status": status_of([narrated]),
        "matrix": rows,
        "requirement_states": states_text(rows),
        "test_link": lambda owner, test: f"#{test.id}" if owner is suite else "",
        "requirements_line": narrated.requirements_line,
        "stray_failures": run.stray_failures,
        "references": {test.id: test.reference for test in suite.tests},
        "drawing": narrated.drawing,
        "tests": sorted(tests, key=lambda entry: _URGENCY.get(state_of(suite, entry[1].test), 3)),
        "description": narrated.description,
        "description_heading": language.headings["description"],
        "prepare": language.headings["prepare"],
        "steps": pool.markup,
        "gaps": gaps,
        "open_gaps": sum(len(group.gaps) for group in gaps if group.kind.is_open),
        "mutants": [
            (mutant, path_text(process, (mutant.flow,)), process.flow[mutant.flow].guard)
            for mutant in suite.mutants.surviving
        ],
        "warnings": [each for each in findings if not each.diagnostic.is_hint],
        "hints": [each for each in findings if each.diagnostic.is_hint],
        "metrics": [(LABELS[key], _figure(value)) for key, value in metrics(suite).items()],
        "counts": _verdict_counts(suite),
        "stops": _stops(suite),
        "script": script_data(suite, pool, gaps, settings.marks),
    }


def _verdict_counts(suite: Suite) -> dict[Priority, list[int]]:
    if suite.verdicts is None:
        return {}
    counts = tally([suite])
    return {level: [counts[level][verdict] for verdict in Verdict] for level in counts}


def _figure(value: float) -> str:
    return f"{value:g}" if isinstance(value, float) else f"{value:,}"


def _stops(suite: Suite) -> list[_Stop]:
    """What has been spent and covered if a tester stops after each test."""
    done: set[int] = set()
    stops, spent = [], 0
    for test in suite.tests:
        done.update(test.covers)
        own = seconds_of(suite.process, test.script, suite.minutes)
        spent += own
        stops.append(_Stop(own, spent, percent(len(done), len(suite.requirements))))
    return stops
