"""Raise the revisions of changed tests in a folder that has their files, but not their JSON.

Releases before 0.3 left such a folder when `json` was not among the formats. Its tests cannot be
kept, and a new one may get the id of an old one that had other steps.
"""

import re
from dataclasses import replace
from itertools import takewhile
from operator import eq
from pathlib import Path

from ...core.model.suite import Suite
from ...exporters.formats import FORMATS
from ...exporters.narrated_suite import NarratedSuite
from ...exporters.settings import Settings, Wording
from .files import content_of, encoded

_REFERENCE = re.compile(rb"\b(t[0-9a-f]{7})(?:\.(\d+))?\b")
# Line endings, tags, the number and type in a row of Xray, and a last column that 0.2 lacks.
_NOISE = re.compile(rb"(?m)\r|^  @.*|^\d+;(Manual)?|[,;]+([^\s,;]+\.t[0-9a-f]{7}[.\d]*)?\r?$")
# In that column, the id that junit or cucumber-jvm reports. The other runners have a feature file.
_REPORTED = re.compile(
    rb'(?m),(priopath\.\w+\.\w+|[^,"\n]*\(t[\da-f.]+\)|"([^"\n]|"")*\(t[\da-f.]+\)")\r?$'
)
# A scenario's title, which depends on the other tests, and its comments, which no runner reads.
_PROSE = re.compile(rb"(?m)^  \S.*(?=\(t[\da-f.]+\)\r?$)|^    #.*\n")
_TELLING = "gherkin", "testrail", "testrail-text", "xray"  # each has a test's text in one piece


def beyond_the_files(narrated: NarratedSuite, stem: Path, settings: Settings) -> tuple[Suite, int]:
    """The suite with those revisions, and how many of the tests in the files it lacks."""
    suite = narrated.suite
    for entry in map(FORMATS.__getitem__, _TELLING):
        content = content_of(Path(f"{stem}{entry.suffix}"))
        old = _NOISE.sub(b"", (_REPORTED if entry.is_csv else _PROSE).sub(b"", content))
        if used := {name.decode(): int(last or 1) for name, last in _REFERENCE.findall(old)}:
            break
    else:
        return suite, 0
    # The tests are compared in the wording of the old file, as another one changes none of them.
    was_brief = re.search(rb"(?m)^  @.* @brief\b", content)
    settings = replace(settings, wording=Wording.BRIEF if was_brief else Wording.SCRIPT)

    def lines_of(some: NarratedSuite) -> list[bytes]:
        text = encoded(entry.render([some], settings))
        return _NOISE.sub(b"", text if entry.is_csv else _PROSE.sub(b"", text)).splitlines()

    head, tests = lines_of(narrated.only(set())), []
    for test in suite.tests:
        if used.get(test.id, 0) >= test.revision:
            test = replace(test, revision=used[test.id])
            titled = replace(test, title=narrated.titles[test.id])
            alone = replace(suite, tests=(titled,))
            lines = lines_of(NarratedSuite(alone, narrated.language, whole=narrated))
            own = lines[len(list(takewhile(bool, map(eq, lines, head)))) :]
            test = replace(test, revision=test.revision + (b"\n".join(own).strip() not in old))
        tests.append(test)
    return replace(suite, tests=tuple(tests)), len(used.keys() - {test.id for test in tests})
