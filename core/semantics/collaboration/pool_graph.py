"""What the product asks of the states of one pool."""

from collections.abc import Iterable
from functools import cache, cached_property, reduce
from operator import or_

from ...graphs import propagate_backward
from ...model.behaviour import is_awaited_at_gateway
from ...model.messages import Messages
from ...model.process import Node, NodeKind
from ..net import Net, TransitionKind
from ..reachability import START, Arc, ReachabilityGraph
from ..roles import NOWHERE, Cancellation, Stopped, Subscription
from ..token_game.marking import NO_POSITION, Mode, Move
from .moves import acted_on, is_automatic, sent_by


class PoolGraph:
    """A set of message flows is a bit set, with the bits in the order of `Process.messages`."""

    def __init__(self, graph: ReachabilityGraph, net: Net, messages: Messages) -> None:
        self.graph, self.net, self.messages = graph, net, messages
        self.arcs, self.listeners = cache(self._arcs), cache(self._listeners)
        self.starts = set(map(self.receiver, graph.arcs[START]))
        self._bit = {flow.id: 1 << at for at, flow in enumerate(messages.process.messages)}
        self.awaited, self.sent_next = cache(self._awaited), cache(self._sent_next)

    def receiver(self, arc: Arc) -> str:
        """Return the node at which an arc could take a message, or "" if it is no such action.

        A pool without a start event begins at a task, which is done only later.
        """
        node = "" if is_automatic(arc) else acted_on(arc.move.transition)
        only_begins = (
            arc.source == START and self.messages.process.node[node].kind is not NodeKind.START
        )
        return "" if only_begins else node

    def _arcs(self, state: int) -> list[Arc]:
        """Leave out what the game does in place of other orders. A pool's graph has them all."""

        def is_in_order(arc: Arc) -> bool:
            if is_automatic(arc):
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
        return any(is_automatic(arc) and not self._stays(arc) for arc in self.arcs(state))

    def _stays(self, arc: Arc) -> bool:
        place = self.net[self.graph.markings[arc.source][arc.move.taken[0]].place]
        if arc.move.transition.kind is TransitionKind.AWAITS_SIGNAL:
            return True
        is_at_rest = place.is_wait_state or isinstance(place.role, Subscription)
        return is_at_rest and arc.move.transition.hop is None

    def _messages_for(self, nodes: Iterable[str]) -> int:
        flows = (flow for node in set(nodes) for flow in self.messages.received_at.get(node, ()))
        return sum(self._bit[flow.id] for flow in flows)

    def _awaited(self, state: int) -> int:
        return self._messages_for([*self.listeners(state), *map(self.receiver, self.arcs(state))])

    @cached_property
    def receivable(self) -> list[int]:
        """For each state, the messages that are awaited there or later."""
        states = range(len(self.graph.arcs))
        successors = [[arc.target for arc in self.arcs(state)] for state in states]
        return propagate_backward(list(map(self.awaited, states)), successors)

    def _sent_next(self, state: int) -> int:
        return reduce(or_, map(self.sent_after, self.arcs(state)), 0)

    def sent_after(self, arc: Arc) -> int:
        """Return the messages that may be sent from an arc on, before the tester acts again."""
        return self._sent_on(arc) | self._sent_unaided[arc.target]

    def _sent_on(self, arc: Arc) -> int:
        before, after = sent_by(arc.move.transition, self.messages)
        return sum({self._bit[flow.id] for flow in (*before, *after)})

    @cached_property
    def _sent_unaided(self) -> list[int]:
        def is_unaided(arc: Arc) -> bool:
            return is_automatic(arc) or self.messages.receives_by_itself(self.receiver(arc))

        arcs = [list(filter(is_unaided, self.arcs(at))) for at in range(len(self.graph.arcs))]
        own = [reduce(or_, map(self._sent_on, leaving), 0) for leaving in arcs]
        return propagate_backward(own, [[arc.target for arc in leaving] for leaving in arcs])

    @cached_property
    def raced(self) -> int:
        """The messages for which it matters when they come, as something else may come first."""
        process, nodes = self.messages.process, {place.node for place in self.net}
        has_races = any(
            isinstance(place.role, (Cancellation, Subscription)) or place.on_signal
            for place in self.net
        )

        def has_rivals(node: Node) -> bool:
            if len(node.awaits) > 1 or node.attached_to or node.id in process.attached:
                return True
            is_at_gateway = any(
                is_awaited_at_gateway(process, f) for f in process.incoming[node.id]
            )
            return is_at_gateway or (has_races and node.id not in self.starts)

        receivers = (process.node[name] for name in self.messages.received_at if name in nodes)
        return self._messages_for(node.id for node in receivers if has_rivals(node))


def _position(move: Move) -> int:
    """Return the position of the token at whose place an action happens."""
    return move.taken[0] if move.beside == NO_POSITION else move.beside
