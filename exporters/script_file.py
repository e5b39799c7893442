"""NAME.scripts, from which the step definitions learn what else must not happen in a scenario.

It is JSON. `happened` and `waiting` list the names that are checked, and `scripts` has, by each
test's reference, an entry for each line of its scenario. An entry's `line` is a fingerprint, by
which the definitions see whether the scenario is still as it was generated. The last line of an
action also has the fields of an `Expectation`.
"""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from hashlib import sha256

from .expectations import Expectations
from .gherkin import table_rows
from .narrated_suite import NarratedSuite
from .narration.language import Language, Sentence
from .narration.lines import Line, Story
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
    story: Story, expectations: Expectations, read: _Reader
) -> Iterator[Mapping[str, object]]:
    for number, step in enumerate(story.steps):
        *others, last = [{"line": _fingerprint(read(line.text), line)} for line in step.lines]
        yield from others
        yield last | expectations.after(story.test, number)._asdict()


def _fingerprint(words: list[str], line: Line) -> str:
    """Runners differ on white space and backslashes in a table, so those do not count."""
    cells = [cell for row in table_rows(line) for cell in row]
    text = re.sub(r"[\\ \t\r\n]", "", "|".join([*words, *cells]))
    return sha256(text.encode(errors="replace")).hexdigest()[:8]
