"""Read a team's own phrase file, and say what is wrong with it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...core.errors import PriopathError, nearest, toml_cure
from .language import (
    BUILT_IN,
    FOLDER,
    GHERKIN_KEYWORDS,
    SECTIONS,
    Language,
    Texts,
    built_in,
    dialects,
    english,
    example,
    from_sections,
    placeholders,
)


def language_named(name: str | Path) -> Language:
    """One of `BUILT_IN`, or the path of a team's phrase file."""
    if name in BUILT_IN:
        return built_in(name)
    try:
        text = Path(name).read_text("utf-8-sig")
        return _checked(tomllib.loads(text))
    except OSError as error:
        raise PriopathError(
            f"{name}: cannot be read ({error.strerror}). A language is {', '.join(BUILT_IN)}, "
            f"or a phrase file: translate a copy of {FOLDER / 'en.toml'}."
        ) from None
    except UnicodeDecodeError:
        raise PriopathError(f"{name}: is not UTF-8. Save the phrase file as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise PriopathError(
            f"{name}: is not a phrase file in TOML: {error}. {toml_cure(text)}"
        ) from None
    except _PhraseError as error:
        raise PriopathError(f"{name}: {error}") from None


class _PhraseError(Exception):
    """What is wrong in a phrase file, and the cure."""


def _checked(document: dict[str, Any]) -> Language:
    codes = {each.lower(): each for each in dialects()}
    code = codes.get(str(document.pop("language", "")).strip().lower())
    if code is None:
        raise _PhraseError(
            'must begin with the code of a language that Gherkin knows, as in language = "fr". '
            f"The codes are {', '.join(dialects())}."
        )
    keywords = _chosen_keywords(code, document.pop("keywords", {}))
    for name, section in document.items():
        if name not in SECTIONS or not isinstance(section, dict):
            raise _PhraseError(f'"{name}" is no section. They are {", ".join(SECTIONS)}.')
    language = _completed(code, document)
    for key, template in language.steps.items():
        if others := [each for each in language.sentences_in(example(template)) if each != key]:
            raise _PhraseError(
                f"[steps] {key} could be taken for {others[0]}. Word one of them differently."
            )
    for key, template in language.steps.items():
        if re.fullmatch(language.brief_pattern, example(template)):
            raise _PhraseError(
                f"[steps] {key} could be taken for a line of [brief]. Word one of them differently."
            )
    for key, template in language.brief.items():
        if others := language.sentences_in(example(template)):
            raise _PhraseError(
                f"[brief] {key} could be taken for {others[0]}. Word one of them differently."
            )
    return replace(language, chosen_keywords=keywords)


def _completed(code: str, document: Mapping[str, Any]) -> Language:
    """What a team's file lacks is taken from the English one, except for the steps."""
    sections: dict[str, Texts] = {}
    missing: list[str] = []
    for name in SECTIONS:
        usual: Texts = getattr(english(), name)
        own = {key: _text(name, key, text, usual) for key, text in document.get(name, {}).items()}
        lacking = [key for key in usual if key not in own]
        if name == "steps" and lacking:
            raise _PhraseError(f"[steps] lacks {', '.join(lacking)}. Give every step.")
        if name == "manual":
            lacking = [key for key in lacking if key not in english().steps]
        sections[name] = own | {key: usual[key] for key in lacking}
        missing += [f"{name}.{key}" for key in lacking]
    return from_sections(code, sections, tuple(missing))


def _chosen_keywords(code: str, section: object) -> Texts:
    if not isinstance(section, dict) or not set(section).issubset(GHERKIN_KEYWORDS):
        raise _PhraseError(f"[keywords] may hold {', '.join(GHERKIN_KEYWORDS)}.")
    chosen = {}
    for key, word in section.items():
        known = {each.strip(): each for each in dialects()[code][key]}
        if not isinstance(word, str) or word.strip() not in known:
            raise _PhraseError(f"[keywords] {key} must be one of {', '.join(known)}.")
        chosen[key] = known[word.strip()]
    return chosen


def _text(section: str, key: str, text: object, usual: Texts) -> str:
    place = f"[{section}] {key}"
    if key not in usual:
        raise _PhraseError(f"{place} is not known. {nearest(key, list(usual))}".strip())
    if not isinstance(text, str) or len(text.strip().splitlines()) != 1:
        raise _PhraseError(f"{place} must be one line of text.")
    wanted = sorted(f"{{{name}}}" for name in placeholders(usual[key]))
    plain = re.sub(r"\{\w+\}", "", text)
    if sorted(re.findall(r"\{\w+\}", text)) != wanted or "{" in plain or "}" in plain:
        listed = f"{' and '.join(wanted)} once, and no other" if wanted else "no"
        raise _PhraseError(f"{place} must hold {listed} braces.")
    return text.strip()
