"""What a brief scenario can state as Given: the decisions of a test, and the values behind them."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import groupby
from typing import NamedTuple

from ...core.model.behaviour import (
    condition_of,
    in_evaluation_order,
    is_awaited_at_gateway,
    is_choice,
)
from ...core.model.conditions import variables_of
from ...core.model.data import flattened, root
from ...core.model.process import ACTIVITIES, Branching, Flow, Node, Trigger, one_line
from ...core.model.script import Action, ScriptStep
from ...core.model.suite import Test
from .language import ANY_TEXT, Language, Sentence
from .names import Names
from .plain import as_question
from .values import literal

ACTION = -1  # in place of a flow's position: the action, which comes before all flows of its step
_MADE_UP = re.compile(r'"(example[^"]*)"')


class Moment(NamedTuple):
    step: int  # its position in the script
    flow: int = ACTION  # its position in that step


class Given(NamedTuple):
    text: str
    first: Moment
    last: Moment
    coming: str | None = None  # its text if it arises only with the When; "" if that says it


_Visits = list[tuple[Moment, Flow]]


class Givens:
    """Those of the tests of one suite."""

    def __init__(self, names: Names, language: Language) -> None:
        self.process, self.names, self.language = names.process, names, language
        # The model itself overwrites these, so a guard may not see the value that a test gave.
        mappings = [mapping for node in self.process.nodes for mapping in node.mappings]
        self._assigned = {
            root(each.target)
            for each in mappings
            if each.literal or each.copies not in ("", each.target)
        }

    def of(self, test: Test) -> list[Given]:
        """In the order in which they arise. A decision that data steers is told by that data."""
        found = [self.start(test)]
        for number, step in enumerate(test.script):
            found += self._events(number, step)
        readings: dict[str, list[Moment]] = {}
        for node, visits in self._decisions(test).items():
            is_told = True
            for moment, flow in visits:
                read = [name for name in self._read_for(flow) if _values(test, name, moment)]
                for name in read:
                    readings.setdefault(name, []).append(moment)
                is_told &= bool(read) and flow.id not in test.script[moment.step].choices
            if not is_told:
                found.append(self._decision(self.process.node[node], visits))
        for name, moments in readings.items():
            given = map(self._plain, _values(test, name, max(moments)))
            values = self.in_turn([text for text, _ in groupby(given)])
            text = self._say("value", name=one_line(name), value=values)
            found.append(Given(text, min(moments), max(moments)))
        return _merged(sorted(found, key=lambda given: given.first))

    def start(self, test: Test) -> Given:
        text = self._say("started", event=self.names.of(test.script[0].element))
        return Given(text, Moment(0), Moment(0), coming="")

    def in_turn(self, texts: Sequence[str]) -> str:
        """As in `"no" twice, then "yes"`."""
        words, runs = self.language.titles, []
        for text, same in groupby(texts):
            count = len(list(same))
            repeated = words["twice" if count == 2 else "often"].format(trait=text, number=count)
            runs.append(text if count == 1 else repeated)
        return reduce(lambda first, second: words["then"].format(first=first, second=second), runs)

    def _plain(self, value: str) -> str:
        """Where a guard only asks for some text, the one that was made up would mislead."""

        def plain(text: re.Match[str]) -> str:
            is_asked_for = any(text[1] in flow.guard for flow in self.process.flows)
            return text[0] if is_asked_for else self.language.brief[ANY_TEXT]

        return _MADE_UP.sub(plain, value)

    def _say(self, key: str, **fields: str) -> str:
        return self.language.brief[key].format_map(fields)

    def _events(self, number: int, step: ScriptStep) -> Iterator[Given]:
        """What need not have happened: events, failures, and the choice of an activity."""
        name_of, now = self.names.of, Moment(number)
        if step.action is Action.TRIGGER and step.on:
            yield Given(self._event(self.process.node[step.element], step.on), now, now, "")
        sources = [self.process.flow[flow].source for flow in step.flows]
        for entry in step.then:
            if entry.fails:
                at = Moment(number, sources.index(entry.fails) if entry.fails in sources else 0)
                fields = {"task": name_of(entry.element), "error": name_of(entry.fails)}
                coming = self.language.steps[Sentence.WILL_FAIL].format_map(fields)
                yield Given(self._say("failed", **fields), at, at, coming)
        for chosen in step.choices:
            if chosen not in self.process.flow:
                yield Given(self._say("way", next=f'"{name_of(chosen)}"'), now, now)

    def _event(self, event: Node, on: str) -> str:
        name = self.names.of(event.id)
        if event.trigger is Trigger.ERROR:
            return self._say("failed", task=self.names.of(on), error=name)
        kind = "timer" if event.trigger is Trigger.TIMER else "event"
        if event.attached_to and self.process.node[on].kind in ACTIVITIES:
            return self._say(f"{kind}_during", event=name, task=self.names.of(on))
        return self._say("message" if event.trigger is Trigger.MESSAGE else kind, event=name)

    def _decisions(self, test: Test) -> dict[str, _Visits]:
        """The branches that a test takes, by the node that they leave."""
        process = self.process
        found: dict[str, _Visits] = {}
        for number, step in enumerate(test.script):
            for position, name in enumerate(step.flows):
                flow = process.flow[name]
                is_decided = is_choice(process, process.node[flow.source])
                if is_decided and not is_awaited_at_gateway(process, flow):
                    found.setdefault(flow.source, []).append((Moment(number, position), flow))
        return found

    def _read_for(self, flow: Flow) -> list[str]:
        """The variables of the guards that are evaluated when a branch is taken."""
        flows = in_evaluation_order(self.process.outgoing[flow.source])
        if self.process.node[flow.source].split is not Branching.OR and not flow.default:
            flows = flows[: flows.index(flow) + 1]
        conditions = [condition_of(self.process, each) for each in flows]
        names = {name for each in conditions if each is not None for name in variables_of(each)}
        return sorted(name for name in names if root(name) not in self._assigned)

    def _decision(self, node: Node, visits: _Visits) -> Given:
        """By the answers, if the model has words for them, and else by where they lead."""
        names, flows = self.names, [flow for _, flow in visits]
        offered = [names.answer(flow) for flow in self.process.outgoing[node.id]]
        answers = [names.answer(flow) for flow in flows]
        subject = names.given(node.id) or names.previous_name(node)
        if not all(answer and offered.count(answer) == 1 for answer in answers):
            places = [names.destination(flow) for flow in flows]
            places = [f'"{each}"' if each else self.language.names["end"] for each in places]
            key = "way_from" if subject else "way"
            text = self._say(key, task=subject, next=self._listed(node, places))
        else:
            key = "answer" if subject == as_question(subject) else "outcome"
            said = self._listed(node, [f'"{answer}"' for answer in answers])
            text = self._say(
                key if subject else "case", question=subject, task=subject, answer=said
            )
        return Given(text, visits[0][0], visits[-1][0])

    def _listed(self, node: Node, branches: list[str]) -> str:
        """An inclusive split takes its branches together, and any other one at each visit."""
        if node.split is not Branching.OR:
            return self.in_turn(branches)
        both = self.language.names["both"]
        return reduce(lambda a, b: both.format(first=a, second=b), dict.fromkeys(branches))


def _values(test: Test, variable: str, until: Moment) -> list[str]:
    """Those that a test gives a variable, up to the end of a step."""
    found = []
    for step in test.script[: until.step + 1]:
        for data in (step.data, *(entry.data for entry in step.then)):
            found += [literal(value) for name, value in flattened(data) if name == variable]
    return found


def _merged(givens: list[Given]) -> list[Given]:
    """What happens several times is stated once."""
    by_text: dict[str, Given] = {}
    for given in givens:
        earlier = by_text.get(given.text, given)
        by_text[given.text] = earlier._replace(last=max(earlier.last, given.last))
    return list(by_text.values())
