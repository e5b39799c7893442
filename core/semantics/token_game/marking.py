"""A state of the game, and a move from one state to the next."""

from enum import IntEnum, auto

from msgspec import Struct

from ..net import Transition

NO_MACRO_STEP = -1  # of a token whose instant cannot matter
NEW = 1 << 20  # the instant that an action begins
# Beside the zones in `Token.sealed`:
PINNED = 1  # the instant cannot be put off
HOLDING = 2  # a task is held in it. No second may be, as a signal could tell which went first
OUTPUT, CONTINUATION = -1, -2  # the origins of the tokens that a transition makes
ALONE = ((OUTPUT,),)  # the origins after a move that leaves only the token that went


class Mode(IntEnum):
    USUAL = 0
    LISTENING = auto()  # it rests until a signal or an abort comes
    LAST_LAP = auto()  # it has been round an endless loop, and stops at its next rest
    WINNER = auto()  # a STOPPED token that also stands for a winner, before its last action
    TOO_MANY = auto()  # a DONE note that has lost count of its completions: no run undoes it


class Token(Struct, frozen=True, gc=False):
    place: int
    macro_step: int = 0  # its rank among the instants of the state's tokens; later is higher
    sealed: int = 0  # the zones in which the tester has acted since, so it is too late to abort
    holds: int = 0  # inclusive joins that it keeps waiting, though it can no longer get there
    mode: Mode = Mode.USUAL
    timers: int = 0  # of a stopped token: the first timer that still runs
    arrivals: int = 0  # at a far-sighted join: how many tokens this one stands for


Marking = tuple[Token, ...]  # the waiting tokens by place, and then a stack of the running ones


class Move(Struct, frozen=True, gc=False):
    transition: Transition
    after: Marking
    taken: tuple[int, ...]  # the tokens that move, by position; several at a join
    origins: tuple[tuple[int, ...], ...]  # of each token afterwards: positions, GOES or STAYS
    waiting: int  # how many tokens wait afterwards
    macro_step: int  # the instant of the move: one of the state before, or NEW
    macro_steps: tuple[int, ...]  # for each instant afterwards, which it was before, or NEW
    beside: int = -1  # the position of the token at whose place a watch fires
    follows: int = NO_MACRO_STEP  # the instant right after which a NEW one comes, if not last
    postponed: tuple[int, ...] = ()  # the instants that go to the end, in this order
