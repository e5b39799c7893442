"""A language: the fixed sentences of a scenario and the words around them, from a phrase file."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
from functools import cache, cached_property
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

BUILT_IN = ("en", "de")
FOLDER = Path(__file__).with_name("languages")
SECTIONS = ("steps", "manual", "headings", "names", "titles", "brief")
GHERKIN_KEYWORDS = ("feature", "rule", "scenario", "given", "when", "then", "and")
ANY_TEXT = "any_text"  # the one key under [brief] that is no line

Texts = Mapping[str, str]


class Sentence(StrEnum):
    """The whole vocabulary of a feature file. Each is a key under [steps]."""

    START = auto()
    WILL_ANSWER = auto()
    WILL_FAIL = auto()
    WILL_WAIT = auto()
    DOES = auto()
    DONE = auto()
    FAILS = auto()
    TIMER = auto()
    MESSAGE = auto()
    EVENT = auto()
    SYSTEM = auto()
    REACHES = auto()
    WAITING = auto()
    CANCELLED = auto()
    ENDS = auto()
    ENDS_WITH = auto()


class Pattern(NamedTuple):
    regex: str  # without anchors; Python, JavaScript and Java read it alike
    fields: tuple[str, ...]  # the placeholder of each group


@dataclass(frozen=True, eq=False)
class Language:
    """Each section of the phrase file maps a key to a text for `str.format`."""

    code: str  # Gherkin's
    steps: Texts
    manual: Texts  # also has every step, as a sentence that stands alone
    headings: Texts
    names: Texts
    titles: Texts
    brief: Texts
    untranslated: tuple[str, ...] = ()  # the keys that a team's file lacks, which stay English
    chosen_keywords: Texts = field(default_factory=dict)

    @cached_property
    def keywords(self) -> Texts:
        """Gherkin's. That of a step ends with its space, in the languages that have one."""
        usual = {}
        for key in GHERKIN_KEYWORDS:
            words = [word for word in dialects()[self.code][key] if word != "* "]
            usual[key] = words[-1 if key == "scenario" else 0]  # the first means "example"
        return usual | dict(self.chosen_keywords)

    def pattern(self, sentence: Sentence, group: str = "({body})") -> Pattern:
        """What matches a sentence, and no other. `group` may also hold the group's {name}."""
        template = self.steps[sentence]
        own = _regex(template, group)
        if sentence is Sentence.DOES:  # an actor has no quotes, so "the system" could be one
            plain = _regex(template)
            others = [self.steps[other] for other in Sentence if other is not sentence]
            alike = [other for other in others if re.fullmatch(plain, example(other))]
            own = "".join(f"(?!{_regex(other)}$)" for other in alike) + own
        return Pattern(own, placeholders(template))

    @cached_property
    def brief_pattern(self) -> str:
        """What matches the lines that only a brief scenario has. One definition serves them all."""
        lines = [_regex(text) for key, text in self.brief.items() if key != ANY_TEXT]
        return f"(?:{'|'.join(lines)})"

    def sentences_in(self, text: str) -> list[Sentence]:
        """The sentences whose step definitions would match a step."""
        return [each for each in Sentence if re.fullmatch(self.pattern(each).regex, text)]


def dialects() -> Mapping[str, Any]:
    from gherkin.dialect import DIALECTS

    return DIALECTS


def _regex(template: str, group: str = "{body}") -> str:
    regex = ""
    for text, name, _, _ in Formatter().parse(template):
        regex += re.sub(r"[\\.^$*+?()\[\]{}|/]", r"\\\g<0>", text)
        if name:
            regex += group.format(name=name, body='[^"]+' if name == "actor" else ".+")
    return regex


def placeholders(template: str) -> tuple[str, ...]:
    return tuple(name for _, name, _, _ in Formatter().parse(template) if name is not None)


def example(template: str) -> str:
    return template.format_map(dict.fromkeys(placeholders(template), "X"))


def capitalised(template: str) -> str:
    """Use it before the placeholders are filled, so that a user's text stays as it is."""
    return template[:1].upper() + template[1:]


def english() -> Language:
    return built_in("en")


@cache
def built_in(code: str) -> Language:
    document = tomllib.loads((FOLDER / f"{code}.toml").read_text("utf-8"))
    return from_sections(code, document)


def from_sections(
    code: str, sections: Mapping[str, Texts], missing: tuple[str, ...] = ()
) -> Language:
    alone = {key: capitalised(text) for key, text in sections["steps"].items()}
    own = {name: sections[name] for name in SECTIONS} | {"manual": {**alone, **sections["manual"]}}
    return Language(code, **own, untranslated=missing)
