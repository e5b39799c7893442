"""The steps of a suite as markup. Tests share most of them, so the page holds each only once."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from ..narration.language import Language
from ..narration.lines import Keyword, NarratedStep, Story


class StepPool(NamedTuple):
    markup: str  # a list item for each different step
    positions: dict[str, list[int]]  # by a test's id, where its steps stand among these


def step_pool(stories: Sequence[Story], language: Language) -> StepPool:
    """A large suite has too many lines to fill a template for each."""
    known: dict[tuple[NarratedStep, Keyword | None], int] = {}
    positions = {}
    for story in stories:
        positions[story.test.id] = [known.setdefault(key, len(known)) for key in story.in_turn()]
    keywords = {key: escape(word) for key, word in language.keywords.items()}
    return StepPool("\n".join([_item(*key, keywords) for key in known]), positions)


def _item(step: NarratedStep, before: Keyword | None, keywords: dict[str, str]) -> str:
    lines = []
    for keyword, line in step.with_keywords(before):
        text, style = escape(line.text, quote=False), ""
        if line.inputs:
            inputs = [f"<code>{escape(entry, quote=False)}</code>" for entry in line.inputs]
            text += f" <br>{' '.join(inputs)}"
        if line is step.actions[0]:
            style = ' class="action"'  # it bears the step's number, as in a manual test
            text += "".join(f" <small>{escape(note)}</small>" for note in step.notes)
        opening = f'<p{style} data-id="{escape(line.element)}">'
        lines.append(f"{opening}<b>{keywords[keyword]}</b> <span>{text}</span></p> ")
    lines += [f"<p><small>{escape(remark)}</small></p> " for remark in step.remarks]
    return f"<li>{''.join(lines)}</li>"
