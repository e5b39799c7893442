"""Put a test's script into the fixed sentences: what the tester does, and what is then seen."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from msgspec import structs

from ...core.model.behaviour import is_automatic
from ...core.model.execution import TaskType
from ...core.model.process import ACTIVITIES, Flow, Node, NodeKind, Trigger, one_line
from ...core.model.script import Action, ScriptStep
from ...core.model.suite import Test
from .annotations import Annotator
from .language import Language, Sentence
from .lines import KEYWORDS, Keyword, Line, NarratedStep
from .names import Names
from .notes import need_texts, notes_on
from .phrases import actor

MAX_STILL_WAITING = 3  # named after an action; a wide fork would repeat them all each time
_EVENTS = {Trigger.TIMER: Sentence.TIMER, Trigger.MESSAGE: Sentence.MESSAGE}


class _Changes(NamedTuple):
    """What an action does to all that waits."""

    stayed: list[str]
    begun: list[str]
    cancelled: list[str]  # only tasks


class ScenarioWriter:
    """Puts the scripts of one suite into words."""

    def __init__(self, names: Names, language: Language) -> None:
        self.process, self.names, self.language = names.process, names, language
        self._automatic = {n.id for n in self.process.nodes if is_automatic(self.process, n)}
        self._receivers = {flow.target for flow in self.process.messages}
        elements: list[Node | Flow] = [*self.process.nodes, *self.process.flows]
        self._is_worded = any(element.step or element.expected for element in elements)
        # Tests share most of their steps and lines.
        self._steps: dict[Hashable, NarratedStep] = {}
        self._line = cache(self._new_line)
        self._action = cache(self._new_action)
        self._waits = cache(self._new_waits)
        self._annotator = Annotator(names, language)

    def steps(self, test: Test) -> list[NarratedStep]:
        """A step for each action of the script."""
        steps: list[NarratedStep] = []
        before: tuple[str, ...] = ()
        for step, following in zip_longest(test.script, test.script[1:]):
            coming = (following.element, following.on) if following else None
            key = before, _key(step), coming
            if (worded := self._steps.get(key)) is None:
                worded = self._steps[key] = self._step(step, before, following)
            steps.append(worded)
            before = step.waiting
        return self._annotator.steps(test.script, steps)

    def _step(
        self, step: ScriptStep, before: tuple[str, ...], following: ScriptStep | None
    ) -> NarratedStep:
        node = self.process.node[step.element]
        stayed, begun, cancelled = self._changes(step, before)
        action, notes = self._action(step.action, step.element, step.on)
        if step.data or step.choices:
            choices = tuple(map(self.names.choice, step.choices))
            action = structs.replace(action, data=step.data, choices=choices)
        passed = self._worded_on_the_way(step) if self._is_worded else []
        ending = None if following or step.waiting else self._ending(step)
        outcomes = [
            *[self._line(Sentence.CANCELLED, task) for task in cancelled if task == step.on],
            *([] if _only_begins(step.action, node) else _expected(node)),
            *self._consequences(step, ending),
            *[line for line in passed if line.keyword is Keyword.THEN],
            *[self._line(Sentence.CANCELLED, task) for task in cancelled if task != step.on],
        ]
        if ending:
            outcomes += [ending, *_expected(self.process.node.get(ending.element))]
        else:
            outcomes += self._waiting_lines(step, stayed, begun, following)
        also = [line for line in passed if line.keyword is Keyword.WHEN]
        needs = need_texts(step.needs, self.names, self.language) if step.needs else ()
        return NarratedStep(self._arranged(step, begun), [action, *also], outcomes, notes, needs)

    def _new_line(self, sentence: Sentence, element: str, **others: str) -> Line:
        name = self.names.of(element) if element else ""
        fields = {"task": name, "event": name} | others
        text = self.language.steps[sentence].format_map(fields)
        alone = self.language.manual[sentence].format_map(fields)
        return Line(KEYWORDS[sentence], text, alone, element, sentence)

    def _new_action(self, action: Action, element: str, on: str) -> tuple[Line, list[str]]:
        node = self.process.node[element]
        line = self._usual_action(action, node, on)
        if _only_begins(action, node):
            return line, []
        during = "" if line.sentence is Sentence.FAILS else on
        notes = notes_on(node, during, self.names, self.language)
        return (_worded(node, line.keyword) or [line])[0], notes

    def _usual_action(self, action: Action, node: Node, on: str) -> Line:
        if action is Action.START:
            return self._line(Sentence.START, node.id)
        if action is Action.TRIGGER and node.trigger is Trigger.ERROR and on:
            task, error = self.names.of(on), self.names.of(node.id)
            return self._line(Sentence.FAILS, node.id, task=task, error=error)
        if node.task.type is TaskType.RECEIVE:
            return self._line(Sentence.MESSAGE, node.id)
        if action is Action.TRIGGER:
            return self._line(_EVENTS.get(node.trigger, Sentence.EVENT), node.id)
        who = "" if node.id in self._automatic else actor(self.process, node).replace('"', "'")
        if who:
            line = self._line(Sentence.DOES, node.id, actor=who)
            # A lane called "the system" would make it read as another sentence.
            if self.language.sentences_in(line.text) == [Sentence.DOES]:
                return line
        return self._line(Sentence.DONE, node.id)

    def _changes(self, step: ScriptStep, before: Sequence[str]) -> _Changes:
        others = list(before)
        for receiver in (entry.element for entry in step.then if entry.element in self._receivers):
            if receiver in others:  # it has got its message
                others.remove(receiver)
        cancelled = []
        node = self.process.node[step.element]
        if step.element in others:
            others.remove(step.element)
        elif step.on in others and (node.kind is NodeKind.CATCH or node.kind in ACTIVITIES):
            others.remove(step.on)  # an event-based gateway
        elif step.on in others and node.interrupting:
            others.remove(step.on)
            cancelled = [] if node.trigger is Trigger.ERROR else [step.on]
        stayed, begun = [], []
        for waiting in step.waiting:
            if waiting in others:
                others.remove(waiting)
                stayed.append(waiting)
            else:
                begun.append(waiting)
        tasks = [name for name in cancelled + others if self.process.node[name].kind in ACTIVITIES]
        if tasks:  # a task that begins again at once is not seen to be cancelled
            seen = set(map(self.names.of, step.waiting))
            tasks = [name for name in dict.fromkeys(tasks) if self.names.of(name) not in seen]
        return _Changes(stayed, begun, tasks)

    def _arranged(self, step: ScriptStep, begun: list[str]) -> list[Line]:
        """A driver uses one line for each run of a task, so earlier plain runs get one too."""
        held = [node for node in begun if node in self._automatic and node not in self._receivers]
        special = [entry.element for entry in step.then if entry.data or entry.fails]
        if not (held or special):
            return []
        to_come = Counter(map(self.names.of, special + held))
        lines = []
        for element, data, fails, _ in step.then:
            name = self.names.of(element)
            if fails:
                line = self._line(Sentence.WILL_FAIL, element, error=self.names.of(fails))
                lines.append(structs.replace(line, data=data))
            elif to_come[name]:
                lines.append(structs.replace(self._line(Sentence.WILL_ANSWER, element), data=data))
            to_come[name] -= bool(data or fails)
        return lines + [self._line(Sentence.WILL_WAIT, node) for node in held]

    def _consequences(self, step: ScriptStep, ending: Line | None) -> list[Line]:
        lines = []
        is_quiet = not any(entry.element in self._automatic for entry in step.then)
        has_named_ending = bool(ending and ending.element)
        for entry in step.then[:-1] if has_named_ending else step.then:
            node = self.process.node.get(entry.element)
            if node is None or entry.fails or node.id in self.process.children:
                continue
            is_seen = bool(node.trigger or node.sends)
            if node.id in self._automatic:
                worded = [self._line(Sentence.SYSTEM, node.id)]
            elif node.trigger is Trigger.COMPENSATION:  # its handlers show what it does
                worded = []
            elif node.kind is NodeKind.THROW and (is_seen or self.names.given(node.id)):
                worded = [self._line(Sentence.REACHES, node.id)]
            elif node.kind is NodeKind.END:  # that of a branch says little beside other news
                is_news = self.names.given(node.id) and (is_seen or is_quiet)
                worded = [self._line(Sentence.REACHES, node.id)] if is_news else []
            elif node.id in self._receivers:  # the message is among the step's results
                worded = []
            else:
                continue  # only a listener ran here
            lines += (_worded(node, Keyword.THEN) or worded) + _expected(node)
        return lines

    def _ending(self, step: ScriptStep) -> Line | None:
        """How the process ends. The line's element is the end event, if that comes last."""
        flows = [self.process.flow[flow] for flow in step.flows]
        if any(flow.stops for flow in flows):
            return None
        last = self.process.node.get(step.then[-1].element) if step.then else None
        if last is None or last.kind is not NodeKind.END:
            return self._line(Sentence.ENDS, "")
        is_named = self.names.given(last.id) or last.trigger is Trigger.ERROR
        line = self._line(Sentence.ENDS_WITH if is_named else Sentence.ENDS, last.id)
        return (_worded(last, Keyword.THEN) or [line])[0]

    def _waiting_lines(
        self, step: ScriptStep, stayed: list[str], begun: list[str], following: ScriptStep | None
    ) -> list[Line]:
        """What waits. A feature file leaves it out if it only announces the next action."""
        coming = following.element if following else ""
        lines = [line for node in dict.fromkeys(begun) for line in self._waits(node, False)]
        if not begun or step.on in stayed:
            # The nearest come first: where the event fired, and where the test goes on.
            nearest = (step.on, coming, following.on if following else "")
            shown = sorted(dict.fromkeys(stayed), key=lambda node: node not in nearest)
            for node in shown[:MAX_STILL_WAITING]:
                lines += self._waits(node, True)
        if not lines:
            text = self.language.manual["goes_on"]
            return [Line(Keyword.THEN, text, text, "", is_implied=True)]
        if len(lines) == 1 and lines[0].element == coming and not (begun and self._decides(step)):
            return [structs.replace(lines[0], is_implied=True)]
        return lines

    def _new_waits(self, node: str, is_still: bool) -> list[Line]:
        lines = []
        for element in self.names.waiting(node):
            line, name = self._line(Sentence.WAITING, element), self.names.of(element)
            awaited = self.process.node[element]
            if awaited.kind is NodeKind.CATCH or awaited.task.type is TaskType.RECEIVE:
                line = structs.replace(
                    line, alone=self.language.manual["awaited"].format(event=name)
                )
            elif is_still:
                line = structs.replace(
                    line, alone=self.language.manual["still_waiting"].format(task=name)
                )
            lines.append(line)
        return lines

    def _decides(self, step: ScriptStep) -> bool:
        """Whether anything that follows from an action could have gone another way."""
        flow, outgoing = self.process.flow, self.process.outgoing
        sources = [flow[name].source for name in step.flows]
        has_split = any(len(outgoing[source]) > 1 and source != step.on for source in sources)
        return has_split or bool(step.choices) or any(entry.fails for entry in step.then)

    def _worded_on_the_way(self, step: ScriptStep) -> list[Line]:
        """The modeller's words on a step's flows, and on the nodes that no sentence names."""
        process = self.process
        worded = {step.element, *(entry.element for entry in step.then)} - process.children.keys()
        lines: list[Line] = []
        for name in step.flows:
            flow = process.flow[name]
            source, target = process.node[flow.source], process.node[flow.target]
            if source.id not in worded:
                is_scope = source.id in process.children  # its step was written as it began
                lines += ([] if is_scope else _worded(source, Keyword.WHEN)) + _expected(source)
                worded.add(source.id)
            lines += _worded(flow, Keyword.WHEN) + _expected(flow)
            if target.id in process.children:
                lines += _worded(target, Keyword.WHEN)
        return lines


def _key(step: ScriptStep) -> Hashable:
    """All that is said of a step. The values are in it as text, because 1 == True."""
    then = [(each.element, each.fails, repr(each.data) if each.data else "") for each in step.then]
    where = step.action, step.element, step.on, step.flows, step.choices, step.waiting, step.needs
    return where, step.instance, tuple(then), repr(step.data) if step.data else ""


def _only_begins(action: Action, node: Node) -> bool:
    """A process with no start event begins at a task, which is done only later."""
    return action is Action.START and node.kind is not NodeKind.START


def _worded(element: Node | Flow, keyword: Keyword) -> list[Line]:
    """The modeller's own `step`, which takes the place of our sentence."""
    text = one_line(element.step)
    return [Line(keyword, text, text, element.id)] if text else []


def _expected(element: Node | Flow | None) -> list[Line]:
    if not (element and element.expected):
        return []
    text = one_line(element.expected)
    return [Line(Keyword.THEN, text, text, element.id)] if text else []
