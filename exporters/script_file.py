"""NAME.scripts, from which the step definitions learn what else must not happen in a scenario.

It is JSON. `happened` and `waiting` list the names that are checked, and `scripts` has, by each
test's reference, an entry for each line of its scenario that is one of the fixed sentences. An
entry's `line` is a fingerprint, by which the definitions see whether the scenario is still as it
was generated. The last line of an action also has the fields of an `Expectation`.
"""

import json
import re
from collections.abc import Callable, Iterator
from functools import cache
from hashlib import sha256

from .expectations import Expectations
from .gherkin import table_rows
from .narrated_suite import NarratedSuite
from .narration.language import Language, Sentence
from .narration.lines import Keyword, Line, NarratedStep, Story
from .settings import NOTICE

SUFFIX = ".scripts"
_Reader = Callable[[str], list[str]]


def render(narrated: NarratedSuite) -> str:
    """Each script is on a line of its own, so that a diff shows which tests have changed."""
    expectations, read = Expectations(narrated.names), _reader(narrated.language)
    scripts = [
        f"  {_json(story.test.reference)}: {_json(list(_entries(story, expectations, read)))}"
        for story in narrated.stories
    ]
    lines = [
        f'{{"notice": {_json(NOTICE)},',
        f' "happened": {_json(expectations.checked_in_happened)},',
        f' "waiting": {_json(expectations.checked_in_waiting)},',
        ' "scripts": {',
        ",\n".join(scripts),
        "}}",
    ]
    return "\n".join(lines) + "\n"


def arguments(fields: tuple[str, ...]) -> list[str]:
    """The fields of a sentence that a check needs, in one order for all languages."""
    return sorted((field for field in fields if field != "actor"), reverse=True)


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _reader(language: Language) -> _Reader:
    """Reads a line as a runner does: its sentence and its arguments, or nothing."""
    patterns = {each: language.pattern(each, "(?P<{name}>{body})") for each in Sentence}

    @cache
    def read(text: str) -> list[str]:
        for sentence, (regex, fields) in patterns.items():
            if match := re.fullmatch(regex, text):
                return [sentence, *(match[field] for field in arguments(fields))]
        return []

    return read


def _entries(
    story: Story, expectations: Expectations, read: _Reader
) -> Iterator[dict[str, object]]:
    """An action that no fixed sentence follows is checked together with the next one."""
    unchecked = 0  # the first step that no entry has covered
    for number, step in enumerate(story.steps):
        last = _checking_line(step, read)
        for position, line in enumerate(step.lines):
            if not (words := read(line.text)):
                continue
            entry: dict[str, object] = {"line": _fingerprint(words, line)}
            if position == last:
                entry |= expectations.after(story.test, range(unchecked, number + 1))._asdict()
                unchecked = number + 1
            yield entry


def _checking_line(step: NarratedStep, read: _Reader) -> int | None:
    """The last fixed sentence of a step, unless the team's own code still has to act after it."""
    for position, line in reversed(list(enumerate(step.lines))):
        if read(line.text):
            return position
        if line.keyword is not Keyword.THEN:
            break
    return None


def _fingerprint(words: list[str], line: Line) -> str:
    """Runners differ on white space and backslashes in a table, so those do not count."""
    cells = [cell for row in table_rows(line) for cell in row]
    text = re.sub(r"[\\ \t\r\n]", "", "|".join([*words, *cells]))
    return sha256(text.encode(errors="replace")).hexdigest()[:8]
