"""What a move of one pool means to the others."""

from ...model.messages import Messages
from ...model.process import Flow
from ...model.script import Hop, HopKind
from ..net import Transition
from ..reachability import Arc
from ..token_game.marking import NEW, Move


class PoolMove(Move, frozen=True, gc=False, kw_only=True):
    """A move of one pool's instance. It begins a macro-step only if the tester makes it."""

    pool: int
    position: int  # of the instance among those that run; one past them if it begins
    arc: Arc  # in the graph of the pool
    host: str = ""  # the node at which the token waits, if the move ends a wait
    receives: str = ""  # the message flow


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


def is_automatic(arc: Arc) -> bool:
    """Return whether an arc of a pool's own graph needs no action, and so no message either."""
    return arc.move.macro_step != NEW
