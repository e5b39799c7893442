"""CSV for Xray's test case importer."""

import re
from collections.abc import Sequence

from ..core.model.process import label, one_line
from .csv_table import Row, table
from .narrated_suite import NarratedSuite
from .narration.notes import preparation
from .narration.phrases import shortened
from .settings import Settings

COLUMNS = (
    "Issue Id",
    "Test type",
    "Test Summary",
    "Test Priority",
    "Test Repo",
    "Action",
    "Data",
    "Result",
)


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """A row for each step. Each has the case's number, and the first describes the case."""
    rows: list[Row] = []
    stories = [(each.suite.process, story) for each in suites for story in each.stories]
    for number, (process, story) in enumerate(stories, 1):
        summary = f"{shortened(story.title, 240)} ({story.test.reference})"
        folder = re.sub(r"[/\\]", "-", one_line(label(process)))
        case = ["Manual", summary, story.test.priority.title(), folder]
        actions = [step.instruction for step in story.steps]
        if prepared := preparation(story, settings.language):
            # A precondition is an issue of its own in Xray, so the first step carries ours.
            heading = settings.language.headings["prepare"]
            actions[0] = "\n".join([f"{heading}:", *prepared, "", actions[0]])
        for action, step in zip(actions, story.steps, strict=True):
            rows.append([number, *case, action, ", ".join(step.inputs), step.expected])
            case = [""] * len(case)
    return table(COLUMNS, rows, ";")
