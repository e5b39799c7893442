"""Give the texts that float on a page to the arrows and shapes that they stand by."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..chart import Form, ends_of
from ..words import is_question
from .page import Item, Items, Line, Role, area, distance_to_box, holders, nearest_on

# In pixels: how far the middle of a text may be from a branch and a shape, or its edge from either.
NEAR_BRANCH, NEAR_SHAPE, BESIDE = 60, 35, 10
MAX_LABEL = 60  # letters
LABEL_HEIGHT = 32  # no higher box with a border is taken for a label
FRAME_HEIGHT = 120  # a higher box may hold arrows, with their labels


def with_texts_between(lines: Sequence[Line], items: Items) -> list[Line]:
    """`decision -> "yes" -> step` is one arrow, if the "yes" is bare text."""
    found = {line.id: line for line in lines}
    for item in items.values():
        if item.role is not Role.TEXT:
            continue
        ins = [line for line in found.values() if line.target == item.id]
        outs = [line for line in found.values() if line.source == item.id]
        if len(ins) == len(outs) == 1 and ins != outs:
            (first,), (second,) = ins, outs
            source = items.get(first.source)
            if not first.heads or (
                source and source.form is Form.DECISION and " " not in item.text
            ):
                del found[first.id]
                text, points = first.text or item.text, first.points + second.points
                found[second.id] = replace(second, source=first.source, text=text, points=points)
    return list(found.values())


def with_free_texts(
    items: Items, flows: Sequence[Line], used: set[str]
) -> tuple[dict[str, Item], list[Line]]:
    """Give each text to a nameless step or flow, the nearest pairs first, and take it away."""
    texts = [item for item in items.values() if item.text and item.id not in used]
    found: dict[str, str] = {}
    left = dict(items)
    for *_, owner, name in sorted(_pairs(texts, items, flows)):
        if owner not in found and name in left:
            found[owner] = left.pop(name).text
    return (
        {name: replace(item, text=found.get(name, item.text)) for name, item in left.items()},
        [replace(flow, text=found.get(flow.id, flow.text)) for flow in flows],
    )


def _pairs(
    texts: Sequence[Item], items: Items, flows: Sequence[Line]
) -> Iterator[tuple[int, float, str, str]]:
    """Yield the rank, the distance, the owner and the text of each label that there may be."""
    steps = [items[name] for name in ends_of(flows)]
    nameless = [step for step in steps if not step.text]
    named = [step for step in steps if step.text and step.is_box and step.box.height < FRAME_HEIGHT]
    outs = Counter(flow.source for flow in flows if items[flow.source].form is not Form.BAR)
    bare = [(flow, outs[flow.source] > 1) for flow in flows if not flow.text]
    for text in texts:
        is_label = text.role is Role.TEXT or (text.is_box and text.box.height <= LABEL_HEIGHT)
        if is_label and not holders(text, named):  # a text on a named step is a badge
            yield from ((*claim, text.id) for claim in _claims(text, nameless, bare))


def _claims(
    text: Item, steps: Sequence[Item], flows: Sequence[tuple[Line, bool]]
) -> Iterator[tuple[int, float, str]]:
    """First comes a shape that holds the text or needs a name, and then a branch."""
    centre = text.box.centre
    for step in steps:
        distance = distance_to_box(centre, step.box)
        gap = distance_to_box(step.box.centre, text.box) - max(step.box[2:]) / 2
        if not distance and area(step) < 20 * area(text):
            yield 0, area(step), step.id
        elif distance and (distance <= NEAR_SHAPE or gap <= BESIDE) and step.form is not Form.BAR:
            asks = step.form is Form.DECISION and is_question(text.text)
            yield (1 if asks or step.form is Form.BOX else 3), distance, step.id
    for flow, is_branch in flows if len(text.text) <= MAX_LABEL else ():
        distance, _, spot = nearest_on(flow.points, centre)
        if (is_branch and distance <= NEAR_BRANCH) or distance_to_box(spot, text.box) <= BESIDE:
            yield (2 if is_branch else 4), distance, flow.id
