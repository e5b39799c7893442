"""The legacy syntax, which is a list of arrows: https://plantuml.com/activity-diagram-legacy.

An arrow without a source begins at the last node, and equal names are one node.
"""

import re
from typing import Any

from lark import Token, Tree

from ....core.model.process import Branching
from ...activity.elements import Role
from .draft import Draft, text_id
from .labels import answer, plain, stereotypes

_QUOTES = '"“”'


def draw(tree: Tree[Token], draft: Draft) -> None:
    walk = _Walk(draft)
    for each in tree.children:
        if isinstance(each, Tree):
            walk.arrow(*each.children)
        else:
            walk.statement(each)
    draft.marks += draft.take_marks()


class _Walk:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.nodes: dict[str, str] = {}  # ids, by the names that the text uses
        self.drawn: set[tuple[str, str, str]] = set()
        self.decisions: list[str] = []  # those that are open
        self.lanes: list[str] = []  # those around the present one

    def statement(self, token: Token) -> None:
        draft = self.draft
        match token.type:
            case "IF":
                self.arrow(None, token, None, token)
            case "ELSE" | "ENDIF" if not self.decisions:
                raise draft.error(token, f'"{token}" belongs to no "if". Remove it, or add one.')
            case "ELSE":
                draft.last = self.decisions[-1]
            case "ENDIF":
                self.decisions.pop()
            case "FRAME":
                self.lanes.append(draft.lane)
                name = re.findall(r'"[^"]+"|[^\s{]+|$', token)[1]
                draft.enter_lane(token, name.strip('"'))
            case "ENDFRAME":
                draft.lane = self.lanes.pop() if self.lanes else ""
            case _:
                draft.remark(token)

    def arrow(self, tail: Any, token: Any, label: Any, head: Any) -> None:
        """A comment marks the target, but for an arrow from a decision or from the start."""
        draft = self.draft
        marks = draft.take_marks()
        source = self._node(tail) if tail else draft.last
        if not source and token.type != "IF":
            raise draft.error(token, 'this arrow comes from nowhere. Put "(*)" before it.')
        role = draft.shapes[source].role if source else None
        if role is Role.INITIAL:
            draft.marks += marks
        elif role is not Role.DECISION:
            draft.waiting = marks
        text = answer(label or "")
        target = self._node(head) if isinstance(head, Tree) else self._decision(head, source + text)
        is_hidden = token.type == "ARROW" and "hidden" in token
        if source and not is_hidden and (source, text, target) not in self.drawn:
            self.drawn.add((source, text, target))
            arrow = draft.arrow(token, source, text, text_id(text) if text else "")
            arrow.target, arrow.marks = target, marks if role is Role.DECISION else ()

    def _decision(self, token: Token, way_in: str) -> str:
        """One with no question, or a repeated one, is told apart by the way into it."""
        text = re.sub(r"(?i) ?\bthen$", "", token[2:]).strip()
        quoted = re.fullmatch(r'(?i)"([^"]*)"(?: as (.+))?', text)
        question = plain(quoted[1] if quoted else text)
        name = text_id(f"if {question}")
        if not question or name in self.draft.shapes:
            name = text_id(f"if {question}", way_in)
        node = self.draft.add(token, Role.DECISION, name, question, self.draft.take_marks())
        if quoted and quoted[2]:
            self.nodes[quoted[2]] = node
        self.decisions.append(node)
        return node

    def _node(self, tree: Any) -> str:
        draft = self.draft
        token, *others = filter(None, tree.children)
        more = {each.type: each for each in others}
        role, text = Role.ACTION, token.strip(_QUOTES)
        key = more["ALIAS"][3:] if "ALIAS" in more else text
        name = text_id(key)
        if token.type == "BAR":
            role, text, key = Role.BAR, "", token.strip("= ")
            name = text_id(key)
        elif token.type == "TERMINAL":
            role, word = (Role.INITIAL, "start") if tree.data == "source" else (Role.FINAL, "end")
            text, key = "", f"({word}{token.strip('(*top)')})"
            name = key
        marks = draft.take_marks() + stereotypes(" ".join(others))
        if key in self.nodes:
            draft.mark(self.nodes[key], marks)
        else:
            outer = draft.lane
            if "PARTITION" in more:
                draft.enter_lane(token, more["PARTITION"][3:].strip('"'))
            self.nodes[key] = draft.add(token, role, name, plain(text), marks)
            draft.lane = outer
            if role is Role.BAR:  # it is also drawn where alternatives meet
                draft.joins[draft.last] = Branching.OR
        draft.last = self.nodes[key]
        return draft.last
