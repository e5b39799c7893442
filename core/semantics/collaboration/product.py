"""The runs of several pools at once: the product of their graphs, with a buffer of messages.

The tester first starts the pools that begin by themselves. After that, and after each action, all
that can happen by itself does: tokens move, messages are received, and pools with a message start
begin. Only then may the tester act again, in any pool. So a timer beside a receiver can fire only
while the message has not come.

Where an action cannot affect another pool, no other order is tried: a persistent set, as in
Godefroid (1996).
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import combinations
from operator import or_
from typing import NamedTuple

from msgspec import structs

from ...graphs import propagate_backward
from ...model.messages import Messages, pool_of
from ...model.process import Flow, NodeKind, Process
from ..net import Act, Net, Transition
from ..reachability import FINISH, START, Arc, ExplosionError, ReachabilityGraph
from ..token_game.marking import NEW, NO_MACRO_STEP, Move
from .moves import PoolMove, acted_on, is_automatic, message_hop, sent_by
from .pool_graph import PoolGraph

# Bounds that keep the product finite. A run that would pass one is left out.
MAX_INSTANCES = 2  # of one pool at once
MAX_COPIES = 3  # of one message in the buffer


class Instance(NamedTuple):
    pool: int
    state: int


class State(NamedTuple):
    running: tuple[Instance, ...] = ()  # the oldest first
    to_start: tuple[int, ...] = ()  # the pools that the tester has yet to start
    buffer: tuple[str, ...] = ()  # the message flows that wait to be received, the oldest first
    sending: tuple[str, ...] = ()  # those that the last move has sent, and that have no arc yet


_Step = tuple[State, Move]


class Product:
    """The product, built on demand.

    With `is_optional`, the tester may leave any pool unstarted, and else only one that a message
    can start too. `targets` has the number of the requirement for each message flow. Unless it
    `is_reduced`, it has the actions in every order.
    """

    def __init__(
        self,
        process: Process,
        pools: Sequence[tuple[ReachabilityGraph, Net]],
        is_optional: bool,
        targets: Mapping[str, int] | None = None,
        is_reduced: bool = True,
    ) -> None:
        self.process, self.messages = process, Messages(process)
        self.pools = [PoolGraph(graph, net, self.messages) for graph, net in pools]
        self.is_optional, self.targets = is_optional, targets or {}
        self.is_reduced = is_reduced
        self._states = [State(), State()]  # START and FINISH, and then as they are found
        self._number = {State(): FINISH}
        self._arcs: dict[int, list[Arc]] = {FINISH: []}
        self._bit = {flow.id: 1 << at for at, flow in enumerate(process.messages)}
        receivers = {flow.id: process.node[flow.target] for flow in process.messages}
        self._starting = {  # the messages that start a pool
            name for name, n in receivers.items() if n.kind is NodeKind.START and not n.parent
        }
        self._pool_for = {
            flow.id: process.pools.index(pool_of(process, flow.target)) for flow in process.messages
        }

    def arcs(self, source: int) -> list[Arc]:
        """Return the arcs that leave a state. The first call works them out."""
        if source not in self._arcs:
            states = self._beginnings() if source == START else [self._states[source]]
            arcs = self._arcs[source] = []
            for after, move in (step for state in states for step in self._steps(state)):
                target = self._number.setdefault(after, len(self._states))
                if target == len(self._states):
                    self._states.append(after)
                arcs.append(self._arc(source, target, move))
        return self._arcs[source]

    def graph(self, limit: int) -> ReachabilityGraph:
        """Return all runs, also those that get stuck. Raise `ExplosionError` beyond `limit`."""
        arcs = []
        for source, _ in enumerate(self._states):  # the list grows meanwhile
            arcs.append(self.arcs(source))
            if len(self._states) > limit:
                raise ExplosionError
        return ReachabilityGraph([()] * len(arcs), arcs)

    @property
    def stuck(self) -> list[State]:
        """The states so far in which no pool can go on."""
        return [self._states[at] for at, arcs in self._arcs.items() if not arcs and at > FINISH]

    def awaited(self, instance: Instance) -> list[Flow]:
        """Return the messages for which an instance waits."""
        pool = self.pools[instance.pool]
        nodes = map(pool.receiver, pool.arcs(instance.state))
        received_at = self.messages.received_at
        return [flow for node in dict.fromkeys(nodes) for flow in received_at.get(node, ())]

    def _arc(self, source: int, target: int, move: Move) -> Arc:
        if not isinstance(move, PoolMove):
            return Arc(source, target, 1, move)
        own = move.arc
        received = (self.targets[move.receives],) if move.receives in self.targets else ()
        return Arc(source, target, own.cost, move, own.covers + received, own.steering)

    def _beginnings(self) -> Iterator[State]:
        """Yield a state for each set of pools that the tester may start, the largest first."""
        needs, received_at = self.messages.needs_a_message, self.messages.received_at
        startable = [at for at, pool in enumerate(self.pools) if not all(map(needs, pool.starts))]
        optional = [
            at for at in startable if self.is_optional or self.pools[at].starts & received_at.keys()
        ]
        for size in range(len(optional) + 1):
            for left_out in combinations(optional, size):
                yield State(to_start=tuple(at for at in startable if at not in left_out))

    def _steps(self, state: State) -> list[_Step]:
        """Return the moves in a state: those of the first kind, in this order, that it has."""
        if state.sending:
            return self._send(state)
        running = [(at, self.pools[each.pool], each.state) for at, each in enumerate(state.running)]
        for at, pool, own in running:  # a token has no choice but to move on
            if all(map(is_automatic, pool.arcs(own))):
                return self._moves(state, at, pool.arcs(own))
        for message in state.buffer:
            if (steps := self._deliver(state, message)) is not None:
                return steps
        for at, pool, own in running:  # an automatic task completes, or is held for an event
            if pool.is_moving(own):
                return self._moves(state, at, pool.arcs(own))
        if state.to_start:
            first, rest = state.to_start[0], state.to_start[1:]
            return self._begin(state._replace(to_start=rest), first, self.pools[first].arcs(START))
        for at, pool, own in running:
            is_independent = self.is_reduced and self._is_independent(state, state.running[at])
            if is_independent and (steps := self._moves(state, at, pool.arcs(own))):
                return steps
        return [s for at, pool, own in running for s in self._moves(state, at, pool.arcs(own))]

    def _send(self, state: State) -> list[_Step]:
        message, rest = state.sending[0], state.sending[1:]
        if state.buffer.count(message) == MAX_COPIES:
            return []
        after = self._tidied(state._replace(buffer=(*state.buffer, message), sending=rest))
        hop = message_hop(self.process.flow[message])
        return [(after, Move(Transition(hop), (), (), (), 0, NO_MACRO_STEP, ()))]

    def _deliver(self, state: State, message: str) -> list[_Step] | None:
        """Return the moves toward a message's receipt, or None if nothing listens for it now."""
        number, receiver = self._pool_for[message], self.process.flow[message].target
        pool = self.pools[number]

        def receipts(own: int) -> list[Arc]:
            return [arc for arc in pool.arcs(own) if pool.receiver(arc) == receiver]

        if message in self._starting:
            return self._begin(state, number, receipts(START))
        for at, instance in enumerate(state.running):
            if instance.pool == number and receiver in pool.listeners(instance.state):
                on_the_way = [arc for arc in pool.arcs(instance.state) if is_automatic(arc)]
                return self._moves(state, at, receipts(instance.state) or on_the_way)
        return None

    def _begin(self, state: State, pool: int, arcs: Sequence[Arc]) -> list[_Step]:
        if sum(each.pool == pool for each in state.running) == MAX_INSTANCES:
            return []
        begun = state._replace(running=(*state.running, Instance(pool, START)))
        return self._moves(begun, len(state.running), arcs)

    def _moves(self, state: State, position: int, arcs: Sequence[Arc]) -> list[_Step]:
        """Return the steps for those of an instance's arcs that lack no message."""
        steps = []
        for arc in arcs:
            node = self.pools[state.running[position].pool].receiver(arc)
            there = (name for name in state.buffer if self.process.flow[name].target == node)
            message = next(there, "")
            if message or not self.messages.needs_a_message(node):
                steps.append(self._move(state, position, arc, message))
        return steps

    def _move(self, state: State, position: int, arc: Arc, message: str) -> _Step:
        pool, transition = state.running[position].pool, arc.move.transition
        running, buffer = list(state.running), list(state.buffer)
        running[position : position + 1] = [Instance(pool, arc.target)] * (arc.target != FINISH)
        sent = [flow.id for flows in sent_by(transition, self.messages) for flow in flows]
        is_action = not is_automatic(arc)
        if message:
            buffer.remove(message)
            if self.messages.receives_by_itself(acted_on(transition)):
                is_action, transition = False, structs.replace(transition, act=Act.NOTHING)
        after = State(tuple(running), state.to_start, tuple(buffer), tuple(sent))
        move = PoolMove(
            *(transition, (), (), (), 0, NEW if is_action else NO_MACRO_STEP, ()),
            pool=pool,
            position=position,
            arc=arc,
            host=self.pools[pool].host(arc) if is_action else "",
            receives=message,
        )
        return self._tidied(after), move

    def _tidied(self, state: State) -> State:
        """Drop the messages that can no longer be received."""
        if not state.buffer or state.sending:
            return state
        receivable = self._receivable(state)
        kept = [m for m in state.buffer if m in self._starting or self._bit[m] & receivable]
        return state._replace(buffer=tuple(kept))

    def _receivable(self, state: State) -> int:
        """Return the messages that a running instance may yet await, or one that may begin."""
        instances = [*state.running, *(Instance(pool, START) for pool in state.to_start)]
        if instances or not self._starting.isdisjoint(state.buffer):
            instances += [Instance(self._pool_for[message], START) for message in self._starting]
        return reduce(or_, (self.pools[pool].receivable[at] for pool, at in instances), 0)

    def _is_independent(self, state: State, instance: Instance) -> bool:
        """Return whether an instance's next action can decide no race for a message."""
        pool = self.pools[instance.pool]
        if pool.awaited(instance.state) & pool.raced:
            return False
        sent = pool.sent_next(instance.state)
        races = (races for at, races in enumerate(self._races) if sent >> at & 1)
        return not sent or not reduce(or_, races, 0) & self._receivable(state)

    @cached_property
    def _races(self) -> list[int]:
        """For each message, the raced ones among itself and all that its receipt may set off."""
        flows = self.process.messages
        set_off = []
        for flow in flows:
            pool, sent = self.pools[self._pool_for[flow.id]], 0
            if self.messages.receives_by_itself(flow.target):
                receipts = (a for a in pool.graph.all_arcs() if pool.receiver(a) == flow.target)
                sent = reduce(or_, map(pool.sent_after, receipts), 0)
            set_off.append([at for at in range(len(flows)) if sent >> at & 1])
        raced = sum(pool.raced for pool in self.pools)
        return propagate_backward([self._bit[flow.id] & raced for flow in flows], set_off)
