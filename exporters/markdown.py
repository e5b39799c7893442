"""Markdown, for manual testers and pull requests."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ..core.model.process import label, one_line
from ..core.model.suite import Failure
from .narrated_suite import NarratedSuite, summary_of
from .narration.lines import Story
from .narration.notes import preparation
from .narration.phrases import path_text
from .narration.results import caveats, remark_lines, state_of, verdicts_text
from .narration.summary import (
    covered_text,
    criteria_text,
    failed_step,
    minimality,
    passed_text,
    required_noun,
    size_facts,
)
from .settings import NOTICE, Settings


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    blocks = [f"<!-- {NOTICE} -->"]
    for narrated in suites:
        blocks += _blocks(narrated)
    return "\n\n".join(blocks) + "\n"


def escaped(text: str) -> str:
    # An underscore inside a word is no markup, and stays readable.
    text = re.sub(r"[\\`*\[\]|#~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)
    return (
        text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\n", "<br>")
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header)]
    for row in rows:
        lines.append([escaped(str(cell)) for cell in row])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _blocks(narrated: NarratedSuite) -> Iterator[str]:
    suite, process = narrated.suite, narrated.suite.process
    yield f"# {escaped(one_line(label(process)))}"
    yield (
        f"{', '.join(size_facts(suite))}, for "
        f"{criteria_text(suite.criteria)}: {covered_text(suite)}, {minimality(suite)}."
    )
    if narrated.description:
        about = escaped("\n\n".join(narrated.description))
        yield f"**{escaped(narrated.language.headings['description'])}**<br>{about}"
    if suite.verdicts is not None:
        yield from _result_blocks(narrated)
    for number, story in enumerate(narrated.stories, 1):
        yield f"## {number}. {escaped(story.title)}"
        yield from _test_blocks(narrated, story)
    for heading, is_impossible in (("Not covered", False), ("Impossible", True)):
        paths = [
            (path_text(process, lost.requirement.edges, lost.requirement.node), lost.reason)
            for lost in suite.uncovered
            if lost.impossible == is_impossible
        ]
        if paths:
            yield f"## {heading}"
            yield table(("Path", "Reason"), paths)
    for heading, found in (("Warnings", process.warnings), ("Hints", process.hints)):
        if found:
            yield f"## {heading}"
            rows = [(each.code, each.element, each.message) for each in found]
            yield table(("Code", "Element", "Message"), rows)


def _result_blocks(narrated: NarratedSuite) -> Iterator[str]:
    suite = narrated.suite
    share = passed_text([suite], required_noun(suite.criteria))
    yield f"**{share}.** Tests: {verdicts_text([suite])}."
    if beside := caveats(summary_of([narrated]), suite):
        yield "\n".join(f"- **{each.text}.** {escaped(each.meaning)}" for each in beside)


def _test_blocks(narrated: NarratedSuite, story: Story) -> Iterator[str]:
    suite, language = narrated.suite, narrated.language
    test, headings = story.test, language.headings
    about = headings["about"].format(priority=headings[test.priority], id=test.reference)
    yield escaped(about) + (f", **{state_of(suite, test)}**" if suite.verdicts else "")
    yield from map(escaped, narrated.requirements_line(story))
    failure = suite.failures.get(test.id, Failure())
    lines = (failed_step(failure), failure.message, *remark_lines(suite, test))
    if why := "\n".join(filter(None, lines)):
        yield f"> {escaped(why)}"
    if prepared := preparation(story, language):
        yield f"**{escaped(headings['prepare'])}**"
        yield "\n".join(f"- {escaped(item)}" for item in prepared)
    columns = {
        "step": [str(number) for number in range(1, len(story.steps) + 1)],
        "do": [step.instruction for step in story.steps],
        "data": ["\n".join(step.inputs) for step in story.steps],
        "expect": [step.expected for step in story.steps],
    }
    filled = {escaped(headings[key]): cells for key, cells in columns.items() if any(cells)}
    yield table(list(filled), zip(*filled.values(), strict=True))
