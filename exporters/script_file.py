"""NAME.scripts, from which the step definitions learn what else must not happen in a scenario.

It is JSON. `happened` and `waiting` list the names that are checked, and `scripts` has, by each
test's reference, an entry for each line of its scenario. An entry's `line` is a fingerprint, by
which the definitions see whether the scenario is still as it was generated. The last line of an
action also has the fields of an `Expectation`.

For brief scenarios, an entry also holds the line itself, so that it can be played. `briefs` then
has each scenario's `lines`, and in `plays` the range of entries for each that is not the team's.
"""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from hashlib import sha256

from .expectations import Expectations
from .gherkin import table_rows
from .narrated_suite import NarratedSuite
from .narration.brief import Brief, with_keywords
from .narration.language import Language, Sentence
from .narration.lines import Line, Story
from .settings import NOTICE, Wording

SUFFIX = ".scripts"
_Reader = Callable[[str], list[str]]


def render(narrated: NarratedSuite, wording: Wording = Wording.SCRIPT) -> str:
    """Each script is on a line of its own, so that a diff shows which tests have changed."""
    expectations, read = Expectations(narrated.names), _reader(narrated.language)
    is_brief = wording is Wording.BRIEF
    scripts = {
        story.test.reference: list(_entries(story, expectations, read, is_brief))
        for story in narrated.stories
    }
    lines = [
        f'{{"notice": {_json(NOTICE)},',
        f' "happened": {_json(expectations.checked_in_happened)},',
        f' "waiting": {_json(expectations.checked_in_waiting)},',
    ]
    if is_brief:
        briefs = {
            test.reference: _brief(narrated.briefs[test.id], narrated.language)
            for test in narrated.suite.tests
        }
        lines += [' "briefs": {', _members(briefs), " },"]
    return "\n".join([*lines, ' "scripts": {', _members(scripts), "}}"]) + "\n"


def _members(by_reference: Mapping[str, object]) -> str:
    return ",\n".join(f"  {_json(key)}: {_json(value)}" for key, value in by_reference.items())


def _brief(brief: Brief, language: Language) -> Mapping[str, object]:
    plays, played = [], 0
    for line in brief:
        if not line.is_teams:
            plays.append((played, line.until))
        played = line.until
    return {"lines": with_keywords(brief, language), "plays": plays}


def arguments(fields: tuple[str, ...]) -> list[str]:
    """The fields of a sentence that a check needs, in one order for all languages."""
    return sorted((field for field in fields if field != "actor"), reverse=True)


def own_words(text: str) -> list[str]:
    """How a line in the team's words is known. Runners differ on the colon before a table."""
    return ["worded", text.rstrip(":")]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _reader(language: Language) -> _Reader:
    """Reads a line as a runner does: its sentence and its arguments, or the team's own words."""
    patterns = {each: language.pattern(each, "(?P<{name}>{body})") for each in Sentence}

    @cache
    def read(text: str) -> list[str]:
        for sentence, (regex, fields) in patterns.items():
            if match := re.fullmatch(regex, text):
                return [sentence, *(match[field] for field in arguments(fields))]
        return own_words(text)

    return read


def _entries(
    story: Story, expectations: Expectations, read: _Reader, is_played: bool
) -> Iterator[Mapping[str, object]]:
    for number, step in enumerate(story.steps):
        entries: list[dict[str, object]] = []
        for line in step.lines:
            words = read(line.text)
            entries.append({"line": _fingerprint(words, line)})
            if is_played:
                entries[-1] |= {"step": number + 1, "keyword": line.keyword, "text": line.text}
                entries[-1] |= {"words": words, "rows": table_rows(line)}
        entries[-1] |= expectations.after(story.test, number)._asdict()
        yield from entries


def _fingerprint(words: list[str], line: Line) -> str:
    """Runners differ on white space and backslashes in a table, so those do not count."""
    cells = [cell for row in table_rows(line) for cell in row]
    text = re.sub(r"[\\ \t\r\n]", "", "|".join([*words, *cells]))
    return sha256(text.encode(errors="replace")).hexdigest()[:8]
