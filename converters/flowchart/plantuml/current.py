"""The current syntax, which is a structured program: each statement takes the arrows that come from
the one before it, and leaves its own for the next.

An id is a node's text, with a hash of the branch that it is in. Equal texts in one branch are
numbered. A line that is put in can thus only change the ids of the tests that pass it.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from lark import Token, Tree

from ....core.errors import PriopathError
from ....core.model.answers import opposite
from ....core.model.process import Branching, one_line
from ...activity.elements import Role
from ...properties import Properties
from .draft import Arrow, Draft, text_id
from .labels import answer, plain, stereotypes
from .syntax import STATEMENT

MAX_DEPTH = 100
Block = Tree[Token]
Parts = list[tuple[Token, Block]]  # such as `if` with its block, and `else` with its
_CLOSERS = {
    "choice": "endif",
    "switch": "endswitch",
    "while_loop": "endwhile",
    "repeat_loop": "repeat while",
    "fork": "end fork",
    "split": "end split",
}


@dataclass
class _Loop:
    breaks: list[Arrow] = field(default_factory=list)
    backward: tuple[Token, str, Properties] | None = None  # with its lane and marks


def draw(tree: Block, draft: Draft) -> None:
    walk = _Walk(draft)
    walk.block(tree.children[0], "")
    walk.leave_off()
    draft.marks += draft.take_marks()
    for name, goto in walk.gotos.items():
        if name not in walk.labels:
            raise draft.error(goto, f'"{goto}" leads to no label. Add the label.')
    leaving: dict[str, list[Arrow]] = {}
    for arrow in (arrow for arrow in draft.arrows if arrow.target):
        leaving.setdefault(arrow.source, []).append(arrow)
    for name, arrows in leaving.items():
        if [arrow.branch for arrow in arrows] in (["then", "else"], ["again", "done"]):
            _fill_in_answers(draft.shapes[name].name, *arrows)
    for name in set(walk.places.values()) - leaving.keys():
        draft.shapes[name] = replace(draft.shapes[name], role=Role.FLOW_FINAL)


def _fill_in_answers(question: str, yes: Arrow, no: Arrow) -> None:
    """Say what the syntax tells of a decision's two arrows, and their labels do not."""
    if question and not yes.label and not no.label:
        yes.label = "yes"
    yes.label, no.label = yes.label or opposite(no.label), no.label or opposite(yes.label)
    if not question and yes.label and no.label.lower() == "else":
        no.label += f" (not: {yes.label})"


def _brackets(token: Token | None) -> dict[str, str]:
    """The texts of `while (more?) is (yes)`, by the word before each. The first has none."""
    text = re.sub(r"(?is)^.*?(if|else|while|end|switch|case) ?(<<\w+>> ?)?\(", "(", token or "")
    text = re.sub(r"(?i)\) ?then when (.*)|^else when (.*)", r") then (\1\2)", text)
    inside = text[text.find("(") + 1 : text.rfind(")")] if ")" in text else ""
    texts, word, start = {}, "", 0
    for gap in re.finditer(r"(?i)\)\s?(?:(then)|(not)|is|equals?)\s?\(", inside):
        part = inside[start : gap.start()]
        if gap[1] or part.count("(") <= part.count(")"):
            texts[word], word, start = part, "not" if gap[2] else "is", gap.end()
    return texts | {word: inside[start:]}


def _action(token: Token) -> tuple[str, str]:
    """The text of an action, and what stands around it."""
    if token[0] in "-*":
        return token[2:], ""
    before, _, text = re.sub(r"^\[\[.*?\]\]|^#[^:]*(?=:repeat):", "", token).partition(":")
    if ending := re.search(r";( ?(<<[^<>]*>>|\[\[[^\[\]]*\]\]|\([^()]*\)))*+;?\Z", text):
        return text[: ending.start()], before + ending[0]
    return text[:-1], before


class _Walk:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.open: list[Arrow] = []  # the arrows that lead to the next statement
        self.scope = ""
        self.depth = 0
        self.loops: list[_Loop] = []
        self.inherited: Properties = ()  # the marks of the frames around
        self.places: dict[str, str] = {}  # the node of each connector and label
        self.labels: set[str] = set()
        self.gotos: dict[str, Token] = {}
        self.escapes = 0  # how many paths have left the order in which they are written
        self.unclosed: PriopathError | None = None  # to raise, unless the diagram ends first
        self.token = Token("", "")  # the last one read

    def block(self, block: Any, scope: str) -> None:
        outer, self.scope = self.scope, scope
        for each in block.children:
            self.token = each if isinstance(each, Token) else each.children[0]
            if self.token.type in ("MARK", "TITLE", "NOTE"):
                self.draft.remark(each)
                continue
            if not self.open and self.draft.last and self.token.type != "LANE":
                self.scope = f"{scope}/{self.token}"  # a further flow begins
            if isinstance(each, Token):
                self._simple(each)
            else:
                self._compound(each)
        self.scope = outer

    def _simple(self, token: Token) -> None:
        draft = self.draft
        match token.type:
            case "ACTION":
                self._step(token)
            case "START":
                draft.marks += draft.take_marks() + stereotypes(token)
                if not self.open:
                    self._pass(token, Role.INITIAL, "start")
            case "STOP" | "END":
                is_stop = token.type == "STOP"
                self._node(token, Role.FINAL if is_stop else Role.FLOW_FINAL, token.type)
                self.escapes += not is_stop
            case "BREAK" if self.loops:
                self.loops[-1].breaks += self._take()
                self.escapes += 1
            case "DETACH" | "BREAK":
                self.leave_off()
            case "BACKWARD" if self.loops:
                self.loops[-1].backward = token, draft.lane, draft.take_marks()
            case "BACKWARD":
                raise draft.error(token, '"backward" is in no loop. Move it into one.')
            case "ARROW":
                self._arrow(token)
            case "LANE":
                lane = re.sub(r"(?i)^\|(#[^|]+\|(?=.*\|))?|^swimlane (#\S+ )?", "", token)
                draft.enter_lane(token, *re.split(r"\||(?!.*\|) as ", lane, maxsplit=1))
            case _:
                self._place(token)

    def _compound(self, tree: Any) -> None:
        *inner, closer = tree.children
        parts = list(zip(inner[::2], inner[1::2], strict=True))
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.draft.error(inner[0], f"nested more than {MAX_DEPTH} deep. Flatten it.")
        getattr(self, f"_{tree.data}")(parts, closer)  # each rule of the grammar has its method
        self.depth -= 1
        if closer and self.unclosed:
            raise self.unclosed
        if not closer and tree.data in _CLOSERS:
            lack = f'"{one_line(inner[0])}" has no "{_CLOSERS[tree.data]}"'
            self.unclosed = self.unclosed or self.draft.error(inner[0], f"{lack}. Add it.")
            self.draft.hint(inner[0], "", f"{lack}, so it lasts to the end of the diagram.")

    # Nodes and arrows

    def _take(self) -> list[Arrow]:
        arrows, self.open = self.open, []
        return arrows

    def _lead_to(self, node: str) -> None:
        for arrow in self._take():
            arrow.target = node

    def _node(self, token: Token, role: Role, key: str, text: str = "", around: str = "") -> str:
        """Add a node to which the open arrows lead. `around` may have stereotypes."""
        marks = self.draft.take_marks() + stereotypes(around) + self.inherited
        node = self.draft.add(token, role, text_id(key, self.scope), text, marks)
        self.draft.joins[node] = Branching.XOR
        self._lead_to(node)
        return node

    def _pass(self, token: Token, role: Role, key: str, text: str = "", around: str = "") -> str:
        node = self._node(token, role, key, text, around)
        self.open = [self.draft.arrow(token, node)]
        return node

    def _step(self, token: Token) -> str:
        label, around = _action(token)
        text = plain(label)
        node = self._pass(token, Role.ACTION, text, text, around)
        self._check_ending(token, node)
        return node

    def _check_ending(self, token: Token, element: str) -> None:
        if re.search(rf"(?im)\n({STATEMENT})", token):
            message = 'this text takes in the lines below it. If it should not, end it with ";".'
            self.draft.hint(token, element, message)

    def _merge(self, token: Token, key: str) -> None:
        """Make the open arrows one, as a bar and a label need."""
        if any(arrow.merges for arrow in self.open) or len(self.open) > 1:
            marks = self.draft.take_marks()
            self._pass(token, Role.DECISION, f"merge {key}")
            self.draft.waiting = marks

    def leave_off(self) -> None:
        """End the open paths. A branch needs a node to end at, or it would be no flow."""
        self.escapes += 1
        self.open = [arrow for arrow in self.open if arrow.branch or arrow.label]
        if self.open:
            marks = self.draft.take_marks()
            self._node(self.token, Role.FLOW_FINAL, "detach")
            self.draft.waiting = marks

    def _arrow(self, token: Token) -> None:
        if re.match(r"(?i)-+\[[^\]]*hidden", token):
            self.open = []
        elif label := answer(token.removesuffix(";")):
            self._check_ending(token, "")
            self._merge(token, label)
            for arrow in self.open:
                arrow.label = "\n".join(dict.fromkeys(filter(None, (arrow.label, label))))
        marks = self.draft.take_marks()
        for arrow in self.open:
            arrow.marks += marks

    def _place(self, token: Token) -> None:
        """The connectors with one letter are one node, and so are a label and its gotos."""
        is_connector = token.type == "CONNECTOR"
        name = token[token.index("(") :][:3] if is_connector else token.split()[1].rstrip(";")
        if name not in self.places:
            self.places[name] = self.draft.add(token, Role.DECISION, text_id(f"at {name}"), "")
        self._lead_to(self.places[name])
        self.escapes += 1
        if token.type == "GOTO":
            self.gotos[name] = token
        else:
            self.labels.add(name)
            self.open = [self.draft.arrow(token, self.places[name])]

    # Choices

    def _decision(self, token: Token, question: str, first_answer: str = "") -> str:
        key = plain(question) or answer(first_answer) or token.type
        return self._node(token, Role.DECISION, key, plain(question), token.rpartition(")")[2])

    def _branch(self, arrow: Arrow, block: Block, is_last: bool = True) -> list[Arrow]:
        """Read the block to which a decision's arrow leads, and return the arrows out of it.

        A comment at its end marks it, unless it has steps and the comment is above a further one.
        """
        arrow.marks += self.draft.take_marks()
        self.open = [arrow]
        self.block(block, f"{arrow.source}:{arrow.branch}")
        if is_last or not any(_steps(block)):
            arrow.marks += self.draft.take_marks()
        return self._take()

    def _come_together(self, arrows: list[Arrow]) -> None:
        for arrow in arrows:
            arrow.merges = True
        self.open = arrows

    def _choice(self, parts: Parts, closer: Token | None) -> None:
        """An `elseif` is a further decision or, with no question, another answer to the last."""
        draft, last = self.draft, parts[-1][0]
        if last.type != "ELSE":
            parts.append((Token.new_borrow_pos("ELSE", "", last), Tree("block", [])))
        outer, exits = self.scope, []
        ways: list[Arrow] = []  # out of the last decision
        for token, block in parts:
            texts = _brackets(token)
            label = answer(texts.get("is", texts[""] if token.type == "ELSE" else ""))
            if token.type == "ELSE":
                ways.append(draft.arrow(token, ways[0].source, label, "else"))
            elif ways and not texts[""].strip():
                ways.append(draft.arrow(token, ways[0].source, label, text_id(label or "elseif")))
            else:
                if ways:
                    before = re.match(r"\((.*?)\)", token)
                    way = answer(before[1]) if before else ""
                    self.open = [draft.arrow(token, ways[0].source, way, "else")]
                    self.scope = f"{ways[0].source}:else"
                ways = [draft.arrow(token, self._decision(token, texts[""], label), label, "then")]
            exits += self._branch(ways[-1], block, token is last)
        self.scope = outer
        self._come_together(exits)

    def _switch(self, parts: Parts, closer: Token | None) -> None:
        (head, before), *cases = parts
        decision = self._decision(head, _brackets(head)[""])
        self.block(before, decision)
        exits = []
        for token, block in cases:
            label = answer(_brackets(token)[""])
            arrow = self.draft.arrow(token, decision, label, text_id(label))
            if not self.loops:  # there, a break is meant as in C
                block.children = [t for t in block.children if getattr(t, "type", "") != "BREAK"]
            exits += self._branch(arrow, block, token is cases[-1][0])
        self._come_together(exits)

    def _split(self, parts: Parts, closer: Token | None) -> None:
        """PlantUML gives a split no meaning. A choice is the safe reading, as each gets a test."""
        meaning = dict(self.draft.waiting).get("split", "").lower()
        if meaning == "fork":
            return self._fork(parts, closer)
        head, exits = parts[0][0], []
        decision = self._decision(head, "") if self.open else ""
        if decision and meaning != "choice":
            message = "each test takes one way of this split. If all are meant, mark it split=fork."
            self.draft.hint(head, decision, message)
        for token, block in parts:
            first = text_id(next(_steps(block), ""))
            if decision:
                arrow = self.draft.arrow(token, decision, "", first)
                exits += self._branch(arrow, block, token is parts[-1][0])
            else:  # each way is a start
                self.block(block, f"{self.scope}/{first}")
                exits += self._take()
        return self._come_together(exits)

    # Loops

    def _way_back(self, head: str) -> list[Arrow]:
        """Lead the open arrows to the head of the innermost loop, and return its breaks."""
        loop = self.loops.pop()
        if loop.backward and self.open:
            outer = self.draft.lane, self.scope
            token, self.draft.lane, self.draft.waiting = loop.backward
            self.scope = f"{head}:back"
            if (before := re.match(r"\((.*?)\)", token)) and len(self.open) == 1:
                self.open[0].label = self.open[0].label or answer(before[1])
            self._step(token)
            self.draft.lane, self.scope = outer
        self._lead_to(head)
        return loop.breaks

    def _while_loop(self, parts: Parts, closer: Token | None) -> None:
        [(head, body)] = parts
        texts = _brackets(head)
        decision = self._decision(head, texts[""], texts.get("is", ""))
        again = self.draft.arrow(head, decision, answer(texts.get("is", "")), "again")
        done = self.draft.arrow(closer or head, decision, answer(_brackets(closer)[""]), "done")
        self.loops.append(_Loop())
        self.open = self._branch(again, body)
        self.open = [done, *self._way_back(decision)]

    def _repeat_loop(self, parts: Parts, closer: Token | None) -> None:
        [(head, body)] = parts
        test, *after = re.split(r"(?<=\)) ?(?=-+(?:\[[^\]]*\]-*)?>[^()]*\Z)", closer or "")
        texts = _brackets(Token("", test))
        if re.search(r"(?i)repeat ?:", head):
            first = self._step(head)
        else:
            first = self._pass(head, Role.DECISION, f"repeat {plain(texts[''])}")
        self.loops.append(_Loop())
        self.block(body, first)
        outer, self.scope = self.scope, first
        closer = closer or head
        decision = self._decision(closer, texts[""], texts.get("is", ""))
        self.scope = outer
        label = answer(texts.get("is", "") or "".join(after).rstrip(";"))
        again = self.draft.arrow(closer, decision, label, "again")
        done = self.draft.arrow(closer, decision, answer(texts.get("not", "")), "done")
        self.open = [again]
        self.open = [done, *self._way_back(first)]

    # Forks and frames

    def _fork(self, parts: Parts, closer: Token | None) -> None:
        head, exits = parts[0][0], []
        self._merge(head, "fork")
        fork, escapes = self._node(head, Role.BAR, "fork", around=head), self.escapes
        for number, (token, block) in enumerate(parts):  # each test of a fork has all its branches
            self.open = [arrow := self.draft.arrow(token, fork)]
            self.block(block, f"{fork}:{number}")
            arrow.marks += self.draft.take_marks()
            self._merge(token, f"{fork} {number}")
            exits += self._take()
        self.open = exits
        if exits and closer and "merge" in closer.lower():
            self._pass(closer, Role.DECISION, f"end {fork}")
        elif exits:
            join = self._pass(closer or head, Role.BAR, f"end {fork}")
            # It waits for the branches that can still arrive.
            self.draft.joins[join] = Branching.OR if self.escapes > escapes else Branching.AND
            if spec := re.search(r"\{(.*)\}", closer or ""):
                self.draft.shapes[join] = replace(self.draft.shapes[join], join_spec=spec[1])

    def _frame(self, parts: Parts, closer: Token | None) -> None:
        [(head, body)] = parts
        outer = self.inherited
        marks = self.draft.take_marks() + stereotypes(head)
        self.inherited = tuple(mark for mark in marks if mark[0] != "id") + outer
        self.block(body, self.scope)
        self.inherited = outer


def _steps(block: Block) -> Iterator[str]:
    """The first line of each statement that can tell a block from others."""
    for each in block.children:
        if isinstance(each, Tree) or each.type == "ACTION":
            yield plain(str(each.children[0]) if isinstance(each, Tree) else _action(each)[0])
