"""CSV for Xray's test case importer, and its configuration."""

import json
from collections.abc import Sequence

from ..core.model.process import label, one_line
from .csv_table import Row, table
from .narrated_suite import NarratedSuite
from .narration.notes import preparation
from .settings import Settings
from .tags import tagged_title

_STEP = "Xray Test Step Fields"
# Each column, with the group and the id of the field that Xray Cloud should map it to.
COLUMNS = {
    "Issue Id": ("Xray", "__xray_testId"),
    "Test type": ("Xray", "xray_testtype"),
    "Test Summary": ("Native", "summary"),
    "Test Priority": ("Native", "__priority_name"),
    "Test Repo": ("Xray", "xray_test_repository_folder"),
    "Action": (_STEP, "__xray_step_action"),
    "Data": (_STEP, "__xray_step_data"),
    "Result": (_STEP, "__xray_step_result"),
    "Issue key": ("Native", "__issue_key"),  # the team fills it in to update a test
}
_FOLDER_NAME = str.maketrans("/\\*'", "---’")  # Xray refuses these four


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """A row for each step. Each has the case's number and type; the first describes the case."""
    rows: list[Row] = []
    stories = [(each, story) for each in suites for story in each.stories]
    descriptions = (each.description_with(story) for each in suites for story in each.stories)
    for number, (narrated, story) in enumerate(stories, 1):
        process = narrated.suite.process
        summary = f"{tagged_title(story.title, story.test, 240)} ({story.test.reference})"
        folder = one_line(label(process)).translate(_FOLDER_NAME)
        case = [summary, story.test.priority.title(), folder]
        actions = [step.instruction for step in story.steps]
        if prepared := preparation(story, settings.language):
            # A precondition is an issue of its own in Xray, so the first step carries ours.
            heading = settings.language.headings["prepare"]
            actions[0] = "\n".join([f"{heading}:", *prepared, "", actions[0]])
        if about := [*next(descriptions), *narrated.requirements_line(story)]:
            actions[0] = "\n".join([*about, "", actions[0]])
        for action, step in zip(actions, story.steps, strict=True):
            data = ", ".join(step.inputs)
            rows.append([number, "Manual", *case, action, data, step.expected, ""])
            case = [""] * len(case)
    return table(list(COLUMNS), rows, ";")


def configuration() -> str:
    """The JSON file that fills in the form of Xray Cloud's importer."""
    mappings = []
    for index, (group, name) in enumerate(COLUMNS.values()):
        field = {"group": group, "id": name, "type": "text" if group == _STEP else "string"}
        mappings.append({"column.index": index, "jira.field": field})
    settings = {
        "config.encoding": "UTF-8",
        "config.delimiter": ";",
        "config.list.delimiter": ";",
        "config.project.from.csv": False,
        "config.create.test.repository.folders": True,
        "config.field.mappings": mappings,
    }
    return json.dumps(settings, indent=2) + "\n"
