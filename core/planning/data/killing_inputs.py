"""For --conditions: make each slip a target, which a visit with the right values covers."""

from collections.abc import Mapping
from typing import NamedTuple

from ...model.conditions import Case
from ..targets import Targets
from .domains import bits_of
from .guards import Decision
from .scoring import Trials


class Probe(NamedTuple):
    """A visit to a decision with one value for each variable."""

    case: Case
    covers: tuple[int, ...]


class Probes(NamedTuple):
    at: Mapping[Decision, list[Probe]] = {}
    targets: Mapping[int, int] = {}  # by the slip's number


def probes_of(trials: Trials, targets: Targets) -> Probes:
    """Flawed values count only for the slips that no better ones expose."""
    numbers = {slip: targets.add() for slip in trials.exposable()}
    found = [(decision, trial) for decision in trials.decisions() for trial in trials.of(decision)]
    least: dict[int, int] = {}
    for _, (_, merit) in found:
        for slip in merit.exposes:
            least[slip] = min(merit.flaws, least.get(slip, merit.flaws))
    probes: dict[Decision, list[Probe]] = {}
    domains = trials.guards.domains
    for decision, (values, merit) in found:
        slips = [slip for slip in merit.exposes if least[slip] == merit.flaws]
        if slips:
            case = tuple((name, bits_of(domains[name], value)) for name, value in values.items())
            probes.setdefault(decision, []).append(Probe(case, tuple(numbers[s] for s in slips)))
    return Probes(probes, numbers)
