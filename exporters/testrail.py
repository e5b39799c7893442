"""CSV for TestRail's import wizard."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence

from ..core.model.process import label, one_line
from .automation import automation_id
from .csv_table import table
from .narrated_suite import NarratedSuite
from .narration.language import Language
from .narration.lines import NarratedStep, Story
from .narration.notes import preparation
from .narration.phrases import shortened
from .settings import Settings
from .tags import tagged_title

MAX_CELL = 32_000  # Excel takes 32,767 characters
MAX_REFERENCES = 250
PRIORITY_IDS = {"low": "1", "medium": "2", "high": "3"}  # as the wizard saves them

# Each column, with the field that TestRail's import wizard should map it to.
_CASE = {
    "Title": "cases:title",
    "Section": "cases:section_hierarchy",
    "Priority": "cases:priority_id",
    "References": "cases:refs",
    "Preconditions": "cases:custom_preconds",
}
_AUTOMATION = {"Automation ID": "cases:custom_case_automation_id"}
STEP_COLUMNS = _CASE | {
    "Steps (Step)": "cases:custom_steps_separated.content",
    "Steps (Expected Result)": "cases:custom_steps_separated.expected",
    **_AUTOMATION,
}
TEXT_COLUMNS = _CASE | {
    "Steps": "cases:custom_steps",
    "Expected Result": "cases:custom_expected",
    **_AUTOMATION,
}


def _case(narrated: NarratedSuite, story: Story) -> list[str]:
    process, language = narrated.suite.process, narrated.language
    name = one_line(label(process))
    section = shortened(name.replace(">", "›"), 250)  # ">" would begin a sub-section
    ready = language.manual["ready"].format(process=name)
    preconditions = [ready, *preparation(story, language), *narrated.description_with(story)]
    preconditions += narrated.requirements_line(story)
    return [
        tagged_title(story.title, story.test, 250),
        section,
        story.test.priority.title(),
        _references(story.test.reference, narrated.traces[story.test.id]),
        shortened("\n".join(preconditions).strip(), MAX_CELL),
    ]


def _references(test: str, keys: Sequence[str]) -> str:
    """The test's own, then the keys that fit and that cannot be taken for a test's id."""
    text = test
    for key in keys:
        is_plain = not re.search(r",|t[0-9a-f]{7}", key, re.IGNORECASE)
        if is_plain and len(f"{text}, {key}") <= MAX_REFERENCES:
            text += f", {key}"
    return text


def _cases(suites: Sequence[NarratedSuite]) -> Iterator[tuple[list[str], Story, str]]:
    """The cells before a case's steps, its story, and the cell after them."""
    for narrated in suites:
        for story in narrated.stories:
            yield _case(narrated, story), story, automation_id(narrated.suite, story.test)


def _action(step: NarratedStep, language: Language) -> str:
    words, action = language.manual, step.actions[0]
    lines = [shortened(step.instruction, MAX_CELL)]
    if action.given:
        lines.append(words["data"].format(data=", ".join(action.given)))
    for question, answer in action.decisions:
        lines.append(words["choice"].format(question=question, answer=answer))
    return "\n".join(lines)


def render_steps(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """A row for each step. Only a case's first row describes the case."""
    rows = []
    for case, story, automation in _cases(suites):
        for step in story.steps:
            expected = shortened(step.expected, MAX_CELL)
            rows.append([*case, _action(step, settings.language), expected, automation])
            case, automation = [""] * len(_CASE), ""
    return table(list(STEP_COLUMNS), rows)


def render_text(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """A row for each case, with its steps as numbered lists."""
    rows = []
    for case, story, automation in _cases(suites):
        actions = _numbered(_action(step, settings.language) for step in story.steps)
        results = _numbered(step.expected for step in story.steps)
        rows.append([*case, actions, results, automation])
    return table(list(TEXT_COLUMNS), rows)


def _numbered(texts: Iterable[str]) -> str:
    indented = (text.replace("\n", "\n   ") for text in texts)
    return "\n".join(f"{number}. {text}" for number, text in enumerate(indented, 1))


def wizard_settings(columns: dict[str, str]) -> str:
    """The .cfg file that fills in the wizard's form for these columns."""
    has_steps = columns is STEP_COLUMNS
    settings = {
        "import": {"format": "csv", "version": 1},
        "file": {
            "encoding": "UTF-8",
            "delimiter": ",",
            "start_row": 1,
            "has_header": True,
            "skip_empty": True,
        },
        "layout": {
            "format": "multi" if has_steps else "single",
            "break": 0 if has_steps else None,
            "template": 2 if has_steps else 1,
        },
        "columns": list(columns.values()),
        "values": {str(list(columns).index("Priority")): {"mapping": PRIORITY_IDS}},
    }
    return json.dumps(settings, indent=2) + "\n"
