"""Tell each arc of the run graph which targets it covers.

Each token remembers only those tails of its history that begin a required path, as in the
automaton of Aho and Corasick (1975). A token that waits would still multiply the states by its
past, so it forgets a tail as soon as the paths that it begins are certain or impossible.

Where many branches meet, even that leaves too many pasts: any subset of them may have arrived. So
there the run promises its future instead. It takes the credit at once, and is refused if it does
not then go on as promised. All branches make the same few promises.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from msgspec import structs

from ..semantics.net import Net, Wait
from ..semantics.reachability import FINISH, Arc, ReachabilityGraph
from ..semantics.token_game.marking import ALONE, CONTINUATION, OUTPUT, Move
from .monitor import Monitor
from .requirements import Path

CROWD = 4  # from so many ways into one place, a token there promises
MAX_PROMISES = 3  # open futures, of which each subset is tried

Tails = tuple[int, ...]  # nodes of the trie of paths, in order
Quest = frozenset[tuple[int, Path]]  # tokens, each with the rest of a path; one must travel it
Memory = tuple[tuple[Tails, ...], frozenset[Quest]]  # each token's tails, and the promises

_NO_PROMISES: frozenset[Quest] = frozenset()


def path_monitor(paths: Sequence[Path]) -> Monitor:
    """The monitor that forgets nothing, for a search that cannot see the runs ahead."""
    trie = _Trie(paths)

    def step(tails: tuple[Tails, ...], arc: Arc) -> list[tuple[tuple[Tails, ...], Arc]]:
        after, covers = trie.move(tails, arc)
        if covers:
            arc = structs.replace(arc, covers=arc.covers + covers)
        return [(tuple(after), arc)]

    return Monitor(((),), step)


def coverage_monitor(graph: ReachabilityGraph, net: Net, paths: Sequence[Path]) -> Monitor:
    return Monitor((((),), _NO_PROMISES), _Credits(graph, net, paths).step)


def with_visits(
    graph: ReachabilityGraph, flows: dict[str, int], nodes: dict[str, int]
) -> ReachabilityGraph:
    """Credit a target to every arc that takes its flow, or reaches its node."""
    return ReachabilityGraph(
        graph.tokens, [[visited(arc, flows, nodes) for arc in out] for out in graph.arcs]
    )


def visited(arc: Arc, flows: dict[str, int], nodes: dict[str, int]) -> Arc:
    hop = arc.move.transition.hop
    if not hop or (hop.flow not in flows and hop.target not in nodes):
        return arc
    more = [target for target in (flows.get(hop.flow), nodes.get(hop.target)) if target is not None]
    return structs.replace(arc, covers=(*arc.covers, *more))


class _Credits:
    def __init__(self, graph: ReachabilityGraph, net: Net, paths: Sequence[Path]) -> None:
        self.net, self.trie, self.outlook = net, _Trie(paths), _Outlook(graph)
        self._futures: dict[
            tuple[int, int, int], tuple[tuple[int, ...], list[tuple[int, Path]]]
        ] = {}
        ways_in = Counter(way.output for place in net for way in place.transitions)
        self.crowded = {
            number
            for number, place in enumerate(net)
            if place.wait and max(ways_in[number], len(place.partners)) >= CROWD
        }

    def step(self, memory: Memory, arc: Arc) -> list[tuple[Memory, Arc]]:
        tails, promises = memory
        after, covers = self.trie.move(tails, arc)
        if promises:
            kept = self._pursued(promises, arc)
            if kept is None:
                return []
            promises = kept
        offers: dict[Quest, tuple[int, ...]] = {}
        if arc.move.origins != ALONE:
            for token, own in enumerate(after):
                is_moving = token >= arc.move.waiting and arc.move.origins[token] == (OUTPUT,)
                if own and not is_moving:
                    after[token], sure = self._settled(arc, token, own, offers)
                    covers += sure
        if not offers:
            return [((tuple(after), promises), _credited(arc, covers))]
        ways = []
        for made in _subsets([quest for quest in offers if quest not in promises]):
            all_made = promises.union(made)
            earned = [path for quest in offers if quest in all_made for path in offers[quest]]
            ways.append(((tuple(after), all_made), _credited(arc, (*covers, *earned))))
        return ways

    def _settled(
        self, arc: Arc, token: int, tails: Tails, offers: dict[Quest, tuple[int, ...]]
    ) -> tuple[Tails, tuple[int, ...]]:
        """The tails that a token must still remember, and the paths that it is sure to complete."""
        covers: tuple[int, ...] = ()
        open_paths: dict[int, list[tuple[int, Path]]] = {}
        for tail in tails:
            sure, unsure = self._future(arc.target, token, tail)
            if unsure:
                open_paths[tail] = unsure
            covers += sure
        rests = {rest for unsure in open_paths.values() for _, rest in unsure}
        if not self._waits_in_a_crowd(arc, token) or len(rests) > MAX_PROMISES:
            return tuple(open_paths), covers
        speaker = self._speaker(arc.move, token)
        for unsure in open_paths.values():
            for path, rest in unsure:
                quest = frozenset({(speaker, rest)})
                offers[quest] = (*offers.get(quest, ()), path)
        return (), covers

    def _waits_in_a_crowd(self, arc: Arc, token: int) -> bool:
        """A token that goes on at once needs no promise, and promises make the solver slow."""
        if arc.move.after[token].place not in self.crowded:
            return False
        return any(token not in onward.move.taken for onward in self.outlook.graph.arcs[arc.target])

    def _future(
        self, state: int, token: int, tail: int
    ) -> tuple[tuple[int, ...], list[tuple[int, Path]]]:
        """Of the paths that a tail begins: the certain ones, and the rest of each open one."""
        key = state, token, tail
        if key not in self._futures:
            sure, unsure = [], []
            for path, rest in self.trie.completions(tail):
                is_possible, is_certain = self.outlook.of(state, frozenset({(token, rest)}))
                if is_certain and is_possible:
                    sure.append(path)
                elif is_possible:
                    unsure.append((path, rest))
            self._futures[key] = tuple(sure), unsure
        return self._futures[key]

    def _speaker(self, move: Move, token: int) -> int:
        """The tokens at a join have one future, so the first of them makes the promises."""
        place = self.net[move.after[token].place]
        if place.wait is not Wait.ALL:
            return token
        places = [other.place for other in move.after]
        if places.count(places[token]) > 1:  # they belong to different rounds
            return token
        return next(at for at, other in enumerate(places) if other in place.partners)

    def _pursued(self, promises: frozenset[Quest], arc: Arc) -> frozenset[Quest] | None:
        """The promises that are still open after an arc, or None if it breaks one."""
        still_open = []
        for promise in promises:
            quest = _pursue(promise, arc.move)
            if quest is None:
                continue
            is_possible, is_certain = self.outlook.of(arc.target, quest)
            if not is_possible:
                return None
            if not is_certain:
                still_open.append(quest)
        return frozenset(still_open)


def _credited(arc: Arc, covers: tuple[int, ...]) -> Arc:
    if not covers:
        return arc
    return Arc(arc.source, arc.target, arc.cost, arc.move, tuple(dict.fromkeys(covers)))


def _subsets(quests: list[Quest]) -> Iterator[tuple[Quest, ...]]:
    """The largest first, so that a search for a stored test finds the walk with all its credits."""
    for size in reversed(range(len(quests) + 1)):
        yield from combinations(quests, size)


def _union(parts: list[Tails]) -> Tails:
    return tuple(sorted({tail for part in parts for tail in part}))


class _Trie:
    def __init__(self, paths: Sequence[Path]) -> None:
        self.next: list[dict[str, int]] = [{}]
        self.ends: dict[int, int] = {}
        for number, path in enumerate(paths):
            node = 0
            for flow in path:
                if flow not in self.next[node]:
                    self.next[node][flow] = len(self.next)
                    self.next.append({})
                node = self.next[node][flow]
            if path:
                self.ends[node] = number

    def move(self, tails: tuple[Tails, ...], arc: Arc) -> tuple[list[Tails], tuple[int, ...]]:
        """Each token's tails after an arc, and the paths that it completes."""
        move = arc.move
        taken, flow = move.taken, arc.flow
        stays = tails[taken[0]] if len(taken) == 1 else _union([tails[at] for at in taken])
        goes, covers = self._advance(stays, flow) if flow else (stays, ())
        if move.origins == ALONE:
            return [goes], covers
        known = (*tails, stays, goes)  # so that STAYS and GOES index it from the end
        after = [
            known[origin[0]] if len(origin) == 1 else _union([known[at] for at in origin])
            for origin in move.origins
        ]
        return after, covers

    def _advance(self, tails: Tails, flow: str) -> tuple[Tails, tuple[int, ...]]:
        """The tails after one more flow, and the paths that it completes."""
        longer, whole = [], []
        for tail in (0, *tails):
            if node := self.next[tail].get(flow):
                if self.next[node]:
                    longer.append(node)
                if node in self.ends:
                    whole.append(node)
        if not (longer or whole):
            return (), ()
        return tuple(sorted(longer)), tuple(self.ends[path] for path in sorted(whole))

    def completions(self, tail: int) -> Iterator[tuple[int, Path]]:
        """Each path that begins with a tail, and the rest of it."""
        stack: list[tuple[int, Path]] = [(tail, ())]
        while stack:
            node, rest = stack.pop()
            if rest and node in self.ends:
                yield self.ends[node], rest
            stack += [(child, (*rest, flow)) for flow, child in self.next[node].items()]


_Pursuit = tuple[int, Quest]  # a quest in a state


class _Outlook:
    """Whether some, and whether all, runs from a state fulfil a quest."""

    def __init__(self, graph: ReachabilityGraph) -> None:
        self.graph = graph
        self.can_win: dict[_Pursuit, bool] = {}
        self.can_lose: dict[_Pursuit, bool] = {}

    def of(self, state: int, quest: Quest) -> tuple[bool, bool]:
        if not quest or state == FINISH:
            return False, False
        if (state, quest) not in self.can_win:
            self._explore((state, quest))
        return self.can_win[state, quest], not self.can_lose[state, quest]

    def _explore(self, first: _Pursuit) -> None:
        sources: dict[_Pursuit, list[_Pursuit]] = {first: []}
        wins, losses = [], []
        queue = [first]
        for pursuit in queue:
            for arc in self.graph.arcs[pursuit[0]]:
                quest = _pursue(pursuit[1], arc.move)
                if quest is None:
                    wins.append(pursuit)
                elif not quest:
                    losses.append(pursuit)
                elif (after := (arc.target, quest)) in self.can_win:
                    wins += [pursuit] * self.can_win[after]
                    losses += [pursuit] * self.can_lose[after]
                else:
                    if after not in sources:
                        queue.append(after)
                    sources.setdefault(after, []).append(pursuit)
        for verdicts, found in ((self.can_win, wins), (self.can_lose, losses)):
            verdicts.update(dict.fromkeys(queue, False))
            for pursuit in found:
                if not verdicts[pursuit]:
                    verdicts[pursuit] = True
                    found += sources[pursuit]


def _pursue(quest: Quest, move: Move) -> Quest | None:
    """The quest after one move, or None if the move fulfils it."""
    flow = move.transition.hop.flow if move.transition.hop else ""
    moved: list[tuple[int, Path]] = []
    for token, rest in quest:
        if token not in move.taken:
            moved.append((token, rest))
            continue
        if rest == (flow,):
            return None
        moved.append((CONTINUATION, rest))
        if flow in ("", rest[0]):
            moved.append((OUTPUT, rest[1:] if flow else rest))
    origins = move.origins
    return frozenset(
        [(at, rest) for old, rest in moved for at in range(len(origins)) if old in origins[at]]
    )
