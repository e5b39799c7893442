"""Choose the walks of all processes of a run within one budget."""

from collections.abc import Mapping
from functools import cache
from math import gcd
from typing import NamedTuple

from .choose import Walks, solved
from .keep.selection import Selection, select
from .model.behaviour import steps_for
from .model.effort import Budget, ByPriority, Coverage, Spending
from .model.process import RANK, Priority
from .model.script import HopKind
from .model.suite import Suite, Uncovered
from .planning.plan import Plan
from .semantics.reachability import Arc, Walk
from .semantics.token_game.marking import NEW
from .solvers.optimal.budget import Best, best_within
from .solvers.optimal.offer import Effort, Offer, all_runs, only

LEFT_OUT = "the budget leaves it out"
_PINNED = 0  # the level of the user's scenarios and the happy path. The priorities follow
_DEPTH = 1 + len(Priority)


class Bid(NamedTuple):
    """A process as the budget sees it."""

    planned: Plan
    selection: Selection | None  # if the choice is among stored tests
    offer: Offer
    level: dict[int, int]  # of each target that some test on offer covers
    is_exact: bool  # every test that may be chosen is on offer


def bid_of(planned: Plan, stored: Suite | None, budget: Budget) -> Bid:
    """Offer all tests of a process or, with a `stored` suite, only those."""
    level = dict.fromkeys(planned.targets.scenarios, _PINNED)
    if planned.targets.happy_path is not None:
        level[planned.targets.happy_path] = _PINNED
    for target, requirement in enumerate(planned.targets.requirements):
        level[target] = 1 + RANK[requirement.priority]
    effort, criteria = _effort_of_arcs(planned, budget), planned.criteria
    selection = select(planned, stored) if stored else None
    offer, is_exact = None, True
    if selection:
        offer = only([walk for _, walk, _ in selection.kept], level, effort)
    elif criteria.algorithm == "optimal" and planned.graph.covering:
        offer, is_exact = (
            all_runs(planned.graph, level, effort, criteria.max_steps),
            planned.is_exact,
        )
    if offer is None:
        offer = only(solved(planned, set(planned.graph.covering)).walks, level, effort)
        is_exact = not offer.chains
    is_exact = is_exact and not criteria.sampled
    on_offer = offer.covered([1] * len(offer.chains))
    return Bid(planned, selection, offer, {t: level[t] for t in level if t in on_offer}, is_exact)


def _effort_of_arcs(planned: Plan, budget: Budget) -> Effort:
    """Return a function for the effort of an arc, which is that of the steps that it begins."""
    process = planned.process

    @cache
    def of_completing(activity: str) -> int:
        return steps_for(process, process.node[activity]) * budget.effort(process, activity)

    def effort(arc: Arc) -> int:
        transition = arc.move.transition
        if arc.move.macro_step != NEW:
            return 0
        if transition.hop and transition.hop.kind is HopKind.START:
            return budget.effort(process, transition.hop.target)
        if transition.fires:
            return budget.effort(process, transition.fires)
        return of_completing(transition.completes)

    return effort


def spend(bids: Mapping[int, Bid], budget: Budget) -> tuple[dict[int, Walks], Spending]:
    """Return the best walks for each process by its position, and what they come to."""
    open_bids = {position: bid for position, bid in bids.items() if bid.level}
    offers = [bid.offer for bid in open_bids.values()]
    # The solver's numbers stay small if all are counted in the largest unit that they share.
    unit = gcd(budget.hour, *(chain.length for offer in offers for chain in offer.chains))
    best = best_within(
        [offer.in_units_of(unit) for offer in offers],
        [bid.level for bid in open_bids.values()],
        _DEPTH,
        budget.limit // unit,
        budget.hour // unit,
    )
    counts = dict(zip(open_bids, best.counts, strict=True))
    spending = _spending(list(open_bids.values()), best, budget, unit)
    chosen = {}
    for position, bid in bids.items():
        own = counts.get(position, [0] * len(bid.offer.chains))
        chosen[position] = _walks(bid, own, spending.is_optimal)
    return chosen, spending


def _spending(bids: list[Bid], best: Best, budget: Budget, unit: int) -> Spending:
    def by_priority(levels: list[int]) -> ByPriority:
        return tuple(levels.count(level) for level in range(1, _DEPTH))

    pairs = list(zip(bids, best.counts, strict=True))
    met = [bid.level[target] for bid, counts in pairs for target in bid.offer.covered(counts)]
    chosen = Coverage(sum(bid.offer.effort(counts) for bid, counts in pairs), by_priority(met))
    coverable = by_priority([level for bid in bids for level in bid.level.values()])
    bound = Coverage(best.bound.effort * unit, best.bound.covered[1:])
    if unsure := [bid for bid in bids if not bid.is_exact]:  # their best tests may not be on offer
        more = by_priority([level for bid in unsure for level in bid.level.values()])
        most = map(min, map(sum, zip(bound.paths, more, strict=True)), coverable)
        bound = Coverage(0, tuple(most))
    needed = tuple(effort * unit for effort in best.needed[1:])
    further = tuple(Coverage(each.effort * unit, each.covered[1:]) for each in best.further)
    return Spending(budget, chosen, coverable, needed, bound, further)


def _walks(bid: Bid, counts: list[int], is_optimal: bool) -> Walks:
    planned, selection = bid.planned, bid.selection
    new: list[Walk] = []
    if selection:
        kept = [test for test, count in zip(selection.kept, counts, strict=True) if count]
        selection = selection._replace(kept=kept, dropped=[])
    elif any(counts):
        new = bid.offer.walks(counts)
    done = bid.offer.covered(counts)
    uncovered = {}
    for target, requirement in enumerate(planned.targets.requirements):
        if target in done:
            continue
        if target in planned.graph.covering:
            reason = LEFT_OUT if target in bid.level else "no test of the kept suite covers it"
            uncovered[target] = Uncovered(requirement, reason, is_over_budget=True)
        else:
            uncovered[target] = Uncovered(requirement, *planned.why_lost(target))
    return Walks(selection, new, uncovered, is_optimal, lower_bound=0, fresh_length=0)
