"""Collect a diagram's nodes, arrows and notes, and give each an id that comes from its text."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from lark import Token

from ....core.diagnostics import Diagnostic, Hint
from ....core.errors import PriopathError
from ....core.model.process import Branching, one_line
from ...activity.elements import Edge, Role, Shape
from ...annotations import Annotation
from ...properties import Properties
from ...secrets.process import without_secrets
from ..comments import comment_marks
from .labels import plain

MAX_ID = 40
_KEYS = "id", "split"  # that a comment may have, beside those of all models


@dataclass
class Arrow:
    """A flow. It has no target until the statement to which it leads is read."""

    source: str
    line: int
    label: str = ""
    branch: str = ""  # tells it from the other arrows of a decision
    marks: Properties = ()
    target: str = ""
    merges: bool = False  # it leaves a choice, so that other arrows may come along


def text_id(text: str, scope: str = "") -> str:
    """Return "pay-the-bill" for "Pay the bill". A hash stands for the scope, and what is lost."""
    text = one_line(without_secrets(text)).casefold().rstrip("?.! ")
    words = "-".join(re.findall(r"\w+", text))[:MAX_ID].rstrip("-")
    if words and words == text.replace(" ", "-") and not scope:
        return words
    return f"{words}.{hashlib.sha256(f'{scope} {text}'.encode()).hexdigest()[:4]}".lstrip(".")


class Draft:
    def __init__(self, path: str, offset: int) -> None:
        self.path = path
        self.offset = offset  # the lines of the file above the diagram
        self.shapes: dict[str, Shape] = {}
        self.arrows: list[Arrow] = []
        self.joins: dict[str, Branching] = {}  # where UML's own rule does not hold
        self.notes: list[Annotation] = []
        self.diagnostics: list[Diagnostic] = []
        self.title = ""
        self.marks: Properties = ()  # of the whole diagram
        self.waiting: Properties = ()  # the marks of comments, for what comes next
        self.lane = ""
        self.last = ""  # the node to which a note belongs
        self._uses: Counter[str] = Counter()

    def line(self, token: Token) -> int:
        return self.offset + (token.line or 0)

    def error(self, token: Token, message: str) -> PriopathError:
        return PriopathError(f"{self.path}, line {self.line(token)}: {message}")

    def hint(self, token: Token, element: str, message: str) -> None:
        self.diagnostics.append(Diagnostic(Hint.READ_AS, element, message, self.line(token)))

    def take_marks(self) -> Properties:
        marks, self.waiting = self.waiting, ()
        return marks

    def unique(self, name: str) -> str:
        self._uses[name] += 1
        return name if self._uses[name] == 1 else f"{name}~{self._uses[name]}"

    def add(self, token: Token, role: Role, name: str, text: str, marks: Properties = ()) -> str:
        """Add a node, and return its id: that of a mark, or else `name`."""
        self.last = self.unique(dict(marks).get("id", "").replace("~", "-") or name)
        self.shapes[self.last] = Shape(
            self.last, role, text, groups=(self.lane,), properties=marks, line=self.line(token)
        )
        return self.last

    def mark(self, name: str, marks: Properties) -> None:
        shape = self.shapes[name]
        self.shapes[name] = replace(shape, properties=shape.properties + marks)

    def arrow(self, token: Token, source: str, label: str = "", branch: str = "") -> Arrow:
        self.arrows.append(Arrow(source, self.line(token), label, branch))
        return self.arrows[-1]

    def enter_lane(self, token: Token, key: str, title: str = "") -> None:
        self.lane = "lane:" + text_id(plain(key))
        lane = Shape(self.lane, Role.PARTITION, plain(key), line=self.line(token))
        lane = self.shapes.get(self.lane, lane)
        self.shapes[self.lane] = replace(lane, name=plain(title) or lane.name)
        self.mark(self.lane, self.take_marks())

    def remark(self, token: Token) -> None:
        """Take a comment with marks, a title or a note."""
        first, *others = token.split("\n")
        if token.type == "MARK":
            text = token[token.lower().index("priopath") + len("priopath") :]
            self.waiting += comment_marks(text, _KEYS, "", self.line(token), self.diagnostics)
        elif token.type == "TITLE":
            self.title = one_line(plain("\n".join(others[:-1]) or first[5:].lstrip(": ")))
            self.marks += self.take_marks()
        else:
            text = plain("\n".join(others[:-1]) if others else first.partition(":")[2])
            is_floating = first.lower().startswith("floating")
            self.notes.append(Annotation(text, () if is_floating else (self.last,)))

    def edges(self) -> Iterable[Edge]:
        for arrow in (arrow for arrow in self.arrows if arrow.target):
            source = f"{arrow.source}:{arrow.branch}" if arrow.branch else arrow.source
            name = self.unique(f"{source}>{arrow.target}")
            ends = arrow.source, arrow.target
            yield Edge(name, *ends, arrow.label, properties=arrow.marks, line=arrow.line)
