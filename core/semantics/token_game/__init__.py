"""The token game: the moves that are enabled in a marking, and the markings that they lead to.

The tester acts, and the process then runs by itself until every token is at a wait state again.
That is one *macro-step*, as in the run-to-completion semantics of statecharts. To explore whole
macro-steps would multiply the markings, as each parallel branch may end up at several wait states.
So the game moves one branch as far as it can, through the tester's actions, before it turns to the
next, and each token remembers the macro-step that it is in. In `start > and > a > end1; and > b >
end2`:

    move                       macro-step
    start > and, and > a       0    the tester starts the process
    a > end1                   1    the tester completes `a`
    and > b                    0    the second branch begins only now
    b > end2                   2    the tester completes `b`

Sorting the moves of a run by macro-step gives the order in which an engine makes them: see
script/linearise.py.

This is a partial-order reduction (Godefroid, 1996). Where branches do affect each other, in races,
at signals and at OR-joins, the game refuses the moves that no order of macro-steps could explain.

In reading order:

- marking.py defines a marking and a move.
- scheduler.py picks the token that moves next: a blocked one if blocked_tokens.py releases it, or
  else an active one, whose alternatives active_tokens.py lists.
- firing.py fires one transition on a mutable_marking.py, and normal_form.py freezes the result.
- macro_steps.py decides when a move happens. cancellation.py, or_joins.py and signals.py have the
  rules between branches.
- static_analysis.py and or_join_analysis.py say what a token at each place may yet do.
"""

from collections.abc import Iterator

from ..net import Net
from .cancellation import Races
from .firing import fire
from .marking import Marking, Move
from .or_joins import OrJoins
from .scheduler import Scheduler
from .static_analysis import StaticAnalysis

__all__ = ["Game"]


class Game:
    """The token game of one net. It also records why it has refused moves, for the diagnostics.

    `cap` bounds the active tokens at one place, so that a loop which keeps adding tokens has
    finitely many markings. With `joins_can_hang`, an OR-join looks at its branches only when a
    token arrives.
    """

    def __init__(self, net: Net, cap: int, joins_can_hang: bool) -> None:
        self.net, self.cap = net, cap
        self.analysis = StaticAnalysis(net)
        self.scheduler = Scheduler(net, self.analysis)
        self.races = Races(net)
        self.or_joins = OrJoins(net, joins_can_hang)
        self.capped: dict[str, None] = {}  # the nodes at which the cap has refused a move so far

    def moves(self, marking: Marking) -> Iterator[Move]:
        """Yield the moves that are enabled in a marking. There are none if the run is stuck."""
        for choice in self.scheduler.choices(marking):
            if move := fire(self, marking, choice):
                yield move
