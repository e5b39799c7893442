"""What a scenario calls each element. A driver knows the elements by these names."""

from collections.abc import Callable
from functools import cache

from ...core.graphs import reachable
from ...core.model.behaviour import is_awaited_at_gateway, is_choice
from ...core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    Branching,
    Flow,
    Node,
    NodeKind,
    Trigger,
    label,
    one_line,
)
from ...core.model.suite import Suite
from .disambiguate import marks, namesakes
from .language import Language
from .lines import Choice
from .phrases import flow_name, says_something
from .plain import (
    as_question,
    clipped,
    duration_text,
    is_generated,
    is_stock_name,
    is_words,
    without_code,
)

MAX_SILENT = 20  # how many unnamed nodes are passed in search of a name
MAX_MARK = 48  # characters of what tells an element from its namesakes
SHORT_ANSWER = 16  # a longer one speaks for itself, without its question


class Names:
    def __init__(self, suite: Suite, language: Language) -> None:
        self.process, self._words = suite.process, language.names
        self._given = {node.id: self._given_name(node) for node in self.process.nodes}
        self._names = dict(self._given)
        self.choice = cache(self._choice)
        self.waiting = cache(self._waiting)
        self._tell_apart(suite)

    def of(self, element: str) -> str:
        if not self._names.get(element):
            self._names[element] = self._made_up(element)
        return self._names[element]

    def given(self, node: str) -> str:
        """The name that the model gives a node in some way, or ""."""
        return self._given[node]

    def _given_name(self, node: Node) -> str:
        """Its label, else what it waits for, throws or calls."""
        if name := one_line(node.name):
            return "" if node.kind in GATEWAYS and is_stock_name(name) else name
        if node.event.timer:
            setting = node.event.timer.setting
            return duration_text(setting, self._words) or without_code(setting)
        offers = [node.event.name, node.event.code, node.event.condition]
        offers += [message.name for message in (*node.awaits, *node.sends)]
        offers += [node.calls.rpartition("#")[2], node.task.job_type]
        plain = (without_code(offer) for offer in offers if offer)
        return next((name for name in plain if name and not is_generated(name)), "")

    def _made_up(self, element: str) -> str:
        words = self._words
        if flow := self.process.flow.get(element):
            return self.answer(flow) or words["flow"].format(next=self.destination(flow))
        node = self.process.node[element]
        if first := self._first_task(node):
            return words["part"].format(task=first)
        if node.awaits and (party := one_line(node.awaits[0].source.party)):
            return words["from"].format(party=party)
        if node.sends and (party := one_line(node.sends[0].target.party)):
            return words["to"].format(party=party)
        if node.kind is NodeKind.START and not node.trigger:
            return self.known_by(self._first_named(node, self._certainly_next)) or words["start"]
        return self._by_neighbour(node)

    def _by_neighbour(self, node: Node) -> str:
        words = self._words
        if node.kind in GATEWAYS:
            kind = words["decision"]
        else:
            kind = words.get(node.trigger) or words["task" if node.kind in ACTIVITIES else "event"]
        if node.attached_to or node.kind is NodeKind.START:
            return kind
        if previous := self.previous_name(node):
            return words["after"].format(name=kind, previous=previous)
        following = self._next_name(node)
        return words["before"].format(name=kind, next=following) if following else kind

    def _first_task(self, scope: Node) -> str:
        if not (inside := self.process.children.get(scope.id)):
            return ""
        starts = [node.id for node in inside if node.kind is NodeKind.START]
        nodes = reachable(starts or [node.id for node in inside], self.process.onward)
        tasks = (name for name in nodes if self.process.node[name].kind in ACTIVITIES)
        return next(filter(None, map(self.given, tasks)), "")

    def _next_name(self, node: Node) -> str:
        return self.known_by(self._first_named(node, lambda at: self.process.next_nodes(at.id)))

    def _certainly_next(self, node: Node) -> list[str]:
        following = [self.process.node[name] for name in self.process.next_nodes(node.id)]
        if any(
            is_choice(self.process, other) for other in (node, *following) if other.kind in GATEWAYS
        ):
            return []
        return [other.id for other in following]

    def previous_name(self, node: Node) -> str:
        return self.known_by(self.previous(node))

    def known_by(self, node: Node | None) -> str:
        """Its own name, or that of its first task."""
        return (self._given[node.id] or self._first_task(node)) if node else ""

    def previous(self, node: Node) -> Node | None:
        """The nearest node with a name on the one way to a node."""

        def back(node: Node) -> list[str]:
            sources = [flow.source for flow in self.process.incoming[node.id]]
            return sources if len(sources) == 1 else []

        return self._first_named(node, back)

    def follows_a_decision(self, node: Node) -> bool:
        """Whether a node has no name, and another decision lies nearer before it than any name."""
        for _ in range(MAX_SILENT):
            flows = self.process.incoming[node.id]
            if self.known_by(node) or len(flows) != 1:
                break
            node = self.process.node[flows[0].source]
            if is_choice(self.process, node):
                return True
        return False

    def _first_named(self, node: Node, further: Callable[[Node], list[str]]) -> Node | None:
        for _ in range(MAX_SILENT):
            if not (others := further(node)):
                break
            node = self.process.node[others[0]]
            if self.known_by(node):
                return node
        return None

    def _waiting(self, node: str) -> tuple[str, ...]:
        """What a token at a node waits for: at an event-based gateway, any of its events."""
        if self.process.node[node].kind is not NodeKind.EVENT_BASED:
            return (node,)
        flows = self.process.outgoing[node]
        awaited = (f.target if is_awaited_at_gateway(self.process, f) else node for f in flows)
        return tuple(dict.fromkeys(awaited))

    def answer(self, flow: Flow) -> str:
        """A branch in the modeller's words, or "" if it has none but code."""
        if not (flow.name or flow.guard):
            return ""
        is_program = self.process.executable or flow.language or flow.default
        for text in filter(None, (flow_name(flow), "" if is_program else one_line(flow.guard))):
            # At a decision a number may well be an answer, and so may a word that is also the id.
            is_word = text.isalpha() and text == flow.id
            is_answer = text.isdecimal() or is_word or says_something(self.process, flow, text)
            if is_answer and text != "else" and is_words(text):
                return text
        return ""

    def destination(self, flow: Flow) -> str:
        """The first thing with a name that a flow leads to, or "" if it only ends."""
        node = self.process.node[flow.target]
        for _ in range(MAX_SILENT):
            onward = self.process.next_nodes(node.id)
            is_passed = (node.kind in GATEWAYS and len(onward) == 1) or node.trigger is Trigger.LINK
            if node.kind in (*ACTIVITIES, NodeKind.CATCH) and not is_passed:
                return self.known_by(node) or self.of(node.id)
            if self._given[node.id] and not is_passed:
                return self._given[node.id]
            if len(onward) != 1:
                break
            node = self.process.node[onward[0]]
        names = list(dict.fromkeys(filter(None, map(self.given, onward[:MAX_SILENT]))))
        if len(names) > 1:
            joined = self._words["both" if node.split is Branching.AND else "either"]
            return joined.format(first=names[0], second=names[1])
        return names[0] if names else self.of(node.id) if onward else ""

    def question(self, node: Node) -> str:
        """What is decided at a node, or "" if nothing near it has a name."""
        if node.kind in GATEWAYS and self._given[node.id]:
            return as_question(self._given[node.id])
        name = self._given[node.id] or self.previous_name(node)
        if name and name == as_question(name):
            return name
        return as_question(self._words["outcome"].format(task=name)) if name else ""

    def _choice(self, element: str) -> Choice:
        """A flow out of a decision, the first node in a sub-process, or the catcher of a throw."""
        words = self._words
        if element not in self.process.flow:
            node = self.process.node[element]
            if node.trigger in (Trigger.ERROR, Trigger.ESCALATION):
                question = words["caught"].format(event=words[node.trigger])
            else:
                scope = self.of(node.parent) if node.parent else label(self.process)
                question = words["begins"].format(task=scope)
            return Choice(as_question(question), self.of(element))
        flow = self.process.flow[element]
        question = self.question(self.process.node[flow.source]) or as_question(words["which_way"])
        siblings = self.process.outgoing[flow.source]
        alike = [other for other in siblings if self.answer(other) == self.answer(flow)]
        if self.answer(flow) and len(alike) == 1:
            return Choice(question, self.answer(flow))
        text = self._with_destination(flow)
        alike = [other for other in alike if self._with_destination(other) == text]
        return Choice(question, text if len(alike) == 1 else f"{text} ({alike.index(flow) + 1})")

    def _with_destination(self, flow: Flow) -> str:
        answer = self.answer(flow) or (self._words["otherwise"] if flow.default else "")
        wording = self._words["answer_on_to" if answer else "on_to"]
        return wording.format(answer=answer, next=self.destination(flow) or self._words["end"])

    def _tell_apart(self, suite: Suite) -> None:
        for name, nodes in namesakes(suite, self.of, self.waiting).items():
            offers = [self._circumstances(name, node) for node in nodes]
            for node, mark in zip(nodes, marks(offers), strict=True):
                self._names[node.id] = f"{name} ({mark})"

    def _circumstances(self, name: str, node: Node) -> list[str]:
        """Its host, lane, sub-process and branch, and what comes before and after it."""

        def plain(text: str) -> str:
            is_useless = text == name or text.isdecimal() or not is_words(text)
            return "" if is_useless else clipped(text, MAX_MARK)

        lane = self.process.lane.get(node.lane)
        previous, following = plain(self.previous_name(node)), plain(self._next_name(node))
        return [
            plain(self.given(node.attached_to[0])) if node.attached_to else "",
            plain(one_line(lane.name)) if lane else "",
            plain(self.given(node.parent)) if node.parent else "",
            plain(self._branch_to(node)),
            previous and self._words["follows"].format(previous=previous),
            following and self._words["precedes"].format(next=following),
        ]

    def _branch_to(self, node: Node) -> str:
        """As in "Paid? no", if that is the one way to a node."""
        flows = self.process.incoming[node.id]
        if len(flows) != 1 or not (answer := self.answer(flows[0])):
            return ""
        source = self.process.node[flows[0].source]
        if source.kind in GATEWAYS and self._given[source.id] and len(answer) <= SHORT_ANSWER:
            return f"{self.question(source)} {answer}"
        return answer if " " in answer else ""
