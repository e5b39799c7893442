"""Find the cuts that forbid a solution's islands.

Take a target and any set of junctions without the start, called a *shore*. Some test covers the
target, so that test either enters the shore or covers the target outside it. The links by which it
can do either are a *cut*: one more row, which every real suite satisfies. If the shore is an
island, and the target is covered only there, the present values do not.
"""

from collections.abc import Iterator, Sequence
from itertools import filterfalse
from typing import NamedTuple

from ...semantics.reachability import START
from .network import EPSILON, Network, Parts, Row, members

MAX_CUTS = 150  # in one round, besides one for each island: more make the program slow
SATISFIED = 0.99  # a row whose values add up to this is not worth a cut
THRESHOLDS = (0.1, 0.34, 0.51, 0.99)  # a part that only such a fraction enters is an island too
NO_PART = -1


class _Breach(NamedTuple):
    """A target that is served by parts which too little enters. The worst sort first."""

    total: float  # the values of its cut, added up
    row_length: int
    parts: tuple[int, ...]
    row: Row


def broken_cuts(network: Network, values: Sequence[float], is_whole: bool) -> list[Row]:
    """Cuts that the values do not satisfy."""
    islands = network.islands(values)
    if is_whole and not islands:
        return []
    found = [*_around(network, network.regions, values), *_around(network, islands, values)]
    for threshold in THRESHOLDS:
        if found:
            break
        found = list(_around(network, network.islands(values, threshold), values))
    return list(dict.fromkeys(found))


def _around(network: Network, parts: Parts, values: Sequence[float]) -> Iterator[Row]:
    """The broken cuts whose shores are made of these parts."""
    junctions = members(parts)
    seen = set()
    for rank, breach in enumerate(sorted(_breaches(network, parts, values))):
        is_new = breach.parts not in seen
        if is_new or rank < MAX_CUTS:
            seen.add(breach.parts)
            shore = {junction for part in breach.parts for junction in junctions[part]}
            yield _cut(network, shore, breach.row)
            yield from _wider_cuts(network, shore, breach.row, values, layers=3 if is_new else 1)


def _breaches(network: Network, parts: Parts, values: Sequence[float]) -> Iterator[_Breach]:
    """A part can cover a target only as often as tests enter it. Find where that is too seldom."""
    links = network.links
    inflow = {}
    suspects: set[int] = set()  # the links that begin in a part which less than a whole test enters
    for part, junctions in members(parts).items():
        arriving = [number for junction in junctions for number in network.into[junction]]
        inflow[part] = sum(values[n] for n in arriving if parts.get(links[n].source) != part)
        if inflow[part] < SATISFIED:
            suspects.update(link for junction in junctions for link in network.out[junction])
    for row in filterfalse(suspects.isdisjoint, network.rows):
        served: dict[int, float] = {}
        for number in row:
            part = parts.get(links[number].source, NO_PART)
            served[part] = served.get(part, 0) + values[number]
        starved = tuple(p for p in served if p != NO_PART and served[p] > inflow[p] + EPSILON)
        total = sum(inflow[part] if part in starved else served[part] for part in served)
        if starved and total < SATISFIED:
            yield _Breach(total, len(row), starved, row)


def _cut(network: Network, shore: set[int], row: Row) -> Row:
    """The links that enter the shore, and those of the row that begin outside it."""
    arriving = [number for junction in shore for number in network.into[junction]]
    return tuple(sorted({n for n in (*arriving, *row) if network.links[n].source not in shore}))


def _wider_cuts(
    network: Network, shore: set[int], row: Row, values: Sequence[float], layers: int
) -> Iterator[Row]:
    """Cuts around ever larger shores: the nested cuts of Koch and Martin (1998).

    With only the first cut, the next solution would grow the island by one junction and be no
    better. Each layer adds the junctions from which the last cut's links come or, if the values
    satisfy that cut, only those of them that no used link enters.
    """
    cut = row
    for _ in range(layers):
        sources = {network.links[number].source for number in cut} - shore - {START}
        idle = {at for at in sources if all(values[n] <= EPSILON for n in network.into[at])}
        for wider in (shore | sources, shore | idle):
            cut = _cut(network, wider, row)
            if wider != shore and sum(values[number] for number in cut) < SATISFIED:
                shore = wider
                yield cut
                break


def narrowest_cut(network: Network, row: Row, values: Sequence[float]) -> Row | None:
    """The row's cut with the least values, if they break it: Ford and Fulkerson's method (1956).

    It is slower than `broken_cuts`, but also finds half a test that covers a target twice. Flow is
    sent from the start to the row's links, within the values, until a whole test has arrived. If
    it gets stuck first, the junctions from which more could still be sent are the shore.

    `networkx.minimum_cut` cannot stop that early, and makes a real model with a tight length limit
    over ten times slower.
    """
    sent: dict[int, float] = {}
    arrived = 0.0
    while arrived < SATISFIED:
        onward = _ways_to(network, row, values, sent)
        if START not in onward:
            return _cut(network, set(onward), row)
        path = [onward[START]]
        while path[-1].junction is not None:
            path.append(onward[path[-1].junction])
        amount = min(way.room for way in path)
        for way in path:
            sent[way.link] = sent.get(way.link, 0) + way.direction * amount
        arrived += amount
    return None


class _Way(NamedTuple):
    """How more flow can leave a junction."""

    link: int
    direction: int  # -1 takes back flow that was sent along the link
    room: float
    junction: int | None  # where it then is; None once it has taken a link of the row


def _ways_to(
    network: Network, row: Row, values: Sequence[float], sent: dict[int, float]
) -> dict[int, _Way]:
    """The junctions from which more flow can reach the row, by a search backward from it."""
    links, ends = network.links, set(row)
    onward: dict[int, _Way] = {}
    queue = []

    def offer(junction: int, link: int, direction: int, room: float, to: int | None) -> None:
        if room > EPSILON and junction not in onward:
            onward[junction] = _Way(link, direction, room, to)
            queue.append(junction)

    for number in row:
        offer(links[number].source, number, 1, values[number] - sent.get(number, 0), None)
    for junction in queue:
        for number in network.into[junction]:
            if number not in ends:
                offer(
                    links[number].source, number, 1, values[number] - sent.get(number, 0), junction
                )
        for number in network.out[junction]:
            if number in sent and number not in ends:
                offer(links[number].target, number, -1, sent[number], junction)
    return onward
