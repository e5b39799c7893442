"""A suite with its words and its picture, which all formats share."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..core.model.suite import Suite
from ..core.model.traces import traces_of
from ..core.results import RunSummary, Scenario, WordedStep, summarise
from .diagram.drawing import Drawing, draw
from .narration.annotations import description
from .narration.brief import Brief, briefs, with_keywords
from .narration.language import Language, english
from .narration.lines import Story
from .narration.manual import ManualWriter
from .narration.names import Names
from .narration.scenario import ScenarioWriter
from .narration.titles import titles
from .settings import Wording


@dataclass(frozen=True, eq=False)
class NarratedSuite:
    """What every exporter is given. Each part is worked out when a format first asks for it."""

    suite: Suite
    language: Language = field(default_factory=english)
    run: RunSummary | None = None  # with results, of all the suites that were judged with this one
    whole: "NarratedSuite | None" = None  # if this has only some of its tests

    @cached_property
    def names(self) -> Names:
        return Names(self.suite, self.language)

    @cached_property
    def titles(self) -> dict[str, str]:
        """The title of each test, by its id."""
        found = titles(self.suite, self.names, self.language)
        return {test.id: title for test, title in zip(self.suite.tests, found, strict=True)}

    @cached_property
    def traces(self) -> dict[str, tuple[str, ...]]:
        """The keys of the requirements that each test traces to, by its id."""
        return traces_of(self.suite.process, self.suite.tests)

    def requirements_line(self, story: Story) -> list[str]:
        """Such as "Requirements: REQ-1, REQ-7", if a test has any."""
        keys = ", ".join(self.traces[story.test.id])
        return [f"{self.language.headings['requirements']}: {keys}"] if keys else []

    @cached_property
    def stories(self) -> list[Story]:
        """Each test in words, with one step for each step of its script."""
        writer = ScenarioWriter(self.names, self.language)
        manual = ManualWriter(self.names, self.language)
        return [
            Story(test, self.titles[test.id], manual.steps(test, writer.steps(test)))
            for test in self.suite.tests
        ]

    @cached_property
    def briefs(self) -> dict[str, Brief]:
        """By a test's id. They tell it from the others, so a part has those of the whole suite."""
        return self.whole.briefs if self.whole else briefs(self.stories, self.names, self.language)

    @cached_property
    def description(self) -> list[str]:
        """What the model says of the process as a whole. It stands once, above the tests."""
        return description(self.suite.process, self.language)

    def description_with(self, story: Story) -> list[str]:
        """A table has no place above its tests, so the first of them carries the description."""
        return self.description if story is self.stories[0] else []

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        """By a test's id, the lines with which its results are compared."""
        worded = self._brief if self.suite.wording == Wording.BRIEF else self._scenario
        return {story.test.id: worded(story) for story in self.stories}

    def _brief(self, story: Story) -> Scenario:
        brief = self.briefs[story.test.id]
        lines: list[list[str]] = [[] for _ in story.steps]
        for line, text in zip(brief, with_keywords(brief, self.language), strict=True):
            lines[line.step].append(text)
        return [
            WordedStep(step.actions[0].alone, own)
            for step, own in zip(story.steps, lines, strict=True)
        ]

    def _scenario(self, story: Story) -> Scenario:
        words, actions = self.language.keywords, []
        for step, before in story.in_turn():
            lines = [words[word] + line.step_text for word, line in step.with_keywords(before)]
            actions.append(WordedStep(step.actions[0].alone, lines))
        return actions

    @cached_property
    def drawing(self) -> Drawing:
        return draw(self.suite)

    def only(self, ids: set[str]) -> "NarratedSuite":
        """Some of the tests, with the titles that they have in the whole suite."""
        tests = [replace(t, title=self.titles[t.id]) for t in self.suite.tests if t.id in ids]
        return NarratedSuite(replace(self.suite, tests=tuple(tests)), self.language)


def summary_of(suites: Sequence[NarratedSuite]) -> RunSummary:
    """Of the run to which some suites with results belong."""
    return suites[0].run or summarise([each.suite for each in suites])
