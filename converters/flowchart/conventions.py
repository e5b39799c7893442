"""Where people draw one thing and mean another: remarks, questions and answers in plain boxes."""

from collections import Counter, defaultdict
from dataclasses import replace

from ...core.diagnostics import Diagnostic, Hint
from ...core.model.process import one_line
from .chart import Arrow, Chart, Form, Shape, degrees
from .words import is_answer, is_question, tells_of_failure


def as_meant(chart: Chart, found: list[Diagnostic]) -> tuple[list[Shape], list[Arrow]]:
    """A chart's shapes and arrows. What is left out gets a hint in `found`."""
    shapes, arrows = _with_remarks_as_notes(chart, found)
    arrows = _without_repeats(arrows, found)
    outs = Counter(arrow.source for arrow in arrows)
    answered = {arrow.source for arrow in arrows if arrow.text}
    shapes = [_by_its_text(shape, outs[shape.id], shape.id in answered) for shape in shapes]
    return _with_answers_as_labels(shapes, arrows)


def _with_remarks_as_notes(
    chart: Chart, found: list[Diagnostic]
) -> tuple[list[Shape], list[Arrow]]:
    """A box that only hangs on steps by dashed arrows is a remark or data, and no step.

    That holds if the arrows go one way, and each step has a solid arrow on the same side. But a
    dashed arrow from a decision, or to a failure, is a branch.
    """
    shapes = {shape.id: shape for shape in chart.shapes}
    solid = [arrow for arrow in chart.arrows if not arrow.is_dashed]
    left, entered = {a.source for a in solid}, {a.target for a in solid}
    touching = defaultdict(list)
    for arrow in chart.arrows:
        touching[arrow.source].append(arrow)
        touching[arrow.target].append(arrow)

    def is_aside(arrow: Arrow, box: Shape) -> bool:
        if arrow.source == box.id:
            return arrow.target in entered
        is_branch = shapes[arrow.source].form is Form.DECISION or arrow.properties
        return arrow.source in left and not (is_branch or tells_of_failure(arrow.text + box.text))

    for box in chart.shapes:
        own = touching[box.id]
        if _can_be_remark(box, own) and all(is_aside(arrow, box) for arrow in own):
            del shapes[box.id]
            for arrow in own:
                step = arrow.target if arrow.source == box.id else arrow.source
                text = ": ".join(filter(None, map(one_line, (arrow.text, box.text))))
                shapes[step] = replace(shapes[step], notes=(*shapes[step].notes, text))
                message = f'"{text}" is read as a note. If it is a step, make its arrow solid.'
                found.append(Diagnostic(Hint.READ_AS, step, message, arrow.line))
    arrows = [arrow for arrow in chart.arrows if arrow.source in shapes and arrow.target in shapes]
    return list(shapes.values()), arrows


def _can_be_remark(box: Shape, arrows: list[Arrow]) -> bool:
    is_plain = box.form is Form.BOX and bool(box.text.strip()) and not (box.bpmn or box.properties)
    goes_one_way = len({arrow.source == box.id for arrow in arrows}) == 1
    return is_plain and goes_one_way and all(arrow.is_dashed for arrow in arrows)


def _without_repeats(arrows: list[Arrow], found: list[Diagnostic]) -> list[Arrow]:
    """A text may say the same arrow twice. One with an id of its own is meant as another."""
    seen, kept = set(), []
    for arrow in arrows:
        key = arrow.id, arrow.source, arrow.target, one_line(arrow.text)
        if key in seen and not arrow.id:
            message = f'its arrow to "{arrow.target}" is there twice, and was read once.'
            found.append(Diagnostic(Hint.READ_AS, arrow.source, message, arrow.line))
        else:
            kept.append(arrow)
        seen.add(key)
    return kept


def _by_its_text(shape: Shape, outs: int, is_answered: bool) -> Shape:
    """A box that asks and branches is a decision.

    A diamond that decides nothing is a step, or its text would be in no test.
    """
    text = shape.text.strip()
    asks = is_question(text)
    if shape.bpmn:
        return shape
    if shape.form is Form.BOX and asks and outs > 1:
        return replace(shape, form=Form.DECISION)
    is_step = len(text) > 1 and outs < 2 and not (asks and is_answered)
    return replace(shape, form=Form.BOX) if shape.form is Form.DECISION and is_step else shape


def _with_answers_as_labels(
    shapes: list[Shape], arrows: list[Arrow]
) -> tuple[list[Shape], list[Arrow]]:
    """A box that only says "Yes" behind a decision is a connector, and labels the arrow to it."""
    ins, outs = degrees(arrows)
    decisions = {shape.id for shape in shapes if shape.form is Form.DECISION}
    chosen = {arrow.target for arrow in arrows if arrow.source in decisions and not arrow.text}
    answers = {
        shape.id: shape.text
        for shape in shapes
        if shape.id in chosen and ins[shape.id] == outs[shape.id] == 1 and is_answer(shape.text)
    }
    return (
        [replace(s, form=Form.DECISION) if s.id in answers else s for s in shapes],
        [replace(a, text=answers.get(a.target, a.text)) for a in arrows],
    )
