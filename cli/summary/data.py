"""What `generate` prints about the data of some suites."""

from collections.abc import Iterator, Sequence

from ...core.model.data import flattened
from ...core.model.naming import listed
from ...core.model.suite import Suite
from ...exporters.narration.summary import counted

MAX_NAMES = 8


def data_summary(suites: Sequence[Suite]) -> Iterator[str]:
    total = sum(suite.mutants.total for suite in suites)
    surviving = sum(len(suite.mutants.surviving) for suite in suites)
    if total:
        line = f"{total - surviving:,} of {counted(total, 'mutant')} of the guards killed"
        if surviving and suites[0].criteria.conditions:
            line += "; no test can kill the rest, which the report and the JSON list"
        elif surviving:
            line += "; the report and the JSON list the rest, and --conditions adds visits for them"
        yield line
    if names := sorted({name for suite in suites for name in _changing(suite)}):
        yield (
            f"These variables change within a test: {listed(names, MAX_NAMES)}. "
            "If one cannot, list it as `fixed` in --rules."
        )


def _changing(suite: Suite) -> set[str]:
    names: set[str] = set()
    for test in suite.tests:
        first: dict[str, object] = {}
        for step in test.script:
            if not (step.data or step.then):
                continue
            for data in filter(None, [step.data, *[entry.data for entry in step.then]]):
                names.update(
                    n for n, value in flattened(data) if first.setdefault(n, value) != value
                )
    return names
