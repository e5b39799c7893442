"""What one process offers to a budget: a network whose lengths are efforts."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from ...semantics.reachability import FINISH, START, Arc, ReachabilityGraph, Walk, covered
from .branching import copies_within
from .circulation import cheapest
from .network import Chain, Network, arcs_of, contracted
from .tours import split

MAX_COPIES = 5000  # of one process's chains, under a length limit

Counts = list[int]  # how often each chain is taken
Effort = Callable[[Arc], int]


class Offer(NamedTuple):
    chains: list[Chain]  # the length of each is its effort
    arcs: list[Walk]  # of each chain

    def effort(self, counts: Counts) -> int:
        return sum(chain.length * count for chain, count in zip(self.chains, counts, strict=True))

    def covered(self, counts: Counts) -> set[int]:
        taken = (chain for chain, count in zip(self.chains, counts, strict=True) if count)
        return {target for chain in taken for target in chain.covers}

    def in_units_of(self, unit: int) -> "Offer":
        return Offer(_with_lengths(self.chains, [c.length // unit for c in self.chains]), self.arcs)

    def walks(self, counts: Counts) -> list[Walk]:
        return arcs_of(split(self.chains, counts), self.arcs)


def all_runs(
    graph: ReachabilityGraph, wanted: Collection[int], effort: Effort, max_length: int | None
) -> Offer | None:
    """Offer every run of a graph. Return None if a length limit makes the network too large."""
    chains, arcs = contracted(graph, wanted)
    if max_length is not None:
        length_left = [graph.to_finish.costs[own[-1].target] for own in arcs]
        chains, originals = copies_within(Network(chains, 0), length_left, max_length)
        arcs = [arcs[number] for number in originals]
        if len(chains) > MAX_COPIES:
            return None
    efforts = [sum(map(effort, own)) for own in arcs]
    return Offer(_with_lengths(chains, efforts), arcs)


def only(walks: Sequence[Walk], wanted: Collection[int], effort: Effort) -> Offer:
    """Offer some whole tests. Each is one chain."""
    chains = []
    for walk in walks:
        targets = tuple(sorted(target for target in covered(walk) if target in wanted))
        chains.append(Chain(START, FINISH, sum(map(effort, walk)), targets))
    return Offer(chains, list(walks))


def least_effort(offer: Offer, wanted: Collection[int]) -> Counts:
    """Return the suite that covers some targets with the least effort."""
    return _cheapest(offer.chains, wanted)


def tidied(offer: Offer, counts: Counts) -> Counts:
    """Return the shortest suite that covers as much with no more effort.

    Automatic tasks cost the tester nothing, so a suite of least effort may loop through them.
    """
    flows = [sum(arc.cost for arc in own) for own in offer.arcs]
    weight = 1 + sum(length * count for length, count in zip(flows, counts, strict=True))
    lengths = [chain.length * weight + own for chain, own in zip(offer.chains, flows, strict=True)]
    found = _cheapest(_with_lengths(offer.chains, lengths), offer.covered(counts))
    return found if offer.effort(found) <= offer.effort(counts) else counts


def _cheapest(chains: Sequence[Chain], wanted: Collection[int]) -> Counts:
    narrowed = [
        Chain(c.source, c.target, c.length, tuple(t for t in c.covers if t in wanted))
        for c in chains
    ]
    if not any(chain.covers for chain in narrowed):
        return [0] * len(chains)
    return cheapest(narrowed).counts


def _with_lengths(chains: Sequence[Chain], lengths: Sequence[int]) -> list[Chain]:
    pairs = zip(chains, lengths, strict=True)
    return [Chain(chain.source, chain.target, length, chain.covers) for chain, length in pairs]
