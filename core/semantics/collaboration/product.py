"""The runs of several pools at once: the product of their graphs, with a buffer of messages.

The tester first starts the pools that begin by themselves. After that, and after each action, all
that can happen by itself does: tokens move, messages are received, and pools with a message start
begin. Only then may the tester act again, in any pool. So a timer beside a receiver can fire only
while the message has not come.

Where an action cannot affect another pool, no other order is tried: a persistent set, as in
Godefroid (1996).
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from msgspec import structs

from ...graphs import reachable
from ...model.messages import Messages, pool_of
from ...model.process import Flow, NodeKind, Process
from ...model.script import Hop, HopKind
from ..net import Act, Net, Transition, TransitionKind
from ..reachability import FINISH, START, Arc, ExplosionError, ReachabilityGraph
from ..roles import NOWHERE, Cancellation, Stopped, Subscription
from ..token_game.marking import NEW, NO_MACRO_STEP, NO_POSITION, Mode, Move

# Bounds that keep the product finite. A run that would pass one is left out.
MAX_INSTANCES = 2  # of one pool at once
MAX_COPIES = 3  # of one message in the buffer


class PoolMove(Move, frozen=True, gc=False, kw_only=True):
    """A move of one pool's instance. It begins a macro-step only if the tester makes it."""

    pool: int
    position: int  # of the instance among those that run; one past them if it begins
    arc: Arc  # in the graph of the pool
    host: str = ""  # the node at which the token waits, if the move ends a wait
    receives: str = ""  # the message flow


class Instance(NamedTuple):
    pool: int
    state: int


class State(NamedTuple):
    running: tuple[Instance, ...] = ()  # the oldest first
    to_start: tuple[int, ...] = ()  # the pools that the tester has yet to start
    buffer: tuple[str, ...] = ()  # the message flows that wait to be received, the oldest first
    sending: tuple[str, ...] = ()  # those that the last move has sent, and that have no arc yet


_Step = tuple[State, Move]


def sent_by(transition: Transition, messages: Messages) -> tuple[list[Flow], list[Flow]]:
    """Return the messages that a transition sends before its hop, and those after it."""
    hop = transition.hop
    fails = hop is not None and hop.kind is HopKind.EVENT
    before = [] if fails else messages.sent_on_completion.get(transition.completes, [])
    arrives = hop is not None and hop.kind is not HopKind.LEAVE
    return before, messages.sent_on_arrival.get(hop.target, []) if hop and arrives else []


def message_hop(message: Flow) -> Hop:
    return Hop(HopKind.MESSAGE, message.source, "", message.id)


def acted_on(transition: Transition) -> str:
    """Return the element of the action that a transition is."""
    if transition.hop and transition.hop.kind is HopKind.START:
        return transition.hop.target
    return transition.fires or transition.completes


class _Pool:
    """What the product asks of the states of one pool."""

    def __init__(self, graph: ReachabilityGraph, net: Net, messages: Messages) -> None:
        self.graph, self.net, self.messages = graph, net, messages
        self.arcs, self.listeners = cache(self._arcs), cache(self._listeners)
        self.is_independent = cache(self._is_independent)
        self.starts = set(map(self.receiver, graph.arcs[START]))

    def receiver(self, arc: Arc) -> str:
        """Return the node at which an arc could take a message, or "" if it is no such action.

        A pool without a start event begins at a task, which is done only later.
        """
        node = "" if _is_automatic(arc) else acted_on(arc.move.transition)
        only_begins = (
            arc.source == START and self.messages.process.node[node].kind is not NodeKind.START
        )
        return "" if only_begins else node

    def _arcs(self, state: int) -> list[Arc]:
        """Leave out what the game does in place of other orders. A pool's graph has them all."""

        def is_in_order(arc: Arc) -> bool:
            if _is_automatic(arc):
                return not (self._stops_early(arc) or self._overtakes(arc))
            return not (arc.move.deferred or self._has_twin(arc))

        return list(filter(is_in_order, self.graph.arcs[state]))

    def _overtakes(self, arc: Arc) -> bool:
        """Return whether a move defers a macro-step that is not the latest anyway."""
        latest = max(token.macro_step for token in self.graph.markings[arc.source])
        return arc.move.deferred not in ((), (latest,))

    def _has_twin(self, arc: Arc) -> bool:
        """Return whether a newer token waits at the same place. No script could tell them apart."""
        own, *newer = self.graph.markings[arc.source][_position(arc.move) :]
        return any((token.place, token.mode) == (own.place, own.mode) for token in newer)

    def _stops_early(self, arc: Arc) -> bool:
        """Return whether a token stops as the loser of a race that nobody has won yet."""
        transition, marking = arc.move.transition, self.graph.markings[arc.source]
        if transition.output == NOWHERE or transition.hop:
            return False
        if not isinstance(self.net[transition.output].role, Stopped):
            return False
        has_winner = any(isinstance(self.net[t.place].role, Cancellation) for t in marking)
        return not has_winner and marking[arc.move.taken[0]].mode is not Mode.FINAL_ITERATION

    def _listeners(self, state: int) -> frozenset[str]:
        places = (self.net[token.place] for token in self.graph.markings[state])
        waiting = {place.node for place in places if place.is_wait_state}
        return frozenset(node for each in waiting for node in self.messages.listeners(each))

    def host(self, arc: Arc) -> str:
        return self.net[self.graph.markings[arc.source][_position(arc.move)].place].node

    def is_moving(self, state: int) -> bool:
        """Return whether a token is on its way, and not just deciding how to wait."""
        places = (self.net[token.place] for token in self.graph.markings[state])
        if any(not (place.is_wait_state or place.role.is_blocking) for place in places):
            return True
        return any(_is_automatic(arc) and not self._stays(arc) for arc in self.arcs(state))

    def _stays(self, arc: Arc) -> bool:
        place = self.net[self.graph.markings[arc.source][arc.move.taken[0]].place]
        if arc.move.transition.kind is TransitionKind.AWAITS_SIGNAL:
            return True
        is_at_rest = place.is_wait_state or isinstance(place.role, Subscription)
        return is_at_rest and arc.move.transition.hop is None

    def _is_independent(self, state: int) -> bool:
        """Return whether no action in a state sends a message, or has to do with awaiting one."""
        arcs = self.arcs(state)
        receivers = self.messages.received_at
        if self.listeners(state) or any(self.receiver(arc) in receivers for arc in arcs):
            return False

        def automatic(at: int) -> list[Arc]:
            return [arc for arc in self.arcs(at) if _is_automatic(arc)]

        passed = reachable((a.target for a in arcs), lambda at: [a.target for a in automatic(at)])
        following = (arc for at in passed for arc in automatic(at))
        return not any(any(sent_by(a.move.transition, self.messages)) for a in (*arcs, *following))


def _position(move: Move) -> int:
    """Return the position of the token at whose place an action happens."""
    return move.taken[0] if move.beside == NO_POSITION else move.beside


def _is_automatic(arc: Arc) -> bool:
    return arc.move.macro_step != NEW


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
        self.pools = [_Pool(graph, net, self.messages) for graph, net in pools]
        self.is_optional, self.targets = is_optional, targets or {}
        self.is_reduced = is_reduced
        self._states = [State(), State()]  # START and FINISH, and then as they are found
        self._number = {State(): FINISH}
        self._arcs: dict[int, list[Arc]] = {FINISH: []}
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
            if all(map(_is_automatic, pool.arcs(own))):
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
            if self.is_reduced and pool.is_independent(own):
                return self._moves(state, at, pool.arcs(own))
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
                on_the_way = [arc for arc in pool.arcs(instance.state) if _is_automatic(arc)]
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
        is_action = not _is_automatic(arc)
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
        """Drop the messages for a pool that is over, unless a message can start it again."""
        if not state.buffer or state.sending:
            return state
        alive = {*state.to_start, *(each.pool for each in state.running)}
        if alive or not self._starting.isdisjoint(state.buffer):
            alive.update(self._pool_for[message] for message in self._starting)
        return state._replace(buffer=tuple(m for m in state.buffer if self._pool_for[m] in alive))
