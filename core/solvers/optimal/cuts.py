"""Find the cuts (subtour elimination constraints) that a solution violates.

Take a target and a *cut set*: any set of vertices without the start. Some test covers the target,
so that test either enters the cut set or covers the target outside it. The chains by which it can
do either are a *cut*: one more covering constraint, which every real suite satisfies.

For example, a solution takes the loop `a > b > a` to cover a target on it, but no chain into the
loop. The cut for the set {a, b} says: take a chain into a or b, or cover the target elsewhere.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...semantics.reachability import START
from .network import EPSILON, CoveringConstraint, Network, Parts, members

MAX_CUTS = 150  # in one round, besides one for each subtour: more make the program slow
SATISFIED = 0.99  # a constraint whose values add up to this is not worth a cut
# To expose a loop that only a fraction of a test enters, chains up to each of these values are
# ignored in turn. 0.34 and 0.51 lie just above the common fractions, a third and a half.
THRESHOLDS = (0.1, 0.34, 0.51, 0.99)
NO_PART = -1

# How far each covering constraint claims to be met, where that may be less than 1. See budget.py.
Demands = Mapping[CoveringConstraint, float]


class Cut(NamedTuple):
    """A suite that meets the `constraint` also takes one of these `chains`."""

    constraint: CoveringConstraint
    chains: CoveringConstraint


class _Violation(NamedTuple):
    """A target that is covered in parts which too few tests enter. The worst sorts first."""

    total: float  # the values of its cut, added up
    constraint_size: int
    parts: tuple[int, ...]
    constraint: CoveringConstraint


def violated_cuts(
    network: Network, values: Sequence[float], is_whole: bool, demands: Demands
) -> list[Cut]:
    """Find cuts that the values violate. This is a quick heuristic, and may miss some."""
    subtours = network.subtours(values)
    if is_whole and not subtours:
        return []
    found = [
        *_cuts_around(network, network.strong_components, values, demands),
        *_cuts_around(network, subtours, values, demands),
    ]
    for threshold in THRESHOLDS:
        if found:
            break
        found = list(_cuts_around(network, network.subtours(values, threshold), values, demands))
    return list(dict.fromkeys(found))


def _cuts_around(
    network: Network, parts: Parts, values: Sequence[float], demands: Demands
) -> Iterator[Cut]:
    """Yield the violated cuts whose cut sets are unions of these parts.

    With `demands`, each constraint needs a cut of its own, as it may be the only one that is met.
    """
    vertices = members(parts)
    seen = set()
    for rank, violation in enumerate(sorted(_violations(network, parts, values, demands))):
        is_new, constraint = violation.parts not in seen, violation.constraint
        if is_new or rank < MAX_CUTS or demands:
            seen.add(violation.parts)
            cut_set = {vertex for part in violation.parts for vertex in vertices[part]}
            yield Cut(constraint, _cut(network, cut_set, constraint))
            enough = SATISFIED * demands.get(constraint, 1)
            for cut in _nested_cuts(
                network, cut_set, constraint, values, enough, 3 if is_new else 1
            ):
                yield Cut(constraint, cut)


def _violations(
    network: Network, parts: Parts, values: Sequence[float], demands: Demands
) -> Iterator[_Violation]:
    """Yield each target that is covered less than once, if a part counts only as it is entered.

    Half a test that takes a loop twice satisfies the loop's covering constraints. Here it
    counts as a half.
    """
    chains = network.chains
    inflow = {}
    suspects: set[int] = set()  # the chains out of the parts that less than a whole test enters
    for part, vertices in members(parts).items():
        arriving = [number for vertex in vertices for number in network.into[vertex]]
        inflow[part] = sum(values[n] for n in arriving if parts.get(chains[n].source) != part)
        if inflow[part] < SATISFIED:
            suspects.update(chain for vertex in vertices for chain in network.out[vertex])
    for constraint in network.constraints:
        if suspects.isdisjoint(constraint):
            continue
        served: dict[int, float] = {}
        for number in constraint:
            part = parts.get(chains[number].source, NO_PART)
            served[part] = served.get(part, 0) + values[number]
        starved = tuple(p for p in served if p != NO_PART and served[p] > inflow[p] + EPSILON)
        total = sum(inflow[part] if part in starved else served[part] for part in served)
        if starved and total < SATISFIED * demands.get(constraint, 1) - EPSILON:
            yield _Violation(total, len(constraint), starved, constraint)


def _cut(network: Network, cut_set: set[int], constraint: CoveringConstraint) -> CoveringConstraint:
    """Return the chains that enter the cut set, and those of the constraint that begin outside."""
    arriving = [number for vertex in cut_set for number in network.into[vertex]]
    outside = {n for n in (*arriving, *constraint) if network.chains[n].source not in cut_set}
    return tuple(sorted(outside))


def _nested_cuts(
    network: Network,
    cut_set: set[int],
    constraint: CoveringConstraint,
    values: Sequence[float],
    enough: float,
    layers: int,
) -> Iterator[CoveringConstraint]:
    """Yield cuts around ever larger cut sets: the nested cuts of Koch and Martin (1998).

    With only the first cut, the next solution would grow the subtour by one vertex and be no
    better. Each layer adds the vertices from which the last cut's chains come or, if the values
    satisfy that cut, only those of them that no used chain enters.
    """
    cut = constraint
    for _ in range(layers):
        sources = {network.chains[number].source for number in cut} - cut_set - {START}
        idle = {at for at in sources if all(values[n] <= EPSILON for n in network.into[at])}
        for wider in (cut_set | sources, cut_set | idle):
            cut = _cut(network, wider, constraint)
            if wider != cut_set and sum(values[number] for number in cut) < enough:
                cut_set = wider
                yield cut
                break


def minimum_cut(
    network: Network, constraint: CoveringConstraint, values: Sequence[float]
) -> CoveringConstraint | None:
    """Return a constraint's minimum cut if the values violate it (Ford and Fulkerson, 1956).

    It is slower than `violated_cuts`, but misses none. With the values as capacities, network flow
    is sent from the start to the constraint's chains until a whole test has arrived. If it gets
    stuck first, the vertices from which more could still be sent are the cut set.

    `networkx.minimum_cut` cannot stop that early, and makes a real model with a tight length limit
    over ten times slower.
    """
    sent: dict[int, float] = {}
    arrived = 0.0
    while arrived < SATISFIED:
        onward = _residual_paths(network, constraint, values, sent)
        if START not in onward:
            return _cut(network, set(onward), constraint)
        path = [onward[START]]
        while path[-1].vertex is not None:
            path.append(onward[path[-1].vertex])
        amount = min(arc.capacity for arc in path)
        for arc in path:
            sent[arc.chain] = sent.get(arc.chain, 0) + arc.direction * amount
        arrived += amount
    return None


class _ResidualArc(NamedTuple):
    """An arc of the residual network, by which more network flow can leave a vertex."""

    chain: int
    direction: int  # -1 takes back flow that was sent along the chain
    capacity: float
    vertex: int | None  # where it leads; None for a chain of the constraint


def _residual_paths(
    network: Network,
    constraint: CoveringConstraint,
    values: Sequence[float],
    sent: dict[int, float],
) -> dict[int, _ResidualArc]:
    """Map each vertex that can send more flow to the constraint's chains to its first arc there."""
    chains, ends = network.chains, set(constraint)
    onward: dict[int, _ResidualArc] = {}
    queue = []

    def offer(vertex: int, chain: int, direction: int, capacity: float, to: int | None) -> None:
        if capacity > EPSILON and vertex not in onward:
            onward[vertex] = _ResidualArc(chain, direction, capacity, to)
            queue.append(vertex)

    for number in constraint:
        offer(chains[number].source, number, 1, values[number] - sent.get(number, 0), None)
    for vertex in queue:
        for number in network.into[vertex]:
            if number not in ends:
                unused = values[number] - sent.get(number, 0)
                offer(chains[number].source, number, 1, unused, vertex)
        for number in network.out[vertex]:
            if number in sent and number not in ends:
                offer(chains[number].target, number, -1, sent[number], vertex)
    return onward
