"""Play the game from its start, and keep every state and move as a run graph."""

from collections.abc import Sequence
from itertools import chain

from .reachability import FINISH, START, Arc, ExplosionError, ReachabilityGraph, Walk
from .token_game import Game
from .token_game.marking import Marking, Token


class StateSpace:
    """The run graph of a game, as far as anybody has looked. It also holds runs that get stuck."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.tokens: list[Marking] = [(Token(0),), ()]
        self._number = {self.tokens[START]: START, (): FINISH}
        self._arcs: dict[int, list[Arc]] = {FINISH: []}

    def arcs(self, source: int) -> list[Arc]:
        if source not in self._arcs:
            arcs = self._arcs[source] = []
            for move in self.game.moves(self.tokens[source]):
                target = self._number.setdefault(move.after, len(self.tokens))
                if target == len(self.tokens):
                    self.tokens.append(move.after)
                hop = move.transition.hop
                arcs.append(Arc(source, target, 1 if hop and hop.flow else 0, move))
        return self._arcs[source]

    def unfold(self, limit: int) -> None:
        """Look at every state, unless that is more work than the limit."""
        work = 0
        for source, tokens in enumerate(self.tokens):
            work += 1 + len(tokens) // 8 + len(self.arcs(source)) // 4  # wide states cost more
            if work > limit:
                raise ExplosionError

    def dead_ends(self) -> list[Marking]:
        return [
            self.tokens[state] for state, arcs in self._arcs.items() if state != FINISH and not arcs
        ]

    def graph(self) -> ReachabilityGraph:
        """All that has been seen so far."""
        states = range(len(self.tokens))
        return ReachabilityGraph(list(self.tokens), [self._arcs.get(state, []) for state in states])


def graph_of(walks: Sequence[Walk], span: int) -> ReachabilityGraph:
    """A run graph of just some walks.

    Where they meet in a state, their parts also make new walks. That can be far too many, so the
    walks are laid end to end and cut after every `span` arcs, and meet only within each piece.
    """
    tokens: list[Marking] = [(Token(0),), ()]
    arcs: list[list[Arc]] = [[], []]
    number: dict[tuple[int, int], int] = {}
    seen = set()
    source = START
    for position, arc in enumerate(chain.from_iterable(walks)):
        key = position // span, arc.target
        target = FINISH if arc.target == FINISH else number.setdefault(key, len(tokens))
        if target == len(tokens):
            tokens.append(arc.move.after)
            arcs.append([])
        rest = arc.cost, arc.move, arc.covers, arc.steering
        if (source, target, rest) not in seen:
            seen.add((source, target, rest))
            arcs[source].append(Arc(source, target, *rest))
        source = START if target == FINISH else target
    return ReachabilityGraph(tokens, arcs)
