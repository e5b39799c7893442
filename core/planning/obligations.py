"""What a token has yet to do to complete a required path, and whether it can or must.

An *obligation* is the remainder of a path, which one descendant of a token must still travel. A
split may give that token several descendants, so an obligation lists them all, each with its own
remainder. It is fulfilled as soon as one of them has taken its last flow, and broken once none is
left.
"""

from typing import NamedTuple

from ..graphs import reachable
from ..semantics.reachability import FINISH, ReachabilityGraph
from ..semantics.token_game.marking import CONTINUATION, OUTPUT, Move
from .paths import Path

Obligation = frozenset[tuple[int, Path]]  # tokens by position, each with a remainder
_Pending = tuple[int, Obligation]  # an obligation in a state of the graph


def obligation_of(token: int, remainder: Path) -> Obligation:
    """Return the obligation of the one token at a position."""
    return frozenset({(token, remainder)})


def after_move(obligation: Obligation, move: Move) -> Obligation | None:
    """Return what is left of an obligation after a move: None if fulfilled, and empty if broken."""
    flow = move.transition.hop.flow if move.transition.hop else ""
    by_origin: list[tuple[int, Path]] = []
    for token, remainder in obligation:
        if token not in move.taken:
            by_origin.append((token, remainder))
            continue
        if remainder == (flow,):
            return None
        by_origin.append((CONTINUATION, remainder))
        if not flow:
            by_origin.append((OUTPUT, remainder))
        elif flow == remainder[0]:
            by_origin.append((OUTPUT, remainder[1:]))
    left = []
    for origin, remainder in by_origin:
        for position, origins in enumerate(move.origins):
            if origin in origins:
                left.append((position, remainder))
    return frozenset(left)


class Chances(NamedTuple):
    """Whether some, and whether all, of the runs from a state fulfil an obligation."""

    is_possible: bool
    is_certain: bool


class Lookahead:
    """Decides the chances of obligations, by a search of the graph whose results it keeps."""

    def __init__(self, graph: ReachabilityGraph) -> None:
        self.graph = graph
        self._can_fulfil: dict[_Pending, bool] = {}
        self._can_break: dict[_Pending, bool] = {}

    def chances(self, state: int, obligation: Obligation) -> Chances:
        """Return the chances of an obligation on the tokens of a state."""
        if not obligation or state == FINISH:
            return Chances(is_possible=False, is_certain=False)
        pending = state, obligation
        if pending not in self._can_fulfil:
            self._decide(pending)
        return Chances(self._can_fulfil[pending], is_certain=not self._can_break[pending])

    def _decide(self, first: _Pending) -> None:
        """Decide a pending obligation, and all that it can become.

        A forward search finds those that one arc fulfils or breaks. Both outcomes are then passed
        back to all that lead to them.
        """
        sources: dict[_Pending, list[_Pending]] = {first: []}
        fulfilled, broken = [], []
        queue = [first]
        for pending in queue:
            state, obligation = pending
            for arc in self.graph.arcs[state]:
                left = after_move(obligation, arc.move)
                if left is None:
                    fulfilled.append(pending)
                elif not left:
                    broken.append(pending)
                elif (following := (arc.target, left)) in self._can_fulfil:  # decided earlier
                    if self._can_fulfil[following]:
                        fulfilled.append(pending)
                    if self._can_break[following]:
                        broken.append(pending)
                else:
                    if following not in sources:
                        queue.append(following)
                    sources.setdefault(following, []).append(pending)
        can_fulfil = reachable(fulfilled, lambda pending: sources[pending])
        can_break = reachable(broken, lambda pending: sources[pending])
        for pending in queue:
            self._can_fulfil[pending] = pending in can_fulfil
            self._can_break[pending] = pending in can_break
