"""A marking of the net, and a move from one marking to the next.

A token has no identity. It is known by its *position* in its marking, and a move says from which
positions each token of the next marking descends.
"""

from collections.abc import Callable, Sequence
from enum import IntEnum, auto
from typing import TypeVar

from msgspec import Struct

from ..net import Transition

T = TypeVar("T")

NO_MACRO_STEP = -1  # of a token whose macro-step cannot matter
NEW = 1 << 20  # the macro-step that an action begins; higher than the number of any other
NO_POSITION = -1

# The origins of the tokens that a transition makes. They are negative, so they are no positions.
OUTPUT = -1  # the token at its output place
CONTINUATION = -2  # a token at its continuation or at an extra output
ALONE = ((OUTPUT,),)  # the origins after a move that leaves only the token that moved


class Mode(IntEnum):
    """What sets a token apart from others at the same place."""

    USUAL = auto()
    LISTENING = auto()  # it stays at its wait state until a signal or a cancellation comes
    FINAL_ITERATION = auto()  # it has been round an endless loop, and stops at its next wait state
    WINNER = auto()  # a stopped token that also stands for a race's winner, before its last action
    TOO_MANY = auto()  # a compensation record that has lost count, so no run compensates it


class Commitment(Struct, frozen=True, cache_hash=True, gc=False):
    """What later moves have come to rely on in a token's macro-step: see macro_steps.py."""

    regions: int = 0  # the tester has since acted in these, so it is too late to cancel them
    is_fixed: bool = False  # the macro-step is fixed in order, so it cannot be deferred
    has_held_task: bool = False  # a task is held in it, so no second one may be

    def __or__(self, other: "Commitment") -> "Commitment":
        """Return all that either commits to."""
        return Commitment(
            self.regions | other.regions,
            self.is_fixed or other.is_fixed,
            self.has_held_task or other.has_held_task,
        )

    def __and__(self, other: "Commitment") -> "Commitment":
        """Return only what both commit to."""
        return Commitment(
            self.regions & other.regions,
            self.is_fixed and other.is_fixed,
            self.has_held_task and other.has_held_task,
        )


UNCOMMITTED = Commitment()
FIXED_IN_ORDER = Commitment(is_fixed=True)
HAS_HELD_TASK = Commitment(has_held_task=True)
FULLY_COMMITTED = Commitment(regions=~0, is_fixed=True, has_held_task=True)  # ~0 has every bit


class Token(Struct, frozen=True, gc=False):
    """A token, with as much of its history as later moves depend on."""

    place: int
    macro_step: int = 0  # the macro-steps of a marking's tokens are numbered in order, from 0
    commitment: Commitment = UNCOMMITTED
    holds: int = 0  # the OR-joins that it keeps waiting, though it can no longer get there
    mode: Mode = Mode.USUAL
    timers: int = 0  # only of a stopped token: the first timer that still runs
    arrivals: int = 0  # only at an OR-join that counts them: how many tokens this one stands for


# First the blocked tokens, sorted by place. Then the active ones as a stack, the newest last.
Marking = tuple[Token, ...]


class Choice(Struct, frozen=True):
    """A transition that the scheduler offers. To fire it may still be refused."""

    taken: tuple[int, ...]  # the positions of the tokens that it consumes; several at an AND-join
    transition: Transition
    beside: int = NO_POSITION  # for a subscription: the token at whose place it is enabled


class Move(Struct, frozen=True, gc=False):
    """One firing of a transition, and how the marking after it relates to the one before."""

    transition: Transition
    after: Marking
    taken: tuple[int, ...]  # the positions of the tokens that it consumes
    # For each token afterwards, what it descends from: positions before, OUTPUT or CONTINUATION.
    origins: tuple[tuple[int, ...], ...]
    waiting: int  # how many tokens are blocked afterwards: the position of the first active one
    macro_step: int  # that of the move, by its number before, or NEW
    macro_steps: tuple[int, ...]  # for each macro-step afterwards, its number before, or NEW
    beside: int = NO_POSITION  # for a subscription: the token at whose place its event fires
    follows: int = NO_MACRO_STEP  # the macro-step right after which a NEW one comes, if not last
    deferred: tuple[int, ...] = ()  # the macro-steps that go to the end, in this order

    def carry(
        self, before: Sequence[T], output: T, continuation: T, merge: Callable[[list[T]], T]
    ) -> list[T]:
        """Carry some fact about each token across the move, and return one for each token after.

        `before` has the facts by position. `output` and `continuation` are those of the tokens
        that the transition makes. `merge` gives the fact for a token with several origins, or none.
        """
        known = dict(enumerate(before))
        known[OUTPUT], known[CONTINUATION] = output, continuation
        after = []
        for origin in self.origins:
            if len(origin) == 1:
                after.append(known[origin[0]])
            else:
                after.append(merge([known[each] for each in origin]))
        return after
