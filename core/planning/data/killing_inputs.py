"""For --conditions: make each mutant a target, which an arc with a killing input covers.

The solver that finds the shortest suite for the required paths then kills the mutants too, with as
few extra steps as possible.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ...model.conditions import Clause
from ..targets import Targets
from .guards import Decision
from .scoring import Scorer
from .value_sets import singleton


class KillingInput(NamedTuple):
    """Values for one decision that kill some mutants."""

    clause: Clause  # it allows each variable exactly one value
    covers: tuple[int, ...]  # the targets of those mutants


class KillingInputs(NamedTuple):
    at: Mapping[Decision, list[KillingInput]] = {}
    targets: Mapping[int, int] = {}  # by the mutant's number


def add_mutant_targets(scorer: Scorer, targets: Targets) -> KillingInputs:
    """Add a target for each mutant that can be killed, and return the inputs that cover them.

    An input with a penalty counts only for the mutants that no better input kills.
    """
    target_of = {mutant: targets.add() for mutant in scorer.killable()}
    decisions = scorer.decisions()
    least_penalty: dict[int, int] = {}
    for decision in decisions:
        for _, score in scorer.inputs(decision):
            for mutant in score.kills:
                least_penalty[mutant] = min(score.penalty, least_penalty.get(mutant, score.penalty))
    inputs: dict[Decision, list[KillingInput]] = {}
    domains = scorer.guards.domains
    for decision in decisions:
        for values, score in scorer.inputs(decision):
            covers = tuple(target_of[m] for m in score.kills if least_penalty[m] == score.penalty)
            if covers:
                clause = tuple((name, singleton(domains[name], values[name])) for name in values)
                inputs.setdefault(decision, []).append(KillingInput(clause, covers))
    return KillingInputs(inputs, target_of)
