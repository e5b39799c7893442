"""Marks, in two ways that Mermaid accepts: a class such as `high`, and a comment for priopath."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ....core.diagnostics import Code, Diagnostic
from ....core.model.process import one_line
from ..chart import Arrow, Chart
from ..comments import comment_marks

# Other words for a priority, such as "normal", are too common as the names of mere styles.
_CLASS = re.compile(r"(?i)(high|medium|low)|priority[-_](\w+)")
LANE = ("lane", "yes")  # the mark of a subgraph that stands for whoever does its steps
# A first word without a key, and with more behind it, is an id.
_COMMENT = re.compile(r'(?i)priopath *:\s*+(?:(?!\w+ *=)(?:"([^"]*)"|([^\s"]\S*+))\s++(?=\S))?(.*)')


def with_marks(
    chart: Chart, classes: Iterable[tuple[str, str]], comments: Iterable[tuple[int, str]]
) -> Chart:
    """A comment names an element and its marks, or else marks the whole chart:

    %% priopath: Pay high expected="The money is sent"
    %% priopath: Check>Pay high
    %% priopath: low
    """
    found: list[Diagnostic] = []
    marks: dict[str, list[tuple[str, str]]] = defaultdict(list)  # by id; "" is the chart
    for name, mark in _in_comments(chart, comments, found):
        marks[name].append(mark)
    for name, style in dict.fromkeys(classes):
        if name and (level := _CLASS.fullmatch(style)):
            marks[name].append(("priority", level[1] or level[2]))
        elif name and style == "lane":
            marks[name].append(LANE)
    return replace(
        chart,
        shapes=tuple(replace(shape, properties=tuple(marks[shape.id])) for shape in chart.shapes),
        arrows=tuple(
            replace(arrow, properties=tuple(m for name in _names(arrow) for m in marks[name]))
            for arrow in chart.arrows
        ),
        lanes=tuple(replace(lane, properties=tuple(marks[lane.id])) for lane in chart.lanes),
        properties=tuple(marks[""]),
        diagnostics=tuple(found),
    )


def _in_comments(
    chart: Chart, comments: Iterable[tuple[int, str]], found: list[Diagnostic]
) -> Iterator[tuple[str, tuple[str, str]]]:
    """Each mark, with the id of what it is for."""
    known = {each.id for each in chart.shapes} | {each.id for each in chart.lanes}
    known.update(name for arrow in chart.arrows for name in _names(arrow))
    for line, comment in comments:
        if not (ours := _COMMENT.match(comment)):
            continue
        name = ours[1] or ours[2] or ""
        if name and name not in known:
            message = "nothing has this id, so its marks were ignored. Write an arrow as A>B."
            found.append(Diagnostic(Code.UNKNOWN_ID, name, message, line))
        for mark in comment_marks(ours[3], ("split",), name or chart.id, line, found):
            yield name, mark


def _names(arrow: Arrow) -> list[str]:
    ends = f"{arrow.source}>{arrow.target}"
    return [name for name in (arrow.id, f"{ends}:{one_line(arrow.text)}", ends) if name]
