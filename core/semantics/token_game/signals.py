"""Broadcast a signal. It wakes every token that waits for it now, and is not buffered."""

from ..roles import Subscription
from .marking import CONTINUATION, OUTPUT, Mode
from .mutable_marking import MutableMarking, MutableToken, RefusedError


def broadcast(marking: MutableMarking, thrower: MutableToken, signal: int) -> None:
    """Move each token that catches a signal to its event, in the thrower's macro-step.

    The move is refused if an engine would find other catchers in place than the game does: a token
    that waits here comes only in a later macro-step, or one of an earlier macro-step is missing.
    """
    woken = []
    for token in marking.tokens:
        on_signal = marking.net[token.place].on_signal
        is_made_by_this_move = token.origin in ((OUTPUT,), (CONTINUATION,))
        if signal in on_signal and not is_made_by_this_move:
            woken.append((token, on_signal[signal]))
        elif _is_overtaken(marking, token, thrower, signal):
            raise RefusedError
    for token, event_place in reversed(woken):
        if marking.rank(token.macro_step) > marking.rank(thrower.macro_step):
            raise RefusedError
        role = marking.net[token.place].role
        if isinstance(role, Subscription):
            _resume(marking, role.region, thrower.macro_step)
        marking.tokens.remove(token)
        marking.tokens.append(thrower.copy_to(event_place, token.origin))


def _is_overtaken(
    marking: MutableMarking, token: MutableToken, thrower: MutableToken, signal: int
) -> bool:
    """Return whether a token of an earlier macro-step is still heading for a signal's catcher."""
    place = marking.net[token.place]
    if place.is_wait_state or place.role.is_blocking:
        return False
    if marking.rank(token.macro_step) >= marking.rank(thrower.macro_step):
        return False
    return bool(marking.analysis.channels_ahead[token.place] & signal)


def _resume(marking: MutableMarking, region: int, macro_step: int) -> None:
    """Make the tokens active again that kept a scope open, so that its event could catch."""
    for token in marking.in_regions(region):
        if token.mode is Mode.LISTENING:
            token.mode, token.macro_step = Mode.USUAL, macro_step
