"""A monitor for the runs in which each action has the same consequences as in a stored script.

A test's flows alone do not tell its run. The token game moves one branch after another, so its
order is not the script's, and a flow could be taken for the same flow in another round of a loop.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from ..model.process import Branching, Process
from ..model.script import Hop, HopKind
from ..model.suite import Test
from ..semantics.collaboration.moves import PoolMove, acted_on
from ..semantics.reachability import FINISH, Arc
from ..semantics.token_game.marking import NEW, NO_MACRO_STEP, Move
from .monitor import Monitor

MAX_CANDIDATES = 3  # steps that an action may stand for; several tokens may wait at one task


_Turns = tuple[int, tuple[str, ...]]


class _Memory(NamedTuple):
    steps: tuple[int, ...] = ()  # the script's step for each macro-step of the marking
    settled: int = 0  # how many of the script's first steps are over, in their order
    order: tuple[int, ...] = ()  # the other steps that have begun, as `linearise` would order them
    taken: int = 0  # a bit for each flow and choice of the script


def same_steps(process: Process, test: Test, in_order: bool = True) -> Monitor:
    """Build the monitor. The test's flows must all be in the process.

    With `in_order`, a decision takes its branches in the order of the script. That holds for one
    token, but the game may bring several to a decision in another order than an engine does.
    """
    return Monitor(_Memory(), _Script(process, test, in_order).step)


def same_turns(process: Process, test: Test, with_flows: bool) -> Monitor:
    """Build the monitor for joined pools, whose runs have the actions in the script's own order.

    It remembers how many steps have begun and, `with_flows`, what the last has yet to take.
    """
    script = [step for step in test.script if not step.remaining]

    def step(memory: _Turns, arc: Arc) -> list[tuple[_Turns, Arc]]:
        (begun, left), move = memory, arc.move
        if isinstance(move, PoolMove) and move.macro_step == NEW:
            if left or begun == len(script) or script[begun].element != acted_on(move.transition):
                return []
            if script[begun].on not in ("", move.host):
                return []
            begun, left = begun + 1, script[begun].flows if with_flows else ()
        if with_flows and arc.flow:
            rivals = [_rivals(process, flow) for flow in left]
            at = rivals.index(own) if (own := _rivals(process, arc.flow)) in rivals else None
            if at is None or left[at] != arc.flow:
                return []
            left = left[:at] + left[at + 1 :]
        is_early = arc.target == FINISH and (left or begun < len(script))
        return [] if is_early else [((begun, left), arc)]

    return Monitor((0, ()), step)


class _Script:
    def __init__(self, process: Process, test: Test, in_order: bool) -> None:
        self.key: Callable[[str], str] = partial(_rivals, process) if in_order else str
        script = [step for step in test.script if not step.remaining]  # those that move a token
        self.length = len(script)
        self.steps_at: dict[str, list[int]] = {}  # by the element of their action
        self.chosen: set[str] = set()  # the nodes that are chosen with no flow
        # By step and by `key`: the flows or nodes in their order, each with its bit.
        self.parts: dict[tuple[int, str], list[tuple[str, int]]] = {}
        bit = 1
        for number, step in enumerate(script):
            self.steps_at.setdefault(step.element, []).append(number)
            nodes = [name for name in step.choices if name not in process.flow]
            self.chosen.update(nodes)
            for name in (*step.flows, *nodes):
                self.parts.setdefault((number, self.key(name)), []).append((name, bit))
                bit <<= 1
        self.everything = bit - 1

    def step(self, memory: _Memory, arc: Arc) -> Iterator[tuple[_Memory, Arc]]:
        move = arc.move
        part = self._part(move.transition.hop)
        for number in self._steps_of(memory, arc):
            taken = memory.taken
            if part:
                parts = self.parts.get((number, self.key(part)), ())
                name, bit = next((each for each in parts if not taken & each[1]), ("", 0))
                if name != part:
                    continue
                taken |= bit
            after = _ordered(memory._replace(taken=taken), number, move)
            if after and (arc.target != FINISH or self._is_complete(after)):
                yield after, arc

    def _is_complete(self, memory: _Memory) -> bool:
        return memory.taken == self.everything and memory.settled == self.length

    def _steps_of(self, memory: _Memory, arc: Arc) -> list[int]:
        """Return the steps of the script to which an arc may belong."""
        move, transition = arc.move, arc.move.transition
        if move.macro_step == NO_MACRO_STEP:
            return [NO_MACRO_STEP]
        if move.macro_step != NEW:
            return [memory.steps[move.macro_step]]
        element = transition.fires or transition.completes
        if transition.hop and transition.hop.kind is HopKind.START:
            element = transition.hop.target
        steps = self.steps_at.get(element, ())
        left = (n for n in steps if n >= memory.settled and n not in memory.order)
        return list(islice(left, MAX_CANDIDATES))

    def _part(self, hop: Hop | None) -> str:
        """Return the flow or chosen node by which a script lists a hop, or "" if it does not."""
        if hop and hop.kind in (HopKind.ENTER, HopKind.CATCH) and hop.target in self.chosen:
            return hop.target
        return hop.flow if hop else ""


def _rivals(process: Process, name: str) -> str:
    """Return a key that the branches of one decision share, as they must keep their order."""
    flow = process.flow.get(name)
    is_branch = flow and not flow.is_message and process.node[flow.source].split is Branching.XOR
    return flow.source if flow and is_branch else name


def _ordered(memory: _Memory, number: int, move: Move) -> _Memory | None:
    """Return the memory after a move in a step, or None if the steps can no longer be in order."""

    def step_of(macro_step: int) -> int:
        return number if macro_step == NEW else memory.steps[macro_step]

    order, settled = list(memory.order), memory.settled
    if move.macro_step == NEW:
        is_last = move.follows == NO_MACRO_STEP
        order.insert(len(order) if is_last else order.index(step_of(move.follows)) + 1, number)
    for deferred in map(step_of, move.deferred):
        order.remove(deferred)
        order.append(deferred)
    steps = tuple(map(step_of, move.macro_steps))
    over = [step for step in order if step not in steps]  # they have no token, so they stay put
    while order and order[0] not in steps:
        if order.pop(0) != settled:
            return None
        settled += 1
    return _Memory(steps, settled, tuple(order), memory.taken) if over == sorted(over) else None
