"""The token game: from one state of a net to the next.

The tester acts, and then the process runs by itself until every token rests. That stretch is an
instant. Playing whole instants would multiply the states, as each parallel branch may come to rest
in several places. So the game runs one branch as far as it can, through the tester's actions,
before it turns to the next, and each token remembers the instant that it is in. Sorting the moves
of a run by their instants gives the order in which an engine makes them: see script/legs.py.

It is a partial-order reduction (Godefroid, 1996). Where branches do affect each other, in races, at
signals and at inclusive joins, the game refuses the moves that no order could explain.

In reading order:

- tokens.py says what a state and a move are.
- scheduler.py picks the token that moves next, by what foresight.py knows of the net.
- play.py makes the move on a board.py. It leaves the rules on time to
  instants.py, and those between branches to races.py, inclusive_joins.py and signals.py.
"""

from collections.abc import Iterator

from ..net import Net
from .cancellation import Races
from .firing import Play
from .marking import Marking, Move
from .or_joins import InclusiveJoins
from .scheduler import Scheduler
from .static_analysis import StaticAnalysis

__all__ = ["Game"]


class Game:
    """`cap` bounds the running tokens at one place, which only a loop that breeds them can pass."""

    def __init__(self, net: Net, cap: int, joins_can_hang: bool) -> None:
        self.net, self.cap = net, cap
        self.analysis = StaticAnalysis(net)
        self.scheduler = Scheduler(net, self.analysis)
        self.races = Races(net)
        self.joins = InclusiveJoins(net, joins_can_hang)
        self.capped: dict[str, None] = {}  # the nodes at which the cap has refused a move so far

    def moves(self, state: Marking) -> Iterator[Move]:
        for choice in self.scheduler.choices(state):
            if move := Play(self, state, choice).result():
                yield move
