"""What `generate --budget` prints: what the budget has bought, and a chart of further hours."""

from ...core.model.effort import Spending
from ...exporters.narration.budget import priority_lines, rows, share, spent_text
from ..console import say

WIDTH = 30  # of a full bar, in characters
SHADES = "#=-"  # for high, medium and low


def print_spending(spending: Spending) -> None:
    say(f"The budget: {spent_text(spending)}", bold=True)
    for line in priority_lines(spending):
        say(f"  {line}")
    if bars := rows(spending):
        say("What further hours would add to these tests (# high, = medium, - low):")
    for label, paths, gain in bars:
        bar = ""
        for count, shade in enumerate(SHADES, 1):
            bar = bar.ljust(round(WIDTH * share(sum(paths[:count]), spending) / 100), shade)
        percentage = share(sum(paths), spending)
        say(f"  {label:>7} |{bar:{WIDTH}}| {percentage:3.0f}%  {gain}".rstrip())
