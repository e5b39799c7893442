"""Fire one transition: decide in which macro-step, and put the tokens where it sends them."""

from typing import TYPE_CHECKING, NoReturn

from ..net import Act, Place, TransitionKind
from ..roles import (
    NOWHERE,
    Cancellation,
    CompensationRecord,
    CompensationThrow,
    OrJoin,
    ScopeEntry,
    ScopeExit,
    Stopped,
    Subscription,
)
from . import macro_steps, signals
from .marking import (
    CONTINUATION,
    FULLY_COMMITTED,
    NO_MACRO_STEP,
    NO_POSITION,
    OUTPUT,
    Choice,
    Marking,
    Mode,
    Move,
)
from .mutable_marking import MutableMarking, MutableToken, RefusedError, mutable
from .normal_form import freeze, normalise

if TYPE_CHECKING:
    from . import Game

# How many completions of one activity a throw can compensate. An activity in a loop needs a bound,
# or the markings would be infinite. Two is the least at which a test sees a handler run again.
MAX_COMPLETIONS = 2


def fire(game: "Game", marking: Marking, choice: Choice) -> Move | None:
    """Return the move that a choice makes in a marking, or None if the game refuses it."""
    firing = _Firing(game, marking, choice)
    try:
        firing.set_macro_step()
        firing.move_tokens()
    except RefusedError:
        return None
    return firing.as_move()


class _Firing:
    """A move in the making.

    `mover` is the token that the transition consumes, or all those of an AND-join merged into one.
    It is not among the tokens of `marking`.
    """

    def __init__(self, game: "Game", before: Marking, choice: Choice) -> None:
        self.game, self.net, self.before = game, game.net, before
        self.choice, self.transition = choice, choice.transition
        tokens = [mutable(token, position) for position, token in enumerate(before)]
        others = [token for position, token in enumerate(tokens) if position not in choice.taken]
        self.marking = MutableMarking(game.net, game.analysis, others)
        self.mover = tokens[choice.taken[0]]
        self.left = self.mover.place
        self.source = game.net[self.left]
        for position in choice.taken[1:]:
            self.marking.merge(self.mover, tokens[position])
        self.arrived_in = self.mover.macro_step
        # The active tokens above the mover on the stack, which have let it go first.
        self.yielded = [] if self.source.role.is_blocking else tokens[choice.taken[0] + 1 :]
        # A subscription that is only passed over does not involve the token that enables it.
        self.beside: MutableToken | None = None
        if choice.beside != NO_POSITION and (self.transition.act or self.transition.condition):
            self.beside = tokens[choice.beside]

    def set_macro_step(self) -> None:
        """Put the mover into the macro-step in which the move happens."""
        marking, mover, role = self.marking, self.mover, self.source.role
        if self.beside:
            mover.join_macro_step_of(self.beside)
        if isinstance(role, OrJoin):
            self.game.or_joins.fire(marking, mover)
        if mover.macro_step == NO_MACRO_STEP and role.is_live:
            # Its own macro-step is forgotten. So it joins the last, and may change nothing of that.
            mover.macro_step = max(token.macro_step for token in self.before)
            mover.commitment = FULLY_COMMITTED
        if self.transition.act and not self._fires_automatically():
            macro_steps.begin(marking, mover, self.transition, self.beside)
        if self.game.analysis.is_observable(self.source, self.transition):
            macro_steps.fix_in_order(marking, mover)

    def _fires_automatically(self) -> bool:
        """Return whether this is an event on a scope that needs no action by the tester here."""
        if not self.beside or self.net[self.beside.place].is_wait_state:
            return False
        return self.source.role_as(Subscription).fires_automatically

    def move_tokens(self) -> None:
        """Change the marking as the transition says."""
        marking, mover, transition = self.marking, self.mover, self.transition
        if isinstance(self.source.role, Stopped):  # the test ends, with tokens in an endless loop
            marking.tokens.clear()
            return
        if transition.starts_final_iteration:
            mover.mode = Mode.FINAL_ITERATION
        next_role = self.net[transition.output].role if transition.output != NOWHERE else None
        if transition.kind is TransitionKind.AWAITS_SIGNAL:
            mover.mode, mover.origin = Mode.LISTENING, (OUTPUT,)
            marking.put(mover)
        elif isinstance(next_role, Stopped):
            self._put_extra_outputs()
            self._put_continuation()
            self.game.races.lose(marking, mover, transition.output)
        else:
            self._advance(is_cancelling=isinstance(next_role, Cancellation))
        # Only a token that ceases to be active can leave the stopped ones without a winner.
        if next_role is None or next_role.is_blocking or mover.mode is Mode.LISTENING:
            self.game.races.check_stopped_tokens(marking)

    def as_move(self) -> Move:
        """Return the finished move."""
        macro_step = self.mover.macro_step  # before the normal form can forget it
        tokens, blocked_count = normalise(self.marking)
        after, old_macro_steps = freeze(self.marking, tokens)
        return Move(
            self.transition,
            after,
            self.choice.taken,
            origins=tuple([token.origin for token in tokens]),
            waiting=blocked_count,
            macro_step=macro_step,
            macro_steps=old_macro_steps,
            beside=self.choice.beside if self.beside else NO_POSITION,
            follows=self.marking.follows,
            deferred=tuple(self.marking.deferred),
        )

    def _advance(self, is_cancelling: bool) -> None:
        """Make the usual kind of move, in which the mover goes on or ends."""
        marking, mover, transition = self.marking, self.mover, self.transition
        self._consume()
        bypassed = self.game.or_joins.bypassed_by(marking, mover, transition)
        if is_cancelling:
            self.game.races.win(marking, mover, transition, bypassed)
        self._put_extra_outputs()
        continuation = self._put_continuation()
        output = self._put_output()
        if bypassed:
            is_continued = continuation and continuation.macro_step == mover.macro_step
            successor = continuation if is_continued else output
            self.game.or_joins.bypass(marking, mover, bypassed, successor)
        if self.yielded:  # they stay on top of the stack
            marking.tokens.sort(key=lambda token: token in self.yielded)
        if transition.signal:
            signals.broadcast(marking, mover, transition.signal)
        elif self.source.precedence or (continuation and self.net[continuation.place].precedence):
            marking.tokens.sort(key=lambda token: self.net[token.place].precedence)

    def _consume(self) -> None:
        """End what the move ends: the losers of its race, compensation records, or a visit."""
        marking, transition, role = self.marking, self.transition, self.source.role
        if isinstance(role, Cancellation):
            self._leave_scopes(self.game.races.cancel(marking, self.mover))
        elif isinstance(role, ScopeEntry):
            # A throw inside a scope compensates only this visit, and records do not name theirs.
            for record in marking.with_role(CompensationRecord):
                if self.net[record.place].role_as(CompensationRecord).throw_regions & role.region:
                    record.mode = Mode.TOO_MANY
        if transition.kind is TransitionKind.STARTS_HANDLER:
            records = [token for token in marking.tokens if token.place == transition.needs]
            marking.tokens.remove(records[-1])
        if self.source.role.is_ordinary:
            analysis = self.game.analysis
            inside = self.source.regions & analysis.side_entered_regions
            self._leave_scopes(inside | analysis.side_entries_ahead[self.left])

    def _leave_scopes(self, regions: int) -> None:
        """Let the scopes among some regions end no sooner than this move, which they awaited.

        UML lets a token out of a scope without passing its exit, where others may be waiting.
        """
        if not regions:
            return
        for waiting in self.marking.with_role(ScopeExit):
            if self.net[waiting.place].role_as(ScopeExit).region & regions:
                self.marking.wait_for(waiting, self.mover)

    def _put_output(self) -> MutableToken | None:
        """Put a token on the transition's output, if it has one, and return that token."""
        if self.transition.output == NOWHERE:
            return None
        # After a throw, a path continues from the throw's own token and not from a handler's.
        is_return = self.transition.kind is TransitionKind.HANDLER_RETURNS
        token = self.mover.copy_to(self.transition.output, () if is_return else (OUTPUT,))
        self._put(token)
        return token

    def _put_continuation(self) -> MutableToken | None:
        """Put a token on the transition's continuation, if it has one, and return that token."""
        if self.transition.continuation == NOWHERE:
            return None
        token = self.mover.copy_to(self.transition.continuation, (CONTINUATION,))
        if self.transition.act is Act.NON_INTERRUPTING and not self.source.is_held:
            token.macro_step = self.arrived_in  # its other timers have been running since then
        self._put(token)
        return token

    def _put_extra_outputs(self) -> None:
        """Put a token on each of the transition's extra outputs."""
        for place in self.transition.extra_outputs:
            token, role = self.mover.copy_to(place, (CONTINUATION,)), self.net[place].role
            if not isinstance(role, CompensationThrow):  # only there does the mover itself go on
                token.mode = Mode.USUAL
            elif self.marking.at(place):  # it would merge with the token that waits there
                self._refuse_at_cap(self.net[place])
            if isinstance(role, (ScopeExit, CompensationRecord)):  # no path has led there
                token.forget_macro_step()
                token.origin = ()
            self._put(token)

    def _put(self, token: MutableToken) -> None:
        """Add a token, within the bound that its place has."""
        marking, place = self.marking, self.net[token.place]
        there = [other for other in marking.tokens if other.place == token.place]
        if isinstance(place.role, OrJoin):
            self.game.or_joins.arrive(marking, token)
        elif isinstance(place.role, CompensationRecord):
            if len(there) == MAX_COMPLETIONS:
                there[-1].mode = Mode.TOO_MANY
                return
        elif isinstance(place.role, Subscription):
            if there:
                return
        elif not isinstance(place.role, (ScopeExit, CompensationThrow)):  # tokens merge there
            # A blocking place has room for one more, as a token may queue behind the one waiting.
            capacity = self.game.cap + 1 if place.role.is_blocking else self.game.cap
            if len(there) >= capacity:
                self._refuse_at_cap(place)
        marking.put(token)

    def _refuse_at_cap(self, place: Place) -> NoReturn:
        self.game.capped[place.node] = None
        raise RefusedError
