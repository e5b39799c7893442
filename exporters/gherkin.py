"""Feature files that behave, pytest-bdd and cucumber-js read alike."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial

from ..core.model.process import label, one_line
from .narrated_suite import NarratedSuite
from .narration.brief import with_keywords
from .narration.language import Texts
from .narration.lines import Keyword, Line, NarratedStep, Result
from .narration.plain import QUESTION_MARKS
from .narration.summary import criteria_text
from .narration.values import literal
from .settings import NOTICE, Settings, Wording
from .tags import requirement_tags, tags


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """A file holds one feature, so several processes become its rules."""
    language, words = settings.language, settings.language.keywords
    lines = [] if language.code == "en" else [f"# language: {language.code}"]
    lines.append(f"# {NOTICE}")
    text_of = cache(partial(_step, words))
    if len(suites) != 1:
        lines.append(f"{words['feature']}: {language.headings['feature']}")
    for narrated in suites:
        suite = narrated.suite
        heading = words["feature"] if len(suites) == 1 else f"\n  {words['rule']}"
        lines.append(f"{heading}: {one_line(label(suite.process))}")
        comment = "" if language.code == "en" else "# "
        lines.append(f"  {comment}Covers {criteria_text(suite.criteria)}.")
        lines += _comments(narrated.description, "  ")
        for story in narrated.stories:
            own = tags(suite.process, story.test, settings.wording)
            own += requirement_tags(narrated.traces[story.test.id])
            lines.append("\n  " + " ".join(f"@{tag}" for tag in own))
            lines.append(f"  {words['scenario']}: {story.title} ({story.test.reference})")
            if settings.wording is Wording.BRIEF:
                brief = with_keywords(narrated.briefs[story.test.id], language)
                lines += [f"    {line}" for line in brief]
            else:
                lines += [text_of(step, before) for step, before in story.in_turn()]
    return "\n".join(lines) + "\n"


def _step(words: Texts, step: NarratedStep, before: Keyword | None) -> str:
    lines = _comments([*step.ready, *step.needs, *step.explanations])
    for entry in step.with_results(before):
        if isinstance(entry, Result):
            lines += _comments([entry.text])
            continue
        keyword, line = entry
        lines.append(f"    {words[keyword]}{line.step_text}")
        if line.has_table:
            lines += _table(table_rows(line))
    lines += [f"    # {remark}" for remark in step.remarks]
    return "\n".join(lines)


def _comments(texts: Sequence[str], indent: str = "    ") -> list[str]:
    return [f"{indent}# {line}".rstrip() for text in texts for line in text.splitlines()]


def table_rows(line: Line) -> list[tuple[str, str]]:
    """The data, then the choices. Only a choice's question ends with a question mark."""
    rows = []
    for name, value in line.data.items():
        is_odd = name[:1] == '"' or name[-1:] in QUESTION_MARKS or name != one_line(name)
        rows.append((_safe(literal(name)) if is_odd else name, _safe(literal(value))))
    return rows + list(line.choices)


def _safe(json: str) -> str:
    """Runners differ on `\\\\` and `\\n` in a cell, so JSON's other spelling is used."""
    spelt = {"\\\\": r"\u005c", r"\n": r"\u000a"}
    if "\\" not in json:
        return json
    return re.sub(r"\\.", lambda escape: spelt.get(escape[0], escape[0]), json)


def _table(rows: list[tuple[str, str]]) -> Iterator[str]:
    rows = [(_cell(name), _cell(value)) for name, value in rows]
    name_width = max(len(name) for name, _ in rows)
    value_width = max(len(value) for _, value in rows)
    for name, value in rows:
        yield f"      | {name:<{name_width}} | {value:<{value_width}} |"


def _cell(text: str) -> str:
    """behave does not decode `\\\\`, so a backslash is doubled only where others would eat it."""
    return re.sub(r"\\(?=[\\|n])", r"\\\\", " ".join(text.splitlines())).replace("|", r"\|")
