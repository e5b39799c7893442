"""Explore the token game from its start, and keep each marking and move that it finds."""

from collections.abc import Sequence
from itertools import chain

from msgspec import structs

from .reachability import FINISH, START, Arc, ExplosionError, ReachabilityGraph, Walk
from .token_game import Game
from .token_game.marking import Marking, Token

_INITIAL: Marking = (Token(0),)
_FINAL: Marking = ()


class StateSpace:
    """The reachability graph of a game, built on demand. It also holds runs that get stuck."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.markings = [_INITIAL, _FINAL]  # by state: START, FINISH, and then as they are found
        self._state_of = {_INITIAL: START, _FINAL: FINISH}
        self._arcs: dict[int, list[Arc]] = {FINISH: []}  # of the states that have been expanded
        self._unsupported = {n for n, place in enumerate(game.net) if place.is_unsupported}

    def arcs(self, source: int) -> list[Arc]:
        """Return the arcs that leave a state. The first call asks the game for its moves."""
        if source not in self._arcs:
            arcs = self._arcs[source] = []
            if self._is_given_up(self.markings[source]):
                return arcs
            for move in self.game.moves(self.markings[source]):
                target = self._state_of.setdefault(move.after, len(self.markings))
                if target == len(self.markings):
                    self.markings.append(move.after)
                hop = move.transition.hop
                arcs.append(Arc(source, target, 1 if hop and hop.flow else 0, move))
        return self._arcs[source]

    def _is_given_up(self, marking: Marking) -> bool:
        """Return whether a token is at an unsupported node, so that what follows is not known."""
        return bool(self._unsupported) and any(t.place in self._unsupported for t in marking)

    def explore(self, limit: int) -> None:
        """Expand every state, or raise `ExplosionError` if that is more work than the limit."""
        work = 0
        for source, marking in enumerate(self.markings):  # the list grows meanwhile
            # A usual state counts as one, and one with many tokens or arcs as more.
            work += 1 + len(marking) // 8 + len(self.arcs(source)) // 4
            if work > limit:
                raise ExplosionError

    def dead_markings(self) -> list[Marking]:
        """Return the markings found so far that have tokens, but no move."""
        dead = [state for state, arcs in self._arcs.items() if state != FINISH and not arcs]
        markings = (self.markings[state] for state in dead)
        return [marking for marking in markings if not self._is_given_up(marking)]

    def graph(self) -> ReachabilityGraph:
        """Return all that has been found so far."""
        arcs = [self._arcs.get(state, []) for state in range(len(self.markings))]
        return ReachabilityGraph(list(self.markings), arcs)


def graph_of(walks: Sequence[Walk], span: int) -> ReachabilityGraph:
    """Return a reachability graph of just some walks.

    Where walks meet in a state, their parts also make new walks. That can be far too many, so the
    walks are laid end to end and cut after every `span` arcs, and meet only within each section.
    """
    markings = [_INITIAL, _FINAL]
    arcs: list[list[Arc]] = [[], []]
    new_state: dict[tuple[int, int], int] = {}  # by section and old state
    seen = set()
    source = START
    for position, arc in enumerate(chain.from_iterable(walks)):
        key = position // span, arc.target
        target = FINISH if arc.target == FINISH else new_state.setdefault(key, len(markings))
        if target == len(markings):
            markings.append(arc.move.after)
            arcs.append([])
        label = arc.cost, arc.move, arc.covers, arc.steering
        if (source, target, label) not in seen:
            seen.add((source, target, label))
            arcs[source].append(Arc(source, target, *label))
        source = START if target == FINISH else target
    return ReachabilityGraph(markings, arcs)


def union(first: ReachabilityGraph, *others: ReachabilityGraph) -> ReachabilityGraph:
    """Return a graph with the runs of all, which share only the start and the finish."""
    markings, arcs = list(first.markings), [list(leaving) for leaving in first.arcs]
    for other in others:
        moved = [START, FINISH, *range(len(arcs), len(arcs) + len(other.arcs) - 2)]
        markings += other.markings[2:]
        arcs += [[] for _ in other.arcs[2:]]
        for arc in other.all_arcs():
            source = moved[arc.source]
            arcs[source].append(structs.replace(arc, source=source, target=moved[arc.target]))
    return ReachabilityGraph(markings, arcs)
