"""Results as JUnit XML for trcli, TestRail's uploader.

trcli finds a result's case by `classname.name`. Here those spell the CSV's ids, for any runner.
"""

import re
from collections.abc import Iterator, Sequence

from lxml import etree

from ..core.model.process import label
from ..core.model.suite import Failure, Suite, Test, Verdict
from .automation import automation_id
from .narrated_suite import NarratedSuite
from .narration.results import remark_lines
from .narration.summary import failed_step
from .settings import NOTICE, Settings

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(suites: Sequence[NarratedSuite], settings: Settings) -> str:
    """A test that has not run is left out, as trcli would set a skipped one to Retest."""
    root = etree.Element("testsuites", name="priopath", generator="priopath")
    for suite in (each.suite for each in suites):
        section = etree.SubElement(root, "testsuite", name=_text(label(suite.process)))
        verdicts = suite.verdicts or {}
        for test in suite.tests:
            if verdicts.get(test.id) in (Verdict.PASSED, Verdict.FAILED):
                section.append(_case(suite, test, verdicts[test.id]))
    return f"<!-- {NOTICE} -->\n{etree.tostring(root, encoding='unicode', pretty_print=True)}"


def _case(suite: Suite, test: Test, verdict: Verdict) -> etree._Element:
    classname, _, name = automation_id(suite, test).partition(".")
    case = etree.Element("testcase", classname=classname, name=name)
    if remarks := _text("\n".join(remark_lines(suite, test))):
        properties = etree.SubElement(case, "properties")
        etree.SubElement(properties, "property", name="testrail_result_comment", value=remarks)
    if verdict is Verdict.FAILED:
        failure = suite.failures.get(test.id, Failure())
        element = etree.SubElement(case, "failure", message=_text(failed_step(failure)))
        element.text = _text(failure.message)
    return case


def _text(text: str) -> str:
    return _NOT_XML.sub("", text)


def notes(suites: Sequence[NarratedSuite], settings: Settings) -> Iterator[str]:
    if any(each.suite.verdicts is None for each in suites):
        yield "the file for trcli has no results yet. `priopath coverage --format trcli` has them."
