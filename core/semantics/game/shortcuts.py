"""Two kinds of move that make up most of a large game, and need none of play.py's care."""

from ..net import NOWHERE, Act, Net, Transition, Wait
from .foresight import Foresight
from .scheduler import Choice
from .tokens import ALONE, GOES, NEW, Mode, Move, State, Token

# The instant of the only token's move, and the instants afterwards.
_BY_ACTION, _BY_ITSELF = (NEW, (NEW,)), (0, (0,))


class Shortcuts:
    """The quick moves from one state."""

    def __init__(self, net: Net, foresight: Foresight, cap: int, state: State) -> None:
        self.net, self.foresight, self.cap, self.state = net, foresight, cap, state
        # With notes, races or scopes that end, one token's move can change another token.
        self.is_calm = len(state) > 1 and all(
            net[token.place].wait <= Wait.SOME and token.mode is not Mode.LISTENING
            for token in state
        )

    def move(self, choice: Choice) -> Move | None:
        way = choice.transition
        if way.goes == NOWHERE or way.stays != NOWHERE or way.opens:
            return None
        if way.is_last_lap or way.signal:
            return None
        if len(self.state) == 1:
            return self._alone(way)
        is_newest = choice.taken == (len(self.state) - 1,)
        return self._passing(way) if is_newest and self.is_calm else None

    def _alone(self, way: Transition) -> Move | None:
        """The only token goes on. With no other to race, it needs no seal and no loser."""
        [token] = self.state
        if token.sealed or token.mode or self.net[token.place].is_held or way.act is Act.ASIDE:
            return None
        now, instants = _BY_ACTION if way.act else _BY_ITSELF
        waiting = 1 if self.net[way.goes].wait else 0
        return Move(way, (Token(way.goes),), (0,), ALONE, waiting, now, instants)

    def _passing(self, way: Transition) -> Move | None:
        """The newest token goes on by itself, and no other can notice."""
        state, ahead = self.state, self.foresight.joins_ahead
        token, others = state[-1], state[:-1]
        source, target = self.net[token.place], self.net[way.goes]
        if way.act or token.holds or source.wait or source.turn or target.wait:
            return None
        if way.goes == token.place or ahead[way.goes] != ahead[token.place]:
            return None
        if [other.place for other in others].count(way.goes) >= self.cap:
            return None
        sealed = token.sealed and token.sealed & self.foresight.seals[way.goes]
        after = (*others, Token(way.goes, token.instant, sealed, 0, token.mode))
        origins = (*[(at,) for at in range(len(others))], (GOES,))
        instants = tuple(range(1 + max([each.instant for each in state])))
        waiting = sum([self.net[other.place].wait > Wait.NOTHING for other in others])
        return Move(way, after, (len(others),), origins, waiting, token.instant, instants)
