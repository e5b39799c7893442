"""The steps of a suite as markup. Tests share most of them, so the page holds each only once."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from ..narration.language import Language
from ..narration.lines import Keyword, NarratedStep, Result, Story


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
    for entry in step.with_results(before):
        if isinstance(entry, Result):
            opening = f'<p class="result" data-id="{escape(entry.element)}">'
            lines.append(f"{opening}<b></b> <span>{escape(entry.text, quote=False)}</span></p> ")
            continue
        keyword, line = entry
        text, style = escape(line.text, quote=False), ""
        if line.inputs:
            inputs = [f"<code>{escape(each, quote=False)}</code>" for each in line.inputs]
            text += f" <br>{' '.join(inputs)}"
        if line is step.actions[0]:
            style = ' class="action"'  # it bears the step's number, as in a manual test
            notes = [*step.notes, *step.explanations]
            text += "".join(f" <small>{escape(note)}</small>" for note in notes)
        opening = f'<p{style} data-id="{escape(line.element)}">'
        lines.append(f"{opening}<b>{keywords[keyword]}</b> <span>{text}</span></p> ")
    lines += [f"<p><small>{escape(remark)}</small></p> " for remark in step.remarks]
    return f"<li>{''.join(lines)}</li>"
