"""Refuse a run whose wrong option would replace tests with none."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ...converters.json_model import read_suites
from ...core.errors import PriopathError
from ...core.keep.pairing import earlier_versions
from ...core.model.process import place_of
from ...core.model.suite import Suite
from ...exporters.json_suite import SIGNATURE
from .files import File, content_of
from .names import model_stem

_TEST_ID = re.compile(rb"\bt[0-9a-f]{7}\b")


def refuse_to_empty(suites: Sequence[Suite], files: Sequence[File]) -> None:
    """A suite without tests, as a wrong option makes it, never replaces one that has some."""
    for suite, file in _emptied(suites, files):
        if suite.uncovered:
            cause, cure = f"no path can be covered: {suite.uncovered[0].reason}", "Mend that"
        else:
            cause = f"no flow has priority {suite.criteria.ptl} or higher"
            cure = "Lower --ptl, pass --priorities"
        raise PriopathError(
            f"{place_of(suite.process)} gets no test, as {cause}. {file.path} would lose its "
            f"tests, so nothing was written. {cure}, or choose another --out."
        )


def _emptied(suites: Sequence[Suite], files: Sequence[File]) -> Iterator[tuple[Suite, File]]:
    """The files that would lose tests, each with a suite that has none."""
    empty = [suite for suite in suites if not suite.tests]
    if not empty:
        return
    for file in files:
        if file.signature == SIGNATURE:  # it holds every process of its run
            with suppress(PriopathError):
                stored = read_suites(file.path)
                now, then = ([each.process for each in some] for some in (suites, stored))
                for at, earlier in earlier_versions(now, then).items():
                    if stored[earlier].tests and not suites[at].tests:
                        yield suites[at], file
        elif not file.is_extract and _loses_tests(file):
            named = (suite for suite in empty if model_stem(suite.process.source) in file.path.name)
            yield next(named, empty[0]), file


def _loses_tests(file: File) -> bool:
    has_tests = _TEST_ID.search(file.content)
    return not has_tests and bool(_TEST_ID.search(content_of(file.path)))
