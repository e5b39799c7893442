"""A test in words. Every exporter writes these same lines."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from msgspec import Struct

from ...core.model.script import Datum
from ...core.model.suite import Test
from .language import Sentence


class Keyword(StrEnum):
    GIVEN = "given"
    WHEN = "when"
    THEN = "then"


_GIVEN = (Sentence.START, Sentence.WILL_ANSWER, Sentence.WILL_FAIL, Sentence.WILL_WAIT)
_WHEN = (
    Sentence.DOES,
    Sentence.DONE,
    Sentence.FAILS,
    Sentence.TIMER,
    Sentence.MESSAGE,
    Sentence.EVENT,
)
KEYWORDS = (
    dict.fromkeys(Sentence, Keyword.THEN)
    | dict.fromkeys(_GIVEN, Keyword.GIVEN)
    | dict.fromkeys(_WHEN, Keyword.WHEN)
)


class Choice(NamedTuple):
    question: str  # ends with a question mark, which tells it from a variable
    answer: str


class Line(Struct, frozen=True):
    keyword: Keyword
    text: str  # as it follows its keyword
    alone: str  # as it stands in a manual test
    element: str  # the node or flow that it is about
    sentence: Sentence | None = None  # None where it is not from the fixed vocabulary
    data: Mapping[str, Datum] = {}
    choices: tuple[Choice, ...] = ()
    is_implied: bool = False  # by the next action, so a feature file leaves it out
    given: tuple[str, ...] = ()  # the data, as a manual tester reads it
    decisions: tuple[Choice, ...] = ()  # and the choices

    @property
    def has_table(self) -> bool:
        return bool(self.data or self.choices)

    @property
    def step_text(self) -> str:
        """A step with a table needs a text of its own, as Cucumber counts a step's arguments."""
        return f"{self.text}:" if self.has_table else self.text

    @property
    def inputs(self) -> list[str]:
        """The data and the choices, as a manual tester reads them."""
        return [*self.given, *[" ".join(choice) for choice in self.decisions]]


class Result(NamedTuple):
    """What the model says among a step's outcomes, such as that data is written.

    No driver checks it, so in a feature file it is a comment.
    """

    position: int  # how many of the outcomes come before it
    text: str
    element: str


@dataclass(frozen=True, eq=False)
class NarratedStep:
    """What to arrange first, what to do, and what can then be seen.

    Tests share the steps that they have in common, so an exporter may cache its text for one.
    """

    arranged: Sequence[Line]
    actions: Sequence[Line]  # one, and any that the modeller worded for what it leads through
    outcomes: Sequence[Line]
    notes: Sequence[str] = ()  # how to do it, such as that it repeats
    needs: Sequence[str] = ()  # what the tester must bring about, as no data of ours does
    remarks: Sequence[str] = ()  # how the process or a part of it ends, such as by an error
    explanations: Sequence[str] = ()  # the model's notes on the action and what follows
    ready: Sequence[str] = ()  # the model's preconditions, and the data that is read
    results: Sequence[Result] = ()

    @cached_property
    def lines(self) -> list[Line]:
        """As a feature file has it."""
        shown = [line for line in self.outcomes if not line.is_implied]
        return [*self.arranged, *self.actions, *shown]

    def with_keywords(self, before: Keyword | None) -> Iterator[tuple[str, Line]]:
        """Each line with its keyword, or with "and" if the line before it has the same."""
        for line in self.lines:
            yield "and" if line.keyword is before else line.keyword, line
            before = line.keyword

    def with_results(self, before: Keyword | None) -> Iterator[tuple[str, Line] | Result]:
        """The same, with each result in its place."""
        shown = self.with_keywords(before)
        yield from islice(shown, len(self.arranged) + len(self.actions))
        for each in self._in_order:
            if isinstance(each, Result):
                yield each
            elif not each.is_implied:
                yield next(shown)

    @property
    def _in_order(self) -> list[Line | Result]:
        merged: list[Line | Result] = list(self.outcomes)
        for result in reversed(self.results):
            merged.insert(result.position, result)
        return merged

    @cached_property
    def prepared(self) -> list[str]:
        """What must be ready before the test: what automatic tasks do, the data, and the needs."""
        texts = list(self.ready)
        for line in self.arranged:
            if line.given:
                texts.append(f"{line.alone}: {', '.join(line.given)}")
            elif line.sentence is not Sentence.WILL_ANSWER or self._answers(line.element):
                texts.append(line.alone)
        if given := self.actions[0].given:
            texts.append(", ".join(given))
        return [*texts, *self.needs]

    def _answers(self, task: str) -> bool:
        """Whether it matters what any run of an automatic task does in this step."""
        runs = [line for line in self.arranged if line.element == task]
        return any(line.given or line.sentence is not Sentence.WILL_ANSWER for line in runs)

    @property
    def inputs(self) -> list[str]:
        return self.actions[0].inputs

    @property
    def instruction(self) -> str:
        return "\n".join([*[line.alone for line in self.actions], *self.notes, *self.explanations])

    @property
    def expected(self) -> str:
        texts = [each.text if isinstance(each, Result) else each.alone for each in self._in_order]
        return "\n".join([*texts, *self.remarks])


class Story(NamedTuple):
    test: Test
    title: str
    steps: Sequence[NarratedStep]

    @property
    def lines(self) -> list[Line]:
        return [line for step in self.steps for line in step.lines]

    def in_turn(self) -> Iterator[tuple[NarratedStep, Keyword | None]]:
        """Each step, with the keyword of the line before it."""
        before = None
        for step in self.steps:
            yield step, before
            before = step.lines[-1].keyword
