"""Label each arc of the reachability graph with the required paths that it covers.

A path is covered when one token, or a line of its descendants, takes the path's flows in turn. So
each token remembers its *matched prefixes*: the endings of its history that begin a required path,
as in the automaton of Aho and Corasick (1975).

A token that waits would still multiply the states by its past. So it forgets a prefix as soon as
the paths that it begins are certain or impossible. In `start > and1 > a > and2 > end; and1 > b >
and2`, the path of the flows from `a` to `end` is covered when the token arrives at `and2`, since
every complete run goes on from there to `end`.

Where many branches meet before a choice, even that leaves too many pasts, as any subset of them may
have arrived. There the run takes on an obligation instead: see obligations.py. It covers the path
at once, and is refused if it does not then go on as it must. All branches take on the same few
obligations, so the states no longer differ by which have arrived.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from msgspec import structs

from ..semantics.net import Net
from ..semantics.reachability import Arc, ReachabilityGraph
from ..semantics.roles import AndJoinInput
from ..semantics.token_game.marking import ALONE, OUTPUT, Move
from .monitor import Monitor
from .obligations import Lookahead, Obligation, after_move, obligation_of
from .paths import Path

# Obligations make the solver slow, so they are used only where so many branches meet. With fewer,
# the subsets of those that have arrived are few enough to remember.
MANY_BRANCHES = 4
# Each subset of a token's possible obligations gets an arc, so three already make eight of one.
MAX_OBLIGATIONS = 3

Prefixes = tuple[int, ...]  # the matched prefixes of one token, as sorted nodes of the trie
Memory = tuple[tuple[Prefixes, ...], frozenset[Obligation]]  # the first has one for each token
_Offers = dict[Obligation, tuple[int, ...]]  # the paths that each obligation would cover

_AT_START: tuple[Prefixes, ...] = ((),)  # one token, which has matched nothing


def path_monitor(paths: Sequence[Path]) -> Monitor:
    """Return a monitor that forgets no prefix, for a search that cannot see the runs ahead."""
    trie = _Trie(paths)

    def step(prefixes: tuple[Prefixes, ...], arc: Arc) -> list[tuple[tuple[Prefixes, ...], Arc]]:
        after, covers = trie.follow(prefixes, arc)
        if covers:
            arc = structs.replace(arc, covers=arc.covers + covers)
        return [(tuple(after), arc)]

    return Monitor(_AT_START, step)


def coverage_monitor(graph: ReachabilityGraph, net: Net, paths: Sequence[Path]) -> Monitor:
    """Return a monitor that labels a graph's arcs with the numbers of the paths that they cover."""
    return Monitor((_AT_START, frozenset()), _Coverage(graph, net, paths).step)


def with_visits(
    graph: ReachabilityGraph, flows: dict[str, int], nodes: dict[str, int]
) -> ReachabilityGraph:
    """Return a graph with `visited` applied to each arc."""
    arcs = []
    for leaving in graph.arcs:
        arcs.append([visited(arc, flows, nodes) for arc in leaving])
    return ReachabilityGraph(graph.markings, arcs)


def visited(arc: Arc, flows: dict[str, int], nodes: dict[str, int]) -> Arc:
    """Return an arc that also covers the requirements to take its flow and to reach its node.

    `flows` and `nodes` have the numbers of those requirements.
    """
    hop = arc.move.transition.hop
    if not hop or (hop.flow not in flows and hop.target not in nodes):
        return arc
    more = [number for number in (flows.get(hop.flow), nodes.get(hop.target)) if number is not None]
    return structs.replace(arc, covers=(*arc.covers, *more))


class _Completions(NamedTuple):
    """The paths that a token can still complete from one matched prefix."""

    certain: tuple[int, ...]  # those that it completes in every run
    uncertain: list[tuple[int, Path]]  # the others, each with its remainder


class _Coverage:
    """The monitor that looks ahead in the graph, to remember as little as it can."""

    def __init__(self, graph: ReachabilityGraph, net: Net, paths: Sequence[Path]) -> None:
        self.graph, self.net = graph, net
        self.trie, self.lookahead = _Trie(paths), Lookahead(graph)
        self.wide_joins = _wide_joins(net)
        self._known_completions: dict[tuple[int, int, int], _Completions] = {}

    def step(self, memory: Memory, arc: Arc) -> list[tuple[Memory, Arc]]:
        """Return the labelled copies of an arc: one for each set of obligations to take on.

        There is none if the arc breaks an obligation.
        """
        prefixes, obligations = memory
        after, covers = self.trie.follow(prefixes, arc)
        if obligations:
            still_open = self._still_open(obligations, arc)
            if still_open is None:
                return []
            obligations = still_open
        offers: _Offers = {}
        if arc.move.origins != ALONE:
            for token, own in enumerate(after):
                is_moving = token >= arc.move.waiting and arc.move.origins[token] == (OUTPUT,)
                if own and not is_moving:
                    after[token], certain = self._look_ahead(arc, token, own, offers)
                    covers += certain
        if not offers:
            return [((tuple(after), obligations), _covering(arc, covers))]
        copies = []
        for new in _subsets([offer for offer in offers if offer not in obligations]):
            taken_on = obligations.union(new)
            all_covers = covers
            for obligation, paths in offers.items():
                if obligation in taken_on:
                    all_covers += paths
            copies.append(((tuple(after), taken_on), _covering(arc, all_covers)))
        return copies

    def _look_ahead(
        self, arc: Arc, token: int, prefixes: Prefixes, offers: _Offers
    ) -> tuple[Prefixes, tuple[int, ...]]:
        """Return the prefixes that a waiting token must keep, and the paths that are certain.

        At a wide join it keeps none, and adds an obligation to `offers` for each uncertain path.
        """
        certain: tuple[int, ...] = ()
        kept, uncertain = [], []
        for prefix in prefixes:
            completions = self._completions(arc.target, token, prefix)
            certain += completions.certain
            if completions.uncertain:
                kept.append(prefix)
                uncertain += completions.uncertain
        remainders = {remainder for _, remainder in uncertain}
        if not self._waits_at_a_wide_join(arc, token) or len(remainders) > MAX_OBLIGATIONS:
            return tuple(kept), certain
        bearer = self._bearer(arc.move, token)
        for path, remainder in uncertain:
            obligation = obligation_of(bearer, remainder)
            offers[obligation] = (*offers.get(obligation, ()), path)
        return (), certain

    def _waits_at_a_wide_join(self, arc: Arc, token: int) -> bool:
        """Return whether a token is at a wide join after an arc, and may not go on at once."""
        if arc.move.after[token].place not in self.wide_joins:
            return False
        return any(token not in onward.move.taken for onward in self.graph.arcs[arc.target])

    def _completions(self, state: int, token: int, prefix: int) -> _Completions:
        """Return the paths that a token in a state can still complete from a matched prefix."""
        key = state, token, prefix
        if key not in self._known_completions:
            certain, uncertain = [], []
            for path, remainder in self.trie.paths_from(prefix):
                chances = self.lookahead.chances(state, obligation_of(token, remainder))
                if chances.is_possible and chances.is_certain:
                    certain.append(path)
                elif chances.is_possible:
                    uncertain.append((path, remainder))
            self._known_completions[key] = _Completions(tuple(certain), uncertain)
        return self._known_completions[key]

    def _bearer(self, move: Move, token: int) -> int:
        """Return the position at which to store a token's obligations.

        The tokens at an AND-join continue as one, so theirs are all stored on the first.
        """
        role = self.net[move.after[token].place].role
        if not isinstance(role, AndJoinInput):
            return token
        places = [other.place for other in move.after]
        if places.count(places[token]) > 1:  # they belong to different firings of the join
            return token
        return next(position for position, place in enumerate(places) if place in role.inputs)

    def _still_open(
        self, obligations: frozenset[Obligation], arc: Arc
    ) -> frozenset[Obligation] | None:
        """Return the obligations that are uncertain after an arc, or None if one is impossible."""
        still_open = []
        for obligation in obligations:
            left = after_move(obligation, arc.move)
            if left is None:
                continue
            chances = self.lookahead.chances(arc.target, left)
            if not chances.is_possible:
                return None
            if not chances.is_certain:
                still_open.append(left)
        return frozenset(still_open)


def _wide_joins(net: Net) -> set[int]:
    """Return the blocking places at which many branches meet."""
    transitions_into: Counter[int] = Counter()
    for place in net:
        for transition in place.transitions:
            transitions_into[transition.output] += 1
    wide = set()
    for number, place in enumerate(net):
        if place.role.is_blocking:
            inputs = len(place.role.inputs) if isinstance(place.role, AndJoinInput) else 0
            if max(transitions_into[number], inputs) >= MANY_BRANCHES:
                wide.add(number)
    return wide


def _covering(arc: Arc, covers: tuple[int, ...]) -> Arc:
    """Return a copy of an unlabelled arc that covers some paths, each once."""
    if not covers:
        return arc
    return Arc(arc.source, arc.target, arc.cost, arc.move, tuple(dict.fromkeys(covers)))


def _subsets(obligations: list[Obligation]) -> Iterator[tuple[Obligation, ...]]:
    """Yield the subsets, largest first, so that a stored test is replayed with all it covers."""
    for size in reversed(range(len(obligations) + 1)):
        yield from combinations(obligations, size)


def _union(parts: list[Prefixes]) -> Prefixes:
    return tuple(sorted(set().union(*parts)))


class _Trie:
    """The required paths as a tree of flows. Each node is a prefix, and node 0 the empty one."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.children: list[dict[str, int]] = [{}]
        self.path_at: dict[int, int] = {}  # the number of the path that ends at a node
        for number, path in enumerate(paths):
            node = 0
            for flow in path:
                if flow not in self.children[node]:
                    self.children[node][flow] = len(self.children)
                    self.children.append({})
                node = self.children[node][flow]
            if path:
                self.path_at[node] = number

    def follow(
        self, prefixes: tuple[Prefixes, ...], arc: Arc
    ) -> tuple[list[Prefixes], tuple[int, ...]]:
        """Return each token's matched prefixes after an arc, and the paths that it completes."""
        move, flow = arc.move, arc.flow
        if len(move.taken) == 1:
            before = prefixes[move.taken[0]]
        else:
            before = _union([prefixes[position] for position in move.taken])
        extended, completed = self._extend(before, flow) if flow else (before, ())
        if move.origins == ALONE:
            return [extended], completed
        return move.carry(prefixes, output=extended, continuation=before, merge=_union), completed

    def _extend(self, prefixes: Prefixes, flow: str) -> tuple[Prefixes, tuple[int, ...]]:
        """Return a token's matched prefixes after one more flow, and the paths that end with it."""
        longer, whole = [], []
        for prefix in (0, *prefixes):
            if node := self.children[prefix].get(flow):
                if self.children[node]:
                    longer.append(node)
                if node in self.path_at:
                    whole.append(node)
        if not (longer or whole):
            return (), ()
        return tuple(sorted(longer)), tuple(self.path_at[node] for node in sorted(whole))

    def paths_from(self, prefix: int) -> Iterator[tuple[int, Path]]:
        """Yield the number and the remainder of each longer path that begins with a prefix."""
        stack: list[tuple[int, Path]] = [(prefix, ())]
        while stack:
            node, remainder = stack.pop()
            if remainder and node in self.path_at:
                yield self.path_at[node], remainder
            stack += [(child, (*remainder, flow)) for flow, child in self.children[node].items()]
