"""A test as a short specification: what sets it apart, one action, and what came of it.

The When is the action that leads to the test's last decision, as the end follows from that. Other
decisions are stated while there is room, and beyond that until no other test has them all.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ...core.model.process import NodeKind
from ...core.model.script import Action
from ...core.model.suite import Test
from .givens import ACTION, Given, Givens, Moment
from .language import Language, Sentence
from .lines import Keyword, Line, Story
from .names import Names

USUAL_LINES = 5  # a scenario is filled up to this, and longer only to differ from the others
USUAL_GIVENS = 2
START = Moment(0)


class BriefLine(NamedTuple):
    keyword: Keyword
    text: str
    step: int  # the position in the script of the step that it is about
    until: int = 0  # how many lines of the whole scenario have been played once it has passed
    is_teams: bool = False  # it is the last of those lines, and the team's definition runs it


Brief = Sequence[BriefLine]


def briefs(stories: Sequence[Story], names: Names, language: Language) -> dict[str, Brief]:
    """The lines of each test, by its id. No two tests have the same."""
    writer = _Writer(stories, names, language)
    found = {story.test.id: writer.lines(story) for story in stories}
    alike: dict[tuple[str, ...], list[Test]] = {}
    for story in stories:
        alike.setdefault(tuple(line.text for line in found[story.test.id]), []).append(story.test)
    for tests in alike.values():
        if len(tests) > 1:
            for test, text in zip(tests, writer.differences(tests), strict=True):
                found[test.id].insert(0, BriefLine(Keyword.GIVEN, text, 0))
    return dict(found)


def with_keywords(brief: Brief, language: Language) -> list[str]:
    """The lines as a feature file has them."""
    lines, before = [], None
    for line in brief:
        lines.append(
            language.keywords["and" if line.keyword is before else line.keyword] + line.text
        )
        before = line.keyword
    return lines


class _Writer:
    def __init__(self, stories: Sequence[Story], names: Names, language: Language) -> None:
        self.process, self.names, self.language = names.process, names, language
        self._givens = Givens(names, language)
        self._of_test = {story.test.id: self._givens.of(story.test) for story in stories}
        self._holders: dict[str, set[str]] = {}  # the tests of which each text is true
        for test, givens in self._of_test.items():
            for given in givens:
                self._holders.setdefault(given.text, set()).add(test)
        # Where an event may fire, it is a decision to do the task instead.
        self._hosts = {step.on for story in stories for step in story.test.script}

    def lines(self, story: Story) -> list[BriefLine]:
        test = story.test
        own = self._of_test[test.id]
        telling = [each for each in own if len(self._holders[each.text]) < len(self._of_test)]
        telling = telling or own[1:]  # all but the start
        moment = self._decisive(test, telling)
        texts = [text for given in self._chosen(telling, moment) for text in _texts(given, moment)]
        if moment.step and not texts:
            texts = [self._givens.start(test).text]
        lines = [BriefLine(Keyword.GIVEN, text, moment.step) for text in texts]
        lines.append(self._when(story, moment.step))
        lines += self._outcomes(story, moment, room=max(1, USUAL_LINES - len(lines) - 1))
        return self._playable(lines, len(story.lines))

    def _decisive(self, test: Test, telling: Sequence[Given]) -> Moment:
        """The last decision, else the last task that an event could have disturbed."""
        decided = [given.last for given in telling if given.last > START]
        hosts = [Moment(n) for n, step in enumerate(test.script) if step.element in self._hosts]
        return max(decided or hosts, default=Moment(len(test.script) - 1))

    def _chosen(self, telling: Sequence[Given], moment: Moment) -> list[Given]:
        """The start, what decides the When's outcome, what rules out others, then the rarest."""
        chosen = [
            given for given in telling if given.last.step == moment.step or given.last == START
        ]
        rivals = set(self._of_test).intersection(*(self._holders[each.text] for each in chosen))
        others = [given for given in reversed(telling) if given not in chosen]
        while others:
            best = min(
                others,
                key=lambda given: (
                    len(rivals & self._holders[given.text]),
                    len(self._holders[given.text]),
                ),
            )
            stated = sum(len(_texts(given, moment)) for given in chosen)
            if rivals <= self._holders[best.text] and stated >= USUAL_GIVENS:
                break
            others.remove(best)
            chosen.append(best)
            rivals &= self._holders[best.text]
        return [given for given in telling if given in chosen]

    def _when(self, story: Story, number: int) -> BriefLine:
        """A team's definition would miss its table, so such a step gets one of our sentences."""
        step, worded = story.test.script[number], story.steps[number]
        action, name = worded.actions[0], self.names.of(step.element)
        until = _lines_before(story, number) + len(worded.arranged) + 1
        if step.action is Action.START:
            text = self.language.brief["starts"].format(event=name)
        elif self._is_teams(action) and action.has_table:
            sentence = Sentence.DONE if step.action is Action.COMPLETE else Sentence.EVENT
            text = self.language.steps[sentence].format(task=name, event=name)
        else:
            return BriefLine(Keyword.WHEN, action.text, number, until, self._is_teams(action))
        return BriefLine(Keyword.WHEN, text, number, until)

    def _outcomes(self, story: Story, moment: Moment, room: int) -> list[BriefLine]:
        """The first things that follow from the last decision, and how the process ends."""
        step, last = story.test.script[moment.step], len(story.steps) - 1
        flows = [self.process.flow[name] for name in step.flows[max(moment.flow, 0) :]]
        flows = [flow for flow in flows if not flow.is_message]
        reached = {each for flow in flows for each in (flow.id, *self.names.waiting(flow.target))}
        own = list(self._outcomes_of(story, moment.step))
        following = [
            brief
            for line, brief in own
            if moment.flow == ACTION or line.element in reached or line.sentence is Sentence.WAITING
        ]
        ending = list(self._outcomes_of(story, last))
        ends = [brief for line, brief in ending if self._is_ending(line)] or [
            brief for _, brief in ending[-1:]
        ]
        first = {brief.text: brief for brief in reversed(following) if brief not in ends}
        shown = [brief for brief in following if first.get(brief.text) is brief][:room]
        return sorted([*shown, *ends[-2:]], key=lambda brief: brief.until)

    def _is_ending(self, line: Line) -> bool:
        node = self.process.node.get(line.element)
        is_worded_end = line.sentence is None and node is not None and node.kind is NodeKind.END
        return is_worded_end or line.sentence in (Sentence.ENDS, Sentence.ENDS_WITH)

    def _outcomes_of(self, story: Story, number: int) -> Iterator[tuple[Line, BriefLine]]:
        """A task that waits is done later in the test, so the process is said to go on to it."""
        worded = story.steps[number]
        until = _lines_before(story, number) + len(worded.arranged) + len(worded.actions)
        earlier = story.test.script[number - 1].waiting if number else ()
        for line in worded.outcomes:
            until += not line.is_implied
            text = line.text
            if line.sentence is Sentence.WAITING and number < len(story.steps) - 1:
                is_new = line.element not in earlier or line.element == worded.actions[0].element
                if not (is_new or worded.actions[0].sentence is Sentence.FAILS):
                    continue
                text = self.language.brief["goes_on"].format(task=self.names.of(line.element))
            elif line.is_implied and line.sentence is None:
                continue
            yield line, BriefLine(Keyword.THEN, text, number, until, self._is_teams(line))

    def _is_teams(self, line: Line) -> bool:
        return not (line.sentence or self.language.sentences_in(line.text))

    def _playable(self, lines: list[BriefLine], total: int) -> list[BriefLine]:
        """Only a line of ours can play those that are not shown, so it plays up to the team's."""
        found: list[BriefLine] = []
        continues = self.language.brief["continues"]

        def play_until(until: int) -> None:
            if not found[-1].is_teams:
                found[-1] = found[-1]._replace(until=until)
            elif found[-1].until < until:
                found.append(BriefLine(Keyword.THEN, continues, found[-1].step, until))

        for line in lines:
            if line.is_teams:
                play_until(line.until - 1)
            found.append(line)
        play_until(total)
        if found[-1].keyword is Keyword.WHEN:  # it stops in an endless loop, where nothing waits
            found.append(BriefLine(Keyword.THEN, continues, found[-1].step, total))
        return found

    def differences(self, tests: Sequence[Test]) -> list[str]:
        """For tests with the same decisions, a stretch of its way that only each one has."""
        ways, words = [self._way(test) for test in tests], self.language.brief
        texts, numbers = [], count(1)
        for at, way in enumerate(ways):
            if stretch := _own_stretch(way, ways[:at] + ways[at + 1 :]):
                texts.append(words["passes"].format(names=self._givens.in_turn(stretch)))
            else:
                texts.append(words["variant"].format(number=next(numbers)))
        return texts

    def _way(self, test: Test) -> list[str]:
        elements = []
        for step in test.script:
            elements += [step.element, *(entry.element for entry in step.then)]
        return [f'"{self.names.of(element)}"' for element in elements]


def _texts(given: Given, moment: Moment) -> list[str]:
    """An event is in the past if it came before the When. It may also come again with that."""
    if given.coming is None:
        return [given.text]
    past = [given.text] if given.first.step < moment.step else []
    return past + ([given.coming] if given.coming and given.last.step == moment.step else [])


def _lines_before(story: Story, number: int) -> int:
    return sum(len(step.lines) for step in story.steps[:number])


def _own_stretch(way: list[str], others: list[list[str]]) -> list[str]:
    """The shortest part of a way that none of the others has. Empty if there is none."""

    def stretches(names: list[str], length: int) -> list[tuple[str, ...]]:
        return [tuple(names[at : at + length]) for at in range(len(names) - length + 1)]

    for length in range(1, len(way) + 1):
        taken = set().union(*(stretches(other, length) for other in others))
        for stretch in stretches(way, length):
            if stretch not in taken:
                return list(stretch)
    return []
