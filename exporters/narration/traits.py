"""What can be said of a test in a few business words, such as "Claim covered? no"."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain, pairwise

from msgspec import Struct

from ...core.model.behaviour import condition_of, is_automatic, is_awaited_at_gateway, is_choice
from ...core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    Branching,
    Flow,
    Node,
    NodeKind,
    Trigger,
    one_line,
)
from ...core.model.script import Action, ScriptStep
from ...core.model.suite import Test
from .branches import implied_answer
from .endings import final_end, way_to
from .language import Language, Texts, capitalised
from .names import SHORT_ANSWER, Names
from .plain import QUESTION_MARKS, as_question, clipped, is_words
from .values import literal

MAX_NAME = 48  # characters of one name in a title
MAX_SPAN_NAME = 36  # of each of two
MAX_WHOLE = 70  # of an answer or an ending that is not cut, although it leaves little room

# The keys beside those under [titles]: a name alone, in the modeller's words or in ours.
_THEIRS, _OURS = "theirs", "ours"


class Trait(Struct, eq=False):
    """Equal traits are one object. A large model has many, and few are ever put into words."""

    key: str
    template: str
    fields: Mapping[str, "str | int | Trait"]

    def __str__(self) -> str:
        return self.template.format_map(self.fields)

    @property
    def first(self) -> str:
        """Its text as the beginning of a title."""
        if self.key == _OURS:
            return capitalised(str(self))
        fields = dict(self.fields)
        for name, field in self.fields.items():
            if isinstance(field, Trait) and self.template.startswith(f"{{{name}}}"):
                fields[name] = field.first
        return capitalised(self.template).format_map(fields)

    @property
    def name(self) -> str:
        """Of the element that it is about, if any."""
        return str(self.fields.get("name", ""))

    @property
    def is_visit(self) -> bool:
        """Whether it is true of every test that meets its name, by whichever way."""
        return self.key == "via"

    def implies(self, other: "Trait") -> bool:
        return other in self.fields.values()


def _trait(words: Texts, key: str, **fields: str | int | Trait) -> Trait:
    return Trait(key, words[key], fields)


class Traits:
    """The traits of the tests of one suite."""

    def __init__(self, names: Names, language: Language) -> None:
        self.process, self.names = names.process, names
        self.words = {**language.titles, _THEIRS: "{name}", _OURS: "{name}"}
        self.phrase = cache(partial(_trait, self.words))
        self.name = {
            node.id: (_uncut if node.kind in GATEWAYS else _fit)(names.given(node.id))
            for node in self.process.nodes
        }
        self._end_names = {self.name[n.id] for n in self.process.nodes if n.kind is NodeKind.END}
        self._events: dict[tuple[str, str], Trait | None] = {}
        self._branches: dict[str, Trait] = {}  # by flow
        for node in self.process.nodes:
            if is_choice(self.process, node):
                self._branches.update(self._branches_of(node))

    def denial(self, decision: Trait) -> Trait:
        """What to say of a test that lacks a decision."""
        if decision.key == "answer":
            return self.phrase("never_answer", **decision.fields)
        if decision.key in ("fails", "fails_with"):
            return self.phrase("never_fails", task=decision.fields["task"])
        subject = str(decision) if decision.key == "timer" else decision.name
        return self.phrase("without", name=subject)

    def title(self, traits: Sequence[Trait]) -> str:
        """A question is put only once, as in "Paid? no, then yes" and "Paid? no, never yes"."""
        text = traits[0].first
        for before, trait in pairwise(traits):
            question, answer = trait.fields.get("question"), trait.fields.get("answer")
            if not question or question != before.fields.get("question"):
                text += f", {trait}"
            elif trait.key == "answer":
                text = self.words["then"].format(first=text, second=answer)
            else:
                text += ", " + one_line(trait.template.format(question="", answer=answer))
        return text

    def decisions(self, test: Test, has_rival_starts: bool) -> list[Trait]:
        """Each point at which a test could have gone another way, in order and with repeats."""
        detours = self.detours(test)
        found = []
        for trait in chain.from_iterable(map(self._decisions_in, test.script)):
            found.append(trait)
            if (detour := detours.get(trait)) and detour is not trait:
                found.append(detour)
        if has_rival_starts and test.script:
            start = self._named("starts", test.script[0].element)
            return [start, *found] if start else found
        return found

    def detours(self, test: Test) -> dict[Trait, Trait | None]:
        """Each decision that a test later reverses, with what a title may say in its place.

        "Paid? no" would mislead if the test pays in the end. "Via Send reminder" stays true.
        """
        flows = [self.process.flow[edge] for edge in test.edges]
        last = {flow.source: flow for flow in flows}
        found: dict[Trait, Trait | None] = {}
        met: set[str] = set()
        for flow in flows:
            met.add(self.name[flow.source])
            trait = self._branches.get(flow.id)
            is_exclusive = self.process.node[flow.source].split is Branching.XOR
            if not trait or trait in found or not is_exclusive:
                continue
            if self._branches.get(last[flow.source].id) is not trait:
                name = self._destination(flow)
                key = "repeated" if name in met else "via"
                found[trait] = self.phrase(key, name=name) if name else None
        return found

    def _decisions_in(self, step: ScriptStep) -> tuple[Trait, ...]:
        """Its event, its branches, the tasks that fail, and the nodes that are chosen."""
        found = []
        if step.on and step.action is Action.TRIGGER:
            found.append(self._event(step.element, step.on))
        found += map(self._branches.get, step.flows)
        for entry in step.then:
            if entry.fails:
                found.append(self._event(entry.fails, entry.element))
        for chosen in step.choices:
            if chosen not in self.process.flow:
                found.append(self._named("via", chosen))
        return tuple(filter(None, found))

    def visits(self, test: Test) -> dict[str, int]:
        """How often a test comes to the node with each name."""
        found: dict[str, int] = {}
        for node, count in Counter(self.process.flow[flow].target for flow in test.edges).items():
            found[self.name[node]] = max(count, found.get(self.name[node], 0))
        return found

    def values(self, test: Test) -> list[Trait]:
        """For tests that differ only in their data."""
        given = [step.data for step in test.script]
        given += [entry.data for step in test.script for entry in step.then]
        found = []
        for data in given:
            for name, value in data.items():
                if not isinstance(value, dict | list):
                    found.append(self.phrase("value", name=name, value=literal(value)))
        return found

    def ending(self, test: Test) -> Trait | None:
        """The end's name or, if it has none, the way to it."""
        end = final_end(self.process, test)
        if end is None:
            return None
        name = _whole(self.names.given(end.id))
        if end.trigger is Trigger.ERROR and not name:
            return self.phrase("ends_in_error")
        if name:
            says_error = self.words["ends_with_error"].format(name="").split()[-1].casefold()
            is_news = end.trigger is Trigger.ERROR and says_error not in name.casefold()
            return self.phrase("ends_with_error" if is_news else "ends_with", name=name)
        way = way_to(end, test, self.names)
        if way is None:
            return None
        source = self.process.node[way.source]
        if source.attached_to:
            return self._event(source.id, source.attached_to[0])
        if is_choice(self.process, source):
            return self._branches.get(way.id)
        return self._named("ends_after", source.id)

    def span(self, test: Test) -> Trait:
        """For a test that nothing sets apart: its first task and its last."""
        names = []
        for step in test.script:
            for element in (step.element, *(entry.element for entry in step.then)):
                node = self.process.node.get(element)
                if node and node.kind in ACTIVITIES and self.name[element]:
                    names.append(self.names.given(element))
        if not names:
            return self.phrase("plain")
        first, last = (clipped(name, MAX_SPAN_NAME) for name in (names[0], names[-1]))
        if (first, last) != (names[0], names[-1]) and (whole := _fit(one_line(self.process.name))):
            return self.phrase("whole", process=whole)
        if first == last:
            return self.phrase(_THEIRS, name=first)
        return self.phrase("span", first=first, last=last)

    def _named(self, key: str, node: str) -> Trait | None:
        name = _fit(self.names.of(node))
        return self.phrase(key, name=name) if name else None

    def _branches_of(self, source: Node) -> Iterator[tuple[str, Trait]]:
        """Each by its answer, if that is its own and says enough; else by where it leads."""
        flows = self.process.outgoing[source.id]
        answers = [_uncut(self._answer(flow)) for flow in flows]
        uses = Counter(answers) if any(answers) else {}
        for flow, answer in zip(flows, answers, strict=True):
            if source.kind is NodeKind.EVENT_BASED and is_awaited_at_gateway(self.process, flow):
                continue
            if answer and uses[answer] == 1 and (trait := self._answered(source, flow, answer)):
                yield flow.id, trait
                continue
            name = self._destination(flow)
            if name and name not in self._end_names:  # the ending, or what it lacks, tells that
                yield flow.id, self.phrase("via", name=name)

    def _destination(self, flow: Flow) -> str:
        """Where a branch leads, or "" if that is only the next question."""
        name = _fit(self.names.destination(flow))
        return "" if name.endswith(tuple(QUESTION_MARKS)) else name

    def _answer(self, flow: Flow) -> str:
        return self.names.answer(flow) or implied_answer(flow, self.names)

    def _answered(self, source: Node, flow: Flow, answer: str) -> Trait | None:
        if question := self._question(source, flow, answer):
            return self.phrase("answer", question=question, answer=answer)
        if len(answer) > SHORT_ANSWER or " " in answer:
            return self.phrase(_THEIRS, name=answer.rstrip("?"))
        return None

    def _question(self, source: Node, flow: Flow, answer: str) -> str:
        """What an answer is to, or "" if it needs no question or has none."""
        if source.kind in GATEWAYS and (name := self.name[source.id]):
            is_needless = len(answer) > SHORT_ANSWER and len(name + answer) > MAX_NAME
            is_too_long = len(name + answer) > MAX_WHOLE + len(" yes")
            return "" if is_needless or is_too_long else as_question(name)
        if self.names.follows_a_decision(source):
            return ""
        if source.kind in GATEWAYS and is_words(given := self.names.given(source.id)) and given:
            return ""  # its own question is too long, and no other will do
        decider = source if self.name[source.id] else self.names.previous(source)
        name = _fit(self.names.known_by(decider))
        if not decider or not name or len(answer) > SHORT_ANSWER:
            return ""
        if name == as_question(name):
            return name
        # Guards may read anything, so an automatic task that comes before need not have decided.
        is_systems = decider.kind is NodeKind.CALL or is_automatic(self.process, decider)
        is_steered = flow.default or condition_of(self.process, flow) is not None
        return "" if is_systems and is_steered else f"{name}:"

    def _event(self, event: str, on: str) -> Trait | None:
        if (event, on) not in self._events:
            self._events[event, on] = self._new_event(event, on)
        return self._events[event, on]

    def _new_event(self, event: str, on: str) -> Trait | None:
        node, name = self.process.node[event], self.name[event]
        host = node.attached_to[0] if len(node.attached_to) == 1 else on
        task = self.name[on] or self.name[host]
        if node.trigger is Trigger.ERROR and task:
            if name and len(task + name) < MAX_NAME:
                return self.phrase("fails_with", task=task, name=name)
            return self.phrase("fails", task=task)
        trait = self._happening(node)
        during = self.name[host] or (task if self.process.node[on].kind in ACTIVITIES else "")
        if trait and node.attached_to and during and len(trait.name) < MAX_NAME // 2:
            return self.phrase(
                "during", name=trait, task=clipped(during, MAX_NAME - len(trait.name))
            )
        return trait

    def _happening(self, event: Node) -> Trait | None:
        name = self.name[event.id]
        if not name:
            return self._named(_OURS, event.id)
        says_timer = self.words["timer"].format(name="").strip().casefold() in name.casefold()
        is_timer = event.trigger is Trigger.TIMER and not says_timer
        return self.phrase("timer" if is_timer else _THEIRS, name=name)


def _fit(name: str) -> str:
    """A name as a title may hold it: "" if it is code or an id."""
    if name.endswith(tuple(QUESTION_MARKS)):
        return _uncut(name)
    return clipped(name, MAX_NAME) if name and is_words(name) else ""


def _uncut(text: str) -> str:
    """A question or an answer is whole or left out, as a part of it would say something else."""
    return clipped(text, MAX_WHOLE) if len(text) <= MAX_WHOLE and is_words(text) else ""


def _whole(name: str) -> str:
    return _fit(name) and clipped(name, MAX_WHOLE if len(name) <= MAX_WHOLE else MAX_NAME)
