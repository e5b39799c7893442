"""Add to a test's steps what the model says beside its flow: notes, conditions, data, messages.

Each step has *mentions*, which are the same in every test. What a test shows of them depends on
its earlier steps: a note stands only once, and what a step has written need not be prepared.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from ...core.model.annotations import lanes_of, plain_label
from ...core.model.callees import call_around
from ...core.model.execution import MessageFlow
from ...core.model.messages import Messages, pool_of, sends_first
from ...core.model.process import (
    ACTIVITIES,
    GATEWAYS,
    DataObject,
    Flow,
    Node,
    NodeKind,
    Process,
    one_line,
)
from ...core.model.script import Action, ScriptStep
from .language import Language, Sentence
from .lines import NarratedStep, Result
from .names import Names
from .phrases import says_something
from .plain import is_words


class _Use(Enum):
    NOTE = auto()  # explains, once in a test
    INPUT = auto()  # goes with the action, each time
    READY = auto()  # must be there before the test, unless the test has brought it about
    RESULT = auto()  # can be seen afterwards, each time


class _Mention(NamedTuple):
    use: _Use
    text: str
    element: str
    gist: str  # the model's own words in it, by which a repeat is known
    subject: str = ""  # what a note is about; the data or condition that is needed or brought about
    position: int | None = None  # among the outcomes, how many come first; None with the action


def description(process: Process, language: Language) -> list[str]:
    """What stands once above the tests: the diagram's description, and its loose notes."""
    on_success = language.manual["on_success"]
    results = [on_success.format(text=text) for text in process.postconditions]
    return list(filter(None, [process.documentation, *process.notes, *results]))


class Annotator:
    """Completes the steps of one suite. Tests go on sharing the steps that read alike."""

    def __init__(self, names: Names, language: Language) -> None:
        self._names, self._language = names, language
        self._mentions: dict[NarratedStep, list[_Mention]] = {}
        self._steps: dict[tuple[NarratedStep, tuple[_Mention, ...]], NarratedStep] = {}

    def steps(
        self, script: Sequence[ScriptStep], worded: Sequence[NarratedStep]
    ) -> list[NarratedStep]:
        noted: set[tuple[str, str]] = set()
        at_hand: set[str] = set()
        steps = []
        for played, step in zip(script, worded, strict=True):
            if step not in self._mentions:
                mentions = _StepMentions(played, step, self._names, self._language)
                self._mentions[step] = list(mentions.in_order())
            if self._mentions[step]:
                key = step, tuple(_news(step, self._mentions[step], noted, at_hand))
                if key not in self._steps:
                    self._steps[key] = _completed(*key)
                steps.append(self._steps[key])
            else:
                steps.append(step)
        return steps


def _gist(text: str) -> str:
    return one_line(text).casefold().rstrip(".")


def _news(
    step: NarratedStep, mentions: list[_Mention], noted: set[tuple[str, str]], at_hand: set[str]
) -> Iterator[_Mention]:
    """Yield the mentions that repeat nothing, and add them to what the test has so far."""
    said = {_gist(line.alone) for line in (*step.actions, *step.outcomes)}
    for mention in mentions:
        if mention.use is _Use.READY:
            is_new = mention.subject not in at_hand
        else:
            is_new = mention.gist not in said and (mention.subject, mention.gist) not in noted
        if mention.use is _Use.NOTE:
            noted.add((mention.subject, mention.gist))
        else:
            at_hand.add(mention.subject)
        if is_new:
            said.add(mention.gist)
            yield mention


def _completed(step: NarratedStep, mentions: Sequence[_Mention]) -> NarratedStep:
    explanations, ready, results = [], [], []
    for use, text, element, _, _, position in mentions:
        if use is _Use.READY:
            ready.append(text)
        elif position is None:
            explanations.append(text)
        else:
            results.append(Result(position, text, element))
    return replace(step, explanations=explanations, ready=ready, results=results)


class _StepMentions:
    """All that the model says of what one step passes, in the order in which it happens."""

    def __init__(
        self, played: ScriptStep, step: NarratedStep, names: Names, language: Language
    ) -> None:
        self._played, self._outcomes = played, step.outcomes
        self._process, self._names, self._words = names.process, names, language.manual
        self._messages = Messages(self._process)
        self._receivers = self._messages.received_at
        self._position = 0  # how many of the outcomes have happened so far

    def in_order(self) -> Iterator[_Mention]:
        played, process = self._played, self._process
        acted_on = process.node[played.element]
        yield from self._whereabouts()
        if played.on:
            yield from self._begun(process.node[played.on])
        # A process with no start event begins at a task, which is done only later.
        if played.action is not Action.START or acted_on.kind is NodeKind.START:
            yield from self._begun(acted_on)
            yield from self._done(acted_on)
        coming = [each for each in played.then if each.element in process.node]
        coming = [each for each in coming if each.element not in process.children]
        told = {played.element, *(each.element for each in coming)} - process.children.keys()
        for flow in map(process.flow.__getitem__, played.flows):
            if flow.is_message:
                yield self._result(self._sent_to_pool(flow), process.node[flow.source])
                continue
            if coming and coming[0].element == flow.source and flow.source in self._receivers:
                yield from self._passed(process.node[coming.pop(0).element])
            if flow.source not in told:
                yield from self._passed(process.node[flow.source])
            yield from self._of_flow(flow)
            if process.node[flow.target].kind is NodeKind.OBJECT:
                yield from self._passed(process.node[flow.target])
            if coming and coming[0].element == flow.target:
                first = coming.pop(0)
                yield from self._passed(process.node[first.element], bool(first.fails))
        for each in coming:
            yield from self._passed(process.node[each.element], bool(each.fails))

    def _whereabouts(self) -> Iterator[_Mention]:
        """From end to end: where the tester acts, unless that is the first instance of a pool."""
        played, process = self._played, self._process
        if not played.process:
            return
        if call := call_around(process, played.element):
            text = self._words["in_callee"].format(call=self._names.of(call))
        elif played.instance > 1:
            pool = process.lane[played.process].name
            text = self._words["in_instance"].format(number=played.instance, pool=pool)
        else:
            return
        yield _Mention(_Use.INPUT, text, played.element, _gist(text))

    def _passed(self, node: Node, fails: bool = False) -> Iterator[_Mention]:
        """What is said of a node follows the outcome that names it, if there is one."""
        position = None
        for index in range(self._position, len(self._outcomes)):
            line = self._outcomes[index]
            is_done = line.sentence not in (Sentence.WAITING, Sentence.CANCELLED)
            if line.element == node.id and is_done and not fails:
                position = self._position = index + 1
                break
        yield from self._begun(node, position)
        if not fails:
            yield from self._done(node)

    def _begun(self, node: Node, position: int | None = None) -> Iterator[_Mention]:
        """The notes on a node and on what holds it, and what they need."""
        if node.kind in (*ACTIVITIES, NodeKind.CATCH) or node.id == self._played.element:
            for lane in reversed(list(lanes_of(self._process, node))):
                yield from self._notes(lane.notes, node.id, lane.id, one_line(lane.name))
            for scope in reversed(self._process.around(node.id)):
                yield from self._own(scope, None)
        yield from self._own(node, position)
        if not sends_first(node):
            is_action = node.id == self._played.element
            for text in self._arriving(node):
                if text and is_action:
                    yield _Mention(_Use.INPUT, text, node.id, _gist(text))
                elif text:
                    yield self._result(text, node)

    def _own(self, node: Node, position: int | None) -> Iterator[_Mention]:
        texts = [text for text in (node.documentation, *node.notes) if text]
        texts = [text for text in texts if _gist(text) != _gist(node.name)]
        for text in texts:
            if position is not None:
                worded = self._words["note"].format(text=text)
            elif node.id == self._played.element:
                worded = text
            else:
                worded = self._on(self._name(node), text)
            yield _Mention(_Use.NOTE, worded, node.id, _gist(text), node.id, position)
        for text in node.preconditions:
            yield _Mention(_Use.READY, text, node.id, "", _gist(text))
        for data in node.reads:
            yield _Mention(_Use.READY, self._data("reads", data), node.id, "", _gist(data.name))
            yield from self._notes(data.notes, node.id, data.name, data.name)

    def _done(self, node: Node) -> Iterator[_Mention]:
        """What can be seen once a node is done."""
        messages = [self._sent(each, node) for each in node.sends if not self._is_followed(each)]
        if sends_first(node):
            messages += self._arriving(node)
        yield from (self._result(text, node) for text in messages if text)
        for data in node.writes:
            yield self._result(self._data("writes", data), node, data.name)
            yield from self._notes(data.notes, node.id, data.name, data.name)
        for text in node.postconditions:
            yield self._result(text, node, text)

    def _result(self, text: str, node: Node, subject: str = "") -> _Mention:
        return _Mention(_Use.RESULT, text, node.id, _gist(text), _gist(subject), self._position)

    def _of_flow(self, flow: Flow) -> Iterator[_Mention]:
        process, label = self._process, plain_label(self._process, flow)
        ends = [_gist(process.node[end].name) for end in (flow.source, flow.target)]
        is_needed = any(need.element == flow.id for need in self._played.needs)
        is_telling = label and is_words(label) and says_something(process, flow, label)
        is_news = is_telling and _gist(label) not in ends and (flow.name or not is_needed)
        for text in (label, *flow.notes) if is_news else flow.notes:
            destination = self._names.destination(flow)
            key = "on_the_way" if destination else "at_the_end"
            worded = self._words[key].format(next=destination, text=text)
            yield _Mention(_Use.NOTE, worded, flow.id, _gist(text), flow.id)

    def _notes(
        self, texts: Sequence[str], element: str, subject: str, name: str
    ) -> Iterator[_Mention]:
        for text in texts:
            yield _Mention(_Use.NOTE, self._on(name, text), element, _gist(text), subject)

    def _on(self, name: str, text: str) -> str:
        return self._words["note_on" if name else "note"].format(name=name, text=text)

    def _name(self, node: Node) -> str:
        """A decision goes by the question that the step answers."""
        if node.kind in GATEWAYS and len(self._process.outgoing[node.id]) > 1:
            is_question = node.kind in (NodeKind.EXCLUSIVE, NodeKind.INCLUSIVE)
            return self._names.question(node) if is_question else self._names.given(node.id)
        return self._names.of(node.id) if node.kind in ACTIVITIES else self._names.given(node.id)

    def _data(self, key: str, data: DataObject) -> str:
        wording = self._words[f"{key}_in_state" if data.state else key]
        return wording.format(data=data.name, state=data.state)

    def _is_followed(self, message: MessageFlow) -> bool:
        flows = self._receivers.get(message.target.node, ())
        return any(flow.source == message.source.node for flow in flows)

    def _arriving(self, node: Node) -> list[str]:
        """Of several messages from other pools, the step that sends one says which it is."""
        if node.id not in self._receivers:
            return list(map(self._received, node.awaits))
        flow = self._receivers[node.id][0]
        if len(node.awaits) > 1 or flow.id in self._played.flows:
            return []
        key = "pool_receives" if flow.name else "pool_hears"
        return [self._between_pools(key, flow, flow.target, flow.source)]

    def _sent_to_pool(self, flow: Flow) -> str:
        """A task that asks sends as it begins, which is before the step that completes it."""
        key = "pool_sends" if flow.name else "pool_writes"
        if flow.source in self._messages.sent_on_arrival and flow.source in self._played.waiting:
            key = "pool_asks"
        return self._between_pools(key, flow, flow.source, flow.target)

    def _between_pools(self, key: str, flow: Flow, own: str, other: str) -> str:
        pool, party = (self._process.lane[pool_of(self._process, n)].name for n in (own, other))
        message, task = one_line(flow.name), self._names.of(own)
        return self._words[key].format(pool=pool, party=party, message=message, task=task)

    def _sent(self, message: MessageFlow, node: Node) -> str:
        keys = "sends_to", "sends", "sender_writes_to", "sender_writes", "writes_to"
        return self._message(message, one_line(node.name), message.target.party, keys)

    def _received(self, message: MessageFlow) -> str:
        keys = "receives_from", "receives", "hears_sender_from", "hears_sender", "hears_from"
        return self._message(message, message.sender, message.source.party, keys)

    def _message(self, message: MessageFlow, sender: str, party: str, keys: Sequence[str]) -> str:
        """The keys are for a name and a party, a name, a sender and a party, a sender, a party."""
        name, party = one_line(message.name or message.wording), one_line(party)
        for key, is_known in zip(
            keys, (name and party, name, sender and party, sender, party), strict=True
        ):
            if is_known:
                return self._words[key].format(message=name, task=sender, party=party)
        return ""
