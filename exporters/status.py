"""The status page as Markdown, to paste into a mail."""

from collections.abc import Sequence

from .markdown import escaped
from .narrated_suite import NarratedSuite
from .report.status import Section, status_of
from .settings import NOTICE, Settings

_NOT_RUN = Section("Results", ["There are none yet. Give them to priopath coverage."])


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    blocks = [f"<!-- {NOTICE} -->", "# Test status"]
    for heading, lines in status_of(suites) or [_NOT_RUN]:
        blocks += [f"## {heading}", "\n".join(f"- {escaped(line)}" for line in lines)]
    return "\n\n".join(blocks) + "\n"
