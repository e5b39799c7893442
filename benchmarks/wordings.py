"""How long the scenarios of real models are in each wording, and whether they can be told apart."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from gherkin.parser import Parser
from page import Rows
from priopath import converters, core, exporters

HEADER = [
    "wording",
    "scenarios",
    "median lines",
    "within 7",
    "longest",
    "one `When`",
    "filler values",
    "alike",
]
_FILLER = re.compile(r'"example')  # how a text begins that was made up for an engine


def table(models: Path) -> Rows:
    suites = list(_suites(models))
    if not any(suite.tests for suite in suites):
        raise SystemExit(f"error: {models}: holds no model. Name other --models.")
    return [HEADER, *(_row(suites, wording) for wording in ("script", "brief"))]


def _suites(models: Path) -> Iterator[core.Suite]:
    for path in sorted(filter(Path.is_file, models.rglob("*"))):
        try:
            yield from [core.generate(process, ptl="low") for process in converters.read(path)]
        except core.PriopathError:  # not a model
            continue


def _row(suites: list[core.Suite], wording: str) -> list[object]:
    """It reads the feature files with Gherkin's own parser. A table's rows are not lines."""
    lengths, with_one_when, fillers, alike = [], 0, 0, 0
    for suite in suites:
        feature = Parser().parse(str(exporters.render(suite, "gherkin", wording)))["feature"]
        scenarios: list[Any] = [child["scenario"]["steps"] for child in feature["children"]]
        texts = Counter(tuple(map(_text, steps)) for steps in scenarios)
        alike += sum(count for count in texts.values() if count > 1)
        fillers += sum(len(_FILLER.findall(" ".join(text))) for text in texts.elements())
        lengths += map(len, scenarios)
        with_one_when += sum(_actions(steps) == 1 for steps in scenarios)
    return [
        wording,
        f"{len(lengths):,}",
        f"{median(lengths):g}",
        f"{sum(length <= 7 for length in lengths) / len(lengths):.1%}",
        max(lengths),
        f"{with_one_when / len(lengths):.1%}",
        f"{fillers:,}",
        alike,
    ]


def _text(step: Any) -> str:
    rows = step.get("dataTable", {}).get("rows", [])
    return " ".join([step["text"], *(cell["value"] for row in rows for cell in row["cells"])])


def _actions(steps: list[Any]) -> int:
    """How many lines are a When, or an And that continues one."""
    count, kind = 0, ""
    for step in steps:
        kind = kind if step["keywordType"] == "Conjunction" else step["keywordType"]
        count += kind == "Action"
    return count
