"""What a budget has bought, and what more would, in words."""

from collections.abc import Iterator
from typing import NamedTuple

from ...core.metrics import percent
from ...core.model.effort import Budget, Coverage, Spending
from ...core.model.process import Priority

MAX_ROWS = 8  # of further hours, before they are taken together


class Row(NamedTuple):
    """One bar of the chart of further hours."""

    label: str
    paths: tuple[int, ...]  # covered by then, by priority
    gain: str  # in words, against the row before


def time_text(seconds: float) -> str:
    """Such as "45 min" or "2 h 5 min"."""
    hours, minutes = divmod(round(seconds / 60, 1), 60)
    parts = [f"{hours:,.0f} h" if hours else "", f"{minutes:g} min" if minutes or not hours else ""]
    return " ".join(filter(None, parts))


def effort_text(effort: int, budget: Budget) -> str:
    if budget.is_time:
        return time_text(effort)
    return f"{effort:,} action{'' if effort == 1 else 's'}"


def proof_text(spending: Spending) -> str:
    """Whether the choice is the best, and else how far off it may be."""
    chosen, bound = spending.chosen, spending.bound
    for priority, has, most in zip(Priority, chosen.paths, bound.paths, strict=True):
        if most > has:
            return f"not proven best (at most {most - has:,} more {priority} paths)"
    if bound.effort < chosen.effort:
        least = effort_text(bound.effort, spending.budget)
        return f"no choice covers more, and none as much in under {least}"
    return "proven best for the budget"


def spent_text(spending: Spending) -> str:
    budget = spending.budget
    spent = time_text(spending.chosen.effort) if budget.is_time else f"{spending.chosen.effort:,}"
    return f"{spent} of {effort_text(budget.limit, budget)}"


def priority_lines(spending: Spending) -> Iterator[str]:
    """For each priority: what is covered, and the budget that would cover it and those above."""
    figures = zip(Priority, spending.chosen.paths, spending.coverable, spending.needed, strict=True)
    for priority, has, coverable, needed in figures:
        line = f"{priority}: {has:,} of {coverable:,} paths"
        if has < coverable:
            yield f"{line}; a budget of {effort_text(needed, spending.budget)} covers them all"
        elif coverable:
            yield line


def rows(spending: Spending) -> list[Row]:
    """The budget itself, and then each further hour. Many are shown several at a time."""
    further = spending.further
    hours = [*range(1, min(len(further), MAX_ROWS // 2) + 1)]
    if rest := len(further) - len(hours):
        stride = -(-rest // (MAX_ROWS // 2))
        hours += [*range(hours[-1] + stride, len(further), stride), len(further)]
    before, found = spending.chosen, [Row("budget", spending.chosen.paths, "")]
    for hour in hours:
        found.append(Row(f"+{hour} h", further[hour - 1].paths, _gain(before, further[hour - 1])))
        before = further[hour - 1]
    return found if further else []


def _gain(before: Coverage, after: Coverage) -> str:
    gains = zip(Priority, before.paths, after.paths, strict=True)
    words = [f"+{new - old:,} {priority}" for priority, old, new in gains if new > old]
    return ", ".join(words) or "no further test fits"


def share(paths: int, spending: Spending) -> float:
    """As a percentage of all that tests could cover."""
    return percent(paths, sum(spending.coverable))
