"""The required paths that are not known to work, in groups by the reason."""

from collections.abc import Sequence
from typing import NamedTuple

from ...core.model.suite import Requirement, Suite, Verdict
from ...core.results import failed_paths, path_verdicts
from ..narration.phrases import path_text


class GapKind(NamedTuple):
    name: str
    meaning: str
    is_open: bool = True  # somebody has to look into it

    @property
    def style(self) -> str:
        return self.name.replace(" ", "-")


FAILED = GapKind("failed", "A test of each of these failed, and none passed.")
NOT_RUN = GapKind("not run", "These are in a test, but the results do not show that it ran.")
MISSED = GapKind(
    "missed", "These should be tested, but are in no test. The reason says what stands in the way."
)
LEFT_OUT = GapKind("left out", "The budget has no room for these.", is_open=False)
IMPOSSIBLE = GapKind(
    "impossible",
    "The model's own guards or timers rule these out, so no test can take them and none is "
    "missing. If one should be possible, the model is wrong.",
    is_open=False,
)


class Gap(NamedTuple):
    requirement: Requirement
    text: str
    reason: str
    tests: Sequence[str]  # the ids of those that failed on it


class GapGroup(NamedTuple):
    kind: GapKind
    gaps: list[Gap]


def gaps_of(suite: Suite) -> list[GapGroup]:
    """The most pressing come first. No group is empty."""
    kinds = FAILED, NOT_RUN, MISSED, LEFT_OUT, IMPOSSIBLE
    gaps: dict[GapKind, list[Gap]] = {kind: [] for kind in kinds}

    def add(kind: GapKind, path: Requirement, reason: str = "", tests: Sequence[str] = ()) -> None:
        gaps[kind].append(Gap(path, path_text(suite.process, path.edges, path.node), reason, tests))

    if suite.verdicts is not None:
        failed_in: dict[int, list[str]] = {}
        for test_id, numbers in failed_paths(suite).items():
            for number in numbers:
                failed_in.setdefault(number, []).append(test_id)
        for number, verdict in sorted(path_verdicts(suite).items()):
            if verdict is not Verdict.PASSED:
                kind = FAILED if verdict is Verdict.FAILED else NOT_RUN
                add(kind, suite.requirements[number], tests=failed_in.get(number, ()))
    for lost in suite.uncovered:
        kind = IMPOSSIBLE if lost.impossible else LEFT_OUT if lost.is_over_budget else MISSED
        add(kind, lost.requirement, lost.reason)
    return [GapGroup(kind, found) for kind, found in gaps.items() if found]
