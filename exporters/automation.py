"""The ids by which trcli, TestRail's uploader, finds the case of a result.

It reads `classname.name` from JUnit XML, and each runner makes those up in its own way.
"""

import html
import re

from ..core.model.process import label
from ..core.model.suite import Automation, Suite, Test
from .csv_table import as_text
from .engines.junit import method_name
from .narrated_suite import NarratedSuite

MAX_LENGTH = 250  # of TestRail's field


def automation_id(suite: Suite, test: Test) -> str:
    """The runner's id for a test, or else one of our own, such as `refund.tb11fe1c.2`.

    Both have the revision, so that no result lands on a case with outdated steps. Ours has the
    process, as models in separate folders can give their tests the same id.
    """
    if suite.automation and test.id in suite.automation.ids:
        return suite.automation.ids[test.id]
    name = "_".join(re.findall(r"\w+", suite.process.id))[:200] or "process"
    return f"{name}.{test.reference}"


def as_reported(narrated: NarratedSuite, runner: str, place: str) -> Automation:
    """The ids in a runner's XML, but for those that cannot pass through TestRail."""
    feature, ids = label(narrated.suite.process), {}
    for test in narrated.suite.tests:
        reported = _reported(runner, place, feature, test, narrated.titles[test.id])
        if _survives_import(reported):
            ids[test.id] = reported
    return Automation(runner, place, ids)


def _reported(runner: str, place: str, feature: str, test: Test, title: str) -> str:
    scenario = f"{title} ({test.reference})"
    match runner:
        case "behave":
            return f"{place}.{feature}.{scenario}"
        case "pytest-bdd":  # as its make_python_name does
            words = re.sub(r"\W", "", scenario.replace(" ", "_"))
            return f"{place}.test_" + re.sub(r"^\d+_*", "", words).lower()
        case "junit":
            return f"{place}.{method_name(test, title)}"
        case "cucumber-jvm":
            return f"RunFeaturesTest.{feature} - {scenario}"
        case _:
            return f"{feature}.{scenario}"


def _survives_import(text: str) -> bool:
    """The CSV puts a quote before a formula, and trcli reads a case's id as HTML."""
    is_plain = text.isprintable() and not text.lower().startswith("<p>")
    return is_plain and len(text) <= MAX_LENGTH and as_text(text) == text == html.unescape(text)
