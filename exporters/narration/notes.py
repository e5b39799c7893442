"""What a manual tester is told beyond the sentences: how to do a step, and what to prepare."""

from collections.abc import Sequence

from ...core.model.behaviour import is_automatic, steps_for
from ...core.model.process import ACTIVITIES, Node, NodeKind, Trigger, one_line
from ...core.model.script import ManualPrecondition
from .language import Language
from .lines import Story
from .names import Names
from .plain import duration_text, without_code


def notes_on(node: Node, during: str, names: Names, language: Language) -> list[str]:
    """Notes on the action at a node. `during` is what waits while it happens."""
    words, process = language.manual, names.process
    notes = []
    if during and process.node[during].kind in ACTIVITIES:
        notes.append(words["during"].format(task=names.of(during)))
    if is_automatic(process, node):
        notes.append(words["held"])
    elif node.kind is NodeKind.CALL:
        notes.append(words["called"])
    count = node.task.instances
    if node.loop in words and count != steps_for(process, node):  # else each has its own step
        notes.append(words[node.loop] + (f" ({count} \N{MULTIPLICATION SIGN})" if count else ""))
    elif repeated := [s for s in process.scopes(node.id) if s and process.node[s].loop]:
        notes.append(words["in_loop"].format(task=names.of(repeated[0])))
    notes += _event_notes(node, names.of(node.id), language)
    return list(dict.fromkeys(filter(None, notes)))


def _event_notes(node: Node, name: str, language: Language) -> list[str]:
    """What an event's name may not show."""
    words, event = language.manual, node.event
    if node.trigger is Trigger.SIGNAL:
        return [words["signal"]]
    if event.timer:
        setting = duration_text(event.timer.setting, language.names)
        setting = setting or without_code(event.timer.setting)
        is_news = setting.casefold() not in name.casefold()
        return [words["setting"].format(setting=setting)] if is_news else []
    condition = without_code(event.condition) if node.condition is None else ""
    return [words["condition"].format(condition=condition)] if condition not in name else []


def need_texts(needs: Sequence[ManualPrecondition], names: Names, language: Language) -> list[str]:
    """Those of one step. It may pass a decision again, and then need the other answer."""
    texts = []
    held: dict[tuple[str, str], bool] = {}
    for need in needs:
        text, before = _need_text(need, names, language), held.get((need.element, need.what))
        if before is None:
            texts.append(text)
        elif before != need.holds:
            texts.append(language.manual["later"].format(text=text))
        held[need.element, need.what] = need.holds
    return texts


def _need_text(need: ManualPrecondition, names: Names, language: Language) -> str:
    process, key = names.process, "must_hold" if need.holds else "must_not_hold"
    if flow := process.flow.get(need.element):
        place = names.question(process.node[flow.source]) or names.of(flow.source)
    else:
        place = names.of(need.element)
        if need.what != process.node[need.element].event.condition:
            key = "must_work"  # a timer's setting, a mapping, or the code of an error
    return language.manual[key].format(place=f'"{place}"', condition=one_line(need.what))


def preparation(story: Story, language: Language) -> list[str]:
    """What to have ready before the test begins: what services must do, data, and conditions."""
    wording, items = language.manual["for_step"], []
    for number, step in enumerate(story.steps, 1):
        for text in step.prepared:
            items.append(wording.format(number=number, text=text))
    return items
