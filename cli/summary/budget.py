"""What `generate --budget` prints: what the budget has bought, and a chart of further hours."""

from collections.abc import Sequence

from ...core.model.effort import Spending
from ...core.model.suite import Suite
from ...exporters.narration.budget import priority_lines, rows, share, spent_text
from ...exporters.narration.summary import counted
from ..console import say

WIDTH = 30  # of a full bar, in characters
SHADES = "#=-"  # for high, medium and low


def print_spending(spending: Spending, suites: Sequence[Suite]) -> None:
    say(f"The budget: {spent_text(spending)}", bold=True)
    for line in priority_lines(spending):
        say(f"  {line}")
    left_out = sum(lost.is_over_budget for suite in suites for lost in suite.uncovered)
    if (beyond := left_out - sum(spending.coverable) + sum(spending.chosen.paths)) > 0:
        say(f"  No kept test covers {counted(beyond, 'more path')}. Leave out --keep to get those.")
    if bars := rows(spending):
        say("What further hours would add to these tests (# high, = medium, - low):")
    for label, paths, gain in bars:
        bar = ""
        for count, shade in enumerate(SHADES, 1):
            bar = bar.ljust(round(WIDTH * share(sum(paths[:count]), spending) / 100), shade)
        percentage = share(sum(paths), spending)
        say(f"  {label:>7} |{bar:{WIDTH}}| {percentage:3.0f}%  {gain}".rstrip())
