"""Refuse a run whose wrong option would replace tests with none."""

import re
from collections.abc import Sequence

from ...core.errors import PriopathError
from ...core.model.process import place_of
from ...core.model.suite import Suite
from ...core.planning.requirements import why_nothing_is_required
from ...exporters.json_suite import SIGNATURE
from .files import File, content_of

_TEST_ID = re.compile(rb"\bt[0-9a-f]{7}\b")


def refuse_to_empty(suites: Sequence[Suite], files: Sequence[File]) -> None:
    """A run without any test, as a wrong option makes it, never replaces one that has some."""
    if not suites or any(suite.tests for suite in suites):
        return
    for file in filter(_loses_tests, files):
        suite = suites[0]
        if suite.uncovered:
            cause, cure = f"no path can be covered: {suite.uncovered[0].reason}", "Mend that"
        else:
            cause, cure = why_nothing_is_required(suite.criteria)
            cure += ", mark a flow"
        raise PriopathError(
            f"{place_of(suite.process)} gets no test, as {cause}. {file.path} would lose its "
            f"tests, so nothing was written. {cure}, or choose another --out."
        )


def _loses_tests(file: File) -> bool:
    if file.signature == SIGNATURE:  # it also names the tests that are gone
        return bool(file.why_copy)
    has_tests = file.is_extract or _TEST_ID.search(file.content)
    return not has_tests and bool(_TEST_ID.search(content_of(file.path)))
